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
import dev.eof.api.internal.BatchReader;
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
    private final FetchSizer sizer;

    private SelectedRows(
            SqlDatabase database,
            Table table,
            List<MappedColumn> columns,
            ConnectionLease lease,
            JdbcStatement statement,
            ResultSet result,
            FetchSizer sizer) {
        this.database = database;
        this.table = table;
        this.columns = columns.toArray(MappedColumn[]::new);
        this.lease = lease;
        this.statement = statement;
        this.result = result;
        this.sizer = sizer;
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
            FetchSizer sizer = new FetchSizer(columns);
            if (streams) {
                lease.stream(statement, sizer.size());
                sizer.streamsBy(statement.driver().getFetchSize());
            }
            return new SelectedRows(
                    database,
                    table,
                    columns,
                    lease,
                    statement,
                    database.watch(statement, statement::executeQuery),
                    sizer);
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
    public boolean read(List<@Nullable Object[]> rows, int most) {
        lease.session().claim();
        try {
            return database.watch(statement, () -> {
                long weight = 0;
                for (int count = 0; count < most && weight < BatchReader.MOST_WEIGHT; count++) {
                    if (!result.next()) {
                        return false;
                    }
                    @Nullable Object[] row = row();
                    rows.add(row);
                    weight += sizer.weigh(row, result);
                }
                return true;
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
