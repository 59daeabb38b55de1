package dev.eof.access.store;

import dev.eof.access.support.FirstWriterWins;
import dev.eof.api.exchange.BulkHold;
import dev.eof.api.exchange.UncommittedSnapshots;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.spi.Query;
import dev.eof.api.spi.StoreTransaction;
import org.jspecify.annotations.Nullable;

/** A context's bulk changes in a database: in the transaction that holds its locks, or else in that of its thread. */
public final class DatabaseBulkHold implements BulkHold {
    private final OpenAdaptor store;
    private final Transactions transactions;
    private final ObjectContext context;
    private final Transaction transaction;
    private final UncommittedSnapshots snapshots;
    private final boolean isOfThread;
    private final boolean compares;

    /** How many writers the transaction has had while this is its only one; negative if it never was. */
    private final int writersIfAlone;

    public DatabaseBulkHold(OpenAdaptor store, Transactions transactions, ObjectContext context, boolean compares) {
        this.compares = compares;
        this.store = store;
        this.transactions = transactions;
        this.context = context;
        boolean isNew = transactions.of(context) == null;
        this.transaction = transactions.open(context);
        this.isOfThread = transaction == transactions.ofThread();
        boolean wasEmpty = transaction.isEmpty();
        try {
            transaction.beginBulkChanges();
        } catch (RuntimeException e) {
            if (isNew) {
                endOwn();
            }
            throw e;
        }
        this.writersIfAlone = wasEmpty ? transaction.writers() : -1;
        this.snapshots = (UncommittedSnapshots) transaction.snapshots();
    }

    /** Its rows were read under {@link #select}, so it writes them by key alone. */
    @Override
    public StoreTransaction writer() {
        return DatabaseSave.within(store, transaction);
    }

    @Override
    public StoreTransaction beginInterimSave() {
        if (isOfThread) {
            throw new IllegalStateException("This thread has a database transaction on " + store.environment.name()
                    + ", so a managed transaction cannot save there. End the database transaction first.");
        }
        return DatabaseSave.begin(store, transaction, true, compares);
    }

    @Override
    public boolean readsBulkWrites() {
        return true;
    }

    @Override
    public Cursor<@Nullable Object[]> select(Query query) {
        boolean needsLocks = locksRows() || query.skipsLocked();
        return store.reader.select(transaction.begun(), query.withLocks(query.locks() && needsLocks));
    }

    @Override
    public boolean locksRows() {
        return store.hasRowLocks && !(store.adaptor instanceof FirstWriterWins);
    }

    @Override
    public UncommittedSnapshots snapshots() {
        return snapshots;
    }

    @Override
    public boolean isOpen() {
        return transactions.of(context) == transaction
                && transaction.isUsable()
                && transaction.snapshots() == snapshots;
    }

    @Override
    public boolean isAlone() {
        return transaction.writers() == writersIfAlone && transaction.locked.isEmpty();
    }

    @Override
    public void takeBack() {
        if (!isOfThread) {
            endOwn();
        } else if (transaction.isUsable() && isAlone()) {
            transaction.startOver();
        } else if (transaction.isUsable()) {
            transaction.fail();
        }
    }

    private void endOwn() {
        if (transactions.of(context) == transaction) {
            transactions.takeLocks(context);
        }
        transaction.end();
    }
}
