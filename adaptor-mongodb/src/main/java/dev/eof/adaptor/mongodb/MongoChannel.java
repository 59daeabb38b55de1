package dev.eof.adaptor.mongodb;

import com.mongodb.client.MongoCursor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.CommandResults;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.Write;
import dev.eof.api.QueryException;
import dev.eof.api.StoreCommand;
import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** A conversation with MongoDB. Where the server has no transactions, each write stands by itself. */
final class MongoChannel implements AdaptorChannel {
    private static final int LOAD_BATCH = 5000;

    private final Deployment deployment;
    private final Requests requests;
    private final Set<Results> cursors = new HashSet<>();
    private @Nullable Transaction transaction;
    private @Nullable PipelineResults untaken;

    MongoChannel(Deployment deployment, Requests requests) {
        this.deployment = deployment;
        this.requests = requests;
    }

    @Override
    public Cursor<@Nullable Object[]> select(Query query) {
        if (query.limit() == 0) {
            return () -> null;
        }
        if (query.locks()) {
            lock(query);
        }
        Table table = query.table();
        Documents documents = documents(table);
        BsonDocument filter = Filters.of(query.condition());
        List<BsonDocument> oddities = Sorts.oddities(query.orders());
        if (oddities.isEmpty()
                || !run(table, () -> Sorts.meetMixedForms(documents, filter, query.orders(), oddities))) {
            return find(documents, filter, query);
        }
        List<Attribute> columns = Stream.concat(
                        query.columns().stream(), query.orders().stream().map(Order::attribute))
                .distinct()
                .toList();
        Cursor<@Nullable Object[]> rows = find(documents, filter, Query.of(table, columns, query.condition()));
        return query.withCondition(Condition.always()).evaluate(rows, columns);
    }

    private Cursor<@Nullable Object[]> find(Documents documents, BsonDocument filter, Query query) {
        RowCodec codec = new RowCodec(query.table(), query.columns());
        return open(query.table(), () -> documents.find(filter, query)).map(codec::row);
    }

    /** The transaction reads from one snapshot, and writing to a document that has changed since then aborts it. */
    private void lock(Query query) {
        Table table = query.table();
        if (transaction == null) {
            throw new UnsupportedByStoreException("MongoDB can lock documents of " + table
                    + " only in a transaction, which needs a replica set or a sharded cluster.");
        }
        Documents documents = documents(table);
        List<Condition> parts = query.isPaged() ? keysOfPage(query) : List.of(query.condition());
        for (Condition part : parts) {
            BsonDocument filter = Filters.of(part);
            run(table, () -> documents.lock(filter));
        }
    }

    private List<Condition> keysOfPage(Query query) {
        List<Attribute> key = query.table().primaryKey();
        List<Condition> parts = new ArrayList<>();
        try (Cursor<@Nullable Object[]> keys = select(query.withColumns(key).withLocks(false))) {
            for (var some = keys.take(LOAD_BATCH); !some.isEmpty(); some = keys.take(LOAD_BATCH)) {
                parts.add(new Condition.In(key, some.stream().map(Tuple::of).collect(Collectors.toSet())));
            }
        }
        return parts;
    }

    @Override
    public OptionalLong count(Query query) {
        if (query.limit() == 0) {
            return OptionalLong.of(0);
        }
        Documents documents = documents(query.table());
        BsonDocument filter = Filters.of(query.condition());
        return OptionalLong.of(run(query.table(), () -> documents.count(filter, query.offset(), query.limit())));
    }

    @Override
    public void begin() {
        if (transaction != null) {
            throw new IllegalStateException("The channel already has a transaction");
        }
        if (deployment.features(requests).transactions()) {
            transaction = new Transaction(deployment, requests);
        }
    }

    @Override
    public int write(Write write) {
        Batch batch = new Batch(write);
        Documents documents = documents(write.table());
        try {
            return run(write.table(), () -> batch.send(documents));
        } catch (StoreException e) {
            // Outside a transaction a write is its own commit.
            throw transaction == null && Failures.leavesOutcomeOpen(e)
                    ? requests.failures().unknownOutcome(e)
                    : e;
        }
    }

    @Override
    public void commit() {
        Transaction ending = release();
        if (ending != null) {
            ending.commit();
        }
    }

    @Override
    public void rollback() {
        Transaction ending = release();
        if (ending != null) {
            ending.end();
        }
    }

    /** A cursor does not outlive the transaction in which it was opened. */
    private @Nullable Transaction release() {
        Transaction ending = transaction;
        transaction = null;
        if (ending != null) {
            List.copyOf(cursors).stream()
                    .filter(cursor -> cursor.belongsTo(ending))
                    .forEach(Results::cutOff);
        }
        return ending;
    }

    @Override
    public boolean hasTable(Table table) {
        Documents documents = documents(table);
        return run(table, documents::canBeRead);
    }

    @Override
    public void createTables(List<TableDefinition> tables) {
        for (TableDefinition table : tables) {
            requests.run(table.table(), Duration.ZERO, () -> new Schema(deployment, table).create());
        }
    }

    @Override
    public void completeTables(List<TableDefinition> tables) {
        for (TableDefinition table : tables) {
            requests.run(table.table(), Duration.ZERO, () -> new Schema(deployment, table).complete());
        }
    }

    /** Needs no transaction, since a new collection has its unique indexes and nothing to lose. */
    @Override
    public void load(TableDefinition definition, Cursor<@Nullable Object[]> rows) {
        Table table = definition.table();
        Documents documents = documents(table);
        for (var some = rows.take(LOAD_BATCH); !some.isEmpty(); some = rows.take(LOAD_BATCH)) {
            Batch batch = new Batch(Write.insert(table, definition.columns(), some));
            run(table, () -> batch.send(documents));
        }
    }

    @Override
    public void evaluateExpression(StoreCommand command, @Nullable Table table) {
        PipelineResults dropped = untaken;
        untaken = null;
        if (dropped != null) {
            dropped.rawRows().close();
        }
        if (!(command instanceof StoreCommand.Pipeline pipeline)) {
            throw new UnsupportedByStoreException(
                    "MongoDB has no SQL and no stored procedures. Use a qualifier or an aggregation pipeline.");
        }
        if (table == null) {
            throw new QueryException("A pipeline needs an entity, on whose collection it runs.");
        }
        List<BsonDocument> stages = Pipelines.bind(pipeline);
        Documents documents = documents(table);
        untaken = new PipelineResults(table, open(table, () -> documents.aggregate(stages)));
    }

    @Override
    public Optional<CommandResults> takeResults() {
        Optional<CommandResults> results = Optional.ofNullable(untaken);
        untaken = null;
        return results;
    }

    @Override
    public void close() {
        untaken = null;
        List.copyOf(cursors).forEach(Results::cutOff);
        rollback();
    }

    private Documents documents(Table table) {
        return new Documents(deployment, table, transaction == null ? null : transaction.session());
    }

    private <T> T run(Table table, Supplier<T> work) {
        return transaction == null ? requests.run(table, work) : transaction.run(table, work);
    }

    private Results open(Table table, Supplier<MongoCursor<RawBsonDocument>> request) {
        Results results = new Results(table, run(table, request), requests, transaction, cursors::remove);
        cursors.add(results);
        return results;
    }
}
