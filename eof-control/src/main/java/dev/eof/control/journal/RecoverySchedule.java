package dev.eof.control.journal;

import dev.eof.api.internal.Daemons;
import dev.eof.control.store.OpenStore;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Runs recovery in the background, a round at a time: at a store's first use, now and then while it is used, and again
 * and again while a save is known to be unfinished. A request waits for a round only if it could meet half a save.
 * Thread-safe.
 */
final class RecoverySchedule {
    private static final Duration RECHECK = Duration.ofSeconds(30);
    private static final Duration FIRST_RETRY = Duration.ofMillis(250);
    private static final Duration LAST_RETRY = Duration.ofSeconds(5);

    /**
     * When a store's next use looks for unfinished saves. Compared by identity, so that a round does not cancel a call
     * for recovery that came while it ran.
     */
    private static final class Due {
        private final long time;

        /** Whether requests wait for the round, since they might meet half a save. */
        private final boolean urgent;

        /** The round that will answer it, once there is one. */
        private volatile @Nullable RecoveryRound round;

        Due(Duration delay, boolean urgent) {
            this.time = System.nanoTime() + delay.toNanos();
            this.urgent = urgent;
        }

        boolean hasCome() {
            return System.nanoTime() - time >= 0;
        }
    }

    private final Journal journal;
    private final Map<OpenStore, Due> dues = new ConcurrentHashMap<>();
    private final ExecutorService threads = Daemons.onDemand("eof-recovery");
    private final JournalProbes probes;

    /** The stores that have called for the next round. This monitor guards it and the two fields below. */
    private final Set<OpenStore> askers = new HashSet<>();

    private @Nullable RecoveryRound next;
    private boolean running;

    /** What the last round warned of, which the next does not repeat. Only the rounds use it. */
    private volatile Set<String> warned = Set.of();

    RecoverySchedule(Journal journal) {
        this.journal = journal;
        this.probes = new JournalProbes(journal, threads, store -> recoverSoon(Set.of(store), false));
    }

    /** Starts a round. If it is urgent, requests to these stores wait for it. */
    void recoverSoon(Collection<OpenStore> stores, boolean urgent) {
        for (OpenStore store : stores) {
            Due due =
                    dues.compute(store, (unused, old) -> new Due(Duration.ZERO, urgent || (old != null && old.urgent)));
            roundFor(store, due);
        }
    }

    void beforeUse(OpenStore store) {
        Due due = dueOf(store);
        if (!due.hasCome()) {
            return;
        }
        // A store that does not open fails its caller here, who would otherwise wait for it twice.
        store.store();
        RecoveryRound round = roundFor(store, due);
        if (due.urgent) {
            round.await(store);
        }
    }

    private Due dueOf(OpenStore store) {
        Due known = dues.get(store);
        return known != null ? known : dues.computeIfAbsent(store, unused -> new Due(Duration.ZERO, true));
    }

    private synchronized RecoveryRound roundFor(OpenStore store, Due due) {
        RecoveryRound round = due.round;
        if (round == null) {
            round = next != null ? next : new RecoveryRound(journal, probes);
            next = round;
            due.round = round;
            askers.add(store);
            notifyAll();
            startRounds(round);
        }
        return round;
    }

    private void startRounds(RecoveryRound first) {
        try {
            if (!running) {
                threads.execute(this::runRounds);
                running = true;
            }
        } catch (RejectedExecutionException closed) {
            first.end();
        }
    }

    private void runRounds() {
        Duration pause = FIRST_RETRY;
        Set<OpenStore> again = Set.of();
        while (true) {
            RecoveryRound round;
            Set<OpenStore> asking;
            synchronized (this) {
                if (next == null && !again.isEmpty()) {
                    awaitCall(pause);
                }
                if (next == null && (again.isEmpty() || threads.isShutdown())) {
                    running = false;
                    return;
                }
                round = next != null ? next : new RecoveryRound(journal, probes);
                asking = new HashSet<>(askers);
                next = null;
                askers.clear();
            }
            asking.addAll(again);
            again = run(round, asking);
            Duration longer = pause.multipliedBy(2);
            pause = again.isEmpty() ? FIRST_RETRY : longer.compareTo(LAST_RETRY) < 0 ? longer : LAST_RETRY;
        }
    }

    private synchronized void awaitCall(Duration pause) {
        long end = System.nanoTime() + pause.toNanos();
        try {
            while (next == null && !threads.isShutdown() && end - System.nanoTime() > 0) {
                TimeUnit.NANOSECONDS.timedWait(this, end - System.nanoTime());
            }
        } catch (InterruptedException e) {
            // Nothing in EOF interrupts this thread. Whoever did has ended the pause.
        }
    }

    /** Gives the stores for whose sake another round should follow without being asked for. */
    private Set<OpenStore> run(RecoveryRound round, Set<OpenStore> asking) {
        Map<OpenStore, Due> answered = new HashMap<>();
        try {
            round.run(asking, store -> answered.computeIfAbsent(store, unused -> takeOn(store, round)));
            if (!journal.stores.isClosing()) {
                round.warnings().stream().filter(text -> !warned.contains(text)).forEach(Journal::warn);
                warned = round.warnings();
            }
        } finally {
            // Only the users of a store that is down wait for the next round, so that it holds up no others.
            Duration delay = round.hasFailed() ? LAST_RETRY : RECHECK;
            answered.forEach((store, due) -> dues.replace(
                    store, due, round.isDown(store) ? new Due(Duration.ZERO, true) : new Due(delay, false)));
            round.end();
        }
        Set<OpenStore> again = new HashSet<>();
        journal.debts.overdue().forEach(share -> again.add(share.holder()));
        return again;
    }

    /** Lets the requests to a store wait for a round that has begun to look at it, and not for one more. */
    private synchronized Due takeOn(OpenStore store, RecoveryRound round) {
        Due due = dueOf(store);
        if (due.round == null) {
            due.round = round;
        }
        return due;
    }

    /** Starts no further round. One that is running ends when it finds the stores closed. */
    synchronized void close() {
        threads.shutdown();
        notifyAll();
    }
}
