package dev.eof.adaptor.jdbc.query;

import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.database.CatalogCache;
import dev.eof.adaptor.jdbc.dialect.Calculations;
import dev.eof.adaptor.jdbc.dialect.QuerySyntax;
import dev.eof.adaptor.jdbc.query.Term.Digits;
import dev.eof.api.model.Expression;
import dev.eof.api.model.Expression.Aggregate;
import dev.eof.api.model.Expression.Arithmetic;
import dev.eof.api.model.Relationship;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Join;
import dev.eof.api.value.AggregateFunction;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Writes the expressions of one statement. Each method returns null if the database cannot give the value exactly. */
final class ExpressionWriter {
    /** Databases limit the tables of one select, and are slow to plan many. */
    private static final int MOST_TABLES = 16;

    /** A sum has up to this many digits more than its values. */
    private static final int SUM_DIGITS = 10;

    /** Some databases have no lowest and highest for these. */
    private static final Set<ValueType> WITHOUT_EXTREMES = Set.of(ValueType.BOOLEAN, ValueType.UUID, ValueType.BYTES);

    /** The outer joins of one select. */
    static final class OuterJoins {
        private final StringBuilder sql = new StringBuilder();
        private final Map<Map.Entry<String, Join>, String> aliases = new HashMap<>();

        @Override
        public String toString() {
            return sql.toString();
        }
    }

    /**
     * The row that an expression is about.
     *
     * @param joins where to-ones are joined to it; null to reach them by subqueries
     */
    record Row(
            Table table,
            String alias,
            JoinChain chain,
            @Nullable OuterJoins joins) {}

    private final CatalogCache catalog;
    private final QuerySyntax syntax;
    private final Calculations exact;
    private final ConditionWriter conditions;
    private int tables;
    private int subqueries;

    ExpressionWriter(CatalogCache catalog, QuerySyntax syntax, ConditionWriter conditions) {
        this.catalog = catalog;
        this.syntax = syntax;
        this.exact = syntax.calculations();
        this.conditions = conditions;
    }

    /** How many subqueries it has written. */
    int subqueries() {
        return subqueries;
    }

    @Nullable
    Term write(Row row, Expression expression) {
        if (expression instanceof Expression.Column column) {
            MappedColumn mapped = catalog.column(row.table, column.in(row.table));
            return ComparisonWriter.isComparable(mapped) ? Term.of(mapped, row.alias) : null;
        }
        if (expression instanceof Expression.Constant constant) {
            BigDecimal number = (BigDecimal) ValueType.DECIMAL.convert(constant.value());
            return new Term(number.toPlainString(), null, Digits.of(number));
        }
        if (expression instanceof Arithmetic arithmetic) {
            return arithmetic(arithmetic, write(row, arithmetic.left()), write(row, arithmetic.right()));
        }
        if (expression instanceof Expression.Period period) {
            return period(period, write(row, period.time()));
        }
        if (expression instanceof Expression.Through through && through.step() instanceof Relationship step) {
            return through(row, Join.of(row.table, step), through.value());
        }
        if (expression instanceof Aggregate aggregate && aggregate.step() instanceof Relationship step) {
            return subquery(row, Join.of(row.table, step), member -> aggregate(member, aggregate));
        }
        return expression instanceof Aggregate aggregate && aggregate.step() == null ? aggregate(row, aggregate) : null;
    }

    private @Nullable Term arithmetic(Arithmetic arithmetic, @Nullable Term left, @Nullable Term right) {
        if (left == null || right == null || left.digits() == null || right.digits() == null) {
            return null;
        }
        Digits a = left.digits();
        Digits b = right.digits();
        Digits result = arithmetic.operator() == Arithmetic.Operator.TIMES
                ? new Digits(a.whole() + b.whole(), a.scale() + b.scale())
                : new Digits(Math.max(a.whole(), b.whole()) + 1, Math.max(a.scale(), b.scale()));
        String symbol = switch (arithmetic.operator()) {
            case PLUS -> " + ";
            case MINUS -> " - ";
            case TIMES -> " * ";
        };
        return isExact(result)
                ? new Term(
                        "(" + widened(left.sql(), a, arithmetic) + symbol + widened(right.sql(), b, arithmetic) + ")",
                        null,
                        result)
                : null;
    }

