package dev.eof.access.store;

import dev.eof.api.LockException;
import dev.eof.api.StoreException;
import dev.eof.api.internal.RequestLimit;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Queues one coordinator's transactions on a store that allows one writer. On other stores nobody waits. Thread-safe. */
final class WriterTurn {
    private final Semaphore turn = new Semaphore(1, true);
    private final String storeName;
    private final Duration lockTimeout;
    private final boolean oneWriter;

    /** The thread that has the turn, if no other could end it. */
    private volatile @Nullable Thread boundHolder;

    WriterTurn(String storeName, Duration lockTimeout, boolean oneWriter) {
        this.storeName = storeName;
        this.lockTimeout = lockTimeout;
        this.oneWriter = oneWriter;
    }

    /** Waits for the turn, and throws {@link LockException} if the lock timeout or the thread's limit passes first. */
    void await(boolean boundToThread) {
        if (boundHolder == Thread.currentThread()) {
            throw LockException.timeout(
                    "The store " + storeName + " allows one writer, and an outer transaction of this thread holds it,"
                            + " so waiting would not help. Write in the outer transaction, or before it does.",
                    null);
        }
        Duration patience = lockTimeout.isZero() ? lockTimeout : RequestLimit.capped(lockTimeout);
        try {
            if (oneWriter && !turn.tryAcquire(patience.toNanos(), TimeUnit.NANOSECONDS)) {
                throw LockException.timeout(
                        "The store " + storeName + " allows one writer, and was still locked after "
                                + patience.toMillis()
                                + " ms. Save, revert or close the context that holds it, or raise lockTimeout.",
                        null);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StoreException("Interrupted while waiting to write to " + storeName + ".", e);
        }
        if (oneWriter && boundToThread) {
            boundHolder = Thread.currentThread();
        }
    }

    void end() {
        if (oneWriter) {
            boundHolder = null;
            turn.release();
        }
    }
}
