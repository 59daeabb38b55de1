package dev.eof.adaptor.mongodb.write;

import com.mongodb.client.model.WriteModel;
import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.mongodb.server.CollectionCalls;
import dev.eof.adaptor.mongodb.server.CollectionInfo;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.bson.codecs.BsonDocumentCodec;

/** Updates or deletes rows by reading their documents first, so that an update is the smallest change to what is stored. */
final class RevisingWrites {
    private static final BsonDocumentCodec CODEC = new BsonDocumentCodec();

    private final Write write;
    private final CollectionCalls calls;
    private final DuplicateKeys duplicates;
    private final InterimDocuments interim;

    RevisingWrites(Write write, CollectionCalls calls, DuplicateKeys duplicates, InterimDocuments interim) {
        this.interim = interim;
        this.write = write;
        this.calls = calls;
        this.duplicates = duplicates;
    }

    /** Whether a row of a batch is written twice, so that its fields may have to be put back in their order. */
    boolean needsWholeDocuments(List<RowEdit> batch) {
        return write.kind() == Write.Kind.UPDATE
                && batch.stream().anyMatch(edit -> interim.concerns(write.table(), edit));
    }

    /** Writes those of the rows' documents that are wanted, and returns how many were as expected. */
    int send(List<RowEdit> batch, BiPredicate<RowEdit, BsonDocument> wanted) {
        CollectionInfo collection = calls.info();
        DocumentReviser reviser = new DocumentReviser(write, collection.requiredFields());
        StoredDocuments documents = new StoredDocuments(write, calls, duplicates.columns(), needsWholeDocuments(batch));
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
            BsonDocument after;
            boolean reorders = false;
            if (interim.concerns(write.table(), edit)) {
                RawBsonDocument original = interim.original(write.table(), edit, stored);
                after = InterimDocuments.inOrderOf(original.decode(CODEC), reviser.revised(before, original, edit));
                reorders = !UpdateOperators.keepsOrder(before, after);
            } else {
                after = reviser.revised(before, stored, edit);
            }
            Optional<BsonDocument> update = reorders ? Optional.empty() : UpdateOperators.between(before, after);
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
}
