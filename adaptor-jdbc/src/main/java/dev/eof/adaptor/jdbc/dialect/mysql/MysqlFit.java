package dev.eof.adaptor.jdbc.dialect.mysql;

import dev.eof.access.adaptor.ExistingTable.Standing;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.jdbc.alter.ColumnType;
import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.ColumnFit;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.Attribute;
import dev.eof.api.value.ValueType;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Judges the columns of MySQL and MariaDB, whose rows have room for only so much text. */
final class MysqlFit extends ColumnFit {
    /** Room for a row's flags of null, and for the narrow columns that the same migration adds. */
    private static final int SPARE_BYTES = 1_000;

    private final String exactCollation;

    MysqlFit(
            Dialect dialect,
            TableDefinition definition,
            QualifiedName table,
            List<StoredColumn> columns,
            String exactCollation) {
        super(dialect, definition, table, columns);
        this.exactCollation = exactCollation;
    }

    private static boolean isUnsigned(StoredColumn column) {
        return column.typeName().endsWith("int")
                && (column.kind() == ColumnKind.DECIMAL || column.size() % Byte.SIZE == 0);
    }

    @Override
    protected boolean isToldByKind(StoredColumn column) {
        return !column.typeName().equals("tinyint");
    }

    /** An unsigned number is only ever widened, and a {@code TIMESTAMP} only gets other digits of a second. */
    @Override
    public boolean isPlain(Attribute attribute, StoredColumn column) {
        if (isUnsigned(column)) {
            return attribute.type() == ValueType.LONG;
        }
        if (column.typeName().equals("timestamp")
                || column.has(StoredColumn.Trait.SET_ON_UPDATE)
                || column.has(StoredColumn.Trait.ZERO_FOR_NULL)) {
            return false;
        }
        return super.isPlain(attribute, column)
                && !column.typeName().matches("year|bit|geom.*|(multi)?(point|linestring|polygon)");
    }

    @Override
    public Standing standing(SqlSession session, Attribute attribute, StoredColumn column) throws SQLException {
        if (attribute.type() == ValueType.LONG && column.typeName().equals("bigint")) {
            return Standing.MET;
        }
        Standing standing = super.standing(session, attribute, column);
        if (attribute.type() == ValueType.BOOLEAN
                && column.typeName().equals("tinyint")
                && standing == Standing.UNMET) {
            return Standing.UNDECLARED;
        }
        return MysqlSizes.isLarge(column)
                        && isInKey(attribute)
                        && !definition.table().primaryKey().contains(attribute)
                ? Standing.UNMET
                : standing;
    }

    /** Whether a column is part of a key that needs an index on the whole of it. */
    private boolean isInKey(Attribute attribute) {
        return definition.table().primaryKey().contains(attribute)
                || definition.foreignKeys().stream().anyMatch(key -> key.from().contains(attribute));
    }

    @Override
    public ColumnType typeFor(Attribute attribute, @Nullable StoredColumn column) {
        ColumnType type = super.typeFor(attribute, column);
        if (column != null && isUnsigned(column) && type.kind() == ColumnKind.WHOLE) {
            return ColumnType.of(type.name() + " UNSIGNED");
        }
        if (columns.isEmpty()) {
            return type;
        }
        if (type.name().startsWith("VAR") && !isInKey(attribute) && !hasRoom(attribute, column, type)) {
            type = ColumnType.of(type.kind() == ColumnKind.TEXT ? "LONGTEXT" : "LONGBLOB");
        }
        // The table's own collation may ignore case, and its character set may lack characters.
        boolean newText = type.kind() == ColumnKind.TEXT
                && (column == null || column.kind().type() != ValueType.STRING);
        return newText ? type.withClauses(" COLLATE " + exactCollation) : type;
    }

    /** Whether the row has room for a column, after all that are no wider have taken theirs. */
    private boolean hasRoom(Attribute attribute, @Nullable StoredColumn column, ColumnType type) {
        long wanted = MysqlSizes.inRow(withType("", column, type));
        if (column != null && wanted <= MysqlSizes.inRow(column)) {
            return true;
        }
        long taken = columns.stream()
                .filter(other -> !other.equals(column))
                .mapToLong(MysqlSizes::inRow)
                .sum();
        for (Attribute other : definition.columns()) {
            long bytes = MysqlSizes.inRow(withType("", null, created(other)));
            if (!other.equals(attribute) && bytes <= wanted && other.width().isPresent()) {
                taken += Math.max(
                        0,
                        bytes
                                - columns.stream()
                                        .filter(each -> isColumnOf(other, each))
                                        .mapToLong(MysqlSizes::inRow)
                                        .sum());
            }
        }
        return wanted <= MysqlSizes.PINNED_BYTES || taken + wanted + SPARE_BYTES <= MysqlSizes.ROW_BYTES;
    }

    private static boolean isColumnOf(Attribute attribute, StoredColumn column) {
        return column.name().equalsIgnoreCase(attribute.externalName())
                || attribute.formerNames().stream().anyMatch(column.name()::equalsIgnoreCase);
    }

    /** The type's name is spelled as the catalog would, with the collation that the column gets or keeps. */
    @Override
    public StoredColumn withType(String name, @Nullable StoredColumn column, ColumnType type) {
        String base =
                type.name().toLowerCase(Locale.ROOT).replaceFirst("[( ].*", "").replace("integer", "int");
        if (type.kind().type() == ValueType.STRING) {
            int kept = column == null ? -1 : column.typeName().indexOf(MysqlTypes.COLLATE);
            base += !type.clauses().isEmpty()
                    ? type.clauses().toLowerCase(Locale.ROOT)
                    : column != null && kept >= 0
                            ? column.typeName().substring(kept)
                            : MysqlTypes.COLLATE + exactCollation;
        }
        StoredColumn plain = type.column(name, base);
        return type.name().equals("BIGINT UNSIGNED")
                ? plain.withKind(ColumnKind.DECIMAL, 20).withScale(0)
                : plain;
    }
}
