package dev.eof.adaptor.jdbc.dialect;

import dev.eof.adaptor.jdbc.sql.FailureKind;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.internal.Interrupts;
import dev.eof.api.model.ConnectionSettings;
import java.sql.SQLException;

/**
 * Stops a database from reporting a commit that it has not yet written. The setting is one of the whole database, so
 * it is changed at the first transaction, and an adaptor that only reads leaves it alone. Thread-safe.
 */
public final class DelayedWrites {
    private final ConnectionRules rules;
    private final ConnectionSettings settings;
    private final String statement;
    private volatile boolean settled;
    private volatile boolean stopped;

    /**
     * Does nothing if the settings leave durability to the database.
     *
     * @param delays whether this database has files that it may write late
     * @param statement ends the delay, and may need an administrator's rights
     */
    public DelayedWrites(ConnectionRules rules, ConnectionSettings settings, boolean delays, String statement) {
        this.settled = !(delays && rules.wantsDurableCommits());
        this.rules = rules;
        this.settings = settings;
        this.statement = statement;
    }

    /** Ends the delay, or warns once that the account may not. The session must have no transaction. */
    public void stop(SqlSession session) throws SQLException {
        if (settled) {
            return;
        }
        try {
            // An embedded database may close its file when it finds the thread interrupted.
            Interrupts.deferDuring(() -> session.execute(statement));
            stopped = true;
        } catch (SQLException e) {
            if (rules.failureKind(e) != FailureKind.DENIED) {
                throw e;
            }
            warn(settings, "Use an account that may run " + statement);
        }
        settled = true;
    }

    /** Whether the account was allowed to end the delay. */
    public boolean isStopped() {
        return stopped;
    }

    /** Says that a database delays its writes, and that the adaptor cannot change it. */
    public static void warn(ConnectionSettings settings, String remedy) {
        JdbcCalls.warn(
                "A crash may lose the last saves to " + settings + ", if the database writes a commit only later. "
                        + remedy + ", or leave durability to the database by setting durableCommits to false.");
    }
}
