package dev.eof.adaptor.jdbc;

import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.CommandResults;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.TableEffect;
import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.jdbc.command.CommandRunner;
import dev.eof.adaptor.jdbc.command.SqlResults;
import dev.eof.adaptor.jdbc.connection.Connections;
import dev.eof.adaptor.jdbc.database.ConnectionLease;
import dev.eof.adaptor.jdbc.database.RowCursor;
import dev.eof.adaptor.jdbc.database.SqlDatabase;
import dev.eof.adaptor.jdbc.query.SelectWriter;
import dev.eof.adaptor.jdbc.query.SelectedRows;
import dev.eof.adaptor.jdbc.schema.BulkLoad;
import dev.eof.adaptor.jdbc.schema.SchemaBuilder;
import dev.eof.adaptor.jdbc.sql.FailureKind;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.JdbcStatement;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.adaptor.jdbc.write.Insert;
import dev.eof.adaptor.jdbc.write.KeyGenerators;
import dev.eof.adaptor.jdbc.write.UpdateOrDelete;
import dev.eof.api.ConstraintException;
import dev.eof.api.LockException;
import dev.eof.api.StoreCommand;
import dev.eof.api.StoreException;
import dev.eof.api.UnknownOutcomeException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;

/** A conversation with a SQL database. Outside a transaction, each request borrows a connection of its own. */
final class JdbcChannel implements AdaptorChannel {
    private final SqlDatabase database;
    private final Set<RowCursor<?>> cursors = ConcurrentHashMap.newKeySet();
    private final Set<RowCursor<?>> transactionCursors = ConcurrentHashMap.newKeySet();
    private @Nullable SqlSession transaction;
    private @Nullable SqlResults results;

    /** Why the transaction can no longer commit. Databases differ in how much a failed statement undoes. */
    private @Nullable StoreException broken;

    /** Whether the transaction may see changes to the schema that are not committed, and so must not be cached. */
    private boolean mayHaveChangedSchema;

    JdbcChannel(SqlDatabase database) {
        this.database = database;
    }

    @Override
    public Cursor<@Nullable Object[]> select(Query query) {
        Table table = query.table();
        Sql sql = current(
                table,
                () -> new SelectWriter(database, table)
                        .select(query, database.catalog().columns(table, query.columns())));
        return guarded(table, () -> RowCursor.open(SelectedRows.of(database, transaction, query, sql), registers()));
    }

    /** Writes a query, and writes it again if it has left out a value for a column that has since been widened. */
    private Sql current(Table table, Supplier<Sql> writer) {
        refreshIfDue(table);
        Sql sql = writer.get();
        boolean changed = false;
        for (Table doubted : sql.doubted()) {
            changed |= refresh(doubted);
        }
        return changed ? writer.get() : sql;
    }

    private boolean seesOwnSchema() {
        return transaction != null && mayHaveChangedSchema;
    }

    private void refreshIfDue(Table table) {
        if (!seesOwnSchema() && database.catalog().isDue(table)) {
            refresh(table);
        }
    }

    /** Reads a table's catalog again, and tells whether it has changed. */
    private boolean refresh(Table table) {
        return !seesOwnSchema()
                && guarded(null, () -> {
                    try {
                        return database.catalog().refresh(table, transaction);
                    } catch (SQLException e) {
                        throw database.failure(e, "look up " + table, table);
                    }
                });
    }

    /** The sets that a new cursor must be in, so that whatever it would block can detach it. */
    private List<Set<RowCursor<?>>> registers() {
        if (transaction != null) {
            return List.of(cursors, transactionCursors);
        }
        return database.dialect().rules().readersBlockWriters()
                ? List.of(cursors, database.blockingCursors())
                : List.of(cursors);
    }

    @Override
    public OptionalLong count(Query query) {
        Sql sql = current(query.table(), () -> new SelectWriter(database, query.table()).count(query));
        return OptionalLong.of(request("count", query.table(), session -> {
                    database.lent().read(session, query);
                    return database.numbers(session, sql);
                })
                .get(0));
    }

