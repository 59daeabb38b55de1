package dev.eof.adaptor.mongodb.schema;

import com.mongodb.MongoCommandException;
import com.mongodb.MongoExecutionTimeoutException;
import com.mongodb.client.FindIterable;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoCursor;
import com.mongodb.client.model.EstimatedDocumentCountOptions;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.api.model.ConnectionSettings;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonInt32;

/**
 * Reads the first and last documents of a collection, which are the same each time. It then has the server look through
 * the others for any of a new shape, and for ids that are alike. It blocks on the driver.
 */
final class CollectionSample {
    private static final int USUAL_SIZE = 10_000;

    /** The server is not asked to look through a larger collection, since that could hold up its other users. */
    private static final long MOST_SEARCHED = 1_000_000;

    private static final Duration LONGEST_SEARCH = Duration.ofSeconds(30);
    private static final int FINDS_PER_ROUND = 1000;
    private static final int MOST_ROUNDS = 10;

    final ObservedField documents = new ObservedField(0);

    /** The names of the fields in each {@code _id} that is a document, in their order. Two are enough to tell that they differ. */
    final Set<List<String>> idLayouts = new HashSet<>();

    private final MongoCollection<BsonDocument> collection;
    private final int size;
    private final boolean searches;
    private final long deadline;

    /** The setting {@code sampleSize} keeps the look for new shapes to the sample. */
    CollectionSample(MongoCollection<BsonDocument> collection, ConnectionSettings settings) {
        this.collection = collection;
        this.size = settings.number("sampleSize", USUAL_SIZE);
        this.searches = settings.get("sampleSize").isEmpty();
        Duration half = settings.queryTimeout().dividedBy(2);
        this.deadline = System.nanoTime()
                + (half.isZero() || half.compareTo(LONGEST_SEARCH) > 0 ? LONGEST_SEARCH : half).toNanos();
    }

    int size() {
        return size;
    }

    /** Reads the sample, by id if that is indexed. Returns whether no document has a field or a type that was not seen. */
    boolean read(boolean byId) {
        int first = byId ? (size + 1) / 2 : size;
        if (see(collection.find().sort(byId ? byId(1) : null).limit(first)) < first) {
            return true;
        }
        if (first < size) {
            see(collection.find().sort(byId(-1)).limit(size - first));
        }
        return collection.find().skip(size).projection(byId(1)).first() == null
                || (searches && search(this::seeNewShapes).orElse(false));
    }

    private boolean seeNewShapes() {
        for (int round = 0; round < MOST_ROUNDS; round++) {
            FindIterable<BsonDocument> others =
                    collection.find(SeenShapes.others(documents)).maxTime(millisLeft(), TimeUnit.MILLISECONDS);
            if (see(others.limit(FINDS_PER_ROUND)) < FINDS_PER_ROUND) {
                return true;
            }
        }
        return false;
    }

    /** Whether two documents have the same {@code _id}, as shards and time series allow. Empty if that is not known. */
    Optional<Boolean> repeatsIds() {
        return search(() -> hasGroupOfTwo("{$group: {_id: '$_id', n: {$sum: 1}}}"));
    }

    /** Whether an {@code _id} is the text of one that is an ObjectId. Empty if that is not known. */
    Optional<Boolean> hasTextOfAnObjectId() {
        return search(() -> hasGroupOfTwo(
                "{$match: {_id: {$type: ['string', 'objectId']}}}",
                "{$group: {_id: {$toString: '$_id'}, n: {$sum: 1}}}"));
    }

    /** Whether a grouping counts two documents in some group. */
    private boolean hasGroupOfTwo(String... grouping) {
        List<BsonDocument> stages = Stream.concat(
                        Stream.of(grouping), Stream.of("{$match: {n: {$gt: 1}}}", "{$limit: 1}"))
                .map(BsonDocument::parse)
                .toList();
        return collection
                        .aggregate(stages)
                        .allowDiskUse(true)
                        .maxTime(millisLeft(), TimeUnit.MILLISECONDS)
                        .first()
                != null;
    }

    /** Asks a question that reads the whole collection. There is no answer if that is too large, or the server cannot give one in time. */
    private Optional<Boolean> search(BooleanSupplier question) {
        try {
            long count = collection.estimatedDocumentCount(
                    new EstimatedDocumentCountOptions().maxTime(millisLeft(), TimeUnit.MILLISECONDS));
            return count > MOST_SEARCHED ? Optional.empty() : Optional.of(question.getAsBoolean());
        } catch (MongoExecutionTimeoutException | MongoCommandException e) {
            return Optional.empty();
        }
    }

    private long millisLeft() {
        return Math.max(1, TimeUnit.NANOSECONDS.toMillis(deadline - System.nanoTime()));
    }

    private int see(FindIterable<BsonDocument> some) {
        int count = 0;
        try (MongoCursor<BsonDocument> found = some.cursor()) {
            for (; found.hasNext(); count++) {
                BsonDocument document = found.next();
                documents.see(document);
                if (idLayouts.size() < 2 && document.get(FieldPaths.ID) instanceof BsonDocument id) {
                    idLayouts.add(List.copyOf(id.keySet()));
                }
            }
        }
        return count;
    }

    private static BsonDocument byId(int direction) {
        return new BsonDocument(FieldPaths.ID, new BsonInt32(direction));
    }
}
