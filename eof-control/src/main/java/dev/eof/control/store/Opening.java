package dev.eof.control.store;

import dev.eof.api.StoreException;
import dev.eof.api.exchange.Outages;
import dev.eof.api.spi.CooperatingObjectStore;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Has one thread at a time try to open a store. Those that arrive meanwhile share the result, so that in an outage they
 * do not time out one after another. Thread-safe.
 */
final class Opening {
    /** Beside connecting, the first opening loads a driver, and may ask the store about itself. */
    private static final Duration ALLOWANCE = Duration.ofSeconds(10);

    private final String storeName;
    private final Supplier<Duration> connectTimeout;

    /** Ends with the failure that all who wait would meet too, or else with null. */
    private final AtomicReference<@Nullable CompletableFuture<@Nullable StoreException>> attempt =
            new AtomicReference<>();

    Opening(String storeName, Supplier<Duration> connectTimeout) {
        this.storeName = storeName;
        this.connectTimeout = connectTimeout;
    }

    /** The opener must give the same store again once it has succeeded. */
    CooperatingObjectStore run(Supplier<CooperatingObjectStore> opener) {
        CompletableFuture<@Nullable StoreException> mine = new CompletableFuture<>();
        for (var other = attempt.compareAndExchange(null, mine);
                other != null;
                other = attempt.compareAndExchange(null, mine)) {
            await(other);
        }
        StoreException outage = null;
        try {
            return opener.get();
        } catch (StoreException e) {
            outage = Outages.concernsAll(e) ? e : null;
            throw e;
        } finally {
            attempt.set(null);
            mine.complete(outage);
        }
    }

    private void await(CompletableFuture<@Nullable StoreException> other) {
        StoreException outage;
        try {
            outage =
                    other.get(TimeUnit.NANOSECONDS.convert(connectTimeout.get().plus(ALLOWANCE)), TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StoreException("Interrupted while waiting for the store " + storeName + " to open.", e);
        } catch (ExecutionException | TimeoutException e) {
            throw new StoreException(
                    "The store " + storeName + " did not open within the connectTimeout. Check that it is running.", e);
        }
        if (outage != null) {
            throw new StoreException(String.valueOf(outage.getMessage()), outage);
        }
    }
}
