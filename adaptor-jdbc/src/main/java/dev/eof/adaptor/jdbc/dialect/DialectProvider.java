package dev.eof.adaptor.jdbc.dialect;

import dev.eof.adaptor.jdbc.sql.Loan;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.StoreException;
import dev.eof.api.model.ConnectionSettings;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.Map;
import java.util.Set;

/**
 * What is known of a database before there is a connection to it. Every provider is loaded for every application, so
 * none may load a driver's class.
 */
public interface DialectProvider {
    /** The URL prefixes that lead to this database, such as {@code jdbc:h2:}, each with its driver's Maven artifact. */
    Map<String, String> driverArtifacts();

    /** The names that {@link DatabaseMetaData#getDatabaseProductName} gives for this database. */
    Set<String> productNames();

    /** The URL and the properties to give the driver. */
    default DriverUrl driverUrl(ConnectionSettings settings) {
        return new DriverUrl(settings.url(), DriverUrl.account(settings));
    }

    /** Makes the path absolute in a URL that names a file. Throws {@link StoreException} if the file is not there. */
    default String locate(String url) {
        return url;
    }

    /**
     * Starts the loan of an application's connection, without ending its transaction.
     *
     * @param aside a session for the loan's own statements
     */
    default Loan borrow(SqlSession aside) throws SQLException {
        return Loan.of(aside);
    }

    /**
     * Makes the dialect, for which it may question the database.
     *
     * @param ownsSessions whether the adaptor will {@linkplain ConnectionRules#configure configure} the sessions
     */
    Dialect dialect(SqlSession session, ConnectionSettings settings, boolean ownsSessions) throws SQLException;
}
