package dev.eof.adaptor.jdbc.database;

import dev.eof.adaptor.jdbc.connection.Connections;
import dev.eof.adaptor.jdbc.connection.SqlFailures;
import dev.eof.adaptor.jdbc.dialect.ChangeNotifier;
import dev.eof.adaptor.jdbc.dialect.ConnectionRules;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.sql.FailureKind;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.JdbcStatement;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.StoreException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Table;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;

/** One database's dialect, connections and cached catalog, shared by its channels. Thread-safe. */
public final class SqlDatabase implements AutoCloseable {
    private final Connections connections;
    private final Dialect dialect;
    private final SqlFailures failures;
    private final CatalogCache catalog;
    private final Optional<ChangeNotifier> notifier;
    private final CallLimits limits;
    private final LentRequests lent;
    private final Set<RowCursor<?>> blockingCursors = ConcurrentHashMap.newKeySet();
    private final Set<QualifiedName> uncheckedTables = ConcurrentHashMap.newKeySet();
    private volatile boolean silentBatches;

    public SqlDatabase(Connections connections, ConnectionSettings settings) {
        this.connections = connections;
        this.dialect = connections.dialect();
        this.notifier = settings.flag("watchChanges") ? dialect.newChangeNotifier() : Optional.empty();
        this.failures = new SqlFailures(dialect.rules(), settings);
        this.limits = new CallLimits(dialect.rules(), settings);
        this.catalog = new CatalogCache(connections, failures, limits);
        this.lent = new LentRequests(catalog, limits);
        connections.limitOpening(limits::readying);
    }

    public Dialect dialect() {
        return dialect;
    }

    public SqlFailures failures() {
        return failures;
    }

    public CallLimits limits() {
        return limits;
    }

    /** Reads what is committed, on another session than the caller's. */
    public <T> T readCommitted(ConnectionRules.Reading<T> reading) throws SQLException {
        return connections.readCatalog(session -> limits.step(session, () -> reading.on(session)));
    }

    public LentRequests lent() {
        return lent;
    }

    public CatalogCache catalog() {
        return catalog;
    }

    /** The notifier, if the database has one and the setting {@code watchChanges} asks for it. */
    public Optional<ChangeNotifier> notifier() {
        return notifier;
    }

    /** The live set of open cursors that would keep a writer from committing. */
    public Set<RowCursor<?>> blockingCursors() {
        return blockingCursors;
    }

    /** The live set of tables that were loaded while their foreign keys were not enforced. */
    public Set<QualifiedName> uncheckedTables() {
        return uncheckedTables;
    }

    /** Whether the driver has run a batch without saying what each row of it did. */
    public boolean hasSilentBatches() {
        return silentBatches;
    }

    public void noteSilentBatch() {
        silentBatches = true;
    }

    /** Opens a session in auto-commit mode, which the caller closes. */
    public SqlSession open(Connections.Use use) {
        try {
            return connections.open(use);
        } catch (SQLException | JdbiException e) {
            throw failures.leasing(e);
        }
    }

    /** Drops what was known of the schema, and the adaptor's own connections if they remember it. */
    public void schemaChanged() {
        catalog.forget();
        if (dialect.migrations().outdatesStatements()) {
            connections.evict();
        }
    }

    /** As {@link Connections#share}. */
    public AutoCloseable share(SqlSession held, BooleanSupplier isIdle) {
        return connections.share(held, isIdle);
    }

    /** Opens a session outside the pool, for a caller that keeps it for long. */
    public SqlSession openLasting() {
        try {
            return connections.openLasting();
        } catch (SQLException | JdbiException e) {
            throw failures.leasing(e);
        }
    }

    /** Makes a call on a statement, which is cancelled by an interrupt or at the query timeout. */
    public <T> T watch(JdbcStatement statement, JdbcCalls.Call<T> call) throws SQLException {
        return limits.statement(statement, call);
    }

    /**
     * Makes a call on a statement that takes locks. If the database would let it wait for ever, it is cancelled at the
     * lock timeout.
     */
    public <T> T watchLocking(JdbcStatement statement, JdbcCalls.Call<T> call) throws SQLException {
        return limits.locking(statement, call);
    }

    /** Prepares a query. Unless a transaction of the adaptor's has made the settings that it needs, it brings them. */
    public JdbcStatement prepareQuery(SqlSession session, Sql sql) throws SQLException {
        String settings = dialect.rules().settingsForQuery(session);
        boolean needed = !settings.isEmpty()
                && (session.isInLendersTransaction() || session.connection().getAutoCommit());
        return needed ? session.prepareAfter(settings, sql) : session.prepare(sql);
    }

    /** Runs a query whose rows each hold one whole number. */
    public List<Long> numbers(SqlSession session, Sql sql) throws SQLException {
        try (JdbcStatement statement = prepareQuery(session, sql)) {
            return watch(statement, () -> JdbcCalls.list(statement.executeQuery(), row -> row.getLong(1)));
        }
    }

    /**
     * Explains a failed request. If a table is missing, the cached catalog is out of date and is dropped.
     *
     * @param action what was tried, to follow "Cannot"
     */
    public StoreException failure(Exception cause, String action, @Nullable Table table) {
        if (failures.hasClosedDatabase(cause)) {
            connections.renew();
        }
        if (failures.failureKind(cause) == FailureKind.MISSING_TABLE) {
            catalog.forget();
        }
        return failures.of(cause, action, table);
    }

    @Override
    public void close() {
        limits.close();
        connections.close();
    }
}
