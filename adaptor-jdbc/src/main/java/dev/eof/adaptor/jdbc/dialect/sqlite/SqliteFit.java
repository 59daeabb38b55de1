package dev.eof.adaptor.jdbc.dialect.sqlite;

import dev.eof.access.adaptor.ExistingTable.Standing;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.jdbc.alter.ColumnType;
import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.Conversions;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.ColumnFit;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.Attribute;
import dev.eof.api.value.ValueType;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Judges SQLite's columns, whose types enforce nothing. A column that someone else declared is left alone wherever it can
 * hold the attribute's values, as a {@code TEXT} holds dates, and then only its rows can tell.
 */
final class SqliteFit extends ColumnFit {
    /** Whether the table takes only SQLite's own few names for types. */
    private final boolean strict;

    SqliteFit(
            Dialect dialect,
            TableDefinition definition,
            QualifiedName table,
            List<StoredColumn> columns,
            boolean strict) {
        super(dialect, definition, table, columns);
        this.strict = strict;
    }

    @Override
    protected boolean isToldByKind(StoredColumn column) {
        return false;
    }

    @Override
    public boolean isPlain(Attribute attribute, StoredColumn column) {
        return !column.computed();
    }

    @Override
    public ColumnType typeFor(Attribute attribute, @Nullable StoredColumn column) {
        ColumnType type = created(attribute);
        String name = !strict
                ? type.name()
                : switch (SqliteTypes.affinity(type.name().toLowerCase(Locale.ROOT))) {
                    case DOUBLE -> "REAL";
                    case BYTES -> "BLOB";
                    case DECIMAL -> type.kind() == ColumnKind.DECIMAL ? "TEXT" : "INTEGER";
                    default -> "TEXT";
                };
        // The check must have the name that the column has until it is renamed.
        Quoting quoting = dialect.quoting();
        String clauses = column == null
                ? type.clauses()
                : type.clauses().replace(quoting.quote(attribute.externalName()), quoting.quote(column.name()));
        return new ColumnType(name, clauses, type.kind(), type.size(), type.scale());
    }

    @Override
    public StoredColumn withType(String name, @Nullable StoredColumn column, ColumnType type) {
        String declared = type.name().toLowerCase(Locale.ROOT);
        return type.column(name, declared)
                .withKind(SqliteTypes.affinity(declared), StoredColumn.ANY)
                .withScale(StoredColumn.ANY);
    }

    @Override
    public Standing standing(SqlSession session, Attribute attribute, StoredColumn column) throws SQLException {
        ValueType type = Conversions.typeOf(attribute);
        ColumnType made = typeFor(attribute, column);
        ColumnType declared = ColumnType.of(column.typeName());
        boolean sized = attribute.width().isPresent()
                || attribute.precision().isPresent()
                || attribute.scale().isPresent();
        if (column.computed() || attribute.isCutToColumn()) {
            return Standing.MET;
        }
        if (column.typeName().replace(" ", "").equalsIgnoreCase(made.name().replace(" ", ""))) {
            boolean says = !strict
                    && attribute.type().isScalar()
                    && type != ValueType.INT
                    && (!sized || declared.size() != StoredColumn.ANY);
            return says ? Standing.MET : Standing.UNDECLARED;
        }
        ValueType held = heldType(session, attribute, column);
        if (held != type) {
            return holds(column, type) ? Standing.UNDECLARED : Standing.UNMET;
        }
        if (!sized) {
            return attribute.type().isScalar() ? Standing.MET : Standing.UNDECLARED;
        }
        if (type.hasTime() || type == ValueType.BYTES || declared.size() == StoredColumn.ANY) {
            return Standing.UNDECLARED;
        }
        boolean same = attribute.width().orElse(attribute.precision().orElse(declared.size())) == declared.size()
                && attribute.scale().orElse(declared.scale()) == declared.scale();
        return same ? Standing.MET : Standing.UNMET;
    }

    /** Whether a column that was declared for another type takes any value of this one as it is. */
    private static boolean holds(StoredColumn column, ValueType type) {
        String declared = column.typeName();
        if (SqliteTypes.isCanonical(column) || declared.matches("decimal_text|decimal\\(.*|double precision|blob")) {
            return type == ValueType.UUID && declared.equals("blob");
        }
        boolean whole = declared.contains("int");
        return switch (column.kind()) {
            case TEXT -> !type.isNumber() && type != ValueType.BOOLEAN && type != ValueType.BYTES;
            case DOUBLE -> type == ValueType.DECIMAL || type == ValueType.DOUBLE;
            case DECIMAL ->
                whole
                        ? type == ValueType.INT || type == ValueType.LONG || type == ValueType.BOOLEAN
                        : type != ValueType.STRING || !declared.matches("(num|dec|bool).*");
            default -> true;
        };
    }
}
