package dev.eof.adaptor.jdbc.dialect.h2;

import static java.util.Objects.requireNonNull;

import dev.eof.adaptor.jdbc.alter.MigrationLock;
import dev.eof.adaptor.jdbc.alter.Refusal;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.sql.FailureKind;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;
import java.util.List;

/**
 * A lock for H2, which has none that outlasts a commit. Each contender creates a constant that is named after its session,
 * and has the lock if no other living session has one. It works alike in memory, in a file and over TCP.
 */
final class MarkerLock implements MigrationLock {
    private static final String SESSIONS = """
            SELECT SESSION_ID || '_' || DATEDIFF(MILLISECOND, TIMESTAMP WITH TIME ZONE '1970-01-01 00:00:00+00', SESSION_START)
            FROM INFORMATION_SCHEMA.SESSIONS""";

    private final SqlSession session;
    private final Dialect dialect;
    private final String prefix;
    private final String own;
    private boolean marked;

    MarkerLock(SqlSession session, String model, Dialect dialect) throws SQLException {
        if (session.value(
                        "SELECT 1 FROM INFORMATION_SCHEMA.USERS WHERE UPPER(USER_NAME) = UPPER(CURRENT_USER) AND IS_ADMIN")
                == null) {
            throw Refusal.of(
                    "lock the database",
                    "H2 shows only an administrator whether another migration is alive. Migrate with such an account, or run the statements of --dry-run.");
        }
        this.session = session;
        this.dialect = dialect;
        this.prefix = "EOF_MIGRATION_" + MigrationLock.nameFor(model) + "_";
        this.own = requireNonNull(session.value(SESSIONS + " WHERE SESSION_ID = SESSION_ID()"));
    }

    @Override
    public boolean tryAcquire() throws SQLException {
        try {
            if (others(true).isEmpty()) {
                marked = true;
                session.execute("CREATE CONSTANT IF NOT EXISTS " + marker(own) + " VALUE 0");
                if (others(true).isEmpty()) {
                    clearUpAfterTheDead();
                    return true;
                }
            }
            release();
        } catch (SQLException e) {
            if (dialect.rules().failureKind(e) != FailureKind.LOCK_TIMEOUT) {
                throw e;
            }
        }
        return false;
    }

    private String marker(String holder) {
        return dialect.quoting().quote(prefix + holder);
    }

    /** The other sessions that have a marker, and are alive or are dead. */
    private List<String> others(boolean alive) throws SQLException {
        List<String> holders = session.query(
                "SELECT CONSTANT_NAME FROM INFORMATION_SCHEMA.CONSTANTS WHERE CONSTANT_SCHEMA = CURRENT_SCHEMA AND LOCATE(?, CONSTANT_NAME) = 1",
                row -> row.getString(1).substring(prefix.length()),
                prefix);
        List<String> living = session.query(SESSIONS, row -> row.getString(1));
        return holders.stream()
                .filter(holder -> !holder.equals(own) && living.contains(holder) == alive)
                .toList();
    }

    private void clearUpAfterTheDead() throws SQLException {
        for (String dead : others(false)) {
            new AbandonedCopies(session, dialect.quoting()).settle(dead.substring(0, dead.indexOf('_')));
            session.execute("DROP CONSTANT IF EXISTS " + marker(dead));
        }
    }

    @Override
    public void release() throws SQLException {
        if (marked) {
            session.execute("DROP CONSTANT IF EXISTS " + marker(own));
            marked = false;
        }
    }
}
