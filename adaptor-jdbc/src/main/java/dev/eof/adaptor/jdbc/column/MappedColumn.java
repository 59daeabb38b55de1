package dev.eof.adaptor.jdbc.column;

import dev.eof.access.support.Decimals;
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
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * An attribute and the column that holds it. It reads, checks and binds the attribute's values, and knows how they
 * compare. Immutable.
 */
public final class MappedColumn {
    /** A column with this many digits after the point stands in for a decimal of any scale. */
    public static final int OPEN_SCALE = 10;

    private final Attribute attribute;
    private final ValueType type;
    private final StoredColumn column;
    private final String quoted;
    private final ComparisonRule comparison;
    private final TypeMapping types;
    private final ColumnKind kind;
    private final boolean converts;
    private final boolean readsInt;
    private final boolean cutsReads;
    private final boolean cutsWrites;
    private final int scale;
    private final ReferenceSpelling spelling;

    /** The class of the values that need no further look when they are read, if there is one. */
    private final @Nullable Class<?> readyClass;

    public MappedColumn(
            TypeMapping types,
            Table table,
            Attribute attribute,
            StoredColumn declared,
            String quoted,
            ReferenceSpelling spelling) {
        this.spelling = spelling;
        this.types = types;
        this.attribute = attribute;
        this.type = Conversions.typeOf(attribute);
        this.column = types.adapt(declared.withIf(attribute.type() == ValueType.LIST, StoredColumn.Trait.LIST), type);
        this.kind = column.kind();
        this.quoted = quoted;
        this.converts = type != kind.type() && !(type == ValueType.INT && kind == ColumnKind.WHOLE);
        this.readsInt = type == ValueType.INT && kind == ColumnKind.WHOLE && column.size() < Integer.SIZE;
        this.readyClass = type == ValueType.OBJECT_ID || type == ValueType.DECIMAL ? null : type.javaClass();
        this.scale =
                attribute.scale().orElse(column.scale() >= OPEN_SCALE && column.scale() != StoredColumn.ANY ? 0 : -1);
        ComparisonRule whole = types.comparison(column, type, table.primaryKey().equals(List.of(attribute)));
        this.cutsReads = TimeCuts.cutsReads(attribute, column, whole);
        this.cutsWrites = TimeCuts.cutsWrites(attribute, column);
        ComparisonRule own = cutsReads ? TimeCuts.comparison(attribute, column) : whole;
        this.comparison = spelling.value() == null || !own.isExact()
                ? own
                : new ComparisonRule(
                        spelling.narrows() ? ComparisonRule.Equality.NARROWING : ComparisonRule.Equality.KEYED,
                        own.key(),
                        own.ordered());
    }

    public Attribute attribute() {
        return attribute;
    }

    /** The type of the attribute's values in a row. */
    public ValueType type() {
        return type;
    }

    /** The column in the database, as it treats values of this attribute. */
    public StoredColumn stored() {
        return column;
    }

    /** The column's name, ready for SQL. */
    public String quoted() {
        return quoted;
    }

    /** The expression for the attribute's value, given the prefix of the table's columns, such as {@code t0.}. */
    public String value(String alias) {
        UnaryOperator<String> respelled = spelling.value();
        return respelled != null ? respelled.apply(alias) : types.value(column, alias + quoted);
    }

    /** The expression around one {@code ?} that a write stores in the column. */
    public String parameter() {
        return column.has(StoredColumn.Trait.ZERO_FOR_NULL) && !attribute.isRequired()
                ? "COALESCE(?, " + column.defaultValue() + ")"
                : spelling.parameter();
    }

    /** Whether the attribute may show another value than was written. */
    public boolean isRespelled() {
        return cutsWrites || isSpelledByTarget() || (attribute.type().isScalar() && types.respells(column));
    }

    /** Whether the attribute shows its value as the row that it refers to spells it. */
    public boolean isSpelledByTarget() {
        return spelling.value() != null;
    }

    /** Whether the column holds anything besides null that is read as null. */
    public boolean hasOtherNulls() {
        return types.standsForNull(column, quoted) != null;
    }

    /** The test that the attribute is null. */
    public String isNull(String alias) {
        String other = types.standsForNull(column, alias + quoted);
        return other == null ? alias + quoted + " IS NULL" : "(" + alias + quoted + " IS NULL OR " + other + ")";
    }

