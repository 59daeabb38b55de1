package dev.eof.conformance.formats;

import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * What users stored with release 1.0.0 must open in every later one: a model file, CSV rows, the record of an interrupted
 * CSV save, and the key table. Never change these fixtures; add a folder for a new format.
 */
class FormatOneTest {
    static final Path FIXTURES = Path.of("src/test/resources/dev/eof/conformance/formats/1");

    @TempDir
    Path folder;

    private ModelGroup models;

    @BeforeEach
    void copyTheFixtures() throws IOException {
        try (Stream<Path> files = Files.walk(FIXTURES)) {
            for (Path file : files.skip(1).toList()) {
                Files.copy(file, folder.resolve(FIXTURES.relativize(file).toString()));
            }
        }
        models = ModelGroup.load(folder.resolve("library.json"));
    }

    @Test
    void theModelAndItsRowsOpen() {
        assertThat(models.warnings()).singleElement().asString().contains("Prize");
        try (ObjectStoreCoordinator coordinator = ObjectStoreCoordinator.open(models);
                EditingContext context = coordinator.newEditingContext()) {
            EnterpriseObject author = context.fetch(
                            models.entity("Author").fetchSpecification("named").bind(Map.of("pattern", "H*")))
                    .get(0);
            Map.ofEntries(
                            entry("born", LocalDate.of(1859, 8, 4)),
                            entry("alive", false),
                            entry("email", URI.create("mailto:post@example.org")),
                            entry("restDay", DayOfWeek.SUNDAY),
                            entry("tags", List.of("novels", "poems")),
                            entry("home", Map.of("town", "Lom")))
                    .forEach((key, value) ->
                            assertThat(author.valueForKey(key)).as(key).isEqualTo(value));
            EnterpriseObject book = (EnterpriseObject) ((List<?>) author.valueForKey("works")).get(0);
            assertThat(book.entityName()).isEqualTo("Book");
            Map.ofEntries(
                            entry("authorName", "Hamsun, Knut"),
                            entry("price", new BigDecimal("12.50")),
                            entry("weight", 0.25),
                            entry("opens", LocalTime.of(9, 30)),
                            entry("printed", LocalDateTime.of(1890, 6, 5, 12, 0)),
                            entry("added", Instant.parse("2024-02-29T09:30:00.125Z")),
                            entry("token", new UUID(1, 2)),
                            entry("reference", "65e04e6800000000000000ab"),
                            entry("cover", new byte[] {0, -1}))
                    .forEach((key, value) ->
                            assertThat(book.valueForKey(key)).as(key).isEqualTo(value));
        }
    }

    @Test
    void keysGoOnFromTheTableInCsv() {
        assertThat(nextKey(models)).isEqualTo(42);
    }

    @Test
    void keysGoOnFromTheTableInSql() throws IOException, SQLException {
        String url = "jdbc:h2:" + folder.resolve("library");
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement()) {
            statement.execute(Files.readString(folder.resolve("library.sql")));
        }
        assertThat(nextKey(models.withUrl("library", url))).isEqualTo(42);
    }

    private static Object nextKey(ModelGroup models) {
        try (ObjectStoreCoordinator coordinator = ObjectStoreCoordinator.open(models);
                EditingContext context = coordinator.newEditingContext()) {
            EnterpriseObject author = context.create("Author");
            author.takeValueForKey("Undset, Sigrid", "name");
            context.saveChanges();
            return author.valueForKey("id");
        }
    }
}
