package dev.eof.benchmarks.transactions;

import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/** A teller with books of its own, and the count of the payments that it has taken. */
final class Desk implements AutoCloseable {
    private static final int COUNTED = 51;

    private final Books books;
    private final Function<Books, Teller> kind;
    private final Teller teller;
    private final AtomicLong taken = new AtomicLong();

    Desk(Books books, Function<Books, Teller> kind) {
        this.books = books;
        this.kind = kind;
        this.teller = kind.apply(books);
    }

    /** Has some threads take payments for a while, and gives the microseconds that passed for each payment. */
    double work(ExecutorService pool, int threads, Duration turn) throws InterruptedException, ExecutionException {
        long before = taken.get();
        long start = System.nanoTime();
        Callable<Boolean> worker = () -> {
            do {
                teller.take(Payment.number(taken.incrementAndGet()));
            } while (System.nanoTime() - start < turn.toNanos());
            return true;
        };
        for (Future<Boolean> each : pool.invokeAll(Collections.nCopies(threads, worker))) {
            each.get();
        }
        return (System.nanoTime() - start) / 1e3 / (taken.get() - before);
    }

    /** The round trips of one payment. The median leaves out those of connecting and of heartbeats. */
    long roundTrips() throws IOException, SQLException {
        try (CountingRelay first = new CountingRelay(books.accounts());
                CountingRelay second = new CountingRelay(books.payments());
                Teller relayed = kind.apply(new Books(first.url(), (books.areOneStore() ? first : second).url()))) {
            long[] counts = new long[COUNTED];
            for (int i = 0; i < COUNTED; i++) {
                long before = first.roundTrips() + second.roundTrips();
                relayed.take(Payment.number(taken.incrementAndGet()));
                counts[i] = first.roundTrips() + second.roundTrips() - before;
            }
            if (!books.areOneStore() && second.roundTrips() < COUNTED) {
                throw new IllegalStateException("The driver went past the relay. Give MongoDB directConnection=true.");
            }
            Arrays.sort(counts);
            return counts[COUNTED / 2];
        }
    }

    void tidy() throws SQLException {
        books.vacuumJournal();
    }

    void check() throws SQLException {
        books.check(taken.get());
    }

    @Override
    public void close() {
        teller.close();
    }
}
