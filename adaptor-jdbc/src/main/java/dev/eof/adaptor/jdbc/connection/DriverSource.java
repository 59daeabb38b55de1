package dev.eof.adaptor.jdbc.connection;

import dev.eof.adaptor.jdbc.dialect.ConnectionRules;
import dev.eof.adaptor.jdbc.dialect.DialectProviders;
import dev.eof.adaptor.jdbc.dialect.DriverUrl;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.ModelException;
import dev.eof.api.model.ConnectionSettings;
import java.io.PrintWriter;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.Collections;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.logging.Logger;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** Makes connections for the pool, so that the pool never sees the URL, a password, or a failure that holds one. */
final class DriverSource implements DataSource {
    /** How long a pool that closes waits for a connection that is being opened. */
    private static final int CLOSING_SECONDS = 2;

    private final DriverUrl url;
    private final ConnectionSettings settings;
    private final Driver driver;
    private volatile @Nullable ConnectionRules rules;

    /** The connections that were made and are still held. This monitor guards it and the field below. */
    private final Set<Connection> made = Collections.newSetFromMap(new WeakHashMap<>());

    private boolean stopped;

    DriverSource(ConnectionSettings settings, DialectProviders providers) {
        this.url = providers.forUrl(settings.url()).driverUrl(settings);
        this.settings = settings;
        Driver found = Drivers.accepting(url.text());
        if (found == null) {
            url.cleanUp().run();
            throw new ModelException(
                    "No JDBC driver accepts " + settings + ". Add " + providers.driverFor(settings.url())
                            + " to the module path or class path; if it is there, check the URL.");
        }
        this.driver = found;
    }

    /** Sets up the first connection, which was made before the database was known, and from now on every new one. */
    void setUpWith(ConnectionRules known, Connection first) throws SQLException {
        rules = known;
        setUp(first);
    }

    private void setUp(Connection connection) throws SQLException {
        ConnectionRules known = rules;
        if (known != null) {
            whileConnecting(connection, session -> {
                known.prepare(session);
                known.configure(session);
                return true;
            });
        }
    }

    /** Does work on a new connection. A server that falls silent meanwhile gets the connect timeout, and no more. */
    <T> T whileConnecting(Connection connection, Connections.Work<T> work) throws SQLException {
        return new SetupTimeout(settings).during(connection, () -> {
            try (SqlSession session = SqlSession.on(connection)) {
                return work.with(session);
            }
        });
    }

    @Override
    public Connection getConnection() throws SQLException {
        Connection connection = null;
        try {
            connection =
                    driver.connect(url.text(), (Properties) url.properties().clone());
            if (connection == null) {
                throw new SQLException("the driver does not understand the URL");
            }
            setUp(connection);
            admit(connection);
            return connection;
        } catch (SQLException | RuntimeException e) {
            JdbcCalls.closeQuietly(connection);
            throw SqlFailures.redacted(e, settings);
        }
    }

    private synchronized void admit(Connection connection) throws SQLException {
        if (stopped) {
            throw new SQLException("the adaptor is closed");
        }
        made.add(connection);
    }

    /** Refuses further connections, even those that are being opened. Returns the earlier ones that may be open. */
    synchronized List<Connection> stop() {
        stopped = true;
        return List.copyOf(made);
    }

    void close() {
        url.cleanUp().run();
    }

    @Override
    public Connection getConnection(String user, String password) throws SQLException {
        throw new SQLFeatureNotSupportedException();
    }

    @Override
    public @Nullable PrintWriter getLogWriter() {
        return null;
    }

    @Override
    public void setLogWriter(PrintWriter writer) {}

    /** Does nothing, because the driver has the timeout among its properties. */
    @Override
    public void setLoginTimeout(int seconds) {}

    /** The pool asks for this only when it closes. */
    @Override
    public int getLoginTimeout() {
        return CLOSING_SECONDS;
    }

    @Override
    public Logger getParentLogger() throws SQLFeatureNotSupportedException {
        throw new SQLFeatureNotSupportedException();
    }

    @Override
    public <T> T unwrap(Class<T> type) throws SQLException {
        throw new SQLFeatureNotSupportedException();
    }

    @Override
    public boolean isWrapperFor(Class<?> type) {
        return false;
    }
}
