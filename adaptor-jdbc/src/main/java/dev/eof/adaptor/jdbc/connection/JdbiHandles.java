package dev.eof.adaptor.jdbc.connection;

import java.sql.Connection;
import java.util.Objects;
import org.jdbi.v3.core.ConnectionFactory;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jspecify.annotations.Nullable;

/**
 * Opens handles on connections that are open already, and stay so when the handle closes. They share one JDBI, which
 * costs far more than a handle, and so is made for the first of them. Thread-safe.
 */
final class JdbiHandles implements ConnectionFactory {
    @SuppressWarnings("ThreadLocalUsage")
    private final ThreadLocal<Connection> next = new ThreadLocal<>();

    private volatile @Nullable Jdbi jdbi;

    Handle on(Connection connection) {
        Jdbi known = jdbi;
        if (known == null) {
            // Threads that come together may each make one, and any of those will do.
            known = Jdbi.create(this);
            jdbi = known;
        }
        next.set(connection);
        try {
            return known.open();
        } finally {
            next.remove();
        }
    }

    @Override
    public Connection openConnection() {
        return Objects.requireNonNull(next.get());
    }

    @Override
    public void closeConnection(Connection connection) {}
}
