package dev.eof.adaptor.jdbc.alter;

import dev.eof.access.support.ExactConversion;
import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.Conversions;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.api.value.ValueType;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Locale;
import java.util.stream.Collectors;

/** Writes values as literals, and their conversions as expressions. The defaults are standard SQL. Thread-safe. */
public class ValueSql {
    private static final String NO_FRACTION = "'000000000'";

    /** The literal for a value that has been converted for its column. */
    public String literal(Object value) {
        if (value instanceof byte[] bytes) {
            return "X'" + HexFormat.of().formatHex(bytes) + "'";
        }
        if (value instanceof String[] elements) {
            return Arrays.stream(elements).map(this::text).collect(Collectors.joining(", ", "ARRAY[", "]"));
        }
        if (value instanceof Double number && !Double.isFinite(number)) {
            return "CAST('" + number + "' AS DOUBLE PRECISION)";
        }
        if (value instanceof Number || value instanceof Boolean) {
            return ValueType.format(value).toUpperCase(Locale.ROOT);
        }
        if (value instanceof Instant || value instanceof LocalDateTime) {
            return text(ValueType.format(Conversions.convert(value, ValueType.DATETIME))
                            .replace('T', ' ')
                    + (value instanceof Instant ? "+00:00" : ""));
        }
        return text(ValueType.format(value));
    }

    /** The literal for some text. */
    public String text(String text) {
        return "'" + text.replace("'", "''") + "'";
    }

    /** Whether a session's mode, or a tool that splits scripts and fills in placeholders, could misread a plain literal. */
    protected static boolean needsEscapes(String text) {
        return text.contains("${") || text.chars().anyMatch(unit -> unit < ' ' || unit == '\\');
    }

    /** Text in which each such character, and each quote, has been replaced by a format of its code. */
    protected static String escaped(String text, String format) {
        StringBuilder escaped = new StringBuilder();
        text.codePoints()
                .forEach(point -> escaped.append(
                        point < ' ' || point == '\\' || point == '$' || point == '\''
                                ? format.formatted(point)
                                : Character.toString(point)));
        return escaped.toString();
    }

    protected String cast(String value, ColumnType type) {
        return "CAST(" + value + " AS " + type.name() + ")";
    }

    /** A value in the database's own spelling. */
    protected String asText(String value) {
        return "CAST(" + value + " AS VARCHAR)";
    }

    /** A number, or the text of one, as an exact decimal. A double stands for its shortest digits. */
    protected String asDecimal(String value, ValueType type) {
        return "CAST(" + (type == ValueType.DOUBLE ? asText(value) : value) + " AS NUMERIC)";
    }

    /** The digits of a decimal, without an exponent. */
    protected String decimalText(String value, StoredColumn column) {
        return asText(value);
    }

    /** A date, or a time with a date, or the text of one, as a time without a zone that keeps every digit. */
    protected String asTimestamp(String value) {
        return "CAST(" + value + " AS TIMESTAMP)";
    }

    /** The time in UTC of a value that has a zone. */
    protected String withoutZone(String value) {
        return "(" + value + " AT TIME ZONE 'UTC')";
    }

    /** A time in UTC as a value that has a zone. */
    protected String withZone(String value) {
        return "(" + value + " AT TIME ZONE 'UTC')";
    }

    protected String concat(String... parts) {
        return "(" + String.join(" || ", parts) + ")";
    }

    protected String sameText(String one, String other) {
        return one + " = " + other;
    }

    protected String length(String value, boolean ofBytes) {
        return (ofBytes ? "OCTET_LENGTH(" : "CHAR_LENGTH(") + value + ")";
    }

    protected String withoutTrailing(char character, String text) {
        return "TRIM(TRAILING '" + character + "' FROM " + text + ")";
    }

    /** Whether the database's own conversion keeps every value or fails. */
    public boolean convertsExactly(StoredColumn column, ValueType from, ValueType to, ColumnType type) {
        if (from == ValueType.INT || from == ValueType.LONG) {
            return to == ValueType.INT || to == ValueType.LONG || to == ValueType.DECIMAL;
        }
        boolean hasFraction = to == ValueType.DECIMAL || to.hasTime();
        return from == to
                && column.kind() == type.kind()
                && (hasFraction ? type.scale() >= column.scale() : type.size() >= column.size());
    }

    /**
     * The expression for what {@link ExactConversion} makes of a column's values. It need be right only for the usual
     * spellings, because a migration first compares the two for every row.
     */
    public String converted(String value, StoredColumn column, ValueType from, ValueType to, ColumnType type) {
        if (!converts(from, to)) {
            return cast("NULL", type);
        }
        if (to == ValueType.STRING || to == ValueType.OBJECT_ID || to == ValueType.BYTES) {
            return spelled(value, column, from);
        }
        if (to == ValueType.BOOLEAN) {
            return "(" + value + (from == ValueType.STRING ? " = 'true')" : " = 1)");
        }
        if (to.isNumber()) {
            return cast(to == ValueType.DOUBLE && from != ValueType.BOOLEAN ? value : number(value, from), type);
        }
        if (isMoment(to)) {
            String moment = moment(value, from, column.kind());
            return cast(type.kind() == ColumnKind.ZONED ? withZone(moment) : moment, type);
        }
        return type.kind() == ColumnKind.TEXT ? value : cast(value, type);
    }

