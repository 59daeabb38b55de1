package dev.eof.adaptor.mongodb;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.Capability;
import dev.eof.access.adaptor.ChangeFeed;
import dev.eof.access.adaptor.Migrator;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.support.FirstWriterWins;
import dev.eof.adaptor.mongodb.filter.Filters;
import dev.eof.adaptor.mongodb.filter.ShellText;
import dev.eof.adaptor.mongodb.filter.Sorts;
import dev.eof.adaptor.mongodb.filter.ValueWeights;
import dev.eof.adaptor.mongodb.migration.MongoMigrator;
import dev.eof.adaptor.mongodb.query.GroupPipeline;
import dev.eof.adaptor.mongodb.schema.CollectionSurvey;
import dev.eof.adaptor.mongodb.schema.SchemaBuilder;
import dev.eof.adaptor.mongodb.server.ChangeStream;
import dev.eof.adaptor.mongodb.server.CollectionInfo;
import dev.eof.adaptor.mongodb.server.Deployment;
import dev.eof.adaptor.mongodb.server.Requests;
import dev.eof.adaptor.mongodb.server.Shutdown;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Aggregation;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.api.spi.Statement;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One MongoDB database as a store. */
final class MongoAdaptor implements Adaptor, FirstWriterWins {
    private static final int MOST_SORT_KEYS = 32;
    private static final int DRIVERS_POOL_SIZE = 100;

    private final Deployment deployment;
    private final Requests requests;
    private final Runnable closeClient;

    /** The pool size is that of the client, if that is known. */
    MongoAdaptor(Deployment deployment, @Nullable Integer poolSize, Runnable closeClient) {
        this.deployment = deployment;
        this.requests = new Requests(
                deployment.settings(),
                deployment
                        .settings()
                        .number("maxRequests", poolSize == null || poolSize == 0 ? DRIVERS_POOL_SIZE : poolSize));
        this.closeClient = closeClient;
    }

    @Override
    public AdaptorChannel openChannel() {
        return new MongoChannel(deployment, requests);
    }

    @Override
    public Set<Capability> capabilities() {
        Set<Capability> capabilities =
                EnumSet.of(Capability.DOCUMENTS, Capability.PAGING, Capability.UNIQUE_KEYS, Capability.ROW_LOCKS);
        if (deployment.features(requests).transactions()) {
            capabilities.add(Capability.TRANSACTIONS);
            capabilities.add(Capability.SNAPSHOT_ISOLATION);
        }
        return capabilities;
    }

    @Override
    public boolean canFilter(Table table, Condition condition) {
        return Filters.canTranslate(condition);
    }

    @Override
    public boolean canSort(Table table, List<Order> orders) {
        return orders.size() <= MOST_SORT_KEYS && orders.stream().allMatch(Sorts::isExact);
    }

    @Override
    public boolean canAggregate(Aggregation aggregation) {
        return new GroupPipeline(aggregation).isPossible();
    }

    @Override
    public boolean canUnwind() {
        return true;
    }

    @Override
    public Statement describeAggregation(Aggregation aggregation) {
        return new GroupPipeline(aggregation).describe();
    }

    /** Beside what no index keeps unique, a key may be there in two forms, such as an ObjectId and its text. */
    @Override
    public boolean mayRepeatKeys(Table table) {
        CollectionInfo collection = deployment.catalog().lastKnown(table.name());
        return collection == null
                || !collection.keepsUnique(table.primaryKey())
                || deployment.catalog().hasShownOtherKeyForms(table.name());
    }

    @Override
    public int maxValuesPerQuery() {
        return ValueWeights.MOST;
    }

    @Override
    public int weightOf(Object value) {
        return ValueWeights.of(value);
    }

    @Override
    public Statement describe(Query query) {
        return ShellText.find(query);
    }

    @Override
    public Statement describeCount(Query query) {
        return ShellText.count(query);
    }

    @Override
    public List<String> describeSchema(List<TableDefinition> tables) {
        return tables.stream()
                .flatMap(table -> SchemaBuilder.script(table).stream())
                .toList();
    }

    @Override
    public List<TableDescription> describeTables(Predicate<TableDescription.Name> wanted) {
        return CollectionSurvey.describe(deployment, requests, wanted);
    }

    @Override
    public Optional<Migrator> openMigrator() {
        return Optional.of(new MongoMigrator(deployment, requests));
    }

    @Override
    public ChangeFeed watch(List<Table> tables) {
        return new ChangeStream(deployment, requests, tables);
    }

    @Override
    public void close() {
        Shutdown.run(deployment, requests, closeClient);
    }
}
