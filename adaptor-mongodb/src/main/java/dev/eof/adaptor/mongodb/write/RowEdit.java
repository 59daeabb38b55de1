package dev.eof.adaptor.mongodb.write;

import dev.eof.access.adaptor.Write;
import dev.eof.api.value.Tuple;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** One row of an update or a delete. */
final class RowEdit {
    final Write.Row row;
    final Tuple key;

    /** The new value of each column in its usual form, or null. */
    final @Nullable BsonValue[] values;

    RowEdit(Write.Row row, Tuple key, @Nullable BsonValue[] values) {
        this.row = row;
        this.key = key;
        this.values = values;
    }
}
