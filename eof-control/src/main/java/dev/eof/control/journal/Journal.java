package dev.eof.control.journal;

import dev.eof.api.ConstraintException;
import dev.eof.api.LockException;
import dev.eof.api.RecoveryReport;
import dev.eof.api.StoreException;
import dev.eof.api.UnknownOutcomeException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.internal.Log;
import dev.eof.api.internal.SystemTables;
import dev.eof.api.spi.ObjectContext;
import dev.eof.control.store.OpenStore;
import dev.eof.control.store.Stores;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A coordinator's side of atomic saves to several stores: it prepares the stores, and decides when to recover. Thread-safe. */
public final class Journal {
    private static final Duration LONGEST_REQUEST = Duration.ofMinutes(1);

    final Stores stores;

    /** The saves that this coordinator is committing right now. */
    final Set<String> live = ConcurrentHashMap.newKeySet();

    /** The saves that recovery last found impossible to finish. Other saves do not wait for them. */
    final Set<String> stuck = ConcurrentHashMap.newKeySet();

    /** The stores that are known to have the marker {@link JournalTables#SHARED}. */
    final Set<OpenStore> shared = ConcurrentHashMap.newKeySet();

    final Debts debts = new Debts();
    final RecoverySchedule schedule = new RecoverySchedule(this);
    private final Map<Set<OpenStore>, SharedSaveGate> gates = new ConcurrentHashMap<>();

    private final boolean spansModels;
    private volatile @Nullable JournalTables tables;

    public Journal(Stores stores) {
        this.stores = stores;
        this.spansModels = stores.models.storedModels().size() > 1;
    }

    JournalTables tables() {
        JournalTables known = tables;
        if (known == null) {
            known = new JournalTables();
            tables = known;
        }
        return known;
    }

    /** Starts recovery if that is due, and waits a while for it if the store may show half a save. */
    public void beforeUse(OpenStore store) {
        if (spansModels) {
            schedule.beforeUse(store);
        }
    }

    /**
     * Makes the journal's tables before a store's transaction begins, in case its save will reach others. A database
     * context does that itself where it must. A failure is left to that save.
     */
    public void beforeBulkChanges(OpenStore store) {
        if (spansModels && !shared.contains(store) && store.savePolicy() == null) {
            try {
                store.store().prepareTable(tables().journal);
                store.store().prepareTable(tables().marker);
            } catch (UnsupportedByStoreException e) {
                System.getLogger("dev.eof").log(System.Logger.Level.DEBUG, "A store has no journal", e);
            }
        }
    }

    /** Recovers now. Every store must be reachable. */
    public RecoveryReport recover() {
        return new Recovery(this).run(allWithJournals());
    }

    /** Removes an entry without applying it, and tells whether there was one. */
    public boolean discard(String id) {
        List<OpenStore> holders = allWithJournals().stream()
                .filter(store -> !tables().keys(store, tables().journal, id).isEmpty())
                .toList();
        holders.forEach(store -> tables().delete(store, tables().journal, id));
        debts.settleAll(id);
        return !holders.isEmpty();
    }

    private List<OpenStore> allWithJournals() {
        return stores.models.storedModels().stream()
                .map(stores::of)
                .distinct()
                .filter(this::hasJournal)
                .toList();
    }

    boolean hasJournal(OpenStore store) {
        return store.store().hasTable(tables().marker);
    }

    /** Whether a store with a journal has shared a save. */
    boolean isShared(OpenStore store) {
        return shared.contains(store) || probe(store);
    }

    /** The same, but it always asks, and so throws if the store is out of reach. */
    boolean probe(OpenStore store) {
        if (!tables().keys(store, tables().marker, JournalTables.SHARED).isEmpty()) {
            shared.add(store);
        }
        return shared.contains(store);
    }

    /** How long one request may take while something in another store waits for it. */
    static Duration requestLimit(OpenStore store) {
        Duration own = store.settings().queryTimeout();
        return own.isZero() ? LONGEST_REQUEST.plus(store.settings().lockTimeout()) : own;
    }

    /** Runs one attempt to save to some stores, and gives its result. If they are several, it may wait for its turn. */
    public boolean attempt(List<OpenStore> involved, boolean holdsLocks, BooleanSupplier attempt) {
        return involved.size() == 1 ? attempt.getAsBoolean() : gateOf(involved).run(holdsLocks, attempt);
    }

    SharedSaveGate gateOf(List<OpenStore> involved) {
        return gates.computeIfAbsent(Set.copyOf(involved), unused -> new SharedSaveGate(this, involved));
    }

    /** Makes ready for a save to several stores. False if it cannot be atomic, and may go ahead or be refused on other grounds. */
    public boolean prepare(List<OpenStore> participants, ObjectContext context) {
        if (!participants.stream().allMatch(store -> store.store().hasTransactions())) {
            return false;
        }
        boolean atomic = true;
        for (OpenStore store : participants) {
            if (shared.contains(store)) {
                continue;
            }
            try {
                prepare(store, context);
            } catch (LockException e) {
                throw e;
            } catch (StoreException e) {
                // A failure that may pass is no reason to settle for less. A store that is out of reach throws here.
                if (hasJournal(store) && store.store().hasTable(tables().journal)) {
                    throw e;
                }
                if (!store.acceptsBestEffort()) {
                    throw new UnsupportedByStoreException(
                            "A save to several stores needs the tables " + SystemTables.JOURNAL + " and "
                                    + SystemTables.MARKER + " in " + store + ". " + e.getMessage()
                                    + " Nothing was saved. Create them ('eof schema'"
                                    + " prints how), or accept that a crash may leave half a save with \"bestEffort\": true in the model's connection.");
                }
                atomic = false;
            }
        }
        return atomic;
    }

    private void prepare(OpenStore store, ObjectContext context) {
        store.store().prepareTable(tables().journal);
        store.store().prepareTable(tables().marker);
        // A second transaction could wait for ever on a store that this context has locked whole.
        if (!isShared(store) && !store.store().locksWholeStore(context)) {
            try {
                JournalTables.commit(store, tables().markerFor(JournalTables.SHARED, store));
            } catch (ConstraintException alreadyThere) {
                // Another coordinator was first.
            } catch (UnknownOutcomeException e) {
                throw LockException.aborted(String.valueOf(e.getMessage()), e);
            }
            shared.add(store);
        }
    }

    /** Ends recovery in the background. */
    public void close() {
        schedule.close();
    }

    static void warn(String message) {
        Log.warn("dev.eof.recovery", message);
    }
}
