package dev.eof.adaptor.mongodb.server;

import com.mongodb.MongoCommandException;
import com.mongodb.client.MongoDatabase;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.api.StoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.jspecify.annotations.Nullable;

/** Knows which collections exist, and with what indexes. It keeps an answer only briefly, since others may change it. Thread-safe. */
public final class Catalog {
    /** A collection or a view, as it was at a {@link System#nanoTime}. */
    public record Entry(boolean isView, BsonDocument options, List<BsonDocument> indexes, long readAt) {
        boolean hasDefaultCollation() {
            return options.containsKey("collation");
        }

        /** Whether the server refuses two documents with the same stored values in these fields. */
        public boolean keepsUnique(List<Attribute> key) {
            Set<String> fields = key.stream().map(Attribute::externalName).collect(Collectors.toSet());
            return fields.contains(FieldPaths.ID)
                    || indexes.stream()
                            .anyMatch(index -> isUnique(index)
                                    && fields.containsAll(
                                            index.getDocument("key").keySet())
                                    && (!index.containsKey("partialFilterExpression")
                                            || index.getString("name")
                                                    .getValue()
                                                    .startsWith(UNIQUE_PREFIX)));
        }

        /** Whether its validator may object to a field that it does not know. */
        boolean forbidsExtraFields() {
            String validator =
                    options.getDocument("validator", new BsonDocument()).toJson();
            return validator.contains("additionalProperties") || validator.contains("maxProperties");
        }
    }

    /** The names of EOF's own unique indexes start with this. Where one is partial, it leaves out only nulls. */
    public static final String UNIQUE_PREFIX = "eof_unique_";

    private static final long KEPT_NANOS = Duration.ofSeconds(5).toNanos();
    static final int UNAUTHORIZED = 13;

    private final MongoDatabase database;
    private final Map<String, Entry> entries = new ConcurrentHashMap<>();

    Catalog(MongoDatabase database) {
        this.database = database;
    }

    public static boolean isUnique(BsonDocument index) {
        return BsonBoolean.TRUE.equals(index.get("unique"));
    }

    /** Throws if the collection is missing. MongoDB would take a misspelt one for empty, and make it at the first write without its keys. */
    public Entry require(Table table) {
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

    /** Asks the server anew, and returns null if there is no such collection. */
    public @Nullable Entry refresh(String name) {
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
