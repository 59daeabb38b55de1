package dev.eof.adaptor.jdbc;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.Capability;
import dev.eof.access.adaptor.ChangeFeed;
import dev.eof.access.adaptor.KeySource;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.adaptor.Write;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.api.spi.Statement;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** A SQL database. */
final class JdbcAdaptor implements Adaptor {
    private final Store store;

    JdbcAdaptor(Connections connections, ConnectionSettings settings) {
        this.store = new Store(connections, settings);
    }

    @Override
    public AdaptorChannel openChannel() {
        return new JdbcChannel(store);
    }

    @Override
    public Set<Capability> capabilities() {
        return store.dialect.hasRowLocks()
                ? Set.of(Capability.TRANSACTIONS, Capability.PAGING, Capability.UNIQUE_KEYS, Capability.ROW_LOCKS)
                : Set.of(Capability.TRANSACTIONS, Capability.PAGING, Capability.UNIQUE_KEYS);
    }

    @Override
    public boolean canFilter(Table table, Condition condition) {
        return exists(table) && new SelectWriter(store, table).canFilter(condition);
    }

    @Override
    public boolean canSort(Table table, List<Order> orders) {
        return exists(table) && new SelectWriter(store, table).canSort(orders);
    }

    /** A missing table is reported by the request itself. */
    private boolean exists(Table table) {
        return store.catalog.find(table) != null;
    }

    @Override
    public int maxValuesPerQuery() {
        return store.dialect.maxValues();
    }

    @Override
    public KeySource keySource(Table table) {
        return new Keys(store).source(table);
    }

    @Override
    public Statement describe(Query query) {
        return exists(query.table())
                ? new SelectWriter(store, query.table())
                        .select(query, store.catalog.fields(query.table(), query.columns()))
                        .describe()
                : query.describe();
    }

    @Override
    public Statement describeCount(Query query) {
        return exists(query.table())
                ? new SelectWriter(store, query.table()).count(query).describe()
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
                write.kind() == Write.Kind.INSERT ? new Insert(store, write).text(1) : new Change(store, write).text(),
                plain.values());
    }

    @Override
    public List<String> describeSchema(List<TableDefinition> tables) {
        return store.dialect.ddl().script(tables);
    }

    @Override
    public List<TableDescription> describeTables(Predicate<TableDescription.Name> wanted) {
        return store.catalog.ask(new Name(null, "the tables"), handle -> store.dialect.describeTables(handle, wanted));
    }

    @Override
    public ChangeFeed watch(List<Table> tables) {
        return store.notices == null ? Adaptor.super.watch(tables) : new PostgresqlFeed(store, store.notices, tables);
    }

    @Override
    public void close() {
        store.close();
    }
}
