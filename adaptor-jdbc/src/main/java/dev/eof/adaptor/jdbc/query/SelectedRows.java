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
import dev.eof.api.internal.BatchReader;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Aggregation;
import dev.eof.api.spi.Query;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The rows of a query, as values of their attributes. */
public final class SelectedRows implements RowCursor.Source<@Nullable Object[]> {
    /** Makes the values of the row that a result is at. */
    interface RowDecoder extends Function<ResultSet, @Nullable Object[]> {}

    private final SqlDatabase database;
    private final Table table;
    private final RowDecoder decoder;
    private final ConnectionLease lease;
    private final JdbcStatement statement;
    private final ResultSet result;
    private final FetchSizer sizer;

    private SelectedRows(
            SqlDatabase database,
            Table table,
            RowDecoder decoder,
            ConnectionLease lease,
            JdbcStatement statement,
            ResultSet result,
            FetchSizer sizer) {
        this.database = database;
        this.table = table;
        this.decoder = decoder;
        this.lease = lease;
        this.statement = statement;
        this.result = result;
        this.sizer = sizer;
    }

    /** Runs the SQL of a query, in the channel's transaction if it has one. */
    public static SelectedRows of(SqlDatabase database, @Nullable SqlSession transaction, Query query, Select select) {
        Table table = query.table();
        List<MappedColumn> columns = select.columns();

        // A locking query runs to its end at once, so that every row is locked however few are read.
        boolean streams = !query.locks() && !query.buffered() && !select.isSmall();
        Request request =
                new Request(table, select.sql(), streams, new FetchSizer(columns), new ColumnDecoder(table, columns));
        return open(database, transaction, request, lease -> {
            database.lent().read(lease.session(), query);
            if (query.locks() && !database.dialect().queries().locksBySelect()) {
                touch(database, lease, new SelectWriter(database, table).touch(query));
            }
        });
    }

    /** The same for an aggregation. */
    static SelectedRows of(
            SqlDatabase database,
            @Nullable SqlSession transaction,
            Aggregation aggregation,
            Sql sql,
            boolean streams,
            RowDecoder decoder) {
        Request request = new Request(aggregation.table(), sql, streams, new FetchSizer(List.of()), decoder);
        return open(database, transaction, request, lease -> database.lent().read(lease.session(), aggregation));
    }

    private record Request(Table table, Sql sql, boolean streams, FetchSizer sizer, RowDecoder decoder) {}

    /** What must happen on the connection before the statement runs. */
    private interface Preparation {
        void run(ConnectionLease lease) throws SQLException;
    }

    private static SelectedRows open(
            SqlDatabase database, @Nullable SqlSession transaction, Request request, Preparation preparation) {
        Table table = request.table;
        ConnectionLease lease = new ConnectionLease(
                database, transaction, request.streams ? Connections.Use.STREAM : Connections.Use.WORK);
        JdbcStatement opened = null;
        try {
            preparation.run(lease);
            JdbcStatement statement = database.prepareQuery(lease.session(), request.sql);
            opened = statement;
            FetchSizer sizer = request.sizer;
            if (request.streams) {
                lease.stream(statement, sizer.size());
                sizer.streamsBy(statement.driver().getFetchSize());
            }
            return new SelectedRows(
                    database,
                    table,
                    request.decoder,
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
                    @Nullable Object[] row = decoder.apply(result);
                    rows.add(row);
                    weight += sizer.weigh(row, result);
                }
                return true;
            });
        } catch (SQLException e) {
            throw database.failure(e, "read " + table, table);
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
