package dev.eof.access.store;

import dev.eof.access.support.SchemaTransactions;
import dev.eof.api.LockException;
import dev.eof.api.StoreCommand;
import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.exchange.Retries;
import dev.eof.api.exchange.SavePolicy;
import dev.eof.api.exchange.StoreSession;
import dev.eof.api.exchange.UncommittedSnapshots;
import dev.eof.api.internal.Dropped;
import dev.eof.api.internal.Turns;
import dev.eof.api.spi.ObjectContext;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The transactions of one store: those that applications began on a thread, and those that hold a context's locks. */
public final class Transactions {
    private final OpenAdaptor store;

    /** The key is a thread, or the lock owner of a context. */
    private final Map<Object, Transaction> open = new ConcurrentHashMap<>();

    private final Turns<Object> hotRows = new Turns<>();

    public Transactions(OpenAdaptor store) {
        this.store = store;
    }

    public boolean anyOpen() {
        return !open.isEmpty();
    }

    public @Nullable Transaction ofThread() {
        return open.get(Thread.currentThread());
    }

    /** The transaction that a context's requests belong to, if any. */
    public @Nullable Transaction of(@Nullable ObjectContext context) {
        if (context == null || open.isEmpty()) {
            return null;
        }
        Transaction own = open.get(store.environment.sessionOf(context).lockOwner());
        return own != null ? own : ofThread();
    }

    /** The transaction that a context's requests belong to, or else a new one that holds the context's locks. */
    public Transaction open(ObjectContext context) {
        Transaction existing = of(context);
        if (existing == null && !store.hasRowLocks) {
            // Once the context has locked the whole store, nothing could create the tables that its save needs.
            store.systemTables.ensureAllNeeded();
        }
        return existing != null ? existing : openFor(store.environment.sessionOf(context));
    }

    private Transaction openFor(StoreSession session) {
        Object owner = session.lockOwner();
        Transaction transaction = new Transaction(store);
        if (session.isBoundToThread()) {
            transaction.bindToThread();
        }
        transaction.atEnd(Dropped.whenCollected(
                session.outermostContext(),
                "An editing context was dropped while it held locks in " + store.environment.name()
                        + ", which are released now. Save, revert or close each context that locks.",
                () -> {
                    if (open.remove(owner, transaction)) {
                        transaction.end();
                    }
                }));
        open.put(owner, transaction);
        return transaction;
    }

    /**
     * Makes ready for a context's command, which belongs to the transaction that the context has. The context of a
     * {@code coordinator.transaction} gets one now, which its save will commit.
     */
    public void beforeCommand(ObjectContext context, StoreCommand command) {
        boolean savedByCoordinator = store.environment.sessionOf(context).isCoordinatorTransaction();
        Transaction transaction = of(context);
        boolean undoesSchemaChanges = store.adaptor instanceof SchemaTransactions known && known.undoesSchemaChanges();
        if (transaction != null
                && transaction.hasBulkChanges()
                && !undoesSchemaChanges
                && CommandEffect.of(command, false) == CommandEffect.ADMINISTERS) {
            throw new UnsupportedByStoreException(
                    "In " + store.environment.name()
                            + ", this command cannot run among unsaved bulk changes, which it might commit. Save or revert first.");
        }
        if (savedByCoordinator && (transaction == null || transaction != ofThread())) {
            CommandEffect effect = CommandEffect.of(command, undoesSchemaChanges);
            if (transaction != null && effect == CommandEffect.ADMINISTERS) {
                makeWayForAdministration(context, transaction, undoesSchemaChanges);
                transaction = of(context);
            }
            // A query is no reason to lock a whole store, and a pipeline that writes cannot run in a transaction.
            boolean needsOne = effect == CommandEffect.WRITES
                    || (effect == CommandEffect.READS && store.hasRowLocks && command instanceof StoreCommand.Sql);
            if (transaction != null || (needsOne && store.hasTransactions)) {
                transaction = open(context);
                transaction.noteCommand(effect);
            }
        }
        if (transaction != null) {
            transaction.begunForWriting();
            if (CommandEffect.of(command, undoesSchemaChanges) == CommandEffect.WRITES) {
                store.environment.sessionOf(context).beforeWritingCommand((UncommittedSnapshots)
                        transaction.snapshots());
            }
        }
    }

