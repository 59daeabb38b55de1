package dev.eof.api.spi;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.StoreCommand;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Expression;
import dev.eof.api.model.Table;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A store under a coordinator. It is thread-safe. Most stores are easier to write as an adaptor; one that implements
 * this interface directly needs only {@link #select}, and {@link #beginSave} unless it is read-only.
 */
public interface CooperatingObjectStore extends ObjectStore, AutoCloseable {
    /**
     * Answers a query in full. It has joins only where {@link #canJoin} agreed; {@link Query#evaluate} answers one
     * without. A store that cannot lock must refuse a query that asks it to.
     *
     * @param context whose locks and transaction to read under; null for the coordinator's own work
     */
    Cursor<@Nullable Object[]> select(Query query, @Nullable ObjectContext context);

    /** The number of rows that an unsorted query gives. */
    default long count(Query query, @Nullable ObjectContext context) {
        return Cursors.count(select(query, context));
    }

    /** Whether it can answer a query that has joins, all to its own tables, in its condition or its orders. */
    default boolean canJoin(Query query) {
        return false;
    }

    /**
     * Whether it answers this query as {@link Query#skipsLocked} asks, and locks no matching row that it does not give.
     * A store that agrees to a query of a whole table gets any such query without a limit. If it declines one with a
     * limit, the coordinator reads keys first, and locks a few at a time.
     */
    default boolean canSkipLocked(Query query) {
        return false;
    }

    /**
     * Whether it can work out an expression for the rows of a table, exactly as {@link Expression#evaluate} would. If so, a
     * query that {@link #canJoin} is asked about may test, and sort by, a computed attribute that has this expression.
     */
    default boolean canCompute(Table table, Expression expression) {
        return false;
    }

    /** Whether {@link #aggregate} can answer this exactly. Otherwise the coordinator reads the rows, and aggregates them. */
    default boolean canAggregate(Aggregation aggregation) {
        return false;
    }

    /** Whether {@link #canAggregate} may be offered an aggregation that has {@link Aggregation#unwindings}. */
    default boolean canUnwind() {
        return false;
    }

    /**
     * Answers an aggregation to which {@link #canAggregate} agreed. This or its cursor may still decline, by throwing
     * {@link UnsupportedByStoreException}; the coordinator then starts over with the rows.
     */
    default Cursor<@Nullable Object[]> aggregate(Aggregation aggregation, ObjectContext context) {
        throw new UnsupportedByStoreException("The store of " + aggregation.table() + " does not aggregate.");
    }

    @Override
    default List<EnterpriseObject> objectsWithFetchSpecification(
            FetchSpecification<?> specification, ObjectContext context) {
        return objectCursor(specification, context).toList();
    }

    /** The objects of a fetch, read from the store as they are asked for, a batch at a time. */
    default Cursor<EnterpriseObject> objectCursor(FetchSpecification<?> specification, ObjectContext context) {
        return context.objectsFromRows(specification, query -> select(query, context));
    }

    /**
     * How many objects a fetch would give, for a store that may answer it with other objects than those of its rows.
     * Empty, the default, has the rows counted.
     */
    default OptionalLong countObjects(FetchSpecification<?> specification, ObjectContext context) {
        return OptionalLong.empty();
    }

    /** The rows of a command in the store's own language, keyed by the store's labels. */
    default Cursor<Map<String, @Nullable Object>> rawRows(Entity entity, StoreCommand command, ObjectContext context) {
        throw new UnsupportedByStoreException("The store of " + entity + " runs no commands. Use a qualifier.");
    }

    /** Whether a fault must come to the store even when there is a snapshot, so that its row is locked. */
    default boolean locksEveryFetch() {
        return false;
    }

    /** Hears that a fault found no row. Returns true after filling the object in, or false to have an exception thrown. */
    default boolean failedToFetchObject(EnterpriseObject object, GlobalID globalID) {
        return false;
    }

    /** Locks a row until the context saves or {@link #releaseLocks} is called, failing if it is held or has changed. */
    default void lockObjectWithGlobalID(GlobalID globalID, ObjectContext context) {
        throw new UnsupportedByStoreException("The store of " + globalID.entityName() + " cannot lock.");
    }

    default boolean isObjectLockedWithGlobalID(GlobalID globalID, ObjectContext context) {
        return false;
    }

    /** Whether a context has locks here, which a failed save would lose. */
    default boolean holdsLocks(ObjectContext context) {
        return false;
    }

    /** Whether a context has the whole store locked, so that any other transaction would wait for it. */
    default boolean locksWholeStore(ObjectContext context) {
        return false;
    }

    /** Whether its saves can be rolled back. */
    default boolean hasTransactions() {
        return true;
    }

    /** Whether the table of one of the coordinator's own entities exists. Throws if it cannot tell. */
    default boolean hasTable(Entity entity) {
        return false;
    }

    /** Ends a context's locks, if it has any. */
    default void releaseLocks(ObjectContext context) {}

    /**
     * Starts this store's part in a save. A coordinator starts all parts first, always in the same order of stores,
     * so a store that locks itself whole should do so here.
     *
     * @param context whose locks the save takes over; null for the coordinator's own work
     */
    default StoreTransaction beginSave(@Nullable ObjectContext context) {
        throw new UnsupportedByStoreException("This store is read-only.");
    }

    /**
     * Makes sure that the table of one of the coordinator's own entities exists, outside any transaction. Without this,
     * the store cannot take part in an atomic save to several stores.
     */
    default void prepareTable(Entity entity) {
        throw new UnsupportedByStoreException("This store cannot create the table " + entity.table() + ".");
    }

    @Override
    default void close() {}
}
