package dev.eof.control.journal;

import dev.eof.api.ConstraintException;
import dev.eof.api.LockException;
import dev.eof.api.RecoveryReport;
import dev.eof.api.StoreException;
import dev.eof.api.UnknownOutcomeException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.internal.SystemTables;
import dev.eof.api.spi.ObjectContext;
import dev.eof.control.store.OpenStore;
import dev.eof.control.store.Stores;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A coordinator's side of atomic saves to several stores: it prepares the stores, and decides when to recover. Thread-safe. */
public final class Journal {
    final Stores stores;

    /** The saves that this coordinator is committing right now. */
    final Set<String> live = ConcurrentHashMap.newKeySet();

    /** The saves that recovery last found impossible to finish. Other saves do not wait for them. */
    final Set<String> stuck = ConcurrentHashMap.newKeySet();

    /** The stores that are known to have the marker {@link JournalTables#SHARED}. */
    final Set<OpenStore> shared = ConcurrentHashMap.newKeySet();

    final RecoverySchedule schedule = new RecoverySchedule(this);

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

    /** Recovers if that is due. A failure is logged: the caller's own request will say if it matters. */
    public void beforeUse(OpenStore store) {
        if (spansModels) {
            schedule.beforeUse(store);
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
        if (!shared.contains(store)
                && !tables().keys(store, tables().marker, JournalTables.SHARED).isEmpty()) {
            shared.add(store);
        }
        return shared.contains(store);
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

    void commit(List<Participant> participants) {
        new JournalledCommit(this, participants).run();
    }

    static void warn(String message) {
        System.getLogger("dev.eof.recovery").log(System.Logger.Level.WARNING, message);
    }
}
