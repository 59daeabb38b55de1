package dev.eof.adaptor.mongodb.server;

import java.time.Duration;
import java.util.function.BooleanSupplier;

/**
 * Waits a moment without going to sleep. Waking two threads takes as long as a server on the same machine needs for a
 * lookup. With a distant server or a busy processor the moment is wasted, so this keeps an account, and seldom tries
 * while that is overdrawn. Threads may share it, since a lost entry in the account does no harm.
 */
final class BusyWait {
    /** The account, in nanoseconds, stays within this of zero. */
    private static final long LIMIT = 5_000_000;

    /** About what waking a thread takes. */
    private static final long GAIN = 30_000;

    /** Each wait that is left out repays this much. */
    private static final long REPAID = 1000;

    private final long longest;
    private volatile long balance;

    BusyWait(Duration longest) {
        this.longest = longest.toNanos();
    }

    /** Returns when the condition holds or the moment is over, or at once if waiting has not paid lately. */
    @SuppressWarnings("ThreadPriorityCheck")
    void until(BooleanSupplier condition) {
        long before = balance;
        if (before < 0) {
            balance = before + REPAID;
            return;
        }
        long start = System.nanoTime();
        long spent = 0;
        while (spent < longest && !condition.getAsBoolean()) {
            // The awaited thread may need this processor. Nothing but speed depends on whether it gets it.
            Thread.yield();
            spent = System.nanoTime() - start;
        }
        balance = spent < longest ? Math.min(LIMIT, before + GAIN) : Math.max(-LIMIT, before - spent);
    }
}
