package dev.eof.api;

import org.jspecify.annotations.Nullable;

/** Another transaction was in the way. Nothing was changed, and trying the whole transaction again may succeed. */
public final class LockException extends StoreException {
    private static final long serialVersionUID = 1;

    private final boolean timeout;

    private LockException(String message, @Nullable Throwable cause, boolean timeout) {
        super(message, cause);
        this.timeout = timeout;
    }

    /** A lock was not granted within the lock timeout. */
    public static LockException timeout(String message, @Nullable Throwable cause) {
        return new LockException(message, cause, true);
    }

    /** The store ended the transaction without waiting, as the loser of a deadlock or a write race. A save retries this. */
    public static LockException aborted(String message, @Nullable Throwable cause) {
        return new LockException(message, cause, false);
    }

    public boolean isTimeout() {
        return timeout;
    }
}
