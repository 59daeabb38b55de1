package dev.eof.adaptor.jdbc.dialect.sqlite;

import dev.eof.adaptor.jdbc.sql.Loan;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteConnection;
import org.sqlite.SQLiteErrorCode;

/** Looks at a lent SQLite connection. Without auto-commit, its driver always has a transaction, which may be empty. */
final class SqliteLoan {
    private SqliteLoan() {}

    static Loan start(SqlSession aside) throws SQLException {
        boolean hasWork = !aside.connection().getAutoCommit() && locksOnDemand(aside) && holdsLock(aside);
        return new Loan(
                aside,
                hasWork ? Loan.Pending.WORK : Loan.Pending.NOTHING,
                new Loan.Home(aside.metadata().getURL(), null));
    }

    /** In the other modes even an empty transaction holds a lock, so a lock tells nothing. */
    private static boolean locksOnDemand(SqlSession session) throws SQLException {
        return session.connection()
                        .unwrap(SQLiteConnection.class)
                        .getConnectionConfig()
                        .getTransactionMode()
                == SQLiteConfig.TransactionMode.DEFERRED;
    }

    /** SQLite refuses a checkpoint to a connection whose transaction has read or written, whatever the journal. */
    private static boolean holdsLock(SqlSession session) throws SQLException {
        try {
            session.execute("PRAGMA wal_checkpoint(PASSIVE)");
            return false;
        } catch (SQLException e) {
            return (e.getErrorCode() & 0xFF) == SQLiteErrorCode.SQLITE_LOCKED.code;
        }
    }
}
