package dev.eof.api.spi;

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
 */
public record Aggregation(
        Table table, Condition condition, List<Expression> groups, List<Expression.Aggregate> aggregates) {

    public Aggregation withCondition(Condition newCondition) {
        return new Aggregation(table, newCondition, groups, aggregates);
    }

    /** The request in plain words, for a store that has no language of its own. */
    public Statement describe() {
        Statement rows = Query.of(table, table.primaryKey(), condition).describe();
        String functions = aggregates.stream()
                .map(aggregate -> aggregate.function().name().toLowerCase(Locale.ROOT))
                .collect(Collectors.joining(", "));
        return new Statement(functions + " by " + groups.size() + " values of: " + rows.text(), rows.values());
    }
}
