package dev.eof.adaptor.jdbc;

import static dev.eof.adaptor.jdbc.Migrated.entity;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.Schema;
import dev.eof.api.EnterpriseObjectsException;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Additions, renames, keys and indexes, in every dialect. */
class MigratedTablesTest {
    private static final String OWNER =
            "'relationships': [{'name': 'owner', 'destination': 'Person', 'joins': {'ownerId': 'id'}}]";

    private static final String FIRST =
            entity("Item", "'keyGenerator': 'sequence'", "id:int", "title:string(20)", "size:int", "code:string!");

    private static final String[] SECOND = {
        entity(
                "Thing",
                "'keyGenerator': 'sequence', 'renamedFrom': 'item', 'unique': [['code']], 'indexes': [['name', '-size'], ['code', 'note']], "
                        + OWNER,
                "id:int",
                "name:string(30)<title",
                "size:long!=3",
                "code:string",
                "ownerId:int",
                "note:string!=\"it's \\\\ ${x} {d} é?;\\n-- /* \uD83D\uDE00\"",
                "data:bytes=\"AAEC\"",
                "since:instant!=\"2024-02-29T10:00:00.5Z\"",
                "token:uuid=\"123e4567-e89b-12d3-a456-426614174000\"",
                "{'name': 'tags', 'type': 'list', 'elementType': 'string'}"),
        entity("Person", "'indexes': [['-name', 'id']]", "id:int", "name:string")
    };

    private static final String NOTE = "it's \\ ${x} {d} é?;\n-- /* \uD83D\uDE00";

    private static Migrated first(TestStore store) {
        Migrated database = new Migrated(store);
        database.create(FIRST);
        database.save(Map.of("title", "Sage", "code", "a"), FIRST);
        return database;
    }

    private static void assertSecond(Migrated database) {
        assertThat(database.steps(SECOND)).isEmpty();
        assertThat(database.values(1, List.of("name", "size", "note", "data", "since"), SECOND))
                .containsExactly("Sage", 3L, NOTE, new byte[] {0, 1, 2}, Instant.parse("2024-02-29T10:00:00.5Z"));
        database.sql("INSERT INTO thing (id, size) VALUES (-1, 1)");
        assertThat(database.values(-1, List.of("note"), SECOND)).containsExactly(NOTE);
        assertThat(database.accepts("INSERT INTO thing (id, size, code) VALUES (-2, 1, 'a')"))
                .isFalse();
    }

    @OnEveryDialect
    void aModelChangesInEveryWayAtOnce(TestStore store) {
        Migrated database = first(store);
        database.migrate(SECOND);
        assertSecond(database);
        assertThat((Integer) database.save(Map.of(), SECOND)).isGreaterThan(1);
        assertThatThrownBy(() -> database.save(Map.of("ownerId", 9), SECOND))
                .isInstanceOf(EnterpriseObjectsException.class);

        String[] third = {
            SECOND[0].replace("\"note\", \"type\": \"string\", \"required\": true", "\"note\", \"type\": \"string\""),
            SECOND[1]
        };
        assertThat(database.migrate(third)).hasSize(1);
        database.sql("INSERT INTO thing (id, size) VALUES (-3, 1)");
        assertThat(database.values(-3, List.of("note"), SECOND)).containsExactly(NOTE);
    }

    @OnEveryDialect
    void theStatementsOfOneDatabaseMigrateAnotherByHand(TestStore store) {
        Migrated other = first(store);
        List<String> statements = first(store).statements(SECOND);
        other.sql(statements.toArray(String[]::new));
        assertSecond(other);
        assertThat(statements).noneMatch(statement -> statement.matches("(?is)(BEGIN|COMMIT).*"));
    }

    @OnEveryDialect
    void declaredIndexesAreCreatedOnceWithTheirDirections(TestStore store) {
        String item = entity(
                "Item",
                "'indexes': [['a'], ['a', '-b'], ['-a', 'b'], ['wide']]",
                "id:int",
                "a:int",
                "b:int",
                "wide:string(2000)");
        Migrated database = new Migrated(store);
        database.create(item);
        try (ObjectStoreCoordinator coordinator = database.open(item)) {
            assertThat(Schema.of(coordinator, "m").script())
                    .filteredOn(line -> line.contains("INDEX"))
                    .hasSize(2)
                    .anyMatch(line -> line.contains(" DESC)"));
        }
        assertThat(database.migrate(entity("Item", "'indexes': [['-a'], ['a', 'b']]", "id:int", "a:int", "b:int")))
                .hasSize(1);
    }

    @OnEveryDialect
    void theNameOfARenamedColumnsIndexIsNotUsedAgain(TestStore store) {
        Migrated database = new Migrated(store);
        database.create(entity("Item", "'indexes': [['a']]", "id:int", "a:int"));
        database.migrate(entity("Item", "'indexes': [['b']]", "id:int", "b:int<a"));
        assertThat(database.migrate(entity("Item", "'indexes': [['b'], ['a']]", "id:int", "b:int", "a:int")))
                .hasSize(2);
        database.migrate(entity("Thing", "'renamedFrom': 'item'", "id:int"));
        database.create(entity("Item", "'indexes': [['a']]", "id:int", "a:int"));
    }

