package dev.eof.adaptor.csv.format;

import dev.eof.access.support.SystemTableNames;
import dev.eof.api.ModelException;
import dev.eof.api.model.ConnectionSettings;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the connection says about one file. What it leaves open is detected.
 *
 * @param separator zero to detect it
 * @param quote zero to detect it
 * @param header whether the file has one
 * @param headerLine zero to detect it
 * @param subheader {@code units}, or the number of rows between the header and the data
 * @param footer {@code notes}, {@code totals}, or the number of rows below the data
 * @param nullText the only word for null; null for all the usual ones
 * @param decimalSeparator zero to detect it
 * @param wholePercents whether 9% is 9, and not 0.09
 * @param firstYear the start of the century in which two-digit years lie; zero to refuse them
 * @param dateEpoch the date system of a spreadsheet's serial numbers; null to refuse them
 */
public record FileSettings(
        @Nullable Charset encoding,
        char separator,
        char quote,
        Punctuation.@Nullable Spaces spaces,
        @Nullable Boolean header,
        int headerLine,
        @Nullable String subheader,
        @Nullable String footer,
        @Nullable String quotedEmpty,
        boolean shortRows,
        @Nullable String nullText,
        char decimalSeparator,
        boolean wholePercents,
        @Nullable String dateOrder,
        int firstYear,
        @Nullable String dateEpoch,
        int maxFieldSize,
        int maxRecordSize) {

    /** The most rows that a subheader or a footer may have. */
    public static final int MOST_MARGIN_ROWS = 99;

    private static final int LARGEST = 1_000_000_000;

    /** Nothing about EOF's own files is guessed. */
    private static final FileSettings OUR_OWN = new FileSettings(
            StandardCharsets.UTF_8,
            ',',
            '"',
            Punctuation.Spaces.NONE,
            true,
            1,
            "0",
            "0",
            "text",
            false,
            null,
            '.',
            false,
            null,
            0,
            null,
            LARGEST,
            LARGEST);

    /** The settings of a table, where {@code Table.setting} comes before {@code setting}. */
    public static FileSettings of(ConnectionSettings connection, String table) {
        return of(connection, table, List.of());
    }

    /** The settings of a table that has been renamed. Those under a former name still count, after those under its own. */
    public static FileSettings of(ConnectionSettings connection, String table, List<String> formerNames) {
        if (SystemTableNames.isCommonToAllStores(table)) {
            return OUR_OWN;
        }
        ConnectionSettings settings = connection;
        for (String name : Stream.concat(formerNames.stream(), Stream.of(table)).toList()) {
            for (Map.Entry<String, String> setting : connection.asMap().entrySet()) {
                if (setting.getKey().startsWith(name + ".")) {
                    settings = settings.with(setting.getKey().substring(name.length() + 1), setting.getValue());
                }
            }
        }
        String decimalSeparator = oneOf(settings, "decimalSeparator", ".", ",");
        char separator = settings.get("separator").map(FileSettings::separator).orElse('\0');
        String quote = oneOf(settings, "quote", "\"", "'", "none");
        if (quote != null && quote.equals(String.valueOf(separator))) {
            throw wrong("quote", "another character than the separator");
        }
        return new FileSettings(
                settings.get("encoding").map(FileSettings::charset).orElse(null),
                separator,
                quote == null ? '\0' : (quote.equals("none") ? Punctuation.NO_QUOTE : quote.charAt(0)),
                settings.get("spaces").map(FileSettings::spaces).orElse(null),
                settings.get("header").isPresent() ? settings.flag("header") : null,
                settings.number("headerLine", 0),
                margin(settings, "subheader", "units"),
                margin(settings, "footer", "notes", "totals"),
                oneOf(settings, "quotedEmpty", "text", "null"),
                settings.flag("shortRows"),
                settings.get("nullText").orElse(null),
                decimalSeparator == null ? '\0' : decimalSeparator.charAt(0),
                "whole".equals(oneOf(settings, "percent", "fraction", "whole")),
                oneOf(settings, "dateOrder", "dmy", "mdy", "ymd"),
                settings.number("firstYear", 0),
                oneOf(settings, "dateEpoch", "1900", "1904"),
                Math.min(LARGEST, settings.number("maxFieldSize", 16_000_000)),
                Math.min(LARGEST, settings.number("maxRecordSize", 32_000_000)));
    }

    private static @Nullable String oneOf(ConnectionSettings settings, String key, String... choices) {
        String value = settings.get(key).orElse(null);
        if (value != null && !List.of(choices).contains(value)) {
            throw wrong(key, "'" + String.join("' or '", choices) + "'");
        }
        return value;
    }

    private static @Nullable String margin(ConnectionSettings settings, String key, String... words) {
        String value = settings.get(key).orElse(null);
        if (value != null && !List.of(words).contains(value) && !value.matches("\\d\\d?")) {
            throw wrong(key, "'" + String.join("', '", words) + "' or a number of rows from 0 to " + MOST_MARGIN_ROWS);
        }
        return value;
    }

    private static Punctuation.Spaces spaces(String text) {
        return Arrays.stream(Punctuation.Spaces.values())
                .filter(spaces -> spaces.setting().equals(text))
                .findFirst()
                .orElseThrow(() -> wrong("spaces", "'text', 'aroundQuotes' or 'afterSeparator'"));
    }

    private static char separator(String text) {
        if (text.equals("tab") || text.equals("space")) {
            return text.equals("tab") ? '\t' : ' ';
        }
        if (!text.matches("[^\"\\r\\n\\x00]") || text.length() != 1 || Character.isSurrogate(text.charAt(0))) {
            throw wrong("separator", "'tab', 'space' or one character, other than a quote or a line end");
        }
        return text.charAt(0);
    }

    private static Charset charset(String name) {
        try {
            Charset charset = Charset.forName(name);
            // Rows are found and copied as bytes, which needs plain line ends and no shift states.
            if (charset.canEncode()
                    && !charset.name().contains("2022")
                    && "\n".getBytes(charset).length <= 4
                    && new String("\n".getBytes(charset), StandardCharsets.ISO_8859_1).matches("\0*\n\0*")) {
                return charset;
            }
        } catch (IllegalArgumentException e) {
            // An unknown name is refused below, like an unfit charset.
        }
        throw wrong("encoding", "a code page or Unicode encoding, such as UTF-8, UTF-16LE or windows-1250");
    }

    private static ModelException wrong(String key, String expected) {
        return new ModelException("The connection setting " + key + " must be " + expected + ".");
    }
}
