package dev.eof.control.journal;

import dev.eof.api.StoreException;
import dev.eof.api.exchange.Outages;
import dev.eof.api.internal.RequestLimit;
import dev.eof.api.internal.Turns;
import dev.eof.control.store.OpenStore;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * Admits the saves to one set of several stores. Each holds a connection or a lock in one store while it waits for
 * another, so without this a store that is down would starve the users of the rest. Thread-safe.
 */
final class SharedSaveGate {
    private static final int USUAL_POOL_SIZE = 10;

    /** How long all places may stay taken before the stores are suspected. */
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    private final Journal journal;
    private final List<OpenStore> stores;
    private final Duration requestLimit;
    private final Semaphore places;
    private final Turns<SharedSaveGate> line = new Turns<>();
    private volatile boolean suspected;

    SharedSaveGate(Journal journal, List<OpenStore> stores) {
        this.journal = journal;
        this.stores = stores;
        this.requestLimit = stores.stream()
                .map(Journal::requestLimit)
                .max(Duration::compareTo)
                .orElseThrow();
        int poolSize = stores.stream()
                .filter(store -> store.settings().get("poolSize").isPresent())
                .mapToInt(store -> store.settings().number("poolSize", USUAL_POOL_SIZE))
                .min()
                .orElse(USUAL_POOL_SIZE);
        this.places = new Semaphore(Math.max(1, poolSize - Math.max(1, poolSize / 4)));
    }

    /** Runs one attempt to save. One that already holds locks does not queue, since others may be waiting for them. */
    boolean run(boolean holdsLocks, BooleanSupplier attempt) {
        return RequestLimit.within(requestLimit, () -> {
            boolean placed = !holdsLocks && enter();
            try {
                return attempt.getAsBoolean();
            } catch (StoreException e) {
                if (Outages.concernsAll(e)) {
                    suspect();
                }
                throw e;
            } finally {
                if (placed) {
                    places.release();
                }
            }
        });
    }

    /** Has the next saves make sure that every store answers, before they take anything in any. */
    void suspect() {
        suspected = true;
    }

    /** Tells whether the caller got a place. If the stores answer, it may also go on without. */
    private boolean enter() {
        boolean placed = takePlace();
        if (placed && !suspected) {
            return true;
        }
        if (placed) {
            places.release();
        }
        stores.stream().filter(journal.shared::contains).forEach(journal::probe);
        suspected = false;
        return placed && takePlace();
    }

    private boolean takePlace() {
        try (Turns<SharedSaveGate>.Turn head = line.await(this, PATIENCE)) {
            if (head == null) {
                return false;
            }
            boolean placed = places.tryAcquire() || places.tryAcquire(PATIENCE.toNanos(), TimeUnit.NANOSECONDS);
            if (!placed) {
                head.dismissLine();
            }
            return placed;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StoreException("Interrupted while waiting to save to " + stores + ". Nothing was saved.", e);
        }
    }
}
