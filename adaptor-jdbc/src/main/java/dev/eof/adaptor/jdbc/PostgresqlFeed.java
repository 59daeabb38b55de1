package dev.eof.adaptor.jdbc;

import dev.eof.access.adaptor.ChangeFeed;
import dev.eof.api.model.Table;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.postgresql.PGConnection;
import org.postgresql.PGNotification;

/** Listens for {@link Notices} on a connection of its own. Loaded only for PostgreSQL, whose driver it needs. */
final class PostgresqlFeed implements ChangeFeed {
    private static final int WAIT_MILLIS = 200;
    private static final int POLLS_BETWEEN_CHECKS = 25;
    private static final int CHECK_SECONDS = 10;

    private final Store store;
    private final Notices notices;
    private final List<Table> tables;
    private final Handle handle;
    private long polls;

    PostgresqlFeed(Store store, Notices notices, List<Table> tables) {
        this.store = store;
        this.notices = notices;
        this.tables = tables;
        this.handle = store.openLasting();
        try {
            Jdbc.execute(handle.getConnection(), "LISTEN " + Notices.CHANNEL);
        } catch (SQLException e) {
            close();
            throw store.failure(e, "listen for changes", null);
        }
    }

    @Override
    public List<Change> poll() {
        Connection connection = handle.getConnection();
        try {
            // Waiting alone would never notice a server that has gone silent.
            if (++polls % POLLS_BETWEEN_CHECKS == 0 && !connection.isValid(CHECK_SECONDS)) {
                throw new SQLException("the server does not answer");
            }
            PGNotification[] heard = connection.unwrap(PGConnection.class).getNotifications(WAIT_MILLIS);
            return Stream.ofNullable(heard)
                    .flatMap(Stream::of)
                    .flatMap(notice -> notices.read(notice.getParameter(), tables).stream())
                    .toList();
        } catch (SQLException e) {
            throw store.failure(e, "listen for changes", null);
        }
    }

    @Override
    public void close() {
        Jdbc.closeQuietly(() -> Jdbc.execute(handle.getConnection(), "UNLISTEN " + Notices.CHANNEL));
        Jdbc.closeQuietly(handle);
    }
}
