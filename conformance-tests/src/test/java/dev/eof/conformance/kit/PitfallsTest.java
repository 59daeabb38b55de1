package dev.eof.conformance.kit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.Schema;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.SortOrdering;
import dev.eof.api.exchange.Batching;
import dev.eof.api.model.ModelGroup;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Row;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Faults known from other libraries that no single adaptor's rules can show. */
class PitfallsTest {
    @TempDir
    Path folder;

    private static String model(String entity, String url, String attributes) {
        return """
                {"name": "%s", "connection": {"url": "%s"}, "entities": [
                    {"name": "%1$s", "externalName": "Thing", "primaryKey": ["id"], "attributes": [%s]}]}""".formatted(entity, url.replace('\\', '/'), attributes);
    }

    private static final String ID_AND_NAME = """
            {"name": "id", "type": "int"}, {"name": "name", "type": "string"}""";

    @ParameterizedTest
    @CsvSource({"H2, H2", "SQLITE, MONGODB", "MONGODB, MONGODB", "CSV, CSV"})
    void tablesOfOneNameInTwoStoresKeepTheirOwnRows(TestStore first, TestStore second) {
        ModelGroup models = ModelGroup.parse(
                model("Left", first.newUrl(), ID_AND_NAME), model("Right", second.newUrl(), ID_AND_NAME));
        try (var coordinator = ObjectStoreCoordinator.open(models)) {
            Schema.createAll(coordinator);
            coordinator.transaction(context -> {
                Row.of("Left").with("name", "left").insertInto(context);
                Row.of("Right").with("name", "right").insertInto(context);
            });
            assertThat(names(coordinator, "Left")).containsExactly("left");
            assertThat(names(coordinator, "Right")).containsExactly("right");
        }
    }

    @Test
    void aOneColumnCsvRowThatIsNullSurvives() throws IOException {
        Files.writeString(folder.resolve("Thing.csv"), "name\na\nb\nc\n");
        ModelGroup models = ModelGroup.parse(model("Thing", "csv:" + folder, """
                {"name": "id", "externalName": "#row", "type": "int"}, {"name": "name", "type": "string"}"""));
        try (var coordinator = ObjectStoreCoordinator.open(models)) {
            coordinator.transaction(context -> {
                context.find("Thing", 2).orElseThrow().takeValueForKey("", "name");
                context.find("Thing", 3).orElseThrow().takeValueForKey(null, "name");
            });
        }
        try (var coordinator = ObjectStoreCoordinator.open(models)) {
            assertThat(names(coordinator, "Thing")).containsExactly("a", "", null);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"SQLITE", "POSTGRESQL", "MARIADB", "MONGODB", "CSV"})
    void aStreamLetsGoOfWhatItHasPassedWhileFaultsFire(TestStore store) {
        String url = store.newUrl();
        int rows = 4 * Batching.SIZE;
        try (Fixture fixture = new Fixture(url, url, Fixture::openByUrl, Schema::createAll)) {
            fixture.load("Owner", List.of("id"), rows, id -> new Object[] {id});
            fixture.load("Item", List.of("id", "ownerId"), rows, id -> new Object[] {id, (long) id});
            try (EditingContext context = fixture.context();
                    Stream<EnterpriseObject> stream = context.stream(FetchSpecification.of("Item"))) {
                List<WeakReference<Object>> passed = new ArrayList<>();
                Iterator<EnterpriseObject> items = stream.iterator();
                for (int i = 1; i < rows; i++) {
                    EnterpriseObject item = items.next();
                    assertThat(item.valueForKeyPath("owner.id")).isEqualTo(item.valueForKey("id"));
                    passed.add(new WeakReference<>(item));
                }
                System.gc();
                assertThat(passed.stream().filter(item -> item.get() != null).count())
                        .isLessThanOrEqualTo(Batching.SIZE);
                assertThat(items.hasNext()).isTrue();
            }
        }
    }

    private static List<Object> names(ObjectStoreCoordinator coordinator, String entity) {
        return coordinator.transactionResult(
                context -> context.fetch(FetchSpecification.of(entity).orderBy(SortOrdering.ascending("id"))).stream()
                        .map(thing -> thing.valueForKey("name"))
                        .toList());
    }
}
