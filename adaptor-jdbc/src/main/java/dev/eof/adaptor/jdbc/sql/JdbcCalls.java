package dev.eof.adaptor.jdbc.sql;

import dev.eof.api.internal.Log;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Helpers for reading and closing JDBC's objects. */
public final class JdbcCalls {
    static final String LOGGER_NAME = "dev.eof.adaptor.jdbc";

    private JdbcCalls() {}

    /** A call to the driver, which may wait for the database. */
    @FunctionalInterface
    public interface Call<T> {
        T run() throws SQLException;
    }

    /** Reads one row. */
    @FunctionalInterface
    public interface Mapper<T> {
        T map(ResultSet row) throws SQLException;
    }

    /** Reads and closes a result. */
    public static <T> List<T> list(ResultSet rows, Mapper<T> mapper) throws SQLException {
        try (rows) {
            List<T> items = new ArrayList<>();
            while (rows.next()) {
                items.add(mapper.map(rows));
            }
            return items;
        }
    }

    /** Closes a resource during a clean-up, where a failure would only hide the one that matters. */
    public static void closeQuietly(@Nullable AutoCloseable resource) {
        try {
            if (resource != null) {
                resource.close();
            }
        } catch (Exception e) {
            System.getLogger(LOGGER_NAME).log(System.Logger.Level.DEBUG, "Closing failed with {0}", e.getClass());
        }
    }

    /** Tells the application's log of a risk that the adaptor cannot remove. */
    public static void warn(String message) {
        Log.warn(LOGGER_NAME, message);
    }

    /** Reads a name from two columns of a row. */
    public static QualifiedName name(ResultSet row, String schemaLabel, String nameLabel) throws SQLException {
        return new QualifiedName(row.getString(schemaLabel), row.getString(nameLabel));
    }
}
