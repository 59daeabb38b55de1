package dev.eof.adaptor.jdbc;

import dev.eof.api.model.ConnectionSettings;
import java.sql.SQLException;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;

/** Connections of an application's own, which keep its session settings and whose source is never closed. */
final class BorrowedConnections implements Connections {
    private final Jdbi jdbi;
    private final Dialect dialect;

    BorrowedConnections(Jdbi jdbi, ConnectionSettings settings) {
        this.jdbi = jdbi;
        try (Handle handle = jdbi.open()) {
            this.dialect = Dialects.of(handle.getConnection(), settings, false);
        } catch (SQLException | JdbiException e) {
            throw Failures.connecting(e, settings);
        }
    }

    @Override
    public Dialect dialect() {
        return dialect;
    }

    @Override
    public Handle open() throws SQLException {
        Handle handle = jdbi.open();
        try {
            if (handle.isInTransaction() && !handle.getConnection().getAutoCommit()) {
                handle.rollback();
            }
            handle.getConnection().setAutoCommit(true);
            dialect.prepare(handle.getConnection());
            return handle;
        } catch (SQLException | RuntimeException e) {
            handle.close();
            throw e;
        }
    }

    @Override
    public <T> T aside(Work<T> work) throws SQLException {
        try (Handle handle = open()) {
            return work.with(handle);
        }
    }

    @Override
    public void close() {}
}
