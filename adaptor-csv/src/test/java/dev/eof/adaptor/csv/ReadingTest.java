package dev.eof.adaptor.csv;

import static dev.eof.adaptor.csv.Store.row;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.eof.adaptor.csv.detect.Expectation;
import dev.eof.adaptor.csv.detect.LayoutDetector;
import dev.eof.adaptor.csv.folder.Folder;
import dev.eof.adaptor.csv.folder.OpenFile;
import dev.eof.adaptor.csv.format.FileSettings;
import dev.eof.adaptor.csv.format.Header;
import dev.eof.api.StoreException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Files as people save them give the rows of a clean file, or a message that says what decides. */
class ReadingTest {
    private static final Table SALE = Store.table("Sale", "saleId:int", "name:string", "day:date", "total:decimal:2");
    private static final String HEADER = "saleId,name,day,total\n";
    private static final String BODY = "1,Zoë,2024-03-04,1234.50\n2,,2024-01-31,7.00\n";
    private static final String CLEAN = HEADER + BODY;

    @TempDir
    Path folder;

    private static Arguments form(String name, String text, String... settings) {
        return encoded(name, text, "UTF-8", settings);
    }

    private static Arguments encoded(String name, String text, String charset, String... settings) {
        return arguments(name, text.getBytes(Charset.forName(charset)), settings);
    }

    private static String days(String first, String second) {
        return CLEAN.replace("2024-03-04", first).replace("2024-01-31", second);
    }

