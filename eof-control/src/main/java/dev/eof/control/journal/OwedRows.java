package dev.eof.control.journal;

import dev.eof.api.EnterpriseObjectsException;
import dev.eof.api.LockException;
import dev.eof.api.spi.ObjectChange;
import dev.eof.control.journal.JournalTables.Entry;
import dev.eof.control.store.OpenStore;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Keeps a save from overtaking an earlier one. When a process dies or a store fails between two commits, the rows that
 * are still owed are unlocked at once, and a save that was waiting for one of them would make the owed write impossible.
 * Call it with every row written, and so locked. It throws a {@link LockException} if recovery must go first.
 */
final class OwedRows {
    private final Journal journal;
    private final List<Participant> participants;

    OwedRows(Journal journal, List<Participant> participants) {
        this.journal = journal;
        this.participants = participants;
    }

    /** Gives way to the saves that this coordinator knows of, which takes no request. */
    void giveWayToKnown() {
        for (Participant participant : participants) {
            journal.debts.overtakenBy(participant).ifPresent(share -> {
                throw yielding(share.id());
            });
        }
    }

    /** Gives way to the saves of other coordinators, which takes one request for each store however many they are. */
    void giveWayToOthers() {
        JournalTables tables = journal.tables();
        for (Participant holder : participants) {
            Set<String> known = new HashSet<>(journal.live);
            known.addAll(journal.stuck);
            for (Entry entry : tables.entries(holder.store, known, holder::selectLatest)) {
                // A marker is also missing once its finished save has been tidied away.
                if (!journal.live.contains(entry.id())
                        && owesOurRows(entry)
                        && holder.has(tables.journal, entry.id())) {
                    journal.schedule.recoverSoon(List.of(holder.store), false);
                    throw yielding(entry.id());
                }
            }
        }
    }

    private static LockException yielding(String id) {
        return LockException.aborted("The earlier save " + id + " has yet to write the same rows.", null);
    }

    private boolean owesOurRows(Entry entry) {
        Map<OpenStore, List<List<ObjectChange>>> owed;
        try {
            owed = Recovery.owedBy(entry, journal.stores);
        } catch (IllegalArgumentException | EnterpriseObjectsException unreadable) {
            // Recovery reports it.
            return false;
        }
        return participants.stream()
                .anyMatch(each -> owed.containsKey(each.store)
                        && each.wroteAnyOf(Debts.rowsOf(owed.get(each.store)))
                        && !each.has(journal.tables().marker, entry.id()));
    }
}
