package dev.eof.adaptor.jdbc;

import java.sql.Connection;
import java.sql.SQLException;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** A connection for one request: that of the channel's transaction, or else one of its own. */
final class Lease implements AutoCloseable {
    /** How many rows a driver holds at a time. */
    static final int FETCH_SIZE = 2000;

    private final Store store;
    private final Handle handle;
    private final boolean own;
    private boolean began;

    Lease(Store store, @Nullable Handle transaction) {
        this.store = store;
        this.own = transaction == null;
        this.handle = transaction == null ? store.open() : transaction;
    }

    Connection connection() {
        return handle.getConnection();
    }

    /** Makes the driver hand over a statement's rows a few at a time. */
    void stream(java.sql.Statement statement) throws SQLException {
        if (own && !began && store.dialect.streamsInTransaction()) {
            handle.begin();
            began = true;
        }
        statement.setFetchSize(FETCH_SIZE);
    }

    /** Keeps what a streamed command has changed. */
    void commit() {
        if (began) {
            began = false;
            handle.commit();
        }
    }

    @Override
    public void close() {
        if (began) {
            began = false;
            Jdbc.closeQuietly(handle::rollback);
        }
        if (own) {
            Jdbc.closeQuietly(handle);
        }
    }
}
