package dev.eof.adaptor.jdbc.connection;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.dialect.DialectProviders;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.EnterpriseObjectsException;
import dev.eof.api.internal.Turns;
import dev.eof.api.model.ConnectionSettings;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;

/**
 * EOF's own pool, and one spare connection beside it. The spare reads the catalog even when the pool is exhausted, and
 * keeps an in-memory database alive. {@link Admission} enforces {@code poolSize}; the connections beyond it are a
 * reserve, opened only when needed.
 */
public final class PooledConnections implements Connections {
    private static final int POOL_SIZE = 10;

    /** How many connections each admitted thread can count on. The limit keeps leaked streams from using up a server. */
    private static final int NESTING = 5;

    private static final long SHORTEST_WAIT_MILLIS = 250;

    /** The pool tests an idle connection on the caller's thread, where no interrupt can end the test. */
    private static final long LONGEST_CHECK_MILLIS = 2000;

    /** What one look at the catalog may take beside connecting, before those who wait for the spare give up. */
    private static final Duration CATALOG_READING = Duration.ofSeconds(5);

    private final DriverSource source;
    private final Dialect dialect;
    private final HikariDataSource pool;
    private final Admission admission;
    private final JdbiHandles handles = new JdbiHandles();
    private final int checkSeconds;
    private final Duration patience;
    private final Turns<PooledConnections> spareTurns = new Turns<>();
    private volatile Connection spare;

    private PooledConnections(DriverSource source, Connection first, Dialect dialect, HikariConfig config, int size) {
        this.source = source;
        this.spare = first;
        this.dialect = dialect;
        this.checkSeconds = (int) Math.max(1, config.getValidationTimeout() / 1000);
        this.patience = Duration.ofMillis(config.getConnectionTimeout()).plus(CATALOG_READING);
        this.pool = new HikariDataSource(config);
        this.admission = new Admission(size, config.getConnectionTimeout());
    }

    public static PooledConnections open(ConnectionSettings settings, DialectProviders providers) {
        HikariConfig config = new HikariConfig();
        long wait = Math.max(SHORTEST_WAIT_MILLIS, settings.connectTimeout().toMillis());
        int size = settings.number("poolSize", POOL_SIZE);
        config.setMaximumPoolSize((int) Math.min(Integer.MAX_VALUE, (size + 1L) * NESTING));
        config.setMinimumIdle(0);
        config.setConnectionTimeout(wait);
        config.setValidationTimeout(Math.max(SHORTEST_WAIT_MILLIS, Math.min(LONGEST_CHECK_MILLIS, wait / 2)));
        config.setInitializationFailTimeout(-1);
        DriverSource source = new DriverSource(settings, providers);
        Connection first = null;
        try {
            first = source.getConnection();
            Dialect dialect = source.whileConnecting(first, session -> providers.dialect(session, settings, true));
            source.setUpWith(dialect.rules(), first);
            config.setDataSource(source);
            return new PooledConnections(source, first, dialect, config, size);
        } catch (SQLException | RuntimeException e) {
            JdbcCalls.closeQuietly(first);
            source.close();
            throw e instanceof EnterpriseObjectsException known ? known : SqlFailures.connecting(e, settings);
        }
    }

    @Override
    public Dialect dialect() {
        return dialect;
    }

    @Override
    public SqlSession open(Use use) throws SQLException {
        SqlSession.Place place = admission.enter(use);
        Connection pooled = null;
        try {
            pooled = pool.getConnection();
            return SqlSession.pooled(pooled, handles::on, new Seat(place, pooled));
        } catch (SQLException | RuntimeException e) {
            JdbcCalls.closeQuietly(pooled);
            place.giveUp();
            throw e;
        }
    }

    /** A pool that closes only aborts the connections in use, which the drivers of embedded databases ignore. */
    private final class Seat implements SqlSession.Place {
        private final SqlSession.Place admitted;
        private final Connection pooled;
        private final Connection connection;

        Seat(SqlSession.Place admitted, Connection pooled) throws SQLException {
            this.admitted = admitted;
            this.pooled = pooled;
            this.connection = pooled.unwrap(Connection.class);
        }

        @Override
        public void claim() {
            admitted.claim();
        }

        @Override
        public void giveUp() {
            JdbcCalls.closeQuietly(pooled);
            admitted.giveUp();
            if (pool.isClosed()) {
                JdbcCalls.closeQuietly(connection);
            }
        }
    }

    @Override
    public void renew() {
        JdbcCalls.closeQuietly(spare);
        evict();
    }

    @Override
    public void evict() {
        pool.getHikariPoolMXBean().softEvictConnections();
    }

    @Override
    public SqlSession openLasting() {
        return new SqlSession(Jdbi.create(source).open());
    }

    @Override
    public boolean hasCatalogConnection() {
        return !dialect.rules().isBehindPooler();
    }

    @Override
    public <T> T readCatalog(Work<T> work) throws SQLException {
        try (Turns<PooledConnections>.Turn turn = spareTurns.await(this, patience)) {
            if (pool.isClosed()) {
                throw new SQLException("the adaptor is closed");
            }
            if (turn == null) {
                throw new SQLException("the database did not answer a look at its catalog", "08006");
            }
            try {
                return onSpare(work);
            } catch (SQLException | JdbiException e) {
                if (Thread.currentThread().isInterrupted() || spare.isValid(checkSeconds)) {
                    throw e;
                }
                renewSpare(turn);
                return onSpare(work);
            }
        }
    }

    /** If the database is down, all who wait for the spare are told at once. */
    private void renewSpare(Turns<PooledConnections>.Turn turn) throws SQLException {
        JdbcCalls.closeQuietly(spare);
        try {
            spare = source.getConnection();
        } catch (SQLException e) {
            turn.dismissLine();
            throw e;
        }
        if (pool.isClosed()) {
            JdbcCalls.closeQuietly(spare);
        }
    }

    private <T> T onSpare(Work<T> work) throws SQLException {
        try (SqlSession session = SqlSession.on(spare)) {
            return work.with(session);
        }
    }

    @Override
    public void close() {
        List<Connection> made = source.stop();
        evict();
        if (pool.getHikariPoolMXBean().getActiveConnections() > 0) {
            // The pool would abort those in use on this thread, which a frozen server could then hold up.
            made.forEach(this::hangUp);
        }
        pool.close();
        // The watchdog has ended any call on the spare, so the wait is only for its thread to leave.
        Turns<PooledConnections>.Turn turn = spareTurns.await(this, Watchdog.GRACE);
        try (turn) {
            if (turn == null) {
                hangUp(spare);
            }
            JdbcCalls.closeQuietly(spare);
            source.close();
        }
    }

    private void hangUp(Connection connection) {
        JdbcCalls.closeQuietly(() -> dialect.rules().hangUp(connection));
    }
}
