package dev.eof.control.journal;

import dev.eof.api.EnterpriseObjectsException;
import dev.eof.api.StoreException;
import dev.eof.api.internal.RequestLimit;
import dev.eof.api.model.Model;
import dev.eof.control.store.OpenStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** One recovery in the background, over the stores that answer. Any thread may wait for it. */
final class RecoveryRound {
    /** How long a request waits for a round that gets nowhere. It outlasts the wait for a silent store. */
    private static final Duration PATIENCE = JournalProbes.PATIENCE.plusSeconds(1);

    private final Journal journal;
    private final JournalProbes probes;
    private final long calledAt = System.nanoTime();
    private final CountDownLatch ended = new CountDownLatch(1);
    private final List<OpenStore> sharing = new ArrayList<>();
    private final Set<OpenStore> down = new HashSet<>();
    private final Set<String> warnings = new LinkedHashSet<>();
    private boolean failed;
    private volatile long advancedAt = calledAt;

    RecoveryRound(Journal journal, JournalProbes probes) {
        this.journal = journal;
        this.probes = probes;
    }

    /**
     * Recovers, and turns failures into warnings. Only stores that have shared a save lead to the others, so that the
     * rest never cause a connection elsewhere.
     *
     * @param beforeLooking hears of each store that the round takes on
     */
    void run(Set<OpenStore> askers, Consumer<OpenStore> beforeLooking) {
        askers.forEach(beforeLooking);
        try {
            boolean knownToShare = askers.stream().anyMatch(journal.shared::contains);
            if (!knownToShare) {
                look(askers);
            }
            if (knownToShare || !sharing.isEmpty()) {
                Set<OpenStore> rest = allStores();
                rest.removeAll(knownToShare ? Set.of() : askers);
                rest.forEach(beforeLooking);
                look(rest);
                recover();
            }
        } catch (RuntimeException | Error e) {
            failed = true;
            warnings.add("Recovery failed, and will be tried again. " + describe(e));
        }
    }

    private Set<OpenStore> allStores() {
        Set<OpenStore> stores = new LinkedHashSet<>();
        for (Model model : journal.stores.models.storedModels()) {
            try {
                stores.add(journal.stores.of(model));
            } catch (EnterpriseObjectsException e) {
                cannotLook(model, describe(e));
            }
        }
        return stores;
    }

    private void look(Collection<OpenStore> stores) {
        Map<OpenStore, JournalProbes.Probe> asked = new LinkedHashMap<>();
        stores.forEach(store -> asked.put(store, probes.ask(store)));
        asked.forEach((store, probe) -> {
            try {
                if (!probe.await()) {
                    down.add(store);
                    cannotLook(store, "It does not answer.");
                } else if (probe.shares().join()) {
                    sharing.add(store);
                }
            } catch (CompletionException e) {
                if (e.getCause() instanceof StoreException) {
                    down.add(store);
                }
                cannotLook(store, describe(e.getCause() == null ? e : e.getCause()));
            }
        });
        advance();
    }

    private void recover() {
        Recovery recovery = new Recovery(journal, Set.copyOf(down), this::advance);
        Duration limit = sharing.stream()
                .map(Journal::requestLimit)
                .max(Duration::compareTo)
                .orElse(Duration.ZERO);
        RequestLimit.within(limit, () -> recovery.run(sharing))
                .unfinished()
                .forEach(save -> warnings.add(save + " See 'eof recover'."));
        down.addAll(recovery.failed);
    }

    private void advance() {
        advancedAt = System.nanoTime();
    }

    private void cannotLook(Object where, String reason) {
        warnings.add("Cannot look for unfinished saves in " + where + ". " + reason);
    }

    /** The message of an exception that is not EOF's own could hold a secret. */
    private static String describe(Throwable failure) {
        return failure instanceof EnterpriseObjectsException
                ? String.valueOf(failure.getMessage())
                : "It ended with " + failure.getClass().getName() + ".";
    }

    boolean isDown(OpenStore store) {
        return down.contains(store);
    }

    /** Whether it stopped before it had been through all that it found. */
    boolean hasFailed() {
        return failed;
    }

    Set<String> warnings() {
        return warnings;
    }

    void end() {
        ended.countDown();
    }

    /** Waits while the round advances, and for at most a store's lock timeout beyond that patience. An interrupt ends it. */
    void await(OpenStore store) {
        long longest =
                TimeUnit.NANOSECONDS.convert(PATIENCE.plus(store.settings().lockTimeout()));
        try {
            while (true) {
                long now = System.nanoTime();
                long left = Math.min(PATIENCE.toNanos() - (now - advancedAt), longest - (now - calledAt));
                if (left <= 0 || ended.await(left, TimeUnit.NANOSECONDS)) {
                    return;
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
