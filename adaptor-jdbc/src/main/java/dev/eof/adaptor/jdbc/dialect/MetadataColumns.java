package dev.eof.adaptor.jdbc.dialect;

import dev.eof.adaptor.jdbc.column.ColumnKind;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.column.TypeMapping;
import dev.eof.adaptor.jdbc.sql.Routine;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.util.Locale;
import java.util.Set;

/** Reads the rows in which JDBC's metadata describes the columns of a table or the parameters of a routine. */
final class MetadataColumns {
    private static final String NEXT_VALUE = "NEXT VALUE FOR ";

    private static final int COLUMNS_SINCE_JDBC_4_1 = 24;

    private MetadataColumns() {}

    /**
     * Reads a row of {@link DatabaseMetaData#getColumns}.
     *
     * @param loose the columns that may take different texts for equal
     */
    static StoredColumn read(ResultSet row, TypeMapping types, Set<String> loose) throws SQLException {
        String name = row.getString("COLUMN_NAME");
        int jdbcType = row.getInt("DATA_TYPE");
        String typeName = row.getString("TYPE_NAME").toLowerCase(Locale.ROOT);
        ColumnKind kind = types.kind(jdbcType, typeName);
        int size = row.getInt("COLUMN_SIZE");
        int scale = row.getInt("DECIMAL_DIGITS");
        if (row.wasNull() && kind.type().hasTime()) {
            scale = Math.max(0, size - lengthBeforeFraction(kind));
        }
        boolean nullable = row.getInt("NULLABLE") != DatabaseMetaData.columnNoNulls;
        String defaultValue = row.getString("COLUMN_DEF");
        return new StoredColumn(
                name,
                kind,
                typeName,
                kind == ColumnKind.WHOLE
                        ? bits(jdbcType)
                        : size <= 0 || kind == ColumnKind.OTHER ? StoredColumn.ANY : size,
                scale,
                nullable,
                loose.contains(name) ? StoredColumn.Collation.LOOSE : StoredColumn.Collation.EXACT,
                "YES".equals(row.getString("IS_AUTOINCREMENT")),
                defaultValue != null && defaultValue.startsWith(NEXT_VALUE)
                        ? defaultValue.substring(NEXT_VALUE.length())
                        : null,
                defaultValue,
                isComputed(row));
    }

    /** A driver from before JDBC 4.1 does not say which columns are computed. */
    private static boolean isComputed(ResultSet row) throws SQLException {
        return row.getMetaData().getColumnCount() >= COLUMNS_SINCE_JDBC_4_1
                && "YES".equals(row.getString("IS_GENERATEDCOLUMN"));
    }

    private static int lengthBeforeFraction(ColumnKind kind) {
        return (kind == ColumnKind.TIME
                        ? "00:00:00."
                        : kind == ColumnKind.ZONED ? "2000-01-01 00:00:00.+00:00" : "2000-01-01 00:00:00.")
                .length();
    }

    private static int bits(int jdbcType) {
        return switch (jdbcType) {
            case Types.TINYINT -> 7;
            case Types.SMALLINT -> 15;
            case Types.INTEGER -> 31;
            default -> 63;
        };
    }

    /** Reads a row of {@link DatabaseMetaData#getProcedureColumns}. */
    static Routine.Parameter parameter(ResultSet row) throws SQLException {
        int mode = row.getInt("COLUMN_TYPE");
        boolean both = mode == DatabaseMetaData.procedureColumnInOut;
        return new Routine.Parameter(
                row.getString("COLUMN_NAME"),
                both || mode == DatabaseMetaData.procedureColumnIn,
                both || mode == DatabaseMetaData.procedureColumnOut,
                row.getInt("DATA_TYPE"));
    }
}
