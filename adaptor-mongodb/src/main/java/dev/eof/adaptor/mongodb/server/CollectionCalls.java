package dev.eof.adaptor.mongodb.server;

import com.mongodb.MongoException;
import com.mongodb.ReadConcern;
import com.mongodb.ReadPreference;
import com.mongodb.bulk.BulkWriteResult;
import com.mongodb.client.AggregateIterable;
import com.mongodb.client.ClientSession;
import com.mongodb.client.FindIterable;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoCursor;
import com.mongodb.client.model.BulkWriteOptions;
import com.mongodb.client.model.Collation;
import com.mongodb.client.model.CountOptions;
import com.mongodb.client.model.DeleteManyModel;
import com.mongodb.client.model.DeleteOneModel;
import com.mongodb.client.model.DeleteOptions;
import com.mongodb.client.model.UpdateManyModel;
import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.model.UpdateOptions;
import com.mongodb.client.model.WriteModel;
import dev.eof.access.support.SystemTableNames;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.filter.CollatedFilter;
import dev.eof.adaptor.mongodb.filter.Sorts;
import dev.eof.api.Qualifier.Operator;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.bson.BsonDocument;
import org.bson.BsonObjectId;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Makes the driver's calls on one collection, in a transaction's session if there is one and the collection allows it. They block and throw as the driver does, so run them through {@link Requests}. */
public final class CollectionCalls {

    /** The batch size bounds what a cursor holds. Left alone, the server sends 16 MB at a time. */
    private static final int BATCH_SIZE = 5000;

    private static final String LOCK_FIELD = "_eofLock";

    private final Deployment deployment;
    private final Table table;
    private final @Nullable ClientSession transaction;
    private final MongoCollection<BsonDocument> collection;
    private final long maxMillis;
    private volatile boolean hasLeftTransaction;

    CollectionCalls(Deployment deployment, Table table, @Nullable ClientSession transaction) {
        this.deployment = deployment;
        this.table = table;
        this.transaction = transaction;
        MongoCollection<BsonDocument> named = deployment.database().getCollection(table.name(), BsonDocument.class);
        // Recovery acts on what it reads, so a secondary that lags behind must not answer it.
        this.collection = SystemTableNames.recordsSaves(table.name())
                ? named.withReadPreference(ReadPreference.primary()).withReadConcern(ReadConcern.LOCAL)
                : named;
        this.maxMillis = deployment.queryTimeout().toMillis();
    }

    /** What the catalog knows of the collection. Throws if the collection is missing. */
    public CollectionInfo info() {
        return deployment.catalog().require(table);
    }

    public boolean isInTransaction() {
        return session() != null;
    }

    /** Whether a call was made beside the transaction. Unlike the other methods, this never blocks. */
    boolean hasLeftTransaction() {
        return hasLeftTransaction;
    }

    private @Nullable ClientSession session() {
        if (transaction != null && info().refusesTransactions()) {
            hasLeftTransaction = true;
            return null;
        }
        return transaction;
    }

    public boolean canBeRead() {
        try {
            if (deployment.catalog().refresh(table.name()) == null) {
                return false;
            }
            anyMatch(new BsonDocument());
            return true;
        } catch (MongoException e) {
            Catalog.requireUnauthorized(e);
            return false;
        }
    }

    public MongoCursor<RawBsonDocument> find(BsonDocument filter, Query query) {
        Projections projections = deployment.catalog().projections();
        boolean wantsAll =
                query.columns().containsAll(table.columns()) && query.orders().isEmpty() && !info().isView();
        FindIterable<RawBsonDocument> find = find(collated(filter, query.orders()));
        if (wantsAll && isLookup(query) && projections.lookupSkips(table)) {
            // The server plans no query for one value of an index, unless it is given a projection or a batch size.
            return find.map(document -> projections.whole(table, document)).cursor();
        }
        find.batchSize(BATCH_SIZE).skip(query.offset()).limit(query.limit() == Query.NO_LIMIT ? 0 : query.limit());
        if (wantsAll && projections.querySkips(table, collection)) {
            return find.map(document -> projections.whole(table, document)).cursor();
        }
        find.projection(FieldPaths.projection(query.columns()));
        if (!query.orders().isEmpty()) {
            find.sort(Sorts.of(query.orders()))
                    .allowDiskUse(deployment.features().sortsOnDisk() ? true : null);
        }
        return wantsAll ? find.map(projections.new Sample(table)::add).cursor() : find.cursor();
    }

    /** Whether a query asks for the row with one key. */
    private boolean isLookup(Query query) {
        Condition condition = query.condition();
        boolean isOneValue = (condition instanceof Condition.Compare compare && compare.operator() == Operator.EQUAL)
                || (condition instanceof Condition.In in && in.keys().size() == 1);
        return isOneValue && !query.isPaged() && condition.columns().containsAll(table.primaryKey());
    }

    /** Reads some fields of the matching documents as they are stored. A limit of zero means none. */
    public List<RawBsonDocument> read(BsonDocument filter, BsonDocument projection, int limit) {
        return find(collated(filter, List.of()))
                .projection(projection)
                .batchSize(BATCH_SIZE)
                .limit(limit)
                .into(new ArrayList<>());
    }

