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
import com.mongodb.client.model.CountOptions;
import com.mongodb.client.model.DeleteManyModel;
import com.mongodb.client.model.DeleteOneModel;
import com.mongodb.client.model.DeleteOptions;
import com.mongodb.client.model.InsertOneModel;
import com.mongodb.client.model.UpdateManyModel;
import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.model.UpdateOptions;
import com.mongodb.client.model.WriteModel;
import dev.eof.access.support.SystemTableNames;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.filter.CollatedFilter;
import dev.eof.adaptor.mongodb.filter.Sorts;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonObjectId;
import org.bson.BsonValue;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** Makes the driver's calls on one collection, in a transaction's session if there is one. They block and throw as the driver does, so run them through {@link Requests}. */
public final class CollectionCalls {

    /** The batch size bounds what a cursor holds. Left alone, the server sends 16 MB at a time. */
    private static final int BATCH_SIZE = 5000;

    private static final String LOCK_FIELD = "_eofLock";

    private final Deployment deployment;
    private final Table table;
    private final @Nullable ClientSession session;
    private final MongoCollection<BsonDocument> collection;
    private final long maxMillis;

    CollectionCalls(Deployment deployment, Table table, @Nullable ClientSession session) {
        this.deployment = deployment;
        this.table = table;
        this.session = session;
        MongoCollection<BsonDocument> named = deployment.database().getCollection(table.name(), BsonDocument.class);
        // Recovery acts on what it reads, so a secondary that lags behind must not answer it.
        this.collection = SystemTableNames.recordsSaves(table.name())
                ? named.withReadPreference(ReadPreference.primary()).withReadConcern(ReadConcern.LOCAL)
                : named;
        this.maxMillis = deployment.queryTimeout().toMillis();
    }

    /** What the catalog knows of the collection. Throws if the collection is missing. */
    public Catalog.Entry entry() {
        return deployment.catalog().require(table);
    }

    public boolean canBeRead() {
        try {
            if (deployment.catalog().refresh(table.name()) == null) {
                return false;
            }
            anyMatch(new BsonDocument());
            return true;
        } catch (MongoException e) {
            if (e.getCode() != Catalog.UNAUTHORIZED) {
                throw e;
            }
            return false;
        }
    }

    public MongoCursor<RawBsonDocument> find(BsonDocument filter, Query query) {
        FindIterable<RawBsonDocument> find = find(collated(filter, query.orders()))
                .projection(FieldPaths.projection(query.columns()))
                .skip(query.offset())
                .limit(query.limit() == Query.NO_LIMIT ? 0 : query.limit());
        if (!query.orders().isEmpty()) {
            find.sort(Sorts.of(query.orders()))
                    .allowDiskUse(deployment.features().sortsOnDisk() ? true : null);
        }
        return find.cursor();
    }

    /** Reads some columns of the matching documents as they are stored. A limit of zero means none. */
    public List<RawBsonDocument> read(BsonDocument filter, List<Attribute> columns, int limit) {
        return find(collated(filter, List.of()))
                .projection(FieldPaths.projection(columns))
                .limit(limit)
                .into(new ArrayList<>());
    }

    public boolean anyMatch(BsonDocument filter) {
        return !read(filter, table.primaryKey(), 1).isEmpty();
    }

    private FindIterable<RawBsonDocument> find(CollatedFilter collated) {
        return (session == null
                        ? collection.find(collated.filter(), RawBsonDocument.class)
                        : collection.find(session, collated.filter(), RawBsonDocument.class))
                .collation(collated.collation())
                .batchSize(BATCH_SIZE)
                .maxTime(maxMillis, TimeUnit.MILLISECONDS);
    }

    public long count(BsonDocument filter, int offset, int limit) {
        CollatedFilter collated = collated(filter, List.of());
        CountOptions options = new CountOptions()
                .collation(collated.collation())
                .skip(offset)
                .limit(limit == Query.NO_LIMIT ? 0 : limit)
                .maxTime(maxMillis, TimeUnit.MILLISECONDS);
        return session == null
                ? collection.countDocuments(collated.filter(), options)
                : collection.countDocuments(session, collated.filter(), options);
    }

    public MongoCursor<RawBsonDocument> aggregate(List<BsonDocument> stages) {
        entry();
        AggregateIterable<RawBsonDocument> results = session == null
                ? collection.aggregate(stages, RawBsonDocument.class)
                : collection.aggregate(session, stages, RawBsonDocument.class);
        return results.collation(CollatedFilter.SIMPLE)
                .batchSize(BATCH_SIZE)
                .maxTime(maxMillis, TimeUnit.MILLISECONDS)
                .cursor();
    }

    private CollatedFilter collated(BsonDocument filter, List<Order> orders) {
        return CollatedFilter.of(entry().hasDefaultCollation(), filter, orders);
    }

    public WriteModel<BsonDocument> updateOne(BsonDocument filter, BsonDocument update) {
        CollatedFilter collated = collated(filter, List.of());
        return new UpdateOneModel<>(collated.filter(), update, new UpdateOptions().collation(collated.collation()));
    }

    public WriteModel<BsonDocument> deleteOne(BsonDocument filter) {
        CollatedFilter collated = collated(filter, List.of());
        return new DeleteOneModel<>(collated.filter(), new DeleteOptions().collation(collated.collation()));
    }

    public BulkWriteResult write(List<WriteModel<BsonDocument>> writes) {
        return write(collection, writes, new BulkWriteOptions());
    }

    /** Locks the matching documents. An update that changes nothing takes no lock, so this adds a field and takes it away again. */
    public BulkWriteResult lock(BsonDocument filter) {
        BsonDocument field = new BsonDocument(LOCK_FIELD, new BsonObjectId());
        CollatedFilter collated = collated(filter, List.of());
        UpdateOptions options = new UpdateOptions().collation(collated.collation());
        return write(
                collection,
                List.of(
                        new UpdateManyModel<>(collated.filter(), new BsonDocument("$set", field), options),
                        new UpdateManyModel<>(collated.filter(), new BsonDocument("$unset", field), options)),
                new BulkWriteOptions().bypassDocumentValidation(entry().forbidsExtraFields() ? true : null));
    }

    /** Aborts any overlapping transaction that claims one of the same names. The claims' collection stays empty. */
    public void claim(List<BsonValue> names) {
        if (session != null && !names.isEmpty()) {
            List<WriteModel<BsonDocument>> writes = new ArrayList<>();
            names.forEach(name -> writes.add(new InsertOneModel<>(new BsonDocument("_id", name))));
            writes.add(new DeleteManyModel<>(new BsonDocument("_id", new BsonDocument("$in", new BsonArray(names)))));
            write(
                    deployment.database().getCollection(SystemTableNames.KEY_CLAIMS, BsonDocument.class),
                    writes,
                    new BulkWriteOptions());
        }
    }

    private BulkWriteResult write(
            MongoCollection<BsonDocument> target, List<WriteModel<BsonDocument>> writes, BulkWriteOptions options) {
        return session == null ? target.bulkWrite(writes, options) : target.bulkWrite(session, writes, options);
    }
}
