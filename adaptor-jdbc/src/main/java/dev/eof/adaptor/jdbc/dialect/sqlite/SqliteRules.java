package dev.eof.adaptor.jdbc.dialect.sqlite;

import dev.eof.adaptor.jdbc.dialect.ConnectionRules;
import dev.eof.adaptor.jdbc.sql.FailureKind;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.ConnectionSettings;
import java.sql.SQLException;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;

/** SQLite's pragmas, its transactions with one writer at a time, and its error codes. */
final class SqliteRules extends ConnectionRules {
    private static final int SQL_ERROR = 1;
    static final int BUSY = 5;
    private static final int LOCKED = 6;
    static final int CONSTRAINT = 19;
    private static final Set<Integer> DENIED = Set.of(3, 8, 23);
    private static final String SYNCHRONOUS_FULL = "2";
    private static final int ONE_TRY_MILLIS = 20;

    /** Whether the database has a write-ahead log. */
    private volatile boolean wal;

    private volatile boolean closing;

    SqliteRules(SqlSession session, ConnectionSettings settings) throws SQLException {
        super(settings);
        this.wal = "wal".equals(session.value("PRAGMA journal_mode"));
    }

    @Override
    public void prepare(SqlSession session) throws SQLException {
        SqliteFunctions.register(session.connection());
    }

    /**
     * Without a write-ahead log, a writer that spills its cache would lock out every reader, even that of the catalog. So the cache spills only at a size that it never reaches, which unlike {@code OFF} a transaction can still change.
     */
    @Override
    public void configure(SqlSession session) throws SQLException {
        session.execute("PRAGMA busy_timeout = " + lockTimeout().toMillis());
        session.execute("PRAGMA foreign_keys = ON");
        session.execute("PRAGMA cache_spill = " + (wal ? "ON" : Integer.MAX_VALUE));
        // At the default level, a power cut can bring back a deleted journal. Any other level is the URL's choice.
        if (wantsDurableCommits() && SYNCHRONOUS_FULL.equals(session.value("PRAGMA synchronous"))) {
            session.execute("PRAGMA synchronous = EXTRA");
        }
    }

    /**
     * Gives a database that has no tables yet a write-ahead log, so that readers and the writer never wait for each
     * other.
     */
    void startWriteAheadLog(SqlSession session) throws SQLException {
        if (!wal && "0".equals(session.value("SELECT count(*) FROM sqlite_master"))) {
            executeWaitingForLock(session, "PRAGMA journal_mode = WAL");
            wal = "wal".equals(session.value("PRAGMA journal_mode"));
        }
    }

    /** Begins in SQL, because the driver's own transactions take the lock again as soon as they commit. */
    @Override
    public void begin(SqlSession session) throws SQLException {
        executeWaitingForLock(session, "BEGIN IMMEDIATE");
    }

    /** Waits for the lock in short tries, because SQLite's own wait cannot be interrupted. */
    private void executeWaitingForLock(SqlSession session, String sql) throws SQLException {
        String usual = session.value("PRAGMA busy_timeout");
        session.execute("PRAGMA busy_timeout = " + ONE_TRY_MILLIS);
        long start = System.nanoTime();
        try {
            while (true) {
                try {
                    session.execute(sql);
                    return;
                } catch (SQLException e) {
                    if (failureKind(e) != FailureKind.LOCK_TIMEOUT
                            || closing
                            || Thread.currentThread().isInterrupted()
                            || System.nanoTime() - start > lockTimeout().toNanos()) {
                        throw e;
                    }
                    LockSupport.parkNanos(1_000_000);
                }
            }
        } finally {
            session.execute("PRAGMA busy_timeout = " + usual);
        }
    }

    @Override
    public void prepareCommit(SqlSession session, Committed committed) throws SQLException {
        CommitRehearsal rehearsal = new CommitRehearsal(session);
        rehearsal.checkForeignKeys(committed);
        rehearsal.reserveRoom(wal, lockTimeout());
    }

    @Override
    public boolean preparesCommits() {
        return false;
    }

    @Override
    public void commit(SqlSession session) throws SQLException {
        session.execute("COMMIT");
    }

    @Override
    public void rollback(SqlSession session) throws SQLException {
        session.execute("ROLLBACK");
    }

    @Override
    public void stopWaiting() {
        closing = true;
    }

    @Override
    public boolean undoesSchemaChanges() {
        return true;
    }

    @Override
    public boolean hasRowLocks() {
        return false;
    }

    @Override
    public boolean readersBlockWriters() {
        return !wal;
    }

    @Override
    public FailureKind failureKind(SQLException e) {
        int code = e.getErrorCode() & 0xFF;
        String message = String.valueOf(e.getMessage());
        if (code == CONSTRAINT) {
            return message.contains("UNIQUE constraint failed")
                    ? FailureKind.UNIQUE
                    : message.contains("FOREIGN KEY constraint failed")
                            ? FailureKind.FOREIGN_KEY
                            : message.contains("NOT NULL constraint failed") ? FailureKind.NOT_NULL : FailureKind.CHECK;
        }
        if (code == BUSY || code == LOCKED) {
            return FailureKind.LOCK_TIMEOUT;
        }
        return DENIED.contains(code)
                ? FailureKind.DENIED
                : message.contains("no such table") ? FailureKind.MISSING_TABLE : FailureKind.OTHER;
    }

    /** After an interrupt, a full disk or a failed read or write, SQLite may have rolled everything back. */
    @Override
    public boolean endsTransaction(SQLException e) {
        return failureKind(e) == FailureKind.OTHER && e.getErrorCode() != SQL_ERROR;
    }
}
