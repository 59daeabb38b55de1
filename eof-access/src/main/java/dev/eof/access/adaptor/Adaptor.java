package dev.eof.access.adaptor;

import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Expression;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Aggregation;
import dev.eof.api.spi.BulkWrite;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.api.spi.Statement;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * One store. It is thread-safe and owns any connection pool. Its methods other than {@link #openChannel} may be called
 * while the same thread has a transaction open on a channel, and must not wait for that transaction.
 */
public interface Adaptor extends AutoCloseable {
    /** A new channel. This is cheap: a channel takes a connection only while it has a transaction or a cursor open. */
    AdaptorChannel openChannel();

    /** By default, transactions and nothing else. */
    default Set<Capability> capabilities() {
        return Set.of(Capability.TRANSACTIONS);
    }

    /**
     * Whether it evaluates this whole condition, exactly as {@link Condition#compile} would. A query's condition is a
     * conjunction of conditions that passed; the access layer applies the others to the rows that come back.
     */
    default boolean canFilter(Table table, Condition condition) {
        return false;
    }

    /** Whether it sorts by these orders, joins included, exactly as {@link Order#compare} would. */
    default boolean canSort(Table table, List<Order> orders) {
        return false;
    }

    /**
     * Whether it answers this query as {@link Query#skipsLocked} asks, and locks no matching row that it does not give.
     * It needs {@link Capability#ROW_LOCKS}. An adaptor that agrees to a query of a whole table gets any such query
     * without a limit. If it declines one with a limit, EOF reads keys first, and locks a few at a time.
     */
    default boolean canSkipLocked(Query query) {
        return false;
    }

    /**
     * Whether it works out an expression for a table's rows, exactly as {@link Expression#evaluate} would. Only then are
     * {@link #canFilter} and {@link #canSort} asked about a computed attribute that has this expression. Its
     * relationships each lead to one whole table of this store.
     */
    default boolean canCompute(Table table, Expression expression) {
        return false;
    }

    /** Whether {@link AdaptorChannel#aggregate} gives these groups and aggregates exactly. {@link #canFilter} is asked about the condition. */
    default boolean canAggregate(Aggregation aggregation) {
        return false;
    }

    /** Whether {@link #canAggregate} may be offered an aggregation that has {@link Aggregation#unwindings}, conditions and all. */
    default boolean canUnwind() {
        return false;
    }

    /**
     * Whether other programs can have stored two rows with one primary key in a table, although the adaptor has {@link
     * Capability#UNIQUE_KEYS}. A fetch then refuses to show one in the place of the other. It is asked often, and sends nothing.
     * The answer may turn true with the rows that a fetch reads, since it is asked again before they become objects.
     */
    default boolean mayRepeatKeys(Table table) {
        return false;
    }

    /** The most values that the {@link Condition.In} conditions of one query may have together. Larger ones are split. */
    default int maxValuesPerQuery() {
        return Integer.MAX_VALUE;
    }

    /** How many of {@link #maxValuesPerQuery} one text or array of bytes counts for, where a request has a limited size. */
    default int weightOf(Object value) {
        return 1;
    }

    /**
     * Whether {@link AdaptorChannel#prepareCommit} leaves a commit nothing to fail for but an outage. In a save to
     * several stores, one that says no commits first, while the others can still roll back.
     */
    default boolean preparesCommits() {
        return true;
    }

    /** How the store makes whole-number keys for a table, given what {@link Entity#keyGenerator()} asks for. */
    default KeySource keySource(Table table) {
        return KeySource.COUNTER;
    }

    /** Whether {@link AdaptorChannel#writeReturning} gives the row's values for this write, and is the best way to them. */
    default boolean canReturn(Write write) {
        return false;
    }

    /** What {@link AdaptorChannel#select} sends for a query. Called only while someone is listening. */
    default Statement describe(Query query) {
        return query.describe();
    }

    /** What {@link AdaptorChannel#count} sends for a query. */
    default Statement describeCount(Query query) {
        Statement select = describe(query);
        return new Statement("count: " + select.text(), select.values());
    }

    /** What {@link AdaptorChannel#aggregate} sends. */
    default Statement describeAggregation(Aggregation aggregation) {
        return aggregation.describe();
    }

    /** What {@link AdaptorChannel#write} sends. */
    default Statement describe(Write write) {
        return write.describe();
    }

    /** What {@link AdaptorChannel#writeAll} sends. */
    default Statement describeWriteAll(BulkWrite write) {
        return write.describe();
    }

    /** What {@link AdaptorChannel#createTables} and then {@link AdaptorChannel#completeTables} would do, as a script. */
    default List<String> describeSchema(List<TableDefinition> tables) {
        return tables.stream()
                .map(table -> table.table() + ": "
                        + table.columns().stream().map(Attribute::externalName).collect(Collectors.joining(", ")))
                .toList();
    }

    /**
     * Describes what the store holds, for making and checking models. It changes nothing.
     *
     * @param wanted asked once about each table, on the calling thread, before any work is spent on it
     */
    default List<TableDescription> describeTables(Predicate<TableDescription.Name> wanted) {
        throw new UnsupportedByStoreException("This store's adaptor cannot describe its tables.");
    }

    /**
     * A new migrator, which takes no connection before it is used. Without one, a migration makes missing tables, and
     * refuses any other step.
     */
    default Optional<Migrator> openMigrator() {
        return Optional.empty();
    }

    /**
     * Opens a feed of the changes to some tables, for a connection with {@code watchChanges}. It may leave out the
     * changes that this adaptor makes.
     */
    default ChangeFeed watch(List<Table> tables) {
        throw new UnsupportedByStoreException(
                "This store does not report changes, as PostgreSQL and MongoDB do. Remove watchChanges from its connection.");
    }

    /** Frees what the adaptor owns, and leaves open what an application handed to it. By now the channels are closed, except those with a call in progress, which this should cut short. */
    @Override
    default void close() {}
}
