package dev.eof.api.internal;

import java.math.BigDecimal;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** Holds a scalar to the width, precision and scale that a model gives it. */
public final class ValueSizes {
    private ValueSizes() {}

    /** Says why a value does not fit, without showing it; null if it fits. */
    public static @Nullable String problem(Object value, OptionalInt width, OptionalInt precision, OptionalInt scale) {
        if (value instanceof String text) {
            return ofText(text, width.orElse(Integer.MAX_VALUE));
        }
        if (value instanceof BigDecimal decimal) {
            return ofDecimal(decimal, precision, scale.orElse(-1));
        }
        return value instanceof byte[] bytes && bytes.length > width.orElse(Integer.MAX_VALUE)
                ? bytes.length + " bytes are more than the width of " + width.getAsInt()
                : null;
    }

    private static @Nullable String ofText(String text, int width) {
        int length = 0;
        for (int at = 0; at < text.length(); length++) {
            int character = text.codePointAt(at);
            if (character >= Character.MIN_SURROGATE && character <= Character.MAX_SURROGATE) {
                return "the text has half a surrogate pair at index " + at + ", which no store can hold";
            }
            at += Character.charCount(character);
        }
        return length > width ? length + " characters are more than the width of " + width : null;
    }

    private static @Nullable String ofDecimal(BigDecimal decimal, OptionalInt precision, int scale) {
        if (scale >= 0 && decimal.scale() > scale) {
            return "the number has more than " + scale + " digits after the point; round it first";
        }
        return decimal.signum() != 0
                        && precision.isPresent()
                        && decimal.precision() - decimal.scale() > precision.getAsInt() - scale
                ? "the number has more than " + (precision.getAsInt() - scale) + " digits before the point"
                : null;
    }
}
