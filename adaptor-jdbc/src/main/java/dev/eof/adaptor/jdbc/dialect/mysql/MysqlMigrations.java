package dev.eof.adaptor.jdbc.dialect.mysql;

import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.jdbc.alter.MigrationLock;
import dev.eof.adaptor.jdbc.alter.PlannedTable;
import dev.eof.adaptor.jdbc.alter.Script;
import dev.eof.adaptor.jdbc.alter.SqlTokens;
import dev.eof.adaptor.jdbc.alter.TableText;
import dev.eof.adaptor.jdbc.alter.ValueSql;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.dialect.ColumnAlterations;
import dev.eof.adaptor.jdbc.dialect.ColumnFit;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.KeyAlterations;
import dev.eof.adaptor.jdbc.dialect.MigrationParts;
import dev.eof.adaptor.jdbc.dialect.Renames;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.JdbcStatement;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The migrations of MySQL and MariaDB, in which each statement commits by itself. */
final class MysqlMigrations extends MigrationParts {
    /** A value must fail rather than be cut, a key of zero must stay, and the dates of zeros that a table has must not fail. */
    private static final String SET_MODE = "SET @eof_mode = @@sql_mode, @eof_zone = @@time_zone,"
            + " sql_mode = 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO', time_zone = '+00:00'";

    private static final String RESET_MODE = "SET sql_mode = @eof_mode, time_zone = @eof_zone";

    private final String exactCollation;

    MysqlMigrations(Dialect dialect, String exactCollation) {
        super(dialect);
        this.exactCollation = exactCollation;
    }

    @Override
    public ValueSql values() {
        return new MysqlValues();
    }

    @Override
    public ColumnFit fit(SqlSession session, TableDefinition table, QualifiedName name, List<StoredColumn> columns) {
        return new MysqlFit(dialect, table, name, columns, exactCollation);
    }

    @Override
    public ColumnAlterations columns(SqlSession session) {
        return new MysqlAlterations(dialect, session);
    }

    @Override
    public Renames renames(SqlSession session) {
        return new MysqlRenames(dialect, session);
    }

    @Override
    public KeyAlterations keys(SqlSession session) {
        return new MysqlKeys(dialect, session, exactCollation);
    }

    @Override
    public boolean isFixed(SqlSession session, QualifiedName table) throws SQLException {
        return session
                .query(
                        "SELECT table_type FROM information_schema.tables WHERE table_schema = ? AND table_name = ?",
                        row -> row.getString(1),
                        table.schema(),
                        table.name())
                .stream()
                .anyMatch(type -> type.contains("VIEW"));
    }

    @Override
    public MigrationLock lock(SqlSession session, String model, Sessions others) throws SQLException {
        return new NamedLock(
                session, "eof_migration_" + MigrationLock.nameFor(session.value("SELECT DATABASE()") + "." + model));
    }

    @Override
    public Script completed(Script script) {
        return script.body().stream()
                        .allMatch(statement -> statement.matches("(?s)(CREATE (TABLE|SCHEMA|SEQUENCE)|RENAME) .*"))
                ? script
                : new Script(script.description(), List.of(SET_MODE), script.body(), List.of(RESET_MODE));
    }

    /** Reads a table's definition, which alone shows all that a column has. */
    static TableText definitionOf(SqlSession session, Quoting quoting, PlannedTable table) throws SQLException {
        try (JdbcStatement statement = session.plain("SHOW CREATE TABLE " + quoting.quote(table.name))) {
            return new TableText(
                    SqlTokens.MYSQL,
                    JdbcCalls.list(statement.executeQuery(), row -> row.getString(2))
                            .get(0),
                    table.stored.size());
        }
    }

    /** A lock of the server's. While it is held, a lent session too waits for a table no longer than the lock timeout. */
    private final class NamedLock implements MigrationLock {
        private final SqlSession session;
        private final String name;
        private @Nullable String usualWait;

        NamedLock(SqlSession session, String name) {
            this.session = session;
            this.name = name;
        }

        @Override
        public boolean tryAcquire() throws SQLException {
            if (!"1".equals(session.value("SELECT GET_LOCK('" + name + "', 0)"))) {
                return false;
            }
            usualWait = session.value("SELECT @@lock_wait_timeout");
            session.execute("SET SESSION lock_wait_timeout = "
                    + Math.max(1, (dialect.rules().lockTimeout().toMillis() + 999) / 1000));
            return true;
        }

        @Override
        public void release() throws SQLException {
            if (usualWait != null) {
                session.execute("SET SESSION lock_wait_timeout = " + usualWait);
            }
            session.value("SELECT RELEASE_LOCK('" + name + "')");
        }
    }
}
