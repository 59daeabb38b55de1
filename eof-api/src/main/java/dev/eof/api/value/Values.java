package dev.eof.api.value;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The order and equality of stored values. Numbers compare by value whatever their class; null is lowest. */
public final class Values {
    private Values() {}

    /**
     * Orders two values of one type: text by code point, bytes and UUIDs unsigned, NaN above every number.
     *
     * @throws IllegalArgumentException if the two have no order
     */
    @SuppressWarnings("unchecked")
    public static int compare(@Nullable Object a, @Nullable Object b) {
        if (a == null || b == null) {
            return Boolean.compare(a != null, b != null);
        }
        if (a instanceof String x && b instanceof String y) {
            return compareText(x, y);
        }
        if (a instanceof Number x && b instanceof Number y) {
            return compareNumbers(x, y);
        }
        if (a instanceof byte[] x && b instanceof byte[] y) {
            return Arrays.compareUnsigned(x, y);
        }
        if (a instanceof UUID x && b instanceof UUID y) {
            int high = Long.compareUnsigned(x.getMostSignificantBits(), y.getMostSignificantBits());
            return high != 0 ? high : Long.compareUnsigned(x.getLeastSignificantBits(), y.getLeastSignificantBits());
        }
        if (a instanceof Comparable<?> && a.getClass() == b.getClass()) {
            return ((Comparable<Object>) a).compareTo(b);
        }
        throw new IllegalArgumentException(
                "a " + a.getClass().getSimpleName() + " and a " + b.getClass().getSimpleName() + " have no order");
    }

    /** Whether two values are the same. In an embedded object, a null field is the same as a missing one. */
    public static boolean equal(@Nullable Object a, @Nullable Object b) {
        if (a == b) {
            return true;
        }
        if (a == null || b == null) {
            return false;
        }
        if (a.equals(b)) {
            return true;
        }
        if (a instanceof String) {
            return false;
        }
        if (a instanceof Number x && b instanceof Number y) {
            return compareNumbers(x, y) == 0;
        }
        if (a instanceof byte[] x && b instanceof byte[] y) {
            return Arrays.equals(x, y);
        }
        if (a instanceof List<?> x && b instanceof List<?> y) {
            return x.size() == y.size() && IntStream.range(0, x.size()).allMatch(i -> equal(x.get(i), y.get(i)));
        }
        if (a instanceof Map<?, ?> x && b instanceof Map<?, ?> y) {
            return Stream.concat(x.keySet().stream(), y.keySet().stream()).allMatch(k -> equal(x.get(k), y.get(k)));
        }
        return false;
    }

    /** A hash code that agrees with {@link #equal}. */
    public static int hash(@Nullable Object value) {
        if (value instanceof Integer whole) {
            return whole;
        }
        if (value instanceof Long whole && whole == whole.intValue()) {
            return whole.intValue();
        }
        if (value instanceof Number number) {
            double rounded = number.doubleValue();
            return (long) rounded == rounded
                    ? (int) (long) rounded + (int) (rounded / 0x1p32)
                    : Double.hashCode(rounded);
        }
        if (value instanceof byte[] bytes) {
            return Arrays.hashCode(bytes);
        }
        if (value instanceof List<?> list) {
            return list.stream().mapToInt(Values::hash).reduce(1, (sum, next) -> 31 * sum + next);
        }
        if (value instanceof Map<?, ?> map) {
            return map.values().stream().mapToInt(Values::hash).sum();
        }
        return Objects.hashCode(value);
    }

    /** Text with each character replaced by the one that stands for all its cases; anything else unchanged. */
    public static @Nullable Object foldCase(@Nullable Object value) {
        if (!(value instanceof String text)) {
            return value;
        }
        StringBuilder folded = new StringBuilder(text.length());
        text.codePoints().forEach(character -> folded.appendCodePoint(LikePattern.fold(character)));
        return folded.toString();
    }

    private static int compareText(String a, String b) {
        int shared = Math.min(a.length(), b.length());
        for (int i = 0; i < shared; i++) {
            char x = a.charAt(i);
            char y = b.charAt(i);
            if (x != y) {
                // Surrogates lie below U+E000 as UTF-16 units, but stand for code points above U+FFFF.
                boolean wide = Character.isSurrogate(x);
                return wide == Character.isSurrogate(y) ? x - y : (wide ? 1 : -1);
            }
        }
        return a.length() - b.length();
    }

    private static int compareNumbers(Number a, Number b) {
        if (isWhole(a) && isWhole(b)) {
            return Long.compare(a.longValue(), b.longValue());
        }
        if (isFloating(a) || isFloating(b)) {
            return Double.compare(a.doubleValue() + 0.0, b.doubleValue() + 0.0); // Adding zero makes -0.0 into 0.0.
        }
        return decimal(a).compareTo(decimal(b));
    }

    static boolean isWhole(Number number) {
        return number instanceof Integer || number instanceof Long || number instanceof Short || number instanceof Byte;
    }

    private static boolean isFloating(Number number) {
        return number instanceof Double || number instanceof Float;
    }

    static BigDecimal decimal(Number number) {
        if (number instanceof BigDecimal decimal) {
            return decimal;
        }
        return isWhole(number) ? BigDecimal.valueOf(number.longValue()) : new BigDecimal(number.toString());
    }
}
