package dev.eof.adaptor.mongodb.server;

import com.mongodb.client.MongoCursor;
import com.mongodb.client.model.Aggregates;
import com.mongodb.client.model.Projections;
import dev.eof.access.adaptor.ChangeFeed;
import dev.eof.adaptor.mongodb.codec.RowCodec;
import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Table;
import dev.eof.api.value.Tuple;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.RawBsonDocument;
import org.bson.codecs.BsonDocumentCodec;
import org.jspecify.annotations.Nullable;

/** A database's change stream. The driver resumes it after a failover, and throws where it cannot. */
public final class ChangeStream implements ChangeFeed {
    private static final long WAIT_MILLIS = 200;

    private final List<Table> tables;
    private final Requests requests;
    private final MongoCursor<BsonDocument> events;

    public ChangeStream(Deployment deployment, Requests requests, List<Table> tables) {
        if (!deployment.features(requests).transactions()) {
            throw new UnsupportedByStoreException(
                    "A standalone MongoDB has no change streams. Use a replica set, or remove watchChanges.");
        }
        this.tables = tables;
        this.requests = requests;
        this.events = requests.run(
                null,
                () -> deployment
                        .database()
                        .watch(List.of(Aggregates.project(Projections.include("operationType", "ns", "documentKey"))))
                        .maxAwaitTime(WAIT_MILLIS, TimeUnit.MILLISECONDS)
                        .withDocumentClass(BsonDocument.class)
                        .cursor());
    }

    @Override
    public List<Change> poll() {
        List<Change> changes = new ArrayList<>();
        try {
            do {
                BsonDocument event = events.tryNext();
                if (event != null) {
                    read(event, changes);
                }
            } while (events.available() > 0);
        } catch (RuntimeException e) {
            throw requests.failures().translate(null, e);
        }
        return changes;
    }

    private void read(BsonDocument event, List<Change> changes) {
        String operation = event.getString("operationType").getValue();
        if (!event.containsKey("documentKey")) {
            throw new StoreException("MongoDB reported the event " + operation + ".");
        }
        for (Table table : tables) {
            if (new BsonString(table.name()).equals(event.getDocument("ns").get("coll"))) {
                changes.add(new Change(table, operation.equals("insert") ? List.of() : keys(table, event)));
            }
        }
    }

    /** The key of the changed row, or null if the document's _id, which is all that an event names, does not give it. */
    private static @Nullable List<Tuple> keys(Table table, BsonDocument event) {
        RawBsonDocument id = new RawBsonDocument(event.getDocument("documentKey"), new BsonDocumentCodec());
        Tuple key = Tuple.of(new RowCodec(table, table.primaryKey()).row(id));
        return key.hasNull() ? null : List.of(key);
    }

    @Override
    public void close() {
        requests.cleanUp(events::close);
    }
}
