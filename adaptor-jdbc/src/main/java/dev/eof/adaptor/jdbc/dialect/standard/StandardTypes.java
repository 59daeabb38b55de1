package dev.eof.adaptor.jdbc.dialect.standard;

import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.ComparisonRule;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.api.value.ValueType;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import org.jspecify.annotations.Nullable;

/** Leaves to memory the comparisons about which the standard lets databases differ. */
final class StandardTypes extends TypeMapping {
    private final ListedTypes listed;
    private final Features features;

    StandardTypes(ListedTypes listed, Features features) {
        this.listed = listed;
        this.features = features;
    }

    @Override
    public @Nullable Object read(ColumnKind kind, ResultSet row, int at) throws SQLException {
        return isLegacyTime(kind) ? LegacyTimes.read(kind, row, at) : super.read(kind, row, at);
    }

    private boolean isLegacyTime(ColumnKind kind) {
        return !features.javaTime() && LegacyTimes.serves(kind);
    }

    /** Binds a negative zero as zero, since a database may tell the two apart. */
    @Override
    public void bind(ColumnKind kind, PreparedStatement statement, int at, @Nullable Object value) throws SQLException {
        if (value != null && isLegacyTime(kind)) {
            LegacyTimes.bind(statement, at, value);
        } else {
            super.bind(kind, statement, at, value instanceof Double number && number == 0 ? (Object) 0.0 : value);
        }
    }

    @Override
    public Object parameter(Object value) {
        Object plain = withoutZoneOrUuid(value);
        return features.javaTime() ? plain : LegacyTimes.parameter(plain);
    }

    @Override
    protected ComparisonRule textComparison(StoredColumn column) {
        if (features.searchesClobs() && column.typeName().equals("clob")) {
            return new ComparisonRule(ComparisonRule.Equality.SEARCHED, text -> "CAST(" + text + " AS CLOB)", false);
        }
        ComparisonRule rule = super.textComparison(column);
        if (!rule.isExact() || features.comparesConcatenations()) {
            return rule;
        }
        int widest = listed.widest(Types.VARCHAR, StoredColumn.ANY);
        return column.size() < widest
                ? new ComparisonRule(
                        rule.equality(), text -> "CAST(" + rule.key(text) + " AS VARCHAR(" + widest + "))", false)
                : ComparisonRule.INEXACT;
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
