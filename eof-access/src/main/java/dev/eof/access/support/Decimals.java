package dev.eof.access.support;

import java.math.BigDecimal;
import java.math.RoundingMode;

/** Gives a stored decimal the scale of its attribute, without ever rounding it. */
public final class Decimals {
    private Decimals() {}

    /** Adds or drops trailing zeros to reach the scale. A number that needs more digits is returned as it is. */
    public static BigDecimal padded(BigDecimal decimal, int scale) {
        boolean fits = decimal.scale() <= scale || decimal.stripTrailingZeros().scale() <= scale;
        return fits ? decimal.setScale(scale, RoundingMode.UNNECESSARY) : decimal;
    }

    /**
     * Adds or drops trailing zeros to reach the scale. A number that needs more digits keeps only those, which suits a
     * store that pads numbers to the scale of its own column.
     */
    public static BigDecimal paddedOrTrimmed(BigDecimal decimal, int scale) {
        BigDecimal padded = padded(decimal, scale);
        return padded.scale() == scale ? padded : padded.stripTrailingZeros();
    }
}
