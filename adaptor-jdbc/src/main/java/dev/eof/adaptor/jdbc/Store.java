package dev.eof.adaptor.jdbc;

import dev.eof.api.StoreException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Table;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;

/** What the channels of one adaptor share. Thread-safe. */
final class Store implements AutoCloseable {
    final Dialect dialect;
    final Failures failures;
    final Catalog catalog;

    /** The open cursors that would keep a writer from committing. */
    final Set<RowCursor<?>> blockingCursors = ConcurrentHashMap.newKeySet();

    /** The tables that were loaded while their foreign keys were not enforced. */
    final Set<Name> unchecked = ConcurrentHashMap.newKeySet();

    /** Set once the driver has run a batch without saying what each row of it did. */
    final AtomicBoolean silentBatches = new AtomicBoolean();

    /** Null unless this is PostgreSQL with watchChanges. */
    final @Nullable Notices notices;

    private final Connections connections;
    private final Duration queryTimeout;
    private final Duration lockTimeout;
    private final Watchdog watchdog;

    Store(Connections connections, ConnectionSettings settings) {
        this.connections = connections;
        this.dialect = connections.dialect();
        this.failures = new Failures(dialect, settings);
        this.catalog = new Catalog(connections, failures);
        this.queryTimeout = dialect.queryTimeout;
        this.lockTimeout = dialect.lockTimeout;
        this.notices = dialect instanceof PostgresqlDialect && settings.flag("watchChanges") ? new Notices() : null;
        this.watchdog = new Watchdog();
    }

    Handle open() {
        try {
            return connections.open();
        } catch (SQLException | JdbiException e) {
            throw failures.leasing(e);
        }
    }

    Handle openLasting() {
        try {
            return connections.openLasting();
        } catch (SQLException | JdbiException e) {
            throw failures.leasing(e);
        }
    }

    /** Makes a call that an interrupt or the query timeout ends. */
    <T> T watch(java.sql.Statement statement, Watchdog.Call<T> call) throws SQLException {
        long start = System.nanoTime();
        try {
            return watchdog.run(
                    statement,
                    queryTimeout,
                    () -> new SQLException("it took longer than the queryTimeout", "57014"),
                    call);
        } catch (SQLException e) {
            if (dialect.hidesInterrupt(e, Duration.ofNanos(System.nanoTime() - start))) {
                Thread.currentThread().interrupt();
            }
            throw e;
        }
    }

    /** The same for a call that takes locks, and that the database might let wait for ever. */
    <T> T watchLocking(java.sql.Statement statement, Watchdog.Call<T> call) throws SQLException {
        return dialect.limitsLockWaits()
                ? watch(statement, call)
                : watchdog.run(
                        statement,
                        lockTimeout.plusMillis(1),
                        () -> new SQLException("a lock was not granted", "HYT00"),
                        call);
    }

    StoreException failure(Exception cause, String action, @Nullable Table table) {
        if (failures.fault(cause) == Fault.MISSING_TABLE) {
            catalog.forget();
        }
        return failures.of(cause, action, table);
    }

    @Override
    public void close() {
        watchdog.close();
        connections.close();
    }
}
