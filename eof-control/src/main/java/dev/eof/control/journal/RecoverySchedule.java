package dev.eof.control.journal;

import dev.eof.api.EnterpriseObjectsException;
import dev.eof.api.model.Model;
import dev.eof.control.store.OpenStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Decides when using a store starts recovery: at first use, now and then afterwards, and soon after a save was left
 * unfinished. Only stores that have shared a save start it, so the others never cause a connection elsewhere. Thread-safe.
 */
final class RecoverySchedule {
    private static final long RECHECK_NANOS = Duration.ofSeconds(30).toNanos();
    private static final long RETRY_NANOS = Duration.ofSeconds(1).toNanos();

    /**
     * When a store's next use looks for unfinished saves. Compared by identity, so that a run does not cancel a call for
     * recovery that came while it ran.
     */
    private static final class Due {
        private final long time;

        /** Whether requests wait for the recovery, since they might meet half a save. */
        private final boolean urgent;

        Due(long delay, boolean urgent) {
            this.time = System.nanoTime() + delay;
            this.urgent = urgent;
        }

        boolean hasCome() {
            return System.nanoTime() - time >= 0;
        }
    }

    private final Journal journal;
    private final Map<OpenStore, Due> dues = new ConcurrentHashMap<>();
    private final ReentrantLock recovering = new ReentrantLock();

    RecoverySchedule(Journal journal) {
        this.journal = journal;
    }

    void recoverSoon(List<OpenStore> stores) {
        stores.forEach(store -> dues.put(store, new Due(0, true)));
    }

    void beforeUse(OpenStore store) {
        Due due = dueOf(store);
        if (!due.hasCome() || recovering.isHeldByCurrentThread()) {
            return;
        }
        store.store();
        if (!lock(due)) {
            return;
        }
        try {
            due = dueOf(store);
            if (due.hasCome()) {
                look(store, due);
            }
        } finally {
            recovering.unlock();
        }
    }

    private Due dueOf(OpenStore store) {
        Due known = dues.get(store);
        return known != null ? known : dues.computeIfAbsent(store, unused -> new Due(0, true));
    }

    private boolean lock(Due due) {
        if (!due.urgent) {
            return recovering.tryLock();
        }
        try {
            recovering.lockInterruptibly();
            return true;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    private void look(OpenStore store, Due due) {
        try {
            if (journal.shared.contains(store) || (journal.hasJournal(store) && journal.isShared(store))) {
                recover();
            }
            dues.replace(store, due, new Due(RECHECK_NANOS, false));
        } catch (EnterpriseObjectsException e) {
            Journal.warn("Cannot look for unfinished saves in " + store + ". " + e.getMessage());
            dues.replace(store, due, new Due(RETRY_NANOS, due.urgent));
        }
    }

    private void recover() {
        Map<OpenStore, Due> before = new HashMap<>();
        List<OpenStore> reachable = new ArrayList<>();
        Set<OpenStore> again = new HashSet<>();
        for (Model model : journal.stores.models.storedModels()) {
            OpenStore store = null;
            try {
                store = journal.stores.of(model);
                if (before.putIfAbsent(store, dueOf(store)) == null
                        && journal.hasJournal(store)
                        && journal.isShared(store)) {
                    reachable.add(store);
                }
            } catch (EnterpriseObjectsException e) {
                Journal.warn("Cannot look for unfinished saves in " + model + ". " + e.getMessage());
                Optional.ofNullable(store).ifPresent(again::add);
            }
        }
        Recovery recovery = new Recovery(journal);
        recovery.run(reachable).unfinished().forEach(save -> Journal.warn(save + " See 'eof recover'."));
        again.addAll(recovery.delayed);
        // Only the users of a store that failed keep trying, so that it does not hold up those of the others.
        before.forEach((store, due) -> dues.replace(
                store, due, again.contains(store) ? new Due(RETRY_NANOS, true) : new Due(RECHECK_NANOS, false)));
    }
}
