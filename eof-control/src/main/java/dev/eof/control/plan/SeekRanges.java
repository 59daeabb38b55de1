package dev.eof.control.plan;

import dev.eof.api.Qualifier.Operator;
import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Order;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Divides the rows that follow a position in a sort into consecutive ranges, each of which is one stretch of an index.
 * After {@code (x, y)} come {@code a = x and b > y}, and then {@code a > x}. Nulls are always a range of their own.
 * A store that is given these joined by "or" reads its index from the start, or from the start of a tie.
 */
final class SeekRanges {
    private final List<Order> orders;
    private final List<Attribute> key;
    private final List<@Nullable Object> position;
    private final boolean inclusive;

    /**
     * @param position a value for each order
     * @param inclusive whether a row at the very position follows it
     */
    SeekRanges(List<Order> orders, List<Attribute> key, List<@Nullable Object> position, boolean inclusive) {
        this.orders = orders;
        this.key = key;
        this.position = position;
        this.inclusive = inclusive;
    }

    /** The ranges of the whole sort. An index may keep its nulls at the other end than the sort does. */
    static List<Condition> fromStart(Order first, List<Attribute> key) {
        if (first.hasJoins() || first.attribute().isRequired() || key.contains(first.attribute())) {
            return List.of(Condition.always());
        }
        Condition isNull = isNull(first);
        return first.descending() ? List.of(isNull.not(), isNull) : List.of(isNull, isNull.not());
    }

    /**
     * The ranges after the position. The levels from {@code tiedLevels} on share the first range, which saves requests
     * and makes the store pass over the earlier rows of a tie that is known to be short.
     */
    List<Condition> ranges(int tiedLevels) {
        int shared = Math.min(tiedLevels, orders.size() - 1);
        List<Condition> ranges = new ArrayList<>();
        for (int level = shared; level >= 0; level--) {
            List<Condition> ties = new ArrayList<>();
            for (int earlier = 0; earlier < level; earlier++) {
                ties.add(tie(earlier));
            }
            for (Condition range : level == shared ? fromTie(level) : beyond(level)) {
                ranges.add(both(Condition.and(ties), range));
            }
        }
        return ranges;
    }

    /** The ranges beyond the position at one level, preceded by the rest of its tie. */
    private List<Condition> fromTie(int level) {
        List<Condition> ranges = new ArrayList<>(beyond(level));
        Condition rest = after(level + 1);
        Object value = position.get(level);
        if (rest.isNever()) {
            return ranges;
        }
        if (value == null) {
            ranges.add(0, both(tie(level), rest));
        } else {
            Order order = orders.get(level);
            Operator from = order.descending() ? Operator.LESS_OR_EQUAL : Operator.GREATER_OR_EQUAL;
            ranges.set(0, both(compare(order, from, value), Condition.or(List.of(ranges.get(0), rest))));
        }
        return ranges;
    }

    /** Whether a row follows the position, given that it ties with it on the earlier levels. */
    private Condition after(int level) {
        if (level == orders.size()) {
            return inclusive ? Condition.always() : Condition.never();
        }
        List<Condition> ways = new ArrayList<>(beyond(level));
        ways.add(both(tie(level), after(level + 1)));
        return Condition.or(ways);
    }

    private List<Condition> beyond(int level) {
        Order order = orders.get(level);
        Object value = position.get(level);
        if (!order.descending()) {
            return List.of(value == null ? isNull(order).not() : compare(order, Operator.GREATER, value));
        }
        if (value == null) {
            return List.of();
        }
        // A column may hold nulls although its attribute is required.
        Condition less = compare(order, Operator.LESS, value);
        return order.joins().isEmpty() && key.contains(order.attribute())
                ? List.of(less)
                : List.of(less, isNull(order));
    }

    /** Equality is always exact, while a store's own order may take different texts for a tie. */
    private Condition tie(int level) {
        Order order = orders.get(level);
        Object value = position.get(level);
        if (value == null) {
            return isNull(order);
        }
        return usesStoreOrder(order)
                ? both(compare(order, Operator.GREATER_OR_EQUAL, value), compare(order, Operator.LESS_OR_EQUAL, value))
                : compare(order, Operator.EQUAL, value);
    }

    /** Whether a store may sort by this otherwise than memory does. */
    static boolean usesStoreOrder(Order order) {
        return order.attribute().usesStoreCollation() && order.attribute().type() == ValueType.STRING;
    }

    private static Condition compare(Order order, Operator operator, Object value) {
        return at(order, new Condition.Compare(order.attribute(), operator, value));
    }

    /** A join that finds no row gives null too. */
    private static Condition isNull(Order order) {
        return at(order, new Condition.IsNull(order.attribute()).not()).not();
    }

    /** Restates a test of an order's attribute as a condition on the table where its joins start. */
    static Condition at(Order order, Condition test) {
        Condition condition = test;
        for (int i = order.joins().size() - 1; i >= 0; i--) {
            condition = new Condition.Exists(order.joins().get(i), condition);
        }
        return condition;
    }

    private static Condition both(Condition first, Condition second) {
        return Condition.and(List.of(first, second));
    }
}
