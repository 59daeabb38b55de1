package dev.eof.adaptor.mongodb.server;

import dev.eof.api.internal.Daemons;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** Runs at most so many requests at once, each on a thread of its own, and queues the others. Thread-safe. */
final class RequestThreads {
    /** Whether a request begins something, or goes on with what already holds locks or a cursor on the server. */
    enum Rank {
        FOLLOWING,
        FIRST
    }

    private final int most;
    private final ExecutorService threads = Daemons.onDemand("eof-mongodb");
    private final Deque<Runnable> following = new ArrayDeque<>();
    private final Deque<Runnable> first = new ArrayDeque<>();
    private int running;

    RequestThreads(int most) {
        this.most = most;
    }

    /** The request must not throw. Returns false, and does not run it, once the threads have been stopped. */
    boolean submit(Rank rank, Runnable request) {
        synchronized (this) {
            if (threads.isShutdown()) {
                return false;
            }
            if (running == most) {
                return (rank == Rank.FOLLOWING ? following : first).add(request);
            }
            running++;
        }
        try {
            threads.execute(() -> work(request));
            return true;
        } catch (RejectedExecutionException stopped) {
            return false;
        }
    }

    private void work(Runnable request) {
        for (Runnable next = request; next != null; next = next()) {
            next.run();
        }
    }

    private synchronized @Nullable Runnable next() {
        Runnable next = following.isEmpty() ? first.poll() : following.poll();
        running -= next == null ? 1 : 0;
        return next;
    }

    void stop() {
        threads.shutdown();
    }
}
