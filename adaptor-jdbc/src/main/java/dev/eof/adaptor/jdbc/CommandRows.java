package dev.eof.adaptor.jdbc;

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
    private final Store store;
    private final Lease lease;
    private final java.sql.Statement statement;
    private final Routine routine;
    private final String action;
    private final Deque<String> cursors = new ArrayDeque<>();
    private java.sql.@Nullable Statement fetch;
    private @Nullable RawResult current;
    private SqlResults.@Nullable Row outputs;
    private boolean exhausted;
    private boolean hasResults;
    private boolean failed;

    CommandRows(Store store, Lease lease, java.sql.Statement statement, boolean hasRows, Routine routine, String action)
            throws SQLException {
        this.store = store;
        this.lease = lease;
        this.statement = statement;
        this.routine = routine;
        this.action = action;
        this.current = hasRows ? new RawResult(store.dialect, statement.getResultSet()) : null;
        this.hasResults = hasRows;
    }

    /** Known once the first rows have been asked for. */
    boolean hasResults() {
        return hasResults;
    }

    @Override
    public void read(List<SqlResults.Row> rows, int most) {
        int end = rows.size() + most;
        try {
            store.watch(fetch == null ? statement : fetch, () -> {
                boolean more = true;
                while (more && rows.size() < end) {
                    more = step(rows);
                }
                return more;
            });
        } catch (SQLException | IllegalArgumentException | DateTimeException e) {
            failed = true;
            throw store.failure(e, action, null);
        }
    }

    /** Adds a row or moves to the next result. False at the end. */
    private boolean step(List<SqlResults.Row> rows) throws SQLException {
        if (current != null) {
            SqlResults.Row row = current.next(cursors);
            if (row == null) {
                current = null;
            } else if (row.isAside()) {
                outputs = row.labels().isEmpty() ? outputs : row;
            } else {
                rows.add(row);
            }
        } else if (!exhausted) {
            nextResult();
        } else if (!cursors.isEmpty()) {
            Jdbc.closeQuietly(fetch);
            fetch = lease.connection().createStatement();
            fetch.setFetchSize(Lease.FETCH_SIZE);
            current = new RawResult(
                    store.dialect, fetch.executeQuery("FETCH ALL FROM " + store.dialect.quote(cursors.remove())));
        } else if (outputs != null) {
            rows.add(outputs);
            outputs = null;
        } else {
            return false;
        }
        return true;
    }

    private void nextResult() throws SQLException {
        if (statement.getMoreResults()) {
            current = new RawResult(store.dialect, statement.getResultSet());
            hasResults = true;
        } else if (statement.getUpdateCount() == -1) {
            exhausted = true;
            if (!routine.parameters().isEmpty()) {
                outputs = RawResult.outputs((CallableStatement) statement, routine.parameters(), hasResults);
                hasResults = true;
            }
        }
    }

    @Override
    public void close() {
        Jdbc.closeQuietly(fetch);
        Jdbc.closeQuietly(statement);
        try (lease) {
            if (!failed) {
                lease.commit();
            }
        } catch (JdbiException e) {
            throw store.failure(e, action, null);
        }
    }
}
