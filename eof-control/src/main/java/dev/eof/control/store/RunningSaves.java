package dev.eof.control.store;

import dev.eof.api.internal.Interrupts;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Knows which threads are saving, so that a close can turn all others away and wait for these. Thread-safe. */
public final class RunningSaves {
    private final Set<Thread> threads = ConcurrentHashMap.newKeySet();
    private volatile boolean closing;

    RunningSaves() {}

    /** Runs a save. To its end, its thread passes {@link #requireOpen}, so that it can tell what became of the save. */
    public <T> T admit(Supplier<T> save) {
        Thread thread = Thread.currentThread();
        boolean outermost = threads.add(thread);
        try {
            if (outermost && closing) {
                throw refusal();
            }
            return save.get();
        } finally {
            if (outermost) {
                threads.remove(thread);
            }
        }
    }

    void requireOpen() {
        if (closing && !includesCaller()) {
            throw refusal();
        }
    }

    boolean includesCaller() {
        return threads.contains(Thread.currentThread());
    }

    private static IllegalStateException refusal() {
        return new IllegalStateException("The coordinator is closed.");
    }

    /** Refuses further saves, and waits for those of other threads. Gives how many are still running. */
    long close(Duration patience) {
        closing = true;
        Interrupts.outwait(() -> others() == 0, patience);
        return others();
    }

    private long others() {
        return threads.stream()
                .filter(thread -> thread != Thread.currentThread())
                .count();
    }
}
