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
import java.util.Properties;
import java.util.logging.Logger;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** Makes connections for the pool, so that the pool never sees the URL, a password, or a failure that holds one. */
final class DriverSource implements DataSource {
    private final DriverUrl url;
    private final ConnectionSettings settings;
    private final Driver driver;
    private volatile @Nullable ConnectionRules rules;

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
            return connection;
        } catch (SQLException | RuntimeException e) {
            JdbcCalls.closeQuietly(connection);
            throw SqlFailures.redacted(e, settings);
        }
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

    @Override
    public int getLoginTimeout() {
        return (int) settings.connectTimeout().toSeconds();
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
