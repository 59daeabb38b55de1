package dev.eof.adaptor.jdbc.query;

import dev.eof.adaptor.jdbc.dialect.QuerySyntax;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Join;
import java.util.List;

/**
 * The nested subqueries around a condition, as far as they decide its cost. After a join in which many rows meet at one,
 * a join to many rows is a <i>revisit</i>: it goes through those rows again for each row that led there. So each revisit
 * multiplies the work, where the coordinator would carry a set of keys and do it once.
 *
 * @param converges whether rows have met since the last revisit
 */
record JoinChain(int depth, boolean converges, int toManys, int revisits) {
    static final JoinChain NONE = new JoinChain(0, false, 0, 0);

    /** Databases limit the depth of subqueries, and take long to plan deep ones. */
    private static final int DEEPEST = 8;

    JoinChain then(Table near, Join join) {
        boolean toMany = !isUnique(join.table(), join.to());
        return new JoinChain(
                depth + 1,
                (converges && !toMany) || !isUnique(near, join.from()),
                toManys + (toMany ? 1 : 0),
                revisits + (converges && toMany ? 1 : 0));
    }

    boolean isAffordable(QuerySyntax syntax) {
        return depth <= DEEPEST && syntax.affordsSubqueries(toManys, revisits);
    }

    private static boolean isUnique(Table table, List<Attribute> columns) {
        return columns.containsAll(table.primaryKey())
                || table.uniqueKeys().stream().anyMatch(columns::containsAll);
    }
}
