package dev.eof.adaptor.mongodb;

import static java.util.Objects.requireNonNull;

import com.mongodb.MongoException;
import com.mongodb.client.MongoCursor;
import dev.eof.api.StoreException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Table;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs the driver's calls on threads of its own and translates their failures. A thread that reads the driver's socket
 * is deaf to interrupts, so the caller waits here instead, where an interrupt or the query timeout can end the wait.
 */
final class Requests implements AutoCloseable {
    /** The caller stopped waiting for a request, which may yet take effect. */
    static final class Abandoned extends StoreException {
        private static final long serialVersionUID = 1;

        private final transient CompletableFuture<?> request;

        private Abandoned(String message, CompletableFuture<?> request) {
            super(message);
            this.request = request;
        }

        /** Runs an action once the request has let go of its session. */
        void afterwards(Runnable action) {
            var unused = request.whenComplete((result, failure) -> action.run());
        }
    }

    private final Failures failures;
    private final Duration queryTimeout;
    private final ExecutorService threads = Executors.newCachedThreadPool(work -> {
        Thread thread = new Thread(work, "eof-mongodb");
        thread.setDaemon(true);
        return thread;
    });

    Requests(ConnectionSettings settings) {
        this.failures = new Failures(settings);
        this.queryTimeout = settings.queryTimeout();
    }

    <T> T run(@Nullable Table table, Supplier<T> work) {
        return run(table, queryTimeout, work);
    }

    /** A timeout of zero means none. */
    <T> T run(@Nullable Table table, Duration timeout, Supplier<T> work) {
        return await(table, timeout, start(table, work));
    }

    /** Starts a request whose result is wanted later. Asking for the result waits as {@link #run} does. */
    <T> Supplier<T> ahead(Table table, Supplier<T> work) {
        CompletableFuture<T> request = start(table, work);
        return () -> await(table, queryTimeout, request);
    }

    private <T> CompletableFuture<T> start(@Nullable Table table, Supplier<T> work) {
        if (Thread.currentThread().isInterrupted()) {
            throw new StoreException(Failures.subject(table) + " was interrupted.");
        }
        if (threads.isShutdown()) {
            throw new StoreException(Failures.subject(table) + " came after the adaptor was closed.");
        }
        return CompletableFuture.supplyAsync(work, threads);
    }

    private <T> T await(@Nullable Table table, Duration timeout, CompletableFuture<T> request) {
        try {
            return timeout.isZero() ? request.get() : request.get(timeout.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw failures.translate(table, (RuntimeException) requireNonNull(e.getCause()));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw abandon(request, Failures.subject(table) + " was interrupted.");
        } catch (TimeoutException e) {
            throw abandon(request, Failures.tooSlow(table));
        }
    }

    private static Abandoned abandon(CompletableFuture<?> request, String message) {
        return new Abandoned(message, request.thenAccept(result -> {
            if (result instanceof AutoCloseable) {
                ((MongoCursor<?>) result).close();
            }
        }));
    }

    /** Frees something on the server, even for an interrupted thread, which the driver would turn away. */
    static void cleanUp(Runnable action) {
        boolean interrupted = Thread.interrupted();
        try {
            action.run();
        } catch (MongoException | IllegalStateException e) {
            // The server frees sessions and cursors by itself in time, and the caller has a failure of its own to tell.
            System.getLogger(Requests.class.getName())
                    .log(
                            System.Logger.Level.DEBUG,
                            "Cleaning up failed with {0}",
                            e.getClass().getName());
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    Failures failures() {
        return failures;
    }

    @Override
    public void close() {
        threads.shutdown();
    }
}
