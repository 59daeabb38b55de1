package dev.eof.adaptor.mongodb.server;

import static java.util.Objects.requireNonNull;

import com.mongodb.MongoServerException;
import com.mongodb.client.MongoCursor;
import dev.eof.adaptor.mongodb.server.RequestThreads.Rank;
import dev.eof.api.StoreException;
import dev.eof.api.internal.Interrupts;
import dev.eof.api.internal.RequestLimit;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Table;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs the driver's calls on threads of its own and translates their failures. A thread that reads the driver's socket
 * is deaf to interrupts, so the caller waits here instead, where an interrupt, a timeout or a close can end the wait.
 */
public final class Requests {
    /** How long anyone waits for a clean-up after an interrupt, or at a close. */
    static final Duration GRACE = Duration.ofSeconds(1);

    private final MongoFailures failures;
    private final Duration queryTimeout;
    private final Duration connectTimeout;
    private final RequestThreads threads;
    private final Set<Request<?>> awaited = ConcurrentHashMap.newKeySet();
    private final BusyWait quickAnswer = new BusyWait(Duration.ofNanos(200_000));
    private volatile long answeredAt = System.nanoTime();
    private volatile boolean closed;

    /** At most so many requests run at once. */
    public Requests(ConnectionSettings settings, int most) {
        this.failures = new MongoFailures(settings);
        this.queryTimeout = settings.queryTimeout();
        this.connectTimeout = settings.connectTimeout();
        this.threads = new RequestThreads(most);
    }

    public <T> T run(@Nullable Table table, Supplier<T> work) {
        return run(table, queryTimeout, work);
    }

    /** Runs a request and waits for its result. A timeout of zero means none. */
    public <T> T run(@Nullable Table table, Duration timeout, Supplier<T> work) {
        return start(table, Rank.FIRST, work).await(timeout, Duration.ZERO);
    }

    /** Runs a further request of a transaction or a cursor. It goes ahead of a crowd, which may be waiting for its locks. */
    <T> T follow(Table table, Supplier<T> work) {
        return ahead(table, work).get();
    }

    /** Starts such a request, whose result is wanted later. Asking for the result waits as {@link #run} does. */
    <T> Supplier<T> ahead(Table table, Supplier<T> work) {
        Request<T> request = start(table, Rank.FOLLOWING, work);
        return () -> request.await(queryTimeout, Duration.ZERO);
    }

    /** Runs a commit. An interrupt leaves it the connect timeout to end, since giving up leaves its outcome unknown. */
    void commit(Supplier<Boolean> work) {
        submit(null, Rank.FOLLOWING, work).await(queryTimeout, connectTimeout);
    }

    private <T> Request<T> start(@Nullable Table table, Rank rank, Supplier<T> work) {
        if (Thread.currentThread().isInterrupted()) {
            throw new StoreException(MongoFailures.subject(table) + " was interrupted.");
        }
        return submit(table, rank, work);
    }

    private <T> Request<T> submit(@Nullable Table table, Rank rank, Supplier<T> work) {
        Request<T> request = new Request<>(table, work);
        if (closed || !threads.submit(rank, request)) {
            throw new StoreException(MongoFailures.subject(table) + " came after the adaptor was closed.");
        }
        return request;
    }

    /** Frees something on the server, and waits a while for that, even on an interrupted thread. */
    void cleanUp(Runnable action) {
        boolean hurried = closed || Thread.currentThread().isInterrupted();
        Interrupts.outwait(cleanUpLater(action), RequestLimit.capped(hurried ? GRACE : connectTimeout));
    }

    /** Frees something on the server without waiting. */
    CompletableFuture<?> cleanUpLater(Runnable action) {
        Request<Boolean> request = new Request<>(null, () -> {
            quietly(action);
            return true;
        });
        return threads.submit(Rank.FOLLOWING, request) ? request.result : CompletableFuture.completedFuture(false);
    }

    /** The server frees sessions and cursors by itself in time, and the caller has a failure of its own to tell. */
    static void quietly(Runnable cleanUp) {
        try {
            Interrupts.deferDuring(cleanUp::run);
        } catch (RuntimeException e) {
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

    /** Refuses new requests, and ends every wait. Clean-ups still run. */
    void refuseAll() {
        closed = true;
        awaited.forEach(request -> request.news.countDown());
    }

    void stop() {
        threads.stop();
    }

    private final class Request<T> implements Runnable {
        private final @Nullable Table table;
        private final Supplier<T> work;
        private final CompletableFuture<T> result = new CompletableFuture<>();
        private final CountDownLatch news = new CountDownLatch(1);

        /** Set by the thread that starts the request, or else by the caller that withdraws it. */
        private final AtomicBoolean taken = new AtomicBoolean();

        private volatile @Nullable Throwable failure;

        Request(@Nullable Table table, Supplier<T> work) {
            this.table = table;
            this.work = work;
        }

        @Override
        public void run() {
            if (taken.getAndSet(true)) {
                return;
            }
            try {
                T answer = work.get();
                answeredAt = System.nanoTime();
                result.complete(answer);
            } catch (RuntimeException | Error e) {
                if (e instanceof MongoServerException) {
                    answeredAt = System.nanoTime();
                }
                failure = e;
                result.completeExceptionally(e);
            }
            news.countDown();
        }

        /** The grace is how long to go on waiting after an interrupt. */
        T await(Duration timeout, Duration grace) {
            Duration limit = RequestLimit.capped(timeout);
            awaited.add(this);
            try {
                awaitNews(limit.isZero() ? Long.MAX_VALUE : TimeUnit.NANOSECONDS.convert(limit));
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                if (!Interrupts.outwait(result, grace)) {
                    throw giveUp(MongoFailures.subject(table) + " was interrupted.");
                }
            } finally {
                awaited.remove(this);
            }
            if (!result.isDone()) {
                throw giveUp(
                        closed
                                ? MongoFailures.subject(table) + " was cut short, because the adaptor was closed."
                                : MongoFailures.tooSlow(table));
            }
            if (failure instanceof Error error) {
                throw error;
            }
            if (failure instanceof RuntimeException refusal) {
                throw failures.translate(table, refusal);
            }
            return requireNonNull(result.join());
        }

        /** A request stays in the queue while the server answers others, and for the connect timeout when it does not. */
        private void awaitNews(long limit) throws InterruptedException {
            if (threads.runsOnlyOne()) {
                quickAnswer.until(() -> news.getCount() == 0);
            }
            long start = System.nanoTime();
            for (long now = start; !closed && now - start < limit; now = System.nanoTime()) {
                long patience = TimeUnit.NANOSECONDS.convert(connectTimeout) - Math.min(now - start, now - answeredAt);
                if (patience <= 0 && !taken.getAndSet(true)) {
                    throw new StoreException(MongoFailures.subject(table)
                            + " found no free connection within the connectTimeout, since the server answers none of"
                            + " the requests ahead of it. If they are just slow, raise maxRequests.");
                }
                long left = limit - (now - start);
                if (news.await(taken.get() ? left : Math.min(left, patience), TimeUnit.NANOSECONDS)) {
                    return;
                }
            }
        }

        private StoreException giveUp(String message) {
            if (!taken.getAndSet(true)) {
                return new StoreException(message);
            }
            return new AbandonedRequestException(message, result.thenAccept(answer -> {
                if (answer instanceof MongoCursor<?> cursor) {
                    var unused = cleanUpLater(cursor::close);
                }
            }));
        }
    }
}
