package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.ConflictException;
import dev.eof.api.StoreException;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BiConsumer;

/** Threads that run one transaction after another, until closed. */
final class Tellers implements AutoCloseable {
    private final List<Thread> threads = new ArrayList<>();
    private final Queue<Throwable> surprises = new ConcurrentLinkedQueue<>();
    private final ObjectStoreCoordinator coordinator;
    private final BiConsumer<String, RuntimeException> outcomes;
    private volatile boolean closed;

    /** One attempt at a transaction, whose ID is the same at every attempt. */
    interface Work {
        void run(EditingContext context, String id, Random random);
    }

    /** The listener hears each ID on its teller's thread, with the failure, or with null if it was acknowledged. */
    Tellers(ObjectStoreCoordinator coordinator, BiConsumer<String, RuntimeException> outcomes) {
        this.coordinator = coordinator;
        this.outcomes = outcomes;
    }

    void add(String name, int count, Work work) {
        for (int i = 0; i < count; i++) {
            String teller = name + "-" + i;
            Thread thread = new Thread(() -> repeat(teller, work), teller);
            thread.setUncaughtExceptionHandler((unused, e) -> surprises.add(e));
            threads.add(thread);
            thread.start();
        }
    }

    private void repeat(String teller, Work work) {
        Random random = new Random(teller.hashCode());
        for (int i = 0; !closed; i++) {
            String id = teller + "-" + i;
            try {
                coordinator.transaction(context -> work.run(context, id, random));
                outcomes.accept(id, null);
            } catch (StoreException | ConflictException e) {
                outcomes.accept(id, e);
            }
        }
    }

    @Override
    public void close() throws InterruptedException {
        closed = true;
        for (Thread thread : threads) {
            thread.join();
        }
        assertThat(surprises).isEmpty();
    }
}
