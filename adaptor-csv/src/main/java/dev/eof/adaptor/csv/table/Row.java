package dev.eof.adaptor.csv;

import dev.eof.adaptor.csv.format.Fields;
import dev.eof.adaptor.csv.format.Records;
import dev.eof.api.spi.Cursor;
import org.jspecify.annotations.Nullable;

/**
 * A record and its place.
 *
 * @param ordinal its position among the file's records, from 0; below 0 if it is not in the file yet
 * @param line where it starts; 0 if it is not in the file yet
 */
record Row(Fields fields, long ordinal, long line) {
    /** The rows of some records, the first of which has an ordinal. Each is valid until the next is read. */
    static Cursor<Row> of(Records records, long firstOrdinal) {
        return new Cursor<>() {
            private long ordinal = firstOrdinal;

            @Override
            public @Nullable Row next() {
                Fields fields = records.next();
                return fields == null ? null : new Row(fields, ordinal++, records.line());
            }
        };
    }

    /** A row that stays valid. */
    Row copy() {
        return new Row(fields.copy(), ordinal, line);
    }
}