    @OnEveryDialect
    void aRenameMayChangeOnlyTheCase(TestStore store) throws SQLException {
        Migrated database = new Migrated(store);
        database.create(
                entity("Item", "'exactName': true", "id:int", "{'name': 'name', 'type': 'int', 'exactName': true}"));
        assertThat(
                        database.migrate(
                                entity(
                                        "Item",
                                        "'externalName': 'Item', 'exactName': true, 'renamedFrom': 'item'",
                                        "id:int",
                                        "{'name': 'name', 'externalName': 'Name', 'type': 'int', 'exactName': true, 'renamedFrom': 'name'}")))
                .hasSize(2);
        try (Connection connection = DriverManager.getConnection(database.url);
                ResultSet columns =
                        connection.getMetaData().getColumns(connection.getCatalog(), null, "Item", "Name")) {
            assertThat(columns.next()).isTrue();
            assertThat(columns.getString("COLUMN_NAME")).isEqualTo("Name");
        }
    }

    @OnEveryDialect
    void tablesOfAnotherSchemaAreMigratedThere(TestStore store) {
        String schema = "'schema': 's" + UUID.randomUUID().toString().substring(0, 8) + "', 'keyGenerator': 'sequence'";
        Migrated database = new Migrated(store);
        String old = entity("Item", schema, "id:int", "a:int");
        database.migrate(old);
        Object id = database.save(Map.of("a", 1), old);
        String current = entity("Thing", schema + ", 'renamedFrom': 'item', 'indexes': [['b']]", "id:int", "b:long!<a");
        database.migrate(current);
        assertThat(database.values(id, List.of("b"), current)).containsExactly(1L);
        assertThat(database.save(Map.of("b", 2L), current)).isNotEqualTo(id);
    }

    @OnEveryDialect
    void aNewSequenceGoesOnAfterTheKeys(TestStore store) {
        Migrated database = new Migrated(store);
        database.sql("CREATE TABLE item (id INTEGER PRIMARY KEY)", "INSERT INTO item VALUES (70)");
        String item = entity("Item", "'keyGenerator': 'sequence'", "id:int");
        database.migrate(item);
        assertThat(database.save(Map.of(), item)).isEqualTo(71);
    }

    @OnEveryDialect
    void viewsFollowRenames(TestStore store) {
        for (boolean killed : List.of(false, true)) {
            Migrated database = new Migrated(store);
            database.sql(
                    "CREATE TABLE item (id INTEGER PRIMARY KEY, title VARCHAR(9))",
                    "CREATE TABLE other (id INTEGER PRIMARY KEY, title VARCHAR(9))",
                    "INSERT INTO item VALUES (1, 'a')",
                    "INSERT INTO other VALUES (1, 'b')",
                    "CREATE VIEW plain AS SELECT title AS shown FROM item WHERE title <> 'title'",
                    "CREATE VIEW joined AS SELECT CONCAT(i.title, o.title) AS shown FROM item i JOIN other o ON o.id = i.id");
            String thing = entity("Thing", "'renamedFrom': 'item'", "id:int", "name:string(20)<title");
            if (killed) {
                database.sql(database.steps(thing).stream()
                        .takeWhile(step -> !step.description().contains("view"))
                        .flatMap(step -> step.statements().stream())
                        .toArray(String[]::new));
            }
            database.migrate(
                    thing,
                    entity("Plain", "'readOnly': true", "key:string", "shown:string")
                            .replace("\"key\", \"type", "\"key\", \"externalName\": \"#content\", \"type"));
            assertThat(database.sql("SELECT shown FROM plain")).containsExactly("a");
            assertThat(database.sql("SELECT shown FROM joined")).containsExactly("ab");
        }
    }

    private static String[] animals(String... ofDog) {
        return new String[] {
            entity("Animal", "'restrictingQualifier': 'kind = \\'animal\\''", "id:int", "kind:string(9)!"),
            "{\"name\": \"Dog\", \"parent\": \"Animal\", \"inheritance\": \"singleTable\", \"restrictingQualifier\": \"kind = 'dog'\", \"attributes\": ["
                    + Arrays.stream(ofDog).map(Migrated::attribute).collect(Collectors.joining(", ")) + "]}"
        };
    }

    @OnEveryDialect
    void aSubEntitysDefaultFillsOnlyItsRowsEvenAfterAKill(TestStore store) {
        Migrated database = new Migrated(store);
        database.create(animals());
        database.sql("INSERT INTO animal VALUES (1, 'animal'), (2, 'dog')");
        String[] model = animals("tricks:int=4");
        if (store != TestStore.SQLITE && store != TestStore.POSTGRESQL) {
            database.sql(database.statements(model).stream()
                    .takeWhile(statement -> !statement.startsWith("UPDATE"))
                    .toArray(String[]::new));
        }
        database.migrate(model);
        assertThat(database.sql(
                        "INSERT INTO animal VALUES (3, 'animal', NULL)", "SELECT tricks FROM animal ORDER BY id"))
                .containsExactly(null, "4", null);
    }

