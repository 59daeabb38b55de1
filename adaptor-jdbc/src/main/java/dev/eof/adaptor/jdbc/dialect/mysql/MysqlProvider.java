package dev.eof.adaptor.jdbc.dialect.mysql;

import static java.util.Objects.requireNonNull;

import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.DialectProvider;
import dev.eof.adaptor.jdbc.dialect.DriverUrl;
import dev.eof.adaptor.jdbc.sql.Loan;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.ConnectionSettings;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.Map;
import java.util.Properties;
import java.util.Set;

/** Knows the URLs and drivers of MySQL and MariaDB. Either driver can talk to either server. */
public final class MysqlProvider implements DialectProvider {
    @Override
    public Map<String, String> driverArtifacts() {
        return Map.of(
                "jdbc:mariadb:", "org.mariadb.jdbc:mariadb-java-client", "jdbc:mysql:", "com.mysql:mysql-connector-j");
    }

    @Override
    public Set<String> productNames() {
        return Set.of("MariaDB", "MySQL");
    }

    @Override
    public Loan borrow(SqlSession aside) throws SQLException {
        return MysqlLoan.start(aside);
    }

    static boolean isMariadb(SqlSession session) throws SQLException {
        DatabaseMetaData metadata = session.metadata();
        return (metadata.getDatabaseProductName() + metadata.getDatabaseProductVersion()).contains("MariaDB");
    }

    @Override
    public Dialect dialect(SqlSession session, ConnectionSettings settings, boolean ownsSessions) throws SQLException {
        int sortLength = ownsSessions
                ? MysqlRules.SORT_LENGTH
                : Integer.parseInt(requireNonNull(session.value("SELECT @@max_sort_length")));
        if (!isMariadb(session)) {
            return new MysqlDialect(settings, sortLength);
        }
        boolean isOld = session.metadata().getDatabaseProductVersion().matches("(5\\.5\\.5-)?10\\.[0-4]\\..*");
        return new MariadbDialect(settings, sortLength, !isOld);
    }

    @Override
    public DriverUrl driverUrl(ConnectionSettings settings) {
        Properties properties = DriverUrl.account(settings);
        properties.setProperty(
                "connectTimeout", Long.toString(settings.connectTimeout().toMillis()));
        properties.setProperty("socketTimeout", Long.toString(DriverUrl.socketTimeoutMillis(settings)));
        if (settings.url().startsWith("jdbc:mysql:")) {
            // Connector/J would otherwise change the session's timeout before each stream, and again after it.
            properties.setProperty("netTimeoutForStreamingResults", "0");
        } else {
            DriverUrl.refuseStrayPassword(settings.url());
        }
        // A write must count the rows that it found, whether or not it changed them.
        String url = settings.url().replaceAll("(?i)(?<=[?&])useAffectedRows(=[^&]*)?", "useAffectedRows=false");
        return new DriverUrl(url, properties);
    }
}
