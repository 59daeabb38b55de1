package dev.eof.api.internal;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * Lines threads up for something, in order of arrival. Unlike a lock, it keeps a thread waiting only while the line
 * moves, and a holder that meets an outage dismisses the line, so that its members do not time out one after another.
 * Thread-safe.
 *
 * @param <K> what tells the lines apart
 */
public final class Turns<K> {
    /** The threads that wait behind a holder. It is changed only inside the map's {@code compute}. */
    private static final class Line {
        private final Deque<Turns<?>.Turn> waiting = new ArrayDeque<>();
        private volatile long movedAt = System.nanoTime();
        private Thread holder = Thread.currentThread();
    }

    private final Map<K, Line> lines = new ConcurrentHashMap<>();

    /**
     * Waits for the turn, which the caller must end. A thread that already holds it gets it again at once.
     *
     * @param patience how long the line may stand still
     * @return null if the line stood still or was dismissed, or if the thread is interrupted, whose flag then stays set
     */
    public @Nullable Turn await(K key, Duration patience) {
        Turn turn = new Turn(key);
        long joinedAt = System.nanoTime();
        Line line = lines.compute(key, (unused, known) -> {
            if (known == null || known.holder == turn.thread) {
                turn.ended = known != null;
                turn.called.complete(true);
                return known == null ? new Line() : known;
            }
            known.waiting.add(turn);
            return known;
        });
        try {
            while (!turn.called.isDone()) {
                long now = System.nanoTime();
                long left = TimeUnit.NANOSECONDS.convert(patience) - Math.min(now - joinedAt, now - line.movedAt);
                if (left <= 0) {
                    turn.leaveLine();
                }
                turn.awaitCall(left);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            turn.leaveLine();
        }
        return turn.called.join() ? turn : null;
    }

    /** One thread's hold on a line. It belongs to that thread. */
    public final class Turn implements AutoCloseable {
        private final K key;
        private final Thread thread = Thread.currentThread();
        private final CompletableFuture<Boolean> called = new CompletableFuture<>();
        private boolean handedOn;
        private boolean ended;

        private Turn(K key) {
            this.key = key;
        }

        public K key() {
            return key;
        }

        /** Whether it came from another thread, as opposed to having been free. */
        public boolean wasHandedOn() {
            return handedOn;
        }

        private void awaitCall(long nanos) throws InterruptedException {
            try {
                called.get(nanos, TimeUnit.NANOSECONDS);
            } catch (ExecutionException | TimeoutException e) {
                // The caller looks at whether the line has moved meanwhile.
            }
        }

        /** A call that came just before is kept. */
        private void leaveLine() {
            lines.computeIfPresent(key, (unused, line) -> {
                line.waiting.remove(this);
                return line;
            });
            called.complete(false);
        }

        /** Ends the turn, and sends away all who wait. Does nothing once the turn has ended. */
        public void dismissLine() {
            end(true);
        }

        /** Passes the turn on. Does nothing once the turn has ended. */
        @Override
        public void close() {
            end(false);
        }

        private void end(boolean dismisses) {
            if (ended) {
                return;
            }
            ended = true;
            lines.computeIfPresent(key, (unused, line) -> {
                Turns<?>.Turn next = dismisses ? null : line.waiting.poll();
                if (next == null) {
                    line.waiting.forEach(each -> each.called.complete(false));
                    return null;
                }
                line.holder = next.thread;
                line.movedAt = System.nanoTime();
                next.handedOn = true;
                next.called.complete(true);
                return line;
            });
        }
    }
}
