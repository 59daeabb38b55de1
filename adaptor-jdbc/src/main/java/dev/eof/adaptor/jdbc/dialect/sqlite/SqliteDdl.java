package dev.eof.adaptor.jdbc.dialect.sqlite;

import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.jdbc.column.Conversions;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.CatalogReader;
import dev.eof.adaptor.jdbc.dialect.Ddl;
import dev.eof.adaptor.jdbc.dialect.SchemaLimits;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.ConstraintException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/**
 * Schemas for SQLite, which takes foreign keys only in {@code CREATE TABLE}. Checks allow one spelling of each value.
 */
final class SqliteDdl extends Ddl {
    private static final String DATE = "[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9]";
    private static final String TIME = "[0-9][0-9]:[0-9][0-9]:[0-9][0-9]";

    private final SqliteRules rules;

    SqliteDdl(Quoting quoting, CatalogReader catalog, SqliteRules rules) {
        super(quoting, catalog);
        this.rules = rules;
    }

    @Override
    protected boolean tellsColumnsByCase() {
        return false;
    }

    @Override
    protected SchemaLimits limits() {
        return new SchemaLimits(Integer.MAX_VALUE, false, 2000);
    }

    @Override
    protected String type(Attribute attribute, TableDefinition table) {
        String column = quoting().quote(attribute.externalName());
        return switch (Conversions.typeOf(attribute)) {
            case STRING -> attribute.width().isPresent() ? sized("VARCHAR", attribute.width()) : "TEXT";
            case INT, LONG -> "INTEGER";
            // A double holds short decimals exactly, and SQL can then calculate with them.
            case DECIMAL ->
                attribute.precision().orElse(StoredColumn.ANY) <= Conversions.DOUBLE_DIGITS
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
    protected String identity() {
        return " PRIMARY KEY AUTOINCREMENT";
    }

    @Override
    protected List<String> constraints(TableDefinition table) {
        List<String> constraints = new ArrayList<>(super.constraints(table));
        if (hasIdentity(table)) {
            constraints.remove(0);
        }
        table.foreignKeys()
                .forEach(key -> constraints.add(foreignKey(columns(key.from()), name(key.table()), columns(key.to()))));
        return constraints;
    }

    @Override
    public boolean addsForeignKeys() {
        return false;
    }

    @Override
    public void beforeCreating(SqlSession session) throws SQLException {
        rules.startWriteAheadLog(session);
    }

    @Override
    public boolean suspendForeignKeys(SqlSession session) throws SQLException {
        boolean enforced = "1".equals(session.value("PRAGMA foreign_keys"));
        session.execute("PRAGMA foreign_keys = OFF");
        return enforced;
    }

    @Override
    public void resumeForeignKeys(SqlSession session) throws SQLException {
        session.execute("PRAGMA foreign_keys = ON");
    }

    @Override
    public void checkForeignKeys(SqlSession session, Table table, QualifiedName stored) throws SQLException {
        for (String parent : session.query(
                "SELECT parent FROM pragma_foreign_key_check(?) LIMIT 1",
                row -> row.getString("parent"),
                stored.name())) {
            throw new ConstraintException(
                    ConstraintException.Kind.FOREIGN_KEY,
                    table.entity().name(),
                    "a row refers to one that " + parent + " lacks",
                    null);
        }
    }
}
