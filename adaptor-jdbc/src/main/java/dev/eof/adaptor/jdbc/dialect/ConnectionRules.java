package dev.eof.adaptor.jdbc.dialect;

import dev.eof.adaptor.jdbc.sql.FailureKind;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.model.ConnectionSettings;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;

/** How a database's sessions, transactions and locks behave, and what its failures mean. Thread-safe. */
public class ConnectionRules {
    /** Something to read in a session. */
    @FunctionalInterface
    public interface Reading<T> {
        T on(SqlSession session) throws SQLException;
    }

    /** Shows the database as it is without the caller's transaction. */
    public interface Committed {
        <T> T read(Reading<T> reading) throws SQLException;
    }

    private final Duration lockTimeout;
    private final boolean durableCommits;

    public ConnectionRules(ConnectionSettings settings) {
        this.lockTimeout = settings.lockTimeout();
        this.durableCommits = settings.get("durableCommits").isEmpty() || settings.flag("durableCommits");
    }

    /** Whether a commit must be on disk when it returns, even if the database is set to write it later. */
    public final boolean wantsDurableCommits() {
        return durableCommits;
    }

    public final Duration lockTimeout() {
        return lockTimeout;
    }

    /** Gives a session what every statement relies on, even if the connection is an application's own. */
    public void prepare(SqlSession session) throws SQLException {}

    /** Sets the isolation level, the timeouts and other options of a session that the adaptor owns. */
    public void configure(SqlSession session) throws SQLException {
        session.connection().setTransactionIsolation(Connection.TRANSACTION_READ_COMMITTED);
    }

    /**
     * For a session that cannot be {@linkplain #configure configured}, a query that makes the settings which reading
     * relies on, until the transaction ends. It is empty if none are needed.
     */
    public String settingsForQuery(SqlSession session) {
        return "";
    }

    /** Whether the adaptor's own connections share the sessions of a pooler, and so may wait for one at any time. */
    public boolean isBehindPooler() {
        return false;
    }

    public void begin(SqlSession session) throws SQLException {
        session.begin();
    }

    /** Whether a write on a session of the adaptor's own needs nothing that {@link #begin} and {@link #commit} do. */
    public boolean allowsLoneWrites() {
        return false;
    }

    /** Does whatever could otherwise make the commit fail, such as checking deferred constraints. */
    public void prepareCommit(SqlSession session, Committed committed) throws SQLException {}

    /** Whether only an outage can make a prepared commit fail. If not, or if preparing is costly, it commits first. */
    public boolean preparesCommits() {
        return true;
    }

    /** Ends the waits that these rules make by themselves, because the adaptor is closing. */
    public void stopWaiting() {}

    /** Whether a failure means that an embedded database has closed itself, and opens again only for new connections. */
    public boolean hasClosedDatabase(SQLException e) {
        return false;
    }

    /** Whether a change to the schema is undone with its transaction. Most databases commit the transaction instead. */
    public boolean undoesSchemaChanges() {
        return false;
    }

    /** Ends a connection on which another thread is waiting for the server. This may itself wait. */
    public void cut(Connection connection) throws SQLException {
        connection.abort(Runnable::run);
    }

    /** Ends a connection without asking the server, if the driver's {@code abort} or {@code close} might wait for it. */
    public void hangUp(Connection connection) throws SQLException {}

    public void commit(SqlSession session) throws SQLException {
        session.commit();
    }

    public void rollback(SqlSession session) throws SQLException {
        session.rollback();
    }

    public boolean hasRowLocks() {
        return true;
    }

    /** Whether the database itself ends a wait at the lock timeout. */
    public boolean limitsLockWaits() {
        return true;
    }

    /** Whether a call failed after this long because its thread was interrupted, and the driver cleared the flag. */
    public boolean hidesInterrupt(SQLException e, Duration waited) {
        return false;
    }

    /** Whether the driver streams only inside a transaction. */
    public boolean streamsInTransaction() {
        return false;
    }

    /** The fetch size at which the driver holds about so many rows at a time, or fewer. */
    public int streamingFetchSize(int rows) {
        return rows;
    }

    /** Whether the driver refuses every other statement on a connection until a stream has been read to its end. */
    public boolean streamOccupiesConnection() {
        return false;
    }

    /** Whether an open cursor keeps other connections from committing. */
    public boolean readersBlockWriters() {
        return false;
    }

    public FailureKind failureKind(SQLException e) {
        return FailureKind.of(e);
    }

    /** Whether a statement's failure has undone the whole transaction, which a commit might not report. */
    public boolean endsTransaction(SQLException e) {
        return failureKind(e) == FailureKind.ABORTED || failureKind(e) == FailureKind.CONNECTION;
    }

    /** What to add to the message of a write that lost its connection, where the write itself may be the cause. */
    public String hintForBrokenWrite() {
        return "";
    }
}
