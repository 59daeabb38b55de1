package dev.eof.adaptor.jdbc;

import static dev.eof.adaptor.jdbc.Migrated.entity;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.Migration;
import dev.eof.adaptor.jdbc.alter.MigrationLock;
import dev.eof.api.FetchSpecification;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Schemas that were written by hand keep all that the model does not name. */
class MigratedSchemasTest {
    @Test
    void sqliteRebuildsATableOnceAndKeepsAllAroundIt() {
        Migrated database = new Migrated(TestStore.SQLITE);
        database.sql(
                """
                CREATE TABLE /* ( */ [item] ( -- the items, (all) of them
                  `id` integer primary key autoincrement, -- don't reuse
                  'name' varchar ( 9 ) /* NOT NULL */ CONSTRAINT named NOT NULL ON CONFLICT REPLACE DEFAULT 'a,b' COLLATE NOCASE,
                  size DEFAULT NULL CHECK (size IS NULL OR item.size > 0),
                  "un""mapped" BLOB, twice AS (size * 2), code INT -- last
                )""",
                "CREATE TABLE part (id INTEGER PRIMARY KEY, item REFERENCES item ON DELETE CASCADE)",
                "CREATE TABLE log (line)",
                "CREATE UNIQUE INDEX by_name ON item (name DESC) WHERE size > 0 -- partial",
                "CREATE VIEW names AS SELECT name AS shown FROM item",
                "INSERT INTO item VALUES (1, 'Sage', NULL, x'00ff', 7), (9, 'Dill', 2, NULL, NULL)",
                "DELETE FROM item WHERE id = 9",
                "INSERT INTO part VALUES (1, 1)",
                "CREATE TRIGGER logs AFTER INSERT ON ITEM BEGIN INSERT INTO log VALUES (new.name); END");
        String item = entity(
                "Item",
                "'keyGenerator': 'identity'",
                "id:long",
                "title:string(30)<name",
                "size:long!=5",
                "code:string");
        assertThat(database.migrate(item))
                .filteredOn(step -> step.description().startsWith("rebuild"))
                .hasSize(1);

        assertThat(
                        database.sql(
                                "SELECT concat_ws('|', title, size, hex(\"un\"\"mapped\"), twice, typeof(code)) FROM item WHERE title = 'SAGE'"))
                .containsExactly("Sage|5|00FF|10|text");
        assertThat(database.sql("SELECT sql FROM sqlite_master WHERE name = 'item'")
                        .get(0))
                .contains("-- don't reuse", "/* NOT NULL */", "-- last");
        assertThat(database.sql(
                        "INSERT INTO item (size) VALUES (1)",
                        "SELECT max(id) || (SELECT group_concat(line) FROM log) FROM item"))
                .containsExactly("10a,b");
        assertThat(database.sql("SELECT shown FROM names")).hasSize(2);
        assertThat(database.accepts("INSERT INTO item (title, size) VALUES ('sage', 1)"))
                .isFalse();
        assertThat(database.accepts("INSERT INTO item (title, size) VALUES ('Rue', 0)"))
                .isFalse();
        assertThat(database.accepts("INSERT INTO item (title, size) VALUES (NULL, 1)"))
                .isTrue();
        assertThat(database.sql("SELECT id FROM part")).hasSize(1);
        assertThat(database.sql("PRAGMA foreign_keys = ON", "DELETE FROM item", "SELECT id FROM part"))
                .isEmpty();
    }

    @Test
    void sqliteKeepsRowidsAndOptions() {
        Migrated database = new Migrated(TestStore.SQLITE);
        database.sql(
                "CREATE TABLE a (id TEXT PRIMARY KEY, rowid, n INTEGER)",
                "INSERT INTO a (oid, id, rowid, n) VALUES (77, 'x', 'own', 1)",
                "CREATE TABLE b (id TEXT PRIMARY KEY, n INTEGER, v ANY) WITHOUT ROWID, STRICT",
                "INSERT INTO b VALUES ('x', 1, '007')");
        database.migrate(
                entity("A", "", "id:string", "n:long!"),
                entity("B", "", "id:string", "n:string(9)", "born:date!=\"2024-02-29\"", "price:decimal(5,2)=1.5"));
        assertThat(database.sql("SELECT oid || rowid FROM a")).containsExactly("77own");
        assertThat(database.sql(
                        "SELECT concat_ws('|', typeof(n), v, born, price, wr, strict) FROM b, pragma_table_list('b')"))
                .containsExactly("text|007|2024-02-29|1.5|1|1");
    }

