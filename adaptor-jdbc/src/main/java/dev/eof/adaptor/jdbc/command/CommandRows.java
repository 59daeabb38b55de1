package dev.eof.adaptor.jdbc.command;

import dev.eof.adaptor.jdbc.database.ConnectionLease;
import dev.eof.adaptor.jdbc.database.RowCursor;
import dev.eof.adaptor.jdbc.database.SqlDatabase;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.JdbcStatement;
import dev.eof.adaptor.jdbc.sql.Routine;
import dev.eof.api.internal.BatchReader;
import java.sql.CallableStatement;
import java.sql.SQLException;
import java.time.DateTimeException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;

/** The rows of a command: those of each result set and of each cursor that it returns, then its output parameters. */
final class CommandRows implements RowCursor.Source<SqlResults.Row> {
    private final SqlDatabase database;
    private final ConnectionLease lease;
    private final JdbcStatement statement;
    private final Routine routine;
    private final String action;
    private final Deque<String> cursorQueries = new ArrayDeque<>();
    private @Nullable JdbcStatement fetch;
    private @Nullable RawResult current;
    private SqlResults.@Nullable Row outputs;
    private boolean exhausted;
    private boolean hasResults;
    private boolean failed;

    CommandRows(
            SqlDatabase database,
            ConnectionLease lease,
            JdbcStatement statement,
            boolean hasRows,
            Routine routine,
            String action)
            throws SQLException {
        this.database = database;
        this.lease = lease;
        this.statement = statement;
        this.routine = routine;
        this.action = action;
        this.current =
                hasRows ? new RawResult(database.dialect(), statement.driver().getResultSet()) : null;
        this.hasResults = hasRows;
    }

    /** Whether the command gave rows or output parameters. This is known once the first rows have been asked for. */
    boolean hasResults() {
        return hasResults;
    }

    @Override
    public boolean read(List<SqlResults.Row> rows, int most) {
        lease.session().claim();
        int end = rows.size() + most;
        try {
            return database.watch(fetch == null ? statement : fetch, () -> {
                boolean more = true;
                long weight = 0;
                while (more && rows.size() < end && weight < BatchReader.MOST_WEIGHT) {
                    int before = rows.size();
                    more = step(rows);
                    weight += rows.size() > before ? rows.get(before).weight() : 0;
                }
                return more;
            });
        } catch (SQLException | IllegalArgumentException | DateTimeException e) {
            failed = true;
            throw database.failure(e, action, null);
        }
    }

    /** Adds a row or moves to the next result. Returns false at the end. */
    private boolean step(List<SqlResults.Row> rows) throws SQLException {
        if (current != null) {
            SqlResults.Row row = current.next(cursorQueries);
            if (row == null) {
                current = null;
            } else if (row.isAside()) {
                outputs = row.labels().isEmpty() ? outputs : row;
            } else {
                rows.add(row);
            }
        } else if (!exhausted) {
            nextResult();
        } else if (!cursorQueries.isEmpty()) {
            JdbcCalls.closeQuietly(fetch);
            fetch = lease.session().plain(cursorQueries.remove());
            fetch.driver().setFetchSize(ConnectionLease.FETCH_SIZE);
            current = new RawResult(database.dialect(), fetch.executeQuery());
        } else if (outputs != null) {
            rows.add(outputs);
            outputs = null;
        } else {
            return false;
        }
        return true;
    }

    private void nextResult() throws SQLException {
        if (statement.driver().getMoreResults()) {
            current = new RawResult(database.dialect(), statement.driver().getResultSet());
            hasResults = true;
        } else if (statement.driver().getUpdateCount() == -1) {
            exhausted = true;
            if (!routine.parameters().isEmpty()) {
                outputs = RawResult.outputs((CallableStatement) statement.driver(), routine.parameters(), hasResults);
                hasResults = true;
            }
        }
    }

    @Override
    public void close() {
        lease.closeQuietly(fetch);
        lease.closeQuietly(statement);
        try (lease) {
            if (!failed) {
                lease.commit();
            }
        } catch (SQLException | JdbiException e) {
            throw database.failure(e, action, null);
        }
    }
}
