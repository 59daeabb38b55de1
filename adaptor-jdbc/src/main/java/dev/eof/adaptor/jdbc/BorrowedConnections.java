package dev.eof.adaptor.jdbc;

import dev.eof.api.model.ConnectionSettings;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Objects;
import org.jdbi.v3.core.ConnectionFactory;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;

/** Connections of an application's own, which keep its session settings and whose source is never closed. */
final class BorrowedConnections implements Connections {
    private final Jdbi jdbi;
    private final Dialect dialect;

    BorrowedConnections(Jdbi lender, ConnectionSettings settings) {
        this.jdbi = Jdbi.create(new Loans(lender));
        try (Handle handle = jdbi.open()) {

            this.dialect = Dialects.of(handle.getConnection(), settings, false);
        } catch (SQLException | JdbiException e) {
            throw Failures.connecting(e, settings);
        }
    }

    @Override
    public Dialect dialect() {
        return dialect;
    }

    @Override
    public Handle open() throws SQLException {
        Handle handle = jdbi.open();
        try {

            dialect.prepare(handle.getConnection());
            return handle;
        } catch (SQLException | RuntimeException e) {
            handle.close();
            throw e;
        }
    }

    @Override
    public <T> T aside(Work<T> work) throws SQLException {
        try (Handle handle = open()) {
            return work.with(handle);
        }
    }

    @Override
    public void close() {}

    /**
     * Lends connections in autocommit mode, and gives them back as they came. A handle that is opened without that mode takes
     * itself to be in a transaction already, and would begin none.
     */
    private static final class Loans implements ConnectionFactory {
        private record Loan(Handle handle, boolean autoCommit) {}

        private final Jdbi lender;
        private final Map<Connection, Loan> loans = Collections.synchronizedMap(new IdentityHashMap<>());

        Loans(Jdbi lender) {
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
                Jdbc.closeQuietly(handle);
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
    }
}
