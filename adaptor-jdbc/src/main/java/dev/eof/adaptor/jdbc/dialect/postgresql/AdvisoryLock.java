package dev.eof.adaptor.jdbc.dialect.postgresql;

import dev.eof.adaptor.jdbc.alter.MigrationLock;
import dev.eof.adaptor.jdbc.dialect.MigrationParts;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * PostgreSQL's advisory lock. Behind a pooler a session is not the client's to keep, so a second connection holds the lock
 * in an open transaction. Each step then takes another lock in its own, for which a successor also waits.
 */
final class AdvisoryLock implements MigrationLock {
    private final SqlSession session;
    private final MigrationParts.Sessions others;
    private final long key;
    private final long stepKey;
    private final Duration lockTimeout;
    private final boolean behindPooler;
    private final @Nullable String searchPath;
    private @Nullable SqlSession keeper;
    private boolean tried;

    AdvisoryLock(SqlSession session, String model, MigrationParts.Sessions others, Duration lockTimeout)
            throws SQLException {
        this.session = session;
        this.others = others;
        this.key = HexFormat.fromHexDigitsToLong(MigrationLock.nameFor(model));
        this.stepKey = key ^ 1;
        this.lockTimeout = lockTimeout;
        this.behindPooler = PostgresqlSession.of(session).behindPooler();
        this.searchPath = session.value("SHOW search_path");
    }

    private static boolean isTrue(SqlSession on, String condition) throws SQLException {
        return "1".equals(on.value("SELECT CAST(" + condition + " AS integer)"));
    }

    @Override
    public boolean tryAcquire() throws SQLException {
        if (!behindPooler) {
            tried = true;
            return isTrue(session, "pg_try_advisory_lock(" + key + ")") && isLastStepOver();
        }
        if (keeper == null) {
            SqlSession second = others.open();
            keeper = second;
            second.requireRightToCommit();
            second.begin();
            second.execute("SET LOCAL idle_in_transaction_session_timeout = 0");
            if (!isTrue(second, "pg_try_advisory_xact_lock(" + key + ")")) {
                release();
                return false;
            }
            requireSecondSession();
        }
        return isLastStepOver();
    }

    /** A pooler with no second session would keep the steps waiting for the transaction that holds their lock. */
    private void requireSecondSession() throws SQLException {
        Connection connection = session.connection();
        int usual = connection.getNetworkTimeout();
        connection.setNetworkTimeout(
                Runnable::run, (int) Math.min(Integer.MAX_VALUE, Math.max(1000, lockTimeout.toMillis())));
        try {
            session.value("SELECT 1");
        } catch (SQLException e) {
            throw new SQLException(
                    "behind a pooler it needs two of the server's sessions at once, and got only one within the lockTimeout."
                            + " Raise the pooler's pool size, or migrate on a direct connection.",
                    e);
        }
        connection.setNetworkTimeout(Runnable::run, usual);
    }

    private boolean isLastStepOver() throws SQLException {
        return isTrue(session, "pg_try_advisory_xact_lock(" + stepKey + ")");
    }

    /** A lent session may have no limit on its waits, and a search path that ended with the lender's transaction. */
    @Override
    public void beginStep() throws SQLException {
        if (keeper != null) {
            keeper.value("SELECT 1");
        }
        session.query(
                "SELECT set_config('lock_timeout', ?, true), set_config('search_path', ?, true)",
                row -> true,
                Long.toString(Math.max(1, lockTimeout.toMillis())),
                searchPath);
        session.value("SELECT pg_advisory_xact_lock(" + stepKey + ")");
    }

    @Override
    public void release() throws SQLException {
        SqlSession second = keeper;
        keeper = null;
        if (second != null) {
            try (second) {
                second.requireRightToCommit();
                second.rollback();
            }
        }
        // A session may take a lock several times, and must give it up as often.
        while (tried
                && isTrue(
                        session,
                        "EXISTS (SELECT FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid() AND granted"
                                + " AND objsubid = 1 AND (CAST(classid AS bigint) << 32 | CAST(objid AS bigint)) = "
                                + key + ")")) {
            tried = isTrue(session, "pg_advisory_unlock(" + key + ")");
        }
    }
}