    @OnEveryDialect
    void duplicatesAreJudgedByTheColumnsCollation(TestStore store) {
        Migrated database = new Migrated(store);
        if (store == TestStore.POSTGRESQL) {
            database.sql("CREATE COLLATION loose (provider = icu, locale = 'und-u-ks-level2', deterministic = false)");
        }
        String type = switch (store) {
            case H2 -> "VARCHAR_IGNORECASE(9)";
            case SQLITE -> "VARCHAR(9) COLLATE NOCASE";
            case POSTGRESQL -> "VARCHAR(9) COLLATE loose";
            default -> "VARCHAR(9)";
        };
        database.sql(
                "CREATE TABLE item (id INTEGER PRIMARY KEY, name " + type + ")",
                "INSERT INTO item VALUES (1, 'a'), (2, 'A'), (3, 'b')");
        database.migrate(entity("Item", "", "id:int", "name:string(30)"));
        assertThat(database.refusal(entity("Item", "'unique': [['name']]", "id:int", "name:string")))
                .contains("2 rows", "for equal");
    }

    @OnEveryDialect
    void aDefaultThatACheckRefusesIsRefusedBeforehand(TestStore store) {
        Migrated database = new Migrated(store);
        database.sql(
                "CREATE TABLE item (id INTEGER PRIMARY KEY, n INTEGER, m INTEGER, born DATE, CHECK (n < m))",
                "INSERT INTO item (id, m) VALUES (1, 9), (2, 3)");
        assertThat(database.refusal(entity("Item", "", "id:int", "n:int!=5"))).contains("check", "1 row (key 2)");
        database.migrate(entity("Item", "", "id:int", "n:int!=2", "born:date!=\"2024-02-29\""));
        assertThat(database.sql("SELECT CONCAT(n, born) FROM item")).containsExactly("22024-02-29", "22024-02-29");
    }

    @OnEveryDialect
    void bothSidesOfForeignKeysAreRenamedAndChanged(TestStore store) {
        Migrated database = new Migrated(store);
        database.sql(
                "CREATE TABLE item (id INTEGER NOT NULL, code VARCHAR(9) NOT NULL, boss INTEGER, PRIMARY KEY (id, code),"
                        + " FOREIGN KEY (boss, code) REFERENCES item (id, code))",
                "CREATE TABLE part (id INTEGER PRIMARY KEY, item INTEGER, code VARCHAR(9) NOT NULL,"
                        + " FOREIGN KEY (item, code) REFERENCES item (id, code) ON DELETE CASCADE ON UPDATE CASCADE)",
                "INSERT INTO item VALUES (1, 'a', NULL)",
                "INSERT INTO part VALUES (1, 1, 'a')");
        String thing = entity("Thing", "'renamedFrom': 'item'", "num:long<id", "tag:string(5)!<code", "boss:long")
                .replace("[\"num\"]", "[\"num\", \"tag\"]");
        if (store == TestStore.MYSQL) {
            assertThat(database.refusal(thing.replace("long", "int"))).contains("would damage");
            thing = thing.replace("\"renamedFrom\": \"code", "\"externalName\": \"code");
        }
        database.migrate(thing, entity("Part", "", "id:int", "thing:long!<item", "code:string(5)"));
        String enforce = store == TestStore.SQLITE ? "PRAGMA foreign_keys = ON" : "SELECT 1";
        assertThat(database.accepts(enforce, "UPDATE thing SET boss = 7")).isFalse();
        assertThat(database.sql(enforce, "UPDATE thing SET num = 5000000000", "SELECT thing FROM part"))
                .containsExactly("5000000000");
    }

    @ParameterizedTest
    @EnumSource(names = {"HSQLDB", "DERBY"})
    void standardSqlAddsAndWidensButDoesNotRename(TestStore store) {
        Migrated database = new Migrated(store);
        String old = entity(
                "Item",
                "",
                "id:int",
                "title:string(5)!",
                "n:int",
                "at:time",
                "token:uuid",
                "price:decimal",
                "text:string",
                "data:bytes");
        database.create(old);
        Object id = database.save(Map.of("title", "Sage"), old);
        String[] current = {
            entity(
                    "Item",
                    "'unique': [['n']], 'indexes': [['title', '-n']], " + OWNER,
                    "id:int",
                    "title:string(50)",
                    "n:int!=2",
                    "ownerId:int",
                    "born:date!=\"2024-02-29\""),
            entity("Person", "", "id:int")
        };
        database.migrate(current);
        assertThat(database.values(id, List.of("title", "n", "born"), current))
                .containsExactly("Sage", 2, LocalDate.of(2024, 2, 29));
        assertThat(database.refusal(entity("Item", "", "id:int", "name:string<title")))
                .contains("standard SQL");
        assertThat(database.refusal(entity("Item", "", "id:int", "n:string!"))).contains("standard SQL");
    }
}
