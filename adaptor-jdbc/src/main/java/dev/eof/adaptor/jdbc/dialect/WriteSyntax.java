package dev.eof.adaptor.jdbc.dialect;

import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.sql.Sql;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How a database takes inserts and batches, and hands out new keys. Thread-safe. */
public class WriteSyntax {
    /** Whether the driver always reports the count and the new key of each row in a batch. */
    public boolean reportsBatches() {
        return true;
    }

    /** Whether one statement with many rows is faster than a batch. */
    public boolean insertsManyRows() {
        return false;
    }

    /**
     * Returns a query that gives an insert its rows from one array for each column, or null if a column has no array
     * type.
     */
    public @Nullable Sql arrayRows(List<MappedColumn> columns, List<@Nullable Object[]> rows) {
        return null;
    }

    /** The words that let an insert give its own value to an identity column. */
    public String overridingIdentity() {
        return " OVERRIDING SYSTEM VALUE";
    }

    /** Whether new keys come from {@code RETURNING}, one row at a time, and not from the driver. */
    public boolean returnsKeys() {
        return false;
    }

    /** A query that draws at least one and at most {@code count} keys from a sequence, whose name is already quoted. */
    public Sql nextValues(String sequence, int count) {
        return new Sql().add("VALUES (NEXT VALUE FOR " + sequence + ")");
    }
}
