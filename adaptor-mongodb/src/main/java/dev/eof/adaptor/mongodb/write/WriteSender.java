package dev.eof.adaptor.mongodb.write;

import com.mongodb.client.model.InsertOneModel;
import com.mongodb.client.model.WriteModel;
import dev.eof.access.adaptor.Write;
import dev.eof.adaptor.mongodb.codec.RequiredFields;
import dev.eof.adaptor.mongodb.filter.ValueWeights;
import dev.eof.adaptor.mongodb.server.CollectionCalls;
import dev.eof.adaptor.mongodb.server.CollectionInfo;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.internal.Batches;
import dev.eof.api.value.Tuple;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.bson.BsonDocument;

/** Sends one write. It encodes every row when it is made, so that a value which MongoDB cannot hold is refused before any is sent. */
public final class WriteSender {
    /** The documents of this many rows may be read and held at once. */
    private static final int MOST_ROWS = 1000;

    private final Write write;
    private final CollectionCalls calls;
    private final InterimDocuments interim;
    private final List<BsonDocument> documents;
    private final List<RowEdit> edits;

    public WriteSender(Write write, CollectionCalls calls, InterimDocuments interim) {
        this.interim = interim;
        this.write = write;
        this.calls = calls;
        WriteEncoder encoder = new WriteEncoder(write);
        this.documents = write.kind() == Write.Kind.INSERT ? encoder.documents() : List.of();
        this.edits = write.kind() == Write.Kind.INSERT ? List.of() : encoder.edits();
    }

    /** Returns the number of documents inserted or matched. It blocks on the driver. */
    public int send() {
        CollectionInfo collection = calls.info();
        DuplicateKeys duplicates = new DuplicateKeys(write, calls);
        if (write.kind() == Write.Kind.INSERT) {
            duplicates.checkInserts();
            RequiredFields required = collection.requiredFields();
            List<WriteModel<BsonDocument>> inserts = new ArrayList<>();
            documents.forEach(document -> inserts.add(
                    new InsertOneModel<>(required.completed(document).asDocument())));
            return calls.write(inserts, false);
        }
        if (write.kind() == Write.Kind.UPDATE && collection.kind() == CollectionInfo.Kind.TIME_SERIES) {
            throw new UnsupportedByStoreException("MongoDB cannot update one measurement of the time-series collection "
                    + write.table() + ". Delete it, and insert a new one.");
        }
        DirectWrites direct = new DirectWrites(write, calls);
        RevisingWrites revising = new RevisingWrites(write, calls, duplicates, interim);
        int matched = 0;
        for (List<RowEdit> batch : batches()) {
            if (duplicates.concernsUpdates() || revising.needsWholeDocuments(batch) || !direct.suits(batch)) {
                matched += revising.send(batch, (edit, stored) -> true);
                continue;
            }
            int found = direct.send(batch);
            matched += found < batch.size() && direct.assumesForms(batch)
                    ? found + revising.send(batch, direct::passedOver)
                    : found;
        }
        return matched;
    }

    /** A row may be written twice, as in a swap of unique values. Its second write must see what the first one left. */
    private List<List<RowEdit>> batches() {
        List<List<RowEdit>> batches = new ArrayList<>();
        for (List<RowEdit> some : Batches.weighing(edits, WriteSender::weightOf, ValueWeights.MOST / 2)) {
            Set<Tuple> keys = new HashSet<>();
            for (RowEdit edit : some) {
                if (keys.isEmpty() || keys.contains(edit.key) || keys.size() == MOST_ROWS) {
                    batches.add(new ArrayList<>());
                    keys.clear();
                }
                keys.add(edit.key);
                batches.get(batches.size() - 1).add(edit);
            }
        }
        return batches;
    }

    private static long weightOf(RowEdit edit) {
        return ValueWeights.ofAll(edit.key);
    }
}
