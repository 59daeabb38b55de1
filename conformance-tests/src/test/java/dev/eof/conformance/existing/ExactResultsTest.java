package dev.eof.conformance.existing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.ModelCheck;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Key;
import dev.eof.api.PartialSaveException;
import dev.eof.api.Qualifier;
import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What a database would change or drop in silence is read as it is, or refused. */
class ExactResultsTest extends ExistingDatabase {
    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB", "MYSQL"})
    void aTableWithoutAKeyShowsEveryRow(TestStore store) {
        open(store, """
                CREATE TABLE knock (door INT, caller VARCHAR(9));
                INSERT INTO knock VALUES (1, 'post'), (1, 'post'), (1, 'post'), (2, NULL), (NULL, NULL)""");
        FetchSpecification<EnterpriseObject> sorted =
                FetchSpecification.of("Knock").orderBy(Key.of("door").ascending());
        List<EnterpriseObject> all = context.fetch(sorted);
        assertThat(all)
                .doesNotHaveDuplicates()
                .extracting(knock -> "" + knock.valueForKey("door"))
                .containsExactly("null", "1", "1", "1", "2");
        assertThat(context.count(sorted)).isEqualTo(5);
        assertThat(context.fetch(sorted.offset(2).limit(2))).isEqualTo(all.subList(2, 4));
        sql("INSERT INTO knock VALUES (0, 'milk')");
        context.refaultObject(all.get(4));
        assertThat(all.get(4).valueForKey("door")).hasToString("2");
        assertThat(ModelCheck.run(coordinator).errors()).isEmpty();
    }

    @Test
    void addressesAndMoneyCompareAsTheyAreRead() {
        open(TestStore.POSTGRESQL, """
                CREATE TABLE rent (id int PRIMARY KEY, host inet, due money DEFAULT 5);
                INSERT INTO rent VALUES (1, '198.51.100.4', 1200), (2, '198.51.100.0/24', 30.5)""");
        assertThat(select("Rent", "host = '198.51.100.4'", "id")).containsExactly(1);
        assertThat(select("Rent", "host in ('198.51.100.0/24', 'none')", "id")).containsExactly(2);
        assertThat(select("Rent", "due < 100", "due")).containsExactly(new BigDecimal("30.50"));
        assertThat(select("Rent", "due in (1200, 7)", "id")).containsExactly(1);
        EnterpriseObject added = create("Rent", "id", 3);
        save(find("Rent", 1), "due", "1300.25");
        assertThat(added.valueForKey("due")).isEqualTo(new BigDecimal("5.00"));
        assertThat(sql("SELECT CAST(due AS numeric) FROM rent WHERE id = 1")).containsExactly("1300.25");
    }

    @ParameterizedTest
    @EnumSource(names = {"MARIADB", "MYSQL"})
    void durationsYearsFlagsAndZeroDatesAreNotAltered(TestStore store) {
        open(store, """
                SET sql_mode = '';
                CREATE TABLE run (id INT PRIMARY KEY, took TIME, began TIME, season YEAR, state TINYINT(1), day DATE, seen TIMESTAMP NULL);
                INSERT INTO run VALUES (1, '-30:00:01', '08:00', 2001, 3, '0000-00-00', '0000-00-00'), (2, '01:00', '09:00', 2024, 1, '2020-02-02', '2020-02-02')""");
        assertThat(select("Run", "took = '-30:00:01'", "state")).containsExactly(3);
        assertThat(select("Run", "season = 24", "id")).isEmpty();
        assertThat(select("Run", "day = nil and seen = nil", "id")).containsExactly(1);
        assertThat(select("Run", "day < '2021-01-01' or seen < '2021-01-01'", "id"))
                .containsExactly(2);
        assertThat(select("Run", "not (day <= '2021-01-01')", "id")).containsExactly(1);
        save(find("Run", 1), "took", "100:00:00");
        assertThat(sql("SELECT CONCAT(took, ' ', day) FROM run WHERE id = 1")).containsExactly("100:00:00 0000-00-00");
        assertThatThrownBy(() -> save(find("Run", 1), "season", 24)).isInstanceOf(UnsupportedByStoreException.class);
        sql("UPDATE run SET began = '25:00'");
        assertThatThrownBy(() -> select("Run", "id = 2", "began"))
                .isInstanceOf(StoreException.class)
                .hasMessageContaining("began");
    }

