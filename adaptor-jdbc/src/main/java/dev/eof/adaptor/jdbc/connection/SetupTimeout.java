package dev.eof.adaptor.jdbc.connection;

import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.api.model.ConnectionSettings;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;

/** Bounds the first requests on a connection, which come before the database is known and so before any watchdog. */
final class SetupTimeout {
    private static final long SHORTEST_MILLIS = 2000;

    private final int millis;

    SetupTimeout(ConnectionSettings settings) {
        this.millis = (int) Math.min(
                Integer.MAX_VALUE,
                Math.max(SHORTEST_MILLIS, settings.connectTimeout().toMillis()));
    }

    /** Makes a call, in which a server that falls silent gets the connect timeout. */
    <T> T during(Connection connection, JdbcCalls.Call<T> call) throws SQLException {
        int usual = swap(connection, millis);
        try {
            return call.run();
        } finally {
            JdbcCalls.closeQuietly(() -> swap(connection, usual));
        }
    }

    private static int swap(Connection connection, int timeout) throws SQLException {
        try {
            int former = connection.getNetworkTimeout();
            connection.setNetworkTimeout(Runnable::run, timeout);
            return former;
        } catch (SQLFeatureNotSupportedException | AbstractMethodError embeddedOrOld) {
            return 0;
        }
    }
}
