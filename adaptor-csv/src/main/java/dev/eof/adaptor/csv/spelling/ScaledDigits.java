package dev.eof.adaptor.csv.spelling;

import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Makes a number from its digits and their scale, several times faster than parsing its text does. */
final class ScaledDigits {
    /** A long holds any 18 digits, so digits that amount to less than this can take another. */
    static final long FULL = 100_000_000_000_000_000L;

    private static final int LARGEST_SCALE = 22;
    private static final int DOUBLE_BITS = 53;
    private static final long[] POWERS_OF_FIVE =
            LongStream.iterate(1, power -> power * 5).limit(LARGEST_SCALE + 1).toArray();

    private ScaledDigits() {}

    /** The value that parsing would give. It is null if the type does not hold the number, or the scale is large. */
    static @Nullable Object value(ValueType type, boolean negative, long digits, int scale) {
        if (scale > LARGEST_SCALE) {
            return null;
        }
        if (type == ValueType.DOUBLE) {
            double size = Math.scalb(quotient(digits, POWERS_OF_FIVE[scale]), -scale);
            return negative ? -size : size;
        }
        long signed = negative ? -digits : digits;
        if (type == ValueType.DECIMAL) {
            return BigDecimal.valueOf(signed, scale);
        }
        for (int i = 0; i < scale; i++, signed /= 10) {
            if (signed % 10 != 0) {
                return null;
            }
        }
        if (type == ValueType.LONG) {
            return signed;
        }
        return signed == (int) signed ? Integer.valueOf((int) signed) : null;
    }

    /** The double nearest to a quotient, whose divisor is exactly a double. */
    private static double quotient(long dividend, long divisor) {
        if (dividend < 1L << DOUBLE_BITS) {
            return (double) dividend / divisor;
        }
        // Long division goes on for two bits more than a double has. The last says whether anything is left over.
        long bits = dividend / divisor;
        long rest = dividend % divisor;
        int shifted = 0;
        while (bits < 1L << (DOUBLE_BITS + 1)) {
            int step = Long.numberOfLeadingZeros(bits | divisor) - 1;
            bits = (bits << step) + (rest << step) / divisor;
            rest = (rest << step) % divisor;
            shifted += step;
        }
        return Math.scalb((double) (bits | Long.signum(rest)), -shifted);
    }
}
