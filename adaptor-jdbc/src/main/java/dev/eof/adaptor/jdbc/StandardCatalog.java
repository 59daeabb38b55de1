package dev.eof.adaptor.jdbc;

import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.sql.Types;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.BiFunction;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Reads the catalog through JDBC's metadata. */
final class StandardCatalog {
    private static final String NEXT_VALUE = "NEXT VALUE FOR ";

    private StandardCatalog() {}

    static List<Name> tables(Connection connection, Name wanted) throws SQLException {
        DatabaseMetaData metadata = connection.getMetaData();
        String schema = wanted.schema() == null ? literal(metadata, connection.getSchema()) : null;
        return Jdbc.list(
                metadata.getTables(null, schema, "%", null),
                row -> new Name(row.getString("TABLE_SCHEM"), row.getString("TABLE_NAME")));
    }

    static List<Name> sequences(Handle handle, Name wanted) throws SQLException {
        String current = handle.getConnection().getSchema();
        return Jdbc.query(handle, "SELECT SEQUENCE_SCHEMA, SEQUENCE_NAME FROM INFORMATION_SCHEMA.SEQUENCES", Jdbc::name)
                .stream()
                .filter(name -> wanted.schema() != null || Objects.equals(current, name.schema()))
                .toList();
    }

    /** The function gives the collation of a column, from its name and the name of its type. */
    static List<Column> columns(
            Connection connection, Name table, BiFunction<String, String, Column.Collation> collation)
            throws SQLException {
        DatabaseMetaData metadata = connection.getMetaData();
        return Jdbc.list(
                metadata.getColumns(null, literal(metadata, table.schema()), literal(metadata, table.name()), "%"),
                row -> {
                    String name = row.getString("COLUMN_NAME");
                    int jdbcType = row.getInt("DATA_TYPE");
                    String typeName = row.getString("TYPE_NAME").toLowerCase(Locale.ROOT);
                    Storage storage = Storage.of(jdbcType, typeName);
                    int size = row.getInt("COLUMN_SIZE");
                    int scale = row.getInt("DECIMAL_DIGITS");
                    if (row.wasNull() && storage.type.hasTime()) {
                        scale = Math.max(0, size - lengthBeforeFraction(storage));
                    }
                    boolean nullable = row.getInt("NULLABLE") != DatabaseMetaData.columnNoNulls;
                    String initial = Objects.requireNonNullElse(row.getString("COLUMN_DEF"), "");
                    boolean fromSequence = initial.startsWith(NEXT_VALUE);
                    return new Column(
                            name,
                            storage,
                            typeName,
                            storage == Storage.WHOLE
                                    ? bits(jdbcType)
                                    : size <= 0 || storage == Storage.OTHER ? Column.ANY : size,
                            typeName.equals("decfloat") ? Column.ANY : scale,
                            nullable,
                            collation.apply(name, typeName),
                            "YES".equals(row.getString("IS_AUTOINCREMENT")),
                            fromSequence ? initial.substring(NEXT_VALUE.length()) : null);
                });
    }

    private static int lengthBeforeFraction(Storage storage) {
        return (storage == Storage.TIME
                        ? "00:00:00."
                        : storage == Storage.ZONED ? "2000-01-01 00:00:00.+00:00" : "2000-01-01 00:00:00.")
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

    /** The metadata pattern that matches just this name. */
    static @Nullable String literal(DatabaseMetaData metadata, @Nullable String name) throws SQLException {
        String escape = metadata.getSearchStringEscape();
        return name == null
                ? null
                : name.replace(escape, escape + escape)
                        .replace("_", escape + "_")
                        .replace("%", escape + "%");
    }
}