    @Override
    public void begin() {
        if (transaction != null) {
            throw new IllegalStateException("The channel already has a transaction");
        }
        SqlSession session = database.open(Connections.Use.WORK);
        try {
            session.requireRightToCommit();
            database.limits().step(session, () -> {
                database.dialect().rules().begin(session);
                return true;
            });
            transaction = session;
            mayHaveChangedSchema = false;
        } catch (SQLException | JdbiException e) {
            JdbcCalls.closeQuietly(session);
            throw database.failure(
                    e, "begin a transaction in " + database.failures().storeName(), null);
        }
    }

    @Override
    public int write(Write write) {
        return send(
                write,
                () -> write.kind() == Write.Kind.INSERT
                        ? new Insert(database, write)::run
                        : new UpdateOrDelete(database, write)::run);
    }

    @Override
    public List<Long> insertGeneratingKeys(Write insert) {
        return send(insert, () -> new Insert(database, insert)::runGeneratingKeys);
    }

    @Override
    public List<@Nullable Object[]> writeReturning(Write write, List<Attribute> columns) {
        return send(
                write,
                () -> session -> write.kind() == Write.Kind.INSERT
                        ? new Insert(database, write).runReturning(session, columns)
                        : new UpdateOrDelete(database, write).runReturning(session, columns));
    }

    /** A value is refused before anything is sent, so the write can be tried again if its column has been widened since. */
    private <T> T send(Write write, Supplier<Request<T>> statement) {
        beforeWrite();
        lookUp(write.table());
        ready(write.table());
        announce(write);
        try {
            return request("write", write.table(), statement.get());
        } catch (UnsupportedByStoreException e) {
            if (e.getCause() != null || !refresh(write.table())) {
                throw e;
            }
            ready(write.table());
            return request("write", write.table(), statement.get());
        }
    }

    @Override
    public Set<TableEffect> effectsOf(Table table) {
        lookUp(table);
        return database.catalog().effects(table);
    }

    @Override
    public void tentatively(Runnable writes) {
        StoreException before = broken;
        try {
            database.dialect().writes().tentatively(beforeWrite(), writes);
        } catch (ConstraintException e) {
            broken = before;
            throw e;
        } catch (SQLException e) {
            broken = database.failure(e, "undo a part of a transaction", null);
            throw broken;
        }
    }

    /** Reads a table's columns on the transaction's own connection, where a second one might never come. */
    private void lookUp(Table table) {
        if (!mayHaveChangedSchema && database.catalog().needsPoolFor(table)) {
            request("look up", table, session -> database.catalog().loadOn(session, table));
        }
        refreshIfDue(table);
    }

    private void ready(Table table) {
        if (transaction != null && transaction.loan() != null) {
            request("write", table, session -> {
                database.lent().write(session, table);
                return true;
            });
        }
    }

    private void announce(Write write) {
        database.notifier()
                .ifPresent(notifier -> request("announce a write to", write.table(), session -> {
                    try (JdbcStatement statement = session.prepare(notifier.announcement(write))) {
                        return database.watch(statement, statement::execute);
                    }
                }));
    }

    /**
     * Returns the transaction, after its cursors have moved their rows into memory. Some databases would show an open
     * cursor the rows that are written after it began.
     */
    private SqlSession beforeWrite() {
        if (transaction == null) {
            throw new IllegalStateException("The channel has no transaction");
        }
        transactionCursors.forEach(RowCursor::detach);
        return transaction;
    }

    @Override
    public List<Long> nextKeys(Table table, int count) {
        return request("make keys for", table, session -> new KeyGenerators(database).next(session, table, count));
    }

    @Override
    public void prepareCommit() {
        SqlSession session = beforeWrite();
        requireUnbroken();
        database.blockingCursors().forEach(RowCursor::detach);
        try {
            database.limits().step(session, () -> {
                database.dialect().rules().prepareCommit(session, database::readCommitted);
                return true;
            });
        } catch (SQLException | JdbiException e) {
            broken = database.failure(e, "commit", null);
            throw broken;
        }
    }

