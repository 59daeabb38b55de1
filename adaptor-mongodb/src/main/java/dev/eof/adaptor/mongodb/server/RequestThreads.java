package dev.eof.adaptor.mongodb.server;

import dev.eof.api.internal.Daemons;
import java.time.Duration;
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
    private final BusyWait sequel = new BusyWait(Duration.ofNanos(50_000));
    private int running;

    /** Whether the only thread at work is about to look in the queues, so that a request needs no other. */
    private volatile boolean lingering;

    RequestThreads(int most) {
        this.most = most;
    }

    /** The request must not throw. Returns false, and does not run it, once the threads have been stopped. */
    boolean submit(Rank rank, Runnable request) {
        synchronized (this) {
            if (threads.isShutdown()) {
                return false;
            }
            if (running == most || lingering) {
                lingering = false;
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
            if (linger()) {
                sequel.until(() -> !lingering);
            }
        }
    }

    private synchronized boolean linger() {
        boolean idle = running == 1 && following.isEmpty() && first.isEmpty();
        lingering = idle;
        return idle;
    }

    synchronized boolean runsOnlyOne() {
        return running == 1;
    }

    private synchronized @Nullable Runnable next() {
        lingering = false;
        Runnable next = following.isEmpty() ? first.poll() : following.poll();
        running -= next == null ? 1 : 0;
        return next;
    }

    void stop() {
        threads.shutdown();
    }
}
