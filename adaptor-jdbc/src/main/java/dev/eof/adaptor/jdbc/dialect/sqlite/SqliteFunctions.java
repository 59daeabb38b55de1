package dev.eof.adaptor.jdbc.dialect.sqlite;

import dev.eof.adaptor.jdbc.column.Conversions;
import dev.eof.api.value.LikePattern;
import dev.eof.api.value.ValueType;
import dev.eof.api.value.Values;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Objects;
import org.sqlite.Function;
import org.sqlite.SQLiteConnection;
import org.sqlite.core.Codes;

/**
 * The SQL functions through which SQLite compares as memory does. Only queries use them, so any other tool can still
 * open the file.
 */
final class SqliteFunctions {
    /**
     * This function takes a value and the name of a type. Its result sorts as the value does when it is read as that
     * type.
     */
    static final String KEY = "eof_key";

    /** This function takes text, a pattern and whether to ignore case. */
    static final String LIKE = "eof_like";

    /** This function folds the case of text. */
    static final String FOLD = "eof_fold";

    /** Adding this to an exponent gives a positive number of ten digits. */
    private static final long EXPONENT_BIAS = 5_000_000_000L;

    private SqliteFunctions() {}

    static void register(Connection wrapped) throws SQLException {
        Connection connection = wrapped.unwrap(SQLiteConnection.class);
        Function.create(connection, KEY, new SortKey(), 2, Function.FLAG_DETERMINISTIC);
        Function.create(connection, LIKE, new Like(), 3, Function.FLAG_DETERMINISTIC);
        Function.create(connection, FOLD, new Fold(), 1, Function.FLAG_DETERMINISTIC);
    }

    /**
     * Spells a number as text that sorts like it: the sign, the exponent, then the digits. Below zero, the last two are
     * reversed.
     */
    static String sortable(BigDecimal number) {
        if (number.signum() == 0) {
            return "1";
        }
        BigDecimal shortest = number.stripTrailingZeros();
        long exponent = (long) shortest.precision() - shortest.scale();
        String digits = shortest.unscaledValue().abs().toString();
        if (number.signum() > 0) {
            return "2" + (EXPONENT_BIAS + exponent) + digits;
        }
        StringBuilder key = new StringBuilder("0").append(EXPONENT_BIAS - exponent);
        digits.chars().forEach(digit -> key.append((char) ('9' - digit + '0')));
        return key.append('~').toString();
    }

    /** A function that gives null for a first argument of null. */
    private abstract static class OfValue extends Function {
        abstract void apply(Object value) throws SQLException;

        @Override
        protected final void xFunc() throws SQLException {
            try {
                switch (value_type(0)) {
                    case Codes.SQLITE_NULL -> result();
                    case Codes.SQLITE_INTEGER -> apply(value_long(0));
                    case Codes.SQLITE_FLOAT -> apply(value_double(0));
                    case Codes.SQLITE_BLOB -> apply(Objects.requireNonNullElse(value_blob(0), new byte[0]));
                    default -> apply(value_text(0));
                }
            } catch (IllegalArgumentException e) {
                error("a value in a compared column does not fit its attribute: " + e.getMessage());
            }
        }
    }

    private static final class SortKey extends OfValue {
        @Override
        void apply(Object stored) throws SQLException {
            Object value = Conversions.convert(stored, ValueType.valueOf(value_text(1)));
            if (value instanceof BigDecimal decimal) {
                result(sortable(decimal));
            } else if (value instanceof Double number) {
                result(number);
            } else if (value instanceof Number number) {
                result(number.longValue());
            } else {
                result(SqliteTypes.text(value));
            }
        }
    }

    private static final class Like extends OfValue {
        private LikePattern pattern = LikePattern.of("", false);

        @Override
        void apply(Object stored) throws SQLException {
            String source = value_text(1);
            boolean ignoresCase = value_int(2) == 1;
            if (pattern.ignoresCase() != ignoresCase || !pattern.toString().equals(source)) {
                pattern = LikePattern.of(source, ignoresCase);
            }
            result(pattern.matches((String) Conversions.convert(stored, ValueType.STRING)) ? 1 : 0);
        }
    }

    private static final class Fold extends OfValue {
        @Override
        void apply(Object stored) throws SQLException {
            result(String.valueOf(Values.foldCase(Conversions.convert(stored, ValueType.STRING))));
        }
    }
}
