package dev.eof.adaptor.jdbc.dialect.postgresql;

import static java.util.Objects.requireNonNull;

import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.io.InputStream;
import java.sql.Connection;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * The driver's own methods of a connection. They are called by reflection, because the driver may be in a class loader
 * below the adaptor's. If a wrapper hides them, each number is zero and nothing is changed.
 */
final class PostgresqlDriver {
    private static final String INTERFACE = "org.postgresql.PGConnection";

    private record Found(Class<?> type, Object connection) {}

    private final @Nullable Found found;

    private PostgresqlDriver(@Nullable Found found) {
        this.found = found;
    }

    static PostgresqlDriver of(SqlSession session) {
        Connection connection = session.connection();
        Found found = find(connection, PostgresqlDriver.class.getClassLoader());
        if (found == null) {
            found = find(connection, Thread.currentThread().getContextClassLoader());
        }
        return new PostgresqlDriver(
                found != null ? found : find(connection, connection.getClass().getClassLoader()));
    }

    private static @Nullable Found find(Connection connection, @Nullable ClassLoader loader) {
        try {
            Class<?> type = Class.forName(INTERFACE, false, loader);
            Object unwrapped = connection.unwrap(type);
            return type.isInstance(unwrapped) ? new Found(type, unwrapped) : null;
        } catch (ClassNotFoundException | SQLException hidden) {
            return null;
        }
    }

    boolean isFound() {
        return found != null;
    }

    /** Runs a {@code COPY} from the client, and returns the number of rows. The driver must have been found. */
    long copyIn(String command, InputStream rows) throws SQLException {
        Object copies = requireNonNull(ask("getCopyAPI"));
        try {
            return (Long) copies.getClass()
                    .getMethod("copyIn", String.class, InputStream.class)
                    .invoke(copies, command, rows);
        } catch (ReflectiveOperationException e) {
            throw e.getCause() instanceof SQLException failure
                    ? failure
                    : new SQLException("the driver refused copyIn", e);
        }
    }

    void cancelQuery() throws SQLException {
        ask("cancelQuery");
    }

    /** The number of the server's process, as the driver was told when it connected. */
    int processNumber() throws SQLException {
        return number("getBackendPID");
    }

    /** After how many runs the driver keeps a statement in the session under a name; zero for never. */
    int prepareThreshold() throws SQLException {
        return number("getPrepareThreshold");
    }

    void setPrepareThreshold(int runs) throws SQLException {
        try {
            if (found != null) {
                found.type.getMethod("setPrepareThreshold", int.class).invoke(found.connection, runs);
            }
        } catch (ReflectiveOperationException e) {
            throw new SQLException("the driver refused setPrepareThreshold", e);
        }
    }

    /** Whether the driver sends each part of a prepared statement by itself, so that each is a transaction of its own. */
    boolean sendsPartsSingly() throws SQLException {
        return ask("getPreferQueryMode") instanceof Enum<?> mode && mode.name().equals("SIMPLE");
    }

    private int number(String getter) throws SQLException {
        return ask(getter) instanceof Integer number ? number : 0;
    }

    private @Nullable Object ask(String getter) throws SQLException {
        try {
            return found == null ? null : found.type.getMethod(getter).invoke(found.connection);
        } catch (ReflectiveOperationException e) {
            throw e.getCause() instanceof SQLException failure
                    ? failure
                    : new SQLException("the driver refused " + getter, e);
        }
    }
}
