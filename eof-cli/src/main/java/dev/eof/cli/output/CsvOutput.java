package dev.eof.cli.output;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategies;
import java.io.PrintWriter;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Prints rows as CSV. Null is an empty field, and empty text a pair of quotes. */
public final class CsvOutput {
    /** Spreadsheets skip leading blanks, and take the full-width signs for the plain ones. */
    private static final Pattern FORMULA = Pattern.compile("[\\t\\r\\n]|\\s*[=+\\-@\\uFF1D\\uFF0B\\uFF0D\\uFF20]");

    /** Without a parenthesis or an operator, the heading of an aggregate can call nothing. */
    private static final Pattern AGGREGATE = Pattern.compile("@[\\w.@]+");

    private CsvOutput() {}

    public static void print(
            List<String> keys, Iterator<Map<String, @Nullable Object>> rows, PrintWriter out, boolean exact) {
        CsvWriter csv = CsvWriter.builder()
                .quoteStrategy(QuoteStrategies.EMPTY)
                .lineDelimiter(LineDelimiter.LF)
                .bufferSize(0)
                .build(out);
        csv.writeRecord(keys.stream()
                .map(key -> field(key, exact || AGGREGATE.matcher(key).matches()))
                .toList());
        rows.forEachRemaining(row -> csv.writeRecord(
                keys.stream().map(key -> field(row.get(key), exact)).toList()));
    }

    private static @Nullable String field(@Nullable Object value, boolean exact) {
        if (value == null) {
            return null;
        }
        String text = JsonOutput.text(value);
        return !exact && !(value instanceof Number) && FORMULA.matcher(text).lookingAt() ? "'" + text : text;
    }
}
