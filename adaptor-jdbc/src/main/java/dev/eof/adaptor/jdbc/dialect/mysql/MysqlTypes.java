package dev.eof.adaptor.jdbc.dialect.mysql;

import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.ComparisonRule;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.DateTimeException;
import java.time.LocalTime;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** How the columns of MySQL and MariaDB hold and compare values. */
final class MysqlTypes extends TypeMapping {
    /** Stands between a type and its collation in the name of a column's type. */
    static final String COLLATE = " collate ";

    /** What MySQL calls latin1 is this character set. */
    private static final Charset LATIN1 = Charset.forName("windows-1252");

    private static final Pattern TIME_OF_DAY = Pattern.compile("([01]\\d|2[0-3]):.*");
    private static final int FIRST_YEAR = 1901;
    private static final int LAST_YEAR = 2155;

    private final String exactCollation;

    MysqlTypes(String exactCollation) {
        this.exactCollation = exactCollation;
    }

    @Override
    public Object parameter(Object value) {
        return withoutZoneOrUuid(value);
    }

    /** A {@code TIME} is also a duration, which only text can hold. */
    @Override
    public StoredColumn adapt(StoredColumn column, ValueType type) {
        return column.kind() == ColumnKind.TIME && type == ValueType.STRING && column.scale() == 0
                ? column.withKind(ColumnKind.OTHER, StoredColumn.ANY)
                : column;
    }

    /** The server prints only six digits of a {@code FLOAT}, but all those of a double. */
    @Override
    public String value(StoredColumn column, String reference) {
        return column.kind() == ColumnKind.FLOAT ? "(" + reference + " + 0e0)" : reference;
    }

    /** The drivers would wrap a duration into a time of day, and disagree about a date with zeros. Such values come as text. */
    @Override
    public @Nullable Object read(ColumnKind kind, ResultSet row, int at) throws SQLException {
        if (kind == ColumnKind.TIME) {
            String text = row.getString(at);
            return text != null && TIME_OF_DAY.matcher(text).matches() ? LocalTime.parse(text) : text;
        }
        try {
            return super.read(kind, row, at);
        } catch (SQLException | DateTimeException e) {
            String text = kind == ColumnKind.DATE || kind == ColumnKind.TIMESTAMP ? row.getString(at) : null;
            if (text == null) {
                throw e;
            }
            return text.startsWith("0000-00-00") ? null : text;
        }
    }

    /** A server in strict mode refuses a date of zeros as a literal, but it is below every other. */
    @Override
    public @Nullable String standsForNull(StoredColumn column, String reference) {
        return column.kind() == ColumnKind.DATE || column.kind() == ColumnKind.TIMESTAMP
                ? reference + " < '0000-01-01'"
                : null;
    }

    @Override
    public void bind(ColumnKind kind, PreparedStatement statement, int at, @Nullable Object value) throws SQLException {
        if (value instanceof UUID) {
            statement.setString(at, value.toString());
        } else {
            super.bind(kind, statement, at, value);
        }
    }

    @Override
    public @Nullable String misfit(StoredColumn column, Object value) {
        if (value instanceof String text) {
            return isEncodable(column, text)
                    ? null
                    : "its character set lacks a character of the text. Convert the column to utf8mb4";
        }
        if (column.typeName().equals("year")
                && value instanceof Number year
                && year.longValue() != 0
                && (year.longValue() < FIRST_YEAR || year.longValue() > LAST_YEAR)) {
            return "it holds the years " + FIRST_YEAR + " to " + LAST_YEAR
                    + ". Give all four digits, or use SMALLINT for the column";
        }
        if (value instanceof Double number
                && Double.isFinite(number)
                && column.scale() != StoredColumn.ANY
                && BigDecimal.valueOf(number).stripTrailingZeros().scale() > column.scale()) {
            return "it keeps " + column.scale()
                    + " digits after the point. Round the value, or use plain DOUBLE for the column";
        }
        return value instanceof Double ? finiteMisfit(value) : yearMisfit(value, 1);
    }

    private static boolean isEncodable(StoredColumn column, String text) {
        return switch (characterSet(column)) {
            case "utf8", "utf8mb3", "ucs2" -> text.length() == text.codePointCount(0, text.length());
            case "ascii" -> text.chars().allMatch(unit -> unit < 128);
            case "latin1" -> LATIN1.newEncoder().canEncode(text);
            default -> true;
        };
    }

    /** The name of a column's character set, which is empty if it holds no text. */
    static String characterSet(StoredColumn column) {
        String type = column.typeName();
        int start = type.indexOf(COLLATE) + COLLATE.length();
        return start < COLLATE.length() ? "" : type.substring(start, Math.max(start, type.indexOf('_', start)));
    }

    @Override
    public ComparisonRule comparison(StoredColumn column, ValueType type, boolean isKey) {
        if (column.kind() == ColumnKind.UUID) {
            // MariaDB's UUID type orders the parts of some UUIDs from last to first.
            return new ComparisonRule(
                    ComparisonRule.Equality.NATIVE, id -> "CAST(CAST(" + id + " AS CHAR) AS BINARY(36))", true);
        }
        boolean mayBeNoTime = type == ValueType.STRING
                && (column.kind() == ColumnKind.DATE || column.kind().type().hasTime());
        return column.kind() == ColumnKind.FLOAT || (mayBeNoTime && !isKey)
                ? ComparisonRule.INEXACT
                : super.comparison(column, type, isKey);
    }

    @Override
    protected ComparisonRule textComparison(StoredColumn column) {
        UnaryOperator<String> key = text -> "CONVERT(" + text + " USING utf8mb4) COLLATE " + exactCollation;
        // Comparing a column with text that its character set lacks is an error.
        boolean known = characterSet(column).matches("utf.*|ucs2|ascii|latin1");
        return known ? byCodePoint(column, key) : new ComparisonRule(ComparisonRule.Equality.KEYED, key, true);
    }
}
