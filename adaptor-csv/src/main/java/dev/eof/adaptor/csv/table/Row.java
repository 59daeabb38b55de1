package dev.eof.adaptor.csv.table;

import dev.eof.adaptor.csv.format.CsvRecord;
import dev.eof.adaptor.csv.format.Records;
import dev.eof.api.spi.Cursor;
import org.jspecify.annotations.Nullable;

/**
 * A record, with its place in the file.
 *
 * @param ordinal its position among the file's records, from 0; below 0 if it is not in the file yet
 * @param line where it starts; 0 if it is not in the file yet
 */
public record Row(CsvRecord fields, long ordinal, long line) {
    /** The rows of some records, the first of which has an ordinal. Each is valid until the next is read. */
    public static Cursor<Row> of(Records records, long firstOrdinal) {
        return new Cursor<>() {
            private long ordinal = firstOrdinal;

            @Override
            public @Nullable Row next() {
                CsvRecord fields = records.next();
                return fields == null ? null : new Row(fields, ordinal++, records.line());
            }
        };
    }

    /** A copy that stays valid after the parser has reused the record. */
    public Row copy() {
        return new Row(fields.copy(), ordinal, line);
    }
}
