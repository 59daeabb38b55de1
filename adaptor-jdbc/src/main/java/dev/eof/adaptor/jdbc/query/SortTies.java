package dev.eof.adaptor.jdbc.query;

import dev.eof.adaptor.jdbc.column.ComparisonRule;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.api.Qualifier.Operator;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Recognizes a page that starts inside a tie. Given {@code a = x and id > y order by a, id}, a planner may drop {@code a}
 * from the sort and walk the index of {@code id}, which at the end of the tie means the rest of the table.
 */
final class SortTies {
    private SortTies() {}

    /** The equality on the level before the one at which a query's range begins, or null if it has no such pair. */
    static Condition.@Nullable Compare of(Query query) {
        Condition.Compare tie = null;
        for (Order order : query.isPaged() ? query.orders() : List.<Order>of()) {
            Condition.Compare bound = order.hasJoins() || order.ignoresCase() ? null : boundOf(order, query);
            if (bound == null || bound.operator() != Operator.EQUAL) {
                return bound == null ? null : tie;
            }
            tie = bound;
        }
        return null;
    }

    private static Condition.@Nullable Compare boundOf(Order order, Query query) {
        for (Condition part : query.condition().conjuncts()) {
            if (part instanceof Condition.Compare compare && compare.attribute() == order.attribute()) {
                return compare;
            }
        }
        return null;
    }

    /** Whether the column's own operators, and so its index, compare as the sort does. */
    static boolean isPlain(MappedColumn column) {
        return column.comparison().equality() == ComparisonRule.Equality.NATIVE
                && column.comparison().ordered()
                && (!column.isText() || column.stored().collation() == StoredColumn.Collation.CODE_POINT);
    }
}
