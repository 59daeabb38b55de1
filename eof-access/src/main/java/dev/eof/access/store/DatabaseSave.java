package dev.eof.access.store;

import dev.eof.access.adaptor.Capability;
import dev.eof.access.adaptor.KeySource;
import dev.eof.access.adaptor.TableEffect;
import dev.eof.access.rows.RowWriter;
import dev.eof.api.LockException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.exchange.SaveEffects;
import dev.eof.api.model.Entity;
import dev.eof.api.model.KeyGenerator;
import dev.eof.api.model.Table;
import dev.eof.api.spi.BulkWrite;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.spi.Query;
import dev.eof.api.spi.StoreTransaction;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** A database context's part in one save. */
public final class DatabaseSave implements StoreTransaction, SaveEffects {
    private final OpenAdaptor store;
    private final Transaction transaction;
    private final boolean joined;
    private final RowWriter writer;
    private boolean ignoresRollback;
    private boolean wrote;

    private DatabaseSave(OpenAdaptor store, Transaction transaction, boolean joined, boolean compares) {
        this.store = store;
        this.transaction = transaction;
        this.joined = joined;
        this.writer = new RowWriter(store.adaptor, store.reader, compares);
    }

    /**
     * Starts a save. A store that allows one writer is locked at once, so that all saves lock such stores in the same
     * order, and before any row.
     */
    public static DatabaseSave begin(
            OpenAdaptor store, @Nullable Transaction existing, boolean joined, boolean compares) {
        if (joined && !store.hasTransactions) {
            throw new UnsupportedByStoreException("The store " + store.environment.name()
                    + " has no transactions, so a save cannot be part of one. End the transaction first.");
        }
        DatabaseSave save =
                new DatabaseSave(store, existing != null ? existing : new Transaction(store), joined, compares);
        try {
            if (!store.hasRowLocks) {
                save.transaction.begun();
            }
            return save;
        } catch (RuntimeException e) {
            save.rollback();
            throw e;
        }
    }

    /** A writer for bulk changes, in a transaction that a later save ends. It finds rows by their keys alone. */
    static DatabaseSave within(OpenAdaptor store, Transaction transaction) {
        return new DatabaseSave(store, transaction, false, false);
    }

    @Override
    public Mode mode() {
        if (joined) {
            return Mode.JOINED;
        }
        return store.hasTransactions && !ignoresRollback ? Mode.ATOMIC : Mode.IMMEDIATE;
    }

    @Override
    public void willWrite(Collection<Entity> entities) {
        for (Entity entity : entities) {
            ignoresRollback |= has(entity, TableEffect.IGNORES_ROLLBACK);
            if (ignoresRollback && joined) {
                throw new UnsupportedByStoreException(
                        "The table of " + entity
                                + " has no transactions, so its save cannot be part of one. End the transaction first, or keep it in a table that has them, such as one of InnoDB.");
            }
        }
    }

    @Override
    public void willWriteOneRow() {
        transaction.expectLoneWrite();
    }

    @Override
    public void drewKeys(Entity entity, List<Object> keys) {
        writer.noteRandomKeys(entity, keys);
    }

    @Override
    public boolean verify(List<ObjectChange> changes) {
        return writer.verify(transaction.begun(), changes);
    }

    @Override
    public boolean altersValues(Entity entity) {
        return has(entity, TableEffect.ALTERS_VALUES);
    }

    @Override
    public boolean writesOtherRows(Entity entity) {
        return has(entity, TableEffect.WRITES_OTHER_ROWS);
    }

    /** In an application's transaction, what is deferred must go on waiting for the saves that follow. */
    @Override
    public void allWritten() {
        if (!joined && writer.hasMet(TableEffect.WRITES_AT_COMMIT)) {
            prepareCommit();
        }
    }

    @Override
    public Optional<String> transactionName() {
        return transaction.begun().transactionName();
    }

    private boolean has(Entity entity, TableEffect effect) {
        return writer.has(transaction.channel(), entity, effect);
    }

    @Override
    public @Nullable Object @Nullable [] rowAfter(ObjectChange change) {
        return writer.rowAfter(change);
    }

    @Override
    public List<Long> newKeys(Entity entity, int count, long above) {
        Table table = entity.tables().get(0);
        return switch (entity.keyGenerator() == KeyGenerator.COUNTER
                ? KeySource.COUNTER
                : store.adaptor.keySource(table)) {
            case IDENTITY -> List.of();
            case SEQUENCE -> transaction.channel().nextKeys(table, count);
            case COUNTER -> {
                long first = firstCountedKey(entity, count, above);
                yield LongStream.range(first, first + count).boxed().toList();
            }
        };
    }

    private long firstCountedKey(Entity entity, int count, long above) {
        if (store.hasRowLocks) {
            // Only this transaction sees the keys that it has written. The read also shows the adaptor which thread
            // holds the transaction now, before that thread asks for a second connection.
            long floor =
                    transaction.isEmpty() ? above : store.counter().largestKey(transaction.channel(), entity, above);
            store.systemTables.ensure(store.counter().entity());
            return store.counter().advanceSeparately(entity, count, floor);
        }
        // The save already has the store to itself, and a second transaction would wait for it for ever.
        boolean hasCounter = transaction.ensureSystemTable(store.counter().entity());
        long largest = store.counter().largestKey(transaction.begun(), entity, above);
        if (!hasCounter) {
            return largest + 1;
        }
        return store.counter()
                .advance(transaction.begun(), entity, count, largest)
                .orElseThrow(
                        () -> LockException.aborted("The key counter of " + entity + " moved during the save.", null));
    }

    @Override
    public boolean write(List<ObjectChange> changes) {
        wrote = true;
        return writer.write(joined ? transaction.begunForWriting() : transaction.begun(), changes);
    }

    @Override
    public OptionalLong writeAll(BulkWrite write) {
        Table table = write.table();
        boolean keepsKeysUnique = store.adaptor.capabilities().contains(Capability.UNIQUE_KEYS)
                || table.uniqueKeys().stream().flatMap(List::stream).noneMatch(write.columns()::contains);
        return keepsKeysUnique && store.reader.canJoin(Query.of(table, table.primaryKey(), write.condition()))
                ? transaction.begun().writeAll(write)
                : OptionalLong.empty();
    }

    /** Reads rows as this save sees them, its own writes included. */
    public Cursor<@Nullable Object[]> select(Query query) {
        return store.reader.select(transaction.begun(), query);
    }

    @Override
    public Optional<Cursor<@Nullable Object[]>> selectLocking(Query query) {
        return Optional.of(mode() == Mode.IMMEDIATE ? select(query) : Cursor.of(transaction.lock(query)));
    }

    @Override
    public Optional<Cursor<@Nullable Object[]>> selectLatest(Query query) {
        return transaction.isIsolated() || store.adaptor.capabilities().contains(Capability.SNAPSHOT_ISOLATION)
                ? Optional.empty()
                : Optional.of(select(query));
    }

    @Override
    public void prepareCommit() {
        transaction.begun().prepareCommit();
    }

    @Override
    public void commit() {
        wrote = false;
        if (!joined) {
            transaction.commit();
        }
    }

    @Override
    public void rollback() {
        if (!joined) {
            transaction.end();
        } else if (wrote) {
            transaction.fail();
        }
    }
}
