package dev.eof.adaptor.mongodb;

import com.mongodb.MongoCommandException;
import com.mongodb.client.MongoDatabase;
import dev.eof.api.StoreException;
import dev.eof.api.model.Table;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.jspecify.annotations.Nullable;

/** Which collections exist, and with what indexes. Thread-safe. An answer is kept briefly, since others may change it. */
final class Catalog {
    /** A collection or a view, as it was at a {@link System#nanoTime}. */
    record Entry(boolean isView, BsonDocument options, List<BsonDocument> indexes, long readAt) {
        /** Whether its validator may object to a field that it does not know. */
        boolean forbidsExtraFields() {
            String validator =
                    options.getDocument("validator", new BsonDocument()).toJson();
            return validator.contains("additionalProperties") || validator.contains("maxProperties");
        }
    }

    private static final long KEPT_NANOS = Duration.ofSeconds(5).toNanos();
    static final int UNAUTHORIZED = 13;

    private final MongoDatabase database;
    private final Map<String, Entry> entries = new ConcurrentHashMap<>();

    Catalog(MongoDatabase database) {
        this.database = database;
    }

    /** MongoDB would take a misspelt collection for an empty one, and make it at the first write without its keys. */
    Entry require(Table table) {
        Entry entry = entries.get(table.name());
        if (entry == null || System.nanoTime() - entry.readAt() > KEPT_NANOS) {
            entry = refresh(table.name());
        }
        if (entry == null) {
            throw new StoreException("The MongoDB database " + database.getName() + " has no collection "
                    + table.name() + ", where " + table.entity() + " is kept. Create it with `eof schema --create`,"
                    + " or correct the entity's externalName.");
        }
        return entry;
    }

    /** Asks the server. Null if there is no such collection. */
    @Nullable
    Entry refresh(String name) {
        entries.remove(name);
        Entry entry = read(name);
        if (entry != null) {
            entries.put(name, entry);
        }
        return entry;
    }

    private @Nullable Entry read(String name) {
        BsonString wanted = new BsonString(name);
        try {
            for (BsonDocument found : database.listCollections(BsonDocument.class)
                    .filter(new BsonDocument("name", wanted))
                    .into(new ArrayList<>())) {
                if (wanted.equals(found.get("name"))) {
                    boolean isView = new BsonString("view").equals(found.get("type"));
                    List<BsonDocument> indexes = new ArrayList<>();
                    if (!isView) {
                        database.getCollection(name)
                                .listIndexes(BsonDocument.class)
                                .into(indexes);
                    }
                    return new Entry(
                            isView, found.getDocument("options", new BsonDocument()), indexes, System.nanoTime());
                }
            }
            return null;
        } catch (MongoCommandException e) {
            if (e.getCode() != UNAUTHORIZED) {
                throw e;
            }
            // A user who may not look can still read and write, with no index taken for granted.
            return new Entry(false, new BsonDocument(), List.of(), System.nanoTime());
        }
    }
}
