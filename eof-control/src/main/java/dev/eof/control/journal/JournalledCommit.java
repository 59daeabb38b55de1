package dev.eof.control.journal;

import dev.eof.api.LockException;
import dev.eof.api.PartialSaveException;
import dev.eof.api.StoreException;
import dev.eof.api.UnknownOutcomeException;
import dev.eof.api.spi.ObjectChange;
import dev.eof.control.journal.JournalTables.Entry;
import dev.eof.control.store.Cleanup;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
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

    /** Whether recovery has something to finish or to tidy. */
    private boolean leftOver;

    JournalledCommit(Journal journal, List<Participant> participants) {
        this.journal = journal;
        this.tables = journal.tables();
        this.participants = participants;
        // The largest share leads, since it is the one that need not be copied into the journal. But a store that could
        // not be marked as shared beforehand must be marked by the deciding commit.
        this.leader = Collections.max(
                participants,
                Comparator.comparing((Participant each) -> !journal.shared.contains(each.store))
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
                JournalFormat.write(owed));
        this.entryRows = tables.insertionOf(entry);
    }

    void run() {
        new OwedRows(journal, participants).giveWay();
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
        journal.live.add(entry.id());
        try {
            decide();
            participants.forEach(each -> journal.shared.add(each.store));
            finish();
        } finally {
            journal.live.remove(entry.id());
            if (leftOver) {
                journal.schedule.recoverSoon(
                        participants.stream().map(each -> each.store).toList());
            }
        }
    }

    private void decide() {
        try {
            leader.transaction.commit();
        } catch (UnknownOutcomeException unknown) {
            boolean committed;
            try {
                committed = uninterrupted(() -> leaderCommitted(unknown));
            } catch (StoreException e) {
                leftOver = true;
                throw new UnknownOutcomeException(
                        "Contact with " + leader.store + " was lost during a commit. After recovery the save"
                                + " will be whole or absent in every store; look before saving it again.",
                        unknown);
            }
            if (!committed) {
                throw new StoreException(
                        "Contact with " + leader.store + " was lost before it committed. Nothing was saved.", unknown);
            }
        }
    }

    private boolean leaderCommitted(UnknownOutcomeException unknown) {
        leader.transaction.rollback();
        boolean present = Recovery.persistently(leader.store, () -> {
            if (tables.confirmAbsent(leader.store, entry.id())) {
                return false;
            }
            if (JournalTables.confirmPresent(leader.store, entryRows.get(0))) {
                return true;
            }
            throw LockException.aborted("The journal entry came and went.", unknown);
        });
        // Had the markers been lost too, a recovery might have finished the save and removed its entry.
        if (!present && !followers.get(0).transaction.write(JournalTables.deletionOf(marker()))) {
            throw unknown;
        }
        return present;
    }

    /** Keeps an earlier interrupt from leaving a save half done, and passes it on afterwards. */
    private static boolean uninterrupted(BooleanSupplier work) {
        boolean interrupted = Thread.interrupted();
        try {
            return work.getAsBoolean();
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private void finish() {
        List<Participant> failed = new ArrayList<>();
        for (Participant follower : followers) {
            try {
                uninterrupted(() -> {
                    follower.transaction.commit();
                    return true;
                });
            } catch (RuntimeException e) {
                failed.add(follower);
                Cleanup.after(e, List.of(follower), each -> each.transaction.rollback());
            }
        }
        List<Participant> stuck = new ArrayList<>();
        RuntimeException obstacle = null;
        boolean delayed = false;
        for (Participant follower : failed) {
            try {
                uninterrupted(() -> Recovery.persistently(
                        follower.store, () -> new Recovery(journal).apply(entry, follower.store, follower.written)));
            } catch (Recovery.CannotApply e) {
                stuck.add(follower);
                obstacle = e;
            } catch (RuntimeException e) {
                delayed = true;
                Journal.warn("The save " + entry.id() + " is committed, but " + follower.store
                        + " cannot be reached. Recovery will finish it. " + e.getMessage());
            }
        }
        if (obstacle != null) {
            leftOver = true;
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
        leftOver = delayed || !uninterrupted(this::cleanUp);
    }

    /** The entry goes first: while it is there, the markers are needed. */
    private boolean cleanUp() {
        try {
            if (!JournalTables.commit(leader.store, JournalTables.deletionOf(entryRows))) {
                return false;
            }
            followers.forEach(follower -> JournalTables.commit(follower.store, JournalTables.deletionOf(marker())));
            return true;
        } catch (RuntimeException e) {
            return false;
        }
    }

    private List<ObjectChange> marker() {
        return tables.markerFor(entry.id(), leader.store);
    }
}
