package dev.eof.api.spi;

import dev.eof.api.Qualifier;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A request to update or delete every row of one table that matches a condition, as the rows stood before it.
 *
 * @param condition which rows; for an adaptor, one that it has agreed to filter
 * @param assignments the columns that an update sets; none for a delete
 * @param additions the columns that an update adds to; none for a delete
 */
public record BulkWrite(Table table, Condition condition, List<Assignment> assignments, List<Addition> additions) {
    /** A column gets a stored value, which is a scalar or null. */
    public record Assignment(Attribute column, @Nullable Object value) {}

    /**
     * A number column grows by an amount of its own type.
     *
     * @param countsNullAsZero true for a version; otherwise null stays null
     */
    public record Addition(Attribute column, Number amount, boolean countsNullAsZero) {
        /** The rows whose sum is beyond the attribute's type or precision. It is of no use for doubles. */
        public Condition overflows() {
            BigDecimal step = (BigDecimal) ValueType.DECIMAL.convert(amount);
            BigDecimal end = endOfRange(step.signum() > 0);
            return end == null || step.signum() == 0
                    ? Condition.never()
                    : new Condition.Compare(
                            column,
                            step.signum() > 0 ? Qualifier.Operator.GREATER_OR_EQUAL : Qualifier.Operator.LESS_OR_EQUAL,
                            column.type().convert(end.subtract(step)));
        }

        /** The nearest number that the attribute cannot hold, above or below; null if there is none. */
        private @Nullable BigDecimal endOfRange(boolean above) {
            if (column.type() == ValueType.INT || column.type() == ValueType.LONG) {
                BigDecimal end = BigDecimal.valueOf(2).pow(column.type() == ValueType.INT ? 31 : 63);
                return above ? end : end.negate().subtract(BigDecimal.ONE);
            }
            int digits = column.precision().orElse(0) - column.scale().orElse(0);
            return column.precision().isEmpty()
                    ? null
                    : BigDecimal.valueOf(above ? 1 : -1)
                            .scaleByPowerOfTen(digits)
                            .setScale(0);
        }
    }

    public static BulkWrite delete(Table table, Condition condition) {
        return new BulkWrite(table, condition, List.of(), List.of());
    }

    public boolean isDelete() {
        return assignments.isEmpty() && additions.isEmpty();
    }

    /** Every column that it changes. */
    public List<Attribute> columns() {
        return Stream.concat(
                        assignments.stream().map(Assignment::column),
                        additions.stream().map(Addition::column))
                .toList();
    }

    /** The request in plain words, for a store that has no language of its own. */
    public Statement describe() {
        List<@Nullable Object> values = new ArrayList<>();
        assignments.forEach(assignment -> values.add(assignment.value));
        additions.forEach(addition -> values.add(addition.amount));
        return new Statement(
                (isDelete() ? "delete " + table : "update " + table + " set " + Conditions.names(columns()))
                        + (condition.isAlways() ? "" : " where " + Conditions.describe(condition, values)),
                values);
    }
}
