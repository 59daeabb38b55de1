package dev.eof.adaptor.jdbc.query;

import static java.util.Objects.requireNonNull;

import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.api.model.Expression;
import dev.eof.api.spi.Condition;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.time.LocalDate;

/** Writes the tests of derived attributes and aggregates. Each method returns false if the database cannot make one exactly. */
record ComputedComparisons(Sql sql, ExpressionWriter expressions, TypeMapping types) {

    boolean write(ExpressionWriter.Row row, Condition test, boolean negated) {
        Expression expression = requireNonNull(test.computed()).expression().orElseThrow();
        Term term = expressions.write(row, expression);
        if (term == null || !term.isOrdered(expression)) {
            return false;
        }
        // A negation must accept null too, and this spares working the value out a second time.
        sql.add(negated ? "CASE WHEN " : "").add(term.sql());
        boolean exact = test instanceof Condition.IsNull;
        if (exact) {
            sql.add(" IS NULL");
        } else if (test instanceof Condition.Compare compare) {
            sql.add(ComparisonWriter.symbol(compare.operator()) + "?");
            exact = bind(term, compare.value());
        } else if (test instanceof Condition.In in) {
            sql.add(" IN (" + Sql.repeated("?", in.keys().size()) + ")");
            exact = true;
            for (Tuple key : in.keys()) {
                exact &= bind(term, requireNonNull(key.get(0)));
            }
        }
        sql.add(negated ? " THEN 1 ELSE 0 END = 0" : "");
        return exact;
    }

    private boolean bind(Term term, Object value) {
        MappedColumn source = term.source();
        if (source != null) {
            Object stored = source.toColumnValueOrNull(value);
            sql.value(source::bind, stored == null ? value : stored);
            return stored != null;
        }
        if (value instanceof LocalDate) {
            sql.value((statement, at, date) -> statement.setObject(at, types.parameter(date)), value);
            return TypeMapping.yearMisfit(value, 1) == null;
        }
        BigDecimal number = ((BigDecimal) ValueType.DECIMAL.convert(value)).stripTrailingZeros();
        if (number.scale() <= 0 && number.toBigInteger().bitLength() < Integer.SIZE) {
            sql.value(ColumnKind.WHOLE::bind, number.longValueExact());
            return true;
        }
        sql.value((statement, at, decimal) -> statement.setObject(at, types.parameter(decimal)), number);
        return expressions.isExact(Term.Digits.of(number));
    }
}
