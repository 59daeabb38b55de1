package dev.eof.adaptor.jdbc;

import static dev.eof.adaptor.jdbc.Migrated.entity;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.Migration;
import dev.eof.api.StoreException;
import dev.eof.api.value.ValueType;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Changes of type give exactly the values that the model defines, or are refused. */
class MigratedTypesTest {
    /** A type, a value, another type, and what the value becomes. */
    private static final List<String> CONVERSIONS = List.of(
            "int|-7|long|-7",
            "long|7|int|7",
            "int|7|decimal(10,2)|7.00",
            "long|12|string(20)|12",
            "int|1|boolean|true",
            "long|9007199254740992|double|9007199254740992",
            "decimal(10,2)|1.50|decimal(12,4)|1.5000",
            "decimal(10,2)|1.50|decimal(3,1)|1.5",
            "decimal(10,2)|1.50|decimal(30,4)|1.5000",
            "decimal(10,2)|-1.50|string|-1.50",
            "decimal|100|string|100",
            "decimal|0.1|double|0.1",
            "decimal(10,2)|3.00|int|3",
            "double|0.1|decimal(10,2)|0.10",
            "double|100|string|100.0",
            "double|3|long|3",
            "boolean|true|string(5)|true",
            "boolean|false|int|0",
            "string(10)|abc |string(4)|abc ",
            "string(10)|abc|string(300)|abc",
            "string|abc|string(3)|abc",
            "string|-12|int|-12",
            "string|1.5|decimal(10,2)|1.50",
            "string|0.25|double|0.25",
            "string|false|boolean|false",
            "string|2024-02-29|date|2024-02-29",
            "string|10:00:00.5|time|10:00:00.5",
            "string|2024-02-29 10:00:00|datetime|2024-02-29T10:00:00",
            "string|2024-02-29T10:00:00.120Z|instant|2024-02-29T10:00:00.120Z",
            "string|123e4567-e89b-12d3-a456-426614174000|uuid|123e4567-e89b-12d3-a456-426614174000",
            "uuid|123e4567-e89b-12d3-a456-426614174000|string(40)|123e4567-e89b-12d3-a456-426614174000",
            "date|2024-02-29|string|2024-02-29",
            "date|2024-02-29|instant|2024-02-29T00:00:00Z",
            "time|10:00:00|string|10:00:00",
            "time|10:00:00.12|time(2)|10:00:00.12",
            "datetime|2024-02-29T10:00:00.5|string|2024-02-29T10:00:00.5",
            "datetime|2024-02-29T00:00:00|date|2024-02-29",
            "datetime|2024-03-31T02:30:00|instant|2024-03-31T02:30:00Z",
            "instant|2024-02-29T23:30:00.000001Z|datetime|2024-02-29T23:30:00.000001",
            "bytes(8)|AAEC|bytes(3)|AAEC");

    private static Object parsed(String type, String text) {
        return ValueType.valueOf(type.replaceFirst("\\(.*", "").toUpperCase(Locale.ROOT))
                .parse(text);
    }

