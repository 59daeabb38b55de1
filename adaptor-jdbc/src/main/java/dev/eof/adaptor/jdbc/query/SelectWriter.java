package dev.eof.adaptor.jdbc.query;

import static java.util.Objects.requireNonNull;

import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.database.CatalogCache;
import dev.eof.adaptor.jdbc.database.SqlDatabase;
import dev.eof.adaptor.jdbc.dialect.QuerySyntax;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.api.Qualifier;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Expression;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Join;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.api.value.ValueType;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Writes one query as SQL. An instance serves one call. */
public final class SelectWriter {
    private static final String ROOT = "t0";

    /** A result of up to this many rows is read at once. */
    private static final int SMALL = 2000;

    /** Databases limit the tables of one select: MySQL to 61, and SQLite to 64. Some are slow to plan far fewer. */
    private static final int MOST_SORT_JOINS = 16;

    private final CatalogCache catalog;
    private final QuerySyntax syntax;
    private final boolean hasRowLocks;
    private final Table table;
    private final Sql sql = new Sql();
    private final ConditionWriter conditions;
    private final Map<List<Join>, String> joined = new HashMap<>();

    public SelectWriter(SqlDatabase database, Table table) {
        this.catalog = database.catalog();
        this.syntax = database.dialect().queries();
        this.hasRowLocks = database.dialect().rules().hasRowLocks();
        this.table = table;
        this.conditions = new ConditionWriter(database, sql);
    }

    /** Whether the query is known to give few rows: by its limit, or because it names their keys. */
    static boolean isSmall(Query query) {
        List<Attribute> key = query.table().primaryKey();
        Set<Attribute> fixed = new HashSet<>();
        for (Condition part : query.condition().conjuncts()) {
            if (part instanceof Condition.Compare compare && compare.operator() == Qualifier.Operator.EQUAL) {
                fixed.add(compare.attribute());
            } else if (part instanceof Condition.In in && in.keys().size() == 1) {
                fixed.addAll(in.attributes());
            } else if (part instanceof Condition.In in
                    && in.keys().size() <= SMALL
                    && in.attributes().containsAll(key)) {
                return true;
            }
        }
        return query.limit() <= SMALL
                || fixed.containsAll(key)
                || query.table().uniqueKeys().stream().anyMatch(fixed::containsAll);
    }

    /** The answer comes from writing the condition, unless that is a plain equality. */
    public static boolean canFilter(SqlDatabase database, Table table, Condition condition) {
        return Lookups.isEquality(condition)
                ? ComparisonWriter.isComparable(
                        database.catalog().column(table, ((Condition.Compare) condition).attribute()))
                : new SelectWriter(database, table).filter(condition);
    }

    private boolean filter(Condition condition) {
        return conditions.write(table, ROOT, condition, false);
    }

    public boolean canCompute(Expression expression) {
        return conditions.expressions().write(new ExpressionWriter.Row(table, ROOT, JoinChain.NONE, null), expression)
                != null;
    }

    public boolean canSort(List<Order> orders) {
        return orders.stream().allMatch(order -> join(order.joins())) && orderBy(orders, Condition.always(), false);
    }

    public Sql select(Query query, List<MappedColumn> columns) {
        for (int i = 0; i < columns.size(); i++) {
            sql.add(i == 0 ? "SELECT " : ", ").add(columns.get(i).value("t0."));
        }
        from();
        // A locking query sorts through subqueries, since FOR UPDATE would refuse an outer join or lock its rows too.
        for (Order order : query.locks() ? List.<Order>of() : query.orders()) {
            require(order.attribute().expression().isPresent() || join(order.joins()));
        }
        if (query.limit() == 0 || !whereInTie(query)) {
            where(query.limit() == 0 ? Condition.never() : query.condition());
        }
        require(orderBy(query.orders(), query.condition(), query.locks()));
        page(query);
        String lock = query.skipsLocked() ? " FOR UPDATE SKIP LOCKED" : " FOR UPDATE";
        return finish(query.locks() && hasRowLocks && syntax.locksBySelect() ? lock : "");
    }

    public Sql count(Query query) {
        sql.add(query.isPaged() ? "SELECT COUNT(*) FROM (SELECT 1 AS one" : "SELECT COUNT(*)");
        from();
        where(query.limit() == 0 ? Condition.never() : query.condition());
        page(query);
        return finish(query.isPaged() ? ") counted" : "");
    }

    private Sql finish(String ending) {
        sql.add(ending);
        return conditions.usesOtherTables() ? sql.prepend(syntax.beforeSubqueries()) : sql;
    }

    /** Writes an update that changes nothing, and so only locks the rows of a query. */
    Sql touch(Query query) {
        Attribute attribute = table.columns().stream()
                .filter(column -> !column.isReadOnly() && !table.primaryKey().contains(column))
                .findFirst()
                .orElse(table.primaryKey().get(0));
        String column = catalog.column(table, attribute).quoted();
        sql.add("UPDATE " + catalog.table(table).quoted() + " t0 SET " + column + " = " + column);
        where(query.condition());
        return sql;
    }

    private void from() {
        sql.add(" FROM ").add(catalog.table(table).quoted()).add(" t0");
    }

    private void where(Condition condition) {
        if (!condition.isAlways()) {
            sql.add(" WHERE ");
            require(filter(condition));
        }
    }

