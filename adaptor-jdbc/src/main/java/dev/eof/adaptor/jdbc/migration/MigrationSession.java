package dev.eof.adaptor.jdbc.migration;

import dev.eof.adaptor.jdbc.alter.MigrationLock;
import dev.eof.adaptor.jdbc.alter.Script;
import dev.eof.adaptor.jdbc.connection.Connections;
import dev.eof.adaptor.jdbc.database.ConnectionLease;
import dev.eof.adaptor.jdbc.database.RowCursor;
import dev.eof.adaptor.jdbc.database.SqlDatabase;
import dev.eof.adaptor.jdbc.dialect.ConnectionRules;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.JdbcStatement;
import dev.eof.adaptor.jdbc.sql.Loan;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.StoreException;
import dev.eof.api.internal.Interrupts;
import dev.eof.api.spi.Cursor;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;

/**
 * The connection of one migrator. Until it is locked, each request borrows one; from then on, all use the one that holds
 * the lock. Neither the wait for the lock nor a statement has a time limit, but an interrupt ends both.
 */
final class MigrationSession implements AutoCloseable {
    private static final int LONGEST_PAUSE_MILLIS = 200;

    private final SqlDatabase database;
    private final Set<RowCursor<?>> cursors = ConcurrentHashMap.newKeySet();
    private @Nullable SqlSession held;
    private @Nullable MigrationLock lock;
    private @Nullable AutoCloseable sharing;

    MigrationSession(SqlDatabase database) {
        this.database = database;
    }

    private ConnectionLease lease() throws SQLException {
        if (held != null) {
            cursors.forEach(RowCursor::detach);
        }
        ConnectionLease lease = new ConnectionLease(database, held, Connections.Use.WORK);
        try {
            Loan loan = lease.session().loan();
            if (loan != null) {
                loan.serve(Loan.Purpose.READ, true);
            }
            return lease;
        } catch (SQLException | RuntimeException e) {
            lease.close();
            throw e;
        }
    }

    /**
     * Does some work in a session.
     *
     * @param action what the work is, to follow "Cannot"
     */
    <T> T call(String action, Connections.Work<T> work) {
        try (ConnectionLease lease = lease()) {
            return database.limits().statements(lease.session(), () -> work.with(lease.session()));
        } catch (SQLException | JdbiException e) {
            throw database.failure(e, action, null);
        }
    }

    void lock(String model) {
        SqlSession session = database.open(Connections.Use.WORK);
        held = session;
        MigrationLock wanted = call("lock the database for a migration", same -> {
            same.requireRightToCommit();
            return database.dialect().migrations().lock(same, model, () -> database.open(Connections.Use.WORK));
        });
        lock = wanted;
        for (int pause = 10;
                !call("lock the database for a migration", unused -> wanted.tryAcquire());
                pause = Math.min(LONGEST_PAUSE_MILLIS, pause * 2)) {
            try {
                Thread.sleep(ThreadLocalRandom.current().nextInt(pause / 2, pause));
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new StoreException("Interrupted while waiting for another migration of "
                        + database.failures().storeName() + ".");
            }
        }
        sharing = database.share(session, cursors::isEmpty);
        database.catalog().forget();
    }

    /** Streams the rows of a query. */
    <T> Cursor<T> rows(String action, String query, JdbcCalls.Mapper<T> mapper) {
        try {
            ConnectionLease lease = lease();
            return RowCursor.open(
                    new QuerySource<>(database, lease, held != null, action, query, mapper), List.of(cursors));
        } catch (SQLException | JdbiException e) {
            throw database.failure(e, action, null);
        }
    }

    /** Runs a step, unless a test shows that someone else has done it. */
    void run(Script script, Connections.Work<Boolean> isDone) {
        MigrationLock holding = lock;
        SqlSession session = held;
        if (holding == null || session == null) {
            throw new IllegalStateException("A step runs only while its migrator is locked");
        }
        cursors.forEach(RowCursor::detach);
        database.blockingCursors().forEach(RowCursor::detach);
        try {
            if (!isDone.with(session)) {
                database.dialect().ddl().beforeCreating(session);
                runOn(session, holding, script);
            }
        } catch (SQLException | JdbiException e) {
            StoreException failure = database.failure(e, "change the schema", null);
            if (!call("look at the schema", isDone)) {
                throw failure;
            }
        } finally {
            database.schemaChanged();
        }
    }

    private void runOn(SqlSession session, MigrationLock holding, Script script) throws SQLException {
        ConnectionRules rules = database.dialect().rules();
        boolean open = false;
        execute(session, script.before());
        try {
            rules.begin(session);
            open = true;
            holding.beginStep();
            execute(session, script.body());
            database.limits().statements(session, () -> {
                rules.commit(session);
                return true;
            });
            open = false;
        } finally {
            if (open) {
                database.limits().cleanUp(session, () -> rules.rollback(session));
            }
            for (String statement : script.after()) {
                database.limits().cleanUp(session, () -> session.execute(statement));
            }
        }
    }

    private void execute(SqlSession session, List<String> statements) throws SQLException {
        for (String text : statements) {
            try (JdbcStatement statement = session.plain(text)) {
                statement.driver().setEscapeProcessing(false);
                database.limits().untimed(statement, statement::execute);
            }
        }
    }

    @Override
    public void close() {
        JdbcCalls.closeQuietly(sharing);
        cursors.forEach(JdbcCalls::closeQuietly);
        SqlSession session = held;
        MigrationLock holding = lock;
        held = null;
        lock = null;
        if (session != null) {
            Interrupts.deferDuring(() -> {
                release(session, holding);
                JdbcCalls.closeQuietly(session);
            });
        }
    }

    /** A connection that went back to its pool with the lock would keep every later migration waiting. */
    private void release(SqlSession session, @Nullable MigrationLock holding) {
        try {
            if (holding != null) {
                holding.release();
            }
        } catch (SQLException | JdbiException e) {
            JdbcCalls.closeQuietly(() -> database.dialect().rules().cut(session.connection()));
        }
    }
}
