package dev.eof.adaptor.csv.format;

import dev.eof.access.support.SystemTableNames;
import dev.eof.api.ModelException;
import dev.eof.api.model.ConnectionSettings;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the connection says about one file. What it leaves open is detected.
 *
 * @param separator zero to detect it
 * @param headerLine zero to detect it
 * @param decimalSeparator zero to detect it
 * @param firstYear the start of the century in which two-digit years lie; zero to refuse them
 * @param dateEpoch the date system of a spreadsheet's serial numbers; null to refuse them
 */
public record FileSettings(
        @Nullable Charset encoding,
        char separator,
        int headerLine,
        @Nullable String quotedEmpty,
        boolean shortRows,
        @Nullable String nullText,
        char decimalSeparator,
        @Nullable String dateOrder,
        int firstYear,
        @Nullable String dateEpoch,
        int maxFieldSize,
        int maxRecordSize) {
    private static final int LARGEST = 1_000_000_000;

    /** The settings of a table, where {@code Table.setting} comes before {@code setting}. */
    public static FileSettings of(ConnectionSettings connection, String table) {
        if (SystemTableNames.isCommonToAllStores(table)) {
            return new FileSettings(
                    StandardCharsets.UTF_8, ',', 1, "text", false, null, '.', null, 0, null, LARGEST, LARGEST);
        }
        ConnectionSettings settings = connection;
        for (Map.Entry<String, String> setting : connection.asMap().entrySet()) {
            if (setting.getKey().startsWith(table + ".")) {
                settings = settings.with(setting.getKey().substring(table.length() + 1), setting.getValue());
            }
        }
        String decimalSeparator = oneOf(settings, "decimalSeparator", ".", ",");
        return new FileSettings(
                settings.get("encoding").map(FileSettings::charset).orElse(null),
                settings.get("separator").map(FileSettings::separator).orElse('\0'),
                settings.number("headerLine", 0),
                oneOf(settings, "quotedEmpty", "text", "null"),
                settings.flag("shortRows"),
                settings.get("nullText").orElse(null),
                decimalSeparator == null ? '\0' : decimalSeparator.charAt(0),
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

    private static char separator(String text) {
        if (text.equals("tab")) {
            return '\t';
        }
        if (!text.matches("[^\"\\r\\n\\x00]") || text.length() != 1) {
            throw wrong("separator", "'tab' or one character, other than a quote or a line end");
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
