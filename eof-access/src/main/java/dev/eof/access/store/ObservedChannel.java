package dev.eof.access.store;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.CommandResults;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.TableEffect;
import dev.eof.access.adaptor.Write;
import dev.eof.access.support.LoneWrites;
import dev.eof.access.support.TransactionConnection;
import dev.eof.api.StoreCommand;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.exchange.Exchange;
import dev.eof.api.exchange.RunningRequest;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Aggregation;
import dev.eof.api.spi.BulkWrite;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import dev.eof.api.spi.Statement;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** An adaptor channel that reports each request to the coordinator's listeners, and that ends when its store closes. */
public final class ObservedChannel implements AdaptorChannel {
    /** Rows that will all be held anyway pass the guard so many at a time. */
    private static final int READ_AHEAD = 256;

    private final Adaptor adaptor;
    private final AdaptorChannel channel;
    private final ChannelGuard guard;
    private final OpenChannels all;
    private final Exchange environment;

    /** The last command and its start, until its results are taken or dropped. */
    private record Command(Statement statement, RunningRequest running, CommandResults results) {}

    private @Nullable Command untaken;

    /** A request that the adaptor has declined. The one that does its work instead continues it. */
    private @Nullable RunningRequest declined;

    /** Whether the commit will be no request, since the transaction's one write has made it. */
    private boolean commitsItself;

    /** Those of this channel and its siblings that hold results. */
    private final List<ObservedChannel> holders;

    ObservedChannel(Adaptor adaptor, Exchange environment, OpenChannels all) {
        this.adaptor = adaptor;
        this.channel = adaptor.openChannel();
        this.all = all;
        this.guard = new ChannelGuard(channel, all);
        this.environment = environment;
        this.holders = new CopyOnWriteArrayList<>();
    }

    private ObservedChannel(ObservedChannel sibling) {
        this.adaptor = sibling.adaptor;
        this.channel = sibling.channel;
        this.all = sibling.all;
        this.guard = sibling.guard;
        this.environment = sibling.environment;
        this.holders = sibling.holders;
    }

    /** Another way into the same conversation and transaction, which keeps the results of its own commands. */
    public ObservedChannel newSibling() {
        return new ObservedChannel(this);
    }

    @Override
    public Cursor<@Nullable Object[]> select(Query query) {
        return observed(
                () -> adaptor.describe(query),
                beginRequest(),
                () -> channel.select(query),
                query.buffered() ? READ_AHEAD : 1);
    }

    @Override
    public OptionalLong count(Query query) {
        RunningRequest running = beginRequest();
        OptionalLong count =
                attempt(() -> adaptor.describeCount(query), running, () -> guard.call(() -> channel.count(query)));
        count.ifPresentOrElse(
                unused -> running.end(() -> adaptor.describeCount(query), 1, false), () -> declined = running);
        return count;
    }

    @Override
    public Cursor<@Nullable Object[]> aggregate(Aggregation aggregation) {
        return observed(
                () -> adaptor.describeAggregation(aggregation), beginRequest(), () -> channel.aggregate(aggregation));
    }

    @Override
    public void begin() {
        guard.begin(channel::begin);
    }

    /** See {@link LoneWrites}. Any other channel begins an ordinary transaction. */
    void beginLoneWrite() {
        if (channel instanceof LoneWrites lone) {
            guard.begin(() -> commitsItself = lone.beginLoneWrite());
        } else {
            begin();
        }
    }

    @Override
    public int write(Write write) {
        return request(() -> adaptor.describe(write), () -> channel.write(write), rows -> rows);
    }

    @Override
    public OptionalLong writeAll(BulkWrite write) {
        Supplier<Statement> statement = () -> adaptor.describeWriteAll(write);
        RunningRequest running = beginRequest();
        OptionalLong count = attempt(statement, running, () -> guard.call(() -> channel.writeAll(write)));
        count.ifPresentOrElse(rows -> running.end(statement, rows, false), () -> declined = running);
        return count;
    }

    @Override
    public Set<TableEffect> effectsOf(Table table) {
        return guard.call(() -> channel.effectsOf(table));
    }

    @Override
    public List<@Nullable Object[]> writeReturning(Write write, List<Attribute> columns) {
        return request(() -> adaptor.describe(write), () -> channel.writeReturning(write, columns), List::size);
    }

    @Override
    public List<Attribute> routingColumns(Table table) {
        return guard.call(() -> channel.routingColumns(table));
    }

    @Override
    public Optional<String> transactionName() {
        return guard.call(channel::transactionName);
    }

    @Override
    public void abortTransaction(String name) {
        request("abort the transaction " + name, () -> channel.abortTransaction(name));
    }

    @Override
    public void tentatively(Runnable writes) {
        guard.run(() -> channel.tentatively(writes));
    }

    @Override
    public void prepareCommit() {
        guard.run(channel::prepareCommit);
    }

    @Override
    public void commit() {
        if (commitsItself) {
            commitsItself = false;
            guard.commit();
            return;
        }
        Supplier<Statement> statement = () -> new Statement("commit", List.of());
        RunningRequest running = beginRequest();
        attempt(statement, running, () -> {
            guard.commit();
            return true;
        });
        running.end(statement, 0, false);
    }

    @Override
    public void rollback() {
        commitsItself = false;
        guard.rollback();
    }