    @Test
    void sqliteKeepsTheSpellingsOfOtherPrograms() {
        open(TestStore.SQLITE, """
                CREATE TABLE host (id UUID PRIMARY KEY, name TEXT, seen DATETIME, since DATE);
                CREATE TABLE guest (id <key>, host_id UUID REFERENCES host);
                INSERT INTO host VALUES ('AAAAAAAA-0000-4000-8000-000000000001', 'upper', '2024-01-01T10:00:00.000+02:00', '1.2.2024'),
                  ('aaaaaaaa-0000-4000-8000-000000000002', 'lower', NULL, NULL)""");
        context.fetch(FetchSpecification.of("Host")).forEach(host -> create("Guest", "host", host));
        create("Host", "name", "new", "seen", "2024-06-01T23:30:00");
        context.saveChanges();
        assertThat(sql("SELECT name FROM host JOIN guest ON host_id = host.id"))
                .containsExactlyInAnyOrder("upper", "lower");
        assertThat(sql("SELECT seen FROM host WHERE name = 'new'")).containsExactly("2024-06-02T01:30:00.000+02:00");
        assertThat(select("Host", "name = 'upper'", "since")).containsExactly("1.2.2024");
    }

    @ParameterizedTest
    @CsvSource({"POSTGRESQL, time, 24:00:00", "MARIADB, DATE, 1820-00-00", "MYSQL, DATE, 1820-05-00"})
    void whatIsNoJavaTimeIsReadAsText(TestStore store, String type, String value) {
        open(
                store,
                (store == TestStore.POSTGRESQL ? "" : "SET sql_mode = '';\n")
                        + "CREATE TABLE era (id INT PRIMARY KEY, ends %s);\nINSERT INTO era VALUES (1, '%s')"
                                .formatted(type, value));
        assertThat(select("Era", "ends = '" + value + "'", "ends")).containsExactly(value);
    }

    @Test
    void sqliteRowsOverruleDeclaredDigits() {
        open(
                TestStore.SQLITE,
                "CREATE TABLE fee (id <key>, net DECIMAL(4, 2), tax DECIMAL(4, 2));\nINSERT INTO fee VALUES (1, 1.25, 0.2375)");
        assertThat(introspection.entity("fee").attribute("net").scale()).hasValue(2);
        save(create("Fee", "tax", find("Fee", 1).valueForKey("tax")));
        assertThat(sql("SELECT tax FROM fee")).containsExactly("0.2375", "0.2375");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            value = {
                "SQLITE # CREATE TRIGGER a BEFORE %s ON wish BEGIN SELECT RAISE(IGNORE); END",
                "POSTGRESQL # CREATE RULE a AS ON %s TO wish DO INSTEAD NOTHING"
            })
    void aWriteThatTheDatabaseIgnoresIsRefused(TestStore store, String ignoring) {
        open(
                store,
                "CREATE TABLE wish (id INT PRIMARY KEY, size INT);\nINSERT INTO wish VALUES (1, 1);\n"
                        + ignoring.formatted("INSERT") + ";\n"
                        + ignoring.formatted("UPDATE").replace(" a ", " b "));
        assertThatThrownBy(() -> save(create("Wish", "id", 2)))
                .isInstanceOf(StoreException.class)
                .hasMessageContaining("ignored a new Wish");
        context.revert();
        assertThatThrownBy(() -> save(find("Wish", 1), "size", 2))
                .isExactlyInstanceOf(StoreException.class)
                .hasMessageContaining("did not update");
    }

