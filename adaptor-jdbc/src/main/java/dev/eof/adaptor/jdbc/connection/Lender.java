package dev.eof.adaptor.jdbc.connection;

import dev.eof.adaptor.jdbc.dialect.DialectProviders;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.Loan;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.internal.Interrupts;
import java.sql.SQLException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.statement.SqlLogger;
import org.jdbi.v3.core.statement.SqlStatements;
import org.jspecify.annotations.Nullable;

/** Borrows an application's connections, and gives each back as it came. Thread-safe. */
final class Lender {
    private final Jdbi application;
    private final DialectProviders providers;

    /** A JDBI of the adaptor's own, which the lender's templates, customizers and transaction handler do not reach. */
    private final JdbiHandles own = new JdbiHandles();

    Lender(Jdbi application, DialectProviders providers) {
        this.application = application;
        this.providers = providers;
    }

    SqlSession borrow(Connections.Limit limit) throws SQLException {
        Handle lent = application.open();
        SqlSession aside = null;
        Loan loan = null;
        try {
            SqlLogger logger = lent.getConfig(SqlStatements.class).getSqlLogger();
            aside = new SqlSession(own.on(lent.getConnection()), logger);
            loan = start(aside, limit);
            loan.takeOver();
            // A handle notes the auto-commit mode when it is opened, so the requests get one of their own.
            return SqlSession.lent(own.on(lent.getConnection()), logger, loan, new Return(lent, aside, loan));
        } catch (SQLException | RuntimeException e) {
            new Return(lent, aside, loan).giveUp();
            throw e;
        }
    }

    private Loan start(SqlSession aside, Connections.Limit limit) throws SQLException {
        return limit.on(aside, () -> {
            Loan loan = providers.forProduct(aside).borrow(aside);
            loan.serveCatalog();
            return loan;
        });
    }

    /** Ends a loan, as far as it got. */
    private static final class Return implements SqlSession.Place {
        private final Handle lent;
        private final @Nullable SqlSession aside;
        private final @Nullable Loan loan;
        private final AtomicBoolean returned = new AtomicBoolean();

        Return(Handle lent, @Nullable SqlSession aside, @Nullable Loan loan) {
            this.lent = lent;
            this.aside = aside;
            this.loan = loan;
        }

        @Override
        public void claim() {}

        @Override
        public void giveUp() {
            if (returned.compareAndSet(false, true)) {
                // An embedded database may close its file when it finds the thread interrupted.
                Interrupts.deferDuring(() -> {
                    JdbcCalls.closeQuietly(loan == null ? null : loan::end);
                    JdbcCalls.closeQuietly(aside);
                    JdbcCalls.closeQuietly(lent);
                });
            }
        }
    }
}
