package dev.eof.spring;

import java.sql.Connection;
import java.sql.SQLException;
import javax.sql.DataSource;

/** A connection of the primary {@code DataSource} that EOF does not use. It goes back as it came. */
final class SeparateConnection {
    final Connection connection;

    private ConnectionMode.Undo undo = () -> {};

    private SeparateConnection(DataSource source) throws SQLException {
        this.connection = source.getConnection();
    }

    static SeparateConnection inTransaction(DataSource source, ConnectionMode mode) throws SQLException {
        return new SeparateConnection(source).readied(mode, false);
    }

    static SeparateConnection autoCommitting(DataSource source) throws SQLException {
        return new SeparateConnection(source).readied(ConnectionMode.requested(), true);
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
        try (connection) {
            if (!connection.getAutoCommit()) {
                connection.rollback();
            }
            undo.run();
        } catch (SQLException e) {
            System.getLogger("dev.eof.spring").log(System.Logger.Level.WARNING, "Giving back a connection failed.", e);
        }
    }
}
