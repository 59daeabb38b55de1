package dev.eof.api.internal;

import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Shields short work, such as a commit or a clean-up, from an interrupt, and passes the interrupt on afterwards. */
public final class Interrupts {
    private static final long POLL_NANOS = 2_000_000;

    private Interrupts() {}

    /**
     * Work that may throw a checked exception.
     *
     * @param <E> the exception
     */
    @FunctionalInterface
    public interface Work<E extends Exception> {
        void run() throws E;
    }

    /** Clears the thread's interrupt, does the work, and sets the interrupt again even if the work fails. */
    public static <E extends Exception> void deferDuring(Work<E> work) throws E {
        boolean interrupted = Thread.interrupted();
        try {
            work.run();
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** {@link #deferDuring}, for work that gives an answer. */
    public static boolean deferWhileAsking(BooleanSupplier work) {
        boolean[] answer = new boolean[1];
        deferDuring(() -> answer[0] = work.getAsBoolean());
        return answer[0];
    }

    /** Waits for a condition, through interrupts, and tells whether it came true within the limit. */
    public static boolean outwait(BooleanSupplier condition, Duration limit) {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - start >= TimeUnit.NANOSECONDS.convert(limit)) {
                return false;
            }
            deferDuring(() -> LockSupport.parkNanos(POLL_NANOS));
        }
        return true;
    }

    /** Waits for a future to end in any way, through interrupts, and tells whether it did within the limit. */
    public static boolean outwait(Future<?> future, Duration limit) {
        long start = System.nanoTime();
        boolean interrupted = false;
        try {
            while (true) {
                try {
                    future.get(TimeUnit.NANOSECONDS.convert(limit) - (System.nanoTime() - start), TimeUnit.NANOSECONDS);
                    return true;
                } catch (InterruptedException e) {
                    interrupted = true;
                } catch (ExecutionException | TimeoutException e) {
                    return future.isDone();
                }
            }
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
