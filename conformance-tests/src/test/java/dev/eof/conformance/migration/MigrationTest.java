package dev.eof.conformance.migration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.Migration;
import dev.eof.access.ModelCheck;
import dev.eof.access.Schema;
import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.StoreException;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.io.IOException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a migration does above the adaptors: with hierarchies, embedded objects, keys and several stores. */
class MigrationTest extends Versions {
    @Retention(RetentionPolicy.RUNTIME)
    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB", "MONGODB", "CSV"})
    private @interface OnEachKind {}

    private static final String NAME = "{'name': 'name', 'type': 'string', 'width': 20}";
    private static final String KIND = "{'name': 'kind', 'type': 'string', 'width': 5}";

    @OnEachKind
    void checkAndCreateFailUntilTheStoreIsMigrated(TestStore store) {
        url = store.newUrl();
        migrate(entity("Pet", "", NAME));
        save("Pet", "name", "Rex");
        String renamed = entity("Pet", "", "{'name': 'title', 'type': 'string', 'width': 20, 'renamedFrom': 'name'}");
        String grown = entity("Pet", "", NAME, "{'name': 'legs', 'type': 'int', 'required': true, 'default': 4}");
        String moved = entity("Animal", "'renamedFrom': 'Pet'", NAME);
        for (String next : List.of(renamed, grown, moved)) {
            Migration migration = open(next);
            List<Migration.Step> steps = migration.steps();
            assertThat(ModelCheck.run(coordinator).errors())
                    .isNotEmpty()
                    .allMatch(error -> error.contains("eof migrate"));
            assertThatThrownBy(() -> Schema.createAll(coordinator))
                    .isInstanceOf(StoreException.class)
                    .hasMessageContaining("eof migrate");
            assertThat(migration.steps()).isNotEmpty().isEqualTo(steps);
        }
        migrate(moved);
        Schema.createAll(coordinator);
        assertThat(stored("Animal", "name")).containsExactly("Rex");
    }

    @OnEachKind
    void eachSubEntityFillsAndRequiresItsOwnRows(TestStore store) {
        url = store.newUrl();
        String pet = entity("Pet", "'abstract': true", KIND);
        String sub = "{'name': '%s', 'parent': 'Pet', 'restrictingQualifier': 'kind = `%s`', 'attributes': [%s]}";
        String size = "{'name': 'size', 'type': 'int'%s}";
        migrate(pet, sub.formatted("Cat", "cat", ""), sub.formatted("Dog", "dog", ""), sub.formatted("Eel", "eel", ""));
        Stream.of("Cat", "Dog", "Eel").forEach(this::save);

        assertThatThrownBy(open(
                        pet,
                        sub.formatted("Cat", "cat", ""),
                        sub.formatted("Dog", "dog", size.formatted(", 'required': true")))::run)
                .hasMessageContainingAll("Dog.size", "1 row (key 2)");
        migrate(
                pet,
                sub.formatted("Cat", "cat", size.formatted(", 'default': 1")),
                sub.formatted("Dog", "dog", size.formatted(", 'required': true, 'default': 2")),
                sub.formatted("Eel", "eel", size.formatted("")));
        assertThat(stored("Pet", "size")).containsExactly(1, 2, null);
    }

    @OnEachKind
    void anEntityBecomesAHierarchy(TestStore store) {
        url = store.newUrl();
        migrate(entity("Pet", "", NAME));
        save("Pet", "name", "Rex");
        migrate(
                entity("Pet", "'abstract': true", NAME, KIND.replace("}", ", 'required': true, 'default': 'dog'}")),
                "{'name': 'Cat', 'parent': 'Pet', 'restrictingQualifier': 'kind = `cat`'}",
                "{'name': 'Dog', 'parent': 'Pet', 'restrictingQualifier': 'kind = `dog`',"
                        + " 'attributes': [{'name': 'tricks', 'type': 'int', 'required': true, 'default': 3}]}");
        save("Cat", "name", "Tom");
        assertThat(stored("Dog", "tricks")).containsExactly(3);
        assertThat(stored("Pet", "kind")).containsExactly("dog", "cat");
    }

    @OnEachKind
    void aParentsRenameReachesEveryTableOfItsHierarchy(TestStore store) {
        url = store.newUrl();
        String cat = "{'name': 'Cat', 'parent': 'Pet', 'inheritance': 'horizontal'}";
        String dog = "{'name': 'Dog', 'parent': 'Pet', 'inheritance': 'vertical', 'attributes': [%s]}";
        migrate(entity("Pet", "", NAME), cat, dog.formatted(""));
        Stream.of("Pet", "Cat", "Dog").forEach(entity -> save(entity, "name", entity));
        migrate(
                entity(
                        "Pet",
                        "'externalName': 'Animal', 'renamedFrom': 'Pet'",
                        "{'name': 'title', 'type': 'string', 'width': 30, 'renamedFrom': 'name'}"),
                cat,
                dog.formatted("{'name': 'tricks', 'type': 'int', 'required': true, 'default': 3}"));
        assertThat(stored("Pet", "title")).containsExactly("Pet", "Cat", "Dog");
        assertThat(stored("Dog", "tricks")).containsExactly(3);
    }