    static Stream<Arguments> forms() {
        String semicolons = CLEAN.replace(',', ';');
        return Stream.of(
                form("clean", CLEAN),
                form("byte-order mark", "\uFEFF" + CLEAN),
                encoded("UTF-16LE with tabs", "\uFEFF" + CLEAN.replace(',', '\t'), "UTF-16LE"),
                encoded("UTF-16BE", "\uFEFF" + CLEAN, "UTF-16BE"),
                encoded("UTF-16 without a mark", CLEAN, "UTF-16LE"),
                encoded("UTF-32", "\uFEFF" + CLEAN, "UTF-32LE"),
                encoded("Western code page", CLEAN, "windows-1252"),
                encoded("named code page", CLEAN, "IBM850", "encoding=IBM850"),
                form("CRLF", CLEAN.replace("\n", "\r\n")),
                form("CR", CLEAN.replace("\n", "\r")),
                form("mixed line ends", HEADER + BODY.replace("\n", "\r\n")),
                form("no last line end", CLEAN.strip()),
                form("empty rows", "\n" + HEADER + ",,,\n" + BODY.replace("\n", "\n  \n") + "\n,,,\n"),
                form("semicolons", semicolons),
                form("bars", CLEAN.replace(',', '|')),
                form("sep line", "sep=~\n" + CLEAN.replace(',', '~')),
                form("named separator", CLEAN.replace(',', '~'), "Sale.separator=~"),
                form("spaces after separators", CLEAN.replace(",", ", ").replace("Zoë", "\"Zoë\"")),
                form(
                        "all in quotes",
                        CLEAN.lines()
                                .map(line -> '"' + line.replace(",", "\",\"") + "\"\n")
                                .collect(Collectors.joining())),
                form("empty last column", CLEAN.replace("\n", ",\n")),
                form("title", "Sales, by day\n\n" + CLEAN),
                form("padded title", "Sales,,,\n,,,\n" + CLEAN),
                form("export details", "Exported;2024-05-01\nBy;\"a\nb\"\n\n" + semicolons),
                form("header in capitals and words", "SALE ID ,Name,DAY,Total \n" + BODY),
                form("decimal commas", semicolons.replace('.', ',')),
                form(
                        "groups with points",
                        semicolons.replace("1234.50", "1.234,50").replace("7.00", "7")),
                form(
                        "groups with spaces",
                        semicolons.replace("1234.50", "1\u00a0234,5").replace("7.00", "7")),
                form("groups with commas", CLEAN.replace("1234.50", "\"1,234.50\"")),
                form(
                        "exponents and whole numbers with a point",
                        CLEAN.replace("1234.50", "1.2345E+03").replace("\n2,", "\n2.0,")),
                form("day first", days("04/03/2024", "31/01/2024")),
                form("month first", days("3/4/2024 0:00", "1/31/2024 12:00 AM")),
                form("dots", days("04.03.2024", "31.01.2024")),
                form("year first", days("2024/3/4", "20240131")),
                form("month names", days("4-Mar-2024", "\"January 31, 2024\"")),
                form("named order", days("04/03/2024", "2024-01-31"), "dateOrder=dmy"),
                form("short years", days("3/4/24", "1/31/24"), "firstYear=1950"),
                form("serial numbers", days("45355", "45322"), "dateEpoch=1900"));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("forms")
    void readsAsTheCleanFile(String name, byte[] content, String[] settings) throws IOException {
        Files.write(folder.resolve("Sale.csv"), content);
        try (Store store = new Store(folder, settings)) {
            List<Object> first = row(1, "Zoë", LocalDate.of(2024, 3, 4), new BigDecimal("1234.50"));
            List<Object> second = row(2, null, LocalDate.of(2024, 1, 31), new BigDecimal("7.00"));
            assertThat(store.rows(SALE)).containsExactly(first, second);
            assertThat(folder.toFile().list()).containsExactly("Sale.csv");

            List<Object> third = row(3, " é;\"\n,", LocalDate.of(2025, 2, 1), new BigDecimal("-9876.50"));
            store.save(() -> store.insert(SALE, third.toArray()));
            assertThat(Files.readAllBytes(folder.resolve("Sale.csv"))).startsWith(content);
            try (Store other = new Store(folder, settings)) {
                assertThat(other.rows(SALE)).containsExactly(first, second, third);
            }
        }
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("forms")
    void findsTheHeaderWithoutAModel(String name, byte[] content, String[] settings) throws IOException {
        Files.write(folder.resolve("Sale.csv"), content);
        CsvUrl url = CsvUrl.parse(ConnectionSettings.of("csv:" + folder + "?x=y&" + String.join("&", settings)));
        try (OpenFile file = new Folder(folder, Duration.ZERO, () -> {}).open("Sale.csv", Duration.ZERO)) {
            Header header = LayoutDetector.detect(file, FileSettings.of(url.settings(), "Sale"), Expectation.NONE)
                    .layout()
                    .header();
            assertThat(header.find("saleId", List.of())).containsExactly(0);
            assertThat(header.find("total", List.of())).containsExactly(3);
        }
    }

    static Stream<Arguments> unreadableFiles() {
        return Stream.of(
                form("line 2, column 3 \\(day\\).*dateOrder", days("03/04/2024", "05/06/2024")),
                form("line 3, column 3 .*dateOrder", days("13/04/2024", "04/13/2024")),
                form("line 2, column 3 .*firstYear", days("3/14/24", "1/31/24")),
                form("line 2, column 3 .*dateEpoch", days("45355", "45322")),
                form("line 2, column 3 .*no such day", days("2023-02-29", "2024-01-31")),
                form("line 2, column 3 .*datetime", days("2023-02-01 10:00", "2024-01-31")),
                form("line 2, column 4 .*decimalSeparator", HEADER + "1,a,,\"1,234\"\n"),
                form("line 2, column 4 .*decimalSeparator", HEADER.replace(',', ';') + "1;a;;1.234\n"),
                form("line 3, column 4 .*decimalSeparator", CLEAN.replace("7.00", "\"7,5\"")),
                form("line 3, column 4 .*'ask'", CLEAN.replace("7.00", "ask")),
                form("line 4, column 1 .*int", CLEAN + "3000000000,,,\n"),
                form("line 4, column 1 .*int", CLEAN + "1.5,,,\n"),
                form("line 4, column 1 .*no key", CLEAN + ",Ann,,1241.50\n"),
                form("line 4: .*shortRows", CLEAN + "3,a\n"),
                form("line 4: .*5 fields", CLEAN + "3,a,,1,5\n"),
                form("line 4, column 2: .*quote", CLEAN + "3,\"a,,\n4,b,,\n"),
                form("line 4, column 2: .*quote", CLEAN + "3,\"a\"b,,\n"),
                form("line 4, column 2: .*maxFieldSize", CLEAN + "3," + "x".repeat(101) + ",,\n", "maxFieldSize=100"),
                form("line 4, column 2: .*maxFieldSize", CLEAN + "3,\"" + "x".repeat(300_000), "maxFieldSize=100"),
                form("line 4, .*maxRecordSize", CLEAN + "3," + "x".repeat(101) + ",,\n", "maxRecordSize=100"),
                form("line 1: .*no column 'total'", CLEAN.replace("total", "sum")),
                form("line 1: columns 2 and 5", HEADER.strip() + ",name\n"),
                form("no header", ""),
                encoded("line 2: .*encoding", CLEAN.replace("Zoë", "Москва"), "windows-1251"),
                encoded("line 2: .*encoding", CLEAN.replace("Zoë", "Wrocław"), "windows-1250"),
                encoded(
                        "line 4: .*encoding",
                        new String(CLEAN.getBytes(UTF_8), StandardCharsets.ISO_8859_1) + "3,é,,\n",
                        "ISO-8859-1"));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("unreadableFiles")
    void namesThePlaceAndTheRemedy(String message, byte[] content, String[] settings) throws IOException {
        Files.write(folder.resolve("Sale.csv"), content);
        try (Store store = new Store(folder, settings)) {
            assertThatThrownBy(() -> store.rows(SALE))
                    .isInstanceOf(StoreException.class)
                    .hasMessageContaining("Sale.csv")
                    .hasMessageFindingMatch(message);
        }
    }

    @Test
    void aLateRowDecidesForTheWholeColumn() throws IOException {
        String rows = IntStream.range(0, 500)
                .mapToObj(i -> i + ";;03/04/2024;1.234\n")
                .collect(Collectors.joining());
        Files.writeString(folder.resolve("Sale.CSV"), HEADER.replace(',', ';') + rows + "500;;03/14/2024;0,5\n");
        try (Store store = new Store(folder)) {
            assertThat(store.rows(SALE).get(0))
                    .isEqualTo(row(0, null, LocalDate.of(2024, 3, 4), new BigDecimal("1234.00")));
        }
    }

    @Test
    void settingsAcceptShortRowsAndAWordForNull() throws IOException {
        Files.writeString(folder.resolve("Sale.csv"), HEADER + "1,NA,NA,NA\n2\n");
        try (Store store = new Store(folder, "shortRows=true", "nullText=NA")) {
            assertThat(store.rows(SALE)).containsExactly(row(1, "NA", null, null), row(2, null, null, null));
        }
    }

    @Test
    void aMissingFileSuggestsCreatingIt() {
        try (Store store = new Store(folder)) {
            assertThatThrownBy(() -> store.rows(SALE)).hasMessageContaining("eof schema --create");
        }
    }

    @Test
    void aFileEditedDuringAScanIsNoticed() throws IOException {
        Path file = Files.writeString(folder.resolve("Sale.csv"), CLEAN);
        try (Store store = new Store(folder)) {
            Cursor<Object[]> rows = store.channel.select(Query.of(SALE, SALE.columns(), Condition.and(List.of())));
            Files.writeString(file, CLEAN + "3,,,\n");
            assertThatThrownBy(rows::toList).hasMessageContaining("edited while it was being read");
        }
    }
}
