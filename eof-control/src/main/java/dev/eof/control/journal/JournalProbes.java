package dev.eof.control.journal;

import dev.eof.api.internal.Interrupts;
import dev.eof.api.internal.RequestLimit;
import dev.eof.control.store.OpenStore;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * Asks stores whether they take part in saves to several stores, each on a thread of its own, so that recovery can go
 * on without one that is silent. A store is asked again only once it has answered or failed. One thread uses this.
 */
final class JournalProbes {
    /** How long a store has to answer. */
    static final Duration PATIENCE = Duration.ofSeconds(5);

    /**
     * One question to one store.
     *
     * @param shares whether the store has shared a save
     * @param askedAt a {@link System#nanoTime}
     */
    record Probe(CompletableFuture<Boolean> shares, long askedAt) {
        /** Waits for what is left of the store's time, and tells whether it has answered or failed. */
        boolean await() {
            return Interrupts.outwait(shares, PATIENCE.minusNanos(System.nanoTime() - askedAt));
        }
    }

    private final Journal journal;
    private final Executor threads;
    private final Consumer<OpenStore> whenLate;
    private final Map<OpenStore, Probe> latest = new HashMap<>();

    /** The consumer hears of a store that shares saves, but said so after its time was up. */
    JournalProbes(Journal journal, Executor threads, Consumer<OpenStore> whenLate) {
        this.journal = journal;
        this.threads = threads;
        this.whenLate = whenLate;
    }

    Probe ask(OpenStore store) {
        return latest.compute(store, (unused, last) -> last != null && !last.shares.isDone() ? last : start(store));
    }

    private Probe start(OpenStore store) {
        long askedAt = System.nanoTime();
        CompletableFuture<Boolean> shares = CompletableFuture.supplyAsync(
                () -> RequestLimit.within(
                        Journal.requestLimit(store), () -> journal.hasJournal(store) && journal.probe(store)),
                threads);
        var unused = shares.thenAccept(answer -> {
            if (answer && System.nanoTime() - askedAt > PATIENCE.toNanos()) {
                whenLate.accept(store);
            }
        });
        return new Probe(shares, askedAt);
    }
}
