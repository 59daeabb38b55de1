package dev.eof.adaptor.jdbc;

import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.CommandResults;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.TableEffect;
import dev.eof.access.adaptor.Write;
import dev.eof.access.support.LoneWrites;
import dev.eof.access.support.SystemTableNames;
import dev.eof.access.support.TransactionConnection;
import dev.eof.adaptor.jdbc.command.CommandRunner;
import dev.eof.adaptor.jdbc.command.SqlResults;
import dev.eof.adaptor.jdbc.connection.Connections;
import dev.eof.adaptor.jdbc.database.ChannelCatalog;
import dev.eof.adaptor.jdbc.database.ChannelSession;
import dev.eof.adaptor.jdbc.database.RowCursor;
import dev.eof.adaptor.jdbc.database.SqlDatabase;
import dev.eof.adaptor.jdbc.dialect.ChangeNotifier;
import dev.eof.adaptor.jdbc.query.AggregatedRows;
import dev.eof.adaptor.jdbc.query.BulkStatement;
import dev.eof.adaptor.jdbc.query.Lookups;
import dev.eof.adaptor.jdbc.query.Select;
import dev.eof.adaptor.jdbc.query.SelectWriter;
import dev.eof.adaptor.jdbc.query.SelectedRows;
import dev.eof.adaptor.jdbc.schema.BulkLoad;
import dev.eof.adaptor.jdbc.schema.SchemaBuilder;
import dev.eof.adaptor.jdbc.sql.FailureKind;
import dev.eof.adaptor.jdbc.sql.JdbcCalls;
import dev.eof.adaptor.jdbc.sql.JdbcStatement;
import dev.eof.adaptor.jdbc.sql.Sql;
import dev.eof.adaptor.jdbc.sql.SqlSession;
import dev.eof.adaptor.jdbc.write.Insert;
import dev.eof.adaptor.jdbc.write.KeyGenerators;
import dev.eof.adaptor.jdbc.write.UpdateOrDelete;
import dev.eof.api.StoreCommand;
import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Aggregation;
import dev.eof.api.spi.BulkWrite;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A conversation with a SQL database. Outside a transaction, each request borrows a connection of its own. */
final class JdbcChannel implements AdaptorChannel, LoneWrites, TransactionConnection {
    private final SqlDatabase database;
    private final Lookups lookups;
    private final ChannelSession channel;
    private final ChannelCatalog catalog;
    private @Nullable SqlResults results;

    JdbcChannel(SqlDatabase database, Lookups lookups) {
        this.database = database;
        this.lookups = lookups;
        this.channel = new ChannelSession(database);
        this.catalog = new ChannelCatalog(database, channel);
    }

    @Override
    public Cursor<@Nullable Object[]> select(Query query) {
        Table table = query.table();
        Select select = catalog.current(table, () -> lookups.selectFor(query), Select::sql);
        return channel.guarded(
                table,
                () -> RowCursor.open(
                        SelectedRows.of(database, channel.transaction(), query, select), channel.registers()));
    }

    @Override
    public OptionalLong count(Query query) {
        Sql sql = catalog.current(query.table(), () -> new SelectWriter(database, query.table()).count(query));
        return OptionalLong.of(channel.request("count", query.table(), session -> {
                    database.lent().read(session, query);
                    return database.numbers(session, sql);
                })
                .get(0));
    }

    @Override
    public Cursor<@Nullable Object[]> aggregate(Aggregation aggregation) {
        return new AggregatedRows(database, channel, catalog).of(aggregation);
    }

    @Override
    public void begin() {
        channel.begin();
    }

    @Override
    public boolean beginLoneWrite() {
        return channel.beginLoneWrite();
    }

    @Override
    public int write(Write write) {
        return send(
                write,
                () -> write.kind() == Write.Kind.INSERT
                        ? new Insert(database, write)::run
                        : new UpdateOrDelete(database, write)::run);
    }

    @Override
    public List<Long> insertGeneratingKeys(Write insert) {
        return send(insert, () -> new Insert(database, insert)::runGeneratingKeys);
    }

    @Override
    public List<@Nullable Object[]> writeReturning(Write write, List<Attribute> columns) {
        return send(
                write,
                () -> session -> write.kind() == Write.Kind.INSERT
                        ? new Insert(database, write).runReturning(session, columns)
                        : new UpdateOrDelete(database, write).runReturning(session, columns));
    }

