package dev.eof.adaptor.mongodb.server;

import static java.util.Objects.requireNonNull;

import com.mongodb.MongoException;
import com.mongodb.client.MongoCursor;
import dev.eof.access.support.Interrupts;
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
public final class Requests implements AutoCloseable {
    private final MongoFailures failures;
    private final Duration queryTimeout;
    private final ExecutorService threads = Executors.newCachedThreadPool(work -> {
        Thread thread = new Thread(work, "eof-mongodb");
        thread.setDaemon(true);
        return thread;
    });

    public Requests(ConnectionSettings settings) {
        this.failures = new MongoFailures(settings);
        this.queryTimeout = settings.queryTimeout();
    }

    public <T> T run(@Nullable Table table, Supplier<T> work) {
        return run(table, queryTimeout, work);
    }

    /** Runs a request and waits for its result. A timeout of zero means none. */
    public <T> T run(@Nullable Table table, Duration timeout, Supplier<T> work) {
        return await(table, timeout, start(table, work));
    }

    /** Starts a request whose result is wanted later. Asking for the result waits as {@link #run} does. */
    <T> Supplier<T> ahead(Table table, Supplier<T> work) {
        CompletableFuture<T> request = start(table, work);
        return () -> await(table, queryTimeout, request);
    }

    private <T> CompletableFuture<T> start(@Nullable Table table, Supplier<T> work) {
        if (Thread.currentThread().isInterrupted()) {
            throw new StoreException(MongoFailures.subject(table) + " was interrupted.");
        }
        if (threads.isShutdown()) {
            throw new StoreException(MongoFailures.subject(table) + " came after the adaptor was closed.");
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
            throw abandon(request, MongoFailures.subject(table) + " was interrupted.");
        } catch (TimeoutException e) {
            throw abandon(request, MongoFailures.tooSlow(table));
        }
    }

    private static AbandonedRequestException abandon(CompletableFuture<?> request, String message) {
        return new AbandonedRequestException(message, request.thenAccept(result -> {
            if (result instanceof AutoCloseable) {
                ((MongoCursor<?>) result).close();
            }
        }));
    }

    /** Frees something on the server, even for an interrupted thread, which the driver would turn away. */
    static void cleanUp(Runnable action) {
        try {
            Interrupts.deferDuring(action::run);
        } catch (MongoException | IllegalStateException e) {
            // The server frees sessions and cursors by itself in time, and the caller has a failure of its own to tell.
            System.getLogger(Requests.class.getName())
                    .log(
                            System.Logger.Level.DEBUG,
                            "Cleaning up failed with {0}",
                            e.getClass().getName());
        }
    }

    MongoFailures failures() {
        return failures;
    }

    @Override
    public void close() {
        threads.shutdown();
    }
}
