package dev.eof.control.journal;

import static java.util.Objects.requireNonNull;

import dev.eof.api.PartialSaveException;
import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.internal.Interrupts;
import dev.eof.api.spi.StoreTransaction.Mode;
import dev.eof.control.store.OpenStore;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;

/** Ends a save in every store. It refuses beforehand where a failure could leave half of it, unless that is accepted. */
public final class Commit {
    private final List<Participant> participants;
    private final Journal journal;
    private final boolean journalled;
    private final Set<Participant> touched = new HashSet<>();
    private final boolean single;

    /** Also ranks the participants: stores that cannot roll back write last. */
    public Commit(List<Participant> participants, int objectCount, Journal journal, boolean prepared) {
        this.participants = participants;
        this.single = objectCount == 1 && participants.size() == 1;
        this.journal = journal;
        List<OpenStore> withCommands = participants.stream()
                .filter(each -> each.hasCommands)
                .map(each -> each.store)
                .toList();
        this.journalled = prepared
                && withCommands.size() < 2
                && participants.stream().allMatch(participant -> participant.mode() == Mode.ATOMIC);
        if (withCommands.size() > 1 && !withCommands.stream().allMatch(OpenStore::acceptsBestEffort)) {
            throw new UnsupportedByStoreException(
                    "This transaction ran commands that write, or bulk changes, in the stores " + withCommands
                            + ", and a crash could leave those of one store without the others. Nothing was saved. Use a transaction for each store,"
                            + " or accept that risk with \"bestEffort\": true in their connections.");
        }
        for (int i = 0; i < participants.size(); i++) {
            Participant participant = participants.get(i);
            participant.rank = participant.mode() == Mode.IMMEDIATE ? participants.size() + i : i;
            if (participant.mode() == Mode.JOINED && !participant.isInterim && participants.size() > 1) {
                throw new UnsupportedByStoreException(
                        "This save reaches beyond " + participant.store
                                + ", where the thread has a transaction open, so it could not be undone as a whole. Nothing was saved. End the transaction first.");
            }
            if (participant.mode() == Mode.IMMEDIATE && !single && !participant.store.acceptsBestEffort()) {
                throw new UnsupportedByStoreException("The store " + participant.store
                        + " has no transactions for these objects, so a save of " + objectCount
                        + " objects could be left half done. Nothing was saved. Use a server with transactions (for MongoDB, a replica set and no capped or time-series collection; for MySQL, InnoDB tables),"
                        + " or accept that risk with \"bestEffort\": true in the model's connection.");
            }
        }
    }

    /** Runs one batch of writes. Once a store that cannot roll back may have written, a failure is a partial save. */
    public boolean write(Participant participant, int objects, BooleanSupplier batch) {
        boolean spoilt = !touched.isEmpty();
        if (participant.mode() == Mode.IMMEDIATE && !single) {
            touched.add(participant);
        }
        try {
            boolean written = batch.getAsBoolean();
            // The other rows of a batch that met a conflict may have been written.
            if (written || (!spoilt && (objects == 1 || participant.mode() != Mode.IMMEDIATE))) {
                return written;
            }
            throw new StoreException("A row in " + participant.store + " was changed by someone else.");
        } catch (RuntimeException e) {
            throw touched.isEmpty() || (!spoilt && e instanceof UnsupportedByStoreException)
                    ? e
                    : partial(List.of(), e);
        }
    }

    /** Commits. The last step runs when nothing but the commits themselves is left, and may still fail the save. */
    public void run(Runnable lastStep) {
        new OwedRows(journal, participants).giveWayToKnown();
        if (journalled) {
            new JournalledCommit(journal, participants).run(lastStep);
            return;
        }
        List<Participant> committed = new ArrayList<>(touched);
        // A store that may yet refuse its commit goes first, while the others can still roll back.
        List<Participant> inTurn = participants.stream()
                .sorted(Comparator.comparing(each -> each.store.preparesCommits()))
                .toList();
        try {
            inTurn.stream()
                    .skip(1)
                    .filter(each -> each.mode() == Mode.ATOMIC)
                    .forEach(each -> each.transaction.prepareCommit());
            lastStep.run();
        } catch (RuntimeException e) {
            throw committed.isEmpty() ? e : partial(committed, e);
        }
        for (Participant participant : inTurn) {
            try {
                if (committed.isEmpty()) {
                    participant.transaction.commit();
                } else {
                    Interrupts.deferDuring(participant.transaction::commit);
                }
            } catch (RuntimeException e) {
                throw committed.isEmpty() ? e : partial(committed, e);
            }
            committed.add(participant);
        }
    }

    private PartialSaveException partial(List<Participant> committed, RuntimeException cause) {
        Map<Boolean, List<String>> names = participants.stream()
                .collect(Collectors.partitioningBy(
                        committed::contains, Collectors.mapping(each -> each.store.name(), Collectors.toList())));
        return new PartialSaveException(requireNonNull(names.get(true)), requireNonNull(names.get(false)), cause);
    }
}
