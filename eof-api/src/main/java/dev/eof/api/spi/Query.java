package dev.eof.api.spi;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A request for rows of one table.
 *
 * @param table where the rows are
 * @param columns the values that each row has, in order; never empty
 * @param condition which rows
 * @param orders their order; a page's orders already end with the primary key
 * @param offset how many rows to skip
 * @param limit the most rows to give, or {@link #NO_LIMIT}
 * @param locks whether the rows are to be locked until the transaction ends
 * @param buffered whether the caller will hold every row anyway, so that the store may send them all at once
 * @param skipsLocked whether rows that others have locked are passed over, and do not count towards the limit. It is set
 *     only with {@code locks}, and only for a store that has agreed to it
 */
public record Query(
        Table table,
        List<Attribute> columns,
        Condition condition,
        List<Order> orders,
        int offset,
        int limit,
        boolean locks,
        boolean buffered,
        boolean skipsLocked) {
    /** The limit of a query that has none. */
    public static final int NO_LIMIT = Integer.MAX_VALUE;

    /** A query that waits for locked rows, if it locks. */
    public Query(
            Table table,
            List<Attribute> columns,
            Condition condition,
            List<Order> orders,
            int offset,
            int limit,
            boolean locks,
            boolean buffered) {
        this(table, columns, condition, orders, offset, limit, locks, buffered, false);
    }

    /** The matching rows, in any order. */
    public static Query of(Table table, List<Attribute> columns, Condition condition) {
        return new Query(table, columns, condition, List.of(), 0, NO_LIMIT, false, false);
    }

    /** Where each of some attributes is among columns, all of which must be there. */
    public static int[] positions(List<Attribute> attributes, List<Attribute> columns) {
        int[] positions = new int[attributes.size()];
        for (int i = 0; i < positions.length; i++) {
            positions[i] = columns.indexOf(attributes.get(i));
            if (positions[i] < 0) {
                throw new IllegalArgumentException(attributes.get(i) + " is not among " + columns);
            }
        }
        return positions;
    }

    public Query withColumns(List<Attribute> newColumns) {
        return new Query(table, newColumns, condition, orders, offset, limit, locks, buffered, skipsLocked);
    }

    public Query withCondition(Condition newCondition) {
        return new Query(table, columns, newCondition, orders, offset, limit, locks, buffered, skipsLocked);
    }

    public Query withOrders(List<Order> newOrders) {
        return new Query(table, columns, condition, newOrders, offset, limit, locks, buffered, skipsLocked);
    }

    public Query withPage(int newOffset, int newLimit) {
        return new Query(table, columns, condition, orders, newOffset, newLimit, locks, buffered, skipsLocked);
    }

    public Query withLocks(boolean newLocks) {
        return new Query(table, columns, condition, orders, offset, limit, newLocks, buffered, newLocks && skipsLocked);
    }

    /** A query that does not lock skips nothing, whatever is given here. */
    public Query withSkipsLocked(boolean newSkipsLocked) {
        return new Query(table, columns, condition, orders, offset, limit, locks, buffered, locks && newSkipsLocked);
    }

    public Query withBuffered(boolean newBuffered) {
        return new Query(table, columns, condition, orders, offset, limit, locks, newBuffered, skipsLocked);
    }

    public boolean isPaged() {
        return offset > 0 || limit != NO_LIMIT;
    }

    /** The number of rows up to the end of the page, or {@link #NO_LIMIT}. */
    public int end() {
        return (int) Math.min(NO_LIMIT, (long) offset + limit);
    }

    /** Answers this query in memory, from rows that have the given columns. It may have no joins. */
    public Cursor<@Nullable Object[]> evaluate(Cursor<@Nullable Object[]> rows, List<Attribute> rowColumns) {
        Predicate<@Nullable Object[]> test = condition.compile(rowColumns);
        Cursor<@Nullable Object[]> result = condition.isAlways() ? rows : rows.map(row -> test.test(row) ? row : null);
        if (!orders.isEmpty()) {
            result = Cursor.of(Cursors.first(result, end(), Order.comparator(orders, rowColumns)));
        }
        result = Cursors.page(result, offset, limit);
        int[] at = positions(columns, rowColumns);
        return columns.equals(rowColumns)
                ? result
                : result.map(row -> Arrays.stream(at).mapToObj(i -> row[i]).toArray());
    }

    /** The query in plain words, for a store that has no language of its own. */
    public Statement describe() {
        List<@Nullable Object> values = new ArrayList<>();
        StringBuilder text = new StringBuilder("read " + Conditions.names(columns) + " from " + table);
        if (!condition.isAlways()) {
            text.append(" where ").append(Conditions.describe(condition, values));
        }
        for (int i = 0; i < orders.size(); i++) {
            text.append(i == 0 ? " order by " : ", ")
                    .append(orders.get(i).descending() ? "-" : "")
                    .append(orders.get(i).attribute().externalName());
        }
        return new Statement(
                text + (limit == NO_LIMIT ? "" : " limit " + limit) + (offset == 0 ? "" : " offset " + offset), values);
    }
}
