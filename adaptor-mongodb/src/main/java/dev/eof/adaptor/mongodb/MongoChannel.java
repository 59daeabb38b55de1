package dev.eof.adaptor.mongodb;

import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.CommandResults;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.TableEffect;
import dev.eof.access.adaptor.Write;
import dev.eof.access.support.CursorBatches;
import dev.eof.access.support.LoneWrites;
import dev.eof.adaptor.mongodb.query.DocumentSelector;
import dev.eof.adaptor.mongodb.query.PipelineBinder;
import dev.eof.adaptor.mongodb.query.PipelineResults;
import dev.eof.adaptor.mongodb.schema.SchemaBuilder;
import dev.eof.adaptor.mongodb.server.ChannelSession;
import dev.eof.adaptor.mongodb.server.CollectionCalls;
import dev.eof.adaptor.mongodb.server.Deployment;
import dev.eof.adaptor.mongodb.server.Requests;
import dev.eof.adaptor.mongodb.write.BulkSender;
import dev.eof.adaptor.mongodb.write.InterimDocuments;
import dev.eof.adaptor.mongodb.write.WriteEffects;
import dev.eof.adaptor.mongodb.write.WriteSender;
import dev.eof.api.QueryException;
import dev.eof.api.StoreCommand;
import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Aggregation;
import dev.eof.api.spi.BulkWrite;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/** One channel to MongoDB. Where the server has no transactions, each write stands by itself. */
final class MongoChannel implements AdaptorChannel, LoneWrites {
    private static final int LOAD_BATCH = 5000;

    private final Deployment deployment;
    private final Requests requests;
    private final ChannelSession session;
    private final DocumentSelector selector;
    private final InterimDocuments interim = new InterimDocuments();
    private @Nullable PipelineResults untaken;

    MongoChannel(Deployment deployment, Requests requests) {
        this.deployment = deployment;
        this.requests = requests;
        this.session = new ChannelSession(deployment, requests);
        this.selector = new DocumentSelector(session);
    }

    @Override
    public Cursor<@Nullable Object[]> select(Query query) {
        return selector.select(query);
    }

    @Override
    public OptionalLong count(Query query) {
        return selector.count(query);
    }

    @Override
    public Cursor<@Nullable Object[]> aggregate(Aggregation aggregation) {
        return selector.aggregate(aggregation);
    }

    @Override
    public void begin() {
        interim.clear();
        session.begin();
    }

    /** Outside a transaction, too, a write waits for a majority. */
    @Override
    public boolean beginLoneWrite() {
        interim.clear();
        return true;
    }

    @Override
    public int write(Write write) {
        return session.write(write, calls -> new WriteSender(write, calls, interim)::send);
    }

    @Override
    public OptionalLong writeAll(BulkWrite write) {
        Table table = write.table();
        if (session.hasUnusedTransaction()) {
            try {
                return session.run(table, new BulkSender(write, session.callsOn(table))::sendOrAbort);
            } catch (StoreException e) {
                if (!BulkSender.isAbort(e)) {
                    throw e;
                }
                session.rollback();
                session.begin();
            }
        }
        return session.run(table, new BulkSender(write, session.callsOn(table))::send);
    }

    @Override
    public Set<TableEffect> effectsOf(Table table) {
        return WriteEffects.of(table, session.info(table));
    }

    @Override
    public List<Attribute> routingColumns(Table table) {
        return session.info(table).shardKey().among(table.columns());
    }

    @Override
    public Optional<String> transactionName() {
        return session.transactionName();
    }

    @Override
    public void abortTransaction(String name) {
        session.abort(name);
    }

    @Override
    public void commit() {
        interim.clear();
        session.commit();
    }

    @Override
    public void rollback() {
        interim.clear();
        session.rollback();
    }

    @Override
    public boolean hasTable(Table table) {
        return session.run(table, session.callsOn(table)::canBeRead);
    }

    @Override
    public void createTables(List<TableDefinition> tables) {
        for (TableDefinition table : tables) {
            requests.run(table.table(), Duration.ZERO, () -> new SchemaBuilder(deployment, table).create());
        }
    }

    @Override
    public void completeTables(List<TableDefinition> tables) {
        for (TableDefinition table : tables) {
            requests.run(table.table(), Duration.ZERO, () -> new SchemaBuilder(deployment, table).complete());
        }
    }

    /** A load needs no transaction, since a new collection has its unique indexes and nothing to lose. */
    @Override
    public void load(TableDefinition definition, Cursor<@Nullable Object[]> rows) {
        Table table = definition.table();
        CollectionCalls calls = session.callsOn(table);
        CursorBatches.forEach(rows, LOAD_BATCH, some -> {
            WriteSender sender = new WriteSender(Write.insert(table, definition.columns(), some), calls, interim);
            session.run(table, sender::send);
        });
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
        List<BsonDocument> stages = PipelineBinder.bind(pipeline);
        CollectionCalls calls = session.callsOn(table);
        untaken = new PipelineResults(
                table, session.otherKeyForms(table), session.open(table, () -> calls.aggregate(stages)));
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
        session.close();
    }
}