    @Test
    void sqliteRefusesWhatWouldBreakOrCascade() {
        Migrated database = new Migrated(TestStore.SQLITE);
        database.sql(
                "CREATE TABLE item (id INTEGER PRIMARY KEY, name TEXT, body TEXT)",
                "CREATE VIRTUAL TABLE search USING fts5(body, content='item')",
                "CREATE VIEW below AS SELECT name FROM item",
                "CREATE VIEW above AS SELECT name FROM below");
        assertThat(database.refusal(entity("Item", "", "id:long", "title:string<name")))
                .contains("above");
        assertThat(database.refusal(entity("Item", "", "id:long", "text:string<body")))
                .contains("search");

        List<String> inTransaction = new ArrayList<>(List.of("PRAGMA foreign_keys = ON", "BEGIN"));
        inTransaction.addAll(database.statements(entity("Item", "", "id:long", "name:string!")));
        assertThatThrownBy(() -> database.sql(inTransaction.toArray(String[]::new)))
                .hasMessageContaining("eof_foreign_keys_are_off");
        assertThat(inTransaction.subList(2, inTransaction.size()))
                .as("Flyway refuses a file with this spelling")
                .noneMatch(statement -> statement.startsWith("PRAGMA foreign_keys"));
    }

    @Test
    void postgresqlLeavesItsOwnTypesAlone() {
        Migrated database = new Migrated(TestStore.POSTGRESQL);
        database.sql(
                "CREATE TYPE mood AS ENUM ('glad')",
                "CREATE DOMAIN small AS integer CHECK (VALUE < 9)",
                "CREATE TABLE item (id integer PRIMARY KEY, a mood, b small, c text[], d jsonb, e char(36), f money,"
                        + " g integer GENERATED ALWAYS AS (id * 2) STORED, h char(1), i real, j smallint)",
                "INSERT INTO item (id, a, b, c, d, f, h) VALUES (1, 'glad', 1, '{x}', '[1]', 2, 'Y')");
        assertThat(database.steps(entity(
                        "Item",
                        "",
                        "id:int",
                        "a:string(9)",
                        "b:long",
                        "c:string(9)",
                        "{'name': 'd', 'type': 'list', 'elementType': 'int'}",
                        "e:uuid",
                        "f:decimal(9,2)",
                        "g:long",
                        "h:boolean",
                        "i:double",
                        "j:int")))
                .isEmpty();
        database.sql("INSERT INTO item (id) VALUES (2)");
        assertThat(database.refusal(entity("Item", "", "id:int", "a:string!=\"sad\"")))
                .contains("mood");
        assertThat(database.refusal(entity("Item", "", "id:int", "b:int!=10"))).contains("small");
    }

    @Test
    void postgresqlsPreparedStatementsDoNotOutliveTheirColumns() {
        Migrated database = new Migrated(TestStore.POSTGRESQL);
        database.create(entity("Item", "", "id:int", "n:int"));
        try (ObjectStoreCoordinator coordinator = database.open(entity("Item", "", "id:int", "n:long"))) {
            for (int i = 0; i < 12; i++) {
                assertThat(Migration.of(coordinator).steps()).hasSize(i <= 10 ? 1 : 0);
                try (EditingContext context = coordinator.newEditingContext()) {
                    assertThat(context.fetch(FetchSpecification.of("Item"))).isEmpty();
                }
                if (i == 10) {
                    Migration.of(coordinator).run();
                }
            }
        }
    }

