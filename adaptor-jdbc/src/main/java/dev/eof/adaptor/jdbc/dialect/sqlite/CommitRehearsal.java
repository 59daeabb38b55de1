package dev.eof.adaptor.jdbc.dialect.sqlite;

import static java.util.Objects.requireNonNull;

import dev.eof.adaptor.jdbc.dialect.ConnectionRules;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.internal.Backoff;
import java.io.File;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Fails for what would make SQLite refuse a commit, which it has no statement to prepare: a deferred foreign key that is
 * broken, a full disk, or a reader that blocks the writer. Only a SQLite that does not lead a save needs this.
 */
final class CommitRehearsal {
    /** The pages that a commit adds by itself, with some to spare. */
    private static final int SPARE_PAGES = 16;

    private final SqlSession session;

    CommitRehearsal(SqlSession session) {
        this.session = session;
    }

    /** Rows that were broken before this transaction do not stop a commit, so they are left out. */
    void checkForeignKeys(ConnectionRules.Committed committed) throws SQLException {
        List<String> broken = number("foreign_keys") == 1 ? brokenReferences(session) : List.of();
        if (!broken.isEmpty()) {
            List<String> fresh = new ArrayList<>(broken);
            committed.read(CommitRehearsal::brokenReferences).forEach(fresh::remove);
            if (!fresh.isEmpty()) {
                throw new SQLException("FOREIGN KEY constraint failed: " + fresh.get(0), null, SqliteRules.CONSTRAINT);
            }
        }
    }

    private static List<String> brokenReferences(SqlSession on) throws SQLException {
        return on.query(
                "SELECT c.\"table\", c.rowid, c.parent FROM sqlite_master m, pragma_foreign_key_check(m.name) c"
                        + " WHERE m.type = 'table' AND m.sql LIKE '%DEFERRED%'",
                row -> "row " + row.getString(2) + " of " + row.getString(1) + " refers to one that " + row.getString(3)
                        + " lacks");
    }

    /**
     * Makes SQLite write the changed pages now. With the smallest cache, each new page pushes an older one out to the
     * disk, under the lock that the commit needs. So this adds as many pages as may have changed, and takes them back.
     * The files keep their length, and the commit then writes where there is room.
     */
    void reserveRoom(boolean hasLog, Duration lockTimeout) throws SQLException {
        File file =
                new File(requireNonNull(session.value("SELECT file FROM pragma_database_list WHERE name = 'main'")));
        long spill = number("cache_spill");
        // A lent connection may forbid spilling, which cannot change inside a transaction.
        if (!file.isFile() || spill == 0) {
            return;
        }
        long pageSize = number("page_size");
        long cacheSize = number("cache_size");
        long busyTimeout = number("busy_timeout");
        long pages = Math.min(spill, changedPagesAtMost(file, pageSize)) + SPARE_PAGES;
        List<Long> untouched = List.of(file.length(), file.lastModified());
        try {
            // SQLite would wait for a reader at each page, and then keep the page in memory without a word.
            session.execute("PRAGMA busy_timeout = 0");
            session.execute("PRAGMA cache_size = 1");
            session.execute("PRAGMA cache_spill = 1");
            Backoff backoff = new Backoff();
            addAndTakeBack(pages, pageSize);
            while (!hasLog && untouched.equals(List.of(file.length(), file.lastModified()))) {
                if (!backoff.pauseWithin(lockTimeout)) {
                    throw new SQLException("a reader keeps the database locked", null, SqliteRules.BUSY);
                }
                addAndTakeBack(pages, pageSize);
            }
        } finally {
            session.execute("PRAGMA busy_timeout = " + busyTimeout);
            session.execute("PRAGMA cache_size = " + cacheSize);
            // SQLite also reads the lowest byte of the number as on or off.
            session.execute("PRAGMA cache_spill = " + (spill | 1));
        }
    }

    private void addAndTakeBack(long pages, long pageSize) throws SQLException {
        session.execute("SAVEPOINT eof_rehearsal");
        session.execute("CREATE TABLE eof_rehearsal AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1"
                + " FROM n WHERE i < " + pages + ") SELECT zeroblob(" + pageSize + ") FROM n");
        session.execute("ROLLBACK TO eof_rehearsal");
        session.execute("RELEASE eof_rehearsal");
    }

    /** Where there is a journal, each changed page is new or has its old form in it. */
    private long changedPagesAtMost(File file, long pageSize) throws SQLException {
        long all = number("page_count");
        long journalled = new File(file + "-journal").length() / pageSize;
        return journalled == 0 ? all : Math.min(all, all - file.length() / pageSize + journalled);
    }

    private long number(String pragma) throws SQLException {
        return Long.parseLong(requireNonNull(session.value("PRAGMA " + pragma)));
    }
}