    /** The condition that a value is null, or is the same after its conversion. */
    public final String survives(String value, StoredColumn column, ValueType from, ValueType to, ColumnType type) {
        return value + " IS NULL"
                + (converts(from, to)
                        ? " OR COALESCE("
                                + isKept(value, converted(value, column, from, to, type), column, from, to, type)
                                + ", FALSE)"
                        : "");
    }

    protected String isKept(
            String value, String result, StoredColumn column, ValueType from, ValueType to, ColumnType type) {
        if (type.kind().type() == ValueType.STRING || to == ValueType.BYTES) {
            return length(result, to == ValueType.BYTES) + " <= " + type.size();
        }
        if (to.isNumber() || (to == ValueType.BOOLEAN && from != ValueType.STRING)) {
            return number(result, to) + " = " + number(value, from);
        }
        if (from != ValueType.STRING) {
            return isMoment(to)
                    ? moment(result, to, type.kind()) + " = " + moment(value, from, column.kind())
                    : result + " = " + value;
        }
        String again = spelled(result, type.column(column.name()), to);
        return sameText(again, to.hasTime() ? "REPLACE(" + value + ", ' ', 'T')" : value);
    }

    private static boolean isMoment(ValueType type) {
        return type == ValueType.DATE || type == ValueType.DATETIME || type == ValueType.INSTANT;
    }

    /** Whether any value of one type can become one of another. */
    protected static boolean converts(ValueType from, ValueType to) {
        if (from == ValueType.BYTES || to == ValueType.BYTES) {
            return from == to;
        }
        return from == to
                || from == ValueType.STRING
                || to == ValueType.STRING
                || (isMoment(from) && isMoment(to))
                || ((from.isNumber() || from == ValueType.BOOLEAN) && (to.isNumber() || to == ValueType.BOOLEAN));
    }

    protected final String number(String value, ValueType type) {
        return type == ValueType.BOOLEAN
                ? "CASE WHEN " + value + " THEN 1 WHEN NOT " + value + " THEN 0 END"
                : asDecimal(value, type);
    }

    private String moment(String value, ValueType type, ColumnKind kind) {
        return asTimestamp(
                type == ValueType.STRING
                        ? "REPLACE(REPLACE(" + value + ", 'T', ' '), 'Z', '')"
                        : kind == ColumnKind.ZONED ? withoutZone(value) : value);
    }

    /** A value as {@link ValueType#format} spells it. */
    protected final String spelled(String value, StoredColumn column, ValueType type) {
        return switch (type) {
            case STRING, OBJECT_ID, BYTES -> value;
            case BOOLEAN -> "CASE WHEN " + value + " THEN 'true' WHEN NOT " + value + " THEN 'false' END";
            case DECIMAL ->
                column.scale() >= MappedColumn.OPEN_SCALE && column.scale() != StoredColumn.ANY
                        ? withoutTrailing('.', withoutTrailing('0', decimalText(value, column)))
                        : decimalText(value, column);
            case DOUBLE ->
                "CASE WHEN " + asText(value) + " LIKE '%.%' THEN " + asText(value) + " ELSE "
                        + concat(asText(value), "'.0'") + " END";
            case TIME -> time(asText(value), "00:00:00".length(), false);
            case DATETIME, INSTANT ->
                "REPLACE("
                        + time(
                                asText(column.kind() == ColumnKind.ZONED ? withoutZone(value) : value),
                                "2000-01-01 00:00:00".length(),
                                type == ValueType.INSTANT)
                        + ", ' ', 'T')";
            default -> asText(value);
        };
    }

    /** Respells the fraction of a second: without trailing zeros, or for an instant in groups of three digits. */
    protected final String time(String text, int wholeLength, boolean ofInstant) {
        String whole = "SUBSTR(" + text + ", 1, " + wholeLength + ")";
        String digits = "SUBSTR(" + text + ", " + (wholeLength + 2) + ", 9)";
        if (!ofInstant) {
            return concat(whole, withoutTrailing('.', withoutTrailing('0', concat("'.'", digits))));
        }
        String kept = "CASE " + length(withoutTrailing('0', digits), false)
                + " WHEN 0 THEN 0 WHEN 1 THEN 4 WHEN 2 THEN 4 WHEN 3 THEN 4 WHEN 4 THEN 7 WHEN 5 THEN 7 WHEN 6 THEN 7 ELSE 10 END";
        return concat(whole, "SUBSTR(" + concat("'.'", digits, NO_FRACTION) + ", 1, " + kept + ")", "'Z'");
    }
}
