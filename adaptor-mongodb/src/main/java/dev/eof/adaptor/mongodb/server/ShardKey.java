package dev.eof.adaptor.mongodb.server;

import com.mongodb.MongoCommandException;
import com.mongodb.MongoServerException;
import com.mongodb.client.MongoDatabase;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.filter.Filters;
import dev.eof.api.model.Attribute;
import java.util.Collection;
import java.util.List;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonString;

/**
 * How a collection is spread over shards.
 *
 * @param fields the paths of the shard key; empty if the collection is not sharded, or if this account may not see them
 */
public record ShardKey(boolean isSharded, List<String> fields) {
    static final ShardKey NONE = new ShardKey(false, List.of());
    private static final ShardKey UNKNOWN = new ShardKey(true, List.of());

    /** Asks a router. It blocks on the driver. */
    static ShardKey read(MongoDatabase config, MongoDatabase database, String collection) {
        try {
            BsonDocument found = config.getCollection("collections", BsonDocument.class)
                    .find(new BsonDocument(FieldPaths.ID, new BsonString(database.getName() + "." + collection)))
                    .first();
            // The cluster also tracks collections that were only moved to another shard.
            return found == null || BsonBoolean.TRUE.equals(found.get("unsplittable")) || !found.isDocument("key")
                    ? NONE
                    : new ShardKey(true, List.copyOf(found.getDocument("key").keySet()));
        } catch (MongoServerException e) {
            Catalog.requireUnauthorized(e);
            return isSharded(database, collection) ? UNKNOWN : NONE;
        }
    }

    /** The role {@code read} allows this question. Without an answer, nothing that one server ensures is taken for granted. */
    private static boolean isSharded(MongoDatabase database, String collection) {
        try {
            return !BsonBoolean.FALSE.equals(
                    database.runCommand(new BsonDocument("collStats", new BsonString(collection)), BsonDocument.class)
                            .get("sharded"));
        } catch (MongoCommandException e) {
            return true;
        }
    }

    public boolean isUnknown() {
        return isSharded && fields.isEmpty();
    }

    /** Whether documents that agree in these fields are on one shard, whose indexes can then keep them unique. */
    public boolean followsFrom(Collection<String> paths) {
        return !isUnknown()
                && fields.stream()
                        .allMatch(field -> paths.stream().anyMatch(path -> (field + ".").startsWith(path + ".")));
    }

    /** Those of some columns that are fields of the key. */
    public List<Attribute> among(List<Attribute> columns) {
        return !isSharded
                ? List.of()
                : columns.stream()
                        .filter(column -> fields.contains(column.externalName()) && Filters.canEqual(column))
                        .toList();
    }
}
