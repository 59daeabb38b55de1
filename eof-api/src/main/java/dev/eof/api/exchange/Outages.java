package dev.eof.api.exchange;

import dev.eof.api.ConstraintException;
import dev.eof.api.LockException;
import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;

/** Tells a store's trouble from that of one request. */
public final class Outages {
    private Outages() {}

    /**
     * Whether the calling thread's failure may well meet those that wait behind it too, as a lost connection or a lock
     * that is never given up does. A refusal of its own data does not, and neither does its own interrupt.
     */
    public static boolean concernsAll(RuntimeException failure) {
        boolean own = failure instanceof ConstraintException
                || failure instanceof UnsupportedByStoreException
                || (failure instanceof LockException lock && !lock.isTimeout())
                || Thread.currentThread().isInterrupted();
        return failure instanceof StoreException && !own;
    }
}