    @OnEachKind
    void embeddedObjectsAreMigratedInsideTheirOwners(TestStore store) {
        url = store.newUrl();
        String order = entity("Sale", "");
        String line =
                "{'name': 'Line', 'embeddedIn': {'entity': 'Sale', 'name': '%s', 'owner': 'sale'}, %s 'attributes': [%s]}";
        String memo = "{'name': 'memo', 'type': 'string'}";
        migrate(
                order,
                line.formatted(
                        "items", "", "{'name': 'qty', 'type': 'int'}, {'name': 'due', 'type': 'instant'}, " + memo));
        coordinator.transaction(context -> {
            EnterpriseObject sale = context.create("Sale");
            set(context.create("Line"), "sale", sale, "qty", 2, "memo", "a", "due", Instant.EPOCH);
            set(context.create("Line"), "sale", sale, "memo", "b");
            context.create("Sale");
        });
        String renamed = "'renamedFrom': 'items',";
        String quantity = "{'name': 'quantity', 'type': 'long', 'renamedFrom': 'qty', 'required': true%s}";

        assertThatThrownBy(open(order, line.formatted("lines", renamed, quantity.formatted("")))::run)
                .hasMessageContainingAll("Line.quantity", "1 row (key 1)");
        String next = quantity.formatted(", 'default': 1")
                + ", {'name': 'due', 'type': 'date'}, {'name': 'tax', 'type': 'int', 'default': 19}";
        migrate(order, line.formatted("lines", renamed, next));
        assertThat(stored("Sale", "lines.quantity")).containsExactly(List.of(2L, 1L), List.of());
        assertThat(stored("Sale", "lines.tax").get(0)).isEqualTo(List.of(19, 19));
        assertThat(stored("Sale", "lines.due").get(0)).isEqualTo(Arrays.asList(LocalDate.EPOCH, null));

        coordinator.transaction(
                context -> context.fetch(FetchSpecification.of("Line")).forEach(each -> set(each, "tax", null)));
        migrate(order, line.formatted("lines", renamed, next + ", " + memo));
        assertThat(stored("Sale", "lines.tax").get(0)).isEqualTo(Collections.nCopies(2, null));
        assertThat(stored("Sale", "lines.memo").get(0)).isEqualTo(List.of("a", "b"));
    }

    @OnEachKind
    void aRenamedTableDoesNotUseTheKeysOfDeletedRowsAgain(TestStore store) {
        url = store.newUrl();
        migrate(entity("Pet", "'keyGenerator': 'counter'"));
        save("Pet");
        coordinator.transaction(
                context -> context.deleteObject(context.find("Pet", 1).orElseThrow()));
        migrate(entity("Animal", "'keyGenerator': 'counter', 'renamedFrom': 'Pet'"));
        save("Animal");
        assertThat((Integer) stored("Animal", "id").get(0)).isGreaterThan(1);
    }

    @OnEachKind
    void aNameThatIsThereTwiceIsNotGuessedAt(TestStore store) {
        url = store.newUrl();
        migrate(entity("Pet", "", NAME, KIND), entity("Animal", ""));
        save("Pet", "name", "Rex", "kind", "dog");
        assertThatThrownBy(open(entity("Animal", "'renamedFrom': 'Pet'"))::run)
                .hasMessageContaining("both of the tables");
        assertThatThrownBy(open(entity("Pet", "", NAME.replace("}", ", 'renamedFrom': 'kind'}")))::run)
                .hasMessageStartingWith("Nothing was migrated")
                .hasMessageContaining("Pet.name");
    }

    @OnEachKind
    void aDefaultThatWouldBreakAUniqueKeyIsRefused(TestStore store) {
        url = store.newUrl();
        migrate(entity("Pet", "", NAME.replace("}", ", 'unique': true}")));
        save("Pet", "name", "none");
        save("Pet");
        assertThatThrownBy(
                        open(entity(
                                "Pet", "", NAME.replace("}", ", 'unique': true, 'required': true, 'default': 'none'}")))
                                ::run)
                .hasMessageContainingAll("Pet.name", "2 rows (keys 1, 2)");
        assertThatThrownBy(open(entity("Pet", "", KIND.replace("}", ", 'unique': true, 'default': 'dog'}")))::run)
                .hasMessageContainingAll("Pet.kind", "2 rows (keys 1, 2)");
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB"})
    void aNewRelationshipNeedsEveryReferenceToLeadSomewhere(TestStore store) {
        url = store.newUrl();
        String homeId = "{'name': 'homeId', 'type': 'int'}";
        String pet = entity(
                "Pet", "'relationships': [{'name': 'home', 'destination': 'Home', 'joins': {'homeId': 'id'}}]", homeId);
        migrate(entity("Pet", "", homeId));
        save("Pet", "homeId", 7);
        save("Pet");
        assertThatThrownBy(open(pet, entity("Home", ""))::run)
                .hasMessageContainingAll("Pet.homeId", "no Home", "1 row (key 1)");
        migrate(entity("Home", ""));
        save("Home", "id", 7);
        migrate(pet, entity("Home", ""));
        open(entity("Pet", "", homeId));
        assertThatThrownBy(() -> save("Pet", "homeId", 8)).isInstanceOf(ConstraintException.class);
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "POSTGRESQL", "MONGODB"})
    void textThatWouldLoseItsSpellingDoesNotBecomeANumber(TestStore store) {
        url = store.newUrl();
        migrate(entity("Pet", "", NAME));
        Stream.of("7", "007", "7e0", "+7", " 7").forEach(text -> save("Pet", "name", text));
        assertThatThrownBy(open(entity("Pet", "", "{'name': 'name', 'type': 'int'}"))::run)
                .hasMessageContaining("4 rows (keys 2, 3, 4, 5)");
    }

