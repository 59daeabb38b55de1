package dev.eof.adaptor.mongodb;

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

/** The driver's calls on one collection, in a transaction's session if there is one. They block, and throw as it does. */
final class Documents {

    /** Bounds what a cursor holds. Left alone, the server sends 16 MB at a time. */
    private static final int BATCH_SIZE = 5000;

    private static final String LOCK_FIELD = "_eofLock";
    private static final String JOURNAL_PREFIX = "EOF_SAVE_";
    private static final String CLAIMS = "EO_KEY_CLAIMS";

    private final Deployment deployment;
    private final Table table;
    private final @Nullable ClientSession session;
    private final MongoCollection<BsonDocument> collection;
    private final long maxMillis;

    Documents(Deployment deployment, Table table, @Nullable ClientSession session) {
        this.deployment = deployment;
        this.table = table;
        this.session = session;
        MongoCollection<BsonDocument> named = deployment.database().getCollection(table.name(), BsonDocument.class);
        // Recovery acts on what it reads, so a secondary that lags behind must not answer it.
        this.collection = table.name().startsWith(JOURNAL_PREFIX)
                ? named.withReadPreference(ReadPreference.primary()).withReadConcern(ReadConcern.LOCAL)
                : named;
        this.maxMillis = deployment.queryTimeout().toMillis();
    }

    /** Throws if the collection is missing. */
    Catalog.Entry entry() {
        return deployment.catalog().require(table);
    }

    boolean canBeRead() {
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

    MongoCursor<RawBsonDocument> find(BsonDocument filter, Query query) {
        FindIterable<RawBsonDocument> find = find(exact(filter, query.orders()))
                .projection(Fields.projection(query.columns()))
                .skip(query.offset())
                .limit(query.limit() == Query.NO_LIMIT ? 0 : query.limit());
        if (!query.orders().isEmpty()) {
            find.sort(Sorts.of(query.orders()))
                    .allowDiskUse(deployment.features().sortsOnDisk() ? true : null);
        }
        return find.cursor();
    }

    /** The stored form of some columns. */
    List<RawBsonDocument> read(BsonDocument filter, List<Attribute> columns, int limit) {
        return find(exact(filter, List.of()))
                .projection(Fields.projection(columns))
                .limit(limit)
                .into(new ArrayList<>());
    }

    boolean anyMatch(BsonDocument filter) {
        return !read(filter, table.primaryKey(), 1).isEmpty();
    }

    private FindIterable<RawBsonDocument> find(ExactFilter exact) {
        return (session == null
                        ? collection.find(exact.filter(), RawBsonDocument.class)
                        : collection.find(session, exact.filter(), RawBsonDocument.class))
                .collation(exact.collation())
                .batchSize(BATCH_SIZE)
                .maxTime(maxMillis, TimeUnit.MILLISECONDS);
    }

    long count(BsonDocument filter, int offset, int limit) {
        ExactFilter exact = exact(filter, List.of());
        CountOptions options = new CountOptions()
                .collation(exact.collation())
                .skip(offset)
                .limit(limit == Query.NO_LIMIT ? 0 : limit)
                .maxTime(maxMillis, TimeUnit.MILLISECONDS);
        return session == null
                ? collection.countDocuments(exact.filter(), options)
                : collection.countDocuments(session, exact.filter(), options);
    }

    MongoCursor<RawBsonDocument> aggregate(List<BsonDocument> stages) {
        entry();
        AggregateIterable<RawBsonDocument> results = session == null
                ? collection.aggregate(stages, RawBsonDocument.class)
                : collection.aggregate(session, stages, RawBsonDocument.class);
        return results.collation(ExactFilter.SIMPLE)
                .batchSize(BATCH_SIZE)
                .maxTime(maxMillis, TimeUnit.MILLISECONDS)
                .cursor();
    }

    private ExactFilter exact(BsonDocument filter, List<Order> orders) {
        return ExactFilter.of(entry(), filter, orders);
    }

    WriteModel<BsonDocument> updateOne(BsonDocument filter, BsonDocument update) {
        ExactFilter exact = exact(filter, List.of());
        return new UpdateOneModel<>(exact.filter(), update, new UpdateOptions().collation(exact.collation()));
    }

    WriteModel<BsonDocument> deleteOne(BsonDocument filter) {
        ExactFilter exact = exact(filter, List.of());
        return new DeleteOneModel<>(exact.filter(), new DeleteOptions().collation(exact.collation()));
    }

    BulkWriteResult write(List<WriteModel<BsonDocument>> writes) {
        return write(collection, writes, new BulkWriteOptions());
    }

    /** An update that changes nothing takes no lock, so this one adds a field and takes it away again. */
    BulkWriteResult lock(BsonDocument filter) {
        BsonDocument field = new BsonDocument(LOCK_FIELD, new BsonObjectId());
        ExactFilter exact = exact(filter, List.of());
        UpdateOptions options = new UpdateOptions().collation(exact.collation());
        return write(
                collection,
                List.of(
                        new UpdateManyModel<>(exact.filter(), new BsonDocument("$set", field), options),
                        new UpdateManyModel<>(exact.filter(), new BsonDocument("$unset", field), options)),
                new BulkWriteOptions().bypassDocumentValidation(entry().forbidsExtraFields() ? true : null));
    }

    /** Aborts any overlapping transaction that claims one of the same names. The claims' collection stays empty. */
    void claim(List<BsonValue> names) {
        if (session != null && !names.isEmpty()) {
            List<WriteModel<BsonDocument>> writes = new ArrayList<>();
            names.forEach(name -> writes.add(new InsertOneModel<>(new BsonDocument("_id", name))));
            writes.add(new DeleteManyModel<>(new BsonDocument("_id", new BsonDocument("$in", new BsonArray(names)))));
            write(deployment.database().getCollection(CLAIMS, BsonDocument.class), writes, new BulkWriteOptions());
        }
    }

    private BulkWriteResult write(
            MongoCollection<BsonDocument> target, List<WriteModel<BsonDocument>> writes, BulkWriteOptions options) {
        return session == null ? target.bulkWrite(writes, options) : target.bulkWrite(session, writes, options);
    }
}
