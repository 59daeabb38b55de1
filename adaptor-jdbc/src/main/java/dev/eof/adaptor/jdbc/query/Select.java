package dev.eof.adaptor.jdbc.query;

import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.database.SqlDatabase;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.api.spi.Query;
import java.util.List;

/**
 * A query as SQL.
 *
 * @param columns those of its result
 * @param isSmall whether it is known to give few rows
 */
public record Select(Sql sql, List<MappedColumn> columns, boolean isSmall) {
    static Select of(SqlDatabase database, Query query) {
        List<MappedColumn> columns = database.catalog().columns(query.table(), query.columns());
        return new Select(
                new SelectWriter(database, query.table()).select(query, columns), columns, SelectWriter.isSmall(query));
    }

    Select with(Sql other) {
        return new Select(other, columns, isSmall);
    }
}
