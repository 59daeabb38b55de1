package dev.eof.adaptor.jdbc.connection;

import dev.eof.adaptor.jdbc.dialect.ConnectionRules;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.api.internal.Daemons;
import dev.eof.api.internal.Interrupts;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Ends calls to a driver whose thread was interrupted or whose time is up, since a driver that waits on a socket
 * notices neither. It cancels the statement, and cuts the connection if the server does not answer even that.
 * Thread-safe.
 */
public final class Watchdog implements AutoCloseable {
    /** How long a server has to act on a cancellation. */
    public static final Duration GRACE = Duration.ofSeconds(1);

    private static final long PERIOD_MILLIS = 100;

    /**
     * One call to watch.
     *
     * @param connection what is cut if the call does not end
     * @param cancel what is tried first, if the call can be cancelled
     * @param limit how long the call may take, or zero for no limit
     * @param late makes the exception for a call that was cancelled at the limit
     * @param grace how long the call may go on after an interrupt
     */
    public record Terms(
            Connection connection,
            @Nullable AutoCloseable cancel,
            Duration limit,
            Supplier<SQLException> late,
            Duration grace) {}

    private final ConnectionRules rules;
    private final Set<Watch> watches = ConcurrentHashMap.newKeySet();

    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(Daemons.named("eof-jdbc-watchdog"));
    private final ScheduledFuture<?> rounds =
            timer.scheduleWithFixedDelay(this::round, PERIOD_MILLIS, PERIOD_MILLIS, TimeUnit.MILLISECONDS);
    private final CompletableFuture<Boolean> quiet = new CompletableFuture<>();
    private volatile boolean closed;

    public Watchdog(ConnectionRules rules) {
        this.rules = rules;
    }

    /** Makes a call. If its connection is cut, it fails as it would at a lost connection. */
    public <T> T run(Terms terms, JdbcCalls.Call<T> call) throws SQLException {
        Watch watch = new Watch(terms);
        watches.add(watch);
        try {
            T result = call.run();
            watch.end();
            return result;
        } catch (SQLException | RuntimeException e) {
            SQLException cause = watch.end();
            if (cause != null) {
                throw cause;
            }
            throw e;
        } finally {
            watches.remove(watch);
        }
    }

    /** Hears that the calling thread was interrupted during its call, and will go on waiting with its flag cleared. */
    public void noteInterrupt() {
        watches.stream().filter(watch -> watch.thread == Thread.currentThread()).forEach(Watch::beginStopping);
    }

    private void round() {
        watches.forEach(Watch::check);
        if (closed && watches.stream().allMatch(Watch::isCut)) {
            stop();
        }
    }

    private void stop() {
        rounds.cancel(false);
        timer.shutdown();
        quiet.complete(true);
    }

    /** Ends the calls that are running as an interrupt would, and waits a little for that. */
    @Override
    public void close() {
        closed = true;
        if (watches.isEmpty()) {
            stop();
        }
        Interrupts.outwait(quiet, GRACE.multipliedBy(2));
    }

    private final class Watch {
        private final Terms terms;
        private final Thread thread = Thread.currentThread();
        private final long start = System.nanoTime();
        private final long limit;
        private @Nullable CompletableFuture<?> cancelling;
        private boolean stopping;
        private long stoppingSince;
        private boolean late;
        private boolean cut;
        private boolean ended;

        Watch(Terms terms) {
            this.terms = terms;
            this.limit = TimeUnit.NANOSECONDS.convert(terms.limit);
        }

        synchronized void check() {
            if (ended || cut) {
                return;
            }
            long now = System.nanoTime();
            late = limit > 0 && now - start > limit;
            if (late || closed || thread.isInterrupted()) {
                beginStopping();
            }
            AutoCloseable cancel = terms.cancel;
            Duration grace = late || closed ? GRACE : terms.grace;
            if ((late && cancel == null) || (stopping && now - stoppingSince > TimeUnit.NANOSECONDS.convert(grace))) {
                cut();
            } else if (stopping && cancel != null && (cancelling == null || cancelling.isDone())) {
                // A cancellation does nothing if it comes before the statement has started, so it is repeated.
                cancelling = CompletableFuture.runAsync(() -> JdbcCalls.closeQuietly(cancel), helper());
            }
        }

        synchronized void beginStopping() {
            if (!stopping) {
                stopping = true;
                stoppingSince = System.nanoTime();
            }
        }

        private synchronized void cut() {
            cut = true;
            helper().execute(() -> JdbcCalls.closeQuietly(() -> rules.cut(terms.connection)));
        }

        /** Cancelling and cutting may themselves wait for the server, and so get threads of their own. */
        private Executor helper() {
            return work -> Daemons.named("eof-jdbc-cancel").newThread(work).start();
        }

        synchronized boolean isCut() {
            return cut;
        }

        /** Gives the reason why the call was ended, unless that is an interrupt which the server acted on. */
        @Nullable
        SQLException end() {
            CompletableFuture<?> pending;
            synchronized (this) {
                ended = true;
                if (!stopping) {
                    return null;
                }
                pending = cut ? null : cancelling;
            }
            // A cancellation that is still on its way could hit the connection's next statement.
            if (pending != null && !Interrupts.outwait(pending, GRACE)) {
                cut();
            }
            return reason();
        }

        private synchronized @Nullable SQLException reason() {
            if (cut) {
                return new SQLException(
                        (late ? terms.late.get().getMessage() + ", and " : "") + "the server did not answer", "08006");
            }
            return late ? terms.late.get() : null;
        }
    }
}
