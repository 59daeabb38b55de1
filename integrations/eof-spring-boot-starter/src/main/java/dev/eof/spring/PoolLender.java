package dev.eof.spring;

import com.zaxxer.hikari.HikariDataSource;
import dev.eof.api.model.ConnectionSettings;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import javax.sql.DataSource;
import org.jdbi.v3.core.ConnectionFactory;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * Lends EOF the connections of an application's pool. A transaction sometimes needs a second or a third for a moment, as
 * for keys. If transactions held them all, each would wait for the others, so the last ones are kept for that. Thread-safe.
 */
final class PoolLender implements ConnectionFactory, ConnectionLender {
    private static final int HIKARI_DEFAULT_SIZE = 10;

    private record Lease(AtomicInteger heldByThread, List<Semaphore> places, ConnectionMode.Undo undo) {}

    private final DataSource pool;
    private final Duration patience;

    /** A pool of two has one place. If readers needed it too, one writing transaction would stop them all. */
    private final boolean limitsOnlyWriters;

    /** A thread's first connection takes a place in each, its second one in all but the first, and so on. */
    private final List<Semaphore> limits = new ArrayList<>();

    private final Map<Connection, Lease> leases = Collections.synchronizedMap(new IdentityHashMap<>());

    @SuppressWarnings("ThreadLocalUsage")
    private final ThreadLocal<AtomicInteger> held = ThreadLocal.withInitial(AtomicInteger::new);

    PoolLender(DataSource pool, ConnectionSettings settings) {
        this.pool = pool;
        Optional<HikariDataSource> hikari = hikariIn(pool);
        this.patience = hikari.map(known -> Duration.ofMillis(known.getConnectionTimeout()))
                .orElseGet(settings::connectTimeout);
        int size = settings.number(
                "poolSize",
                hikari.map(known -> known.getMaximumPoolSize() > 0 ? known.getMaximumPoolSize() : HIKARI_DEFAULT_SIZE)
                        .orElse(0));
        this.limitsOnlyWriters = size == 2;
        if (size == 1) {
            System.getLogger("dev.eof.spring")
                    .log(
                            System.Logger.Level.WARNING,
                            "EOF borrows a pool of one connection. A transaction sometimes needs a second, as for keys,"
                                    + " and will then fail. Give the pool at least two.");
        }
        for (int kept = limitsOnlyWriters ? 1 : Math.min(2, size / 3); kept > 0; kept--) {
            limits.add(new Semaphore(size - kept, true));
        }
    }

    private static Optional<HikariDataSource> hikariIn(DataSource pool) {
        try {
            return pool.isWrapperFor(HikariDataSource.class)
                    ? Optional.ofNullable(pool.unwrap(HikariDataSource.class))
                    : Optional.empty();
        } catch (SQLException | RuntimeException cannotTell) {
            return Optional.empty();
        }
    }

    @Override
    public Connection openConnection() throws SQLException {
        return borrow(!limitsOnlyWriters || isInWritingTransaction());
    }

    @Override
    public Connection lend() throws SQLException {
        return borrow(true);
    }

    @Override
    public void takeBack(Connection connection) throws SQLException {
        closeConnection(connection);
    }

    private Connection borrow(boolean needsPlace) throws SQLException {
        AtomicInteger count = held.get();
        List<Semaphore> places = new ArrayList<>(2);
        Connection connection = null;
        try {
            if (needsPlace) {
                for (int i = count.get(); i < limits.size(); i++) {
                    places.add(enter(limits.get(i)));
                }
            }
            connection = pool.getConnection();
            leases.put(
                    connection,
                    new Lease(count, places, ConnectionMode.requested().applyTo(connection)));
            count.incrementAndGet();
            return connection;
        } catch (SQLException | RuntimeException e) {
            places.forEach(Semaphore::release);
            if (connection != null) {
                connection.close();
            }
            throw e;
        }
    }

    /** A transaction with an isolation level borrows its connection before Spring has told the thread of it. */
    private static boolean isInWritingTransaction() {
        ConnectionMode mode = ConnectionMode.requested();
        return mode.isolatesReads()
                ? !mode.readOnly()
                : TransactionSynchronizationManager.isActualTransactionActive()
                        && !TransactionSynchronizationManager.isCurrentTransactionReadOnly();
    }

    private Semaphore enter(Semaphore limit) throws SQLException {
        // The work that follows a commit's decision must go on in spite of an interrupt, if there is room.
        boolean interrupted = Thread.currentThread().isInterrupted();
        try {
            if (interrupted ? limit.tryAcquire() : limit.tryAcquire(patience.toMillis(), TimeUnit.MILLISECONDS)) {
                return limit;
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        throw new SQLTransientConnectionException(
                Thread.currentThread().isInterrupted()
                        ? "the wait for a connection was interrupted"
                        : "no connection of the pool became free within " + patience.toMillis() + " ms",
                "08001");
    }

    @Override
    public void closeConnection(Connection connection) throws SQLException {
        Lease lease = leases.remove(connection);
        try (connection) {
            if (lease != null) {
                lease.undo.run();
            }
        } finally {
            if (lease != null) {
                lease.heldByThread.decrementAndGet();
                lease.places.forEach(Semaphore::release);
            }
        }
    }
}
