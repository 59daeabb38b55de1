package dev.eof.conformance.kit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.Schema;
import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.Capability;
import dev.eof.api.Qualifier;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Join;
import dev.eof.api.spi.Order;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.testing.TestStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The table in the manual says what the adaptors declare. */
class CapabilityTableTest {
    private static final Path PAGE = Path.of("../docs/stores/README.md");
    private static final Map<TestStore, String> NAMES = Map.of(
            TestStore.H2, "H2",
            TestStore.SQLITE, "SQLite",
            TestStore.POSTGRESQL, "PostgreSQL",
            TestStore.MARIADB, "MariaDB",
            TestStore.MYSQL, "MySQL",
            TestStore.HSQLDB, "Standard SQL (HSQLDB)",
            TestStore.DERBY, "Standard SQL (Derby)",
            TestStore.MONGODB, "MongoDB replica set",
            TestStore.MONGODB_STANDALONE, "MongoDB standalone",
            TestStore.CSV, "CSV");

    @Test
    void hasAColumnForEachCapability() throws IOException {
        String columns =
                Arrays.stream(Capability.values()).map(each -> "`" + each + "`").collect(Collectors.joining(" | "));
        assertThat(Files.readAllLines(PAGE)).contains("| Store | " + columns + " | Filters | Sorts | Joins |");
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "MIXED")
    void hasATrueRowFor(TestStore store) throws IOException {
        String url = store.newUrl();
        try (Fixture fixture = new Fixture(url, url, Fixture::openByUrl, Schema::createAll)) {
            Adaptor adaptor = fixture.adaptor("Item");
            Table items = fixture.table("Item");
            Table parts = fixture.table("Part");
            Attribute whole = items.entity().attribute("whole");
            Join toParts =
                    new Join(items.primaryKey(), parts, parts.primaryKey().subList(0, 1));
            String cells = Stream.concat(
                            Arrays.stream(Capability.values()).map(fixture::has),
                            Stream.of(
                                    adaptor.canFilter(items, new Condition.Compare(whole, Qualifier.Operator.LESS, 1)),
                                    adaptor.canSort(items, List.of(Order.by(whole))),
                                    adaptor.canFilter(items, new Condition.Exists(toParts, Condition.always()))))
                    .map(able -> able ? "yes" : "no")
                    .collect(Collectors.joining(" | "));
            assertThat(Files.readAllLines(PAGE)).contains("| " + NAMES.get(store) + " | " + cells + " |");
        }
    }
}
