package dev.eof.adaptor.jdbc.write;

import dev.eof.adaptor.jdbc.database.SqlDatabase;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.JdbcStatement;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Runs one statement for many rows, and learns what happened to each even if the driver's batches do not tell. */
final class StatementBatch {
    private static final int SIZE = 1000;

    /** Binds one row. */
    @FunctionalInterface
    interface Binder {
        void bind(int row) throws SQLException;
    }

    private final SqlDatabase database;
    private final SqlSession session;
    private final JdbcStatement statement;
    private final int rows;
    private final Binder binder;

    StatementBatch(SqlDatabase database, SqlSession session, JdbcStatement statement, int rows, Binder binder) {
        this.database = database;
        this.session = session;
        this.statement = statement;
        this.rows = rows;
        this.binder = binder;
    }

    /** Sends the rows without asking what became of each, which suits inserts: they succeed or throw. */
    void run() throws SQLException {
        for (int from = 0; from < rows; from += SIZE) {
            send(from);
        }
    }

    /** Sends the rows, and returns how many rows of the table they found. */
    int count() throws SQLException {
        return results(
                        counts -> Arrays.stream(counts)
                                .filter(count -> count >= 0)
                                .mapToObj(count -> (long) count)
                                .toList(),
                        () -> (long) database.watchLocking(statement, statement::executeUpdate))
                .stream()
                .mapToInt(Long::intValue)
                .sum();
    }

    /** Sends the rows, and returns the key that the driver reports for each. */
    List<Long> keys() throws SQLException {
        return results(counts -> JdbcCalls.list(statement.driver().getGeneratedKeys(), row -> row.getLong(1)), () -> {
            database.watchLocking(statement, statement::executeUpdate);
            return only(statement.driver().getGeneratedKeys());
        });
    }

    /** Sends the rows one at a time, and returns the key that the statement gives for each. */
    List<Long> returnedKeys() throws SQLException {
        return singly(() -> only(database.watchLocking(statement, statement::executeQuery)));
    }

    private static Long only(ResultSet result) throws SQLException {
        List<Long> keys = JdbcCalls.list(result, row -> row.getLong(1));
        if (keys.size() != 1) {
            throw new SQLException("the database did not report the new key");
        }
        return keys.get(0);
    }

    private interface Report {
        List<Long> read(int[] counts) throws SQLException;
    }

    /**
     * Collects one number for each row. If a batch reports too few, it is undone and the rows are sent one at a time.
     */
    private List<Long> results(Report report, JdbcCalls.Call<Long> single) throws SQLException {
        if (rows == 1 || database.hasSilentBatches()) {
            return singly(single);
        }
        Savepoint before = database.dialect().writes().reportsBatches()
                ? null
                : session.connection().setSavepoint();
        List<Long> results = new ArrayList<>(rows);
        for (int from = 0; from < rows; from += SIZE) {
            results.addAll(report.read(send(from)));
            if (results.size() != Math.min(rows, from + SIZE)) {
                if (before == null) {
                    throw new SQLException("the driver did not report on every row of a batch");
                }
                session.connection().rollback(before);
                database.noteSilentBatch();
                return singly(single);
            }
        }
        return results;
    }

    private int[] send(int from) throws SQLException {
        for (int row = from; row < Math.min(rows, from + SIZE); row++) {
            binder.bind(row);
            statement.parameters().addBatch();
        }
        return database.watchLocking(statement, statement::executeBatch);
    }

    private List<Long> singly(JdbcCalls.Call<Long> single) throws SQLException {
        List<Long> results = new ArrayList<>(rows);
        for (int row = 0; row < rows; row++) {
            binder.bind(row);
            results.add(single.run());
        }
        return results;
    }
}
