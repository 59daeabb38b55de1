package dev.eof.control.journal;

import dev.eof.api.GlobalID;
import dev.eof.api.internal.Interrupts;
import dev.eof.api.spi.ObjectChange;
import dev.eof.control.store.OpenStore;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The writes that stores are owed, as far as this coordinator knows without asking: those of its own saves from just
 * before the decision, and those that its recovery has found. Thread-safe.
 */
final class Debts {
    /** A commit that has freed its rows is about to be reported, so the wait for that is short. */
    private static final Duration REPORT_DELAY = Duration.ofSeconds(1);

    /**
     * One store's share of one save.
     *
     * @param id the save
     * @param holder the store with its journal entry
     * @param store the store that is owed the writes
     */
    record Share(String id, OpenStore holder, OpenStore store) {}

    private static final class Debt {
        private final List<List<ObjectChange>> batches;
        private final CompletableFuture<Boolean> commitEnded = new CompletableFuture<>();
        private volatile @Nullable Set<GlobalID> rows;

        Debt(List<List<ObjectChange>> batches) {
            this.batches = batches;
        }

        Set<GlobalID> rows() {
            Set<GlobalID> known = rows;
            if (known == null) {
                known = rowsOf(batches);
                rows = known;
            }
            return known;
        }
    }

    private final Map<Share, Debt> debts = new ConcurrentHashMap<>();

    /** Notes writes that a transaction holds, until {@link #settle} or {@link #leaveToRecovery}. */
    void add(Share share, List<List<ObjectChange>> batches) {
        debts.putIfAbsent(share, new Debt(batches));
    }

    /** Notes that no transaction holds a share's rows any more, although they may still be owed. */
    void leaveToRecovery(Share share) {
        Optional.ofNullable(debts.get(share)).ifPresent(debt -> debt.commitEnded.complete(true));
    }

    /** Forgets a share that was applied, or that never will be. */
    void settle(Share share) {
        Optional.ofNullable(debts.remove(share)).ifPresent(debt -> debt.commitEnded.complete(true));
    }

    void settleAll(String id) {
        debts.keySet().stream().filter(share -> share.id.equals(id)).forEach(this::settle);
    }

    /** The shares that are left to recovery. */
    List<Share> overdue() {
        return debts.entrySet().stream()
                .filter(debt -> debt.getValue().commitEnded.isDone())
                .map(Map.Entry::getKey)
                .toList();
    }

    /** A share that has yet to write a row which a participant has written, and so locked. */
    Optional<Share> overtakenBy(Participant participant) {
        for (Map.Entry<Share, Debt> entry : debts.entrySet()) {
            Debt debt = entry.getValue();
            if (entry.getKey().store == participant.store
                    && (participant.wroteAnyOf(debt.rows()) || participant.mayHaveWrittenAnyOf(debt.rows()))) {
                Interrupts.outwait(debt.commitEnded, REPORT_DELAY);
                if (debts.containsKey(entry.getKey())) {
                    return Optional.of(entry.getKey());
                }
            }
        }
        return Optional.empty();
    }

    static Set<GlobalID> rowsOf(Collection<List<ObjectChange>> batches) {
        return batches.stream()
                .flatMap(List::stream)
                .map(change -> change.entity().globalIDForSnapshot(change.values()))
                .collect(Collectors.toSet());
    }
}
