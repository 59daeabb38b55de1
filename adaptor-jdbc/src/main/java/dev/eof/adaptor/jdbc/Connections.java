package dev.eof.adaptor.jdbc;

import java.sql.SQLException;
import org.jdbi.v3.core.Handle;

/** Where an adaptor's connections come from. Thread-safe. */
interface Connections extends AutoCloseable {
    /** Something to do with a connection. */
    @FunctionalInterface
    interface Work<T> {
        T with(Handle handle) throws SQLException;
    }

    Dialect dialect();

    /** A connection in auto-commit mode, which the caller closes. */
    Handle open() throws SQLException;

    /** The same, for a caller that keeps it, and so should not have it from a pool. */
    default Handle openLasting() throws SQLException {
        return open();
    }

    /** Reads the database's catalog, outside any transaction. The work may be repeated. */
    <T> T aside(Work<T> work) throws SQLException;

    @Override
    void close();
}
