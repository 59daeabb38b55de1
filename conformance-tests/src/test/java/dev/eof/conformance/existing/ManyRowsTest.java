package dev.eof.conformance.existing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.ConflictException;
import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.SortOrdering;
import dev.eof.api.StoreException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.testing.TestStore;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** PostgreSQL takes many new rows by a copy, and many changes in one statement. Neither may differ from single writes. */
class ManyRowsTest extends ExistingDatabase {
    private static final int MANY = 2000;
    private static final String CRATES = "CREATE TABLE crate (id INT PRIMARY KEY, label TEXT, weight INT);\n";
    private static final String SAMPLES = """
            CREATE TABLE sample (id INT PRIMARY KEY, mark INT, words TEXT, code CHAR(3), amount NUMERIC, ratio FLOAT8,
              rough FLOAT4, day DATE, moment TIMESTAMPTZ, stamp TIMESTAMP, clock TIME, token UUID, raw BYTEA, flag BOOLEAN);
            """;
    private static final Map<String, List<?>> HARD_VALUES = Map.ofEntries(
            Map.entry("words", List.of("", "\\N", "\\.", "a\tb\nc\r\n", "\\", "NULL", "\"{,}\"", " é😀 ")),
            Map.entry("code", List.of("a", "\\n")),
            Map.entry("amount", List.of(new BigDecimal("1E+30"), new BigDecimal("-0.000000001"))),
            Map.entry("ratio", List.of(Double.NaN, Double.NEGATIVE_INFINITY, Double.MIN_VALUE, 0.1 + 0.2)),
            Map.entry("rough", List.of(0.1, 3.4e38)),
            Map.entry("day", List.of(LocalDate.of(0, 2, 29), LocalDate.of(-43, 3, 15), LocalDate.of(9999, 12, 31))),
            Map.entry("moment", List.of(Instant.parse("1969-12-31T23:59:59.999999Z"), Instant.EPOCH)),
            Map.entry("stamp", List.of(LocalDateTime.of(2024, 3, 31, 2, 30), LocalDateTime.of(1, 1, 1, 0, 0))),
            Map.entry("clock", List.of(LocalTime.MIDNIGHT, LocalTime.of(23, 59, 59, 999_999_000))),
            Map.entry("token", List.of(new UUID(-1, 1))),
            Map.entry("raw", List.of(new byte[0], new byte[] {0, '\\', '\n', -1})),
            Map.entry("flag", List.of(true, false)));

    @Test
    void hardValuesAreStoredAsSingleInsertsStoreThemAndThenCompared() {
        open(TestStore.POSTGRESQL, SAMPLES);
        List<EnterpriseObject> samples =
                IntStream.range(0, MANY).mapToObj(id -> createSample(id, id)).toList();
        context.saveChanges();
        for (int i = 0; i < 20; i++) {
            createSample(MANY + i, i);
            context.saveChanges();
        }
        String values = "SELECT to_jsonb(sample) - 'id' FROM sample WHERE id BETWEEN %d AND %d ORDER BY id";
        assertThat(sql(values.formatted(0, 19))).hasSize(20).isEqualTo(sql(values.formatted(MANY, MANY + 19)));

        samples.forEach(sample -> set(sample, "mark", 1));
        List<String> requests = new ArrayList<>();
        coordinator.onRequest(request -> requests.add(request.statement()));
        context.saveChanges();
        assertThat(requests).as("one update that found every row, and a commit").hasSize(2);
        assertThat(sql("SELECT count(*) FROM sample WHERE mark = 1")).containsExactly("2000");
    }

    private EnterpriseObject createSample(int id, int choice) {
        EnterpriseObject sample = create("Sample", "id", id);
        HARD_VALUES.forEach((key, values) -> {
            int at = choice % (values.size() + 1);
            set(sample, key, at == values.size() ? null : values.get(at));
        });
        return sample;
    }

    @Test
    void aCopyFiresTriggersAndTakesDefaultsEnumsAndJson() {
        open(TestStore.POSTGRESQL, """
                CREATE TYPE mood AS ENUM ('calm', 'wild');
                CREATE TABLE crate (id INT GENERATED ALWAYS AS IDENTITY PRIMARY KEY, label TEXT, mood mood, extra JSONB);
                """);
        sql("""
                ALTER TABLE crate ADD origin TEXT DEFAULT 'here';
                CREATE TABLE tally (statement TEXT);
                CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS
                  'BEGIN INSERT INTO tally VALUES (current_query()); RETURN NEW; END';
                CREATE TRIGGER noted AFTER INSERT ON crate FOR EACH ROW EXECUTE FUNCTION note()""");
        IntStream.range(0, MANY).forEach(id -> create("Crate", "id", id, "mood", "wild", "extra", "{\"a\": \"\\n\"}"));
        context.saveChanges();
        assertThat(sql("SELECT count(*), origin, mood, extra FROM crate GROUP BY 2, 3, 4"))
                .containsExactly("2000|here|wild|{\"a\": \"\\n\"}");
        assertThat(sql("SELECT count(*), left(statement, 4) FROM tally GROUP BY 2"))
                .containsExactly("2000|COPY");
    }

