package dev.eof.adaptor.csv;

import static dev.eof.adaptor.csv.Store.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.eof.access.adaptor.Write;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Cursor;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WritingTest {
    private static final Table NOTE = Store.table("T", "id:int", "text:string");

    @TempDir
    Path folder;

    private Path file(String content) throws IOException {
        return Files.writeString(folder.resolve("T.csv"), content);
    }

    @Test
    void everyTypeSurvivesAtItsLimits() {
        Map<String, List<Object>> values = Map.ofEntries(
                Map.entry(
                        "string", row(null, "", " ", "=1+1", "a\r\nb\rc\n", "\"", "\0", "\uFEFF😀", "sep=;", "a;b\tc")),
                Map.entry("int", row(null, 0, Integer.MIN_VALUE, Integer.MAX_VALUE)),
                Map.entry("long", row(Long.MIN_VALUE, Long.MAX_VALUE, 999_999_999_999_999_999L)),
                Map.entry(
                        "decimal",
                        row(new BigDecimal("1.234"), new BigDecimal("-0.10"), new BigDecimal("9".repeat(60) + ".5"))),
                Map.entry(
                        "double",
                        row(
                                0.1,
                                -0.0,
                                1.234,
                                Double.NaN,
                                Double.NEGATIVE_INFINITY,
                                Double.MIN_VALUE,
                                1e300,
                                0.1 + 0.2)),
                Map.entry("boolean", row(true, false, null)),
                Map.entry("date", row(LocalDate.of(1, 1, 1), LocalDate.MAX, LocalDate.MIN)),
                Map.entry("time", row(LocalTime.MIDNIGHT, LocalTime.MAX, LocalTime.of(1, 2, 3, 40_000_000))),
                Map.entry("datetime", row(LocalDateTime.of(2024, 3, 10, 2, 30), LocalDateTime.MAX, LocalDateTime.MIN)),
                Map.entry("instant", row(Instant.EPOCH, Instant.parse("1969-12-31T23:59:59.000000001Z"))),
                Map.entry("uuid", row(new UUID(-1, 1))),
                Map.entry("bytes", row(new byte[0], new byte[] {0, -1}, null)));
        values.forEach((type, list) -> {
            Table table = Store.table(type, "id:int", "value:" + type);
            try (Store store = new Store(folder);
                    Store other = new Store(folder)) {
                store.create(table);
                list.forEach(value -> store.save(() -> store.insert(table, list.indexOf(value), value)));
                assertThat(other.rows(table).stream().map(row -> row.get(1)).toArray())
                        .isEqualTo(list.toArray());
            }
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void aSaveChangesOnlyItsOwnFields(String charset) throws IOException {
        String before =
                "\uFEFFsep=;\r\nReport Ċ\r\n\r\nID;Extra;Text\r\n1;\"a\r\nb\"; x \n;;\r\n002;\"e\";\"old\"\r3;5\" disk;\"c\nd\"\r\n\r\n4;;z";
        Path file = Files.write(folder.resolve("T.csv"), before.getBytes(charset));
        try (Store store = new Store(folder)) {
            store.save(() -> {
                store.insert(NOTE, 5, "a;b");
                store.delete(NOTE, 3);
                store.update(NOTE, 2, 1, "new");
            });
        }
        String after = before.replace("old", "new").replace("3;5\" disk;\"c\nd\"\r\n", "") + "\r\n5;;\"a;b\"\r\n";
        assertThat(file).hasBinaryContent(after.getBytes(charset));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            decimal  | 1.234,50                  | 9876543.25               | 9.876.543,25
            decimal  | 12,5                      | -9876.5                  | -9876,5
            decimal  | 1 234.5                   | 100000                   | 100 000
            int      | 1.234                     | 56789                    | 56.789
            boolean  | Yes                       | false                    | No
            date     | 31.01.2024                | 2025-02-03               | 03.02.2025
            date     | 1/31/2024                 | 2025-02-03               | 2/3/2025
            date     | 31 Jan 2024               | 2025-09-03               | 03 Sep 2025
            date     | 31/01/2024                | +12025-02-03             | +12025-02-03
            datetime | 2024-01-31 10:00:00       | 2025-02-03T04:05:06.7    | 2025-02-03 04:05:06.7
            datetime | 1/31/2024 9:00 AM         | 2025-02-03T12:05         | 2/3/2025 12:05 PM
            datetime | 31.01.2024                | 2025-02-03T04:05         | 03.02.2025 04:05:00
            instant  | 2024-01-31T10:00:00+02:00 | 2025-02-03T23:00:00Z     | 2025-02-04T01:00:00+02:00
            time     | 9:30                      | 07:05                    | 7:05
            """)
    void newValuesAreSpelledLikeTheOld(String type, String old, String value, String expected) throws IOException {
        Table table = Store.table("T", "id:int", "v:" + type);
        Path file = file("id;v\n1;" + old + "\n");
        try (Store store = new Store(folder)) {
            store.save(
                    () -> store.insert(table, 2, table.columns().get(1).type().parse(value)));
        }
        assertThat(Files.readString(file)).isEqualTo("id;v\n1;" + old + "\n2;" + expected + "\n");
    }

    @Test
    void aSaveThatWouldMakeTheFileAmbiguousIsRefused() throws IOException {
        Table table = Store.table("T", "id:int", "day:date");
        Path file = file("id,day\n1,03/04/2024\n2,31/01/2024\n");
        try (Store store = new Store(folder);
                Store told = new Store(folder, "dateOrder=dmy")) {
            assertThatThrownBy(() -> store.save(() -> store.delete(table, 2))).hasMessageContaining("dateOrder");
            assertThat(file).content().contains("31/01");
            told.save(() -> told.delete(table, 2));
            assertThat(told.rows(table)).containsExactly(row(1, LocalDate.of(2024, 4, 3)));
        }
    }

    @Test
    void textThatTheFileCannotGiveBackIsRefused() throws IOException {
        byte[] content = "\"id\",\"text\"\n\"1\",\"é\"\n".getBytes("windows-1252");
        Path file = Files.write(folder.resolve("T.csv"), content);
        try (Store store = new Store(folder, "maxFieldSize=10")) {
            Map.of(
                            "Ж",
                            "Thing.a1",
                            "\uD800",
                            "Thing.a1",
                            "",
                            "quotedEmpty",
                            "x".repeat(11),
                            "maxFieldSize",
                            "Ã©",
                            "encoding")
                    .forEach((text, message) -> assertThatThrownBy(
                                    () -> store.save(() -> store.update(NOTE, 1, 1, text)))
                            .isInstanceOf(UnsupportedByStoreException.class)
                            .hasMessageContaining(message));
        }
        assertThat(file).hasBinaryContent(content);
    }

    @Test
    void countsOnlyRowsThatStillHaveTheExpectedValues() throws IOException {
        file("id,text\n1,a\n2,\n3,\"\"\n");
        List<Write.Row> rows = Stream.of(row(1, "A"), row(2, null), row(3, null), row(4, null), row(2, "new"))
                .map(expected -> new Write.Row(new Object[] {"new"}, expected.toArray()))
                .toList();
        try (Store store = new Store(folder)) {
            store.channel.begin();
            assertThat(store.channel.write(
                            new Write(Write.Kind.UPDATE, NOTE, NOTE.columns().subList(1, 2), NOTE.columns(), rows)))
                    .isEqualTo(2);
            assertThat(store.rows(NOTE)).containsExactlyInAnyOrder(row(1, "a"), row(2, "new"), row(3, ""));
        }
    }

    @Test
    void aKeyOnTwoLinesIsNotWritten() throws IOException {
        file("id,text\n1,a\n1,b\n");
        try (Store store = new Store(folder)) {
            assertThatThrownBy(() -> store.save(() -> store.delete(NOTE, 1)))
                    .hasMessageContainingAll("line 2", "line 3");
        }
    }

    @Test
    void rowsKeyedByPositionAreReadAndUpdated() throws IOException {
        Table table = Store.table("T", "#row:long", "text:string");
        try (Store store = new Store(folder)) {
            store.create(table);
            store.channel.load(
                    Store.definition(table),
                    Cursor.of(List.of(new Object[] {1L, null}, new Object[] {2L, ""}, new Object[] {3L, null})));
            assertThat(store.rows(table)).containsExactly(row(1L, null), row(2L, ""), row(3L, null));

            file("text\ra\rb\nc");
            store.save(() -> List.of(2L, 3L).forEach(key -> store.update(table, key, 1, null)));
            assertThat(store.rows(table)).containsExactly(row(1L, "a"), row(2L, null), row(3L, null));
            assertThatThrownBy(() -> store.save(() -> store.delete(table, 1L)))
                    .hasMessageContainingAll("Thing", "#row");
            assertThatThrownBy(() -> store.save(() -> store.insert(table, 4L, "d")))
                    .hasMessageContaining("#row");
        }
    }

    @Test
    void emptyLinesAreNoRowsOfAKeyColumn() throws IOException {
        file("text\nSmith, J\n\nb\n\n");
        try (Store store = new Store(folder)) {
            assertThat(store.rows(Store.table("T", "text:string"))).containsExactly(row("Smith, J"), row("b"));
        }
    }

    @Test
    void housekeepingIsHiddenAndNamesStayInside() {
        try (Store store = new Store(folder.resolve("new"))) {
            store.create(NOTE, Store.table("EO_PK_TABLE", "name:string"), Store.table("EOF_JOURNAL", "id:int"));
            assertThat(folder.resolve("new").toFile().list()).containsExactlyInAnyOrder(".eof", "T.csv");
            assertThat(folder.resolve("new/.eof/EOF_JOURNAL.csv")).hasContent("id");
            for (String name : List.of("../x", folder + "/x", "..\\\\x", "C:x", "EOF_/../../x")) {
                assertThatThrownBy(() -> store.create(Store.table(name, "id:int")))
                        .hasMessageContaining("externalName");
            }
            assertThat(folder.toFile().list()).containsExactly("new");
        }
    }

    @Test
    void keepsLinksAndPermissions(@TempDir Path elsewhere) throws IOException {
        assumeTrue(folder.getFileSystem().supportedFileAttributeViews().contains("posix"), "needs a POSIX file system");
        Path real = Files.writeString(elsewhere.resolve("real.txt"), "id,text\n");
        Files.setPosixFilePermissions(real, PosixFilePermissions.fromString("rw-rw----"));
        Path link = Files.createSymbolicLink(folder.resolve("T.csv"), real);
        try (Store store = new Store(folder)) {
            store.save(() -> store.insert(NOTE, 1, "a"));
        }
        assertThat(link).isSymbolicLink();
        assertThat(real).hasContent("id,text\n1,a");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(real)))
                .isEqualTo("rw-rw----");
        assertThat(elsewhere.toFile().list()).containsExactly("real.txt");
    }

    @Test
    void aReadOnlyFolderIsReadAndRefusesSaves() throws IOException {
        file("id,text\n1,a\n");
        folder.toFile().setWritable(false);
        try (Store store = new Store(folder)) {
            assumeFalse(Files.isWritable(folder), "this user may write anywhere");
            assertThat(store.rows(NOTE)).containsExactly(row(1, "a"));
            assertThatThrownBy(store.channel::begin).hasMessageContaining("no permission");
        } finally {
            folder.toFile().setWritable(true);
        }
    }
}
