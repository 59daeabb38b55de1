package dev.eof.api.exchange;

import dev.eof.api.internal.Backoff;
import dev.eof.api.internal.Turns;
import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Paces the attempts of one transaction, save or locking read that others are in the way of. Threads that want the same
 * row try again one at a time, so a crowd costs each only a few attempts. The one whose turn it is meets further rivals
 * with pauses that grow. It belongs to one thread.
 */
public final class Retries {
    /** How long to queue behind a thread that does not end. Its work may be waiting for this very thread. */
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    private final Turns<Object> rows;
    private final Backoff backoff = new Backoff();
    private Turns<Object>.@Nullable Turn turn;

    /** Whether the turn came during a wait for a lock, so that the work has yet to run with it. */
    private boolean turnIsUnused;

    private boolean awaitsLock;
    private long awaitsLockSince;

    /** All who may want the same rows share the lines. */
    public Retries(Turns<Object> rows) {
        this.rows = rows;
    }

    /** Runs all the attempts. If they end in a failure that those who queue would meet too, they do so together. */
    public <T extends @Nullable Object> T during(Supplier<T> attempts) {
        try {
            return attempts.get();
        } catch (RuntimeException e) {
            if (turn != null && Outages.concernsAll(e)) {
                turn.dismissLine();
            }
            throw e;
        } finally {
            passTurn();
        }
    }

    /**
     * Waits until the work should start over, because a row has changed or its locks were lost.
     *
     * @param row what stands for the row, if that is known
     * @return false, with the flag set, if the thread is interrupted
     */
    public boolean beforeStartingOver(@Nullable Object row) {
        boolean atOnce = row != null && (holds(row) ? turnIsUnused : queue(row, PATIENCE));
        turnIsUnused = false;
        awaitsLock = false;
        return atOnce ? !Thread.currentThread().isInterrupted() : backoff.pause();
    }

    /**
     * Waits for a lock that the store does not wait for. The time starts anew when the turn is handed on to this
     * thread, since no one transaction has then been in its way.
     *
     * @param row what stands for the row, if that is known
     * @return false if the lock timeout has passed, or the thread is interrupted
     */
    public boolean beforeTryingLock(@Nullable Object row, Duration lockTimeout) {
        if (!awaitsLock) {
            awaitsLock = true;
            awaitsLockSince = System.nanoTime();
        }
        Duration left = leftOf(lockTimeout);
        if (row != null && !holds(row) && queue(row, left.compareTo(PATIENCE) < 0 ? left : PATIENCE)) {
            turnIsUnused = true;
            if (turn != null && turn.wasHandedOn()) {
                awaitsLockSince = System.nanoTime();
                return !Thread.currentThread().isInterrupted();
            }
        }
        return !leftOf(lockTimeout).isNegative() && backoff.pause();
    }

    private Duration leftOf(Duration lockTimeout) {
        return lockTimeout.minusNanos(System.nanoTime() - awaitsLockSince);
    }

    private boolean holds(Object row) {
        return turn != null && turn.key().equals(row);
    }

    /** A thread has one turn at a time, so that no two wait for each other. */
    private boolean queue(Object row, Duration patience) {
        passTurn();
        turn = rows.await(row, patience);
        return turn != null;
    }

    private void passTurn() {
        if (turn != null) {
            turn.close();
            turn = null;
        }
    }
}