    @OnEachKind
    void aNumberBecomesADoubleOnlyIfItKeepsItsDigits(TestStore store) {
        url = store.newUrl();
        migrate(entity("Pet", "", "{'name': 'size', 'type': 'long'}"));
        Stream.of(1L << 53, (1L << 53) + 1).forEach(size -> save("Pet", "size", size));
        assertThatThrownBy(open(entity("Pet", "", "{'name': 'size', 'type': 'double'}"))::run)
                .hasMessageContaining("1 row (key 2)");
    }

    @Test
    void aFilesInstantsBecomeDatetimesWhateverTheirDigits(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("Pet.csv"), "id,seen\n1,1970-01-01T00:00:00.5Z\n");
        url = "csv:" + folder;
        migrate(entity("Pet", "", "{'name': 'seen', 'type': 'datetime'}"));
        assertThat(stored("Pet", "seen")).containsExactly(LocalDate.EPOCH.atTime(0, 0, 0, 500_000_000));
    }

    @Test
    void aRefusalInTheLastStoreLeavesTheOthersUntouched() {
        List<String> urls = TestStore.MIXED.newUrls(3);
        try (ObjectStoreCoordinator first = across(urls, NAME, NAME)) {
            Migration.of(first).run();
            first.transaction(
                    context -> Stream.of("E0", "E1", "E2").forEach(entity -> set(context.create(entity), "name", "x")));
        }
        String title = "{'name': 'title', 'type': 'string', 'width': 20, 'renamedFrom': 'name'}";
        try (ObjectStoreCoordinator refused = across(urls, title, "{'name': 'name', 'type': 'int'}");
                ObjectStoreCoordinator first = across(urls, NAME, NAME)) {
            assertThatThrownBy(Migration.of(refused)::run).hasMessageContaining("E2.name");
            assertThat(Migration.of(first).steps()).isEmpty();
            try (EditingContext context = first.newEditingContext()) {
                assertThat(context.find("E1", 1).orElseThrow().valueForKey("name"))
                        .isEqualTo("x");
            }
        }
    }

    @Test
    void anUnfinishedSaveKeepsRowsInTheirShape() {
        url = TestStore.H2.newUrl();
        migrate(
                entity("Pet", "", NAME),
                "{'name': 'EOF_SAVE_JOURNAL', 'primaryKey': ['SAVE_ID', 'PART'], 'attributes': ["
                        + "{'name': 'SAVE_ID', 'type': 'string'}, {'name': 'PART', 'type': 'int'}]}");
        save("EOF_SAVE_JOURNAL", "SAVE_ID", "s", "PART", 0);
        migrate(entity("Pet", "'indexes': [['name']]", NAME));
        assertThatThrownBy(open(entity("Animal", "'renamedFrom': 'Pet'", NAME))::run)
                .hasMessageContaining("eof recover");
    }

    @OnEachKind
    void newObjectsAndImportedRowsStartWithTheDefault(TestStore store) {
        url = store.newUrl();
        migrate(entity("Pet", "", "{'name': 'legs', 'type': 'int', 'default': 4, 'storeDefault': true}"));
        coordinator.transaction(context -> {
            assertThat(set(context.create("Pet"), "id", 1).valueForKey("legs")).isEqualTo(4);
            set(context.create("Pet"), "id", 2, "legs", null);
        });
        coordinator.transaction(context -> context.upsertAll(
                "Pet", Stream.of(Map.of("id", 2), Map.of("id", 3), Map.of("id", 4, "legs", 2)), "id"));
        assertThat(stored("Pet", "legs")).containsExactly(4, null, 4, 2);
    }

    private static ObjectStoreCoordinator across(List<String> urls, String inFirstTwo, String inLast) {
        String[] json = new String[urls.size()];
        Arrays.setAll(
                json,
                i -> ("{'name': 'm" + i + "', 'entities': [" + entity("E" + i, "", i < 2 ? inFirstTwo : inLast) + "]}")
                        .replace('\'', '"'));
        ModelGroup group = ModelGroup.parse(json);
        for (int i = 0; i < json.length; i++) {
            group = group.withUrl("m" + i, urls.get(i));
        }
        return ObjectStoreCoordinator.open(group);
    }
}
