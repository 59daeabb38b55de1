package dev.eof.adaptor.jdbc.connection;

import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;
import java.util.function.BooleanSupplier;

/** Where an adaptor's connections come from. Thread-safe. */
public interface Connections extends AutoCloseable {
    /** Something to do in a session. */
    @FunctionalInterface
    interface Work<T> {
        T with(SqlSession session) throws SQLException;
    }

    /** What a session is opened for. */
    enum Use {
        /** A query that may have many rows, which its caller reads at its own pace. */
        STREAM,
        /** A transaction, or any other request. */
        WORK
    }

    /** Holds the calls that ready a session to a limit. */
    interface Limit {
        <T> T on(SqlSession session, JdbcCalls.Call<T> call) throws SQLException;
    }

    /** Takes the limit for what {@link #open} asks of the database, if it asks anything. */
    default void limitOpening(Limit limit) {}

    /** Whether a transaction may see the database as it was at its start, and not each commit since. */
    default boolean readsSnapshots() {
        return false;
    }

    /** The dialect of the database that the connections lead to. */
    Dialect dialect();

    /** Opens a session in auto-commit mode, which the caller closes. */
    SqlSession open(Use use) throws SQLException;

    /** Opens a session that the caller keeps for long, and so should not have from a pool. */
    default SqlSession openLasting() throws SQLException {
        return open(Use.WORK);
    }

    /**
     * Lets the calling thread's requests use a session that it holds, one at a time and while it is idle, until the result
     * is closed. That matters where a second connection might never come.
     */
    default AutoCloseable share(SqlSession held, BooleanSupplier isIdle) {
        return () -> {};
    }

    /** Whether {@link #readCatalog} has a connection of its own, for which it never waits on a pool. */
    boolean hasCatalogConnection();

    /** Reads the database's catalog, outside any transaction. The work may be repeated. */
    <T> T readCatalog(Work<T> work) throws SQLException;

    /** Drops the connections of its pool, each as soon as it is free. */
    default void evict() {}

    /** Drops the connections that it owns, each as soon as it is free, so that new ones are made. */
    default void renew() {}

    @Override
    void close();
}
