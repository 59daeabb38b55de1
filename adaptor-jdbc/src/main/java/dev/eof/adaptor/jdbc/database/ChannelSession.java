package dev.eof.adaptor.jdbc.database;

import dev.eof.adaptor.jdbc.connection.Connections;
import dev.eof.adaptor.jdbc.sql.FailureKind;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.ConstraintException;
import dev.eof.api.LockException;
import dev.eof.api.StoreException;
import dev.eof.api.UnknownOutcomeException;
import dev.eof.api.model.Table;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;

/**
 * One channel's transaction, if it has one, and its open cursors. Every request of the channel goes through here. One
 * thread uses it at a time.
 */
public final class ChannelSession implements AutoCloseable {
    private final SqlDatabase database;
    private final Set<RowCursor<?>> cursors = ConcurrentHashMap.newKeySet();
    private final Set<RowCursor<?>> transactionCursors = ConcurrentHashMap.newKeySet();
    private @Nullable SqlSession transaction;

    /** Why the transaction can no longer commit. Databases differ in how much a failed statement undoes. */
    private @Nullable StoreException broken;

    private boolean mayHaveChangedSchema;

    /** Whether the session is held for one write that commits itself, so that the database has no transaction to end. */
    private boolean commitsItself;

    public ChannelSession(SqlDatabase database) {
        this.database = database;
    }

    public @Nullable SqlSession transaction() {
        return transaction;
    }

    /** Whether the channel has run a command that is no query, since its last transaction began. */
    boolean mayHaveChangedSchema() {
        return mayHaveChangedSchema;
    }

    /** Makes way for a command that is no query. */
    public void beforeChangingCommand() {
        mayHaveChangedSchema = true;
        transactionCursors.forEach(RowCursor::detach);
        database.blockingCursors().forEach(RowCursor::detach);
    }

    public void begin() {
        begin(false);
    }

    /** Takes a session for one write of one row, and tells whether that write will commit itself. */
    public boolean beginLoneWrite() {
        begin(true);
        return commitsItself;
    }

    private void begin(boolean loneWrite) {
        if (transaction != null) {
            throw new IllegalStateException("The channel already has a transaction");
        }
        SqlSession session = database.open(Connections.Use.WORK);
        try {
            commitsItself = loneWrite
                    && session.loan() == null
                    && database.dialect().rules().allowsLoneWrites();
            if (!commitsItself) {
                session.requireRightToCommit();
                database.limits().step(session, () -> {
                    database.dialect().rules().begin(session);
                    return true;
                });
            }
            transaction = session;
            mayHaveChangedSchema = false;
        } catch (SQLException | JdbiException e) {
            JdbcCalls.closeQuietly(session);
            throw database.failure(
                    e, "begin a transaction in " + database.failures().storeName(), null);
        }
    }

    /** The sets that a new cursor must be in, so that whatever it would block can detach it. */
    public List<Set<RowCursor<?>>> registers() {
        if (transaction != null) {
            return List.of(cursors, transactionCursors);
        }
        return database.dialect().rules().readersBlockWriters()
                ? List.of(cursors, database.blockingCursors())
                : List.of(cursors);
    }

    /**
     * Returns the transaction, after its cursors have moved their rows into memory. Some databases would show an open
     * cursor the rows that are written after it began.
     */
    public SqlSession beforeWrite() {
        if (transaction == null) {
            throw new IllegalStateException("The channel has no transaction");
        }
        transactionCursors.forEach(RowCursor::detach);
        return transaction;
    }

    public void tentatively(Runnable writes) {
        StoreException before = broken;
        try {
            database.dialect().writes().tentatively(beforeWrite(), writes);
        } catch (ConstraintException e) {
            broken = before;
            throw e;
        } catch (SQLException e) {
            broken = database.failure(e, "undo a part of a transaction", null);
            throw broken;
        }
    }

    public void prepareCommit() {
        SqlSession session = beforeWrite();
        requireUnbroken();
        database.blockingCursors().forEach(RowCursor::detach);
        try {
            database.limits().step(session, () -> {
                database.dialect().rules().prepareCommit(session, database::readCommitted);
                return true;
            });
        } catch (SQLException | JdbiException e) {
            broken = database.failure(e, "commit", null);
            throw broken;
        }
    }

    public void commit() {
        SqlSession session = beforeWrite();
        requireUnbroken();
        database.blockingCursors().forEach(RowCursor::detach);
        try {
            if (!commitsItself) {
                database.limits()
                        .commit(session, () -> database.dialect().rules().commit(session));
            }
            transaction = null;
            database.limits().cleanUp(session, session::close);
        } catch (SQLException | JdbiException e) {
            rollback();
            FailureKind kind = database.failures().failureKind(e);
            // An interrupt can close the file of an embedded database at any point of its commit.
            if (kind == FailureKind.CONNECTION
                    || (kind == FailureKind.OTHER && Thread.currentThread().isInterrupted())) {
                throw new UnknownOutcomeException(
                        "Contact with " + database.failures().storeName() + " was lost during a commit.",
                        database.failure(e, "commit", null));
            }
            throw database.failure(e, "commit", null);
        }
    }

    private void requireUnbroken() {
        StoreException earlier = broken;
        if (earlier != null) {
            rollback();
            throw new StoreException(
                    "The transaction was rolled back, because a request in it had failed: " + earlier.getMessage(),
                    earlier);
        }
    }

    public void rollback() {
        SqlSession session = transaction;
        if (session != null) {
            transactionCursors.forEach(RowCursor::detach);
            transaction = null;
            broken = null;
            database.limits().cleanUp(session, () -> {
                try (session) {
                    if (!commitsItself) {
                        database.dialect().rules().rollback(session);
                    }
                }
            });
        }
    }

    public <T> T request(String verb, Table table, Connections.Work<T> request) {
        return guarded(table, () -> {
            try (ConnectionLease lease = new ConnectionLease(database, transaction, Connections.Use.WORK)) {
                return database.limits().statements(lease.session(), () -> request.with(lease.session()));
            } catch (SQLException e) {
                throw database.failure(e, verb + " " + table, table);
            }
        });
    }

    /** Makes a request, and remembers a failure that has undone the transaction. */
    public <T> T guarded(@Nullable Table table, Supplier<T> request) {
        if (database.dialect().rules().streamOccupiesConnection()) {
            transactionCursors.forEach(RowCursor::detach);
        }
        try {
            return request.get();
        } catch (StoreException e) {
            if (table != null && !(e instanceof ConstraintException || e instanceof LockException)) {
                database.catalog().doubt(table);
            }
            if (transaction != null
                    && broken == null
                    && e.getCause() instanceof SQLException cause
                    && database.dialect().rules().endsTransaction(cause)) {
                broken = e;
            }
            throw e;
        }
    }

    @Override
    public void close() {
        cursors.forEach(JdbcCalls::closeQuietly);
        rollback();
    }
}
