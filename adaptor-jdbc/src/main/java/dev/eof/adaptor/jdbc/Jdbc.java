package dev.eof.adaptor.jdbc;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Small steps on a connection. */
final class Jdbc {
    private Jdbc() {}

    /** Reads one row. */
    @FunctionalInterface
    interface Mapper<T> {
        T map(ResultSet row) throws SQLException;
    }

    /** Runs SQL as it stands. Text that holds a model's names goes here, where nothing parses it. */
    static void execute(Connection connection, String sql) throws SQLException {
        try (java.sql.Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    /** The first value that a query gives, as text. The SQL is sent as it stands. */
    static @Nullable String value(Connection connection, String sql) throws SQLException {
        try (java.sql.Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery(sql)) {
            return row.next() ? row.getString(1) : null;
        }
    }

    /** Runs a query of the catalog through JDBI. The SQL must be a constant, because JDBI parses it. */
    static <T> List<T> query(Handle handle, String sql, Mapper<T> mapper, @Nullable String... values) {
        try (org.jdbi.v3.core.statement.Query query = handle.createQuery(sql)) {
            for (int i = 0; i < values.length; i++) {
                String value = values[i];
                query.bind(i, (at, statement, context) -> statement.setString(at, value));
            }
            return query.map((row, context) -> mapper.map(row)).list();
        }
    }

    /** Reads and closes a result. */
    static <T> List<T> list(ResultSet rows, Mapper<T> mapper) throws SQLException {
        try (rows) {
            List<T> items = new ArrayList<>();
            while (rows.next()) {
                items.add(mapper.map(rows));
            }
            return items;
        }
    }

    static Name name(ResultSet row) throws SQLException {
        return new Name(row.getString(1), row.getString(2));
    }

    /** For clean-up, where a failure would only hide the one that matters. */
    static void closeQuietly(@Nullable AutoCloseable resource) {
        try {
            if (resource != null) {
                resource.close();
            }
        } catch (Exception e) {
            System.getLogger(Jdbc.class.getPackageName())
                    .log(System.Logger.Level.DEBUG, "Closing failed with {0}", e.getClass());
        }
    }
}
