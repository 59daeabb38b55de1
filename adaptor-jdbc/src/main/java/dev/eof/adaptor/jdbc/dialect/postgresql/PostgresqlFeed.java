package dev.eof.adaptor.jdbc.dialect.postgresql;

import dev.eof.access.adaptor.ChangeFeed;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.StoreException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.postgresql.PGConnection;
import org.postgresql.PGNotification;

/**
 * Listens to a channel on a connection of its own. It uses PostgreSQL's driver, so it is loaded only when a feed opens.
 */
final class PostgresqlFeed implements ChangeFeed {
    private static final int WAIT_MILLIS = 200;
    private static final int ECHO_MILLIS = 1000;
    private static final int POLLS_BETWEEN_CHECKS = 25;
    private static final int CHECK_SECONDS = 10;

    private final SqlSession session;
    private final String channel;
    private final Function<String, List<Change>> reader;
    private final Function<SQLException, StoreException> failure;
    private long polls;

    PostgresqlFeed(
            Supplier<SqlSession> sessions,
            String channel,
            Function<String, List<Change>> reader,
            Function<SQLException, StoreException> failure) {
        this.session = sessions.get();
        this.channel = channel;
        this.reader = reader;
        this.failure = failure;
        try {
            boolean behindPooler = PostgresqlSession.of(session).behindPooler();
            session.execute("LISTEN " + channel);
            if (behindPooler && !hearsAnother(sessions)) {
                JdbcCalls.warn(
                        "watchChanges hears nothing, because a pooler does not keep its session. Other processes'"
                                + " saves will not show. Use the pooler's session mode, or connect to PostgreSQL directly.");
            }
        } catch (SQLException e) {
            close();
            throw failure.apply(e);
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** Sends a notice that means nothing from a second connection, and waits for it. */
    private boolean hearsAnother(Supplier<SqlSession> sessions) throws SQLException {
        try (SqlSession other = sessions.get()) {
            // A pooler is likely to hand over the session that listens, and its later clients did not ask for notices.
            other.execute("UNLISTEN " + channel + "; NOTIFY " + channel);
        }
        PGNotification[] heard = session.connection().unwrap(PGConnection.class).getNotifications(ECHO_MILLIS);
        return heard != null && heard.length > 0;
    }

    @Override
    public List<Change> poll() {
        Connection connection = session.connection();
        try {
            // Waiting alone would never notice a server that has gone silent.
            if (++polls % POLLS_BETWEEN_CHECKS == 0 && !connection.isValid(CHECK_SECONDS)) {
                throw new SQLException("the server does not answer");
            }
            PGNotification[] heard = connection.unwrap(PGConnection.class).getNotifications(WAIT_MILLIS);
            return Stream.ofNullable(heard)
                    .flatMap(Stream::of)
                    .flatMap(notice -> reader.apply(notice.getParameter()).stream())
                    .toList();
        } catch (SQLException e) {
            throw failure.apply(e);
        }
    }

    @Override
    public void close() {
        JdbcCalls.closeQuietly(() -> session.execute("UNLISTEN " + channel));
        JdbcCalls.closeQuietly(session);
    }
}
