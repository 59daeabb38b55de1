package dev.eof.control.journal;

import dev.eof.api.LockException;
import dev.eof.api.PartialSaveException;
import dev.eof.api.StoreException;
import dev.eof.api.UnknownOutcomeException;
import dev.eof.api.internal.Interrupts;
import dev.eof.api.internal.RequestLimit;
import dev.eof.api.spi.ObjectChange;
import dev.eof.control.journal.JournalTables.Entry;
import dev.eof.control.store.Cleanup;
import dev.eof.control.store.OpenStore;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.BooleanSupplier;

/**
 * Commits one save in several stores. The first commit decides: it includes a journal entry with what the others owe.
 * Each of those commits a marker with its writes, which is what keeps recovery from applying them twice.
 */
final class JournalledCommit {
    private final Journal journal;
    private final JournalTables tables;
    private final List<Participant> participants;
    private final Participant leader;
    private final List<Participant> followers;
    private final Entry entry;
    private final List<ObjectChange> entryRows;

    private final Recovery recovery;

    /** The stores that may show half of this save until recovery has run. */
    private final Set<OpenStore> unsettled = new HashSet<>();

    /** Whether the entry and the markers are known to be gone. */
    private boolean tidy;

    JournalledCommit(Journal journal, List<Participant> participants) {
        this.journal = journal;
        this.tables = journal.tables();
        this.participants = participants;
        this.recovery = new Recovery(journal);
        // Commands cannot be journalled. A store that could not be marked as shared beforehand must be marked by the
        // deciding commit, and one that may yet refuse its commit must do so before the others commit. Otherwise the
        // largest share leads, since it is the one that need not be copied into the journal.
        this.leader = Collections.max(
                participants,
                Comparator.comparing((Participant each) -> each.hasCommands)
                        .thenComparing(each -> !journal.shared.contains(each.store))
                        .thenComparing(each -> !each.store.preparesCommits())
                        .thenComparingInt(Participant::writtenCount));
        this.followers = participants.stream()
                .filter(participant -> participant != leader)
                .toList();
        List<List<ObjectChange>> owed = followers.stream()
                .flatMap(follower -> follower.written.stream())
                .filter(batch -> !batch.isEmpty())
                .toList();
        this.entry = new Entry(
                leader.store,
                UUID.randomUUID().toString(),
                JournalFormat.VERSION,
                Instant.ofEpochMilli(System.currentTimeMillis()),
                FollowerTransactions.write(followers) + JournalFormat.write(owed));
        this.entryRows = tables.insertionOf(entry);
    }

    void run(Runnable lastStep) {
        new OwedRows(journal, participants).giveWayToOthers();
        for (Participant each : participants) {
            if (!journal.shared.contains(each.store) && !each.has(tables.marker, JournalTables.SHARED)) {
                each.transaction.write(tables.markerFor(JournalTables.SHARED, each.store));
            }
        }
        leader.transaction.write(entryRows);
        for (Participant follower : followers) {
            follower.transaction.write(marker());
            follower.transaction.prepareCommit();
        }
        lastStep.run();
        journal.live.add(entry.id());
        followers.forEach(follower -> journal.debts.add(shareOf(follower), follower.written));
        try {
            decide();
            participants.forEach(each -> journal.shared.add(each.store));
            finish();
        } finally {
            journal.live.remove(entry.id());
            followers.forEach(follower -> journal.debts.leaveToRecovery(shareOf(follower)));
            if (!unsettled.isEmpty()) {
                journal.gateOf(participants.stream().map(each -> each.store).toList())
                        .suspect();
                journal.schedule.recoverSoon(unsettled, true);
            } else if (!tidy) {
                journal.schedule.recoverSoon(List.of(leader.store), false);
            }
        }
    }

    private Debts.Share shareOf(Participant follower) {
        return new Debts.Share(entry.id(), leader.store, follower.store);
    }

