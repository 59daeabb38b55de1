package dev.eof.adaptor.jdbc;

import dev.eof.api.value.ValueType;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Decides how a column of a fixed type compares, given the type that the model sees in it. */
final class Comparisons {
    private static final Set<ValueType> TIMELINE = Set.of(ValueType.DATE, ValueType.DATETIME, ValueType.INSTANT);

    private Comparisons() {}

    static Comparison of(Column column, ValueType type, Function<Column, Comparison> text) {
        ValueType held = column.storage().type;
        if (held == ValueType.STRING) {
            Comparison asText = text.apply(column);
            return switch (type) {
                case STRING, OBJECT_ID -> asText;
                case UUID ->
                    column.storage() == Storage.OTHER
                            ? inexact(asText)
                            : new Comparison(
                                    Comparison.Equality.EITHER_CASE,
                                    id -> asText.key("LOWER(" + id + ")"),
                                    asText.ordered());
                // One value has many spellings: 7 and 007, true and Y.
                default -> inexact(asText);
            };
        }
        if (held == type) {
            return Comparison.NATIVE;
        }
        if (type == ValueType.DOUBLE) {
            // Longer numbers that differ can be the same double.
            int most = held == ValueType.LONG ? Integer.SIZE : Conversions.DOUBLE_DIGITS;
            return column.size() <= most ? Comparison.NATIVE : Comparison.INEXACT;
        }
        boolean keepsOrder = (isNumeric(type) && isNumeric(held))
                || (TIMELINE.contains(type) && TIMELINE.contains(held))
                || (type == ValueType.UUID && held == ValueType.BYTES && column.size() == 16)
                || (type == ValueType.STRING && held == ValueType.UUID);
        if (keepsOrder) {
            return Comparison.NATIVE;
        }
        return type == ValueType.STRING
                        && !(held == ValueType.DECIMAL && column.scale() != 0)
                        && held != ValueType.DOUBLE
                ? Comparison.UNORDERED
                : Comparison.INEXACT;
    }

    private static Comparison inexact(Comparison asText) {
        return asText.equality() == Comparison.Equality.KEYED
                ? new Comparison(Comparison.Equality.INEXACT, asText.key(), false)
                : Comparison.INEXACT;
    }

    private static boolean isNumeric(ValueType type) {
        return type.isNumber() || type == ValueType.BOOLEAN;
    }

    /** For text, given an expression that compares by code point. */
    static Comparison text(Column column, UnaryOperator<String> key) {
        if (column.storage() == Storage.OTHER) {
            return new Comparison(Comparison.Equality.KEYED, key, true);
        }
        if (column.collation() == Column.Collation.CODE_POINT && column.storage() == Storage.TEXT) {
            return Comparison.NATIVE;
        }
        return new Comparison(
                column.collation() == Column.Collation.LOOSE
                        ? Comparison.Equality.NARROWING
                        : Comparison.Equality.NATIVE,
                key,
                true);
    }

    /** A column's text without its padding. */
    static String unpadded(Column column, String expression) {
        return column.storage() == Storage.CHAR ? "TRIM(TRAILING ' ' FROM " + expression + ")" : expression;
    }
}
