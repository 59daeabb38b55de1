package dev.eof.adaptor.jdbc.query;

import dev.eof.adaptor.jdbc.database.ChannelCatalog;
import dev.eof.adaptor.jdbc.database.ChannelSession;
import dev.eof.adaptor.jdbc.database.RowCursor;
import dev.eof.adaptor.jdbc.database.SqlDatabase;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Aggregation;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs aggregations on one channel. */
public record AggregatedRows(SqlDatabase database, ChannelSession channel, ChannelCatalog catalog) {
    /** So many groups are asked for at once, since PostgreSQL works on a streamed result with one process only. */
    public static final int MOST_AT_ONCE = 20_000;

    public Cursor<@Nullable Object[]> of(Aggregation aggregation) {
        List<@Nullable Object[]> rows = run(aggregation, MOST_AT_ONCE).toList();
        return rows.size() < MOST_AT_ONCE ? Cursor.of(rows) : run(aggregation, Query.NO_LIMIT);
    }

    private Cursor<@Nullable Object[]> run(Aggregation aggregation, int limit) {
        Table table = aggregation.table();
        Sql sql = catalog.current(table, () -> new AggregationWriter(database, aggregation).write(limit));
        AggregationWriter reader = new AggregationWriter(database, aggregation);
        return channel.guarded(
                table,
                () -> RowCursor.open(
                        SelectedRows.of(
                                database,
                                channel.transaction(),
                                aggregation,
                                sql,
                                limit == Query.NO_LIMIT,
                                reader::read),
                        channel.registers()));
    }
}
