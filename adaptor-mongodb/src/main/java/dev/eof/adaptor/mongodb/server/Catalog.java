package dev.eof.adaptor.mongodb.server;

import com.mongodb.MongoCommandException;
import com.mongodb.MongoException;
import com.mongodb.client.MongoDatabase;
import dev.eof.api.StoreException;
import dev.eof.api.model.Table;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.jspecify.annotations.Nullable;

/** Knows which collections exist, and what they are like. It keeps an answer only briefly, since others may change it. Thread-safe. */
public final class Catalog {
    private static final long KEPT_NANOS = Duration.ofSeconds(5).toNanos();
    private static final int UNAUTHORIZED = 13;

    private final MongoDatabase database;
    private final Function<String, ShardKey> shardKeys;
    private final Map<String, CollectionInfo> known = new ConcurrentHashMap<>();
    private final Set<String> withOtherKeyForms = ConcurrentHashMap.newKeySet();
    private final Projections projections = new Projections();

    Catalog(MongoDatabase database, Function<String, ShardKey> shardKeys) {
        this.database = database;
        this.shardKeys = shardKeys;
    }

    /** Throws a failure again, unless it says that the account lacks a privilege. */
    public static void requireUnauthorized(MongoException failure) {
        if (failure.getCode() != UNAUTHORIZED) {
            throw failure;
        }
    }

    /** Throws if the collection is missing. MongoDB would take a misspelt one for empty, and make it at the first write without its keys. */
    public CollectionInfo require(Table table) {
        CollectionInfo collection = find(table.name());
        if (collection == null) {
            table.formerNames().stream()
                    .filter(name -> find(name) != null)
                    .findFirst()
                    .ifPresent(former -> {
                        throw new StoreException("The collection of " + table.entity() + " still has its former name, "
                                + former + ". Run `eof migrate`.");
                    });
            throw new StoreException("The MongoDB database " + database.getName() + " has no collection "
                    + table.name() + ", where " + table.entity() + " is kept. Create it with `eof schema --create`,"
                    + " or correct the entity's externalName.");
        }
        return collection;
    }

    @Nullable
    CollectionInfo find(String name) {
        CollectionInfo collection = recent(name);
        return collection != null ? collection : refresh(name);
    }

    /** What is known without asking the server, or null. */
    @Nullable
    CollectionInfo recent(String name) {
        CollectionInfo collection = known.get(name);
        return collection == null || System.nanoTime() - collection.readAt() > KEPT_NANOS ? null : collection;
    }

    /** The server's latest answer, however old; null if there is none. It sends nothing. */
    public @Nullable CollectionInfo lastKnown(String name) {
        return known.get(name);
    }

    void noteOtherKeyForm(String name) {
        withOtherKeyForms.add(name);
    }

    /** Whether a key has ever been read from a collection in a form that lets two documents share it. It sends nothing. */
    public boolean hasShownOtherKeyForms(String name) {
        return withOtherKeyForms.contains(name);
    }

    Projections projections() {
        return projections;
    }

    /** Asks the server anew, and returns null if there is no such collection. */
    public @Nullable CollectionInfo refresh(String name) {
        known.remove(name);
        CollectionInfo collection = read(name);
        if (collection != null) {
            known.put(name, collection);
        }
        return collection;
    }

    private @Nullable CollectionInfo read(String name) {
        BsonString wanted = new BsonString(name);
        try {
            for (BsonDocument found : database.listCollections(BsonDocument.class)
                    .filter(new BsonDocument("name", wanted))
                    .into(new ArrayList<>())) {
                if (wanted.equals(found.get("name"))) {
                    return describe(name, found);
                }
            }
            return null;
        } catch (MongoCommandException e) {
            requireUnauthorized(e);
            // A user who may not look can still read and write, with no index taken for granted.
            return new CollectionInfo(
                    CollectionInfo.Kind.PLAIN, new BsonDocument(), List.of(), shardKeys.apply(name), System.nanoTime());
        }
    }

    private CollectionInfo describe(String name, BsonDocument listed) {
        BsonDocument options = listed.getDocument("options", new BsonDocument());
        CollectionInfo.Kind kind = switch (listed.getString("type", new BsonString(""))
                .getValue()) {
            case "view" -> CollectionInfo.Kind.VIEW;
            case "timeseries" -> CollectionInfo.Kind.TIME_SERIES;
            default ->
                BsonBoolean.TRUE.equals(options.get("capped")) ? CollectionInfo.Kind.CAPPED : CollectionInfo.Kind.PLAIN;
        };
        List<BsonDocument> indexes = kind == CollectionInfo.Kind.VIEW
                ? List.of()
                : database.getCollection(name).listIndexes(BsonDocument.class).into(new ArrayList<>());
        ShardKey shardKey = kind == CollectionInfo.Kind.PLAIN ? shardKeys.apply(name) : ShardKey.NONE;
        return new CollectionInfo(kind, options, indexes, shardKey, System.nanoTime());
    }
}
