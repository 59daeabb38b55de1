package dev.eof.adaptor.jdbc.query;

import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.connection.Connections;
import dev.eof.adaptor.jdbc.database.ConnectionLease;
import dev.eof.adaptor.jdbc.database.RowCursor;
import dev.eof.adaptor.jdbc.database.SqlDatabase;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.JdbcStatement;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.api.StoreException;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Query;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.DateTimeException;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** The rows of a query, as values of their attributes. */
public final class SelectedRows implements RowCursor.Source<@Nullable Object[]> {
    private final SqlDatabase database;
    private final Table table;
    private final MappedColumn[] columns;
    private final ConnectionLease lease;
    private final JdbcStatement statement;
    private final ResultSet result;

    private SelectedRows(
            SqlDatabase database,
            Table table,
            List<MappedColumn> columns,
            ConnectionLease lease,
            JdbcStatement statement,
            ResultSet result) {
        this.database = database;
        this.table = table;
        this.columns = columns.toArray(MappedColumn[]::new);
        this.lease = lease;
        this.statement = statement;
        this.result = result;
    }

    /** Runs the SQL of a query, in the channel's transaction if it has one. */
    public static SelectedRows of(SqlDatabase database, @Nullable SqlSession transaction, Query query, Sql sql) {
        Table table = query.table();
        List<MappedColumn> columns = database.catalog().columns(table, query.columns());

        // A locking query runs to its end at once, so that every row is locked however few are read.
        boolean streams = !query.locks() && !query.buffered() && !SelectWriter.isSmall(query);
        ConnectionLease lease =
                new ConnectionLease(database, transaction, streams ? Connections.Use.STREAM : Connections.Use.WORK);
        JdbcStatement opened = null;
        try {
            database.lent().read(lease.session(), query);
            if (query.locks() && !database.dialect().queries().locksBySelect()) {
                touch(database, lease, new SelectWriter(database, table).touch(query));
            }
            JdbcStatement statement = database.prepareQuery(lease.session(), sql);
            opened = statement;
            if (streams) {
                lease.stream(statement);
            }
            return new SelectedRows(
                    database, table, columns, lease, statement, database.watch(statement, statement::executeQuery));
        } catch (SQLException | RuntimeException e) {
            JdbcCalls.closeQuietly(opened);
            lease.close();
            throw database.failure(e, "read " + table, table);
        }
    }

    private static void touch(SqlDatabase database, ConnectionLease lease, Sql sql) throws SQLException {
        try (JdbcStatement statement = lease.session().prepare(sql)) {
            database.watchLocking(statement, statement::executeUpdate);
        }
    }

    @Override
    public void read(List<@Nullable Object[]> rows, int most) {
        lease.session().claim();
        try {
            database.watch(statement, () -> {
                for (int count = 0; count < most && result.next(); count++) {
                    rows.add(row());
                }
                return rows;
            });
        } catch (SQLException e) {
            throw database.failure(e, "read " + table, table);
        }
    }

    private @Nullable Object[] row() {
        @Nullable Object[] row = new Object[columns.length];
        int i = 0;
        try {
            for (; i < row.length; i++) {
                row[i] = columns[i].read(result, i + 1);
            }
            return row;
        } catch (SQLException | IllegalArgumentException | DateTimeException e) {
            throw new StoreException("The column " + columns[i].stored().name() + " of " + table + whichRow()
                    + " holds a value that does not fit " + columns[i].attribute() + ": " + e.getMessage()
                    + ". Mend the value, or change the attribute's type.");
        }
    }

    /** Names the current row by its key, for a message. */
    private String whichRow() {
        StringJoiner key = new StringJoiner(", ", ", in the row with ", ",").setEmptyValue("");
        try {
            for (int i = 0; i < columns.length; i++) {
                if (table.primaryKey().contains(columns[i].attribute())) {
                    key.add(columns[i].stored().name() + " " + result.getString(i + 1));
                }
            }
            return key.toString();
        } catch (SQLException e) {
            return "";
        }
    }

    @Override
    public void close() {
        lease.closeQuietly(() -> {
            try (statement) {
                result.close();
            }
        });
        lease.closeAfterQuery();
    }
}