    public boolean anyMatch(BsonDocument filter) {
        return !read(filter, FieldPaths.projection(table.primaryKey()), 1).isEmpty();
    }

    private FindIterable<RawBsonDocument> find(CollatedFilter collated) {
        ClientSession session = session();
        return (session == null
                        ? collection.find(collated.filter(), RawBsonDocument.class)
                        : collection.find(session, collated.filter(), RawBsonDocument.class))
                .collation(collated.collation())
                .maxTime(maxMillis, TimeUnit.MILLISECONDS);
    }

    public long count(BsonDocument filter, int offset, int limit) {
        CollatedFilter collated = collated(filter, List.of());
        CountOptions options = new CountOptions()
                .collation(collated.collation())
                .skip(offset)
                .limit(limit == Query.NO_LIMIT ? 0 : limit)
                .maxTime(maxMillis, TimeUnit.MILLISECONDS);
        ClientSession session = session();
        return session == null
                ? collection.countDocuments(collated.filter(), options)
                : collection.countDocuments(session, collated.filter(), options);
    }

    public MongoCursor<RawBsonDocument> aggregate(List<BsonDocument> stages) {
        Collation collation = info().imposesCollation() ? null : CollatedFilter.SIMPLE;
        ClientSession session = session();
        AggregateIterable<RawBsonDocument> results = session == null
                ? collection.aggregate(stages, RawBsonDocument.class)
                : collection.aggregate(session, stages, RawBsonDocument.class);
        return results.collation(collation)
                .batchSize(BATCH_SIZE)
                .maxTime(maxMillis, TimeUnit.MILLISECONDS)
                .cursor();
    }

    private CollatedFilter collated(BsonDocument filter, List<Order> orders) {
        CollatedFilter collated = CollatedFilter.of(info().hasDefaultCollation(), filter, orders);
        return info().imposesCollation() ? new CollatedFilter(collated.filter(), null) : collated;
    }

    /** A router finds the shard of a text only under the simple collation. */
    private CollatedFilter collatedForWrite(BsonDocument filter) {
        return info().shardKey().isSharded()
                ? CollatedFilter.of(false, filter, List.of())
                : collated(filter, List.of());
    }

    /** Updates the first matching document, or else all of them. */
    public WriteModel<BsonDocument> update(BsonDocument filter, BsonDocument update, boolean all) {
        CollatedFilter collated = collatedForWrite(filter);
        UpdateOptions options = new UpdateOptions().collation(collated.collation());
        return all
                ? new UpdateManyModel<>(collated.filter(), update, options)
                : new UpdateOneModel<>(collated.filter(), update, options);
    }

    /** Replaces a document through a pipeline, which takes the names that a plain replacement does not. */
    public WriteModel<BsonDocument> replace(BsonDocument filter, BsonDocument document) {
        CollatedFilter collated = collatedForWrite(filter);
        return new UpdateOneModel<>(
                collated.filter(),
                List.of(new BsonDocument("$replaceWith", new BsonDocument("$literal", document))),
                new UpdateOptions().collation(collated.collation()));
    }

    /** Deletes the first matching document, or else all of them. */
    public WriteModel<BsonDocument> delete(BsonDocument filter, boolean all) {
        CollatedFilter collated = collatedForWrite(filter);
        DeleteOptions options = new DeleteOptions().collation(collated.collation());
        return all
                ? new DeleteManyModel<>(collated.filter(), options)
                : new DeleteOneModel<>(collated.filter(), options);
    }

    /**
     * Returns the number of documents inserted, matched or deleted. A router cuts an ordered batch wherever the shard
     * changes, so there the writes keep their order only if it matters.
     */
    public int write(List<WriteModel<BsonDocument>> writes, boolean orderMatters) {
        if (writes.isEmpty()) {
            return 0;
        }
        BulkWriteResult result = write(
                writes,
                new BulkWriteOptions()
                        .ordered(orderMatters || !info().shardKey().isSharded()));
        return result.getInsertedCount() + result.getMatchedCount() + result.getDeletedCount();
    }

    /** Locks the matching documents. An update that changes nothing takes no lock, so this adds a field and takes it away again. */
    public BulkWriteResult lock(BsonDocument filter) {
        BsonDocument field = new BsonDocument(LOCK_FIELD, new BsonObjectId());
        return write(
                List.of(
                        update(filter, new BsonDocument("$set", field), true),
                        update(filter, new BsonDocument("$unset", field), true)),
                new BulkWriteOptions().bypassDocumentValidation(info().forbidsExtraFields() ? true : null));
    }

    /** Aborts any overlapping transaction that claims one of the same names. */
    public void claim(List<BsonValue> names) {
        ClientSession session = session();
        if (session != null && !names.isEmpty()) {
            deployment.claims().claim(session, names);
        }
    }

    private BulkWriteResult write(List<WriteModel<BsonDocument>> writes, BulkWriteOptions options) {
        ClientSession session = session();
        return session == null ? collection.bulkWrite(writes, options) : collection.bulkWrite(session, writes, options);
    }
}
