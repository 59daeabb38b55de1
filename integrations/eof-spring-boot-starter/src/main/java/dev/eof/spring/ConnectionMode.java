package dev.eof.spring;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.TransactionDefinition;

/**
 * How a transaction wants its connection of the primary {@code DataSource}.
 *
 * @param isolation a level of JDBC's, or {@code ISOLATION_DEFAULT}
 */
record ConnectionMode(int isolation, boolean readOnly) {
    private static final ConnectionMode USUAL = new ConnectionMode(TransactionDefinition.ISOLATION_DEFAULT, false);
    private static final ThreadLocal<@Nullable ConnectionMode> REQUESTED = new ThreadLocal<>();

    /** Puts a connection back as it was. */
    interface Undo {
        void run() throws SQLException;
    }

    /** The mode for a connection that EOF borrows now, on the calling thread. */
    static ConnectionMode requested() {
        return Objects.requireNonNullElse(REQUESTED.get(), USUAL);
    }

    /** Runs work in which EOF may borrow the transaction's connection. */
    <T> T forBorrowingDuring(Supplier<T> work) {
        REQUESTED.set(this);
        try {
            return work.get();
        } finally {
            REQUESTED.remove();
        }
    }

    /** Whether EOF's reads must be inside the database's transaction for the level to mean anything. */
    boolean isolatesReads() {
        return isolation > Connection.TRANSACTION_READ_COMMITTED;
    }

    Undo applyTo(Connection connection) throws SQLException {
        int before = isolation == USUAL.isolation ? isolation : connection.getTransactionIsolation();
        if (before != isolation) {
            connection.setTransactionIsolation(isolation);
        }
        boolean madeReadOnly = readOnly && makeReadOnly(connection);
        return () -> {
            if (madeReadOnly) {
                connection.setReadOnly(false);
            }
            if (before != isolation) {
                connection.setTransactionIsolation(before);
            }
        };
    }

    /** It is a hint, which a driver may refuse, as SQLite's does. */
    private static boolean makeReadOnly(Connection connection) {
        try {
            if (connection.isReadOnly()) {
                return false;
            }
            connection.setReadOnly(true);
            return true;
        } catch (SQLException refusal) {
            return false;
        }
    }
}
