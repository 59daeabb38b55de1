package dev.eof.adaptor.jdbc;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.Capability;
import dev.eof.access.adaptor.ChangeFeed;
import dev.eof.access.adaptor.KeySource;
import dev.eof.access.adaptor.Migrator;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.adaptor.TableEffect;
import dev.eof.access.adaptor.Write;
import dev.eof.access.support.SchemaTransactions;
import dev.eof.adaptor.jdbc.column.MappedColumn;
import dev.eof.adaptor.jdbc.connection.Connections;
import dev.eof.adaptor.jdbc.database.SqlDatabase;
import dev.eof.adaptor.jdbc.dialect.QuerySyntax;
import dev.eof.adaptor.jdbc.dialect.WriteSyntax;
import dev.eof.adaptor.jdbc.migration.SqlMigrator;
import dev.eof.adaptor.jdbc.query.AggregationWriter;
import dev.eof.adaptor.jdbc.query.BulkStatement;
import dev.eof.adaptor.jdbc.query.Lookups;
import dev.eof.adaptor.jdbc.query.SelectWriter;
import dev.eof.adaptor.jdbc.schema.SchemaBuilder;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.write.Insert;
import dev.eof.adaptor.jdbc.write.KeyGenerators;
import dev.eof.adaptor.jdbc.write.UpdateOrDelete;
import dev.eof.api.StoreException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Expression;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Aggregation;
import dev.eof.api.spi.BulkWrite;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.api.spi.Statement;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** The adaptor for one SQL database. */
final class JdbcAdaptor implements Adaptor, SchemaTransactions {
    private final SqlDatabase database;
    private final Lookups lookups;
    private final Set<Capability> capabilities;

    JdbcAdaptor(Connections connections, ConnectionSettings settings) {
        this.database = new SqlDatabase(connections, settings);
        this.lookups = new Lookups(database);
        Set<Capability> able = EnumSet.of(Capability.TRANSACTIONS, Capability.PAGING, Capability.UNIQUE_KEYS);
        if (database.dialect().rules().hasRowLocks()) {
            able.add(Capability.ROW_LOCKS);
        }
        if (connections.readsSnapshots()) {
            able.add(Capability.SNAPSHOT_ISOLATION);
        }
        this.capabilities = Set.copyOf(able);
    }

    @Override
    public AdaptorChannel openChannel() {
        return new JdbcChannel(database, lookups);
    }

    @Override
    public Set<Capability> capabilities() {
        return capabilities;
    }

    @Override
    public boolean canFilter(Table table, Condition condition) {
        return exists(table) && SelectWriter.canFilter(database, table, condition);
    }

    @Override
    public boolean canSort(Table table, List<Order> orders) {
        return exists(table) && new SelectWriter(database, table).canSort(orders);
    }

    @Override
    public boolean canSkipLocked(Query query) {
        QuerySyntax syntax = database.dialect().queries();
        return syntax.skipsLocked() && (!query.isPaged() || syntax.locksAfterSorting());
    }

    @Override
    public boolean canCompute(Table table, Expression expression) {
        return exists(table) && new SelectWriter(database, table).canCompute(expression);
    }

    @Override
    public boolean canAggregate(Aggregation aggregation) {
        return exists(aggregation.table()) && new AggregationWriter(database, aggregation).isExact();
    }

    @Override
    public Statement describeAggregation(Aggregation aggregation) {
        return canAggregate(aggregation)
                ? new AggregationWriter(database, aggregation)
                        .write(Query.NO_LIMIT)
                        .describe()
                : aggregation.describe();
    }

    /** Whether the table exists. If it does not, the request that follows reports it. */
    private boolean exists(Table table) {
        return database.catalog().find(table) != null;
    }

    @Override
    public int maxValuesPerQuery() {
        return database.dialect().queries().maxValues();
    }

    @Override
    public boolean undoesSchemaChanges() {
        return database.dialect().rules().undoesSchemaChanges();
    }

    @Override
    public boolean preparesCommits() {
        return database.dialect().rules().preparesCommits();
    }

    @Override
    public KeySource keySource(Table table) {
        return new KeyGenerators(database).source(table);
    }

    /** A write can return only what an expression of its own row gives, and only if the account may see that row. */
    @Override
    public boolean canReturn(Write write) {
        Table table = write.table();
        return database.dialect().writes().returnsRows(write)
                && !database.catalog().effects(table).contains(TableEffect.HIDES_ROWS)
                && database
                        .catalog()
                        .columns(
                                table,
                                table.columns().stream()
                                        .filter(table.entity().attributesToFetch()::contains)
                                        .toList())
                        .stream()
                        .allMatch(this::isReturnable);
    }

    private boolean isReturnable(MappedColumn column) {
        return database.dialect().writes().returning() == WriteSyntax.Returning.BY_DRIVER
                ? column.value("").equals(column.quoted())
                : !column.isSpelledByTarget();
    }

    @Override
    public Statement describe(Query query) {
        return exists(query.table())
                ? new SelectWriter(database, query.table())
                        .select(query, database.catalog().columns(query.table(), query.columns()))
                        .describe()
                : query.describe();
    }

    @Override
    public Statement describeCount(Query query) {
        return exists(query.table())
                ? new SelectWriter(database, query.table()).count(query).describe()
                : query.describe();
    }

    /** Gives the statement for one row, and the values of all. */
    @Override
    public Statement describe(Write write) {
        Statement plain = write.describe();
        if (!exists(write.table())) {
            return plain;
        }
        return new Statement(
                write.kind() == Write.Kind.INSERT
                        ? new Insert(database, write).text(1)
                        : new UpdateOrDelete(database, write).text(),
                plain.values());
    }

    @Override
    public Statement describeWriteAll(BulkWrite write) {
        try {
            return new BulkStatement(database, write).sql().describe();
        } catch (StoreException neverSent) {
            return write.describe();
        }
    }

    @Override
    public List<String> describeSchema(List<TableDefinition> tables) {
        return new SchemaBuilder(database).script(tables);
    }

    @Override
    public List<TableDescription> describeTables(Predicate<TableDescription.Name> wanted) {
        return database.catalog()
                .ask(
                        new QualifiedName(null, "the tables"),
                        session -> database.dialect().describer().describe(session, wanted));
    }

    @Override
    public Optional<Migrator> openMigrator() {
        return Optional.of(new SqlMigrator(database));
    }

    @Override
    public ChangeFeed watch(List<Table> tables) {
        return database.notifier()
                .map(notifier -> notifier.listen(
                        database::openLasting, tables, e -> database.failure(e, "listen for changes", null)))
                .orElseGet(() -> Adaptor.super.watch(tables));
    }

    @Override
    public void close() {
        database.close();
    }
}
