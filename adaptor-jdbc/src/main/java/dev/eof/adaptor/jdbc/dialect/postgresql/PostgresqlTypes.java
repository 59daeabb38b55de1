package dev.eof.adaptor.jdbc.dialect.postgresql;

import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.ComparisonRule;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.api.value.ValueType;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.time.LocalTime;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** How PostgreSQL's columns hold and compare values. */
final class PostgresqlTypes extends TypeMapping {
    /** This is 4713 BC. */
    private static final int FIRST_YEAR = -4712;

    private static final Set<String> NOT_FINITE = Set.of("NaN", "Infinity", "-Infinity");

    private final boolean unicode;

    PostgresqlTypes(boolean unicode) {
        this.unicode = unicode;
    }

    /** The driver reports these types as a plain timestamp, a double and a plain time. */
    @Override
    public ColumnKind kind(int jdbcType, String typeName) {
        return switch (typeName) {
            case "timestamptz" -> ColumnKind.ZONED;
            case "money", "timetz" -> ColumnKind.OTHER;
            default -> super.kind(jdbcType, typeName);
        };
    }

    /** Money is a decimal, unless the model asks for its text. Only text can hold the time 24:00. */
    @Override
    public StoredColumn adapt(StoredColumn column, ValueType type) {
        return (column.typeName().equals("money") || column.kind() == ColumnKind.TIME) && type == ValueType.STRING
                ? column.withKind(ColumnKind.OTHER, StoredColumn.ANY)
                : column;
    }

    /**
     * The server spells whatever is read as text, since the driver has spellings of its own for a statement that it has
     * run often. A cast of an address to text would add a netmask.
     */
    @Override
    public String value(StoredColumn column, String reference) {
        return switch (column.typeName()) {
            case "money" -> column.kind() == ColumnKind.DECIMAL ? "CAST(" + reference + " AS numeric)" : reference;
            case "inet" -> "abbrev(" + reference + ")";
            default -> respells(column) ? "CAST(" + reference + " AS text)" : reference;
        };
    }

    /** Gives as text the time 24:00, which the driver reads as the nanosecond before, and a decimal that is no number. */
    @Override
    public @Nullable Object read(ColumnKind kind, ResultSet row, int at) throws SQLException {
        if (kind == ColumnKind.DECIMAL) {
            try {
                return row.getBigDecimal(at);
            } catch (SQLException | ClassCastException notFinite) {
                return row.getString(at);
            }
        }
        Object value = super.read(kind, row, at);
        return kind == ColumnKind.TIME && LocalTime.MAX.equals(value) ? "24:00:00" : value;
    }

    /** A decimal that is no number stays text. */
    @Override
    public Object convert(Object value, StoredColumn column) {
        return column.typeName().equals("numeric") && value instanceof String text && NOT_FINITE.contains(text)
                ? text
                : super.convert(value, column);
    }

    /** Binds the text for an enum, JSON or the like without a type, so that the server gives it that of the column. */
    @Override
    public void bind(ColumnKind kind, PreparedStatement statement, int at, @Nullable Object value) throws SQLException {
        if (kind == ColumnKind.OTHER || (kind == ColumnKind.DECIMAL && value instanceof String)) {
            statement.setObject(at, value, Types.OTHER);
        } else {
            super.bind(kind, statement, at, value);
        }
    }

    @Override
    public @Nullable String misfit(StoredColumn column, Object value) {
        if (value instanceof String text) {
            return text.indexOf(0) >= 0
                    ? "PostgreSQL has no U+0000 in text. Remove it, or store the text as bytes"
                    : null;
        }
        return yearMisfit(value, FIRST_YEAR);
    }

    @Override
    protected ComparisonRule textComparison(StoredColumn column) {
        ComparisonRule comparison = byCodePoint(
                column,
                text -> (column.kind() == ColumnKind.TEXT ? text : "CAST(" + text + " AS text)") + " COLLATE \"C\"");
        if (column.typeName().equals("citext")) {
            return new ComparisonRule(ComparisonRule.Equality.NARROWING, comparison.key(), unicode);
        }
        return new ComparisonRule(comparison.equality(), comparison.key(), unicode);
    }
}
