package dev.eof.control.save;

import dev.eof.api.PartialSaveException;
import dev.eof.api.UnknownOutcomeException;
import dev.eof.api.exchange.UncommittedSnapshots;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.ObjectContext;
import dev.eof.control.journal.BulkShare;
import dev.eof.control.journal.Commit;
import dev.eof.control.journal.Journal;
import dev.eof.control.journal.Participant;
import dev.eof.control.objects.Scope;
import dev.eof.control.store.Cleanup;
import dev.eof.control.store.OpenStore;
import dev.eof.control.store.Stores;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The saves of a managed transaction that have been written and not committed. Such an <i>interim</i> save writes in
 * the stores' {@link BulkShare}s, which record it for the journal as they do bulk changes. One commit then ends them all.
 */
public final class DeferredCommit {
    private final Scope scope;
    private final Stores stores;
    private final Journal journal;
    private final BulkTransaction bulk;
    private final List<Runnable> announcements = new ArrayList<>(0);

    /** The shares in which the running attempt writes or locks. */
    private final Map<BulkShare, Participant> joined = new LinkedHashMap<>(0);

    /** Whether those held nothing before the attempt, so that its failure loses nothing. */
    private boolean joinedEmpty = true;

    private boolean interim;
    private boolean written;
    private Runnable lastStep = () -> {};

    public DeferredCommit(Scope scope, Stores stores, Journal journal, BulkTransaction bulk) {
        this.scope = scope;
        this.stores = stores;
        this.journal = journal;
        this.bulk = bulk;
    }

    /** Whether the running save is an interim one. */
    boolean isInterim() {
        return interim;
    }

    void setInterim(boolean isInterim) {
        interim = isInterim;
    }

    /** Whether an interim save has reached a store. */
    public boolean hasWritten() {
        return written;
    }

    /** Sets what runs once everything is written, and before any store commits. */
    public void beforeCommit(Runnable step) {
        lastStep = step;
    }

    /** Runs that step, unless it has run or the save is an interim one. */
    public void runLastStep() {
        if (!interim) {
            Runnable step = lastStep;
            lastStep = () -> {};
            step.run();
        }
    }

    /** Puts off telling of a save until the transaction is committed. */
    public void afterCommit(Runnable announcement) {
        announcements.add(announcement);
    }

    public void announce() {
        announcements.forEach(Cleanup::afterSave);
        announcements.clear();
    }

    /** Begins a store's part in an attempt to save. */
    Participant begin(OpenStore store, boolean writes) {
        if (!interim || !(writes || store.store().hasTransactions())) {
            return new Participant(store, scope.context, bulk.shareIn(store));
        }
        joinedEmpty &= !store.store().holdsLocks(scope.context);
        BulkShare share = bulk.shareForSaves(store);
        Participant participant = Participant.within(share);
        joined.put(share, participant);
        return participant;
    }

    /** Keeps what an interim attempt has written and locked. */
    void attemptSucceeded() {
        joined.forEach((share, participant) -> share.saved(participant.written));
        written |= !joined.isEmpty();
        forgetAttempt();
    }

    /** No store can be relied on to undo a part of a transaction, so an interim attempt's failure ends those that it used. */
    void attemptFailed() {
        try {
            if (joinedEmpty) {
                bulk.drop(joined.keySet());
            } else {
                bulk.doom();
            }
        } finally {
            forgetAttempt();
        }
    }

    private void forgetAttempt() {
        joined.clear();
        joinedEmpty = true;
    }

    /** Commits what the stores hold, in all of them or in none. The context has nothing unsaved. */
    public void commit() {
        CommandTransactions commands = new CommandTransactions(stores, scope, bulk);
        List<OpenStore> involved = commands.writers().stream()
                .distinct()
                .sorted(Comparator.comparing(OpenStore::name))
                .toList();
        stores.saves.admit(() -> {
            if (!involved.isEmpty()) {
                involved.forEach(journal::beforeUse);
                journal.attempt(involved, true, () -> commitIn(involved));
            }
            commands.commitQueries(!involved.isEmpty());
            return true;
        });
    }

    private boolean commitIn(List<OpenStore> involved) {
        ObjectContext context = scope.context;
        boolean journalled = involved.size() > 1 && journal.prepare(involved, context);
        // A store whose own commit fails may still get its writes from the journal, so the whole commit decides.
        List<UncommittedSnapshots> snapshots = bulk.writtenSnapshots();
        snapshots.forEach(UncommittedSnapshots::withholdOutcome);
        List<Participant> participants = new ArrayList<>();
        long committing = System.nanoTime();
        try {
            involved.forEach(store -> participants.add(new Participant(store, context, bulk.shareIn(store))));
            Commit commit = new Commit(participants, participants.size(), journal, journalled);
            committing = System.nanoTime();
            commit.run(this::runLastStep);
        } catch (RuntimeException | Error e) {
            Cleanup.after(e, participants, participant -> participant.transaction.rollback());
            for (UncommittedSnapshots each : snapshots) {
                each.settle(false, committing);
            }
            if (e instanceof PartialSaveException || e instanceof UnknownOutcomeException) {
                snapshots.forEach(UncommittedSnapshots::announceBulkChanges);
                stores.snapshots.invalidateAll(entity -> isInAny(entity, involved));
            }
            throw e;
        }
        for (UncommittedSnapshots each : snapshots) {
            each.settle(true, committing);
        }
        return true;
    }

    private static boolean isInAny(Entity entity, List<OpenStore> some) {
        return some.stream().anyMatch(store -> store.models().contains(entity.model()));
    }
}
