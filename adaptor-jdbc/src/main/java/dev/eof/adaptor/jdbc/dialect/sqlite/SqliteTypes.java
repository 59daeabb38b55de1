package dev.eof.adaptor.jdbc.dialect.sqlite;

import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.ComparisonRule;
import dev.eof.adaptor.jdbc.column.Conversions;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.temporal.Temporal;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How values live in SQLite's columns. In the catalog, a column's kind stands for its affinity: {@code DECIMAL} for the
 * numeric ones, {@code DOUBLE} for real, and {@code BYTES} for none.
 */
final class SqliteTypes extends TypeMapping {
    /** The types of columns in which a constraint allows one spelling of each value. */
    private static final Set<String> CANONICAL =
            Set.of("date_text", "time_text", "datetime_text", "instant_text", "uuid_text", "boolean_int");

    private static final Pattern NUMBER = Pattern.compile("\\s*[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?\\s*");
    private static final Pattern WHOLE = Pattern.compile("0|-?[1-9]\\d{0,17}");

    private final boolean utf8;

    SqliteTypes(boolean utf8) {
        this.utf8 = utf8;
    }

    /** Reads whatever is stored, because the driver's typed getters would turn any text into zero. */
    @Override
    public @Nullable Object read(ColumnKind kind, ResultSet row, int at) throws SQLException {
        return row.getObject(at);
    }

    @Override
    public void bind(ColumnKind kind, PreparedStatement statement, int at, @Nullable Object value) throws SQLException {
        statement.setObject(at, value);
    }

    @Override
    public Object parameter(Object value) {
        if (value instanceof BigDecimal decimal && decimal.precision() <= Conversions.DOUBLE_DIGITS) {
            return number(decimal);
        }
        return value instanceof Temporal || value instanceof BigDecimal || value instanceof UUID ? text(value) : value;
    }

    static boolean isCanonical(StoredColumn column) {
        return CANONICAL.contains(column.typeName());
    }

    @Override
    public boolean respells(StoredColumn column) {
        return false;
    }

    @Override
    public boolean hasManySpellings(StoredColumn column, ValueType type) {
        return (type == ValueType.UUID || type == ValueType.DATE || type.hasTime())
                && column.kind() != ColumnKind.BYTES
                && !isCanonical(column);
    }

    /** SQLite does not tell a column's collation, and a foreign key uses that of its target. */
    @Override
    public boolean collateAlike(StoredColumn one, StoredColumn other) {
        return false;
    }

    /** The kind that stands for the affinity of a declared type, by SQLite's own rules. */
    static ColumnKind affinity(String type) {
        if (type.contains("int")) {
            return ColumnKind.DECIMAL;
        }
        if (type.matches(".*(char|clob|text).*")) {
            return ColumnKind.TEXT;
        }
        if (type.contains("blob") || type.isEmpty() || type.equals("any")) {
            return ColumnKind.BYTES;
        }
        return type.matches(".*(real|floa|doub).*") ? ColumnKind.DOUBLE : ColumnKind.DECIMAL;
    }

    /** Gives a column the kind that suits the values. Text in a column of another affinity is {@code OTHER}. */
    @Override
    public StoredColumn adapt(StoredColumn column, ValueType type) {
        ColumnKind affinity = column.kind();
        ColumnKind kind;
        if (type == ValueType.BYTES
                || (type == ValueType.UUID && column.typeName().matches(".*(blob|binary).*"))) {
            kind = ColumnKind.BYTES;
        } else if (affinity == ColumnKind.TEXT) {
            kind = ColumnKind.TEXT;
        } else if (type == ValueType.DOUBLE
                || (affinity == ColumnKind.DOUBLE && (type.isNumber() || type == ValueType.BOOLEAN))) {
            kind = ColumnKind.DOUBLE;
        } else if (type.isNumber() || type == ValueType.BOOLEAN) {
            kind = ColumnKind.WHOLE;
        } else {
            kind = ColumnKind.OTHER;
        }
        return column.withKind(kind, StoredColumn.ANY);
    }

    @Override
    public Object convert(Object value, StoredColumn column) {
        if (column.kind().type() == ValueType.STRING) {
            if (yearMisfit(value, 0) != null) {
                throw new IllegalArgumentException("the year does not have four digits");
            }
            String example = column.example();
            String spelled = example == null ? null : SqliteSpellings.like(example, value);
            return spelled != null ? spelled : text(value);
        }
        return value instanceof BigDecimal decimal && column.kind() == ColumnKind.WHOLE
                ? number(decimal)
                : Conversions.convert(value, column.kind().type());
    }

    /** Converts a decimal to a long if it is one, and otherwise to the nearest double. */
    private static Object number(BigDecimal decimal) {
        long whole = decimal.longValue();
        return decimal.compareTo(BigDecimal.valueOf(whole)) == 0 ? (Object) whole : (Object) decimal.doubleValue();
    }

    /** Spells a value in one way only. Times are spelled as by SQLite's own functions, and sort as text. */
    static String text(Object value) {
        if (value instanceof BigDecimal decimal) {
            return decimal.stripTrailingZeros().toPlainString();
        }
        return value instanceof Instant || value instanceof LocalDateTime
                ? ValueType.format(Conversions.convert(value, ValueType.DATETIME))
                        .replace('T', ' ')
                : ValueType.format(value);
    }

    @Override
    public @Nullable String misfit(StoredColumn column, Object value) {
        if (value instanceof Double number && number.isNaN()) {
            return "SQLite has no NaN. Use null instead";
        }
        ColumnKind affinity = column.kind() == ColumnKind.OTHER ? affinity(column.typeName()) : ColumnKind.TEXT;
        boolean altered = affinity.type().isNumber()
                && NUMBER.matcher((String) value).matches()
                && (affinity == ColumnKind.DOUBLE
                        || !WHOLE.matcher((String) value).matches());
        return altered ? "it would turn the text into a number. Declare the column as TEXT" : null;
    }

    @Override
    public ComparisonRule comparison(StoredColumn column, ValueType type, boolean isKey) {
        ComparisonRule asText = textComparison(column);
        ColumnKind kind = column.kind();
        if (isCanonical(column) && column.typeName().startsWith(type + "_")) {
            return ComparisonRule.NATIVE;
        }
        if (kind == ColumnKind.TEXT && (type == ValueType.STRING || type == ValueType.OBJECT_ID)) {
            return asText;
        }
        boolean untyped = affinity(column.typeName()) == ColumnKind.BYTES;
        if (kind == ColumnKind.BYTES || (type.isNumber() && kind != ColumnKind.TEXT && !untyped)) {
            return ComparisonRule.NATIVE;
        }
        ComparisonRule.Equality equality = ComparisonRule.Equality.KEYED;
        if (type == ValueType.UUID) {
            equality = ComparisonRule.Equality.EITHER_CASE;
        } else if (isKey
                && (untyped || column.typeName().equals("decimal_text") || type == ValueType.STRING)
                && !type.hasTime()) {
            equality = ComparisonRule.Equality.NARROWING;
        }
        return new ComparisonRule(
                equality,
                value -> SqliteFunctions.KEY + "(" + value + ", '" + type.name() + "')",
                asText.ordered() || type != ValueType.STRING);
    }

    @Override
    protected ComparisonRule textComparison(StoredColumn column) {
        ComparisonRule comparison = byCodePoint(column, text -> text + " COLLATE BINARY");
        return new ComparisonRule(comparison.equality(), comparison.key(), utf8);
    }
}
