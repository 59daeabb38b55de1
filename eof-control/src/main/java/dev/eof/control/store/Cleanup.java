package dev.eof.control.store;

import java.util.Collection;
import java.util.function.Consumer;

/** Runs clean-up steps so that the failure of one does not keep the others from running. */
public final class Cleanup {
    private Cleanup() {}

    /** Throws the first failure, after all steps have run. */
    public static <T> void all(Collection<T> things, Consumer<T> step) {
        RuntimeException first = null;
        for (T thing : things) {
            try {
                step.accept(thing);
            } catch (RuntimeException e) {
                if (first == null) {
                    first = e;
                } else if (first != e) {
                    first.addSuppressed(e);
                }
            }
        }
        if (first != null) {
            throw first;
        }
    }

    /** Logs a failure, because an exception would tell the caller that its save had failed. */
    public static void afterSave(Runnable step) {
        try {
            step.run();
        } catch (RuntimeException e) {
            System.getLogger("dev.eof")
                    .log(System.Logger.Level.WARNING, "A step after a save failed. The save stands.", e);
        }
    }

    /** Adds any failures to the one that made the clean-up necessary. */
    public static <T> void after(Throwable failure, Collection<T> things, Consumer<T> step) {
        try {
            all(things, step);
        } catch (RuntimeException e) {
            if (e != failure) {
                failure.addSuppressed(e);
            }
        }
    }
}
