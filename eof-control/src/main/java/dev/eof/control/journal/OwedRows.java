package dev.eof.control.journal;

import dev.eof.api.EnterpriseObjectsException;
import dev.eof.api.GlobalID;
import dev.eof.api.LockException;
import dev.eof.api.spi.ObjectChange;
import dev.eof.control.journal.JournalTables.Entry;
import dev.eof.control.store.OpenStore;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Keeps a save from overtaking an earlier one. When a process dies between two commits, the rows that it still owes are
 * unlocked at once, and a save that was waiting for one of them would make the owed write impossible.
 */
final class OwedRows {
    private final Journal journal;
    private final JournalTables tables;
    private final List<Participant> participants;

    OwedRows(Journal journal, List<Participant> participants) {
        this.journal = journal;
        this.tables = journal.tables();
        this.participants = participants;
    }

    /** Call it with every row written, and so locked. Throws a {@link LockException} if recovery must go first. */
    void giveWay() {
        for (Participant holder : participants) {
            for (String id : tables.ids(holder::selectLatest)) {
                boolean owed = !journal.stuck.contains(id)
                        && tables.entry(holder.store, id, holder::selectLatest)
                                .filter(this::owesOurRows)
                                .isPresent()
                        // A marker is also missing once its finished save has been tidied away.
                        && holder.has(tables.journal, id);
                if (owed) {
                    journal.schedule.recoverSoon(
                            participants.stream().map(each -> each.store).toList());
                    throw LockException.aborted("The earlier save " + id + " has yet to write the same rows.", null);
                }
            }
        }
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
                        && !Collections.disjoint(rowsOf(owed.get(each.store)), rowsOf(each.written))
                        && !each.has(tables.marker, entry.id()));
    }

    private static Set<GlobalID> rowsOf(List<List<ObjectChange>> batches) {
        return batches.stream()
                .flatMap(List::stream)
                .map(change -> change.entity().globalIDForSnapshot(change.values()))
                .collect(Collectors.toSet());
    }
}
