package dev.eof.adaptor.jdbc.write;

import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.database.SqlDatabase;
import dev.eof.adaptor.jdbc.dialect.WriteSyntax;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.JdbcStatement;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.StoreException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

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

    /** Sends the rows of an insert, and returns how many the database took. One that the driver does not count was taken. */
    int run() throws SQLException {
        int taken = 0;
        for (int from = 0; from < rows; from += SIZE) {
            taken += Arrays.stream(send(from))
                    .map(count -> count < 0 ? 1 : count)
                    .sum();
        }
        return taken;
    }

    /** Sends the rows, and returns some columns of those that they wrote. */
    List<@Nullable Object[]> returning(WriteSyntax.Returning way, List<MappedColumn> columns) throws SQLException {
        List<String> names = names(columns);
        int[] places = columns.stream()
                .mapToInt(column -> names.indexOf(column.stored().name()))
                .toArray();
        boolean byName = way == WriteSyntax.Returning.BY_DRIVER || way == WriteSyntax.Returning.IDENTITY_ONLY;
        JdbcCalls.Mapper<@Nullable Object[]> mapper = row -> read(row, columns, i -> byName ? places[i] : i);
        List<@Nullable Object[]> written = new ArrayList<>(rows);
        if (way == WriteSyntax.Returning.BY_QUERY) {
            for (int row = 0; row < rows; row++) {
                binder.bind(row);
                written.addAll(JdbcCalls.list(database.watchLocking(statement, statement::executeQuery), mapper));
            }
            return written;
        }
        for (int from = 0; from < rows; from += SIZE) {
            send(from);
            written.addAll(JdbcCalls.list(statement.driver().getGeneratedKeys(), mapper));
        }
        return written;
    }

    /** Reads the values that a statement has made for some columns. */
    static @Nullable Object[] read(ResultSet row, List<MappedColumn> columns) throws SQLException {
        return read(row, columns, IntUnaryOperator.identity());
    }

    private static @Nullable Object[] read(ResultSet row, List<MappedColumn> columns, IntUnaryOperator place)
            throws SQLException {
        @Nullable Object[] values = new Object[columns.size()];
        for (int i = 0; i < values.length; i++) {
            try {
                values[i] = columns.get(i).read(row, place.applyAsInt(i) + 1);
            } catch (IllegalArgumentException | DateTimeException e) {
                throw new StoreException("The database gave the column "
                        + columns.get(i).stored().name() + " a value that does not fit "
                        + columns.get(i).attribute() + ": " + e.getMessage()
                        + ". Change its default or trigger, or the attribute's type.");
            }
        }
        return values;
    }

    /** A driver that is asked by name gives a column once, however many attributes share it. */
    private static List<String> names(List<MappedColumn> columns) {
        return columns.stream().map(column -> column.stored().name()).distinct().toList();
    }

    /** Prepares an insert or an update so that {@link #returning} can read some columns of its rows. */
    static JdbcStatement prepareReturning(
            SqlSession session, WriteSyntax.Returning way, String text, List<MappedColumn> columns)
            throws SQLException {
        String clause =
                columns.stream().map(column -> column.value("")).collect(Collectors.joining(", ", " RETURNING ", ""));
        String[] names = names(columns).toArray(String[]::new);
        return switch (way) {
            case BY_QUERY -> session.prepare(text + clause);
            case BY_CLAUSE_AND_DRIVER -> session.prepareGeneratingKey(text + clause, names);
            case BY_DRIVER, IDENTITY_ONLY -> session.prepareGeneratingKey(text, names);
        };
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
