package dev.eof.adaptor.jdbc.connection;

import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * Cancels statements whose thread was interrupted or whose time is up. Drivers that wait on a socket notice neither.
 */
public final class Watchdog implements AutoCloseable {
    private static final long PERIOD_MILLIS = 100;

    private final Set<Watch> watches = ConcurrentHashMap.newKeySet();
    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor(task -> {
        Thread thread = new Thread(task, "eof-jdbc-watchdog");
        thread.setDaemon(true);
        return thread;
    });
    private final ScheduledFuture<?> rounds = timer.scheduleWithFixedDelay(
            () -> watches.forEach(Watch::check), PERIOD_MILLIS, PERIOD_MILLIS, TimeUnit.MILLISECONDS);

    /**
     * Makes a call on a statement.
     *
     * @param limit how long the call may take, or zero for no limit
     * @param late makes the exception for a call that was cancelled at the limit
     */
    public <T> T run(Statement statement, Duration limit, Supplier<SQLException> late, JdbcCalls.Call<T> call)
            throws SQLException {
        if (Thread.currentThread().isInterrupted()) {
            throw new SQLException("interrupted");
        }
        Watch watch = new Watch(statement, limit.toNanos());
        watches.add(watch);
        try {
            return call.run();
        } catch (SQLException e) {
            throw watch.end() ? late.get() : e;
        } finally {
            watch.end();
            watches.remove(watch);
        }
    }

    @Override
    public void close() {
        rounds.cancel(false);
        timer.shutdown();
    }

    private static final class Watch {
        private final Statement statement;
        private final Thread thread = Thread.currentThread();
        private final long start = System.nanoTime();
        private final long limit;
        private boolean ended;
        private boolean late;

        Watch(Statement statement, long limit) {
            this.statement = statement;
            this.limit = limit;
        }

        /** Holds the monitor while it cancels, so that the connection's next statement is never the one that is hit. */
        synchronized void check() {
            if (!ended) {
                late = limit > 0 && System.nanoTime() - start > limit;
                if (late || thread.isInterrupted()) {
                    JdbcCalls.closeQuietly(statement::cancel);
                }
            }
        }

        synchronized boolean end() {
            ended = true;
            return late;
        }
    }
}
