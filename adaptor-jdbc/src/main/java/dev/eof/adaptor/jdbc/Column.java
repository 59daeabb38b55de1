package dev.eof.adaptor.jdbc;

import dev.eof.api.value.Values;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.temporal.Temporal;
import org.jspecify.annotations.Nullable;

/**
 * A column as the database describes it.
 *
 * @param name its exact name
 * @param storage its kind
 * @param typeName the database's name for its type, in lower case
 * @param size the most characters, bytes or decimal digits; for whole numbers, the bits beside the sign
 * @param scale the digits after the point, of a decimal or of a second
 * @param nullable whether it may hold null
 * @param collation how it compares text
 * @param generated whether the database fills it with a new key when an insert leaves it out
 * @param sequence the SQL name of the sequence behind that key, if it can be asked directly
 */
record Column(
        String name,
        Storage storage,
        String typeName,
        int size,
        int scale,
        boolean nullable,
        Collation collation,
        boolean generated,
        @Nullable String sequence) {
    /** A size or scale that nothing limits. */
    static final int ANY = Integer.MAX_VALUE;

    /** How far a column's own comparison of text agrees with the model's. */
    enum Collation {
        /** In equality and in order. */
        CODE_POINT,
        /** In equality. */
        EXACT,
        /** It may take different texts for equal. */
        LOOSE
    }

    Column as(Storage newStorage, int newSize) {
        return new Column(name, newStorage, typeName, newSize, scale, nullable, collation, generated, sequence);
    }

    /** Why the column would refuse, round or cut a value of its storage's type, with a remedy; null if it would not. */
    @Nullable
    String misfit(Object value) {
        return switch (storage) {
            case TEXT, CHAR, OTHER -> textMisfit((String) value);
            case WHOLE -> {
                long number = ((Number) value).longValue();
                yield size < Long.SIZE - 1 && (number < 0 ? ~number : number) >> size != 0
                        ? "the number is out of its range. Use a wider type for the column"
                        : null;
            }
            case DECIMAL -> decimalMisfit((BigDecimal) value);
            case FLOAT ->
                Values.equal(value, Conversions.widen(((Double) value).floatValue()))
                        ? null
                        : "it has single precision. Round the value, or use double precision for the column";
            case TIME, TIMESTAMP, ZONED ->
                nanos(value) % tick() == 0
                        ? null
                        : "it keeps " + scale + " digits of a second. To cut values to that, declare \"precision\": "
                                + scale + " on the attribute";
            case BYTES -> ((byte[]) value).length > size ? "it holds at most " + size + " bytes. Widen it" : null;
            case FIXED_BYTES ->
                ((byte[]) value).length == size
                        ? null
                        : "it holds exactly " + size + " bytes. Use a type of varying length for the column";
            default -> null;
        };
    }

    /** The largest value of the column's precision that is not above a value of its storage's type. */
    Object floor(Object value) {
        if (value instanceof BigDecimal decimal && scale < decimal.scale()) {
            return decimal.setScale(scale, RoundingMode.FLOOR);
        }
        if (storage.type.hasTime()) {
            return ((Temporal) value).minus(nanos(value) % tick(), ChronoUnit.NANOS);
        }
        return value;
    }

    private @Nullable String textMisfit(String text) {
        int characters = text.length();
        for (int i = 0; i < text.length(); i++) {
            if (Character.isSurrogate(text.charAt(i))) {
                if (!Character.isSupplementaryCodePoint(text.codePointAt(i))) {
                    return "the text holds half of a surrogate pair. Mend the text, or store it as bytes";
                }
                characters--;
                i++;
            }
        }
        if (characters > size) {
            return tooLong();
        }
        return storage == Storage.CHAR && text.endsWith(" ")
                ? "it drops trailing spaces. Trim the text, or use VARCHAR for the column"
                : null;
    }

    String tooLong() {
        return "it holds at most " + size + " characters. Shorten the text, or widen the column";
    }

    private @Nullable String decimalMisfit(BigDecimal decimal) {
        if (decimal.scale() > scale && decimal.stripTrailingZeros().scale() > scale && decimal.signum() != 0) {
            return "it keeps " + scale + " digits after the point. Round the value, or give the column a larger scale";
        }
        boolean tooLarge = size != ANY
                && decimal.signum() != 0
                && (scale == ANY
                        ? decimal.stripTrailingZeros().precision() > size
                        : decimal.precision() - decimal.scale() > size - scale);
        return tooLarge ? "it keeps " + size + " digits. Give the column a larger precision" : null;
    }

    private static int nanos(Object time) {
        return ((Temporal) time).get(ChronoField.NANO_OF_SECOND);
    }

    private int tick() {
        int tick = 1;
        for (int digits = scale; digits < 9; digits++) {
            tick *= 10;
        }
        return tick;
    }
}
