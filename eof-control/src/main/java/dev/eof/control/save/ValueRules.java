package dev.eof.control.save;

import dev.eof.api.model.Attribute;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Checks one value against its attribute. */
public final class ValueRules {
    private ValueRules() {}

    /** Reports each problem with its key, which for a field of an embedded object is a path. */
    public static void check(
            Attribute attribute, String key, @Nullable Object value, BiConsumer<String, String> problems) {
        if (value == null) {
            if (attribute.isRequired()) {
                problems.accept(key, "a value is required");
            }
        } else if (value instanceof String text) {
            checkText(attribute, key, text, problems);
        } else if (value instanceof BigDecimal decimal) {
            checkDecimal(attribute, key, decimal, problems);
        } else if (value instanceof byte[] bytes
                && bytes.length > attribute.width().orElse(Integer.MAX_VALUE)) {
            problems.accept(
                    key,
                    bytes.length + " bytes are more than the width of "
                            + attribute.width().getAsInt());
        } else if (attribute.type() == ValueType.LIST && value instanceof List<?> items) {
            items.forEach(item -> check(attribute.element(), key, item, problems));
        } else if (attribute.type() == ValueType.EMBEDDED && value instanceof Map<?, ?> fields) {
            attribute
                    .fields()
                    .forEach(field -> check(field, key + "." + field.name(), fields.get(field.name()), problems));
        }
    }

    private static void checkText(Attribute attribute, String key, String text, BiConsumer<String, String> problems) {
        int length = 0;
        for (int at = 0; at < text.length(); length++) {
            int character = text.codePointAt(at);
            if (character >= Character.MIN_SURROGATE && character <= Character.MAX_SURROGATE) {
                problems.accept(key, "the text has half a surrogate pair at index " + at + ", which no store can hold");
                return;
            }
            at += Character.charCount(character);
        }
        if (length > attribute.width().orElse(Integer.MAX_VALUE)) {
            problems.accept(
                    key,
                    length + " characters are more than the width of "
                            + attribute.width().getAsInt());
        }
    }

    private static void checkDecimal(
            Attribute attribute, String key, BigDecimal decimal, BiConsumer<String, String> problems) {
        int scale = attribute.scale().orElse(-1);
        if (scale >= 0 && decimal.scale() > scale) {
            problems.accept(key, "the number has more than " + scale + " digits after the point; round it first");
        } else if (decimal.signum() != 0
                && attribute.precision().isPresent()
                && decimal.precision() - decimal.scale() > attribute.precision().getAsInt() - scale) {
            problems.accept(
                    key,
                    "the number has more than " + (attribute.precision().getAsInt() - scale)
                            + " digits before the point");
        }
    }
}
