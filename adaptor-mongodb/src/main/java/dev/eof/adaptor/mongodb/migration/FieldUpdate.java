package dev.eof.adaptor.mongodb.migration;

import java.util.List;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/**
 * A change that the server makes to each document by itself, and which does nothing the second time.
 *
 * @param filter passes at least the documents that need it
 * @param stage the stage of a pipeline that makes it in any document
 * @param shortcut what is sent before the stage, or in its place, where an operator does the same for less
 */
record FieldUpdate(
        BsonDocument filter, BsonDocument stage, @Nullable Request shortcut) {
    /** An {@code updateMany}, with operators or with the stage of a pipeline. */
    record Request(BsonDocument filter, BsonDocument update) {
        boolean isPipeline() {
            return update.containsKey("$replaceWith");
        }
    }

    /** What is to be sent, in order. */
    List<Request> requests() {
        Request general = new Request(filter, stage);
        if (shortcut == null) {
            return List.of(general);
        }
        return shortcut.filter.equals(filter) ? List.of(shortcut) : List.of(shortcut, general);
    }
}
