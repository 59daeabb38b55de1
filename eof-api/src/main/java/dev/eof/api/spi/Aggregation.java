package dev.eof.api.spi;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Expression;
import dev.eof.api.model.Table;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/**
 * A request for aggregates of one table's rows. Each row of the answer has a value for each group expression, and then one
 * for each aggregate. The answer has no order, and may have several rows for one group, which EOF then merges; but it must
 * never put rows together whose values differ. A count or a sum may be any exact {@code Number}, and a sum of nothing null.
 *
 * @param table where the rows are
 * @param condition which rows
 * @param groups what they are grouped by; with none, they are all one group
 * @param aggregates at least one, each without a step
 * @param unwindings none, unless the store has agreed to {@linkplain CooperatingObjectStore#canUnwind unwind}. The first is
 *     of a column, and each other is of a field in what the one before holds. They follow the condition
 */
public record Aggregation(
        Table table,
        Condition condition,
        List<Expression> groups,
        List<Expression.Aggregate> aggregates,
        List<Unwinding> unwindings) {

    /**
     * Replaces a row by one for each matching object that an attribute holds, and so by none if it holds none. An {@link
     * Expression.Through} of that attribute then reads this one object. If the attribute turns out to hold anything but
     * what its type says, the store must decline.
     *
     * @param attribute a list of embedded objects, or one
     * @param condition which objects, by their fields
     */
    public record Unwinding(Attribute attribute, Condition condition) {}

    /** An aggregation of the rows themselves. */
    public Aggregation(
            Table table, Condition condition, List<Expression> groups, List<Expression.Aggregate> aggregates) {
        this(table, condition, groups, aggregates, List.of());
    }

    public Aggregation withCondition(Condition newCondition) {
        return new Aggregation(table, newCondition, groups, aggregates, unwindings);
    }

    /** The request in plain words, for a store that has no language of its own. */
    public Statement describe() {
        Statement rows = Query.of(table, table.primaryKey(), condition).describe();
        String functions = aggregates.stream()
                .map(aggregate -> aggregate.function().name().toLowerCase(Locale.ROOT))
                .collect(Collectors.joining(", "));
        String unwound = unwindings.stream()
                .map(each -> " each of " + each.attribute().externalName())
                .collect(Collectors.joining(","));
        return new Statement(
                functions + " by " + groups.size() + " values of" + unwound + ": " + rows.text(), rows.values());
    }
}
