package dev.eof.adaptor.jdbc.query;

import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.database.CatalogCache;
import dev.eof.adaptor.jdbc.database.SqlDatabase;
import dev.eof.adaptor.jdbc.dialect.QuerySyntax;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.api.Qualifier;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Join;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Writes conditions as SQL. A negation is pushed down to the comparisons, where it also accepts nulls; everywhere else
 * SQL's unknown then acts as false. Each method returns false if the database cannot answer exactly and in fair time,
 * and the SQL is then unusable.
 */
final class ConditionWriter {
    /** A subquery with more in it, as a path through sub-entities has, takes longer to plan than to answer in parts. */
    private static final int MOST_WITHIN_SUBQUERY = 32;

    private final CatalogCache catalog;
    private final QuerySyntax syntax;
    private final Sql sql;
    private final ExpressionWriter expressions;
    private final ComputedComparisons computed;
    private int aliases;
    private JoinChain chain = JoinChain.NONE;

    ConditionWriter(SqlDatabase database, Sql sql) {
        this.catalog = database.catalog();
        this.syntax = database.dialect().queries();
        this.sql = sql;
        this.expressions = new ExpressionWriter(catalog, syntax, this);
        this.computed =
                new ComputedComparisons(sql, expressions, database.dialect().types());
    }

    ExpressionWriter expressions() {
        return expressions;
    }

    String newAlias() {
        return "t" + ++aliases;
    }

    boolean usesOtherTables() {
        return aliases > 0;
    }

    boolean write(Table table, String alias, Condition condition, boolean negated) {
        if (condition instanceof Condition.Not not) {
            return write(table, alias, not.condition(), !negated);
        }
        if (condition instanceof Condition.And and) {
            return chain(table, alias, and.parts(), !negated, negated);
        }
        if (condition instanceof Condition.Or or) {
            return chain(table, alias, or.parts(), negated, negated);
        }
        if (condition.computed() != null) {
            return computed.write(new ExpressionWriter.Row(table, alias, chain, null), condition, negated);
        }
        if (condition instanceof Condition.IsNull isNull) {
            MappedColumn column = catalog.column(table, isNull.attribute());
            sql.add(
                    !negated
                            ? column.isNull(alias + ".")
                            : column.hasOtherNulls()
                                    ? "NOT " + column.isNull(alias + ".")
                                    : alias + "." + column.quoted() + " IS NOT NULL");
            return isNull.attribute().type().isScalar();
        }
        if (condition instanceof Condition.Exists exists) {
            sql.add(negated ? "NOT " : "");
            return exists(table, alias, exists);
        }
        sql.add(negated ? "(NOT (" : "");
        boolean exact = new ComparisonWriter(catalog, syntax, sql, table, alias + ".").write(condition);
        if (negated) {
            sql.add(")");
            for (MappedColumn column : catalog.columns(table, List.copyOf(condition.columns()))) {
                sql.add(column.stored().nullable() ? " OR " + alias + "." + column.quoted() + " IS NULL" : "");
            }
            sql.add(")");
        }
        return exact;
    }

    private boolean chain(Table table, String alias, List<Condition> parts, boolean all, boolean negated) {
        if (parts.isEmpty()) {
            sql.add(all ? "1 = 1" : "1 = 0");
            return true;
        }
        int step = (parts.size() + Sql.LONGEST_CHAIN - 1) / Sql.LONGEST_CHAIN;
        sql.add("(");
        for (int i = 0; i < parts.size(); i += step) {
            sql.add(i == 0 ? "" : all ? " AND " : " OR ");
            boolean exact = step == 1
                    ? write(table, alias, parts.get(i), negated)
                    : chain(table, alias, parts.subList(i, Math.min(parts.size(), i + step)), all, negated);
            if (!exact) {
                return false;
            }
        }
        sql.add(")");
        return true;
    }

    private boolean exists(Table table, String alias, Condition.Exists exists) {
        Join join = exists.join();
        String inner = newAlias();
        int before = aliases;
        String on = joining(table, alias, join, inner);
        JoinChain outer = chain;
        JoinChain longer = outer.then(table, join);
        if (on == null || !longer.isAffordable(syntax)) {
            return false;
        }
        sql.add("EXISTS (SELECT 1 FROM " + catalog.table(join.table()).quoted() + " " + inner + " WHERE " + on
                + " AND ");
        chain = longer;
        boolean exact = write(join.table(), inner, exists.condition(), false);
        chain = outer;
        sql.add(")");
        return exact && aliases - before <= MOST_WITHIN_SUBQUERY;
    }

    /** Returns the condition of a join, or null if the database cannot make it exactly. */
    @Nullable
    String joining(Table table, String alias, Join join, String joined) {
        List<MappedColumn> from = catalog.columns(table, join.from());
        List<MappedColumn> to = catalog.columns(join.table(), join.to());
        StringJoiner on = new StringJoiner(" AND ");
        for (int i = 0; i < from.size(); i++) {
            String equal = ComparisonWriter.compareColumns(
                    to.get(i), joined + ".", Qualifier.Operator.EQUAL, from.get(i), alias + ".");
            if (equal == null) {
                return null;
            }
            on.add(equal);
        }
        return on.toString();
    }
}
