package dev.eof.adaptor.jdbc;

import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.CommandResults;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.Write;
import dev.eof.api.StoreCommand;
import dev.eof.api.StoreException;
import dev.eof.api.UnknownOutcomeException;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;

/** A conversation with a SQL database. Outside a transaction, each request borrows a connection of its own. */
final class JdbcChannel implements AdaptorChannel {
    private final Store store;
    private final Set<RowCursor<?>> cursors = ConcurrentHashMap.newKeySet();
    private final Set<RowCursor<?>> transactionCursors = ConcurrentHashMap.newKeySet();
    private @Nullable Handle transaction;
    private @Nullable SqlResults results;

    /** Why the transaction can no longer commit. Databases differ in how much a failed statement undoes. */
    private @Nullable StoreException broken;

    JdbcChannel(Store store) {
        this.store = store;
    }

    @Override
    public Cursor<@Nullable Object[]> select(Query query) {
        return guarded(() -> RowCursor.open(SelectedRows.of(store, transaction, query), registers()));
    }

    private List<Set<RowCursor<?>>> registers() {
        if (transaction != null) {
            return List.of(cursors, transactionCursors);
        }
        return store.dialect.readersBlockWriters() ? List.of(cursors, store.blockingCursors) : List.of(cursors);
    }

    @Override
    public OptionalLong count(Query query) {
        Sql sql = new SelectWriter(store, query.table()).count(query);
        return OptionalLong.of(request("count", query.table(), connection -> Keys.numbers(store, connection, sql))
                .get(0));
    }

    @Override
    public void begin() {
        if (transaction != null) {
            throw new IllegalStateException("The channel already has a transaction");
        }
        Handle handle = store.open();
        try {
            store.dialect.begin(handle);
            transaction = handle;
        } catch (SQLException | JdbiException e) {
            Jdbc.closeQuietly(handle);
            throw store.failure(e, "begin a transaction in " + store.failures.store(), null);
        }
    }

    @Override
    public int write(Write write) {
        beforeWrite();
        announce(write);
        return request(
                "write",
                write.table(),
                write.kind() == Write.Kind.INSERT ? new Insert(store, write)::run : new Change(store, write)::run);
    }

    @Override
    public List<Long> insertGeneratingKeys(Write insert) {
        beforeWrite();
        announce(insert);
        return request("write", insert.table(), new Insert(store, insert)::runGeneratingKeys);
    }

    private void announce(Write write) {
        Notices notices = store.notices;
        if (notices != null) {
            request("announce a write to", write.table(), connection -> notices.send(store, connection, write));
        }
    }

    /** Some databases would show an open cursor the rows that are written after it began. */
    private Handle beforeWrite() {
        if (transaction == null) {
            throw new IllegalStateException("The channel has no transaction");
        }
        transactionCursors.forEach(RowCursor::detach);
        return transaction;
    }

    @Override
    public List<Long> nextKeys(Table table, int count) {
        return request("make keys for", table, connection -> new Keys(store).next(connection, table, count));
    }

    @Override
    public void prepareCommit() {
        Handle handle = beforeWrite();
        try {
            store.dialect.checkDeferredConstraints(handle.getConnection());
        } catch (SQLException e) {
            broken = store.failure(e, "commit", null);
            throw broken;
        }
    }

    @Override
    public void commit() {
        Handle handle = beforeWrite();
        StoreException earlier = broken;
        if (earlier != null) {
            rollback();
            throw new StoreException(
                    "The transaction was rolled back, because a request in it had failed: " + earlier.getMessage(),
                    earlier);
        }
        store.blockingCursors.forEach(RowCursor::detach);
        boolean interrupted = Thread.interrupted();
        try {
            store.dialect.commit(handle);
            transaction = null;
            Jdbc.closeQuietly(handle);
        } catch (SQLException | JdbiException e) {
            rollback();
            if (store.failures.fault(e) == Fault.CONNECTION) {
                throw new UnknownOutcomeException(
                        "Contact with " + store.failures.store() + " was lost during a commit.",
                        store.failure(e, "commit", null));
            }
            throw store.failure(e, "commit", null);
        } finally {
            restore(interrupted);
        }
    }

    @Override
    public void rollback() {
        Handle handle = transaction;
        if (handle != null) {
            transactionCursors.forEach(RowCursor::detach);
            transaction = null;
            broken = null;
            // An embedded database may close its file when it finds the thread interrupted.
            boolean interrupted = Thread.interrupted();
            Jdbc.closeQuietly(() -> store.dialect.rollback(handle));
            Jdbc.closeQuietly(handle);
            restore(interrupted);
        }
    }

    private static void restore(boolean interrupted) {
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public boolean hasTable(Table table) {
        if (store.catalog.find(table) == null) {
            return false;
        }
        try {
            select(Query.of(table, table.primaryKey(), Condition.always()).withPage(0, 1))
                    .toList();
            return true;
        } catch (StoreException e) {
            Fault fault = e.getCause() instanceof SQLException cause ? store.dialect.fault(cause) : Fault.OTHER;
            if (fault == Fault.MISSING_TABLE || fault == Fault.DENIED) {
                return false;
            }
            throw e;
        }
    }

    @Override
    public void createTables(List<TableDefinition> tables) {
        new Schema(store).create(tables);
    }

    @Override
    public void completeTables(List<TableDefinition> tables) {
        new Schema(store).complete(tables);
    }

    @Override
    public void load(TableDefinition table, Cursor<@Nullable Object[]> rows) {
        new Schema(store).load(table, rows);
    }

    @Override
    public void evaluateExpression(StoreCommand command, @Nullable Table table) {
        dropResults();
        if (command instanceof StoreCommand.Pipeline) {
            AdaptorChannel.super.evaluateExpression(command, table);
        }
        if (!Command.isQuery(command)) {
            transactionCursors.forEach(RowCursor::detach);
            store.blockingCursors.forEach(RowCursor::detach);
        }
        results = guarded(() -> new Command(store, transaction).run(command, registers()))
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
        Jdbc.closeQuietly(this::dropResults);
        cursors.forEach(Jdbc::closeQuietly);
        rollback();
    }

    private interface Request<T> {
        T on(Connection connection) throws SQLException;
    }

    private <T> T request(String verb, Table table, Request<T> request) {
        return guarded(() -> {
            try (Lease lease = new Lease(store, transaction)) {
                return request.on(lease.connection());
            } catch (SQLException e) {
                throw store.failure(e, verb + " " + table, table);
            }
        });
    }

    private <T> T guarded(Supplier<T> request) {
        try {
            return request.get();
        } catch (StoreException e) {
            if (transaction != null
                    && broken == null
                    && e.getCause() instanceof SQLException cause
                    && store.dialect.endsTransaction(cause)) {
                broken = e;
            }
            throw e;
        }
    }
}
