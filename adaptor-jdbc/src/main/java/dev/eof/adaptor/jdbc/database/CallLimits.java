package dev.eof.adaptor.jdbc.database;

import dev.eof.adaptor.jdbc.connection.Watchdog;
import dev.eof.adaptor.jdbc.dialect.ConnectionRules;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.JdbcStatement;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.adaptor.jdbc.sql.Uninterrupted;
import dev.eof.api.internal.Interrupts;
import dev.eof.api.internal.RequestLimit;
import dev.eof.api.model.ConnectionSettings;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.function.Supplier;

/** Says how long each kind of call to the driver may take, and has the watchdog hold it to that. Thread-safe. */
public final class CallLimits implements AutoCloseable {
    private static final String CANCELLED = "57014";

    private final ConnectionRules rules;
    private final Duration queryTimeout;
    private final Duration connectTimeout;
    private final Watchdog watchdog;

    CallLimits(ConnectionRules rules, ConnectionSettings settings) {
        this.rules = rules;
        this.queryTimeout = settings.queryTimeout();
        this.connectTimeout = settings.connectTimeout();
        this.watchdog = new Watchdog(rules);
    }

    /** A call on a statement is cancelled by an interrupt, or at the query timeout. */
    <T> T statement(JdbcStatement statement, JdbcCalls.Call<T> call) throws SQLException {
        long start = System.nanoTime();
        Duration limit = RequestLimit.capped(queryTimeout);
        try {
            return cancellable(statement, limit, () -> tooSlow(limit), call);
        } catch (SQLException e) {
            if (rules.hidesInterrupt(e, Duration.ofNanos(System.nanoTime() - start))) {
                Thread.currentThread().interrupt();
            }
            throw e;
        }
    }

    /** A call that may rightly take hours, as a migration's does, is cancelled only by an interrupt. */
    public <T> T untimed(JdbcStatement statement, JdbcCalls.Call<T> call) throws SQLException {
        return cancellable(statement, Duration.ZERO, () -> tooSlow(Duration.ZERO), call);
    }

    /** A statement that takes locks is cancelled at the lock timeout, if the database would let it wait for ever. */
    <T> T locking(JdbcStatement statement, JdbcCalls.Call<T> call) throws SQLException {
        return rules.limitsLockWaits()
                ? statement(statement, call)
                : cancellable(
                        statement,
                        rules.lockTimeout().plusMillis(1),
                        () -> new SQLException("a lock was not granted", "HYT00"),
                        call);
    }

    private <T> T cancellable(
            JdbcStatement statement, Duration limit, Supplier<SQLException> late, JdbcCalls.Call<T> call)
            throws SQLException {
        return cancellable(statement.driver().getConnection(), statement.driver()::cancel, limit, late, call);
    }

    /** A request that is no statement, and has its own way to be cancelled, is held to the limits of a statement. */
    public <T> T request(SqlSession session, AutoCloseable cancel, JdbcCalls.Call<T> call) throws SQLException {
        Duration limit = RequestLimit.capped(queryTimeout);
        return cancellable(session.connection(), cancel, limit, () -> tooSlow(limit), call);
    }

    private <T> T cancellable(
            Connection connection,
            AutoCloseable cancel,
            Duration limit,
            Supplier<SQLException> late,
            JdbcCalls.Call<T> call)
            throws SQLException {
        if (Thread.currentThread().isInterrupted()) {
            throw new SQLException("interrupted");
        }
        return watchdog.run(new Watchdog.Terms(connection, cancel, limit, late, Watchdog.GRACE), call);
    }

    /** A step with nothing to cancel, such as a look at the catalog, loses its connection soon after an interrupt. */
    public <T> T step(SqlSession session, JdbcCalls.Call<T> call) throws SQLException {
        return onSession(session, RequestLimit.capped(Duration.ZERO), Watchdog.GRACE, call);
    }

    /** Readying a lent connection is part of the request that it is for, and so has the query timeout. */
    <T> T readying(SqlSession session, JdbcCalls.Call<T> call) throws SQLException {
        return onSession(session, RequestLimit.capped(queryTimeout), Watchdog.GRACE, call);
    }

    /** The same as a step, for work whose statements each have a limit of their own. */
    public <T> T statements(SqlSession session, JdbcCalls.Call<T> call) throws SQLException {
        return onSession(session, Duration.ZERO, Watchdog.GRACE, call);
    }

    /** Cutting a commit leaves its outcome unknown, so it gets the connect timeout beyond an interrupt or its time. */
    public void commit(SqlSession session, Interrupts.Work<SQLException> commit) throws SQLException {
        Duration limit = Thread.currentThread().isInterrupted()
                ? connectTimeout
                : queryTimeout.isZero() ? Duration.ZERO : queryTimeout.plus(connectTimeout);
        shielded(
                session,
                limit,
                connectTimeout,
                Uninterrupted.isNeededForSockets() ? () -> Uninterrupted.run(commit, watchdog::noteInterrupt) : commit);
    }

    /** A clean-up never fails. If it takes long, its connection is cut, and the server then cleans up by itself. */
    public void cleanUp(SqlSession session, Interrupts.Work<SQLException> cleanUp) {
        Duration limit = Thread.currentThread().isInterrupted() ? Watchdog.GRACE : connectTimeout;
        JdbcCalls.closeQuietly(() -> shielded(session, limit, Watchdog.GRACE, cleanUp));
    }

    /** An embedded database may close its file when it finds the thread interrupted. */
    private void shielded(SqlSession session, Duration limit, Duration grace, Interrupts.Work<SQLException> work)
            throws SQLException {
        Interrupts.deferDuring(() -> onSession(session, RequestLimit.capped(limit), grace, () -> {
            work.run();
            return true;
        }));
    }

    private <T> T onSession(SqlSession session, Duration limit, Duration grace, JdbcCalls.Call<T> call)
            throws SQLException {
        return watchdog.run(new Watchdog.Terms(session.connection(), null, limit, () -> tooSlow(limit), grace), call);
    }

    private SQLException tooSlow(Duration limit) {
        return new SQLException(
                limit.equals(queryTimeout)
                        ? "it took longer than the queryTimeout"
                        : "it took longer than " + limit.toMillis() + " ms",
                CANCELLED);
    }

    @Override
    public void close() {
        rules.stopWaiting();
        watchdog.close();
    }
}