    /** Whole numbers would otherwise overflow at the size of their columns, or at zero if those have no sign. */
    private String widened(String sql, Digits digits, Arithmetic arithmetic) {
        if (arithmetic.type() == ValueType.LONG) {
            return "CAST(" + sql + " AS " + exact.longType() + ")";
        }
        return digits.scale() == 0 && digits.whole() < Digits.OPEN
                ? "CAST(" + sql + " AS DECIMAL(" + digits.whole() + "))"
                : sql;
    }

    boolean isExact(Digits digits) {
        return digits.whole() + digits.scale() <= exact.digits() && digits.scale() <= exact.scale();
    }

    private @Nullable Term period(Expression.Period period, @Nullable Term time) {
        MappedColumn source = time == null ? null : time.source();
        if (time == null || (source != null && !Term.comparesNatively(source))) {
            return null;
        }
        String sql = exact.periods()
                .start(
                        period.unit(),
                        source == null ? ColumnKind.DATE : source.stored().kind(),
                        time.sql());
        return sql == null ? null : new Term(sql, null, null);
    }

    private @Nullable Term through(Row row, Join join, Expression value) {
        // An outer join that finds no row makes columns null, but would leave a count at zero.
        if (row.joins == null || value.inputs().stream().allMatch(Aggregate.class::isInstance)) {
            return subquery(row, join, far -> write(far, value));
        }
        String alias = row.joins.aliases.get(Map.entry(row.alias, join));
        if (alias == null) {
            alias = conditions.newAlias();
            String on = joining(row, join, alias);
            if (on == null) {
                return null;
            }
            row.joins.sql.append(" LEFT JOIN " + catalog.table(join.table()).quoted() + " " + alias + " ON " + on);
            row.joins.aliases.put(Map.entry(row.alias, join), alias);
        }
        return write(new Row(join.table(), alias, row.chain.then(row.table, join), row.joins), value);
    }

    private @Nullable Term subquery(Row row, Join join, Function<Row, @Nullable Term> selected) {
        String alias = conditions.newAlias();
        String on = joining(row, join, alias);
        Row far = new Row(join.table(), alias, row.chain.then(row.table, join), new OuterJoins());
        Term term = on == null || !far.chain.isAffordable(syntax) ? null : selected.apply(far);
        subqueries++;
        return term == null
                ? null
                : term.withSql("(SELECT " + term.sql() + " FROM "
                        + catalog.table(join.table()).quoted() + " " + alias + far.joins + " WHERE " + on + ")");
    }

    private @Nullable String joining(Row row, Join join, String alias) {
        return ++tables > MOST_TABLES || catalog.find(join.table()) == null
                ? null
                : conditions.joining(row.table, row.alias, join, alias);
    }

    private @Nullable Term aggregate(Row member, Aggregate aggregate) {
        if (aggregate.operand() == null) {
            return new Term("COUNT(*)", null, Digits.INT);
        }
        Term operand = write(member, aggregate.operand());
        if (operand == null) {
            return null;
        }
        if (aggregate.function() == AggregateFunction.COUNT) {
            return new Term("COUNT(" + operand.sql() + ")", null, Digits.INT);
        }
        if (aggregate.function() == AggregateFunction.MIN || aggregate.function() == AggregateFunction.MAX) {
            return extreme(aggregate, operand);
        }
        Digits digits = operand.digits();
        if (digits == null || !isExact(digits)) {
            return null;
        }
        // A group's sum of nothing may stay null, since EOF merges it with others.
        String sum = "SUM(" + operand.sql() + ")";
        return new Term(
                aggregate.step() == null ? sum : "COALESCE(" + sum + ", 0)",
                null,
                new Digits(digits.whole() + SUM_DIGITS, digits.scale()));
    }

    private @Nullable Term extreme(Aggregate aggregate, Term operand) {
        MappedColumn source = operand.source();
        if (WITHOUT_EXTREMES.contains(aggregate.type())
                || (source != null
                        && WITHOUT_EXTREMES.contains(source.stored().kind().type()))) {
            return null;
        }
        if (source == null || Term.comparesNatively(source)) {
            return operand.withSql(aggregate.function() + "(" + operand.sql() + ")");
        }
        return source.isText() && source.comparison().ordered()
                ? new Term(aggregate.function() + "(" + source.comparison().key(operand.sql()) + ")", null, null)
                : null;
    }
}
