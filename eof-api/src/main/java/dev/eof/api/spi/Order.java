package dev.eof.api.spi;

import dev.eof.api.model.Attribute;
import dev.eof.api.value.Values;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One level of a sort, in the order of {@link Values#compare}: nulls first, text by code point.
 *
 * @param joins to-one joins that lead to the attribute's table; where they find no row, the value is null
 * @param attribute a scalar attribute, which is computed only if the store has agreed to that
 * @param descending whether the order is reversed, nulls and all
 * @param ignoresCase whether text is compared after {@link Values#foldCase}
 */
public record Order(List<Join> joins, Attribute attribute, boolean descending, boolean ignoresCase) {
    /** Ascending by a column of the query's own table. */
    public static Order by(Attribute attribute) {
        return new Order(List.of(), attribute, false, false);
    }

    /** Orders rows with these columns, ignoring any joins. */
    public static Comparator<@Nullable Object[]> comparator(List<Order> orders, List<Attribute> columns) {
        int[] at = Query.positions(orders.stream().map(Order::attribute).toList(), columns);
        return (a, b) -> {
            for (int i = 0; i < at.length; i++) {
                int order = orders.get(i).compare(a[at[i]], b[at[i]]);
                if (order != 0) {
                    return order;
                }
            }
            return 0;
        };
    }

    /** Whether it reaches into another table or sorts by a computed attribute, so that one row cannot tell its place. */
    public boolean hasJoins() {
        return !joins.isEmpty() || attribute.expression().isPresent();
    }

    /** Orders two values. */
    public int compare(@Nullable Object a, @Nullable Object b) {
        int order = ignoresCase ? Values.compare(Values.foldCase(a), Values.foldCase(b)) : Values.compare(a, b);
        return descending ? -order : order;
    }
}
