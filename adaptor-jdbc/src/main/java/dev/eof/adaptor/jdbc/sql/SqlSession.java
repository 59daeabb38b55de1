package dev.eof.adaptor.jdbc.sql;

import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.statement.SqlLogger;
import org.jspecify.annotations.Nullable;

/**
 * An open connection, and the only source of statements. JDBI manages its transactions. SQL reaches the driver as it
 * stands, since JDBI's parser would find parameters and templates in a model's names and an application's own SQL.
 */
public final class SqlSession implements AutoCloseable {
    /** A session's place in a pool that needs to know which threads hold connections. */
    public interface Place {
        /** Makes the calling thread the holder. */
        void claim();

        /** Frees the place. A second call does nothing. */
        void giveUp();
    }

    private final Connection connection;
    private final Function<Connection, Handle> handles;
    private final SqlLogger logger;
    private final @Nullable Place place;
    private final @Nullable Loan loan;
    private final @Nullable JdbiLogging logging;
    private @Nullable Handle handle;

    /** A session whose statements no logger sees. Closing it closes the handle. */
    public SqlSession(Handle handle) {
        this(handle, SqlLogger.NOP_SQL_LOGGER);
    }

    /**
     * A session that shows each statement to a logger. It changes the handle's configuration, and closes the handle.
     */
    public SqlSession(Handle handle, SqlLogger logger) {
        this(handle, logger, null, null);
    }

    private SqlSession(Handle handle, SqlLogger logger, @Nullable Place place, @Nullable Loan loan) {
        this.connection = handle.getConnection();
        this.handles = unused -> handle;
        this.handle = handle;
        this.logger = logger;
        this.place = place;
        this.loan = loan;
        this.logging = logger == SqlLogger.NOP_SQL_LOGGER ? null : new JdbiLogging(handle, logger);
    }

    /** The handle waits for the first transaction. A query needs none, and JDBI takes long to start. */
    private SqlSession(Connection connection, Function<Connection, Handle> handles, @Nullable Place place) {
        this.connection = connection;
        this.handles = handles;
        this.logger = SqlLogger.NOP_SQL_LOGGER;
        this.place = place;
        this.loan = null;
        this.logging = null;
    }

    /** A session on a connection that stays open when the session is closed. */
    public static SqlSession on(Connection connection) {
        return new SqlSession(connection, SqlSession::handleOn, null);
    }

    /** A session on a connection of the adaptor's pool, which goes back when the place is given up. */
    public static SqlSession pooled(Connection connection, Function<Connection, Handle> handles, Place place) {
        return new SqlSession(connection, handles, place);
    }

    /** A session on an application's connection, which goes back when the place is given up. */
    public static SqlSession lent(Handle handle, SqlLogger logger, Loan loan, Place place) {
        return new SqlSession(handle, logger, place, loan);
    }

    /** Another session on the same connection, which stays open when that one gives up its place. */
    public SqlSession guest(Place guestsPlace) {
        return new SqlSession(handleOn(connection), logger, guestsPlace, loan);
    }

    private static Handle handleOn(Connection connection) {
        return Jdbi.create(connection).open();
    }

    private Handle handle() {
        if (handle == null) {
            handle = handles.apply(connection);
        }
        return handle;
    }

    /** Returns null if the connection is the adaptor's own. */
    public @Nullable Loan loan() {
        return loan;
    }

    /** Whether the connection came with an open transaction, so that nothing on it commits by itself. */
    public boolean isInLendersTransaction() {
        return loan != null && loan.pending() != Loan.Pending.NOTHING;
    }

    /** Throws if a commit or a rollback would take the application's work with it. */
    public void requireRightToCommit() throws SQLException {
        if (loan != null && loan.pending() == Loan.Pending.WORK) {
            throw new SQLException(
                    "the connection that was lent is in the application's own transaction, which EOF must not end."
                            + " Wait until that has ended, or lend a pool whose connections come without one.",
                    "25001");
        }
    }

