package dev.eof.adaptor.jdbc.column;

import dev.eof.api.value.ValueType;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.time.temporal.Temporal;
import java.util.Set;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** How a database's columns hold and compare values. The defaults are standard SQL and JDBC. Thread-safe. */
public class TypeMapping {
    /** Drivers disagree about the calendar before this year. */
    private static final int FIRST_GREGORIAN_YEAR = 1583;

    private static final int LAST_YEAR = 9999;
    private static final Set<ValueType> TIMELINE = Set.of(ValueType.DATE, ValueType.DATETIME, ValueType.INSTANT);

    /** The kind of a column that the driver describes. The type's name is in lower case. */
    public ColumnKind kind(int jdbcType, String typeName) {
        return switch (typeName) {
            case "uuid" -> ColumnKind.UUID;
            case "json" -> ColumnKind.OTHER;
            default -> ColumnKind.ofJdbcType(jdbcType);
        };
    }

    /**
     * The column as it treats values of one type, for a database in which that depends on the type. A list or an embedded
     * object comes as JSON text.
     */
    public StoredColumn adapt(StoredColumn column, ValueType type) {
        return column;
    }

    /** Whether the column may store text in another spelling than it was given. */
    public boolean respells(StoredColumn column) {
        return column.kind() == ColumnKind.OTHER && !column.has(StoredColumn.Trait.VERBATIM);
    }

    /** The expression that gives a column's value, for a type that can be neither read nor compared as it stands. */
    public String value(StoredColumn column, String reference) {
        return reference;
    }

    /** A test for what the column may hold besides null that is read as null. Returns null if there is no such thing. */
    public @Nullable String standsForNull(StoredColumn column, String reference) {
        return null;
    }

    /** Whether one value may have several spellings, which the database's foreign keys do not take for equal. */
    public boolean hasManySpellings(StoredColumn column, ValueType type) {
        return false;
    }

    /** Whether the two columns of a foreign key are known to take the same texts for equal. */
    public boolean collateAlike(StoredColumn one, StoredColumn other) {
        return one.typeName().equals(other.typeName()) && one.collation() == other.collation();
    }

    /** What the driver takes for a value that has been converted for a column. */
    public Object bindable(StoredColumn column, Object value) {
        return value;
    }

    public @Nullable Object read(ColumnKind kind, ResultSet row, int at) throws SQLException {
        return kind.read(row, at);
    }

    /** Converts a value for a column whose type is not that of its attribute. */
    public Object convert(Object value, StoredColumn column) {
        return Conversions.convert(value, column.kind().type());
    }

    public void bind(ColumnKind kind, PreparedStatement statement, int at, @Nullable Object value) throws SQLException {
        if (value == null) {
            statement.setNull(at, kind.jdbcType());
        } else {
            kind.bind(statement, at, value);
        }
    }

    /** Converts an argument of a command, for which no column is known, to what the driver takes. */
    public Object parameter(Object value) {
        return value instanceof Instant instant ? instant.atOffset(ZoneOffset.UTC) : value;
    }

    /**
     * Says why the database as a whole cannot hold a value that passed {@link StoredColumn#misfit}. Returns null if it
     * can.
     */
    public @Nullable String misfit(StoredColumn column, Object value) {
        if (value instanceof String text) {
            return utf16Misfit(column, text);
        }
        return value instanceof Double ? finiteMisfit(value) : yearMisfit(value, FIRST_GREGORIAN_YEAR);
    }

    /**
     * Decides how a column compares, given the type that the model sees in it.
     *
     * @param isKey whether the column alone is the primary key
     */
    public ComparisonRule comparison(StoredColumn column, ValueType type, boolean isKey) {
        return column.kind().type() == ValueType.STRING ? heldAsText(column, type) : heldByType(column, type);
    }

    /** Decides how a column's text compares. The standard ignores trailing spaces, so a full stop is put after them. */
    protected ComparisonRule textComparison(StoredColumn column) {
        if (column.kind() == ColumnKind.OTHER || column.collation() == StoredColumn.Collation.LOOSE) {
            return ComparisonRule.INEXACT;
        }
        return new ComparisonRule(
                column.kind() == ColumnKind.CHAR ? ComparisonRule.Equality.NATIVE : ComparisonRule.Equality.NARROWING,
                text -> "(" + unpadded(column, text) + " || '.')",
                false);
    }

