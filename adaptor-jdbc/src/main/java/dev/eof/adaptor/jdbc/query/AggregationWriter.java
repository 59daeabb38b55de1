package dev.eof.adaptor.jdbc.query;

import dev.eof.adaptor.jdbc.column.ComparisonRule;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.database.SqlDatabase;
import dev.eof.adaptor.jdbc.dialect.QuerySyntax;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Expression;
import dev.eof.api.spi.Aggregation;
import dev.eof.api.spi.Query;
import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes one aggregation as SQL, and reads the rows of its answer. An instance writes one statement. */
public final class AggregationWriter {
    private final SqlDatabase database;
    private final QuerySyntax syntax;
    private final Aggregation aggregation;
    private final Sql sql = new Sql();
    private final ConditionWriter conditions;
    private final ExpressionWriter.OuterJoins joins = new ExpressionWriter.OuterJoins();
    private final List<Expression> selected;
    private final List<Term> terms = new ArrayList<>();
    private final List<String> keys = new ArrayList<>();
    private final boolean exact;

    public AggregationWriter(SqlDatabase database, Aggregation aggregation) {
        this.database = database;
        this.syntax = database.dialect().queries();
        this.aggregation = aggregation;
        this.conditions = new ConditionWriter(database, sql);
        this.selected = Stream.<Expression>concat(aggregation.groups().stream(), aggregation.aggregates().stream())
                .toList();
        this.exact = aggregation.groups().stream().allMatch(this::addGroup)
                && aggregation.aggregates().stream().allMatch(this::add);
    }

    /** Whether the database gives the groups and aggregates exactly. */
    public boolean isExact() {
        return exact;
    }

    private boolean add(Expression expression) {
        Term term = conditions
                .expressions()
                .write(new ExpressionWriter.Row(aggregation.table(), "t0", JoinChain.NONE, joins), expression);
        return term != null && terms.add(term);
    }

    /** A constant would be taken for the number of a column, and not every database groups by a subquery. */
    private boolean addGroup(Expression group) {
        if (group.inputs().isEmpty() || !add(group) || conditions.expressions().subqueries() > 0) {
            return false;
        }
        Term term = terms.get(terms.size() - 1);
        MappedColumn column = term.source();
        keys.add(term.sql());
        if (column == null) {
            return true;
        }
        // The column's own equality may put different values together, which the exact key then keeps apart.
        boolean isNative = column.comparison().equality() == ComparisonRule.Equality.NATIVE;
        List<String> further = syntax.furtherGroupKeys(
                column,
                term.sql(),
                isNative ? List.of() : List.of(column.comparison().key(term.sql())));
        keys.addAll(further == null ? List.of() : further);
        return further != null;
    }

    /** The statement for at most so many rows, or for {@link Query#NO_LIMIT}. */
    public Sql write(int limit) {
        sql.add(terms.stream().map(Term::sql).collect(Collectors.joining(", ", "SELECT ", " FROM ")))
                .add(database.catalog().table(aggregation.table()).quoted() + " t0" + joins);
        boolean filters = true;
        if (!aggregation.condition().isAlways()) {
            sql.add(" WHERE ");
            filters = conditions.write(aggregation.table(), "t0", aggregation.condition(), false);
        }
        if (!exact || !filters) {
            throw new UnsupportedByStoreException(
                    "The database cannot aggregate " + aggregation.table() + " so exactly.");
        }
        if (!keys.isEmpty()) {
            sql.add(" GROUP BY " + String.join(", ", keys)).add(limit == Query.NO_LIMIT ? "" : syntax.page(0, limit));
        }
        return conditions.usesOtherTables() ? sql.prepend(syntax.beforeSubqueries()) : sql;
    }

    /** Declines where a value is not exact. The rows are then read one by one, which also finds one that does not fit. */
    @Nullable
    Object[] read(ResultSet result) {
        @Nullable Object[] row = new Object[terms.size()];
        try {
            for (int i = 0; i < row.length; i++) {
                Term term = terms.get(i);
                row[i] = term.read(
                        result, i + 1, selected.get(i), database.dialect().types());
                if (term.source() == null && row[i] instanceof BigDecimal number) {
                    requireRoom(number, Objects.requireNonNull(term.digits()));
                }
            }
            return row;
        } catch (SQLException | IllegalArgumentException | DateTimeException e) {
            throw new UnsupportedByStoreException(
                    "The database did not aggregate " + aggregation.table() + " exactly.");
        }
    }

    /** A database may cut a sum of decimals off at the largest number that it has. */
    private void requireRoom(BigDecimal number, Term.Digits digits) {
        int most = syntax.calculations().digits();
        if (syntax.calculations().scale() > 0 && number.precision() - number.scale() + digits.scale() >= most) {
            throw new IllegalArgumentException();
        }
    }
}
