package dev.eof.adaptor.jdbc;

import dev.eof.api.StoreException;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Query;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.DateTimeException;
import java.util.List;
import java.util.StringJoiner;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** The rows of a query, as values of their attributes. */
final class SelectedRows implements RowCursor.Source<@Nullable Object[]> {
    private final Store store;
    private final Table table;
    private final Field[] fields;
    private final Lease lease;
    private final PreparedStatement statement;
    private final ResultSet result;

    private SelectedRows(
            Store store, Table table, List<Field> fields, Lease lease, PreparedStatement statement, ResultSet result) {
        this.store = store;
        this.table = table;
        this.fields = fields.toArray(Field[]::new);
        this.lease = lease;
        this.statement = statement;
        this.result = result;
    }

    static SelectedRows of(Store store, @Nullable Handle transaction, Query query) {
        Table table = query.table();
        List<Field> fields = store.catalog.fields(table, query.columns());
        Sql sql = new SelectWriter(store, table).select(query, fields);
        Lease lease = new Lease(store, transaction);
        PreparedStatement opened = null;
        try {
            if (query.locks() && !store.dialect.locksBySelect()) {
                touch(store, lease, new SelectWriter(store, table).touch(query));
            }
            PreparedStatement statement = lease.connection().prepareStatement(sql.text());
            opened = statement;
            sql.bind(statement);
            // A locking query runs to its end at once, so that every row is locked however few are read.
            if (!query.locks() && !query.buffered() && !SelectWriter.isSmall(query)) {
                lease.stream(statement);
            }
            return new SelectedRows(
                    store, table, fields, lease, statement, store.watch(statement, statement::executeQuery));
        } catch (SQLException | RuntimeException e) {
            Jdbc.closeQuietly(opened);
            lease.close();
            throw store.failure(e, "read " + table, table);
        }
    }

    private static void touch(Store store, Lease lease, Sql sql) throws SQLException {
        try (PreparedStatement statement = lease.connection().prepareStatement(sql.text())) {
            sql.bind(statement);
            store.watchLocking(statement, statement::executeUpdate);
        }
    }

    @Override
    public void read(List<@Nullable Object[]> rows, int most) {
        try {
            store.watch(statement, () -> {
                for (int count = 0; count < most && result.next(); count++) {
                    rows.add(row());
                }
                return rows;
            });
        } catch (SQLException e) {
            throw store.failure(e, "read " + table, table);
        }
    }

    private @Nullable Object[] row() {
        @Nullable Object[] row = new Object[fields.length];
        int i = 0;
        try {
            for (; i < row.length; i++) {
                row[i] = fields[i].read(result, i + 1);
            }
            return row;
        } catch (SQLException | IllegalArgumentException | DateTimeException e) {
            throw new StoreException("The column " + fields[i].column.name() + " of " + table + whichRow()
                    + " holds a value that does not fit " + fields[i].attribute + ": " + e.getMessage()
                    + ". Mend the value, or change the attribute's type.");
        }
    }

    private String whichRow() {
        StringJoiner key = new StringJoiner(", ", ", in the row with ", ",").setEmptyValue("");
        try {
            for (int i = 0; i < fields.length; i++) {
                if (table.primaryKey().contains(fields[i].attribute)) {
                    key.add(fields[i].column.name() + " " + result.getString(i + 1));
                }
            }
            return key.toString();
        } catch (SQLException e) {
            return "";
        }
    }

    @Override
    public void close() {
        Jdbc.closeQuietly(result);
        Jdbc.closeQuietly(statement);
        lease.close();
    }
}
