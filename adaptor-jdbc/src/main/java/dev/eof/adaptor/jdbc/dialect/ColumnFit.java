package dev.eof.adaptor.jdbc.dialect;

import dev.eof.access.adaptor.ExistingTable.Standing;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.jdbc.alter.ColumnType;
import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.Conversions;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.Attribute;
import dev.eof.api.value.ValueType;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Judges whether the columns of one table suit their attributes, and which types they get otherwise. */
public class ColumnFit {
    /** Drivers report a size of this or more for what has no limit. */
    protected static final int BOUNDLESS = 1_000_000_000;

    protected final Dialect dialect;
    protected final TableDefinition definition;
    protected final QualifiedName table;
    protected final List<StoredColumn> columns;

    private final Map<String, ValueType> sampled = new HashMap<>();

    public ColumnFit(Dialect dialect, TableDefinition definition, QualifiedName table, List<StoredColumn> columns) {
        this.dialect = dialect;
        this.definition = definition;
        this.table = table;
        this.columns = columns;
    }

    /** The type that a new table would give an attribute. */
    protected final ColumnType created(Attribute attribute) {
        return ColumnType.of(dialect.ddl().type(attribute, definition));
    }

    /** The type that a migration gives an attribute's column, which is null if it is yet to be added. */
    public ColumnType typeFor(Attribute attribute, @Nullable StoredColumn column) {
        ColumnType type = created(attribute);
        return column != null
                        && column.kind() == ColumnKind.CHAR
                        && attribute.type() == ValueType.STRING
                        && attribute.width().isPresent()
                ? ColumnType.of("CHAR(" + attribute.width().getAsInt() + ")")
                : type;
    }

    /** The column as it will be with a new type. */
    public StoredColumn withType(String name, @Nullable StoredColumn column, ColumnType type) {
        return type.column(name);
    }

    /** The type that introspection gives a column. That may read rows, which is spared where the kind settles the matter. */
    public final ValueType heldType(SqlSession session, Attribute attribute, StoredColumn column) throws SQLException {
        ValueType natural = column.kind() == ColumnKind.WHOLE && column.size() < Integer.SIZE
                ? ValueType.INT
                : column.kind().type();
        if (natural == attribute.type() && isToldByKind(column)) {
            return natural;
        }
        ValueType held = sampled.get(column.name());
        if (held == null) {
            held = describe(session, column);
            sampled.put(column.name(), held);
        }
        return held;
    }

    protected boolean isToldByKind(StoredColumn column) {
        return true;
    }

    protected ValueType describe(SqlSession session, StoredColumn column) throws SQLException {
        return dialect.catalog().modelType(session, table, column);
    }

    /** Whether a column can get another type without losing a meaning of its own, as an enum, a domain or an array would. */
    public boolean isPlain(Attribute attribute, StoredColumn column) {
        return column.kind() != ColumnKind.OTHER
                && column.kind() != ColumnKind.FIXED_BYTES
                && (column.kind() != ColumnKind.CHAR || attribute.type() == ValueType.STRING)
                && !column.computed()
                && !column.has(StoredColumn.Trait.DOMAIN)
                && !column.typeName().equals("money");
    }

    /** Whether a column has its attribute's type. One that is not to be changed is left for the rows to answer for. */
    public Standing standing(SqlSession session, Attribute attribute, StoredColumn column) throws SQLException {
        ValueType type = Conversions.typeOf(attribute);
        if (column.computed()
                || column.has(StoredColumn.Trait.UNREADABLE)
                || (attribute.isCutToColumn()
                        && (column.kind().type().hasTime() || column.kind() == ColumnKind.DATE))) {
            return Standing.MET;
        }
        ColumnType made = typeFor(attribute, column);
        boolean isText = column.kind().type() == ValueType.STRING;
        Standing standing;
        if (!attribute.type().isScalar()) {
            standing = isText ? Standing.UNDECLARED : Standing.UNMET;
        } else if (made.kind() == column.kind() && made.kind().type() != type && made.kind() != ColumnKind.WHOLE) {
            // The database has no type of its own for these values, such as UUIDs.
            standing = isText
                    ? (made.size() == column.size() ? Standing.MET : Standing.UNMET)
                    : sizes(attribute, column, made);
        } else if (heldType(session, attribute, column) == type) {
            standing = type == ValueType.STRING && !isText ? Standing.MET : sizes(attribute, column, made);
        } else {
            // Text that is too narrow for the word false holds flags such as Y and N.
            standing = type == ValueType.BOOLEAN && isText && column.size() < "false".length()
                    ? Standing.UNDECLARED
                    : Standing.UNMET;
        }
        return standing == Standing.UNMET && !isPlain(attribute, column) ? Standing.UNDECLARED : standing;
    }

    /** Compares the sizes that an attribute names with those of a column of its type. */
    protected Standing sizes(Attribute attribute, StoredColumn column, ColumnType made) {
        boolean named;
        boolean asCreated;
        if (attribute.type().hasTime()) {
            named = attribute.precision().orElse(column.scale()) == column.scale();
            asCreated = made.scale() == column.scale() || made.scale() == StoredColumn.ANY;
            return named || asCreated ? Standing.MET : Standing.UNMET;
        } else if (attribute.type() == ValueType.DECIMAL) {
            named = attribute.precision().orElse(column.size()) == column.size()
                    && attribute.scale().orElse(column.scale()) == column.scale();
            asCreated =
                    made.scale() == column.scale() && (made.size() == column.size() || made.size() == StoredColumn.ANY);
        } else {
            named = attribute.width().orElse(column.size()) == column.size();
            asCreated = Math.min(made.size(), BOUNDLESS) == Math.min(column.size(), BOUNDLESS);
        }
        // A column that was created wider than its attribute does not keep the attribute's limit.
        return named ? Standing.MET : asCreated ? Standing.UNDECLARED : Standing.UNMET;
    }
}
