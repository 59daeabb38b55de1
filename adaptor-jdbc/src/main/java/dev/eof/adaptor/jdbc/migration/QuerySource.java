package dev.eof.adaptor.jdbc.migration;

import static java.util.Objects.requireNonNull;

import dev.eof.adaptor.jdbc.database.ConnectionLease;
import dev.eof.adaptor.jdbc.database.RowCursor;
import dev.eof.adaptor.jdbc.database.SqlDatabase;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.JdbcStatement;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;

/** The rows of a query that has no time limit. It is sent when they are first asked for. */
final class QuerySource<T> implements RowCursor.Source<T> {
    private final SqlDatabase database;
    private final ConnectionLease lease;
    private final boolean onHeldSession;
    private final String action;
    private final String query;
    private final JdbcCalls.Mapper<T> mapper;
    private @Nullable JdbcStatement statement;
    private @Nullable ResultSet result;
    private boolean began;

    QuerySource(
            SqlDatabase database,
            ConnectionLease lease,
            boolean onHeldSession,
            String action,
            String query,
            JdbcCalls.Mapper<T> mapper) {
        this.database = database;
        this.lease = lease;
        this.onHeldSession = onHeldSession;
        this.action = action;
        this.query = query;
        this.mapper = mapper;
    }

    @Override
    public boolean read(List<T> rows, int most) {
        try {
            ResultSet open = result != null ? result : start();
            return database.limits().untimed(requireNonNull(statement), () -> {
                for (int i = 0; i < most; i++) {
                    if (!open.next()) {
                        return false;
                    }
                    rows.add(mapper.map(open));
                }
                return true;
            });
        } catch (SQLException | JdbiException e) {
            throw database.failure(e, action, null);
        }
    }

    private ResultSet start() throws SQLException {
        SqlSession session = lease.session();
        if (onHeldSession && database.dialect().rules().streamsInTransaction() && !session.isInLendersTransaction()) {
            session.begin();
            began = true;
        }
        JdbcStatement sent = session.plain(query);
        statement = sent;
        sent.driver().setEscapeProcessing(false);
        lease.stream(sent);
        ResultSet open = database.limits().untimed(sent, sent::executeQuery);
        result = open;
        return open;
    }

    @Override
    public void close() {
        lease.closeQuietly(result);
        lease.closeQuietly(statement);
        if (began) {
            database.limits().cleanUp(lease.session(), lease.session()::rollback);
        }
        lease.close();
    }
}
