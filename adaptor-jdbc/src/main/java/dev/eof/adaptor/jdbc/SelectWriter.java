package dev.eof.adaptor.jdbc;

import static java.util.Objects.requireNonNull;

import dev.eof.api.Qualifier;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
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

/** Writes one query as SQL. */
final class SelectWriter {
    private static final String ROOT = "t0";

    /** A result of up to this many rows is read at once. */
    private static final int SMALL = 2000;

    private final Catalog catalog;
    private final Dialect dialect;
    private final Table table;
    private final Sql sql = new Sql();
    private final ConditionWriter conditions;
    private final Map<List<Join>, String> joined = new HashMap<>();

    SelectWriter(Store store, Table table) {
        this.catalog = store.catalog;
        this.dialect = store.dialect;
        this.table = table;
        this.conditions = new ConditionWriter(store, sql);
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

    boolean canFilter(Condition condition) {
        return conditions.write(table, ROOT, condition, false);
    }

    boolean canSort(List<Order> orders) {
        return orders.stream().allMatch(order -> join(order.joins())) && orderBy(orders, false);
    }

    Sql select(Query query, List<Field> fields) {
        for (int i = 0; i < fields.size(); i++) {
            sql.add(i == 0 ? "SELECT t0." : ", t0.").add(fields.get(i).quoted);
        }
        from();
        // A locking query sorts through subqueries, since FOR UPDATE would refuse an outer join or lock its rows too.
        for (Order order : query.locks() ? List.<Order>of() : query.orders()) {
            require(join(order.joins()));
        }
        where(query.limit() == 0 ? Condition.never() : query.condition());
        require(orderBy(query.orders(), query.locks()));
        page(query);
        return finish(query.locks() && dialect.hasRowLocks() && dialect.locksBySelect() ? " FOR UPDATE" : "");
    }

    Sql count(Query query) {
        sql.add(query.isPaged() ? "SELECT COUNT(*) FROM (SELECT 1 AS one" : "SELECT COUNT(*)");
        from();
        where(query.limit() == 0 ? Condition.never() : query.condition());
        page(query);
        return finish(query.isPaged() ? ") counted" : "");
    }

    private Sql finish(String ending) {
        return sql.add(ending).prepend(conditions.usesOtherTables() ? dialect.beforeSubqueries() : "");
    }

    /** An update that changes nothing, and so only locks. */
    Sql touch(Query query) {
        Attribute attribute = table.columns().stream()
                .filter(column -> !column.isReadOnly() && !table.primaryKey().contains(column))
                .findFirst()
                .orElse(table.primaryKey().get(0));
        String column = catalog.field(table, attribute).quoted;
        sql.add("UPDATE " + catalog.table(table).quoted + " t0 SET " + column + " = " + column);
        where(query.condition());
        return sql;
    }

    private void from() {
        sql.add(" FROM ").add(catalog.table(table).quoted).add(" t0");
    }

    private void where(Condition condition) {
        if (!condition.isAlways()) {
            sql.add(" WHERE ");
            require(canFilter(condition));
        }
    }

    private void page(Query query) {
        sql.add(query.isPaged() && query.limit() > 0 ? dialect.page(query.offset(), query.limit()) : "");
    }

    private boolean join(List<Join> path) {
        String alias = ROOT;
        for (int i = 0; i < path.size(); i++) {
            String next = joined.get(path.subList(0, i + 1));
            if (next == null) {
                next = conditions.newAlias();
                String on = conditions.joining(tableAt(path, i), alias, path.get(i), next);
                if (on == null) {
                    return false;
                }
                sql.add(" LEFT JOIN " + catalog.table(path.get(i).table()).quoted + " " + next + " ON " + on);
                joined.put(path.subList(0, i + 1), next);
            }
            alias = next;
        }
        return true;
    }

    private Table tableAt(List<Join> path, int steps) {
        return steps == 0 ? table : path.get(steps - 1).table();
    }

    private boolean orderBy(List<Order> orders, boolean subqueries) {
        String lead = " ORDER BY ";
        for (Order order : orders) {
            List<Join> path = order.joins();
            Field field = catalog.field(tableAt(path, path.size()), order.attribute());
            String value =
                    subqueries ? subquery(path, 0, ROOT, field) : joined.getOrDefault(path, ROOT) + "." + field.quoted;
            String key = sortKey(field, value, order.ignoresCase() && field.type == ValueType.STRING);
            if (key == null) {
                return false;
            }
            sql.add(lead).add(key).add(order.descending() ? " DESC" : "");
            // Saying where nulls go can cost the index.
            sql.add(field.column.nullable() || !path.isEmpty() ? dialect.nullsLowest(order.descending()) : "");
            lead = ", ";
        }
        return true;
    }

    private String subquery(List<Join> path, int step, String alias, Field field) {
        if (step == path.size()) {
            return alias + "." + field.quoted;
        }
        String inner = conditions.newAlias();
        return "(SELECT " + subquery(path, step + 1, inner, field) + " FROM "
                + catalog.table(path.get(step).table()).quoted + " " + inner + " WHERE "
                + requireNonNull(conditions.joining(tableAt(path, step), alias, path.get(step), inner)) + ")";
    }

    private @Nullable String sortKey(Field field, String value, boolean ignoresCase) {
        if (field.keepsStoreOrder()) {
            return ignoresCase ? "LOWER(" + value + ")" : value;
        }
        if (!ComparisonWriter.isComparable(field) || !field.comparison.ordered() || !dialect.sortsWhole(field)) {
            return null;
        }
        String key = field.comparison.key(value);
        return !ignoresCase ? key : field.isText() ? dialect.folded(sql, key) : null;
    }

    private void require(boolean exact) {
        if (!exact) {
            throw new UnsupportedByStoreException(
                    "The database cannot answer this query on " + table + " exactly. Ask canFilter and canSort first.");
        }
    }
}
