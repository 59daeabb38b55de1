package dev.eof.access.adaptor;

import dev.eof.access.support.CursorBatches;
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
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One conversation with a store, used by one thread at a time, though not always the same one. Several cursors may be
 * open on it. Outside a transaction it reads what is committed; inside one it also sees its own writes.
 */
public interface AdaptorChannel extends AutoCloseable {
    /**
     * Streams rows, each a new array with the query's columns. The query holds only what the adaptor said it can do, so
     * for the simplest adaptor it is a scan. A query that locks comes only inside a transaction.
     */
    Cursor<@Nullable Object[]> select(Query query);

    /** The number of rows that an unsorted query gives, up to its limit; empty to have them read and counted. */
    default OptionalLong count(Query query) {
        return OptionalLong.empty();
    }

    /**
     * Answers an aggregation to which {@link Adaptor#canAggregate} agreed. If the stored values turn out to allow no exact
     * answer, this or its cursor throws {@link UnsupportedByStoreException}, and the rows are then read one by one.
     */
    default Cursor<@Nullable Object[]> aggregate(Aggregation aggregation) {
        throw new UnsupportedByStoreException("The store of " + aggregation.table() + " does not aggregate.");
    }

    /** Starts a transaction. Throws {@link dev.eof.api.LockException} if the store stays locked. */
    void begin();

    /**
     * Writes a batch inside a transaction, leaving alone whatever else the rows hold.
     *
     * @return the number of rows inserted, or found with the expected values and then updated or deleted
     * @throws dev.eof.api.ConstraintException if a constraint of the store is broken
     * @throws UnsupportedByStoreException naming the attribute, if the store cannot hold a value exactly
     */
    int write(Write write);

    /**
     * Changes all matching rows in one request, inside a transaction, and gives how many matched, changed or not. Empty,
     * with nothing changed, has them read and passed to {@link #write}. That is the answer wherever the result could differ.
     *
     * @throws ArithmeticException if a sum does not fit its attribute. The transaction is then rolled back
     */
    default OptionalLong writeAll(BulkWrite write) {
        return OptionalLong.empty();
    }

    /** What writing a table may do besides. It is asked before a save's writes, in its transaction if that has begun. */
    default Set<TableEffect> effectsOf(Table table) {
        return Set.of();
    }

    /**
     * The columns that say which server holds a row, in a store that is spread over several. An update or a delete has
     * them among its {@link Write#compared} columns at the first try. It is asked in a save's transaction.
     */
    default List<Attribute> routingColumns(Table table) {
        return List.of();
    }

    /**
     * Makes an insert or an update as {@link #write} does, and gives some columns of each row that it wrote, in order.
     * It is called where {@link Adaptor#canReturn} agrees, and otherwise only to learn the parts of a primary key that an
     * insert leaves to their defaults.
     */
    default List<@Nullable Object[]> writeReturning(Write write, List<Attribute> columns) {
        throw new UnsupportedByStoreException(
                "The store of " + write.table() + " has no default for " + columns + ". Set a value.");
    }

    /**
     * Runs writes inside a transaction. If they break a constraint, they are undone and the transaction can go on. It is called only
     * for tables with {@link TableEffect#HAS_HIDDEN_UNIQUE_KEYS}.
     */
    default void tentatively(Runnable writes) {
        throw new UnsupportedByStoreException("This store cannot undo a part of a transaction.");
    }

    /** Checks deferred constraints now, so that the commit is not refused after another store has committed. */
    default void prepareCommit() {}

    /** Makes the transaction durable. Throws {@link dev.eof.api.UnknownOutcomeException} if it cannot tell whether it did. */
    void commit();

    /**
     * A name for the open transaction, in a store that keeps one after its client has died. It is one line of ASCII, which
     * a save to several stores records for {@link #abortTransaction}.
     */
    default Optional<String> transactionName() {
        return Optional.empty();
    }

    /** Has the store roll back the transaction with this name, of any process, if it is still open. Called outside a transaction. */
    default void abortTransaction(String name) {}

    /** Undoes the transaction. Does nothing if none is open, as after a failed commit. */
    void rollback();

    /**
     * Whether a table exists and may be read. The default takes any failure to read it for its absence. An adaptor
     * whose store can be out of reach must throw then instead, or recovery would overlook its journal.
     */
    default boolean hasTable(Table table) {
        try (Cursor<@Nullable Object[]> rows = select(Query.of(table, table.primaryKey(), Condition.always()))) {
            rows.next();
            return true;
        } catch (StoreException e) {
            if (Thread.currentThread().isInterrupted()) {
                throw new StoreException("Interrupted while looking for the table " + table + ".", e);
            }
            return false;
        }
    }

    /** Makes the tables that are missing, with their primary and unique keys. Called outside a transaction. */
    void createTables(List<TableDefinition> tables);

    /**
     * Adds the indexes and foreign-key constraints that are missing, and moves the store's key generators past the keys
     * in use. Called outside a transaction, after {@link #createTables} and any {@link #load}.
     */
    default void completeTables(List<TableDefinition> tables) {}

    /** Fills a new table with rows of its columns, whose foreign keys may lead to rows that come later. Called outside a transaction. */
    default void load(TableDefinition table, Cursor<@Nullable Object[]> rows) {
        CursorBatches.forEach(rows, 10_000, batch -> {
            begin();
            write(Write.insert(table.table(), table.columns(), batch));
            commit();
        });
    }

    /** New keys for a table whose source is {@link KeySource#SEQUENCE}. */
    default List<Long> nextKeys(Table table, int count) {
        throw new UnsupportedByStoreException("The store of " + table + " has no sequences.");
    }

    /** Inserts rows without their key, where the source is {@link KeySource#IDENTITY}, and gives the keys in order. */
    default List<Long> insertGeneratingKeys(Write insert) {
        throw new UnsupportedByStoreException("The store of " + insert.table() + " has no identity columns.");
    }

    /** Runs SQL with a {@code ?} for each parameter. Any rows wait for {@link #takeResults}. */
    default void evaluateExpression(String sql, @Nullable Object... parameters) {
        evaluateExpression(StoreCommand.sql(sql, parameters), null);
    }

    /**
     * Runs a command, first dropping any results that nobody took.
     *
     * @param table what a pipeline runs on
     * @throws UnsupportedByStoreException if the store does not speak the command's language
     */
    default void evaluateExpression(StoreCommand command, @Nullable Table table) {
        throw new UnsupportedByStoreException("This store cannot run a command of the kind "
                + command.getClass().getSimpleName() + ". Use a qualifier.");
    }

    /** Hands over the results of the last command, once; empty if it had none. */
    default Optional<CommandResults> takeResults() {
        return Optional.empty();
    }

    /** Closes its cursors and untaken results, rolls back any transaction, and gives up its connection. */
    @Override
    default void close() {
        rollback();
    }
}