    @Override
    public void createTables(List<TableDefinition> tables) {
        request("create if missing " + names(tables), () -> channel.createTables(tables));
    }

    @Override
    public void completeTables(List<TableDefinition> tables) {
        request("index " + names(tables), () -> channel.completeTables(tables));
    }

    @Override
    public void load(TableDefinition table, Cursor<@Nullable Object[]> rows) {
        guard.run(() -> channel.load(table, rows));
    }

    @Override
    public List<Long> nextKeys(Table table, int count) {
        return request(
                () -> new Statement("next keys of " + table, List.of()),
                () -> channel.nextKeys(table, count),
                List::size);
    }

    @Override
    public List<Long> insertGeneratingKeys(Write insert) {
        return request(() -> adaptor.describe(insert), () -> channel.insertGeneratingKeys(insert), List::size);
    }

    @Override
    public void evaluateExpression(StoreCommand command, @Nullable Table table) {
        dropUntaken();
        Statement statement = new Statement(text(command), command.parameters());
        RunningRequest running = beginRequest();
        Optional<CommandResults> results = attempt(
                () -> statement,
                running,
                () -> guard.evaluate(() -> {
                    channel.evaluateExpression(command, table);
                    return channel.takeResults();
                }));
        results.ifPresentOrElse(
                rows -> {
                    untaken = new Command(statement, running, rows);
                    holders.add(this);
                },
                () -> running.end(() -> statement, 0, false));
    }

    @Override
    public boolean hasTable(Table table) {
        return guard.call(() -> channel.hasTable(table));
    }

    /** See {@link TransactionConnection}. */
    Object connectionForApplication() {
        if (channel instanceof TransactionConnection lender) {
            return guard.call(lender::connectionForApplication);
        }
        throw new UnsupportedByStoreException("The store " + environment.name() + " does not share its connections.");
    }

    /** When the command whose results are waiting began. */
    public long resultsReadAt() {
        return untaken == null ? System.nanoTime() : untaken.running.startedAt();
    }

    public boolean hasResults() {
        return untaken != null;
    }

    @Override
    public Optional<CommandResults> takeResults() {
        Command command = untaken;
        untaken = null;
        if (command != null) {
            holders.remove(this);
        }
        return command == null
                ? Optional.empty()
                : Optional.of(new CommandResults() {
                    @Override
                    public Cursor<@Nullable Object[]> rows(List<Attribute> columns) {
                        return observed(command::statement, command.running, () -> command.results.rows(columns));
                    }

                    @Override
                    public Cursor<Map<String, @Nullable Object>> rawRows() {
                        return observed(command::statement, command.running, command.results::rawRows);
                    }
                });
    }

    /** Frees the connection that results which nobody took are holding. */
    public void dropUntaken() {
        takeResults()
                .filter(results -> !all.isClosed())
                .ifPresent(results -> results.rawRows().close());
    }

    /** The same for its siblings too, as when their transaction ends. */
    void dropAllUntaken() {
        holders.forEach(ObservedChannel::dropUntaken);
    }

    @Override
    public void close() {
        try {
            Optional.ofNullable(declined).ifPresent(RunningRequest::abandon);
            declined = null;
            dropAllUntaken();
        } finally {
            guard.close();
        }
    }

    private RunningRequest beginRequest() {
        RunningRequest continued = declined;
        declined = null;
        return continued != null ? continued : environment.beginRequest();
    }

    private static String text(StoreCommand command) {
        if (command instanceof StoreCommand.Procedure procedure) {
            return "call " + procedure.name();
        }
        return command instanceof StoreCommand.Sql sql ? sql.text() : ((StoreCommand.Pipeline) command).json();
    }

    private static List<Table> names(List<TableDefinition> tables) {
        return tables.stream().map(TableDefinition::table).toList();
    }

    private void request(String text, Runnable action) {
        request(
                () -> new Statement(text, List.of()),
                () -> {
                    action.run();
                    return 0;
                },
                rows -> rows);
    }

    private <T> T request(Supplier<Statement> statement, Supplier<T> action, ToIntFunction<T> rows) {
        RunningRequest running = beginRequest();
        T result = attempt(statement, running, () -> guard.call(action));
        running.end(statement, rows.applyAsInt(result), false);
        return result;
    }

    private <T> T attempt(Supplier<Statement> statement, RunningRequest running, Supplier<T> action) {
        try {
            return action.get();
        } catch (RuntimeException e) {
            running.end(statement, 0, true);
            throw e;
        }
    }

    private <T> Cursor<T> observed(Supplier<Statement> statement, RunningRequest running, Supplier<Cursor<T>> open) {
        return observed(statement, running, open, 1);
    }

    private <T> Cursor<T> observed(
            Supplier<Statement> statement, RunningRequest running, Supplier<Cursor<T>> open, int batch) {
        Cursor<T> source = attempt(statement, running, () -> guard.open(open, batch));
        return new Cursor<>() {
            private long rows;
            private boolean failed;
            private boolean ended;

            @Override
            public @Nullable T next() {
                if (ended) {
                    return null;
                }
                failed = true;
                T row = source.next();
                failed = false;
                if (row == null) {
                    close();
                } else {
                    rows++;
                }
                return row;
            }

            @Override
            public void close() {
                if (!ended) {
                    ended = true;
                    source.close();
                    running.end(statement, rows, failed);
                }
            }
        };
    }
}
