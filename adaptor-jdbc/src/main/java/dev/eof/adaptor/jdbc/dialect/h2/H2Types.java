package dev.eof.adaptor.jdbc.dialect.h2;

import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.ComparisonRule;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.api.value.ValueType;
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

    @Override
    public @Nullable String misfit(StoredColumn column, Object value) {
        if (value instanceof String text) {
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
