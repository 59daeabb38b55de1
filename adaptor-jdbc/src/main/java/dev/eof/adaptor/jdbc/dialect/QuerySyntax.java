package dev.eof.adaptor.jdbc.dialect;

import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.sql.InList;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.api.Qualifier;
import dev.eof.api.spi.Query;
import dev.eof.api.value.LikePattern;
import dev.eof.api.value.Values;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** How a database spells the parts of a query, and which of them it answers exactly. Thread-safe. */
public class QuerySyntax {
    /** The text that must precede a query that has correlated subqueries. */
    public String beforeSubqueries() {
        return "";
    }

    /**
     * Whether the database answers a chain of nested subqueries in fair time.
     *
     * @param toManys how many of them join to many rows
     * @param revisits how many of those follow a join to one row. Unless the database works such a subquery out as a set,
     *     it goes through the same rows again for each row that led there
     */
    public boolean affordsSubqueries(int toManys, int revisits) {
        return revisits == 0;
    }

    /** Whether the column's own order agrees with code points, at least about this one value. */
    public boolean ordersNatively(MappedColumn column, Object value) {
        return column.keepsStoreOrder();
    }

    /** May add a condition, followed by AND, that every row in a range meets and that an index can serve. */
    public void narrowRange(
            Sql sql, MappedColumn column, String reference, Qualifier.Operator operator, Object value) {}

    /** Whether a sort looks at the whole of each value. */
    public boolean sortsWhole(MappedColumn column) {
        return true;
    }

    /**
     * Returns an expression that sorts like {@link Values#foldCase}, and adds its parameters. Returns null if there is
     * none.
     */
    public @Nullable String folded(Sql sql, String text) {
        return null;
    }

    /** The words after a sort key that make nulls the lowest values. */
    public String nullsLowest(boolean descending) {
        return descending ? " NULLS LAST" : " NULLS FIRST";
    }

    /** Adds an exact match of a pattern. Returns false if there is none, which leaves the match to memory. */
    public boolean like(Sql sql, MappedColumn column, String reference, LikePattern pattern) {
        return false;
    }

    /** Adds a test that some columns together equal one of many keys. */
    public void in(Sql sql, InList list) {
        list.addRows(sql, "", "");
    }

    /** The most values that the lists of one query may have. */
    public int maxValues() {
        return 30_000;
    }

    /** The clause that skips and limits rows. */
    public String page(int offset, int limit) {
        return (offset == 0 ? "" : " OFFSET " + offset + " ROWS")
                + (limit == Query.NO_LIMIT ? "" : " FETCH FIRST " + limit + " ROWS ONLY");
    }

    /** Whether {@code FOR UPDATE} holds its locks until the transaction ends. */
    public boolean locksBySelect() {
        return true;
    }

    /**
     * The words after a column that test it for one value, which is bound twice, without making the planner drop the
     * column from a sort. Null if a plain equality serves.
     */
    public @Nullable String equalityInSort() {
        return null;
    }

    /** Whether {@code FOR UPDATE} takes {@code SKIP LOCKED}. */
    public boolean skipsLocked() {
        return false;
    }

    /** Whether a sorted select with a limit locks only the rows that it gives, even if no index serves the sort. */
    public boolean locksAfterSorting() {
        return false;
    }

    /**
     * For a type of column whose values name open cursors, returns a function from such a name to the query that reads
     * the cursor. Returns null for any other type.
     */
    public @Nullable UnaryOperator<String> cursorQuery(String typeName) {
        return null;
    }

    public Calculations calculations() {
        return Calculations.NONE;
    }

    /**
     * Returns what rows must be grouped by besides a column's value, so that no different values come together, or null if
     * that cannot be done.
     *
     * @param exactKey tells the values apart that the column's own equality does not; empty if there are none
     */
    public @Nullable List<String> furtherGroupKeys(MappedColumn column, String value, List<String> exactKey) {
        return exactKey;
    }
}
