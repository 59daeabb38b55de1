package dev.eof.adaptor.csv.spelling;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.adaptor.csv.format.Encoding;
import dev.eof.adaptor.csv.format.FileSettings;
import dev.eof.adaptor.csv.format.Header;
import dev.eof.adaptor.csv.format.Layout;
import dev.eof.adaptor.csv.format.Punctuation;
import dev.eof.adaptor.csv.format.Span;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The quick ways to read a field give what the general way gives. */
class ShortcutsTest {
    private static final String NUMBERS = "#|-##|##########|###################|#.#|-#,##|#.|.##|#.###|#,###|#,###.##"
            + "|#.###,##|##,##,###|# ###|+#.#|(#.#)|#-|-#%|#.#%|#.#e#|#.################|#.#####################"
            + "|0.0000000000000000000000#|#.00|-|NA|nan|#x|-999|-9##";
    private static final String AMOUNTS = "$#.##|-$#,###.##|$ (#)|$ -|#|$#,###";
    private static final String MOMENTS = "#/#/202#|1#/##/##|0#.1#.19##|202#-0#-##|202#0#1#|# Feb 202#|#th May 202#"
            + "|Mon #/#/202#|Foo #, 202#|#/#/202# #:## PM|202#-0#-1#T1#:#0:##.###|202#-0#-1# 1#:#0:00 GMT+#"
            + "|202#-0#-1#T1#:#0:00-0#:30|1#:##|1#:#0:#0|#:#0:00,##|4####|NA|1900-01-01";

    private final Random random = new Random(1);

    private static Spelling spelling(ValueType type, char separator, String settings) {
        ConnectionSettings connection = ConnectionSettings.of("csv:.");
        for (String setting : settings.split(" ", -1)) {
            String[] parts = setting.split("=", -1);
            connection = connection.with(parts[0], parts[1]);
        }
        Layout layout = new Layout(
                FileSettings.of(connection, "t"),
                new Encoding(StandardCharsets.UTF_8, 0, false),
                Punctuation.of(separator, '"', Punctuation.Spaces.NONE),
                Header.absent(1, 1),
                "\n",
                new Span(0, 0, 1));
        return Spelling.of(type, layout, ColumnTexts.NONE, List::of);
    }

    private static String outcome(Spelling spelling, String field) {
        try {
            Object value = spelling.read(("77" + field + "77").toCharArray(), 2, field.length());
            return value == null ? "null" : value.getClass().getSimpleName() + " " + value;
        } catch (IllegalArgumentException e) {
            return e.getMessage() != null && e.getMessage().contains("no such day") ? "no such day" : "refused";
        }
    }

    /** A spelling that is new knows no earlier field, and a space keeps it from the plain forms. */
    private void agree(ValueType type, char separator, String settings, String forms) {
        Spelling column = spelling(type, separator, settings);
        String[] all = forms.split("\\|", -1);
        for (int i = 0; i < 30 * all.length; i++) {
            StringBuilder digits = new StringBuilder();
            all[i % all.length]
                    .chars()
                    .forEach(c -> digits.append((char) (c != '#' ? c : '0' + Math.max(0, random.nextInt(13) - 3))));
            String field = digits.toString();
            assertThat(outcome(column, field))
                    .as("%s as %s", field, type)
                    .isEqualTo(outcome(spelling(type, separator, settings), " " + field));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '!', textBlock = """
            , ! percent=whole
            ; ! firstYear=1950
            , ! decimalSeparator=. nullText=-999
            ; ! decimalSeparator=,
            """)
    void numbers(char separator, String settings) {
        for (ValueType type : List.of(ValueType.INT, ValueType.LONG, ValueType.DECIMAL, ValueType.DOUBLE)) {
            agree(type, separator, settings, NUMBERS);
            agree(type, separator, settings, AMOUNTS);
        }
    }

    @Test
    void anotherUnitIsStillRefused() {
        Spelling column = spelling(ValueType.INT, ',', "decimalSeparator=.");
        assertThat(List.of("$5", "$6", "€7", "€8").stream().map(field -> outcome(column, field)))
                .containsExactly("Integer 5", "Integer 6", "refused", "refused");
    }

    @ParameterizedTest
    @CsvSource({"dateOrder=dmy firstYear=1950", "dateOrder=mdy nullText=1900-01-01", "percent=whole"})
    void datesAndTimes(String settings) {
        for (ValueType type : List.of(ValueType.DATE, ValueType.TIME, ValueType.DATETIME, ValueType.INSTANT)) {
            agree(type, ',', settings, MOMENTS);
        }
    }

    @Test
    void booleans() {
        agree(ValueType.BOOLEAN, ',', "nullText=n", "yes|yes|ye|no|n|NO|NO|NA|#|#|true");
    }

    @Test
    void aDoubleIsRoundedAsParsingRoundsIt() {
        for (int i = 0; i < 20_000; i++) {
            // Every other number lies at or beside the middle of two doubles.
            int fives = random.nextInt(3);
            long middle = (random.nextLong() >>> 10 | 1L << 53 | 1) * (long) Math.pow(5, fives);
            long digits = i % 2 == 0 ? middle + random.nextInt(3) - 1 : random.nextLong() >>> (5 + random.nextInt(20));
            int scale = i % 2 == 0 ? fives : random.nextInt(23);
            String text = BigDecimal.valueOf(digits, scale).toPlainString();
            assertThat(ScaledDigits.value(ValueType.DOUBLE, false, digits, scale))
                    .isEqualTo(Double.valueOf(text));
        }
    }

    @Test
    void onlySoManyOutlinesAreKept() {
        Outlines<String> outlines = new Outlines<>();
        List<String> fields = IntStream.range(0, 10 * Outlines.SLOTS)
                .mapToObj(i -> "1" + (char) ('A' + i))
                .toList();
        fields.forEach(field -> outlines.put(field.toCharArray(), 0, 2, field));
        List<String> kept = fields.stream()
                .filter(field -> outlines.get(field.toCharArray(), 0, 2) != null)
                .toList();
        assertThat(kept)
                .hasSizeBetween(1, 2 * Outlines.SLOTS)
                .allMatch(field ->
                        field.equals(outlines.get(field.replace('1', '7').toCharArray(), 0, 2)));
        char[] tooLong = new char[Outlines.LONGEST + 1];
        outlines.put(tooLong, 0, tooLong.length, "long");
        assertThat(outlines.get(tooLong, 0, tooLong.length)).isNull();
    }
}
