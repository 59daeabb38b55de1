package dev.eof.adaptor.jdbc;

import dev.eof.api.ModelException;
import dev.eof.api.model.ConnectionSettings;
import java.io.PrintWriter;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.Properties;
import java.util.logging.Logger;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** Makes connections for the pool, which so never sees the URL, a password, or a failure that holds one. */
final class DriverSource implements DataSource {
    private final DriverUrl url;
    private final ConnectionSettings settings;
    private final Driver driver;
    private volatile @Nullable Dialect dialect;

    DriverSource(DriverUrl url, ConnectionSettings settings) {
        this.url = url;
        this.settings = settings;
        try {
            this.driver = DriverManager.getDriver(url.text());
        } catch (SQLException | RuntimeException e) {
            url.deleteScratch();
            throw new ModelException(
                    "No JDBC driver accepts " + settings + ". Add " + DriverUrl.artifactFor(settings.url())
                            + " to the module path or class path; if it is there, check the URL.");
        }
    }

    void prepareWith(Dialect known) {
        dialect = known;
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
            Dialect known = dialect;
            if (known != null) {
                known.prepare(connection);
                known.configure(connection);
            }
            return connection;
        } catch (SQLException | RuntimeException e) {
            Jdbc.closeQuietly(connection);
            throw Failures.redacted(e, settings);
        }
    }

    void close() {
        url.deleteScratch();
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

    /** The driver has the timeout among its properties. */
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