    /** Writes the condition of a page that starts inside a tie, if the database needs that spelled in its own way. */
    private boolean whereInTie(Query query) {
        String test = syntax.equalityInSort();
        Condition.Compare tie = test == null ? null : SortTies.of(query);
        if (tie == null) {
            return false;
        }
        MappedColumn column = catalog.column(table, tie.attribute());
        Object stored = SortTies.isPlain(column) ? column.toColumnValueOrNull(tie.value()) : null;
        if (stored != null) {
            where(Condition.and(query.condition().conjuncts().stream()
                    .filter(part -> !part.equals(tie))
                    .toList()));
            sql.add(" AND " + column.value("t0.") + test)
                    .value(column::bind, stored)
                    .value(column::bind, stored);
        }
        return stored != null;
    }

    private void page(Query query) {
        sql.add(query.isPaged() && query.limit() > 0 ? syntax.page(query.offset(), query.limit()) : "");
    }

    private boolean join(List<Join> path) {
        String alias = ROOT;
        for (int i = 0; i < path.size(); i++) {
            String next = joined.get(path.subList(0, i + 1));
            if (next == null) {
                next = conditions.newAlias();
                String on = conditions.joining(tableAt(path, i), alias, path.get(i), next);
                if (on == null || joined.size() == MOST_SORT_JOINS) {
                    return false;
                }
                sql.add(" LEFT JOIN " + catalog.table(path.get(i).table()).quoted() + " " + next + " ON " + on);
                joined.put(path.subList(0, i + 1), next);
            }
            alias = next;
        }
        return true;
    }

    private Table tableAt(List<Join> path, int steps) {
        return steps == 0 ? table : path.get(steps - 1).table();
    }

    private boolean orderBy(List<Order> orders, Condition condition, boolean subqueries) {
        String lead = " ORDER BY ";
        for (Order order : orders) {
            List<Join> path = order.joins();
            if (order.attribute().expression().isPresent()) {
                String key = computedKey(order);
                if (key == null) {
                    return false;
                }
                sql.add(lead + key + (order.descending() ? " DESC" : "") + syntax.nullsLowest(order.descending()));
                lead = ", ";
                continue;
            }
            MappedColumn column = catalog.column(tableAt(path, path.size()), order.attribute());
            String alias = subqueries && !path.isEmpty() ? conditions.newAlias() : joined.getOrDefault(path, ROOT);
            String value = column.value(alias + ".");
            value = subqueries ? subquery(path, 0, ROOT, alias, value) : value;
            String key = sortKey(column, value, order.ignoresCase() && column.type() == ValueType.STRING);
            if (key == null) {
                return false;
            }
            sql.add(lead).add(key).add(order.descending() ? " DESC" : "");
            // Saying where nulls go can cost the index.
            sql.add(!path.isEmpty() || placesNulls(column, condition) ? syntax.nullsLowest(order.descending()) : "");
            lead = ", ";
        }
        return true;
    }

    /** Where the rows are all null or all not, the order that an index has is as good as any. */
    private static boolean placesNulls(MappedColumn column, Condition condition) {
        return column.stored().nullable()
                && (column.stored().has(StoredColumn.Trait.INDEXED_NULLS_LOWEST)
                        || column.hasOtherNulls()
                        || condition.conjuncts().stream().noneMatch(part -> settlesNull(part, column.attribute())));
    }

    private static boolean settlesNull(Condition part, Attribute attribute) {
        Condition isNull = new Condition.IsNull(attribute);
        return (part instanceof Condition.Compare compare && compare.attribute() == attribute)
                || part.equals(isNull)
                || part.equals(isNull.not());
    }

    /** It goes through subqueries, since an outer join that finds no row would leave a count at zero. */
    private @Nullable String computedKey(Order order) {
        Expression expression = order.attribute().expression().orElseThrow();
        List<Join> path = order.joins();
        JoinChain chain = JoinChain.NONE;
        for (int i = 0; i < path.size(); i++) {
            chain = chain.then(tableAt(path, i), path.get(i));
        }
        String alias = path.isEmpty() ? ROOT : conditions.newAlias();
        Term term = conditions
                .expressions()
                .write(new ExpressionWriter.Row(tableAt(path, path.size()), alias, chain, null), expression);
        if (term == null || !term.isOrdered(expression) || expression.inputs().isEmpty()) {
            return null;
        }
        return subquery(path, 0, ROOT, alias, term.sql());
    }

    /** The value, which is about the alias {@code last}, for the row at the end of a path. */
    private String subquery(List<Join> path, int step, String alias, String last, String value) {
        if (step == path.size()) {
            return value;
        }
        String inner = step == path.size() - 1 ? last : conditions.newAlias();
        return "(SELECT " + subquery(path, step + 1, inner, last, value) + " FROM "
                + catalog.table(path.get(step).table()).quoted() + " " + inner + " WHERE "
                + requireNonNull(conditions.joining(tableAt(path, step), alias, path.get(step), inner)) + ")";
    }

    private @Nullable String sortKey(MappedColumn column, String value, boolean ignoresCase) {
        if (column.keepsStoreOrder()) {
            return ignoresCase ? "LOWER(" + value + ")" : value;
        }
        if (!ComparisonWriter.isComparable(column) || !column.comparison().ordered() || !syntax.sortsWhole(column)) {
            return null;
        }
        String key = column.comparison().key(value);
        return !ignoresCase ? key : column.isText() ? syntax.folded(sql, key) : null;
    }

    private void require(boolean exact) {
        if (!exact) {
            throw new UnsupportedByStoreException(
                    "The database cannot answer this query on " + table + " exactly. Ask canFilter and canSort first.");
        }
    }
}
