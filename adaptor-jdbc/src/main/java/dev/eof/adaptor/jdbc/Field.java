package dev.eof.adaptor.jdbc;

import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.value.ValueType;
import dev.eof.api.value.Values;
import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An attribute joined to its column: reads it, checks and binds its values, and knows how it compares. Immutable. */
final class Field {
    /** A column with this many digits after the point stands in for a decimal of any scale. */
    private static final int OPEN_SCALE = 10;

    final Attribute attribute;
    final ValueType type;
    final Column column;
    final String quoted;
    final Comparison comparison;

    private final Dialect dialect;
    private final Storage storage;
    private final boolean converts;
    private final boolean readsInt;
    private final int scale;

    Field(Dialect dialect, Table table, Attribute attribute, Column declared) {
        this.dialect = dialect;
        this.attribute = attribute;
        this.type = Conversions.typeOf(attribute);
        this.column = dialect.adapt(declared, type);
        this.storage = column.storage();
        this.quoted = dialect.quote(column.name());
        this.converts = type != storage.type && !(type == ValueType.INT && storage == Storage.WHOLE);
        this.readsInt = type == ValueType.INT && storage == Storage.WHOLE && column.size() < Integer.SIZE;
        this.scale = attribute.scale().orElse(column.scale() >= OPEN_SCALE && column.scale() != Column.ANY ? 0 : -1);
        this.comparison = dialect.comparison(column, type, table.primaryKey().equals(List.of(attribute)));
    }

    /** Throws {@link IllegalArgumentException} if what is stored does not fit the attribute's type. */
    @Nullable
    Object read(ResultSet row, int at) throws SQLException {
        if (readsInt) {
            int number = row.getInt(at);
            return number == 0 && row.wasNull() ? null : number;
        }
        Object stored = dialect.read(storage, row, at);
        if (stored == null) {
            return null;
        }
        Object value = Conversions.convert(stored, type);
        return value instanceof BigDecimal decimal && (scale >= 0 || decimal.scale() < 0)
                ? Conversions.padded(decimal, Math.max(scale, 0))
                : value;
    }

    /** The value as the column takes it. */
    Object stored(Object value) {
        Object stored = converted(value);
        String misfit = stored == null
                ? "the value has no equal in the column's type. Change one of the two types"
                : misfit(stored);
        if (stored == null || misfit != null) {
            throw new UnsupportedByStoreException("The column " + column.name() + " (" + column.typeName()
                    + ") cannot hold this value of " + attribute + " exactly: " + misfit + ".");
        }
        return stored;
    }

    /** The value as the column takes it, or null if no row can hold it. */
    @Nullable
    Object storable(Object value) {
        Object stored = converted(value);
        return stored == null || misfit(stored) != null ? null : stored;
    }

    /** For a value that is finer than the column, the next one below that it can hold; otherwise null. */
    @Nullable
    Object below(Object value) {
        Object stored = converted(value);
        Object floor = stored == null ? null : column.floor(stored);
        return floor == null || misfit(floor) != null ? null : floor;
    }

    /** The value in the column's type, whether or not it fits the column's size; null if it has no equal there. */
    @Nullable
    Object converted(Object value) {
        if (!converts && type.javaClass().isInstance(value)) {
            return value;
        }
        try {
            Object stored = dialect.convert(value, column);
            return Values.equal(value, Conversions.convert(stored, type)) ? stored : null;
        } catch (IllegalArgumentException e) {
            return null;
        }
    }

    private @Nullable String misfit(Object stored) {
        String misfit = column.misfit(stored);
        return misfit != null ? misfit : dialect.misfit(column, stored);
    }

    void bind(PreparedStatement statement, int at, @Nullable Object stored) throws SQLException {
        dialect.bind(storage, statement, at, stored);
    }

    boolean isText() {
        return type == ValueType.STRING && storage.type == ValueType.STRING;
    }

    /** Whether sorts and ranges are to use the column's own order. */
    boolean keepsStoreOrder() {
        return isText() && attribute.usesStoreCollation() && storage != Storage.OTHER;
    }

    /** An exact test that the column equals an operand, which may appear in it more than once. */
    String equalTo(String reference, String operand) {
        String keyed = comparison.key(reference) + " = " + comparison.key(operand);
        return switch (comparison.equality()) {
            case NATIVE -> reference + " = " + operand;
            case NARROWING -> "(" + reference + " = " + operand + " AND " + keyed + ")";
            case EITHER_CASE -> reference + " IN (LOWER(" + operand + "), UPPER(" + operand + "))";
            case KEYED, INEXACT -> keyed;
        };
    }

    /** How many times the operand appears in {@link #equalTo}. */
    int operands() {
        return switch (comparison.equality()) {
            case NARROWING, EITHER_CASE -> 2;
            default -> 1;
        };
    }
}
