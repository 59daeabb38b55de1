package dev.eof.control.plan;

import dev.eof.api.Qualifier.Operator;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Expression;
import dev.eof.api.model.Expression.Period.Unit;
import dev.eof.api.spi.Condition;
import dev.eof.api.value.ValueType;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Objects;

/** Restates a test of a column's day, month or year as a range of the column, which every store and its indexes can serve. */
final class Periods {
    private final Unit unit;
    private final Attribute column;

    private Periods(Unit unit, Attribute column) {
        this.unit = unit;
        this.column = column;
    }

    /** Gives any other leaf back as it is. */
    static Condition asRanges(Entity entity, Condition leaf) {
        Attribute computed = leaf.computed();
        if (computed == null
                || !(computed.expression().orElseThrow() instanceof Expression.Period period)
                || !(period.time() instanceof Expression.Column time)) {
            return leaf;
        }
        Periods periods = new Periods(period.unit(), time.in(entity.table()));
        if (leaf instanceof Condition.Compare compare) {
            return periods.compare(compare.operator(), (LocalDate) compare.value());
        }
        return leaf instanceof Condition.In in
                ? Condition.or(in.keys().stream()
                        .map(key -> periods.compare(Operator.EQUAL, (LocalDate) Objects.requireNonNull(key.get(0))))
                        .toList())
                : new Condition.IsNull(periods.column);
    }

    private Condition compare(Operator operator, LocalDate date) {
        boolean isStart = unit.start(date).equals(date);
        Condition isThere = new Condition.IsNull(column).not();
        boolean isLast = unit.start(LocalDate.MAX).equals(unit.start(date));
        Condition notAfter = isLast ? isThere : bound(Operator.LESS, next(date));
        Condition after = isLast ? Condition.never() : bound(Operator.GREATER_OR_EQUAL, next(date));
        return switch (operator) {
            case LESS -> isStart ? bound(Operator.LESS, date) : notAfter;
            case LESS_OR_EQUAL -> notAfter;
            case GREATER -> after;
            case GREATER_OR_EQUAL -> isStart ? bound(Operator.GREATER_OR_EQUAL, date) : after;
            default ->
                isStart ? Condition.and(List.of(bound(Operator.GREATER_OR_EQUAL, date), notAfter)) : Condition.never();
        };
    }

    private LocalDate next(LocalDate date) {
        LocalDate start = unit.start(date);
        return unit == Unit.DAY ? start.plusDays(1) : unit == Unit.MONTH ? start.plusMonths(1) : start.plusYears(1);
    }

    private Condition bound(Operator operator, LocalDate date) {
        Object midnight = column.type() == ValueType.INSTANT
                ? date.atStartOfDay().toInstant(ZoneOffset.UTC)
                : column.type().convert(date);
        return new Condition.Compare(column, operator, midnight);
    }
}
