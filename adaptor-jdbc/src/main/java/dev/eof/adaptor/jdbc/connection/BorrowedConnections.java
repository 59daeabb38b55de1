package dev.eof.adaptor.jdbc.connection;

import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.DialectProviders;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.Loan;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.internal.Limit;
import dev.eof.api.model.ConnectionSettings;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;

/** An application's own connections. Each goes back as it came, and their source is never closed. */
public final class BorrowedConnections implements Connections {
    private final Lender lender;
    private final Dialect dialect;
    private final boolean readsSnapshots;
    private final @Nullable String firstDatabase;
    private final AtomicBoolean warned = new AtomicBoolean();

    private final List<SharedSession> shared = new CopyOnWriteArrayList<>();
    private volatile Limit limit;

    public BorrowedConnections(Jdbi application, ConnectionSettings settings, DialectProviders providers) {
        this.lender = new Lender(application, providers);
        SetupTimeout timeout = new SetupTimeout(settings);
        this.limit = new Limit() {
            @Override
            public <T> T on(SqlSession session, JdbcCalls.Call<T> call) throws SQLException {
                return timeout.during(session.connection(), call);
            }
        };
        try (SqlSession session = lender.borrow(limit)) {
            this.dialect = limit.on(session, () -> providers.dialect(session, settings, false));
            this.readsSnapshots = dialect.rules().hasRowLocks()
                    && limit.on(session, session.connection()::getTransactionIsolation)
                            > Connection.TRANSACTION_READ_COMMITTED;
            this.firstDatabase = loanOf(session).home().database();
        } catch (SQLException | JdbiException e) {
            throw SqlFailures.connecting(e, settings);
        }
    }

    private static Loan loanOf(SqlSession session) {
        return Objects.requireNonNull(session.loan());
    }

    @Override
    public void limitOpening(Limit newLimit) {
        limit = newLimit;
    }

    @Override
    public boolean readsSnapshots() {
        return readsSnapshots;
    }

    @Override
    public Dialect dialect() {
        return dialect;
    }

    @Override
    public AutoCloseable share(SqlSession held, BooleanSupplier isIdle) {
        SharedSession session = new SharedSession(held, isIdle);
        shared.add(session);
        return () -> shared.remove(session);
    }

    @Override
    public SqlSession open(Use use) throws SQLException {
        for (SharedSession held : shared) {
            SqlSession guest = held.tryLend();
            if (guest != null) {
                return guest;
            }
        }
        SqlSession session = lender.borrow(limit);
        try {
            if (!Objects.equals(loanOf(session).home().database(), firstDatabase) && !warned.getAndSet(true)) {
                JdbcCalls.warn("The application's data source leads to more than one database. A coordinator shares the"
                        + " rows that it has read, whichever they came from. Open a coordinator for each tenant.");
            }
            dialect.rules().prepare(session);
            return session;
        } catch (SQLException | RuntimeException e) {
            session.close();
            throw e;
        }
    }

    /** What such a session does must take effect at once, so it cannot stay in the lender's transaction. */
    @Override
    public SqlSession openLasting() throws SQLException {
        SqlSession session = open(Use.WORK);
        try {
            session.requireRightToCommit();
            session.connection().setAutoCommit(true);
            return session;
        } catch (SQLException e) {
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
