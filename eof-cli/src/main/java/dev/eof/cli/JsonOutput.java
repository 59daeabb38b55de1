package dev.eof.cli;

import dev.eof.api.value.UnmappedValue;
import dev.eof.api.value.ValueType;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.ObjectWriteContext;
import tools.jackson.core.json.JsonFactory;

/** Prints rows as a JSON array with one object on each line. */
final class JsonOutput {
    private static final JsonFactory JSON = new JsonFactory();

    private JsonOutput() {}

    static void print(Iterator<Map<String, @Nullable Object>> rows, PrintWriter out) {
        boolean any = false;
        while (rows.hasNext()) {
            out.print((any ? ",\n  " : "[\n  ") + of(rows.next()));
            any = true;
        }
        out.print(any ? "\n]\n" : "[]\n");
    }

    /** A scalar in its text form, and a list or an embedded object as JSON. */
    static String text(Object value) {
        return value instanceof List<?> || value instanceof Map<?, ?> ? of(value) : ValueType.format(value);
    }

    static String of(@Nullable Object value) {
        StringWriter text = new StringWriter();
        try (JsonGenerator json = JSON.createGenerator(ObjectWriteContext.empty(), text)) {
            write(json, value);
        }
        return text.toString();
    }

    private static void write(JsonGenerator json, @Nullable Object value) {
        if (value == null) {
            json.writeNull();
        } else if (value instanceof Map<?, ?> fields) {
            json.writeStartObject();
            fields.forEach((name, field) -> write(json.writeName(String.valueOf(name)), field));
            json.writeEndObject();
        } else if (value instanceof List<?> items) {
            json.writeStartArray();
            items.forEach(item -> write(json, item));
            json.writeEndArray();
        } else if (value instanceof UnmappedValue unmapped) {
            json.writeRawValue(unmapped.json());
        } else if (value instanceof Boolean
                || (value instanceof Number && !(value instanceof Double real && !Double.isFinite(real)))) {
            json.writeRawValue(ValueType.format(value));
        } else {
            json.writeString(ValueType.format(value));
        }
    }
}
