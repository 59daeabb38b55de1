package dev.eof.adaptor.jdbc.database;

import dev.eof.adaptor.jdbc.connection.Connections;
import dev.eof.adaptor.jdbc.dialect.ConnectionRules;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.JdbcStatement;
import dev.eof.adaptor.jdbc.sql.Loan;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** The session for one request: that of the channel's transaction, or else one that is opened for the request. */
public final class ConnectionLease implements AutoCloseable {
    /** How many rows a driver holds at a time. */
    public static final int FETCH_SIZE = 2000;

    private final SqlDatabase database;
    private final SqlSession session;
    private final boolean own;
    private boolean began;

    public ConnectionLease(SqlDatabase database, @Nullable SqlSession transaction, Connections.Use use) {
        this.database = database;
        this.own = transaction == null;
        this.session = transaction == null ? database.open(use) : transaction;
        session.claim();
    }

    public SqlSession session() {
        return session;
    }

    /** Makes the driver hand over a statement's rows a few at a time. */
    public void stream(JdbcStatement statement) throws SQLException {
        stream(statement, FETCH_SIZE);
    }

    /** Makes the driver hand over a statement's rows so many at a time. */
    public void stream(JdbcStatement statement, int rows) throws SQLException {
        ConnectionRules rules = database.dialect().rules();
        boolean shared = own && session.isInLendersTransaction();
        if (own && !began && !shared && rules.streamsInTransaction()) {
            session.begin();
            began = true;
        }
        String settings = own && !statement.bringsSettings() ? rules.settingsForQuery(session) : "";
        if (!settings.isEmpty()) {
            database.limits().readying(session, () -> {
                session.execute(settings);
                return true;
            });
        }
        // The application may use its connection between two rows.
        if (!(shared && rules.streamOccupiesConnection())) {
            statement.driver().setFetchSize(rules.streamingFetchSize(rows));
        }
    }

    /** Announces a request that changes something, and must be {@linkplain #commit committed} if nothing else does. */
    public void willChange() throws SQLException {
        if (own && session.isInLendersTransaction()) {
            session.requireRightToCommit();
            began = true;
        }
    }

    /** Commits what the request has changed, unless it is part of a transaction or has committed itself. */
    public void commit() throws SQLException {
        if (began || hasWrittenAfterLendersSettings()) {
            began = false;
            database.limits().commit(session, session::commit);
        }
    }

    private boolean hasWrittenAfterLendersSettings() throws SQLException {
        Loan loan = session.loan();
        return own
                && loan != null
                && loan.pending() == Loan.Pending.SETTINGS
                && database.limits().readying(session, loan::hasWritten);
    }

    /** Closes a result or a statement. A driver may first read the remaining rows, which takes as long as the query. */
    public void closeQuietly(@Nullable AutoCloseable resource) {
        if (own && !session.isInLendersTransaction()) {
            database.limits().cleanUp(session, () -> JdbcCalls.closeQuietly(resource));
        } else {
            // Cutting the connection for being slow would end the transaction too.
            JdbcCalls.closeQuietly(() -> database.limits().step(session, () -> {
                JdbcCalls.closeQuietly(resource);
                return true;
            }));
        }
    }

    /** Closes after a query. On a lent connection nothing is undone, since its owner may have written between two rows. */
    public void closeAfterQuery() {
        if (began && session.loan() != null) {
            began = false;
            database.limits().cleanUp(session, session::commit);
        }
        close();
    }

    @Override
    public void close() {
        if (began) {
            began = false;
            database.limits().cleanUp(session, session::rollback);
        }
        if (own && session.loan() != null) {
            database.limits().cleanUp(session, session::close);
        } else if (own) {
            JdbcCalls.closeQuietly(session);
        }
    }
}
