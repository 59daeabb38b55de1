package dev.eof.cli.output;

import dev.eof.access.json.JsonValues;
import dev.eof.api.value.UnmappedValue;
import dev.eof.api.value.ValueType;
import java.io.PrintWriter;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Prints rows as a JSON array with one object on each line. */
public final class JsonOutput {

    private JsonOutput() {}

    public static void print(Iterator<Map<String, @Nullable Object>> rows, PrintWriter out) {
        boolean any = false;
        while (rows.hasNext()) {
            out.print((any ? ",\n  " : "[\n  ") + JsonValues.write(rows.next()));
            any = true;
        }
        out.print(any ? "\n]\n" : "[]\n");
    }

    /** A scalar in its text form, and a list or an embedded object as JSON. */
    static String text(Object value) {
        return value instanceof List<?> || value instanceof Map<?, ?> || value instanceof UnmappedValue
                ? JsonValues.write(value)
                : ValueType.format(value);
    }
}
