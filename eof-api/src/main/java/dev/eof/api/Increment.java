package dev.eof.api;

import static java.util.Objects.requireNonNull;

import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * A value for {@code updateAll} that adds to what each row holds. Null stays null, and a sum that the attribute cannot
 * hold exactly fails the change. Immutable.
 */
public final class Increment {
    private final BigDecimal amount;

    private Increment(BigDecimal amount) {
        this.amount = amount;
    }

    /**
     * Adds an amount, which may be negative.
     *
     * @throws IllegalArgumentException if it is infinite or not a number
     */
    public static Increment by(Number amount) {
        return new Increment((BigDecimal) ValueType.DECIMAL.convert(requireNonNull(amount)));
    }

    public BigDecimal amount() {
        return amount;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Increment that && amount.compareTo(that.amount) == 0;
    }

    @Override
    public int hashCode() {
        return amount.stripTrailingZeros().hashCode();
    }

    @Override
    public String toString() {
        return "Increment.by(" + amount.toPlainString() + ")";
    }
}
