package dev.eof.adaptor.jdbc.dialect.postgresql;

import dev.eof.adaptor.jdbc.sql.Loan;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;

/** A lent connection to PostgreSQL. What {@link PostgresqlRules} sets on it lasts for one transaction. */
final class PostgresqlLoan extends Loan {
    private final PostgresqlSession found;
    private final PostgresqlDriver driver;
    private final int prepareThreshold;
    private boolean changedSession;

    private PostgresqlLoan(SqlSession aside, Pending pending, PostgresqlSession found) throws SQLException {
        super(aside, pending, found.home());
        this.found = found;
        this.driver = PostgresqlDriver.of(aside);
        this.prepareThreshold = driver.prepareThreshold();
        if (found.behindPooler()) {
            driver.setPrepareThreshold(0);
        }
    }

    static Loan start(SqlSession aside) throws SQLException {
        if (isInTransaction(aside)) {
            return new PostgresqlLoan(
                    aside, hasWritten(aside) ? Pending.WORK : Pending.SETTINGS, PostgresqlSession.of(aside));
        }
        // Without auto-commit, the question itself would begin a transaction.
        boolean autoCommit = aside.connection().getAutoCommit();
        PostgresqlSession found;
        aside.connection().setAutoCommit(true);
        try {
            found = PostgresqlSession.of(aside);
        } finally {
            aside.connection().setAutoCommit(autoCommit);
        }
        return new PostgresqlLoan(aside, Pending.NOTHING, found);
    }

    /** A transaction gets its number when it first writes or locks a row. */
    private static boolean hasWritten(SqlSession session) throws SQLException {
        return session.value("SELECT txid_current_if_assigned()") != null;
    }

    PostgresqlSession found() {
        return found;
    }

    @Override
    public boolean hasWritten() throws SQLException {
        return hasWritten(aside());
    }

    /** Where a query cannot bring its settings, the session has exact doubles until the loan ends. A pooler would pass that on. */
    @Override
    public void serve(Purpose purpose, boolean zoned) throws SQLException {
        if (!changedSession
                && found.mayRoundDoubles()
                && !found.behindPooler()
                && aside().connection().getAutoCommit()
                && driver.sendsPartsSingly()) {
            aside().execute("SET extra_float_digits = 3");
            changedSession = true;
        }
    }

    /** The driver goes on using a name that it has given to {@code COMMIT}, which another session may have given to anything. */
    @Override
    public boolean endsTransactionsInSql() {
        return found.behindPooler();
    }

    @Override
    protected void restoreSettings() throws SQLException {
        driver.setPrepareThreshold(prepareThreshold);
        if (changedSession) {
            aside().execute("SET extra_float_digits = " + found.floatDigits());
        }
        if (pending() != Pending.NOTHING && found.mayRoundDoubles() && isInTransaction(aside())) {
            aside().execute("SET LOCAL extra_float_digits = " + found.floatDigits());
        }
    }
}
