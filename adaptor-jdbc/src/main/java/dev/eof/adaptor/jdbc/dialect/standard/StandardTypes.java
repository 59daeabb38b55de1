package dev.eof.adaptor.jdbc.dialect.standard;

import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.ComparisonRule;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.api.value.ValueType;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** Leaves to memory the comparisons about which the standard lets databases differ. */
final class StandardTypes extends TypeMapping {
    /** Binds a negative zero as zero, since a database may tell the two apart. */
    @Override
    public void bind(ColumnKind kind, PreparedStatement statement, int at, @Nullable Object value) throws SQLException {
        super.bind(kind, statement, at, value instanceof Double number && number == 0 ? (Object) 0.0 : value);
    }

    @Override
    public Object parameter(Object value) {
        return withoutZoneOrUuid(value);
    }

    @Override
    public ComparisonRule comparison(StoredColumn column, ValueType type, boolean isKey) {
        ComparisonRule comparison = super.comparison(column, type, isKey);
        // The standard lets a database pad bytes as it pads text, and says nothing of the order of UUIDs.
        return column.kind() == ColumnKind.BYTES
                ? ComparisonRule.INEXACT
                : column.kind() == ColumnKind.UUID && comparison.isExact() ? ComparisonRule.UNORDERED : comparison;
    }
}