    @OnEveryDialect
    void everyConversionGivesItsValueAndKeepsNulls(TestStore store) {
        List<String> before = new ArrayList<>(List.of("id:int"));
        List<String> after = new ArrayList<>(before);
        Map<String, Object> values = new LinkedHashMap<>();
        List<Object> expected = new ArrayList<>();
        for (String conversion : CONVERSIONS) {
            String[] parts = conversion.split("\\|", -1);
            String name = "c" + values.size();
            before.add(name + ":" + parts[0]);
            after.add(name + ":" + parts[2]);
            values.put(name, parsed(parts[0], parts[1]));
            expected.add(parsed(parts[2], parts[3]));
        }
        String old = entity("Item", "", before.toArray(String[]::new));
        String current = entity("Item", "", after.toArray(String[]::new));
        Migrated database = new Migrated(store);
        database.create(old);
        Object full = database.save(values, old);
        Object empty = database.save(Map.of(), old);
        database.migrate(current);
        List<String> names = List.copyOf(values.keySet());
        assertThat(database.values(full, names, current).toArray()).isEqualTo(expected.toArray());
        assertThat(database.values(empty, names, current)).containsOnlyNulls();
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL"})
    void anInstantIsSpelledWithItsZone(TestStore store) {
        Migrated database = new Migrated(store);
        String old = entity("Item", "", "id:int", "at:instant");
        database.create(old);
        Object id = database.save(Map.of("at", Instant.parse("2024-02-29T10:00:00.12Z")), old);
        String current = entity("Item", "", "id:int", "at:string");
        database.migrate(current);
        assertThat(database.values(id, List.of("at"), current)).containsExactly("2024-02-29T10:00:00.120Z");
    }

    @OnEveryDialect
    void whatWouldNotSurviveIsRefused(TestStore store) {
        Migrated database = new Migrated(store);
        database.create(entity("Item", "", "id:int", "n:long", "s:string(20)", "d:double"));
        database.sql("INSERT INTO item VALUES (41, 3000000000, '007', 1e20)");
        for (String attribute :
                List.of("n:int", "n:boolean", "s:int", "s:string(2)", "s:date", "s:bytes", "d:decimal(5,2)")) {
            assertThat(database.refusal(entity("Item", "", "id:int", attribute)))
                    .as(attribute)
                    .contains("1 row (key 41)");
        }
        if (store != TestStore.H2) {
            assertThat(database.refusal(entity("Item", "", "id:int", "d:string")))
                    .contains("would not convert", "1 row (key 41)");
        }
    }

    @OnEveryDialect
    void aValueThatComesAfterTheCheckFailsTheStep(TestStore store) {
        for (String type : List.of("decimal(10,1)", "int")) {
            Migrated database = new Migrated(store);
            database.create(entity("Item", "", "id:int", "price:decimal(10,2)"));
            try (ObjectStoreCoordinator coordinator = database.open(entity("Item", "", "id:int", "price:" + type))) {
                assertThatThrownBy(() -> Migration.of(coordinator)
                                .run((step, rows) -> database.sql("INSERT INTO item VALUES (1, 1.25)")))
                        .isInstanceOf(StoreException.class)
                        .hasMessageContaining("surviv");
            }
            assertThat(database.sql("SELECT price FROM item")).containsExactly("1.25");
        }
    }

    @OnEveryDialect
    void aDefaultAndAnIndexFollowTheirColumn(TestStore store) {
        Migrated database = new Migrated(store);
        database.create(entity("Item", "", "id:int"));
        database.migrate(entity("Item", "'unique': [['n', 'born']]", "id:int", "n:int!=5", "born:date=\"2024-02-29\""));
        database.migrate(entity("Item", "", "id:int", "n:string(5)!", "born:string(10)"));
        assertThat(database.sql("INSERT INTO item (id) VALUES (1)", "SELECT CONCAT(n, born) FROM item"))
                .containsExactly("52024-02-29");
        assertThat(database.accepts("INSERT INTO item (id) VALUES (2)")).isFalse();
        database.sql("DELETE FROM item");
        assertThat(database.refusal(entity("Item", "", "id:int", "born:int"))).contains("default");
    }

    private static String[] family(String keyType, String generator) {
        return new String[] {
            entity("Parent", "'keyGenerator': '" + generator + "'", "id:" + keyType),
            entity("Child", "", "id:int", "owner:" + keyType)
        };
    }

    private static Migrated withFamily(TestStore store, String generator) {
        Migrated database = new Migrated(store);
        database.create(family("int", generator)[0]);
        database.sql(
                "CREATE TABLE child (id INTEGER PRIMARY KEY, owner INTEGER, CONSTRAINT owned FOREIGN KEY (owner) REFERENCES parent (id) ON DELETE CASCADE)",
                "INSERT INTO child VALUES (1, " + database.save(Map.of(), family("int", generator)) + ")");
        return database;
    }

    private static void assertCascades(Migrated database, TestStore store) {
        assertThat(database.sql("SELECT owner FROM child")).containsExactly("1");
        assertThat(database.sql(
                        store == TestStore.SQLITE ? "PRAGMA foreign_keys = ON" : "SELECT 1",
                        "DELETE FROM parent",
                        "SELECT owner FROM child"))
                .isEmpty();
    }

    @OnEveryDialect
    void anIdentityWidensWithItsForeignKeys(TestStore store) {
        Migrated database = withFamily(store, "identity");
        database.migrate(family("long", "identity"));
        database.sql(
                switch (store) {
                    case H2, POSTGRESQL -> "ALTER TABLE parent ALTER COLUMN id RESTART WITH 5000000001";
                    default -> "INSERT INTO parent VALUES (5000000000)";
                });
        assertThat(database.save(Map.of(), family("long", "identity"))).isEqualTo(5_000_000_001L);
        assertCascades(database, store);
    }

    @OnEveryDialect
    void aKeyBecomesTextOnlyWithItsForeignKeys(TestStore store) {
        Migrated database = withFamily(store, "auto");
        assertThat(database.refusal(family("string(10)", "auto")[0])).contains("foreign key");
        database.migrate(family("string(10)", "auto"));
        assertCascades(database, store);
    }

    /** Stops after each number of statements, as a kill would. */
    @ParameterizedTest
    @EnumSource(names = {"H2", "MARIADB"})
    void foreignKeysSurviveAKillAfterAnyStatement(TestStore store) {
        String[] model = family("string(10)", "auto");
        int all = withFamily(store, "auto").statements(model).size();
        for (int done = 1; done < all; done++) {
            Migrated database = withFamily(store, "auto");
            List<String> statements = database.statements(model);
            if (!statements.get(done - 1).startsWith("SET")) {
                database.sql(statements.subList(0, done).toArray(String[]::new));
                database.migrate(model);
                assertCascades(database, store);
                assertThat(
                                database.sql(
                                        "SELECT table_name FROM information_schema.columns WHERE LOWER(table_name) LIKE 'eof_keys%' AND table_schema = SCHEMA()"))
                        .isEmpty();
            }
        }
    }
}
