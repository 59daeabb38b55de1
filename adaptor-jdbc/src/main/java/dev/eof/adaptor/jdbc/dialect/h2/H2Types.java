package dev.eof.adaptor.jdbc.dialect.h2;

import dev.eof.access.json.JsonValues;
import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.ComparisonRule;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.api.value.ValueType;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** How H2's columns hold and compare values. */
final class H2Types extends TypeMapping {

    @Override
    public ColumnKind kind(int jdbcType, String typeName) {
        return typeName.equals("decfloat") ? ColumnKind.DECIMAL : super.kind(jdbcType, typeName);
    }

    /** JSON is bound as bytes, because H2 would turn plain text into a JSON string. */
    @Override
    public StoredColumn adapt(StoredColumn column, ValueType type) {
        return column.typeName().equals("json") ? column.withKind(ColumnKind.BYTES, StoredColumn.ANY) : column;
    }

    private static boolean isArray(StoredColumn column) {
        return column.kind() == ColumnKind.OTHER && column.typeName().contains(" array");
    }

    @Override
    public String value(StoredColumn column, String reference) {
        return isArray(column) && column.has(StoredColumn.Trait.LIST) ? "CAST(" + reference + " AS JSON)" : reference;
    }

    /** H2 converts each element to the type of the array, but would take the whole text for one element. */
    @Override
    public Object bindable(StoredColumn column, Object value) {
        return isArray(column)
                ? JsonValues.scalarsIn((String) value).orElseThrow().toArray(String[]::new)
                : value;
    }

    @Override
    public void bind(ColumnKind kind, PreparedStatement statement, int at, @Nullable Object value) throws SQLException {
        if (kind == ColumnKind.WHOLE && value instanceof Integer whole) {
            // H2 would convert a long for each row and each key of a list that it compares.
            statement.setInt(at, whole);
        } else if (value instanceof String[]) {
            statement.setObject(at, value);
        } else {
            super.bind(kind, statement, at, value);
        }
    }

    /** An array is compared in memory. A write expects it as text, which at worst misses, and then looks again. */
    @Override
    public ComparisonRule comparison(StoredColumn column, ValueType type, boolean isKey) {
        return isArray(column)
                ? new ComparisonRule(ComparisonRule.Equality.INEXACT, array -> "CAST(" + array + " AS VARCHAR)", false)
                : super.comparison(column, type, isKey);
    }

    @Override
    public @Nullable String misfit(StoredColumn column, Object value) {
        if (value instanceof String text) {
            if (isArray(column) && JsonValues.scalarsIn(text).isEmpty()) {
                return "it holds an array. Write that as JSON, or make the attribute a list";
            }
            return utf16Misfit(column, text);
        }
        return value instanceof Instant ? yearMisfit(value, 0) : null;
    }

    /** H2 orders text by UTF-16 unit, but the bytes of UTF-8 by code point. */
    @Override
    protected ComparisonRule textComparison(StoredColumn column) {
        return byCodePoint(column, text -> "STRINGTOUTF8(" + unpadded(column, text) + ")");
    }
}
