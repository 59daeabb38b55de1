package dev.eof.adaptor.jdbc.query;

import dev.eof.access.support.Decimals;
import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.ComparisonRule;
import dev.eof.adaptor.jdbc.column.Conversions;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.api.model.Expression;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/**
 * An expression as SQL, without parameters.
 *
 * @param source the column whose own values it gives, if it calculates none
 * @param digits how large it may be, if it is an exact number
 */
record Term(
        String sql, @Nullable MappedColumn source, @Nullable Digits digits) {

    /** The most digits before and after the point. */
    record Digits(int whole, int scale) {
        static final Digits INT = new Digits(10, 0);
        static final Digits LONG = new Digits(19, 0);

        /** Stands for each limit of a column that has none. */
        static final int OPEN = 1000;

        /** Null unless the column holds exact numbers, as its attribute does. */
        static @Nullable Digits of(MappedColumn column) {
            StoredColumn stored = column.stored();
            ValueType type = column.type();
            if (!comparesNatively(column) || !type.isNumber() || type == ValueType.DOUBLE) {
                return null;
            }
            if (stored.kind() == ColumnKind.WHOLE) {
                return type == ValueType.INT
                        ? INT
                        : type == ValueType.LONG ? LONG : new Digits(stored.size() > Long.SIZE ? OPEN : 20, 0);
            }
            if (stored.kind() != ColumnKind.DECIMAL) {
                return null;
            }
            if (stored.size() > OPEN) {
                return new Digits(OPEN, OPEN);
            }
            // A floating decimal of few digits rounds its sums.
            return stored.scale() == StoredColumn.ANY
                    ? null
                    : new Digits(stored.size() - stored.scale(), Math.max(0, stored.scale()));
        }

        static Digits of(BigDecimal number) {
            return new Digits(Math.max(1, number.precision() - number.scale()), Math.max(0, number.scale()));
        }
    }

    static Term of(MappedColumn column, String alias) {
        String value = column.value(alias + ".");
        return new Term(
                column.hasOtherNulls()
                        ? "CASE WHEN " + column.isNull(alias + ".") + " THEN NULL ELSE " + value + " END"
                        : value,
                column,
                Digits.of(column));
    }

    /** Whether the database's own equality and order of the column are those of the attribute's values. */
    static boolean comparesNatively(MappedColumn column) {
        ComparisonRule rule = column.comparison();
        return ComparisonWriter.isComparable(column)
                && rule.equality() == ComparisonRule.Equality.NATIVE
                && rule.ordered()
                && rule.key("").isEmpty();
    }

    Term withSql(String other) {
        return new Term(other, source, digits);
    }

    /** Whether it can be compared and sorted as it stands. */
    boolean isOrdered(Expression expression) {
        return source == null ? expression.type() != ValueType.STRING : comparesNatively(source) && !source.isText();
    }

    /** Throws {@link IllegalArgumentException} if the value is not exactly one of the expression's type. */
    @Nullable
    Object read(ResultSet row, int at, Expression expression, TypeMapping types) throws SQLException {
        if (source != null) {
            return source.read(row, at);
        }
        Object stored = expression.type() == ValueType.DATE ? types.read(ColumnKind.DATE, row, at) : row.getObject(at);
        if (LocalDate.MAX.equals(stored)) {
            throw new IllegalArgumentException("the database takes infinity for the start of its own period");
        }
        if (stored == null || digits == null) {
            return stored == null ? null : Conversions.convert(stored, expression.type());
        }
        if (stored instanceof Double || stored instanceof Float) {
            throw new IllegalArgumentException("the database has calculated with floating-point numbers");
        }
        Object value = expression.type().convert(stored);
        boolean isPadded = digits.scale >= MappedColumn.OPEN_SCALE && digits.scale < Digits.OPEN;
        return value instanceof BigDecimal decimal
                        && (expression.scale().isPresent() || isPadded || decimal.scale() < 0)
                ? Decimals.paddedOrTrimmed(decimal, expression.scale().orElse(0))
                : value;
    }
}
