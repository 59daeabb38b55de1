package dev.eof.api.internal;

import dev.eof.api.value.AggregateFunction;
import dev.eof.api.value.ValueType;
import dev.eof.api.value.Values;
import java.math.BigDecimal;
import java.math.MathContext;
import org.jspecify.annotations.Nullable;

/**
 * Works out one aggregate, a value at a time. It is the definition that stores are held to, and its result does not depend
 * on the order of the values. Each method throws {@link IllegalArgumentException} for values that the function cannot take.
 */
public final class Tally {
    private final AggregateFunction function;
    private long count;
    private BigDecimal sum = BigDecimal.ZERO;
    private boolean hasDoubles;

    /** The sum of the doubles that no decimal can stand for, or zero. */
    private double notFinite;

    private @Nullable Object extreme;

    public Tally(AggregateFunction function) {
        this.function = function;
    }

    /** Divides a sum by a count: to 34 digits, unless it is a sum of doubles. Null if the count is zero. */
    public static @Nullable Object average(Object sum, Object count) {
        long divisor = ((Number) count).longValue();
        if (divisor == 0) {
            return null;
        }
        return sum instanceof Double floating
                ? (Object) (floating / divisor)
                : ((BigDecimal) sum).divide(BigDecimal.valueOf(divisor), MathContext.DECIMAL128);
    }

    /** Takes in a value that so many rows have. */
    public void add(@Nullable Object value, long times) {
        if (value == null || times == 0) {
            return;
        }
        if (function == AggregateFunction.COUNT) {
            count += times;
        } else if (function == AggregateFunction.TOTAL_COUNT) {
            count += times * ((Number) value).longValue();
        } else if (function == AggregateFunction.SUM) {
            addToSum(value, times);
        } else {
            int order = Values.compare(value, extreme);
            if (extreme == null || (function == AggregateFunction.MIN ? order < 0 : order > 0)) {
                extreme = value;
            }
        }
    }

    private void addToSum(Object value, long times) {
        BigDecimal exact;
        if (value instanceof Double floating) {
            hasDoubles = true;
            notFinite += Double.isFinite(floating) ? 0 : floating;
            exact = Double.isFinite(floating) ? new BigDecimal(floating) : BigDecimal.ZERO;
        } else {
            exact = value instanceof BigDecimal decimal ? decimal : (BigDecimal) ValueType.DECIMAL.convert(value);
        }
        sum = sum.add(times == 1 ? exact : exact.multiply(BigDecimal.valueOf(times)));
    }

    /** Takes in the same aggregate of some other rows: as a store gave it, or as another tally. */
    public void merge(@Nullable Object part) {
        if (part instanceof Tally other) {
            add(other.extreme, 1);
            count += other.count;
            sum = sum.add(other.sum);
            hasDoubles |= other.hasDoubles;
            notFinite += other.notFinite;
        } else if (function == AggregateFunction.COUNT) {
            count += part == null ? 0 : ((Number) part).longValue();
        } else {
            add(part, 1);
        }
    }

    /** What a count has come to. */
    public long count() {
        return count;
    }

    /** The result in the class of the aggregate's type. */
    public @Nullable Object result(ValueType type) {
        Object result = result();
        return result instanceof Number && !type.javaClass().isInstance(result) ? type.convert(result) : result;
    }

    /** A count is a {@code Long}, and a sum a {@code BigDecimal} unless it has met a double. */
    public @Nullable Object result() {
        return switch (function) {
            case COUNT, TOTAL_COUNT -> (Object) count;
            case SUM -> hasDoubles ? (Object) (notFinite == 0 ? sum.doubleValue() : notFinite) : sum;
            case MIN, MAX -> extreme;
        };
    }
}
