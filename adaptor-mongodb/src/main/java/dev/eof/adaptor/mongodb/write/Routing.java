package dev.eof.adaptor.mongodb.write;

import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.mongodb.codec.AttributeForms;
import dev.eof.adaptor.mongodb.codec.Encoder;
import dev.eof.adaptor.mongodb.server.ShardKey;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.FieldForm;
import dev.eof.api.value.ValueType;
import java.util.List;
import org.bson.BsonValue;
import org.jspecify.annotations.Nullable;

/** What the rows of a write say about the shards of their documents. On an unsharded collection that is nothing. */
final class Routing {
    /** The compared columns that are fields of the shard key. */
    final List<Attribute> columns;

    private final Write write;

    Routing(Write write, ShardKey shardKey) {
        this.write = write;
        this.columns = shardKey.among(write.compared());
    }

    @Nullable
    Object expected(RowEdit edit, Attribute column) {
        return edit.row.expected()[write.compared().indexOf(column)];
    }

    /** The usual form of a row's value, if it has others that a router would send to other shards; otherwise null. */
    @Nullable
    BsonValue pinnedForm(RowEdit edit, Attribute column) {
        Object value = columns.contains(column) ? expected(edit, column) : null;
        return value != null
                        && column.form() == FieldForm.USUAL
                        && !AttributeForms.others(column, value).isEmpty()
                ? Encoder.encode(column, value)
                : null;
    }

    /** Whether a document in that form ends the search. A second one is looked for only where the model says that keys are text. */
    boolean trustsUsualForm(RowEdit edit, Attribute column) {
        return pinnedForm(edit, column) != null
                && (column.type() != ValueType.STRING
                        || !write.table().primaryKey().contains(column));
    }
}
