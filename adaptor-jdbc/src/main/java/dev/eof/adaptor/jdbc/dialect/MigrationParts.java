package dev.eof.adaptor.jdbc.dialect;

import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.jdbc.alter.MigrationLock;
import dev.eof.adaptor.jdbc.alter.ProcessLock;
import dev.eof.adaptor.jdbc.alter.Script;
import dev.eof.adaptor.jdbc.alter.ValueSql;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;

/**
 * The parts in which the migrations of one database differ from others. The defaults do only what standard SQL surely can,
 * and refuse the rest. Thread-safe, but the parts that take a session belong to its thread.
 */
public class MigrationParts {
    /** Opens a further session on the same database, which the caller closes. */
    @FunctionalInterface
    public interface Sessions {
        SqlSession open();
    }

    protected final Dialect dialect;

    public MigrationParts(Dialect dialect) {
        this.dialect = dialect;
    }

    public ValueSql values() {
        return new ValueSql();
    }

    /** Judges the columns of one table, of which there are none if it is yet to be created. */
    public ColumnFit fit(SqlSession session, TableDefinition table, QualifiedName name, List<StoredColumn> columns)
            throws SQLException {
        return new ColumnFit(dialect, table, name, columns);
    }

    public ColumnAlterations columns(SqlSession session) {
        return new ColumnAlterations(dialect, session);
    }

    public Renames renames(SqlSession session) {
        return new Renames(dialect, session);
    }

    public KeyAlterations keys(SqlSession session) {
        return new KeyAlterations(dialect, session);
    }

    /** Whether a name is a view's, or otherwise of something that cannot be altered. */
    public boolean isFixed(SqlSession session, QualifiedName table) throws SQLException {
        return JdbcCalls.list(
                        session.metadata()
                                .getTables(
                                        StandardCatalog.catalogOf(session, table),
                                        StandardCatalog.literal(session, table.schema()),
                                        StandardCatalog.literal(session, table.name()),
                                        null),
                        row -> Objects.toString(row.getString("TABLE_TYPE"), ""))
                .stream()
                .anyMatch(type -> type.matches(".*(VIEW|FOREIGN|SYNONYM|LINK).*"));
    }

    /** Standard SQL has no lock that outlasts a change to the schema, so this one holds only within the process. */
    public MigrationLock lock(SqlSession session, String model, Sessions others) throws SQLException {
        return new ProcessLock(session.metadata().getURL() + " " + model);
    }

    /** Whether a statement that a connection has prepared fails once a column that it reads has another type. */
    public boolean outdatesStatements() {
        return false;
    }

    /** Adds to a script what its statements need of their session. */
    public Script completed(Script script) {
        return script;
    }

    /** Tries a whole plan where that is cheap and changes nothing, and refuses it if it fails. */
    public void rehearse(SqlSession session, List<Script> plan) throws SQLException {}
}
