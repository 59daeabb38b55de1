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
    private static final Pattern OPTION = Pattern.compile("(?=.)([^&=]*)=?([^&]*)&?");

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
        DriverUrl.refuseStrayPassword(settings.url());
        Properties properties = DriverUrl.account(settings);
        String connect = seconds(settings.connectTimeout().toMillis());
        properties.setProperty("connectTimeout", connect);
        properties.setProperty("loginTimeout", connect);
        // A cancelled statement does not return before its cancellation has been answered or given up.
        properties.setProperty("cancelSignalTimeout", "1");
        properties.setProperty("socketTimeout", seconds(DriverUrl.socketTimeoutMillis(settings)));
        return new DriverUrl(withoutOptions(settings.url(), properties), properties);
    }

    private static String seconds(long millis) {
        return Long.toString((millis + 999) / 1000);
    }

    /** Moves the options from the URL to the properties, because the driver logs the URL. Those that say where the database is count only there. */
    private static String withoutOptions(String url, Properties properties) {
        int query = url.indexOf('?') + 1;
        if (query == 0) {
            return url;
        }
        try {
            return url.substring(0, query)
                    + OPTION.matcher(url.substring(query)).replaceAll(match -> {
                        if (match.group(1).matches("(?i)service|(pg)?(host|port|dbname)")) {
                            return "$0";
                        }
                        properties.setProperty(
                                match.group(1), URLDecoder.decode(match.group(2), StandardCharsets.UTF_8));
                        return "";
                    });
        } catch (IllegalArgumentException e) {
            throw new ModelException(
                    "An option in the URL is not percent-encoded. For a password, use the connection setting password.");
        }
    }
}
