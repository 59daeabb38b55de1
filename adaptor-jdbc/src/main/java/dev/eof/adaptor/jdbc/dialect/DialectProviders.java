package dev.eof.adaptor.jdbc.dialect;

import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.ConnectionSettings;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Predicate;

/**
 * Chooses among the providers of dialects.
 *
 * @param known the providers for particular databases
 * @param fallback the provider for any other database
 */
public record DialectProviders(List<DialectProvider> known, DialectProvider fallback) {
    public DialectProvider forUrl(String url) {
        return first(provider -> provider.driverArtifacts().containsKey(DriverUrl.prefix(url)));
    }

    /** Names the driver that a URL needs, for a message. */
    public String driverFor(String url) {
        return forUrl(url).driverArtifacts().getOrDefault(DriverUrl.prefix(url), "the database's driver");
    }

    /**
     * Makes the dialect for what a session says it is connected to. The URL may be unknown, or that of a wrapping
     * driver.
     */
    public Dialect dialect(SqlSession session, ConnectionSettings settings, boolean ownsSessions) throws SQLException {
        return forProduct(session).dialect(session, settings, ownsSessions);
    }

    public DialectProvider forProduct(SqlSession session) throws SQLException {
        String product = session.metadata().getDatabaseProductName();
        return first(provider -> provider.productNames().contains(product));
    }

    private DialectProvider first(Predicate<DialectProvider> test) {
        return known.stream().filter(test).findFirst().orElse(fallback);
    }
}
