package dev.eof.adaptor.jdbc.dialect.sqlite;

import dev.eof.adaptor.jdbc.alter.ColumnType;
import dev.eof.adaptor.jdbc.alter.ValueSql;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.api.value.ValueType;
import java.nio.charset.StandardCharsets;
import java.util.UUID;

/** SQLite's literals and conversions. Its casts never fail, and its times and long decimals are text. */
final class SqliteValues extends ValueSql {
    private static final int DATE_LENGTH = "2000-01-01".length();

    @Override
    public String literal(Object value) {
        if (value instanceof Double number && number.isInfinite()) {
            return number > 0 ? "9e999" : "-9e999";
        }
        return super.literal(value);
    }

    /** SQLite has no escapes, and a statement ends at U+0000. */
    @Override
    public String text(String text) {
        return text.indexOf(0) >= 0
                ? "(" + asText(literal(text.getBytes(StandardCharsets.UTF_8))) + ")"
                : super.text(text);
    }

    @Override
    protected String asText(String value) {
        return "CAST(" + value + " AS TEXT)";
    }

    @Override
    protected String asDecimal(String value, ValueType type) {
        return "CAST(" + value + " AS NUMERIC)";
    }

    @Override
    protected String decimalText(String value, StoredColumn column) {
        int scale = ColumnType.of(column.typeName()).scale();
        return scale >= MappedColumn.OPEN_SCALE
                ? trimmed(asText(value))
                : "CASE WHEN " + value + " IS NOT NULL THEN printf('%." + scale + "f', " + value + ") END";
    }

    private String trimmed(String digits) {
        return "CASE WHEN " + digits + " LIKE '%.%' THEN " + withoutTrailing('.', withoutTrailing('0', digits))
                + " ELSE " + digits + " END";
    }

    @Override
    protected String length(String value, boolean ofBytes) {
        return "length(" + value + ")";
    }

    @Override
    protected String withoutTrailing(char character, String text) {
        return "rtrim(" + text + ", '" + character + "')";
    }

    @Override
    public boolean convertsExactly(StoredColumn column, ValueType from, ValueType to, ColumnType type) {
        return false;
    }

    @Override
    public String converted(String value, StoredColumn column, ValueType from, ValueType to, ColumnType type) {
        if (!converts(from, to)) {
            return "NULL";
        }
        return switch (to) {
            case DECIMAL ->
                isText(type)
                        ? trimmed(asText(from == ValueType.BOOLEAN ? number(value, from) : value))
                        : number(value, from);
            case DATE -> "substr(" + value + ", 1, " + DATE_LENGTH + ")";
            case DATETIME, INSTANT -> time(withTime(value), "2000-01-01 00:00:00".length(), false);
            case TIME, UUID -> value;
            default -> super.converted(value, column, from, to, type);
        };
    }

    private static boolean isText(ColumnType type) {
        return type.name().endsWith("TEXT");
    }

    private static String withTime(String value) {
        return "(replace(replace(" + value + ", 'T', ' '), 'Z', '') || CASE length(" + value + ") WHEN " + DATE_LENGTH
                + " THEN ' 00:00:00' ELSE '' END)";
    }

    /** The checks of the new column hold text to the form of its type. */
    @Override
    protected String isKept(
            String value, String result, StoredColumn column, ValueType from, ValueType to, ColumnType type) {
        String isNumber = value + " GLOB '*[0-9]' AND " + value + " NOT GLOB '*[^0-9.-]*'";
        return switch (to) {
            case INT, LONG, DOUBLE, DECIMAL ->
                (from == ValueType.STRING ? isNumber + " AND " : "")
                        + (to == ValueType.INT
                                ? result + " BETWEEN " + Integer.MIN_VALUE + " AND " + Integer.MAX_VALUE + " AND "
                                : "")
                        + (to == ValueType.DECIMAL && !isText(type)
                                ? "round(" + result + ", " + type.scale() + ") = " + result + " AND "
                                : "")
                        + number(result, to) + " = " + number(value, from);
            case DATE -> "rtrim(substr(" + withTime(value) + ", " + (DATE_LENGTH + 1) + "), ' :.0') = ''";
            case DATETIME, INSTANT, TIME, UUID -> "TRUE";
            default -> super.isKept(value, result, column, from, to, type);
        };
    }
}
