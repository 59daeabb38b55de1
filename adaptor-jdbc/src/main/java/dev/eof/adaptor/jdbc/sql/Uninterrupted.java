package dev.eof.adaptor.jdbc.sql;

import dev.eof.api.internal.Daemons;
import dev.eof.api.internal.Interrupts;
import java.sql.SQLException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;

/** Runs a call on a thread that nobody interrupts, and waits for it whatever happens to the caller. */
public final class Uninterrupted {
    private static final Executor THREADS = Daemons.onDemand("eof-jdbc-commit");

    private Uninterrupted() {}

    /** Whether an interrupt would close a socket that the calling thread is using, as it does for a virtual thread. */
    public static boolean isNeededForSockets() {
        // Java 17 has no Thread.isVirtual.
        return Thread.currentThread().getClass().getName().equals("java.lang.VirtualThread");
    }

    public static void run(Interrupts.Work<SQLException> call) throws SQLException {
        run(call, () -> {});
    }

    /** The caller's flag is clear for the rest of the wait, so an action hears of an interrupt. It is set at the end. */
    public static void run(Interrupts.Work<SQLException> call, Runnable onInterrupt) throws SQLException {
        CompletableFuture<?> running = CompletableFuture.runAsync(() -> unchecked(call), THREADS);
        try {
            running.get();
        } catch (InterruptedException e) {
            onInterrupt.run();
            Thread.currentThread().interrupt();
        } catch (ExecutionException e) {
            // The join below throws it again.
        }
        try {
            running.join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof SQLException failure) {
                throw failure;
            }
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException failure ? failure : e;
        }
    }

    private static void unchecked(Interrupts.Work<SQLException> call) {
        try {
            call.run();
        } catch (SQLException e) {
            throw new CompletionException(e);
        }
    }
}