    @Test
    void postgresqlMakesViewsAgainWithAllThatTheyHad() {
        Migrated database = new Migrated(TestStore.POSTGRESQL);
        database.sql(
                "CREATE TABLE item (id serial PRIMARY KEY, name varchar(9) COLLATE \"POSIX\", n integer, m integer)",
                "CREATE VIEW below WITH (security_barrier) AS SELECT id, name, n FROM item WHERE name <> '?' WITH CHECK OPTION",
                "CREATE VIEW above AS SELECT name FROM below",
                "GRANT SELECT, UPDATE (name) ON below TO PUBLIC",
                "COMMENT ON VIEW above IS 'it''s'",
                "COMMENT ON COLUMN below.name IS 'why'",
                "CREATE MATERIALIZED VIEW kept AS SELECT m FROM item",
                "ALTER DEFAULT PRIVILEGES GRANT DELETE ON TABLES TO PUBLIC");
        String facts = """
                SELECT concat_ws('|', relname, reloptions, obj_description(oid), col_description(oid, 2),
                  has_table_privilege('public', oid, 'SELECT'), has_table_privilege('public', oid, 'DELETE'),
                  has_column_privilege('public', oid, 'name', 'UPDATE'),
                  (SELECT attcollation FROM pg_attribute WHERE attrelid = c.oid AND attname = 'name'))
                FROM pg_class c WHERE relname IN ('above', 'below') ORDER BY 1""";
        List<String> before = database.sql(facts);
        String item = entity("Item", "", "id:long", "title:string(30)<name");
        database.migrate(item);
        assertThat(database.sql(facts)).hasSize(2).isEqualTo(before);
        database.sql("SELECT setval('item_id_seq', 5000000000)");
        assertThat(database.save(Map.of("title", "x".repeat(30)), item)).isEqualTo(5_000_000_001L);
        assertThat(database.refusal(entity("Item", "", "id:long", "m:long"))).contains("materialized view kept");
        assertThat(database.refusal(entity("Item", "", "id:long", "n:string"))).contains("view below");
    }

    @Test
    void postgresqlRefusesValuesThatAnIndexCannotHold() {
        Migrated database = new Migrated(TestStore.POSTGRESQL);
        database.sql(
                "CREATE TABLE item (id integer PRIMARY KEY, body text)",
                "INSERT INTO item SELECT 4, string_agg(md5(CAST(n AS text)), '') FROM generate_series(1, 200) n");
        assertThat(database.refusal(entity("Item", "'indexes': [['body']]", "id:int", "body:string")))
                .contains("1 row (key 4)");
    }