    @Test
    void aRuleThatCameLatelyIsNotPassedOver() {
        open(TestStore.POSTGRESQL, CRATES + "CREATE TABLE tally (id INT)");
        assertThat(context.find("Crate", 1)).isEmpty();
        sql("CREATE RULE noted AS ON INSERT TO crate DO ALSO INSERT INTO tally VALUES (1)");
        createCrates();
        context.saveChanges();
        assertThat(sql("SELECT count(*) > 0 FROM tally")).containsExactly("t");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "CREATE TRIGGER told BEFORE INSERT ON shelf FOR EACH ROW EXECUTE FUNCTION tell()",
                "ALTER TABLE crate ADD CHECK (told(label))",
                "ALTER DOMAIN remark ADD CHECK (told(VALUE))"
            })
    void aMessageForEachRowDoesNotStallTheSave(String talker) {
        open(TestStore.POSTGRESQL, """
                CREATE DOMAIN remark AS TEXT;
                CREATE TABLE crate (id INT PRIMARY KEY, label <type>) PARTITION BY RANGE (id);
                CREATE TABLE shelf PARTITION OF crate DEFAULT;
                CREATE FUNCTION told(words TEXT) RETURNS boolean LANGUAGE plpgsql AS
                  'BEGIN RAISE INFO ''%'', words; RETURN true; END';
                CREATE FUNCTION tell() RETURNS trigger LANGUAGE plpgsql AS
                  'BEGIN PERFORM told(NEW.label); RETURN NEW; END'""".replace("<type>", talker.contains("DOMAIN") ? "remark" : "TEXT"));
        open(ConnectionSettings.of(url).with("queryTimeout", "10s"));
        assertThat(context.find("Crate", 1)).isEmpty();
        sql(talker);
        // The rows and the messages must each be more than the sockets hold.
        String label = "x".repeat(12_000);
        createCrates().forEach(crate -> set(crate, "label", label));
        context.saveChanges();
        assertThat(sql("SELECT count(*) FROM crate")).containsExactly("2000");
    }

    @Test
    void aViewTakesManyRows() {
        open(TestStore.POSTGRESQL, CRATES);
        sql("ALTER TABLE crate RENAME TO box;\nCREATE VIEW crate AS SELECT * FROM box");
        createCrates();
        context.saveChanges();
        assertThat(sql("SELECT count(*) FROM box")).containsExactly("2000");
    }

    @Test
    void aRefusedRowUndoesTheCopyAndIsNotQuoted() {
        open(TestStore.POSTGRESQL, CRATES + "INSERT INTO crate (id) VALUES (1999)");
        List<EnterpriseObject> crates = createCrates();
        assertThatThrownBy(context::saveChanges)
                .isInstanceOfSatisfying(
                        ConstraintException.class, e -> assertThat(e.kind()).isEqualTo(ConstraintException.Kind.UNIQUE))
                .hasMessageNotContaining("label 1999");
        assertThat(sql("SELECT count(*) FROM crate")).containsExactly("1");
        save(crates.get(1999), "id", 2000);
        assertThat(sql("SELECT count(*) FROM crate")).containsExactly("2001");
    }

    @Test
    void aCopyThatWaitsIsCancelledAtTheQueryTimeout() throws SQLException {
        open(TestStore.POSTGRESQL, CRATES);
        open(ConnectionSettings.of(url).with("queryTimeout", "300ms").with("lockTimeout", "60s"));
        createCrates();
        try (Connection rival = DriverManager.getConnection(url);
                Statement statement = rival.createStatement()) {
            rival.setAutoCommit(false);
            statement.execute("INSERT INTO crate (id) VALUES (300)");
            assertThatThrownBy(context::saveChanges)
                    .isInstanceOf(StoreException.class)
                    .hasMessageContaining("queryTimeout")
                    .hasMessageNotContaining("did not answer");
            rival.rollback();
        }
        context.saveChanges();
        assertThat(sql("SELECT count(*) FROM crate")).containsExactly("2000");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "UPDATE crate SET label = NULL WHERE id = 7",
                "UPDATE crate SET label = 'Label 7' WHERE id = 7",
                "UPDATE crate SET label = '' WHERE id = 8",
                "DELETE FROM crate WHERE id = 7"
            })
    void oneChangedRowAmongManyIsAConflict(String change) {
        open(
                TestStore.POSTGRESQL,
                CRATES + "INSERT INTO crate SELECT i, NULLIF('label ' || i, 'label 8') FROM generate_series(1, 50) i");
        all("Crate").forEach(crate -> set(crate, "weight", 1));
        sql(change);
        assertThatThrownBy(context::saveChanges)
                .isInstanceOfSatisfying(
                        ConflictException.class, e -> assertThat(e.conflicts()).hasSize(1));
        assertThat(sql("SELECT count(weight) FROM crate")).containsExactly("0");
    }

    @Test
    void aValueThatCannotBeSentIsNotTakenForNull() {
        open(
                TestStore.POSTGRESQL,
                SAMPLES + "INSERT INTO sample (id, day) SELECT i, 'infinity' FROM generate_series(1, 50) i");
        all("Sample").forEach(sample -> set(sample, "mark", 1));
        context.saveChanges();
        all("Sample").forEach(sample -> set(sample, "mark", 2));
        sql("UPDATE sample SET day = NULL");
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
        assertThat(sql("SELECT DISTINCT mark FROM sample")).containsExactly("1");
    }

    @Test
    void manyRowsOfASmallTableAreWrittenInTheOrderOfTheirKeys() {
        open(
                TestStore.POSTGRESQL,
                CRATES + "INSERT INTO crate (id) SELECT generate_series(300, 1, -1);\nANALYZE crate");
        all("Crate").forEach(crate -> set(crate, "weight", 1));
        context.saveChanges();

        assertThat(sql("SELECT id FROM crate ORDER BY ctid")).isEqualTo(sql("SELECT id FROM crate ORDER BY id"));
    }

    private List<EnterpriseObject> createCrates() {
        return IntStream.range(0, MANY)
                .mapToObj(id -> create("Crate", "id", id, "label", "label " + id))
                .toList();
    }

    private List<EnterpriseObject> all(String entity) {
        return context.fetch(FetchSpecification.of(entity).orderBy(SortOrdering.ascending("id")));
    }
}
