package dev.eof.benchmarks.contenders;

import com.zaxxer.hikari.HikariDataSource;

/** The pool of the contenders that bring none: the one that EOF uses, of the same size. */
public final class Pools {
    private Pools() {}

    public static HikariDataSource of(String url) {
        HikariDataSource pool = new HikariDataSource();
        pool.setJdbcUrl(url);
        pool.setMinimumIdle(0);
        return pool;
    }
}
