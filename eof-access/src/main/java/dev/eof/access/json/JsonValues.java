package dev.eof.access.json;

import dev.eof.api.value.UnmappedValue;
import dev.eof.api.value.ValueType;
import java.io.StringWriter;
import java.math.BigDecimal;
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
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.json.JsonFactory;

/** Writes stored values as JSON: numbers and booleans bare, and other scalars in their text form. */
public final class JsonValues {
    /** Reading a number takes time by the square of its length. */
    private static final int MOST_DIGITS = 30_000;

    private static final JsonFactory JSON = newFactory();

    private JsonValues() {}

    /** A factory whose parsers read whatever {@link #write} gives, however long its text. */
    public static JsonFactory newFactory() {
        return JsonFactory.builder()
                .streamReadConstraints(StreamReadConstraints.builder()
                        .maxNumberLength(MOST_DIGITS + 2)
                        .maxStringLength(Integer.MAX_VALUE)
                        .maxNameLength(Integer.MAX_VALUE)
                        .build())
                .build();
    }

    /** Whether each number in a stored value, or in a list or map of them, is short enough to be read back. */
    public static boolean isReadable(@Nullable Object value) {
        if (value instanceof Map<?, ?> fields) {
            return fields.values().stream().allMatch(JsonValues::isReadable);
        }
        if (value instanceof List<?> items) {
            return items.stream().allMatch(JsonValues::isReadable);
        }
        return !(value instanceof BigDecimal decimal)
                || decimal.precision() + Math.abs((long) decimal.scale()) <= MOST_DIGITS;
    }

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
