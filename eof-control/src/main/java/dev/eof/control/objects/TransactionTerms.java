package dev.eof.control.objects;

import dev.eof.api.StoreException;
import dev.eof.api.internal.RequestLimit;
import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What the context of a managed transaction may do: whether it may write, for how long, and whether that is over. */
public final class TransactionTerms {
    private final boolean readOnly;
    private final @Nullable Duration timeout;
    private final long began = System.nanoTime();
    private Runnable releaseLocks = () -> {};
    private boolean ended;

    public TransactionTerms(boolean readOnly, @Nullable Duration timeout) {
        this.readOnly = readOnly;
        this.timeout = timeout;
    }

    public boolean isReadOnly() {
        return readOnly;
    }

    public boolean hasEnded() {
        return ended;
    }

    /** No save will follow, so from now on each request ends the locks that it takes. */
    public void end(Runnable howToReleaseLocks) {
        ended = true;
        releaseLocks = howToReleaseLocks;
    }

    public boolean hasTimedOut() {
        return timeout != null && System.nanoTime() - began >= timeout.toNanos();
    }

    public void requireInTime() {
        if (timeout != null && !ended && hasTimedOut()) {
            throw new StoreException(
                    "The transaction has run for longer than its timeout of " + timeout.toMillis() + " ms.");
        }
    }

    public void requireRunning() {
        if (ended) {
            throw new IllegalStateException(
                    "The transaction of this editing context has ended. Make changes in a new transaction.");
        }
        requireInTime();
    }

    public void requireWritable() {
        requireRunning();
        if (readOnly) {
            throw new IllegalStateException("The transaction of this editing context is read-only.");
        }
    }

    /** Runs work whose requests may each take the time that is left, rounded up to seconds. */
    public <T extends @Nullable Object> T during(Supplier<T> work) {
        if (ended) {
            try {
                return work.get();
            } finally {
                releaseLocks.run();
            }
        }
        if (timeout == null) {
            return work.get();
        }
        long seconds = timeout.minusNanos(System.nanoTime() - began).toSeconds() + 1;
        return RequestLimit.within(Duration.ofSeconds(Math.max(1, seconds)), work);
    }
}
