package dev.eof.adaptor.jdbc;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dev.eof.api.EnterpriseObjectsException;
import dev.eof.api.model.ConnectionSettings;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.concurrent.locks.ReentrantLock;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;

/**
 * A pool, and one connection beside it. That one reads the catalog even when the pool is exhausted, and keeps an
 * in-memory database alive.
 */
final class PooledConnections implements Connections {
    private static final int POOL_SIZE = 10;
    private static final long SHORTEST_WAIT_MILLIS = 250;

    private final DriverSource source;
    private final Dialect dialect;
    private final HikariDataSource pool;
    private final Jdbi jdbi;
    private final int checkSeconds;
    private final ReentrantLock spareLock = new ReentrantLock();
    private Connection spare;

    private PooledConnections(DriverSource source, Connection first, Dialect dialect, HikariConfig config) {
        this.source = source;
        this.spare = first;
        this.dialect = dialect;
        this.checkSeconds = (int) Math.max(1, config.getValidationTimeout() / 1000);
        this.pool = new HikariDataSource(config);
        this.jdbi = Jdbi.create(pool);
    }

    static PooledConnections open(ConnectionSettings settings) {
        HikariConfig config = new HikariConfig();
        long wait = Math.max(SHORTEST_WAIT_MILLIS, settings.connectTimeout().toMillis());
        config.setMaximumPoolSize(settings.number("poolSize", POOL_SIZE));
        config.setMinimumIdle(0);
        config.setConnectionTimeout(wait);
        config.setValidationTimeout(Math.max(SHORTEST_WAIT_MILLIS, wait / 2));
        config.setInitializationFailTimeout(-1);
        DriverSource source = new DriverSource(DriverUrl.of(settings), settings);
        Connection first = null;
        try {
            first = source.getConnection();
            Dialect dialect = Dialects.of(first, settings, true);
            source.prepareWith(dialect);
            dialect.prepare(first);
            dialect.configure(first);
            config.setDataSource(source);
            return new PooledConnections(source, first, dialect, config);
        } catch (SQLException | RuntimeException e) {
            Jdbc.closeQuietly(first);
            source.close();
            throw e instanceof EnterpriseObjectsException known ? known : Failures.connecting(e, settings);
        }
    }

    @Override
    public Dialect dialect() {
        return dialect;
    }

    @Override
    public Handle open() {
        return jdbi.open();
    }

    @Override
    public Handle openLasting() {
        return Jdbi.create(source).open();
    }

    @Override
    public <T> T aside(Work<T> work) throws SQLException {
        spareLock.lock();
        try {
            if (pool.isClosed()) {
                throw new SQLException("the adaptor is closed");
            }
            try {
                return onSpare(work);
            } catch (SQLException | JdbiException e) {
                if (spare.isValid(checkSeconds)) {
                    throw e;
                }
                Jdbc.closeQuietly(spare);
                spare = source.getConnection();
                return onSpare(work);
            }
        } finally {
            spareLock.unlock();
        }
    }

    private <T> T onSpare(Work<T> work) throws SQLException {
        try (Handle handle = Jdbi.create(spare).open()) {
            return work.with(handle);
        }
    }

    @Override
    public void close() {
        pool.close();
        spareLock.lock();
        try {
            Jdbc.closeQuietly(spare);
            source.close();
        } finally {
            spareLock.unlock();
        }
    }
}
