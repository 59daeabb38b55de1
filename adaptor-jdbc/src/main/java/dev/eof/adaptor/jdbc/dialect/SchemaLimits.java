package dev.eof.adaptor.jdbc.dialect;

import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Table;
import java.nio.charset.StandardCharsets;

/**
 * The largest table that a database can create. PostgreSQL cuts a longer name in silence, and the others refuse it only
 * when some tables have been made.
 *
 * @param longestName the longest name of a table, column, schema or sequence
 * @param countsBytes whether that is in bytes of UTF-8, and not in characters
 * @param mostColumns the most columns in a table
 */
public record SchemaLimits(int longestName, boolean countsBytes, int mostColumns) {
    static final SchemaLimits UNKNOWN = new SchemaLimits(Integer.MAX_VALUE, false, Integer.MAX_VALUE);

    void checkName(String name, Object owner) {
        int length = countsBytes ? name.getBytes(StandardCharsets.UTF_8).length : name.length();
        if (length > longestName) {
            throw new UnsupportedByStoreException(owner + ": the name '" + name + "' has " + length
                    + (countsBytes ? " bytes" : " characters") + ", and this database keeps " + longestName
                    + ". Give it a shorter one in the model.");
        }
    }

    void checkColumns(int columns, Table table) {
        if (columns > mostColumns) {
            throw new UnsupportedByStoreException(table.entity() + ": the table " + table + " needs " + columns
                    + " columns, and this database allows " + mostColumns
                    + ". Split the entity, or gather attributes in an embedded one.");
        }
    }
}