    private ComparisonRule heldAsText(StoredColumn column, ValueType type) {
        ComparisonRule asText = textComparison(column);
        return switch (type) {
            case STRING, OBJECT_ID -> asText;
            case UUID ->
                column.kind() == ColumnKind.OTHER
                        ? inexact(asText)
                        : new ComparisonRule(
                                ComparisonRule.Equality.EITHER_CASE,
                                id -> asText.key("LOWER(" + id + ")"),
                                asText.ordered());
            // One value has many spellings: 7 and 007, true and Y.
            default -> inexact(asText);
        };
    }

    private static ComparisonRule heldByType(StoredColumn column, ValueType type) {
        ValueType held = column.kind().type();
        if (held == type) {
            return ComparisonRule.NATIVE;
        }
        if (type == ValueType.DOUBLE) {
            // Longer numbers that differ can be the same double.
            int most = held == ValueType.LONG ? Integer.SIZE : Conversions.DOUBLE_DIGITS;
            return column.size() <= most ? ComparisonRule.NATIVE : ComparisonRule.INEXACT;
        }
        boolean keepsOrder = (isNumeric(type) && isNumeric(held))
                || (TIMELINE.contains(type) && TIMELINE.contains(held))
                || (type == ValueType.UUID && held == ValueType.BYTES && column.size() == 16)
                || (type == ValueType.STRING && held == ValueType.UUID);
        if (keepsOrder) {
            return ComparisonRule.NATIVE;
        }
        return type == ValueType.STRING
                        && !(held == ValueType.DECIMAL && column.scale() != 0)
                        && held != ValueType.DOUBLE
                ? ComparisonRule.UNORDERED
                : ComparisonRule.INEXACT;
    }

    private static ComparisonRule inexact(ComparisonRule asText) {
        return asText.equality() == ComparisonRule.Equality.KEYED
                ? new ComparisonRule(ComparisonRule.Equality.INEXACT, asText.key(), false)
                : ComparisonRule.INEXACT;
    }

    private static boolean isNumeric(ValueType type) {
        return type.isNumber() || type == ValueType.BOOLEAN;
    }

    /** The rule for a column of text, given an expression that compares by code point. */
    protected static ComparisonRule byCodePoint(StoredColumn column, UnaryOperator<String> key) {
        if (column.kind() == ColumnKind.OTHER) {
            return new ComparisonRule(ComparisonRule.Equality.KEYED, key, true);
        }
        if (column.collation() == StoredColumn.Collation.CODE_POINT && column.kind() == ColumnKind.TEXT) {
            return ComparisonRule.NATIVE;
        }
        return new ComparisonRule(
                column.collation() == StoredColumn.Collation.LOOSE
                        ? ComparisonRule.Equality.NARROWING
                        : ComparisonRule.Equality.NATIVE,
                key,
                true);
    }

    /** Wraps an expression so that it gives a column's text without its padding. */
    public static String unpadded(StoredColumn column, String expression) {
        return column.kind() == ColumnKind.CHAR ? "TRIM(TRAILING ' ' FROM " + expression + ")" : expression;
    }

    /**
     * Says why a value's year is before the first or has five digits. Returns null if it is in range, or has no year.
     */
    public static @Nullable String yearMisfit(Object value, int firstYear) {
        int year = firstYear;
        if (value instanceof Instant instant) {
            boolean near = Math.abs(instant.getEpochSecond()) < 1L << 40;
            year = near ? instant.atOffset(ZoneOffset.UTC).getYear() : Integer.MAX_VALUE;
        } else if (value instanceof LocalDate || value instanceof LocalDateTime) {
            year = ((Temporal) value).get(ChronoField.YEAR);
        }
        return year < firstYear || year > LAST_YEAR
                ? "only the years " + firstYear + " to " + LAST_YEAR + " are supported. Use null for an open end"
                : null;
    }

    /** Refuses NaN and infinity, for a database that has neither. */
    protected static @Nullable String finiteMisfit(Object value) {
        return value instanceof Double number && !Double.isFinite(number)
                ? "it has no NaN or infinity. Use null instead"
                : null;
    }

    /** Refuses text that is too long, for a database that counts a column's width in UTF-16 units. */
    protected static @Nullable String utf16Misfit(StoredColumn column, String text) {
        return text.length() > column.size() ? column.tooLongReason() : null;
    }

    /** Converts an argument of a command for a database that has no time zones and no type for UUIDs. */
    protected static Object withoutZoneOrUuid(Object value) {
        return value instanceof Instant
                ? Conversions.convert(value, ValueType.DATETIME)
                : value instanceof UUID ? value.toString() : value;
    }
}