    @Override
    public void commit() {
        SqlSession session = beforeWrite();
        requireUnbroken();
        database.blockingCursors().forEach(RowCursor::detach);
        try {
            database.limits().commit(session, () -> database.dialect().rules().commit(session));
            transaction = null;
            database.limits().cleanUp(session, session::close);
        } catch (SQLException | JdbiException e) {
            rollback();
            FailureKind kind = database.failures().failureKind(e);
            // An interrupt can close the file of an embedded database at any point of its commit.
            if (kind == FailureKind.CONNECTION
                    || (kind == FailureKind.OTHER && Thread.currentThread().isInterrupted())) {
                throw new UnknownOutcomeException(
                        "Contact with " + database.failures().storeName() + " was lost during a commit.",
                        database.failure(e, "commit", null));
            }
            throw database.failure(e, "commit", null);
        }
    }

    private void requireUnbroken() {
        StoreException earlier = broken;
        if (earlier != null) {
            rollback();
            throw new StoreException(
                    "The transaction was rolled back, because a request in it had failed: " + earlier.getMessage(),
                    earlier);
        }
    }

    @Override
    public void rollback() {
        SqlSession session = transaction;
        if (session != null) {
            transactionCursors.forEach(RowCursor::detach);
            transaction = null;
            broken = null;
            database.limits().cleanUp(session, () -> {
                try (session) {
                    database.dialect().rules().rollback(session);
                }
            });
        }
    }

    @Override
    public boolean hasTable(Table table) {
        if (database.catalog().find(table) == null) {
            return false;
        }
        try {
            select(Query.of(table, table.primaryKey(), Condition.always()).withPage(0, 1))
                    .toList();
            return true;
        } catch (StoreException e) {
            FailureKind kind = e.getCause() instanceof SQLException cause
                    ? database.dialect().rules().failureKind(cause)
                    : FailureKind.OTHER;
            if (kind == FailureKind.MISSING_TABLE || kind == FailureKind.DENIED) {
                return false;
            }
            throw e;
        }
    }

    @Override
    public void createTables(List<TableDefinition> tables) {
        new SchemaBuilder(database).create(tables);
    }

    @Override
    public void completeTables(List<TableDefinition> tables) {
        new SchemaBuilder(database).complete(tables);
    }

    @Override
    public void load(TableDefinition table, Cursor<@Nullable Object[]> rows) {
        new BulkLoad(database, table).load(rows);
    }

    @Override
    public void evaluateExpression(StoreCommand command, @Nullable Table table) {
        dropResults();
        if (command instanceof StoreCommand.Pipeline) {
            AdaptorChannel.super.evaluateExpression(command, table);
        }
        if (!CommandRunner.isQuery(command)) {
            mayHaveChangedSchema = true;
            transactionCursors.forEach(RowCursor::detach);
            database.blockingCursors().forEach(RowCursor::detach);
        }
        results = guarded(null, () -> new CommandRunner(database, transaction).run(command, table, registers()))
                .orElse(null);
    }

    @Override
    public Optional<CommandResults> takeResults() {
        Optional<CommandResults> taken = Optional.ofNullable(results);
        results = null;
        return taken;
    }

    private void dropResults() {
        takeResults().ifPresent(untaken -> untaken.rawRows().close());
    }

    @Override
    public void close() {
        JdbcCalls.closeQuietly(this::dropResults);
        cursors.forEach(JdbcCalls::closeQuietly);
        rollback();
    }

    private interface Request<T> {
        T on(SqlSession session) throws SQLException;
    }

    private <T> T request(String verb, Table table, Request<T> request) {
        return guarded(table, () -> {
            try (ConnectionLease lease = new ConnectionLease(database, transaction, Connections.Use.WORK)) {
                return database.limits().statements(lease.session(), () -> request.on(lease.session()));
            } catch (SQLException e) {
                throw database.failure(e, verb + " " + table, table);
            }
        });
    }

    /** Makes a request, and remembers a failure that has undone the transaction. */
    private <T> T guarded(@Nullable Table table, Supplier<T> request) {
        if (database.dialect().rules().streamOccupiesConnection()) {
            transactionCursors.forEach(RowCursor::detach);
        }
        try {
            return request.get();
        } catch (StoreException e) {
            if (table != null && !(e instanceof ConstraintException || e instanceof LockException)) {
                database.catalog().doubt(table);
            }
            if (transaction != null
                    && broken == null
                    && e.getCause() instanceof SQLException cause
                    && database.dialect().rules().endsTransaction(cause)) {
                broken = e;
            }
            throw e;
        }
    }
}
