package dev.eof.adaptor.mongodb.write;

import com.mongodb.client.model.WriteModel;
import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.codec.RequiredFields;
import dev.eof.adaptor.mongodb.codec.Revision;
import dev.eof.adaptor.mongodb.codec.RowCodec;
import dev.eof.adaptor.mongodb.server.CollectionCalls;
import dev.eof.adaptor.mongodb.server.CollectionInfo;
import dev.eof.api.StoreException;
import dev.eof.api.model.Attribute;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.bson.codecs.BsonDocumentCodec;
import org.jspecify.annotations.Nullable;

/** Updates or deletes rows by reading their documents first, so that an update is the smallest change to what is stored. */
final class RevisingWrites {
    private static final BsonDocumentCodec CODEC = new BsonDocumentCodec();

    private final Write write;
    private final CollectionCalls calls;
    private final DuplicateKeys duplicates;

    RevisingWrites(Write write, CollectionCalls calls, DuplicateKeys duplicates) {
        this.write = write;
        this.calls = calls;
        this.duplicates = duplicates;
    }

    /** Writes those of the rows' documents that are wanted, and returns how many were as expected. */
    int send(List<RowEdit> batch, BiPredicate<RowEdit, BsonDocument> wanted) {
        CollectionInfo collection = calls.info();
        RequiredFields required = collection.requiredFields();
        RowCodec changedValues = new RowCodec(write.table(), write.columns());
        StoredDocuments documents = new StoredDocuments(write, calls, duplicates.columns());
        // A row may take a key that an earlier row gives up, and a router moves only one document in a request.
        boolean oneByOne = duplicates.concernsUpdates() || collection.mayMove(write.columns());
        List<WriteModel<BsonDocument>> models = new ArrayList<>();
        int matched = 0;
        for (Map.Entry<RowEdit, RawBsonDocument> found : documents.find(batch).entrySet()) {
            RowEdit edit = found.getKey();
            RawBsonDocument stored = found.getValue();
            BsonDocument filter =
                    wanted.test(edit, stored) ? documents.filterFor(stored).orElse(null) : null;
            if (filter == null) {
                continue;
            }
            if (write.kind() == Write.Kind.DELETE) {
                models.add(calls.delete(filter, false));
                continue;
            }
            duplicates.checkUpdate(edit.row, stored);
            BsonDocument before = stored.decode(CODEC);
            BsonDocument after = revised(before, changedValues.row(stored), edit, required);
            Optional<BsonDocument> update = UpdateOperators.between(before, after);
            if (update.isEmpty()) {
                models.add(calls.replace(filter, after));
            } else if (update.get().isEmpty()) {
                matched++;
            } else {
                models.add(calls.update(filter, update.get(), false));
            }
            if (oneByOne) {
                matched += calls.write(models, true);
                models.clear();
            }
        }
        return matched + calls.write(models, collection.constrains(write.columns()));
    }

    private BsonDocument revised(BsonDocument before, @Nullable Object[] read, RowEdit edit, RequiredFields required) {
        BsonDocument after = before.clone();
        for (int i = 0; i < read.length; i++) {
            Attribute column = write.columns().get(i);
            String[] steps = FieldPaths.steps(column);
            RequiredFields rules = required.at(steps);
            BsonValue stored = FieldPaths.get(before, steps);
            BsonValue value = edit.values[i];
            Object old = read[i];
            if (value != null) {
                requireDocumentsAround(column, before);
                FieldPaths.put(
                        after,
                        steps,
                        stored == null || old == null
                                ? rules.completed(value)
                                : Revision.of(column, stored, old, value, rules));
            } else if (old != null && rules.isRequired()) {
                FieldPaths.put(after, steps, BsonNull.VALUE);
            } else if (old != null
                    && FieldPaths.get(after, Arrays.copyOf(steps, steps.length - 1)) instanceof BsonDocument parent) {
                parent.remove(steps[steps.length - 1]);
            }
        }
        MongooseVersion.raise(before, after);
        return after;
    }

    /** What lies below a plain value reads as null, but setting it would destroy that value. */
    private void requireDocumentsAround(Attribute column, BsonDocument stored) {
        String[] steps = FieldPaths.steps(column);
        for (int depth = 1; depth < steps.length; depth++) {
            BsonValue parent = FieldPaths.get(stored, Arrays.copyOf(steps, depth));
            if (parent != null && !parent.isNull() && !parent.isDocument()) {
                throw new StoreException(
                        "Cannot set " + column + " in the collection " + write.table() + ", since the field "
                                + steps[depth - 1] + " holds no document. Nothing was saved. Correct the document.");
            }
        }
    }
}