    private void decide() {
        try {
            leader.transaction.commit();
        } catch (UnknownOutcomeException unknown) {
            boolean committed;
            try {
                committed = leaderCommitted(unknown);
            } catch (RuntimeException e) {
                participants.forEach(each -> unsettled.add(each.store));
                throw new UnknownOutcomeException(
                        "Contact with " + leader.store + " was lost during a commit. After recovery the save"
                                + " will be whole or absent in every store; look before saving it again.",
                        unknown);
            }
            if (!committed) {
                throw undecided(new StoreException(
                        "Contact with " + leader.store + " was lost before it committed. Nothing was saved.", unknown));
            }
        } catch (RuntimeException e) {
            throw undecided(e);
        }
    }

    private RuntimeException undecided(RuntimeException failure) {
        journal.debts.settleAll(entry.id());
        tidy = true;
        return failure;
    }

    private boolean leaderCommitted(UnknownOutcomeException unknown) {
        leader.transaction.rollback();
        boolean present = persistently(leader.store, () -> {
            if (tables.confirmAbsent(leader.store, entry.id())) {
                return false;
            }
            if (JournalTables.confirmPresent(leader.store, entryRows.get(0))) {
                return true;
            }
            throw LockException.aborted("The journal entry came and went.", unknown);
        });
        // Had the markers been lost too, a recovery might have finished the save and removed its entry.
        if (!present
                && !Interrupts.deferWhileAsking(
                        () -> followers.get(0).transaction.write(JournalTables.deletionOf(marker())))) {
            throw unknown;
        }
        return present;
    }

    /** An interrupt lets the work have one more whole try, and a frozen store gets the time for a connection and a lock. */
    private boolean persistently(OpenStore store, BooleanSupplier work) {
        Duration limit = store.settings().connectTimeout().plus(store.settings().lockTimeout());
        return RequestLimit.within(limit, () -> recovery.persistently(store, () -> Interrupts.deferWhileAsking(work)));
    }

    /** Runs a step after the decision that has next to nothing to do, and so need not wait long for a frozen store. */
    private static boolean briefly(Participant participant, BooleanSupplier step) {
        return RequestLimit.within(
                participant.store.settings().connectTimeout(), () -> Interrupts.deferWhileAsking(step));
    }

    private void finish() {
        List<Participant> failed = new ArrayList<>();
        for (Participant follower : followers) {
            try {
                briefly(follower, () -> {
                    follower.transaction.commit();
                    return true;
                });
                journal.debts.settle(shareOf(follower));
            } catch (RuntimeException e) {
                failed.add(follower);
                journal.debts.leaveToRecovery(shareOf(follower));
                Cleanup.after(e, List.of(follower), each -> each.transaction.rollback());
            }
        }
        List<Participant> stuck = new ArrayList<>();
        RuntimeException obstacle = null;
        for (Participant follower : failed) {
            try {
                persistently(follower.store, () -> recovery.apply(entry, follower.store, follower.written));
                journal.debts.settle(shareOf(follower));
            } catch (Recovery.CannotApply e) {
                journal.debts.settle(shareOf(follower));
                stuck.add(follower);
                obstacle = e;
            } catch (RuntimeException e) {
                unsettled.add(follower.store);
                Journal.warn("The save " + entry.id() + " is committed, but " + follower.store
                        + " cannot be reached. Recovery will finish it. " + e.getMessage());
            }
        }
        if (obstacle != null) {
            throw new PartialSaveException(
                    participants.stream()
                            .filter(each -> !stuck.contains(each))
                            .map(each -> each.store.name())
                            .toList(),
                    stuck.stream().map(each -> each.store.name()).toList(),
                    new StoreException(
                            obstacle.getMessage() + " The writes are kept in the journal as save " + entry.id()
                                    + "; see 'eof recover'.",
                            obstacle));
        }
        tidy = unsettled.isEmpty() && cleanUp();
    }

    /** The entry goes first: while it is there, the markers are needed. */
    private boolean cleanUp() {
        try {
            if (!delete(leader, entryRows)) {
                return false;
            }
            followers.forEach(follower -> delete(follower, marker()));
            return true;
        } catch (RuntimeException e) {
            return false;
        }
    }

    private static boolean delete(Participant from, List<ObjectChange> inserts) {
        return briefly(from, () -> JournalTables.remove(from.store, inserts));
    }

    private List<ObjectChange> marker() {
        return tables.markerFor(entry.id(), leader.store);
    }
}
