package dev.eof.adaptor.jdbc;

import dev.eof.access.adaptor.TableDefinition;
import dev.eof.api.ConstraintException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jdbi.v3.core.Handle;

/** Schemas for SQLite, which takes foreign keys only with the table. */
final class SqliteDdl extends Ddl {
    private static final String DATE = "[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9]";
    private static final String TIME = "[0-9][0-9]:[0-9][0-9]:[0-9][0-9]";

    private final SqliteDialect sqlite;

    SqliteDdl(SqliteDialect sqlite) {
        super(sqlite);
        this.sqlite = sqlite;
    }

    @Override
    String type(Attribute attribute, TableDefinition table) {
        String column = sqlite.quote(attribute.externalName());
        return switch (Conversions.typeOf(attribute)) {
            case STRING -> attribute.width().isPresent() ? sized("VARCHAR", attribute.width()) : "TEXT";
            case INT, LONG -> "INTEGER";
            // A double holds the short ones exactly, and SQL can then calculate with them.
            case DECIMAL ->
                attribute.precision().orElse(Column.ANY) <= Conversions.DOUBLE_DIGITS
                        ? super.type(attribute, table)
                        : "DECIMAL_TEXT";
            case BOOLEAN -> "BOOLEAN_INT CHECK (" + column + " IN (0, 1))";
            case DATE -> "DATE_TEXT CHECK (" + column + " GLOB '" + DATE + "')";
            case TIME -> "TIME_TEXT" + checkTime(column, TIME);
            case DATETIME -> "DATETIME_TEXT" + checkTime(column, DATE + " " + TIME);
            case INSTANT -> "INSTANT_TEXT" + checkTime(column, DATE + " " + TIME);
            case UUID -> "UUID_TEXT CHECK (" + column + " = lower(" + column + "))";
            case BYTES -> "BLOB";
            default -> super.type(attribute, table);
        };
    }

    private static String checkTime(String column, String form) {
        return " CHECK (" + column + " GLOB '" + form + "' OR " + column + " GLOB '" + form + ".*[1-9]')";
    }

    @Override
    String identity() {
        return " PRIMARY KEY AUTOINCREMENT";
    }

    @Override
    List<String> constraints(TableDefinition table) {
        List<String> constraints = new ArrayList<>(super.constraints(table));
        if (hasIdentity(table)) {
            constraints.remove(0);
        }
        table.foreignKeys()
                .forEach(key -> constraints.add(foreignKey(columns(key.from()), name(key.table()), columns(key.to()))));
        return constraints;
    }

    @Override
    boolean addsForeignKeys() {
        return false;
    }

    @Override
    void beforeCreating(Connection connection) throws SQLException {
        sqlite.startLog(connection);
    }

    @Override
    boolean suspendForeignKeys(Connection connection) throws SQLException {
        boolean enforced = "1".equals(Jdbc.value(connection, "PRAGMA foreign_keys"));
        Jdbc.execute(connection, "PRAGMA foreign_keys = OFF");
        return enforced;
    }

    @Override
    void resumeForeignKeys(Connection connection) throws SQLException {
        Jdbc.execute(connection, "PRAGMA foreign_keys = ON");
    }

    @Override
    void checkForeignKeys(Handle handle, Table table, Name stored) {
        for (String parent : Jdbc.query(
                handle,
                "SELECT parent FROM pragma_foreign_key_check(?) LIMIT 1",
                row -> row.getString(1),
                stored.name())) {
            throw new ConstraintException(
                    ConstraintException.Kind.FOREIGN_KEY,
                    table.entity().name(),
                    "a row refers to one that " + parent + " lacks",
                    null);
        }
    }

    @Override
    List<List<String>> indexes(Handle handle, Name table) {
        return grouped(Jdbc.query(
                handle,
                "SELECT l.name, coalesce(i.name, '') FROM pragma_index_list(?) l, pragma_index_info(l.name) i ORDER BY l.name, i.seqno",
                Jdbc::name,
                table.name()));
    }
}