    @ParameterizedTest
    @EnumSource(names = {"MARIADB", "MYSQL"})
    void aTableWithoutTransactionsTakesOneObjectAtATime(TestStore store) {
        open(store, "CREATE TABLE tally (id INT PRIMARY KEY) ENGINE = MyISAM");
        save(create("Tally", "id", 1));
        create("Tally", "id", 2);
        assertThatThrownBy(() -> save(create("Tally", "id", 3)))
                .isInstanceOf(UnsupportedByStoreException.class)
                .hasMessageContaining("bestEffort");
        assertThat(sql("SELECT id FROM tally")).containsExactly("1");

        open(ConnectionSettings.of(url).with("bestEffort", "true"));
        create("Tally", "id", 2);
        assertThatThrownBy(() -> save(create("Tally", "id", 1))).isInstanceOf(PartialSaveException.class);
    }

    @Test
    void emptyTextIsRefusedWhereItWouldBecomeNull() {
        url = TestStore.H2.newUrl() + ";MODE=Oracle";
        sql("CREATE TABLE memo (id INT PRIMARY KEY, words VARCHAR(9))");
        open(ConnectionSettings.of(url));
        assertThatThrownBy(() -> save(create("Memo", "words", "")))
                .isInstanceOf(UnsupportedByStoreException.class)
                .hasMessageContaining("empty text");
    }

    @ParameterizedTest
    @CsvSource({"H2, ALTER %s SET DATA TYPE", "POSTGRESQL, ALTER %s TYPE", "MARIADB, MODIFY %s", "MYSQL, MODIFY %s"})
    void aWidenedColumnIsNoticedAtOnce(TestStore store, String alter) {
        url = store.newUrl();
        sql("CREATE TABLE sign (id INT PRIMARY KEY, words VARCHAR(2))");
        coordinator = ObjectStoreCoordinator.open(ModelGroup.parse("""
                {"name": "signs", "connection": {"url": "%s"}, "entities": [{"name": "Sign", "externalName": "sign", "primaryKey": ["id"],
                  "attributes": [{"name": "id", "type": "int"}, {"name": "words", "type": "string"}]}]}""".formatted(url)));
        context = coordinator.newEditingContext();
        assertThat(select("Sign", "words = 'stop'", "id")).isEmpty();
        sql("ALTER TABLE sign " + alter.formatted("words") + " VARCHAR(4);\nINSERT INTO sign VALUES (1, 'stop')");
        assertThat(select("Sign", "words = 'stop'", "id")).containsExactly(1);
        sql("ALTER TABLE sign " + alter.formatted("words") + " VARCHAR(9)");
        save(find("Sign", 1), "words", "give way");
        assertThat(sql("SELECT words FROM sign")).containsExactly("give way");
    }

    @Test
    void textKeepsItsSpellingHoweverOftenItIsRead() {
        open(TestStore.POSTGRESQL, """
                CREATE TABLE buoy (id int PRIMARY KEY, tags text[], depths int[], spot point, lit timetz, turn int);
                INSERT INTO buoy VALUES (1, '{a}', '{1,2}', '(1,2)', '10:00+02', 0)""");
        EnterpriseObject buoy = find("Buoy", 1);
        for (int turn = 1; turn < 9; turn++) {
            save(buoy, "turn", turn);
            context.refreshObject(buoy);
            assertThat(Stream.of("tags", "depths", "spot", "lit").map(buoy::valueForKey))
                    .containsExactly("{a}", "{1,2}", "(1,2)", "10:00:00+02");
            assertThat(select("Buoy", "tags = '{a}' and spot in ('(1,2)', 'none')", "id"))
                    .containsExactly(1);
        }
    }

