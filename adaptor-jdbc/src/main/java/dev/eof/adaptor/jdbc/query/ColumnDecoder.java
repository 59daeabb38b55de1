package dev.eof.adaptor.jdbc.query;

import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.api.StoreException;
import dev.eof.api.model.Table;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.DateTimeException;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Reads a row of a table's columns as the values of their attributes. */
final class ColumnDecoder implements SelectedRows.RowDecoder {
    private final Table table;
    private final MappedColumn[] columns;

    ColumnDecoder(Table table, List<MappedColumn> columns) {
        this.table = table;
        this.columns = columns.toArray(MappedColumn[]::new);
    }

    @Override
    public @Nullable Object[] apply(ResultSet result) {
        @Nullable Object[] row = new Object[columns.length];
        int i = 0;
        try {
            for (; i < row.length; i++) {
                row[i] = columns[i].read(result, i + 1);
            }
            return row;
        } catch (SQLException | IllegalArgumentException | DateTimeException e) {
            throw new StoreException("The column " + columns[i].stored().name() + " of " + table + whichRow(result)
                    + " holds a value that does not fit " + columns[i].attribute() + ": " + e.getMessage()
                    + ". Mend the value, or change the attribute's type.");
        }
    }

    /** Names the current row by its key, for a message. */
    private String whichRow(ResultSet result) {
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
}
