package dev.eof.adaptor.jdbc.dialect.postgresql;

import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.DialectProvider;
import dev.eof.adaptor.jdbc.dialect.DriverUrl;
import dev.eof.adaptor.jdbc.sql.Loan;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.ModelException;
import dev.eof.api.model.ConnectionSettings;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.sql.SQLException;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.regex.Pattern;

/** Knows PostgreSQL's URLs and driver. */
public final class PostgresqlProvider implements DialectProvider {
    private static final Pattern PASSWORD = Pattern.compile("(?<=[?&])(password|sslpassword)=([^&]*)&?");
    private static final Pattern ACCOUNT_BEFORE_HOST = Pattern.compile("//[^/?]*:[^?]*@");

    @Override
    public Map<String, String> driverArtifacts() {
        return Map.of("jdbc:postgresql:", "org.postgresql:postgresql");
    }

    @Override
    public Set<String> productNames() {
        return Set.of("PostgreSQL");
    }

    @Override
    public Loan borrow(SqlSession aside) throws SQLException {
        return PostgresqlLoan.start(aside);
    }

    @Override
    public Dialect dialect(SqlSession session, ConnectionSettings settings, boolean ownsSessions) throws SQLException {
        return new PostgresqlDialect(session, settings);
    }

    @Override
    public DriverUrl driverUrl(ConnectionSettings settings) {
        refuseAccountBeforeHost(settings.url());
        Properties properties = DriverUrl.account(settings);
        String connect = seconds(settings.connectTimeout().toMillis());
        properties.setProperty("connectTimeout", connect);
        properties.setProperty("loginTimeout", connect);
        // A cancelled statement does not return before its cancellation has been answered or given up.
        properties.setProperty("cancelSignalTimeout", "1");
        properties.setProperty("socketTimeout", seconds(DriverUrl.socketTimeoutMillis(settings)));
        return new DriverUrl(withoutPasswords(settings.url(), properties), properties);
    }

    private static String seconds(long millis) {
        return Long.toString((millis + 999) / 1000);
    }

    /** The driver would take the password for an invalid port, and log it. */
    private static void refuseAccountBeforeHost(String url) {
        if (ACCOUNT_BEFORE_HOST.matcher(url).find()) {
            throw new ModelException(
                    "A PostgreSQL JDBC URL cannot have user:password@ before the host. Use the connection settings user and password.");
        }
    }

    /** Moves passwords from the URL to the properties, because the driver logs a URL that it cannot parse. */
    private static String withoutPasswords(String url, Properties properties) {
        try {
            return PASSWORD.matcher(url).replaceAll(match -> {
                properties.setProperty(match.group(1), URLDecoder.decode(match.group(2), StandardCharsets.UTF_8));
                return "";
            });
        } catch (IllegalArgumentException e) {
            throw new ModelException(
                    "The password in the URL is not percent-encoded. Use the connection setting password.");
        }
    }
}
