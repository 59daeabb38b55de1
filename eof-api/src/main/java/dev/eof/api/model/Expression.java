package dev.eof.api.model;

import static java.util.Objects.requireNonNull;

import dev.eof.api.internal.Tally;
import dev.eof.api.value.AggregateFunction;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * How a derived attribute or an aggregate is worked out for one row, on values in their stored form. Null in any part of a
 * calculation makes it null. Immutable. Only EOF makes expressions, and an adaptor must decline a kind that it does not know.
 */
public sealed interface Expression {
    /**
     * The value at the end of a path, as {@link Entity#path} gives it.
     *
     * @param path to-ones and embedded attributes, and then an attribute
     */
    static Expression along(List<Property> path) {
        return Expressions.along(path);
    }

    /** The type of its values. */
    ValueType type();

    /** The digits that its values have after the point, if they are exact numbers and the model fixes that. */
    default OptionalInt scale() {
        int scale = Expressions.scaleOf(this);
        return scale < 0 ? OptionalInt.empty() : OptionalInt.of(scale);
    }

    /** The parts that read the row or leave it: each {@link Column}, {@link Through} and {@link Aggregate} that is inside no other. */
    default List<Expression> inputs() {
        List<Expression> parts;
        if (this instanceof Arithmetic arithmetic) {
            parts = List.of(arithmetic.left, arithmetic.right);
        } else if (this instanceof Average average) {
            parts = List.of(average.sum, average.count);
        } else if (this instanceof Period period) {
            parts = List.of(period.time);
        } else {
            return this instanceof Constant ? List.of() : List.of(this);
        }
        List<Expression> inputs = new ArrayList<>();
        parts.forEach(part -> inputs.addAll(part.inputs()));
        return inputs;
    }

    /** The attribute or relationship of the row at which an input begins. Null for any other expression. */
    default @Nullable Property start() {
        if (this instanceof Column column) {
            return column.attribute;
        }
        return this instanceof Through through ? through.step : this instanceof Aggregate many ? many.step : null;
    }

    /** Every attribute and relationship that it reads, of any entity. */
    default List<Property> properties() {
        return Expressions.propertiesOf(this);
    }

    /** Its value, given that of each of its {@link #inputs}. */
    default @Nullable Object evaluate(Function<Expression, @Nullable Object> inputs) {
        return inputs.apply(this);
    }

    /** A stored attribute of the row, a field of the embedded object, or the element of the list that is being read. */
    record Column(Attribute attribute) implements Expression {
        @Override
        public ValueType type() {
            return attribute.type();
        }

        /** Its value, given the stored one. A boolean that is kept as text has one spelling here, whichever its row has. */
        public @Nullable Object meaningOf(@Nullable Object stored) {
            return stored instanceof String ? attribute.spellingsOf(stored).get(0) : stored;
        }

        /** The attribute as a table's own entity has it, which may be a sub-entity of the one that it was taken from. */
        public Attribute in(Table table) {
            return table.entity().attributes().get(attribute.index());
        }
    }

    /** A number: an {@code Integer}, a {@code Long} or a {@code BigDecimal}. */
    record Constant(Number value) implements Expression {
        @Override
        public ValueType type() {
            return requireNonNull(ValueType.of(value));
        }

        @Override
        public Object evaluate(Function<Expression, @Nullable Object> inputs) {
            return value;
        }
    }

    /**
     * A calculation with two numbers, which is exact unless one is a double.
     *
     * @param type {@code LONG} only where no values can overflow it, and otherwise {@code DECIMAL} or {@code DOUBLE}
     */
    record Arithmetic(Operator operator, Expression left, Expression right, ValueType type) implements Expression {
        /** What is done with the two. */
        public enum Operator {
            PLUS,
            MINUS,
            TIMES
        }

        @Override
        public @Nullable Object evaluate(Function<Expression, @Nullable Object> inputs) {
            if (!(left.evaluate(inputs) instanceof Number a) || !(right.evaluate(inputs) instanceof Number b)) {
                return null;
            }
            return switch (type) {
                case LONG -> (Object) apply(a.longValue(), b.longValue());
                case DOUBLE -> (Object) apply(a.doubleValue(), b.doubleValue());
                default -> apply(decimal(a), decimal(b));
            };
        }

        private long apply(long a, long b) {
            return operator == Operator.TIMES ? a * b : operator == Operator.PLUS ? a + b : a - b;
        }

        private double apply(double a, double b) {
            return operator == Operator.TIMES ? a * b : operator == Operator.PLUS ? a + b : a - b;
        }

        private BigDecimal apply(BigDecimal a, BigDecimal b) {
            return operator == Operator.TIMES ? a.multiply(b) : operator == Operator.PLUS ? a.add(b) : a.subtract(b);
        }

        private static BigDecimal decimal(Number number) {
            return number instanceof BigDecimal decimal ? decimal : BigDecimal.valueOf(number.longValue());
        }
    }

    /** The first date of the day, month or year in which a date, a datetime or an instant lies. An instant is taken in UTC. */
    record Period(Unit unit, Expression time) implements Expression {
        /** The length of a period. */
        public enum Unit {
            DAY,
            MONTH,
            YEAR;

            /** The first date of the period in which a date lies. */
            public LocalDate start(LocalDate date) {
                return this == DAY ? date : this == MONTH ? date.withDayOfMonth(1) : date.withDayOfYear(1);
            }
        }

        @Override
        public ValueType type() {
            return ValueType.DATE;
        }

        @Override
        public @Nullable Object evaluate(Function<Expression, @Nullable Object> inputs) {
            Object value = time.evaluate(inputs);
            if (value instanceof Instant instant) {
                // The first and last instants, which stand for an open end, lie a year beyond all dates.
                long day = Math.floorDiv(instant.getEpochSecond(), 86_400);
                return unit.start(LocalDate.ofEpochDay(
                        Math.max(LocalDate.MIN.toEpochDay(), Math.min(day, LocalDate.MAX.toEpochDay()))));
            }
            if (value instanceof LocalDateTime dateTime) {
                return unit.start(dateTime.toLocalDate());
            }
            return value == null ? null : unit.start((LocalDate) value);
        }
    }

    /**
     * A value of another object, which is null if there is none.
     *
     * @param step a to-one that is not flattened, or an embedded attribute
     */
    record Through(Property step, Expression value) implements Expression {
        @Override
        public ValueType type() {
            return value.type();
        }
    }

    /**
     * One value for many members.
     *
     * @param step a to-many, whose members each count once, or a list attribute; null for all the rows of a group
     * @param operand what is taken from each member; null to count the members themselves
     */
    record Aggregate(
            @Nullable Property step,
            AggregateFunction function,
            @Nullable Expression operand) implements Expression {
        @Override
        public ValueType type() {
            return switch (function) {
                case COUNT, TOTAL_COUNT -> step == null ? ValueType.LONG : ValueType.INT;
                case SUM -> requireNonNull(operand).type() == ValueType.DOUBLE ? ValueType.DOUBLE : ValueType.DECIMAL;
                case MIN, MAX -> requireNonNull(operand).type();
            };
        }
    }

    /** A sum over a count, to 34 digits unless it is a sum of doubles. It is null if the count is zero. */
    record Average(Expression sum, Expression count) implements Expression {
        @Override
        public ValueType type() {
            return sum.type();
        }

        @Override
        public @Nullable Object evaluate(Function<Expression, @Nullable Object> inputs) {
            Object total = sum.evaluate(inputs);
            Object members = count.evaluate(inputs);
            return total == null || members == null ? null : Tally.average(total, members);
        }
    }
}