    @Override
    public OptionalLong writeAll(BulkWrite write) {
        Table table = write.table();
        channel.beforeWrite();
        catalog.lookUp(table);
        BulkStatement statement = new BulkStatement(database, write);
        if (!statement.isExact()) {
            return OptionalLong.empty();
        }
        Query overflows = statement.unnoticedOverflows();
        if (!overflows.condition().isNever() && count(overflows).orElseThrow() > 0) {
            return OptionalLong.empty();
        }
        Sql sql = catalog.current(table, statement::sql);
        announce(table, notifier -> notifier.announcementOfAnyRow(table));
        return OptionalLong.of(channel.request("write", table, session -> statement.run(session, sql)));
    }

    /** A value is refused before anything is sent, so the write can be tried again if its column has been widened since. */
    private <T> T send(Write write, Supplier<Connections.Work<T>> statement) {
        channel.beforeWrite();
        catalog.lookUp(write.table());
        ready(write.table());
        announce(write.table(), notifier -> notifier.announcement(write));
        try {
            return channel.request("write", write.table(), statement.get());
        } catch (UnsupportedByStoreException e) {
            if (e.getCause() != null || !catalog.refresh(write.table())) {
                throw e;
            }
            return channel.request("write", write.table(), statement.get());
        }
    }

    @Override
    public Set<TableEffect> effectsOf(Table table) {
        catalog.lookUp(table);
        return database.catalog().effects(table);
    }

    private void ready(Table table) {
        SqlSession transaction = channel.transaction();
        if (transaction != null && transaction.loan() != null) {
            channel.request("write", table, session -> {
                database.lent().write(session, table);
                return true;
            });
        }
    }

    /** No context holds the journal's rows, so nobody needs to hear of them. */
    private void announce(Table table, Function<ChangeNotifier, Sql> announcement) {
        database.notifier()
                .filter(notifier -> !SystemTableNames.recordsSaves(table.name()))
                .ifPresent(notifier -> channel.request("announce a write to", table, session -> {
                    try (JdbcStatement statement = session.prepare(announcement.apply(notifier))) {
                        return database.watch(statement, statement::execute);
                    }
                }));
    }

    @Override
    public List<Long> nextKeys(Table table, int count) {
        return channel.request(
                "make keys for", table, session -> new KeyGenerators(database).next(session, table, count));
    }

    @Override
    public Object connectionForApplication() {
        SqlSession session = channel.beforeWrite();
        channel.beforeChangingCommand();
        try {
            database.lent().command(session, null);
        } catch (SQLException e) {
            throw database.failure(e, "share a connection", null);
        }
        return session.connection();
    }

    @Override
    public void tentatively(Runnable writes) {
        channel.tentatively(writes);
    }

    @Override
    public void prepareCommit() {
        channel.prepareCommit();
    }

    @Override
    public void commit() {
        channel.commit();
    }

    @Override
    public void rollback() {
        channel.rollback();
    }

    @Override
    public boolean hasTable(Table table) {
        if (database.catalog().find(table) == null) {
            return false;
        }
        try {
            select(Query.of(table, table.primaryKey(), Condition.always()).withPage(0, 1))
                    .toList();
            return true;
        } catch (StoreException e) {
            FailureKind kind = e.getCause() instanceof SQLException cause
                    ? database.dialect().rules().failureKind(cause)
                    : FailureKind.OTHER;
            if (kind == FailureKind.MISSING_TABLE || kind == FailureKind.DENIED) {
                return false;
            }
            throw e;
        }
    }

    @Override
    public void createTables(List<TableDefinition> tables) {
        new SchemaBuilder(database).create(tables);
    }

    @Override
    public void completeTables(List<TableDefinition> tables) {
        new SchemaBuilder(database).complete(tables);
    }

    @Override
    public void load(TableDefinition table, Cursor<@Nullable Object[]> rows) {
        new BulkLoad(database, table).load(rows);
    }

    @Override
    public void evaluateExpression(StoreCommand command, @Nullable Table table) {
        dropResults();
        if (command instanceof StoreCommand.Pipeline) {
            AdaptorChannel.super.evaluateExpression(command, table);
        }
        if (!CommandRunner.isQuery(command)) {
            channel.beforeChangingCommand();
        }
        results = channel.guarded(
                        null,
                        () -> new CommandRunner(database, channel.transaction())
                                .run(command, table, channel.registers()))
                .orElse(null);
    }

    @Override
    public Optional<CommandResults> takeResults() {
        Optional<CommandResults> taken = Optional.ofNullable(results);
        results = null;
        return taken;
    }

    private void dropResults() {
        takeResults().ifPresent(untaken -> untaken.rawRows().close());
    }

    @Override
    public void close() {
        JdbcCalls.closeQuietly(this::dropResults);
        channel.close();
    }
}
