package dev.eof.control.save;

import dev.eof.api.ConstraintException;
import dev.eof.api.PartialSaveException;
import dev.eof.api.StoreException;
import dev.eof.api.UnknownOutcomeException;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.spi.StoreTransaction;
import dev.eof.control.save.JournalTables.Entry;
import dev.eof.control.store.Cleanup;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * Commits one save in several stores. The first commit decides: it includes a journal entry with what the others owe.
 * Each of those commits a marker with its writes, which is what keeps recovery from applying them twice.
 */
final class JournalledCommit {
    private final Journal journal;
    private final JournalTables tables;
    private final Participant leader;
    private final List<Participant> followers;
    private final Entry entry;
    private final List<ObjectChange> entryRows;

    JournalledCommit(Journal journal, List<Participant> participants) {
        this.journal = journal;
        this.tables = journal.tables();
        // The largest share leads, since it is the one that need not be copied into the journal.
        this.leader = Collections.max(participants, Comparator.comparingInt(Participant::writtenCount));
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
        followers.forEach(follower -> follower.transaction.write(marker()));
        leader.transaction.write(entryRows);
        journal.live.add(entry.id());
        try {
            decide();
            // The save has happened, and an interrupt must not leave it half done.
            boolean interrupted = Thread.interrupted();
            try {
                finish();
            } finally {
                if (interrupted) {
                    Thread.currentThread().interrupt();
                }
            }
        } finally {
            journal.live.remove(entry.id());
        }
    }

    private void decide() {
        try {
            leader.transaction.commit();
        } catch (UnknownOutcomeException unknown) {
            boolean committed;
            try {
                leader.transaction.rollback();
                committed = Recovery.persistently(leader.store, this::entryExists);
                // Had the markers been lost too, a recovery might have finished the save and removed its entry.
                if (!committed && !followers.get(0).transaction.write(JournalTables.deletionOf(marker()))) {
                    throw unknown;
                }
            } catch (StoreException e) {
                journal.checkSoon();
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

    /** A read could miss a commit that is still on its way. An insert of the same key waits for it. */
    private boolean entryExists() {
        StoreTransaction probe = leader.store.store().beginSave(null);
        try {
            return !probe.write(entryRows.subList(0, 1));
        } catch (ConstraintException e) {
            return true;
        } finally {
            probe.rollback();
        }
    }

    private void finish() {
        List<Participant> failed = new ArrayList<>();
        for (Participant follower : followers) {
            try {
                follower.transaction.commit();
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
                Recovery.persistently(
                        follower.store, () -> new Recovery(journal).apply(entry, follower.store, follower.written));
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
            Stream<Participant> all = Stream.concat(Stream.of(leader), followers.stream());
            throw new PartialSaveException(
                    all.filter(each -> !stuck.contains(each))
                            .map(each -> each.store.name())
                            .toList(),
                    stuck.stream().map(each -> each.store.name()).toList(),
                    new StoreException(
                            obstacle.getMessage() + " The writes are kept in the journal as save " + entry.id()
                                    + "; see 'eof recover'.",
                            obstacle));
        }
        if (delayed || !cleanUp()) {
            journal.checkSoon();
        }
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
