package dev.eof.adaptor.jdbc.query;

import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.database.ConnectionLease;
import dev.eof.api.internal.BatchReader;
import dev.eof.api.value.ValueType;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Keeps down the rows that a driver holds at a time, if they turn out to be large. For one result. */
final class FetchSizer {
    /** How many rows the driver is asked for before their size is known. */
    private static final int FIRST_ROWS = 32;

    private final boolean weighs;
    private boolean adjusts;
    private int size;
    private long rows;
    private long weight;

    FetchSizer(List<MappedColumn> columns) {
        long most = 0;
        for (MappedColumn column : columns) {
            boolean varies = column.type() == ValueType.STRING || column.type() == ValueType.BYTES;
            most += varies ? column.stored().size() : Long.BYTES;
        }
        this.weighs = most * ConnectionLease.FETCH_SIZE > 4L * BatchReader.MOST_WEIGHT;
        this.size = weighs ? FIRST_ROWS : ConnectionLease.FETCH_SIZE;
    }

    int size() {
        return size;
    }

    /** Notes the size that the statement got. A driver that streams in its own way is left alone. */
    void streamsBy(int fetchSize) {
        adjusts = weighs && fetchSize == size;
    }

    /** Returns the weight of a row that has just been read, or zero if no row can be large. */
    long weigh(@Nullable Object[] row, ResultSet result) throws SQLException {
        if (!weighs) {
            return 0;
        }
        long own = BatchReader.weightOf(row);
        rows++;
        weight += own;
        if (adjusts && rows % FIRST_ROWS == 0) {
            int fitting =
                    (int) Math.max(1, Math.min(ConnectionLease.FETCH_SIZE, BatchReader.MOST_WEIGHT * rows / weight));
            if (fitting != size) {
                size = fitting;
                result.setFetchSize(size);
            }
        }
        return own;
    }
}