    /** Notes that the calling thread now holds the session, which another thread may have opened. */
    public void claim() {
        if (place != null) {
            place.claim();
        }
    }

    /** The connection, for its settings and savepoints. Statements must come from this session. */
    public Connection connection() {
        return connection;
    }

    public DatabaseMetaData metadata() throws SQLException {
        return connection().getMetaData();
    }

    public void begin() {
        if (!isInLendersTransaction()) {
            handle().begin();
        }
    }

    public void commit() throws SQLException {
        endInSql("COMMIT");
        if (isInLendersTransaction()) {
            connection().commit();
        } else {
            handle().commit();
        }
    }

    public void rollback() throws SQLException {
        endInSql("ROLLBACK");
        if (isInLendersTransaction()) {
            connection().rollback();
        } else {
            handle().rollback();
        }
    }

    /** Leaves the driver no transaction to end, if its own way of ending one is not safe. */
    private void endInSql(String text) throws SQLException {
        if (loan != null && loan.endsTransactionsInSql()) {
            execute(text);
        }
    }

    /** Opens a statement without parameters, in which a question mark has no special meaning. */
    public JdbcStatement plain(String text) throws SQLException {
        return new JdbcStatement(connection().createStatement(), false, text, logging);
    }

    public JdbcStatement prepare(String text) throws SQLException {
        return prepared(connection().prepareStatement(text), text);
    }

    /** Prepares a statement and binds its values. */
    public JdbcStatement prepare(Sql sql) throws SQLException {
        return bound(prepare(sql.text()), sql);
    }

    /**
     * Prepares a query that travels in one message with another before it, whose result is skipped.
     *
     * @param settings a query without parameters, or nothing
     */
    public JdbcStatement prepareAfter(String settings, Sql query) throws SQLException {
        return settings.isEmpty()
                ? prepare(query)
                : bound(prepare(settings + "; " + query.text()).skippingFirstResult(), query);
    }

    private static JdbcStatement bound(JdbcStatement statement, Sql sql) throws SQLException {
        try {
            sql.bind(statement.parameters());
            return statement;
        } catch (SQLException | RuntimeException e) {
            JdbcCalls.closeQuietly(statement);
            throw e;
        }
    }

    /** Prepares a write, after which the driver reports what the database put in some columns. */
    public JdbcStatement prepareGeneratingKey(String text, String... columns) throws SQLException {
        return prepared(connection().prepareStatement(text, columns), text);
    }

    /** Prepares the call of a routine that has output parameters. */
    public JdbcStatement prepareCall(String text) throws SQLException {
        return prepared(connection().prepareCall(text), text);
    }

    private JdbcStatement prepared(PreparedStatement statement, String text) {
        return new JdbcStatement(statement, true, text, logging);
    }

    /** Runs SQL that has no parameters, and ignores its result. */
    public void execute(String text) throws SQLException {
        try (JdbcStatement statement = plain(text)) {
            statement.execute();
        }
    }

    /** Runs a query that has no parameters, and returns its first value as text. */
    public @Nullable String value(String text) throws SQLException {
        try (JdbcStatement statement = plain(text);
                ResultSet row = statement.executeQuery()) {
            return row.next() ? row.getString(1) : null;
        }
    }

    /** Runs a query whose parameters are text, such as one of the catalog, and reads all its rows. */
    public <T> List<T> query(String text, JdbcCalls.Mapper<T> mapper, @Nullable String... values) throws SQLException {
        try (JdbcStatement statement = prepare(text)) {
            for (int i = 0; i < values.length; i++) {
                statement.parameters().setString(i + 1, values[i]);
            }
            return JdbcCalls.list(statement.executeQuery(), mapper);
        }
    }

    @Override
    public void close() {
        try {
            if (handle != null) {
                handle.close();
            }
        } finally {
            if (place != null) {
                place.giveUp();
            }
        }
    }
}
