package dev.eof.adaptor.jdbc.database;

import dev.eof.adaptor.jdbc.connection.Connections;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.JdbcStatement;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** The session for one request: that of the channel's transaction, or else one that is opened for the request. */
public final class ConnectionLease implements AutoCloseable {
    /** How many rows a driver holds at a time. */
    public static final int FETCH_SIZE = 2000;

    private final SqlDatabase database;
    private final SqlSession session;
    private final boolean own;
    private boolean began;

    public ConnectionLease(SqlDatabase database, @Nullable SqlSession transaction, Connections.Use use) {
        this.database = database;
        this.own = transaction == null;
        this.session = transaction == null ? database.open(use) : transaction;
        session.claim();
    }

    public SqlSession session() {
        return session;
    }

    /** Makes the driver hand over a statement's rows a few at a time. */
    public void stream(JdbcStatement statement) throws SQLException {
        if (own && !began && database.dialect().rules().streamsInTransaction()) {
            session.begin();
            began = true;
        }
        statement.driver().setFetchSize(FETCH_SIZE);
    }

    /** Commits the transaction that streaming began, if any, so that what a streamed command changed is kept. */
    public void commit() throws SQLException {
        if (began) {
            began = false;
            database.limits().commit(session, session::commit);
        }
    }

    /** Closes a result or a statement. A driver may first read the remaining rows, which takes as long as the query. */
    public void closeQuietly(@Nullable AutoCloseable resource) {
        if (own) {
            database.limits().cleanUp(session, () -> JdbcCalls.closeQuietly(resource));
        } else {
            // Cutting the connection for being slow would end the transaction too.
            JdbcCalls.closeQuietly(() -> database.limits().step(session, () -> {
                JdbcCalls.closeQuietly(resource);
                return true;
            }));
        }
    }

    @Override
    public void close() {
        if (began) {
            began = false;
            database.limits().cleanUp(session, session::rollback);
        }
        if (own) {
            JdbcCalls.closeQuietly(session);
        }
    }
}
