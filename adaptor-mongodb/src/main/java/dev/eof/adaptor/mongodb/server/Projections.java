package dev.eof.adaptor.mongodb.server;

import com.mongodb.MongoCommandException;
import com.mongodb.client.MongoCollection;
import dev.eof.api.model.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;

/**
 * Learns where a query for all of a table's fields does better to take whole documents, since a projection costs the
 * server time. A wrong verdict costs nothing but time either. Thread-safe.
 */
final class Projections {
    /** Up to so many bytes, sending a whole document costs less than planning a projection does. */
    private static final int SMALL_DOCUMENT = 4096;

    /** A table is worth a question about its collection once a query has given so many rows. */
    private static final int MANY_ROWS = 500;

    /** Whole documents may have so many times the bytes of projected ones. */
    private static final double MOST_SURPLUS = 1.5;

    private static final List<BsonDocument> AVERAGE_SIZE = List.of(
            BsonDocument.parse("{$collStats: {storageStats: {}}}"),
            BsonDocument.parse("{$project: {size: '$storageStats.avgObjSize'}}"));

    private final Set<Table> withLargeDocuments = ConcurrentHashMap.newKeySet();
    private final Map<Table, Double> projectedSizes = new ConcurrentHashMap<>();
    private final Map<Table, Boolean> coversDocuments = new ConcurrentHashMap<>();

    /** Whether a lookup by key needs no projection. It can lose no more than one document's time. */
    boolean lookupSkips(Table table) {
        return !withLargeDocuments.contains(table);
    }

    /** Whether any other query needs none, as the table's fields are most of its documents. It asks the server once. */
    boolean querySkips(Table table, MongoCollection<?> collection) {
        Double projected = projectedSizes.get(table);
        if (projected == null || withLargeDocuments.contains(table)) {
            return false;
        }
        Boolean covers = coversDocuments.get(table);
        if (covers == null) {
            covers = isAverageSizeWithin(collection, MOST_SURPLUS * projected);
            coversDocuments.put(table, covers);
        }
        return covers;
    }

    private static boolean isAverageSizeWithin(MongoCollection<?> collection, double most) {
        try {
            List<BsonDocument> shards =
                    collection.aggregate(AVERAGE_SIZE, BsonDocument.class).into(new ArrayList<>());
            return !shards.isEmpty()
                    && shards.stream()
                            .allMatch(shard -> shard.isNumber("size")
                                    && shard.getNumber("size").doubleValue() <= most);
        } catch (MongoCommandException refused) {
            return false;
        }
    }

    /** Looks at a document that came whole. */
    RawBsonDocument whole(Table table, RawBsonDocument document) {
        if (document.getByteBuffer().remaining() > SMALL_DOCUMENT) {
            withLargeDocuments.add(table);
        }
        return document;
    }

    /** Looks at the projected documents of one query. One thread uses it at a time. */
    final class Sample {
        private final Table table;
        private int documents;
        private long bytes;

        Sample(Table table) {
            this.table = table;
        }

        RawBsonDocument add(RawBsonDocument document) {
            if (documents < MANY_ROWS) {
                bytes += document.getByteBuffer().remaining();
                if (++documents == MANY_ROWS) {
                    projectedSizes.putIfAbsent(table, (double) bytes / documents);
                }
            }
            return document;
        }
    }
}
