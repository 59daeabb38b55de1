package dev.eof.adaptor.jdbc.query;

import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.database.SqlDatabase;
import dev.eof.adaptor.jdbc.database.StoredTable;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.api.Qualifier;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Query;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the selects of lookups, which are the queries that only ask for equal values, as a fetch by key does. Their text
 * does not depend on the values, and so holds for as long as the table does not change. Thread-safe.
 */
public final class Lookups {
    /** A program has few kinds of lookup, unless it builds them from its input. */
    private static final int MOST_KEPT = 2000;

    private record Shape(Table table, List<Attribute> columns, List<Attribute> compared, boolean locks, boolean skips) {
        /** This and the hash code are written out, since the JVM is slow to make its first of a record's own. */
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Shape that
                    && table.equals(that.table)
                    && columns.equals(that.columns)
                    && compared.equals(that.compared)
                    && locks == that.locks
                    && skips == that.skips;
        }

        @Override
        public int hashCode() {
            return 31 * (31 * table.hashCode() + columns.hashCode()) + compared.hashCode();
        }
    }

    private record Kept(StoredTable stored, List<MappedColumn> compared, Select select) {}

    private final SqlDatabase database;
    private final Map<Shape, Kept> kept = new ConcurrentHashMap<>();

    public Lookups(SqlDatabase database) {
        this.database = database;
    }

    /** The select for any query. That of a lookup is written once. */
    public Select selectFor(Query query) {
        Shape shape = shapeOf(query);
        if (shape == null) {
            return Select.of(database, query);
        }
        StoredTable stored = database.catalog().table(shape.table);
        Kept known = kept.get(shape);
        Sql sql = known != null && known.stored == stored ? withValues(known, query) : null;
        if (known != null && sql != null) {
            return known.select.with(sql);
        }
        Select select = Select.of(database, query);
        if (select.sql().doubted().isEmpty()) {
            if (kept.size() >= MOST_KEPT) {
                kept.clear();
            }
            List<MappedColumn> compared = database.catalog().columns(shape.table, shape.compared);
            kept.put(
                    shape,
                    new Kept(
                            stored,
                            compared,
                            select.with(Sql.finished(select.sql().text()))));
        }
        return select;
    }

    /** Null unless the query is a lookup. */
    private static @Nullable Shape shapeOf(Query query) {
        if (query.isPaged() || !query.orders().isEmpty()) {
            return null;
        }
        List<Condition> parts = query.condition().conjuncts();
        List<Attribute> compared = new ArrayList<>(parts.size());
        for (Condition part : parts) {
            if (!isEquality(part)) {
                return null;
            }
            compared.add(((Condition.Compare) part).attribute());
        }
        return new Shape(query.table(), query.columns(), compared, query.locks(), query.skipsLocked());
    }

    /** Whether a condition asks a column for one value. */
    static boolean isEquality(Condition condition) {
        return condition instanceof Condition.Compare compare
                && compare.operator() == Qualifier.Operator.EQUAL
                && compare.computed() == null;
    }

    /** Null if a column cannot hold its value, which takes another text. */
    private static @Nullable Sql withValues(Kept known, Query query) {
        Sql sql = Sql.finished(known.select.sql().text());
        List<Condition> parts = query.condition().conjuncts();
        for (int i = 0; i < parts.size(); i++) {
            if (!ComparisonWriter.addOperands(sql, known.compared.get(i), ((Condition.Compare) parts.get(i)).value())) {
                return null;
            }
        }
        return sql;
    }
}