    @Test
    void yearsBeforeTheEraAreFoundAndStored() {
        open(TestStore.POSTGRESQL, """
                CREATE TABLE omen (id int PRIMARY KEY, day date, hour timestamp, moment timestamptz);
                INSERT INTO omen VALUES (1, '0044-03-15 BC', '0001-02-03 04:05 BC', '0044-03-15 11:00Z BC')""");
        EnterpriseObject first = find("Omen", 1);
        List<String> keys = List.of("day", "hour", "moment");
        for (int id = 2; id < 40; id++) {
            EnterpriseObject copy = create("Omen", "id", id);
            keys.forEach(key -> set(copy, key, first.valueForKey(key)));
            if (id == 2) {
                context.saveChanges();
            }
        }
        context.saveChanges();
        assertThat(sql("SELECT DISTINCT day, hour, moment FROM omen")).hasSize(1);
        for (String key : keys) {
            assertThat(context.count(FetchSpecification.of("Omen")
                            .where(Qualifier.parse("%K = %@", key, first.valueForKey(key)))))
                    .isEqualTo(39);
        }
    }

    @Test
    void aDecimalThatIsNoNumberMakesItsColumnText() {
        open(TestStore.POSTGRESQL, """
                CREATE TABLE gauge (id int PRIMARY KEY, level numeric(2, 1), turn int);
                INSERT INTO gauge VALUES (1, 'NaN', 0), (2, -1.5, 0)""");
        for (int turn = 1; turn < 9; turn++) {
            save(find("Gauge", 1), "turn", turn);
            coordinator.invalidateAllObjects();
            assertThat(select("Gauge", "id > 0", "level")).containsExactlyInAnyOrder("NaN", "-1.5");
        }
        save(find("Gauge", 1), "level", "-2.5");
        List.of(3, 4).forEach(id -> create("Gauge", "id", id, "level", "NaN"));
        save(find("Gauge", 2), "level", "NaN");
        assertThat(sql("SELECT level FROM gauge ORDER BY id")).containsExactly("-2.5", "NaN", "NaN", "NaN");
        assertThat(select("Gauge", "level = 'NaN'", "id")).containsExactlyInAnyOrder(2, 3, 4);
    }

    @ParameterizedTest
    @EnumSource(names = {"MARIADB", "MYSQL"})
    void aFloatAndAZeroDateOutliveAnUndoneDelete(TestStore store) {
        open(store, """
                SET sql_mode = '';
                CREATE TABLE pin (id INT PRIMARY KEY, north FLOAT, price FLOAT(5, 2), placed DATETIME NOT NULL DEFAULT '0000-00-00 00:00:00');
                INSERT INTO pin (id, north, price) VALUES (1, 59.913868, 1.1)""");
        // MySQL's own default mode refuses a date of zeros, so a site that has such dates runs without it.
        url += "&sessionVariables=sql_mode=STRICT_ALL_TABLES";
        open(ConnectionSettings.of(url));
        String stored = "SELECT north + 0e0, price, CAST(placed AS CHAR) FROM pin";
        List<String> before = sql(stored);
        EnterpriseObject pin = find("Pin", 1);
        assertThat(Stream.of("north", "price", "placed").map(pin::valueForKey)).containsExactly(59.913868, 1.1, null);
        save(pin, "placed", "2021-01-01T00:00");
        assertThat(sql(stored).get(0)).endsWith("|2021-01-01 00:00:00");
        save(pin, "placed", null);
        context.deleteObject(pin);
        context.saveChanges();
        context.undo();
        context.saveChanges();
        assertThat(sql(stored)).isEqualTo(before);
    }

    @Test
    void aRowValueOfH2IsReadOnly() {
        open(TestStore.H2, """
                CREATE TABLE plot (id INT PRIMARY KEY, corner ROW(x INT, y INT), name VARCHAR(9));
                INSERT INTO plot VALUES (1, ROW(1, 2), 'a')""");
        assertThat(introspection.json()).containsPattern("\"corner\".*\"readOnly\": true");
        create("Plot", "id", 2);
        save(find("Plot", 1), "name", "b");
        assertThat(sql("SELECT corner, name FROM plot ORDER BY id")).containsExactly("ROW (1, 2)|b", "null|null");
    }
}
