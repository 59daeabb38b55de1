package dev.eof.cli.output;

import dev.eof.api.internal.BatchReader;
import dev.eof.api.internal.Printable;
import java.io.PrintWriter;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Prints rows in columns for a terminal. The first rows set the widths, so that any number can follow. */
public final class TableOutput {
    private static final int MEASURED_ROWS = 1000;
    private static final int WIDEST = 60;

    private final List<String> keys;
    private final PrintWriter out;
    private final int[] widths;
    private final boolean[] numeric;

    private TableOutput(List<String> keys, PrintWriter out) {
        this.keys = keys;
        this.out = out;
        this.widths = keys.stream().mapToInt(key -> length(cell(key))).toArray();
        this.numeric = new boolean[keys.size()];
    }

    public static void print(List<String> keys, Iterator<Map<String, @Nullable Object>> rows, PrintWriter out) {
        TableOutput table = new TableOutput(keys, out);
        List<Map<String, @Nullable Object>> first = new BatchReader<Map<String, @Nullable Object>>(
                        () -> rows.hasNext() ? rows.next() : null, MEASURED_ROWS, BatchReader::weightOf)
                .next();
        first.forEach(table::measure);
        table.line(keys::get);
        table.line(column -> "-".repeat(table.widths[column]));
        first.forEach(table::row);
        rows.forEachRemaining(table::row);
    }

    private void measure(Map<String, @Nullable Object> row) {
        for (int i = 0; i < widths.length; i++) {
            Object value = row.get(keys.get(i));
            widths[i] = Math.max(widths[i], Math.min(WIDEST, length(cell(value))));
            numeric[i] |= value instanceof Number;
        }
    }

    private void row(Map<String, @Nullable Object> row) {
        line(column -> row.get(keys.get(column)));
    }

    private void line(IntFunction<@Nullable Object> values) {
        StringJoiner line = new StringJoiner("  ");
        for (int i = 0; i < widths.length; i++) {
            String text = cell(values.apply(i));
            String padding = " ".repeat(Math.max(0, widths[i] - length(text)));
            line.add(numeric[i] ? padding + text : text + padding);
        }
        out.print(line.toString().stripTrailing() + "\n");
    }

    private static String cell(@Nullable Object value) {
        return value == null ? "" : Printable.line(JsonOutput.text(value));
    }

    private static int length(String text) {
        return text.codePointCount(0, text.length());
    }
}