    @ParameterizedTest
    @EnumSource(names = {"POSTGRESQL", "MARIADB", "MYSQL"})
    void aRenameThatWouldBreakATriggerIsRefused(TestStore store) {
        Migrated database = new Migrated(store);
        database.sql(
                "CREATE TABLE item (id INT PRIMARY KEY, name VARCHAR(9), n INT)",
                "CREATE TABLE log (id INT PRIMARY KEY, line VARCHAR(9))");
        String body = "INSERT INTO log (id, line) VALUES (NEW.id, NEW.name)";
        if (store == TestStore.POSTGRESQL) {
            database.sql("CREATE FUNCTION logs() RETURNS trigger AS $$ BEGIN " + body
                    + "; RETURN NEW; END $$ LANGUAGE plpgsql");
        }
        database.sql("CREATE TRIGGER logs AFTER INSERT ON item FOR EACH ROW "
                + (store == TestStore.POSTGRESQL ? "EXECUTE FUNCTION logs()" : body));
        assertThat(database.refusal(entity("Item", "", "id:int", "title:string<name")))
                .contains("trigger logs");
        assertThat(database.refusal(entity("Log", "", "id:int", "text:string<line")))
                .contains("trigger logs");
        assertThat(database.refusal(entity("Diary", "'renamedFrom': 'log'", "id:int")))
                .contains("trigger logs");
        database.migrate(entity("Thing", "'renamedFrom': 'item'", "id:int", "m:int<n"));
        assertThat(database.sql("INSERT INTO thing VALUES (1, 'a', 1)", "SELECT line FROM log"))
                .containsExactly("a");
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "MARIADB", "MYSQL"})
    void aChangedColumnKeepsItsClausesAndAFillStampsNothing(TestStore store) {
        Migrated database = new Migrated(store);
        database.sql(
                "CREATE TABLE item (id INT PRIMARY KEY, name VARCHAR(9) "
                        + (store == TestStore.H2 ? "" : "CHARACTER SET latin1 ")
                        + "DEFAULT 'it''s' COMMENT 'NOT NULL, (', face VARCHAR(9) DEFAULT '\uD83D\uDE00', n INT, m INT, CONSTRAINT ordered CHECK (n < m),"
                        + " stamp TIMESTAMP NULL DEFAULT NULL ON UPDATE CURRENT_TIMESTAMP)",
                "INSERT INTO item (id, name, stamp) VALUES (1, NULL, '2020-01-01 00:00:00')");
        String facts = "SELECT CONCAT_WS('|', collation_name, " + (store == TestStore.H2 ? "remarks" : "column_comment")
                + ") FROM information_schema.columns WHERE table_schema = SCHEMA() AND LOWER(column_name) = 'name'";
        List<String> before = database.sql(facts);
        database.migrate(entity(
                "Item",
                "",
                "id:int",
                "name:string(30)!=\"none\"",
                "face:string(30)!",
                "stamp:datetime!",
                "low:int<n",
                "high:int<m"));
        assertThat(database.sql(facts))
                .isEqualTo(before)
                .singleElement()
                .asString()
                .endsWith("NOT NULL, (");
        assertThat(database.sql(
                        "INSERT INTO item (id, stamp) VALUES (2, '2020-01-01 00:00:00')",
                        "SELECT CONCAT(name, face, YEAR(stamp)) FROM item ORDER BY id"))
                .containsExactly("none\uD83D\uDE002020", "it's\uD83D\uDE002020");
        assertThat(database.sql("UPDATE item SET low = 1", "SELECT YEAR(stamp) FROM item"))
                .doesNotContain("2020");
        assertThat(database.accepts("UPDATE item SET high = 0")).isFalse();
    }

    @ParameterizedTest
    @EnumSource(names = {"MARIADB", "MYSQL"})
    void mysqlsLimitsAreKeptOrRefusedBeforehand(TestStore store) {
        Migrated database = new Migrated(store);
        database.sql(
                "CREATE TABLE item (id SMALLINT UNSIGNED PRIMARY KEY, a VARCHAR(12000), k VARCHAR(99), body LONGTEXT, KEY by_k (k))",
                "INSERT INTO item (id, body) VALUES (1, CONCAT(REPEAT('x', 800), 1)), (2, CONCAT(REPEAT('x', 800), 2))");
        assertThat(database.refusal(entity("Item", "", "id:int", "k:string(800)")))
                .contains("by_k", "3072");
        assertThat(database.refusal(entity("Item", "'unique': [['body']]", "id:int", "body:string")))
                .contains("2 rows", "beginning");
        String[] model = {
            entity(
                    "Part",
                    "'relationships': [{'name': 'item', 'destination': 'Item', 'joins': {'itemId': 'id'}}]",
                    "id:int",
                    "itemId:int"),
            entity("Item", "", "id:int", "b:string(9000)=\"wide\"")
        };
        database.migrate(model);
        assertThat(database.accepts("INSERT INTO part VALUES (1, 2)")).isTrue();
        assertThat(database.accepts("INSERT INTO part VALUES (2, 3)")).isFalse();
        assertThat(database.refusal(entity("Item", "", "id:long"))).contains("foreign key");
        database.migrate(
                model[0].replace("\"itemId\", \"type\": \"int", "\"itemId\", \"type\": \"long"),
                entity("Item", "", "id:long"));
        assertThat(database.accepts("INSERT INTO item (id) VALUES (5000000000)"))
                .isTrue();
        assertThat(database.accepts("INSERT INTO item (id) VALUES (-1)")).isFalse();
    }

    /** H2 has copied the table, and has or has not dropped the original, when its process dies. */
    @Test
    void h2sAbandonedCopyIsSettled() {
        for (String leftover : List.of(
                "CREATE TABLE item_copy_999_1 AS SELECT * FROM item", "ALTER TABLE item RENAME TO item_copy_999_1")) {
            Migrated database = new Migrated(TestStore.H2);
            database.sql(
                    "CREATE TABLE item (id INT PRIMARY KEY)",
                    "CREATE TABLE item_copy_7_1 (id INT)",
                    "INSERT INTO item VALUES (1)",
                    "CREATE CONSTANT \"EOF_MIGRATION_" + MigrationLock.nameFor("m") + "_999_1\" VALUE 0",
                    leftover);
            database.migrate(entity("Item", "", "id:int", "n:int=2"));
            assertThat(database.sql("SELECT n FROM item")).containsExactly("2");
            assertThat(database.sql("SELECT table_name FROM information_schema.tables WHERE table_name LIKE '%COPY%'"))
                    .containsExactly("ITEM_COPY_7_1");
            assertThat(database.sql("SELECT constant_name FROM information_schema.constants"))
                    .isEmpty();
        }
    }
}
