package dev.eof.access.json;

import dev.eof.api.value.UnmappedValue;
import dev.eof.api.value.ValueType;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.ObjectWriteContext;
import tools.jackson.core.json.JsonFactory;

/** Writes stored values as JSON: numbers and booleans bare, and other scalars in their text form. */
public final class JsonValues {
    private static final JsonFactory JSON = new JsonFactory();

    private JsonValues() {}

    /** The JSON of a stored value, or of a list or map of them, on one line. */
    public static String write(@Nullable Object value) {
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

    /** The elements of a JSON array of scalars, each as its text or null. Empty if the text is no such array. */
    public static Optional<List<@Nullable String>> scalarsIn(String text) {
        try (JsonParser json = JSON.createParser(ObjectReadContext.empty(), text)) {
            if (json.nextToken() != JsonToken.START_ARRAY) {
                return Optional.empty();
            }
            List<@Nullable String> elements = new ArrayList<>();
            for (JsonToken token = json.nextToken(); token != JsonToken.END_ARRAY; token = json.nextToken()) {
                if (token == null || !token.isScalarValue()) {
                    return Optional.empty();
                }
                elements.add(token == JsonToken.VALUE_NULL ? null : json.getString());
            }
            return json.nextToken() == null ? Optional.of(elements) : Optional.empty();
        } catch (JacksonException e) {
            return Optional.empty();
        }
    }
}
