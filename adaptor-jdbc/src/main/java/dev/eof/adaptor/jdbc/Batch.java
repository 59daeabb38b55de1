package dev.eof.adaptor.jdbc;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Runs one statement for many rows, and learns what happened to each even if the driver's batches do not tell. */
final class Batch {
    private static final int SIZE = 1000;

    /** Binds one row. */
    @FunctionalInterface
    interface Binder {
        void bind(int row) throws SQLException;
    }

    private final Store store;
    private final Connection connection;
    private final PreparedStatement statement;
    private final int rows;
    private final Binder binder;

    Batch(Store store, Connection connection, PreparedStatement statement, int rows, Binder binder) {
        this.store = store;
        this.connection = connection;
        this.statement = statement;
        this.rows = rows;
        this.binder = binder;
    }

    /** For inserts, which either succeed or throw. */
    void run() throws SQLException {
        for (int from = 0; from < rows; from += SIZE) {
            send(from);
        }
    }

    /** The number of rows that found something to change. */
    int count() throws SQLException {
        return results(
                        counts -> Arrays.stream(counts)
                                .filter(count -> count >= 0)
                                .mapToObj(count -> (long) count)
                                .toList(),
                        () -> (long) store.watchLocking(statement, statement::executeUpdate))
                .stream()
                .mapToInt(Long::intValue)
                .sum();
    }

    /** The key that the database made for each row. */
    List<Long> keys() throws SQLException {
        return results(counts -> Jdbc.list(statement.getGeneratedKeys(), row -> row.getLong(1)), () -> {
            store.watchLocking(statement, statement::executeUpdate);
            return only(statement.getGeneratedKeys());
        });
    }

    /** The key that the statement returns for each row. */
    List<Long> returnedKeys() throws SQLException {
        return singly(() -> only(store.watchLocking(statement, statement::executeQuery)));
    }

    private static Long only(ResultSet result) throws SQLException {
        List<Long> keys = Jdbc.list(result, row -> row.getLong(1));
        if (keys.size() != 1) {
            throw new SQLException("the database did not report the new key");
        }
        return keys.get(0);
    }

    private interface Report {
        List<Long> read(int[] counts) throws SQLException;
    }

    private List<Long> results(Report report, Watchdog.Call<Long> single) throws SQLException {
        if (rows == 1 || store.silentBatches.get()) {
            return singly(single);
        }
        Savepoint before = store.dialect.reportsBatches() ? null : connection.setSavepoint();
        List<Long> results = new ArrayList<>(rows);
        for (int from = 0; from < rows; from += SIZE) {
            results.addAll(report.read(send(from)));
            if (results.size() != Math.min(rows, from + SIZE)) {
                if (before == null) {
                    throw new SQLException("the driver did not report on every row of a batch");
                }
                connection.rollback(before);
                store.silentBatches.set(true);
                return singly(single);
            }
        }
        return results;
    }

    private int[] send(int from) throws SQLException {
        for (int row = from; row < Math.min(rows, from + SIZE); row++) {
            binder.bind(row);
            statement.addBatch();
        }
        return store.watchLocking(statement, statement::executeBatch);
    }

    private List<Long> singly(Watchdog.Call<Long> single) throws SQLException {
        List<Long> results = new ArrayList<>(rows);
        for (int row = 0; row < rows; row++) {
            binder.bind(row);
            results.add(single.run());
        }
        return results;
    }
}
