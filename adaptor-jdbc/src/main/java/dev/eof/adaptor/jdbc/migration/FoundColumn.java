package dev.eof.adaptor.jdbc.migration;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.ExistingTable;
import dev.eof.access.adaptor.ExistingTable.Standing;
import dev.eof.access.adaptor.StoredValue;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.support.Decimals;
import dev.eof.adaptor.jdbc.alter.ColumnType;
import dev.eof.adaptor.jdbc.column.Conversions;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.column.ReferenceSpelling;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.ColumnFit;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.DateTimeException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An attribute and the column that a table has for it, if any: how the two differ, and what the column holds. */
final class FoundColumn {
    final @Nullable StoredColumn stored;

    /** The type of the values that the column holds now. */
    final ValueType held;

    private final Dialect dialect;
    private final TableDefinition definition;
    private final Attribute attribute;
    private final List<String> names;
    private final Standing type;
    private final Standing required;
    private final @Nullable MappedColumn mapped;
    private final MappedColumn migrated;

    FoundColumn(
            Dialect dialect,
            SqlSession session,
            TableDefinition definition,
            ColumnFit fit,
            boolean fixed,
            Attribute attribute,
            Map<String, StoredColumn> found)
            throws SQLException {
        this.dialect = dialect;
        this.definition = definition;
        this.attribute = attribute;
        this.names = List.copyOf(found.keySet());
        StoredColumn column = found.values().stream().findFirst().orElse(null);
        this.stored = column;
        this.type = column == null ? Standing.UNMET : fixed ? Standing.MET : fit.standing(session, attribute, column);
        this.required = column == null || fixed || hasRightNulls(column) ? Standing.MET : Standing.UNMET;
        this.held = column == null || type == Standing.MET
                ? Conversions.typeOf(attribute)
                : fit.heldType(session, attribute, column);
        this.mapped = column == null ? null : mapped(dialect, definition, attribute, column);
        this.migrated = mapped != null && type != Standing.UNMET
                ? mapped
                : mapped(
                        dialect,
                        definition,
                        attribute,
                        fit.withType(attribute.externalName(), column, fit.typeFor(attribute, column)));
    }

    static MappedColumn mapped(Dialect dialect, TableDefinition definition, Attribute attribute, StoredColumn column) {
        return new MappedColumn(
                dialect.types(),
                definition.table(),
                attribute,
                column,
                dialect.quoting().quote(column.name()),
                ReferenceSpelling.NONE);
    }

    /** A column may refuse null for an optional attribute if the database gives it a value, or if no save writes it. */
    private boolean hasRightNulls(StoredColumn column) {
        Table table = definition.table();
        if (column.computed() || table.primaryKey().contains(attribute)) {
            return true;
        }
        if (definition.required().contains(attribute)) {
            return !column.nullable();
        }
        return column.nullable()
                || attribute.isReadOnly()
                || attribute.hasStoreDefault()
                || column.has(StoredColumn.Trait.ZERO_FOR_NULL);
    }

    Optional<ExistingTable.Column> described() {
        return stored == null ? Optional.empty() : Optional.of(new ExistingTable.Column(names, type, required));
    }

    boolean willHold(Object value) {
        try {
            migrated.toColumnValue(value);
            return true;
        } catch (UnsupportedByStoreException e) {
            // What the column holds already needs no change, even if a save could not write it.
            return type != Standing.UNMET;
        }
    }

    /** The expression that {@link #read} reads. */
    String selected() {
        MappedColumn column = requireNonNull(mapped);
        return type == Standing.UNMET
                ? dialect.types().value(requireNonNull(stored), column.quoted())
                : column.value("");
    }

    StoredValue read(ResultSet row, int at) throws SQLException {
        if (type != Standing.UNMET) {
            try {
                Object value = requireNonNull(mapped).read(row, at);
                return value == null ? StoredValue.Missing.NULL : new StoredValue.OwnType(value);
            } catch (IllegalArgumentException | DateTimeException e) {
                return asOtherType(heldValue(row, at));
            }
        }
        return asOtherType(heldValue(row, at));
    }

    private StoredValue asOtherType(@Nullable Object value) {
        if (value == null) {
            return StoredValue.Missing.NULL;
        }
        return attribute.type().isScalar() ? new StoredValue.OtherType(value) : StoredValue.Missing.UNREADABLE;
    }

    /** Reads a value as a model that was made from the column would. */
    @Nullable
    Object heldValue(ResultSet row, int at) throws SQLException {
        StoredColumn column = requireNonNull(stored);
        Object raw = dialect.types()
                .read(
                        type == Standing.UNMET
                                ? column.kind()
                                : requireNonNull(mapped).stored().kind(),
                        row,
                        at);
        if (raw == null || raw instanceof byte[]) {
            return raw;
        }
        try {
            Object value = Conversions.convert(raw, held);
            return value instanceof BigDecimal decimal ? scaled(decimal, column) : value;
        } catch (IllegalArgumentException e) {
            return raw;
        }
    }

    private static BigDecimal scaled(BigDecimal decimal, StoredColumn column) {
        int scale = column.scale() == StoredColumn.ANY
                ? ColumnType.of(column.typeName()).scale()
                : column.scale();
        if (scale == StoredColumn.ANY) {
            return decimal;
        }
        return Decimals.paddedOrTrimmed(decimal, scale >= MappedColumn.OPEN_SCALE ? 0 : Math.max(0, scale));
    }
}
