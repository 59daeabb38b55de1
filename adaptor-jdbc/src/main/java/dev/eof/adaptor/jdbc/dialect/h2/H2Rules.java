package dev.eof.adaptor.jdbc.dialect.h2;

import dev.eof.adaptor.jdbc.dialect.ConnectionRules;
import dev.eof.adaptor.jdbc.dialect.DelayedWrites;
import dev.eof.adaptor.jdbc.sql.FailureKind;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.adaptor.jdbc.sql.Uninterrupted;
import dev.eof.api.internal.Interrupts;
import dev.eof.api.model.ConnectionSettings;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Set;

/** H2's session settings and error codes. */
final class H2Rules extends ConnectionRules {
    private static final int CONCURRENT_UPDATE = 90_131;
    private static final Set<Integer> DENIED = Set.of(90_040, 90_096, 90_097);
    private static final int DATABASE_CLOSED = 90_098;
    private static final Set<Integer> DISCONNECTED = Set.of(90_067, DATABASE_CLOSED, 90_121);
    private static final String OUTCOME_UNKNOWN = "40003";
    private static final long CLOCK_SLACK_MILLIS = 50;

    /** An application's own sessions keep their lock timeout, which the adaptor does not know. */
    private volatile boolean knowsLockTimeout;

    private final DelayedWrites delay;

    H2Rules(ConnectionSettings settings, boolean hasFile) {
        super(settings);
        this.delay = new DelayedWrites(this, settings, hasFile, "SET WRITE_DELAY 0");
    }

    @Override
    public void begin(SqlSession session) throws SQLException {
        delay.stop(session);
        super.begin(session);
    }

    /** Even without a delay, H2 only hands a commit to the operating system. */
    @Override
    public void commit(SqlSession session) throws SQLException {
        writingFile(() -> commitAndSync(session));
    }

    @Override
    public void rollback(SqlSession session) throws SQLException {
        writingFile(() -> super.rollback(session));
    }

    /** An interrupt of a thread that writes H2's file closes the database for everyone. */
    private void writingFile(Interrupts.Work<SQLException> work) throws SQLException {
        if (delay.isStopped()) {
            Uninterrupted.run(work);
        } else {
            work.run();
        }
    }

    private void commitAndSync(SqlSession session) throws SQLException {
        super.commit(session);
        if (delay.isStopped()) {
            try {
                session.execute("CHECKPOINT SYNC");
            } catch (SQLException e) {
                throw new SQLException(
                        "the commit may not have reached the disk: " + e.getMessage(), OUTCOME_UNKNOWN, e);
            }
        }
    }

    @Override
    public void configure(SqlSession session) throws SQLException {
        super.configure(session);
        session.execute("SET LOCK_TIMEOUT " + Math.max(1, lockTimeout().toMillis()));
        session.execute("SET LAZY_QUERY_EXECUTION TRUE");
        knowsLockTimeout = true;
    }

    /** H2 writes its file at the commit, and so meets a full disk only then. */
    @Override
    public boolean preparesCommits() {
        return false;
    }

    /** H2 closes a database whose file it could not read or write. */
    @Override
    public boolean hasClosedDatabase(SQLException e) {
        return e.getErrorCode() == DATABASE_CLOSED;
    }

    /** H2 reports an interrupted wait for a row as a timeout, which only its earliness tells from a real one. */
    @Override
    public boolean hidesInterrupt(SQLException e, Duration waited) {
        return knowsLockTimeout
                && failureKind(e) == FailureKind.LOCK_TIMEOUT
                && waited.plusMillis(CLOCK_SLACK_MILLIS).compareTo(lockTimeout()) < 0;
    }

    @Override
    public FailureKind failureKind(SQLException e) {
        if (e.getErrorCode() == CONCURRENT_UPDATE) {
            return FailureKind.LOCK_TIMEOUT;
        }
        if (DENIED.contains(e.getErrorCode())) {
            return FailureKind.DENIED;
        }
        if (DISCONNECTED.contains(e.getErrorCode())) {
            return FailureKind.CONNECTION;
        }
        return switch (String.valueOf(e.getSQLState())) {
            case "23506" -> FailureKind.FOREIGN_KEY;
            case "42S03", "42S04" -> FailureKind.MISSING_TABLE;
            default -> super.failureKind(e);
        };
    }
}
