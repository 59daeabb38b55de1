package dev.eof.adaptor.mongodb.write;

import com.mongodb.client.model.InsertOneModel;
import com.mongodb.client.model.WriteModel;
import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.filter.Filters;
import dev.eof.adaptor.mongodb.filter.ValueFilters;
import dev.eof.adaptor.mongodb.server.CollectionCalls;
import dev.eof.api.model.Attribute;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/** Sends one write. It encodes every row when it is made, so that a value which MongoDB cannot hold is refused before any is sent. */
public final class WriteSender {
    private final Write write;
    private final List<Attribute> columns;
    private final CollectionCalls calls;
    private final List<BsonDocument> encoded;

    public WriteSender(Write write, CollectionCalls calls) {
        this.write = write;
        this.columns = write.columns();
        this.calls = calls;
        this.encoded = WriteEncoder.encode(write);
    }

    /** Returns the number of documents inserted or matched. It blocks on the driver. */
    public int send() {
        DuplicateKeys duplicates = new DuplicateKeys(write, calls);
        List<WriteModel<BsonDocument>> models = new ArrayList<>();
        if (write.kind() == Write.Kind.INSERT) {
            duplicates.checkInserts();
            encoded.forEach(document -> models.add(new InsertOneModel<>(document)));
            return calls.write(models).getInsertedCount();
        }
        List<BsonDocument> filters = ConflictFilters.filters(write, calls);
        if (write.kind() == Write.Kind.DELETE) {
            filters.forEach(filter -> models.add(calls.deleteOne(filter)));
            return calls.write(models).getDeletedCount();
        }
        if (columns.isEmpty()) {
            return (int) filters.stream().filter(calls::anyMatch).count();
        }
        clearNullParents(filters);
        int matched = 0;
        // A row may take a key that an earlier row gives up, so each is checked just before it is written.
        boolean oneByOne = duplicates.concernsUpdates();
        for (int i = 0; i < filters.size(); i++) {
            duplicates.checkUpdate(write.rows().get(i), filters.get(i));
            models.add(calls.updateOne(filters.get(i), encoded.get(i)));
            if (oneByOne || i == filters.size() - 1) {
                matched += calls.write(models).getMatchedCount();
                models.clear();
            }
        }
        return matched;
    }

    /** The server makes a missing parent but will not replace a null one. Both read as null, so this changes no value. */
    private void clearNullParents(List<BsonDocument> filters) {
        List<WriteModel<BsonDocument>> models = new ArrayList<>();
        for (int i = 0; i < filters.size(); i++) {
            @Nullable Object[] values = write.rows().get(i).values();
            Set<String> parents = new HashSet<>();
            for (int column = 0; column < values.length; column++) {
                if (values[column] != null) {
                    parents.addAll(FieldPaths.parents(columns.get(column).externalName()));
                }
            }
            for (String parent : parents) {
                BsonDocument isNull = new BsonDocument(
                        parent, ValueFilters.ofType("null").append("$not", ValueFilters.ofType("array")));
                models.add(calls.updateOne(
                        Filters.all(List.of(filters.get(i), isNull)),
                        new BsonDocument("$unset", new BsonDocument(parent, BsonBoolean.TRUE))));
            }
        }
        if (!models.isEmpty()) {
            calls.write(models);
        }
    }
}
