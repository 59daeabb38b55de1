package dev.eof.access.support;

/** Shields short work, such as a commit or a clean-up, from an interrupt that is already pending. */
public final class Interrupts {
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
}
