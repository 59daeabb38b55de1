package dev.eof.adaptor.jdbc.connection;

import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Objects;
import org.jdbi.v3.core.ConnectionFactory;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.statement.SqlLogger;
import org.jdbi.v3.core.statement.SqlStatements;

/**
 * Borrows an application's connections in auto-commit mode, and gives them back as they came. A JDBI handle that is
 * opened without that mode takes itself to be in a transaction already, and would begin none.
 */
final class AutoCommitFactory implements ConnectionFactory {
    private record Loan(Handle handle, boolean autoCommit) {}

    private final Jdbi lender;
    private final Map<Connection, Loan> loans = Collections.synchronizedMap(new IdentityHashMap<>());

    AutoCommitFactory(Jdbi lender) {
        this.lender = lender;
    }

    @Override
    public Connection openConnection() throws SQLException {
        Handle handle = lender.open();
        try {
            Connection connection = handle.getConnection();
            boolean autoCommit = connection.getAutoCommit();
            if (!autoCommit) {
                connection.rollback();
                connection.setAutoCommit(true);
            }
            loans.put(connection, new Loan(handle, autoCommit));
            return connection;
        } catch (SQLException | RuntimeException e) {
            JdbcCalls.closeQuietly(handle);
            throw e;
        }
    }

    @Override
    public void closeConnection(Connection connection) throws SQLException {
        Loan loan = Objects.requireNonNull(loans.remove(connection));
        try (Handle handle = loan.handle) {
            handle.getConnection().setAutoCommit(loan.autoCommit);
        }
    }

    /** The logger that the application set for a connection that is on loan. */
    SqlLogger loggerOf(Connection connection) {
        return Objects.requireNonNull(loans.get(connection))
                .handle
                .getConfig(SqlStatements.class)
                .getSqlLogger();
    }
}
