package dev.eof.adaptor.jdbc.connection;

import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.DialectProviders;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.ConnectionSettings;
import java.sql.SQLException;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;

/** An application's own connections. They keep their session settings, and their source is never closed. */
public final class BorrowedConnections implements Connections {
    private final AutoCommitFactory loans;

    /** A JDBI of the adaptor's own, which the lender's templates, customizers and transaction handler do not reach. */
    private final Jdbi jdbi;

    private final Dialect dialect;

    public BorrowedConnections(Jdbi lender, ConnectionSettings settings, DialectProviders providers) {
        this.loans = new AutoCommitFactory(lender);
        this.jdbi = Jdbi.create(loans);
        try (SqlSession session = borrow()) {
            this.dialect = providers.dialect(session, settings, false);
        } catch (SQLException | JdbiException e) {
            throw SqlFailures.connecting(e, settings);
        }
    }

    private SqlSession borrow() {
        Handle handle = jdbi.open();
        return new SqlSession(handle, loans.loggerOf(handle.getConnection()));
    }

    @Override
    public Dialect dialect() {
        return dialect;
    }

    @Override
    public SqlSession open(Use use) throws SQLException {
        SqlSession session = borrow();
        try {
            dialect.rules().prepare(session);
            return session;
        } catch (SQLException | RuntimeException e) {
            session.close();
            throw e;
        }
    }

    @Override
    public boolean hasCatalogConnection() {
        return false;
    }

    @Override
    public <T> T readCatalog(Work<T> work) throws SQLException {
        try (SqlSession session = open(Use.WORK)) {
            return work.with(session);
        }
    }

    @Override
    public void close() {}
}
