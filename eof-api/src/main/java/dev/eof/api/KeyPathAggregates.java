package dev.eof.api;

import dev.eof.api.internal.Tally;
import dev.eof.api.value.AggregateFunction;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Applies the operators of key paths, such as {@code @sum}, to values in memory. */
final class KeyPathAggregates {
    private KeyPathAggregates() {}

    static @Nullable Object of(String operator, List<@Nullable Object> values) {
        try {
            return switch (operator) {
                case "@count" -> (int) values.stream().filter(Objects::nonNull).count();
                case "@min" -> tally(AggregateFunction.MIN, values);
                case "@max" -> tally(AggregateFunction.MAX, values);
                case "@sum" -> tally(AggregateFunction.SUM, values);
                case "@avg" ->
                    Tally.average(
                            Objects.requireNonNull(tally(AggregateFunction.SUM, values)),
                            values.stream().filter(Objects::nonNull).count());
                default -> throw new IllegalArgumentException("the operators are @count, @sum, @avg, @min and @max");
            };
        } catch (IllegalArgumentException e) {
            throw new QueryException("Cannot compute " + operator + ": " + e.getMessage() + ".");
        }
    }

    private static @Nullable Object tally(AggregateFunction function, List<@Nullable Object> values) {
        Tally tally = new Tally(function);
        values.forEach(value -> tally.add(value, 1));
        return tally.result();
    }
}
