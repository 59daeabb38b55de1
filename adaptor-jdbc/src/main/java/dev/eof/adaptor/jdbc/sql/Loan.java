package dev.eof.adaptor.jdbc.sql;

import dev.eof.adaptor.jdbc.column.StoredColumn;
import java.sql.Connection;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * An application's connection while the adaptor has it: the state in which it came, what a request needs changed, and
 * how to give it back as it was. The defaults are plain JDBC. A loan belongs to one thread at a time.
 */
public class Loan {
    /** What the lender has left in a transaction that is still open. */
    public enum Pending {
        /** There is no transaction, so the adaptor runs its own. */
        NOTHING,
        /** The transaction has written nothing, but may hold settings. Requests run in it, and a save commits it. */
        SETTINGS,
        /** The transaction is the lender's to end. Queries run in it, and anything else is refused. */
        WORK
    }

    /** What a request does. */
    public enum Purpose {
        READ,
        WRITE,
        /** The application's own SQL, which expects the application's own settings. */
        COMMAND
    }

    /**
     * Where a connection looks for tables.
     *
     * @param database the database, if names do not say which one they are in
     * @param schemas the schemas in which it looks for a name that has none
     */
    public record Home(@Nullable String database, @Nullable String schemas) {}

    private final SqlSession aside;
    private final boolean autoCommit;
    private final Pending pending;
    private final Home home;

    /**
     * Starts a loan.
     *
     * @param aside a session on the connection for the loan's own statements, which stays open until it ends
     */
    public Loan(SqlSession aside, Pending pending, Home home) throws SQLException {
        this.aside = aside;
        this.autoCommit = aside.connection().getAutoCommit();
        this.pending = pending;
        this.home = home;
    }

    /** Starts a loan with what JDBC alone can tell. */
    public static Loan of(SqlSession aside) throws SQLException {
        return new Loan(aside, isInTransaction(aside) ? Pending.WORK : Pending.NOTHING, homeOf(aside));
    }

    public static Home homeOf(SqlSession session) throws SQLException {
        return new Home(session.connection().getCatalog(), session.connection().getSchema());
    }

    /** JDBC has no question for this, but it has a driver refuse {@code setReadOnly} during a transaction. */
    public static boolean isInTransaction(SqlSession session) throws SQLException {
        Connection connection = session.connection();
        if (connection.getAutoCommit()) {
            return false;
        }
        boolean readOnly = connection.isReadOnly();
        try {
            connection.setReadOnly(readOnly);
            return false;
        } catch (SQLException refusal) {
            if (FailureKind.of(refusal) == FailureKind.CONNECTION) {
                throw refusal;
            }
            return true;
        }
    }

    protected final SqlSession aside() {
        return aside;
    }

    public final Pending pending() {
        return pending;
    }

    public final Home home() {
        return home;
    }

    /** Puts the connection in auto-commit mode, unless that would end the lender's transaction. */
    public final void takeOver() throws SQLException {
        if (!autoCommit && pending == Pending.NOTHING) {
            aside.connection().setAutoCommit(true);
        }
    }

    /** Whether some column gives and takes instants in the session's time zone. */
    public boolean hasZonedColumns() {
        return false;
    }

    public boolean isZoned(StoredColumn column) {
        return false;
    }

    /**
     * Changes the settings with which a request would go wrong.
     *
     * @param zoned whether the request's tables keep an instant in a {@linkplain #isZoned zoned} column
     */
    public void serve(Purpose purpose, boolean zoned) throws SQLException {}

    /** Changes the settings with which a look at the catalog would go wrong, and keeps those of the request. */
    public void serveCatalog() throws SQLException {}

    /** Whether the transaction that came with {@link Pending#SETTINGS} has written since. */
    public boolean hasWritten() throws SQLException {
        return false;
    }

    /** Whether a commit or a rollback must be sent as SQL, because the driver's own could mean something else. */
    public boolean endsTransactionsInSql() {
        return false;
    }

    /** Undoes what the loan has changed, other than the auto-commit mode. */
    protected void restoreSettings() throws SQLException {}

    /** Leaves the connection as it came. */
    public final void end() throws SQLException {
        try {
            restoreSettings();
        } finally {
            if (aside.connection().getAutoCommit() != autoCommit) {
                aside.connection().setAutoCommit(autoCommit);
            }
        }
    }
}