    /** Such a command may need to run outside any transaction, so one that holds only queries ends first. */
    private void makeWayForAdministration(ObjectContext context, Transaction transaction, boolean undoesSchemaChanges) {
        if (transaction.commands() == SavePolicy.Commands.WRITES && !undoesSchemaChanges) {
            throw new UnsupportedByStoreException("In " + store.environment.name()
                    + ", this command would commit what the transaction has written so far, which could then not be undone."
                    + " Run it before any command that writes, or outside the transaction.");
        }
        if (transaction.commands() == SavePolicy.Commands.QUERIES
                && transaction.locked.isEmpty()
                && !transaction.isIsolated()
                && !transaction.hasBulkChanges()) {
            takeLocks(context);
            transaction.commit();
        }
    }

    public void beginOnThread() {
        if (ofThread() != null) {
            throw new IllegalStateException(
                    "This thread already has a transaction on " + store.environment.name() + ". They do not nest.");
        }
        open.put(Thread.currentThread(), new Transaction(store));
    }

    public Transaction takeFromThread() {
        Transaction transaction = open.remove(Thread.currentThread());
        if (transaction == null) {
            throw new IllegalStateException(
                    "This thread has no transaction on " + store.environment.name() + ". Call beginTransaction first.");
        }
        return transaction;
    }

    /** Takes away the transaction that holds a context's locks, if there is one. */
    public @Nullable Transaction takeLocks(ObjectContext context) {
        return open.isEmpty()
                ? null
                : open.remove(store.environment.sessionOf(context).lockOwner());
    }

    /**
     * Runs a read that locks, waiting out rivals where the store will not wait. If it fails, so do the transaction's
     * other locks, since most stores then abort it.
     *
     * @param rows what is equal among the reads that want the same rows
     */
    public <T> T locking(ObjectContext context, Object rows, Function<Transaction, T> read) {
        if (!store.hasTransactions) {
            throw new UnsupportedByStoreException("The store " + store.environment.name()
                    + " has no transactions, and so cannot lock. Use optimistic locking.");
        }
        Retries retries = new Retries(hotRows);
        return retries.during(() -> lock(context, read, () -> retries.beforeTryingLock(rows, store.lockTimeout)));
    }

    private <T> T lock(ObjectContext context, Function<Transaction, T> read, BooleanSupplier awaitNextTry) {
        Transaction existing = of(context);
        Transaction transaction = open(context);
        while (true) {
            try {
                return read.apply(transaction);
            } catch (StoreException e) {
                boolean lostRace = e instanceof LockException lock && !lock.isTimeout() && transaction.isEmpty();
                if (lostRace) {
                    transaction.restart();
                }
                if (!lostRace || !awaitNextTry.getAsBoolean()) {
                    abandon(context, transaction);
                    if (lostRace && Thread.currentThread().isInterrupted()) {
                        throw new StoreException(
                                "Interrupted while waiting for a lock in " + store.environment.name() + ".", e);
                    }
                    throw lostRace
                            ? LockException.timeout(
                                    "A row in " + store.environment.name() + " was still locked after "
                                            + store.lockTimeout.toMillis() + " ms (lockTimeout).",
                                    e)
                            : e;
                }
            } catch (RuntimeException e) {
                if (existing == null) {
                    abandon(context, transaction);
                }
                throw e;
            }
        }
    }

    private void abandon(ObjectContext context, Transaction transaction) {
        // A transaction with commands stays, so that its save fails instead of going ahead without them.
        if (transaction.commands() != SavePolicy.Commands.WRITES
                && !transaction.isIsolated()
                && open.remove(store.environment.sessionOf(context).lockOwner(), transaction)) {
            transaction.end();
        } else if (transaction.isEmpty()) {
            transaction.restart();
        } else {
            transaction.fail();
        }
    }

    public void endAll() {
        open.values().forEach(Transaction::end);
        open.clear();
    }
}
