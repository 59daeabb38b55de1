package dev.eof.adaptor.jdbc;

import dev.eof.access.adaptor.TableDefinition;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.value.LikePattern;
import dev.eof.api.value.ValueType;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Types;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Any other database. Nothing is known of how it orders text, so text is sorted in memory. */
final class StandardDialect extends Dialect {
    /** Drivers disagree about the calendar before this year. */
    private static final int FIRST_GREGORIAN_YEAR = 1583;

    private static final int WIDEST = 1 << 24;

    private final Map<Integer, Integer> widest = new HashMap<>();
    private final boolean sequences;

    StandardDialect(DatabaseMetaData metadata, ConnectionSettings settings) throws SQLException {
        super(settings, metadata.getIdentifierQuoteString().isBlank() ? "\"" : metadata.getIdentifierQuoteString());
        try (ResultSet type = metadata.getTypeInfo()) {
            while (type.next()) {
                widest.merge(type.getInt("DATA_TYPE"), (int) Math.min(WIDEST, type.getLong("PRECISION")), Math::max);
            }
        }
        this.sequences = !Jdbc.list(metadata.getTables(null, "INFORMATION_SCHEMA", "SEQUENCES", null), row -> true)
                .isEmpty();
    }

    @Override
    boolean limitsLockWaits() {
        return false;
    }

    @Override
    boolean locksBySelect() {
        return false;
    }

    @Override
    boolean reportsBatches() {
        return false;
    }

    @Override
    boolean hasSequences() {
        return sequences;
    }

    @Override
    String overridingIdentity() {
        return "";
    }

    @Override
    int maxValues() {
        return 1000;
    }

    @Override
    List<Column> columns(Handle handle, Name table) throws SQLException {
        Set<String> blind = new HashSet<>();
        try (PreparedStatement statement = handle.getConnection().prepareStatement("SELECT * FROM " + quote(table))) {
            ResultSetMetaData columns = statement.getMetaData();
            for (int i = 1; i <= columns.getColumnCount(); i++) {
                if (!columns.isCaseSensitive(i)) {
                    blind.add(columns.getColumnName(i));
                }
            }
        }
        return StandardCatalog.columns(
                handle.getConnection(),
                table,
                (name, type) -> blind.contains(name) ? Column.Collation.LOOSE : Column.Collation.EXACT);
    }

    @Override
    @Nullable
    String misfit(Column column, Object value) {
        if (value instanceof String text) {
            return text.length() > column.size() ? column.tooLong() : null;
        }
        return value instanceof Double ? finiteMisfit(value) : yearMisfit(value, FIRST_GREGORIAN_YEAR);
    }

    @Override
    void bind(Storage storage, PreparedStatement statement, int at, @Nullable Object value) throws SQLException {
        super.bind(storage, statement, at, value instanceof Double number && number == 0 ? (Object) 0.0 : value);
    }

    @Override
    Comparison comparison(Column column, ValueType type, boolean isKey) {
        Comparison comparison = super.comparison(column, type, isKey);
        // The standard lets a database pad bytes as it pads text, and says nothing of the order of UUIDs.
        return column.storage() == Storage.BYTES
                ? Comparison.INEXACT
                : column.storage() == Storage.UUID && comparison.isExact() ? Comparison.UNORDERED : comparison;
    }

    /** The standard ignores trailing spaces, so a full stop is put after them. */
    @Override
    Comparison textComparison(Column column) {
        if (column.storage() == Storage.OTHER || column.collation() == Column.Collation.LOOSE) {
            return Comparison.INEXACT;
        }
        return new Comparison(
                column.storage() == Storage.CHAR ? Comparison.Equality.NATIVE : Comparison.Equality.NARROWING,
                text -> "(" + Comparisons.unpadded(column, text) + " || '.')",
                false);
    }

    @Override
    boolean like(Sql sql, Field field, String reference, LikePattern pattern) {
        sql.add(field.comparison.key(reference) + Patterns.LIKE).value(Patterns.like(pattern.elements()) + ".");
        return !pattern.ignoresCase() && Patterns.count(pattern, LikePattern.ANY_ONE) == 0;
    }

    @Override
    Object parameter(Object value) {
        return value instanceof Instant
                ? Conversions.convert(value, ValueType.DATETIME)
                : value instanceof UUID ? value.toString() : value;
    }

    @Override
    Ddl ddl() {
        return new Ddl(this) {
            @Override
            String type(Attribute attribute, TableDefinition table) {
                return switch (Conversions.typeOf(attribute)) {
                    case STRING ->
                        "VARCHAR(" + utf16Width(attribute).orElse(widest.getOrDefault(Types.VARCHAR, WIDEST)) + ")";
                    case BYTES ->
                        "VARBINARY(" + attribute.width().orElse(widest.getOrDefault(Types.VARBINARY, WIDEST)) + ")";
                    default -> super.type(attribute, table);
                };
            }
        };
    }
}
