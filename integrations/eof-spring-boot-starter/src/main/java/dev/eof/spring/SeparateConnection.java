package dev.eof.spring;

import java.sql.Connection;
import java.sql.SQLException;

/** A connection of the primary {@code DataSource} that EOF does not use. It goes back as it came. */
final class SeparateConnection {
    final Connection connection;

    private final ConnectionLender lender;
    private ConnectionMode.Undo undo = () -> {};

    private SeparateConnection(ConnectionLender lender) throws SQLException {
        this.lender = lender;
        this.connection = lender.lend();
    }

    static SeparateConnection inTransaction(ConnectionLender lender, ConnectionMode mode) throws SQLException {
        return new SeparateConnection(lender).readied(mode, false);
    }

    static SeparateConnection autoCommitting(ConnectionLender lender) throws SQLException {
        return new SeparateConnection(lender).readied(ConnectionMode.requested(), true);
    }

    private SeparateConnection readied(ConnectionMode mode, boolean autoCommit) throws SQLException {
        try {
            boolean before = connection.getAutoCommit();
            ConnectionMode.Undo ofMode = mode.applyTo(connection);
            undo = () -> {
                connection.setAutoCommit(before);
                ofMode.run();
            };
            connection.setAutoCommit(autoCommit);
            return this;
        } catch (SQLException | RuntimeException e) {
            close();
            throw e;
        }
    }

    /** Rolls back what is not committed. A failure is logged, since the database then rolls back by itself. */
    void close() {
        try {
            try {
                if (!connection.getAutoCommit()) {
                    connection.rollback();
                }
                undo.run();
            } finally {
                lender.takeBack(connection);
            }
        } catch (SQLException e) {
            System.getLogger("dev.eof.spring").log(System.Logger.Level.WARNING, "Giving back a connection failed.", e);
        }
    }
}