    public ComparisonRule comparison() {
        return comparison;
    }

    /** Reads the attribute's value. Throws {@link IllegalArgumentException} if what is stored does not fit its type. */
    public @Nullable Object read(ResultSet row, int at) throws SQLException {
        if (readsInt) {
            int number = row.getInt(at);
            return number == 0 && row.wasNull() ? null : number;
        }
        Object stored = types.read(kind, row, at);
        if (stored == null || stored.getClass() == readyClass) {
            return stored;
        }
        Object value = Conversions.convert(cutsReads ? TimeCuts.read(stored, attribute) : stored, type);
        return value instanceof BigDecimal decimal && (scale >= 0 || decimal.scale() < 0)
                ? Decimals.paddedOrTrimmed(decimal, Math.max(scale, 0))
                : value;
    }

    /**
     * Converts a value for writing. Throws {@link UnsupportedByStoreException} if the column would refuse, round or cut
     * it.
     */
    public Object toColumnValue(Object value) {
        Object stored = converted(cutsWrites ? TimeCuts.written(value, column) : value);
        String misfit = stored == null
                ? "the value has no equal in the column's type. Change one of the two types"
                : misfit(stored);
        if (stored == null || misfit != null) {
            throw new UnsupportedByStoreException("The column " + column.name() + " (" + column.typeName()
                    + ") cannot hold this value of " + attribute + " exactly: " + misfit + ".");
        }
        return stored;
    }

    /** Converts a value for a comparison. Returns null if no row can hold it. */
    public @Nullable Object toColumnValueOrNull(Object value) {
        Object stored = converted(value);
        return stored == null || misfit(stored) != null ? null : stored;
    }

    /** Rounds a value down to the column's precision. Returns null if the column cannot hold that either. */
    public @Nullable Object nextBelow(Object value) {
        Object stored = converted(value);
        Object floor = stored == null ? null : column.floor(stored);
        return floor == null || misfit(floor) != null ? null : floor;
    }

    /**
     * Converts a value to the column's type, whatever the column's size. Returns null if that type has no equal value.
     */
    private @Nullable Object converted(Object value) {
        if (!converts && type.javaClass().isInstance(value)) {
            return value;
        }
        try {
            Object stored = types.convert(cutsReads ? TimeCuts.widened(value) : value, column);
            return cutsReads || Values.equal(value, Conversions.convert(stored, type)) ? stored : null;
        } catch (IllegalArgumentException e) {
            return null;
        }
    }

    private @Nullable String misfit(Object stored) {
        String misfit = column.misfit(stored);
        return misfit != null ? misfit : types.misfit(column, stored);
    }

    public void bind(PreparedStatement statement, int at, @Nullable Object stored) throws SQLException {
        types.bind(kind, statement, at, stored == null ? null : types.bindable(column, stored));
    }

    public boolean isText() {
        return type == ValueType.STRING && kind.type() == ValueType.STRING;
    }

    /** Whether sorts and ranges are to use the column's own order. */
    public boolean keepsStoreOrder() {
        return isText() && attribute.usesStoreCollation() && kind != ColumnKind.OTHER;
    }

    /** An exact test that the column equals an operand, which may appear in it more than once. */
    public String equalTo(String alias, String operand) {
        String reference = value(alias);
        String keyed = comparison.key(reference) + " = " + comparison.key(operand);
        return switch (comparison.equality()) {
            case NATIVE -> reference + " = " + operand;
            case NARROWING -> "(" + alias + quoted + " = " + operand + " AND " + keyed + ")";
            case EITHER_CASE -> reference + " IN (LOWER(" + operand + "), UPPER(" + operand + "))";
            case KEYED, INEXACT -> keyed;
            case SEARCHED ->
                "(LENGTH(" + reference + ") = LENGTH(" + comparison.key(operand) + ") AND LOCATE("
                        + comparison.key(operand) + ", " + reference + ") = 1)";
        };
    }

    /** How many times the operand appears in {@link #equalTo}. */
    public int operands() {
        return switch (comparison.equality()) {
            case NARROWING, EITHER_CASE, SEARCHED -> 2;
            default -> 1;
        };
    }
}
