package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.eof.access.Schema;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.RecoveryReport;
import dev.eof.api.UnfinishedSave;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An entry that an earlier release wrote must still be read. Never change the fixture; add one for a new format. */
class JournalFixtureTest {
    private static final String SAMPLES = """
            {"name": "samples", "entities": [{"name": "Sample", "primaryKey": ["id"], "attributes": [
              {"name": "id", "type": "int"},
              {"name": "text", "type": "string"},
              {"name": "big", "type": "long"},
              {"name": "price", "type": "decimal"},
              {"name": "ratio", "type": "double"},
              {"name": "flag", "type": "boolean"},
              {"name": "born", "type": "date"},
              {"name": "opens", "type": "time"},
              {"name": "local", "type": "datetime"},
              {"name": "moment", "type": "instant"},
              {"name": "token", "type": "uuid"},
              {"name": "data", "type": "bytes"},
              {"name": "tags", "type": "list", "elementType": "string"},
              {"name": "address", "type": "embedded", "attributes": [{"name": "town", "type": "string"}]}]}]}""";
    private static final String JOURNAL = """
            {"name": "bank0", "entities": [
              {"name": "Note", "primaryKey": ["id"], "attributes": [{"name": "id", "type": "int"}]}]}""";

    @TempDir
    Path folder;

    private Tables tables;
    private ObjectStoreCoordinator coordinator;
    private String fixture;

    @BeforeEach
    void open() throws IOException {
        String url = "csv:" + folder;
        coordinator = ObjectStoreCoordinator.open(
                ModelGroup.parse(JOURNAL, SAMPLES).withUrl("bank0", url).withUrl("samples", "jdbc:h2:mem:"));
        Schema.createAll(coordinator);
        coordinator.transaction(context -> {
            context.create("Sample").takeValueForKey(1, "id");
            context.create("Sample").takeValueForKey(2, "id");
        });
        tables = new Tables(new Bank(List.of(url), Map.of()));
        try (InputStream in = getClass().getResourceAsStream("/dev/eof/conformance/formats/1/journal.properties")) {
            fixture = new String(in.readAllBytes(), StandardCharsets.US_ASCII);
        }
    }

    @AfterEach
    void close() {
        tables.close();
        coordinator.close();
    }

    @Test
    void formatOneIsApplied() {
        tables.addEntry(0, "stored", 1, fixture);
        assertThat(coordinator.recover()).isEqualTo(new RecoveryReport(1, List.of()));
        coordinator.transaction(context -> {
            assertThat(context.find("Sample", 1)).isEmpty();
            assertThat(context.find("Sample", 2).orElseThrow().valueForKey("text"))
                    .isEqualTo("");
            EnterpriseObject sample = context.find("Sample", 3).orElseThrow();
            Map.ofEntries(
                            entry("text", " a=b\n\\é"),
                            entry("big", Long.MIN_VALUE),
                            entry("price", new BigDecimal("12.34")),
                            entry("ratio", 0.1),
                            entry("flag", true),
                            entry("born", LocalDate.of(2024, 2, 29)),
                            entry("opens", LocalTime.of(9, 30)),
                            entry("local", LocalDateTime.of(2024, 2, 29, 9, 30, 1)),
                            entry("moment", Instant.ofEpochMilli(1)),
                            entry("token", new UUID(1, 2)),
                            entry("data", new byte[] {0, -1}),
                            entry("tags", List.of("a", "b")),
                            entry("address", Map.of("town", "Oslo")))
                    .forEach((key, value) ->
                            assertThat(sample.valueForKey(key)).as(key).isEqualTo(value));
        });
    }

    @Test
    void anEntryThatCannotBeReadIsKeptUntilItIsDiscarded() {
        tables.addEntry(0, "newer", 2, fixture);
        tables.addEntry(0, "renamed", 1, fixture.replace("values.big", "values.huge"));
        assertThat(coordinator.recover().unfinished())
                .extracting(UnfinishedSave::reason)
                .satisfiesExactlyInAnyOrder(
                        reason -> assertThat(reason).contains("format 2"),
                        reason -> assertThat(reason).contains("no attribute for 2.0.values.huge"));
        assertThat(coordinator.discardUnfinishedSave("newer")).isTrue();
        assertThat(coordinator.discardUnfinishedSave("newer")).isFalse();
        assertThat(tables.entries()).containsExactly("renamed");
        coordinator.transaction(context -> assertThat(context.find("Sample", 1)).isPresent());
    }
}
