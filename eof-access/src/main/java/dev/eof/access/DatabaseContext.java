package dev.eof.access;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.Capability;
import dev.eof.access.adaptor.CommandResults;
import dev.eof.access.store.DatabaseBulkHold;
import dev.eof.access.store.DatabaseSave;
import dev.eof.access.store.ObservedChannel;
import dev.eof.access.store.OpenAdaptor;
import dev.eof.access.store.Transaction;
import dev.eof.access.store.Transactions;
import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.EnterpriseObjectsException;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.ModelException;
import dev.eof.api.ObjectNotFoundException;
import dev.eof.api.ObjectsChangedInStore;
import dev.eof.api.StoreCommand;
import dev.eof.api.StoreException;
import dev.eof.api.Subscription;
import dev.eof.api.exchange.BulkHold;
import dev.eof.api.exchange.Exchange;
import dev.eof.api.exchange.SavePolicy;
import dev.eof.api.exchange.SavePolicy.Commands;
import dev.eof.api.exchange.Snapshots;
import dev.eof.api.exchange.StoreSession;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Expression;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Aggregation;
import dev.eof.api.spi.CooperatingObjectStore;
import dev.eof.api.spi.CooperatingObjectStoreProvider;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.spi.Query;
import dev.eof.api.spi.StoreRegistry;
import dev.eof.api.spi.StoreTransaction;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The cooperating store for one database: it fetches through {@link DatabaseChannel}s, keeps snapshots in its {@link
 * Database}, and saves and locks through an adaptor. One instance serves all of a coordinator's threads, and the
 * coordinator closes it.
 */
public final class DatabaseContext implements CooperatingObjectStore {
    /**
     * Steps into fetching and locking, on whichever thread is doing so. A fault fires as a fetch, so the delegate sees
     * those too. A count asks {@link #shouldFetchObjects} alone, and nothing if it is made inside one of these methods.
     * Every default does what happens without a delegate.
     */
    public interface Delegate {
        /**
         * Returns the answer to a fetch, or null to have the store asked. The objects may be saved ones of any context:
         * the asker gets its own instances, with the values of their snapshots however old. Nothing is locked or refreshed.
         */
        default @Nullable List<EnterpriseObject> shouldFetchObjects(
                FetchSpecification<?> specification, ObjectContext context) {
            return null;
        }

        /** False skips the select. The rows of a command that the delegate ran on the adaptor channel are fetched instead. */
        default boolean shouldSelectObjects(FetchSpecification<?> specification, DatabaseChannel channel) {
            return true;
        }

        /** Whether this select locks its rows. */
        default boolean shouldUsePessimisticLock(FetchSpecification<?> specification, DatabaseChannel channel) {
            return specification.locksObjects() || channel.databaseContext().locksEveryFetch();
        }

        /** Runs after the select, before the first object is fetched. */
        default void didSelectObjects(FetchSpecification<?> specification, DatabaseChannel channel) {}

        /** Returns the snapshot to keep for a row that already has one: either, or a merger; or null to apply the usual rules. */
        default @Nullable Map<String, @Nullable Object> shouldUpdateCurrentSnapshot(
                Map<String, @Nullable Object> current,
                Map<String, @Nullable Object> fetched,
                GlobalID globalID,
                DatabaseChannel channel) {
            return null;
        }

        /** Receives the objects of a fetch, or of each batch of a stream. */
        default void didFetchObjects(
                List<EnterpriseObject> objects, FetchSpecification<?> specification, ObjectContext context) {}

        /** A fault found no row. Set the object's values and return true, or return false for an {@link ObjectNotFoundException}. */
        default boolean failedToFetchObject(EnterpriseObject object, GlobalID globalID) {
            return false;
        }

        /** False means that the delegate has locked the object in its own way. It throws if it could not. */
        default boolean shouldLockObjectWithGlobalID(GlobalID globalID, Map<String, @Nullable Object> snapshot) {
            return true;
        }

        /** False lets {@code lockObjectWithGlobalID} return without the lock. */
        default boolean shouldRaiseExceptionForLockFailure(EnterpriseObjectsException failure) {
            return true;
        }
    }

    /** Posted when a fetch finds no free channel. A listener may call {@link #registerChannel}; otherwise one is opened. */
    public record DatabaseChannelNeeded(DatabaseContext databaseContext) {}

    static final Delegate NO_DELEGATE = new Delegate() {};

    final OpenAdaptor store;
    final Transactions transactions;
    final ChannelPool channels;
    private final Database database;
    private volatile Delegate delegate = NO_DELEGATE;
    private volatile UpdateStrategy updateStrategy;

    private DatabaseContext(Exchange environment, Function<ConnectionSettings, Adaptor> opener) {
        this.channels = new ChannelPool(environment);
        this.database = new Database(environment);
        String strategy = environment.settings().get("updateStrategy").orElse("optimistic");
        this.updateStrategy = Arrays.stream(UpdateStrategy.values())
                .filter(known -> known.name().equalsIgnoreCase(strategy))
                .findFirst()
                .orElseThrow(() -> new ModelException(
                        "The connection setting updateStrategy must be optimistic, pessimistic or none."));
        this.store = new OpenAdaptor(environment, opener);
        this.transactions = new Transactions(store);
        environment.setSavePolicy(new Policy());
    }

    /**
     * The database context of a model.
     *
     * @param coordinator the {@code ObjectStoreCoordinator}
     * @throws ModelException if another kind of store serves the model
     */
    public static DatabaseContext of(StoreRegistry coordinator, String modelName) {
        if (coordinator.storeForModel(modelName) instanceof DatabaseContext context) {
            return context;
        }
        throw new ModelException("The store of the model '" + modelName + "' is not a database context.");
    }

    /** A provider of database contexts on an adaptor that the application opens itself. The context closes the adaptor. */
    public static CooperatingObjectStoreProvider provider(Function<ConnectionSettings, Adaptor> opener) {
        return environment -> new DatabaseContext((Exchange) environment, opener);
    }

    public Database database() {
        return database;
    }

    /** What the store does itself. */
    public Set<Capability> capabilities() {
        return store.adaptor.capabilities();
    }

    /** Never null: without one of the application's, it is one with all the defaults. */
    public Delegate delegate() {
        return delegate;
    }

    /** Null removes the delegate. */
    public void setDelegate(@Nullable Delegate delegate) {
        this.delegate = delegate == null ? NO_DELEGATE : delegate;
    }

    public UpdateStrategy updateStrategy() {
        return updateStrategy;
    }

    /** Throws {@link IllegalStateException} while any thread has a transaction or a lock here. */
    public void setUpdateStrategy(UpdateStrategy strategy) {
        if (transactions.anyOpen()) {
            throw new IllegalStateException("The update strategy of " + this + " cannot change during a transaction.");
        }
        updateStrategy = requireNonNull(strategy);
    }

    /**
     * Begins a transaction for the calling thread, which must end it. That thread's fetches, locks, commands and saves
     * on this store belong to it, and other threads see nothing of them until the commit. Transactions do not nest.
     */
    public void beginTransaction() {
        transactions.beginOnThread();
    }

    /** Commits the calling thread's transaction. It has ended even if this throws. */
    public void commitTransaction() {
        transactions.takeFromThread().commit();
    }

    /** Rolls back the calling thread's transaction. Objects that were saved in it go back to their committed state. */
    public void rollbackTransaction() {
        transactions.takeFromThread().end();
    }

    /** Whether the calling thread has begun a transaction. */
    public boolean hasTransactionInProgress() {
        return transactions.ofThread() != null;
    }

    /** Hands over a channel of this context for its own fetches. The caller must not use or close it afterwards. */
    public void registerChannel(DatabaseChannel channel) {
        if (channel.databaseContext() != this) {
            throw new IllegalArgumentException(
                    "That channel was made for " + channel.databaseContext() + ", not for " + this + ".");
        }
        channels.giveBack(channel);
    }

    public Subscription onDatabaseChannelNeeded(Consumer<DatabaseChannelNeeded> listener) {
        return channels.listeners.add(listener)::run;
    }

    /** Hears of changes to this store's objects alone. */
    public Subscription onObjectsChangedInStore(Consumer<ObjectsChangedInStore> listener) {
        Exchange environment = store.environment;
        UnaryOperator<List<GlobalID>> mine = ids -> ids.stream()
                .filter(id -> environment
                        .models()
                        .contains(
                                environment.modelGroup().entity(id.entityName()).model()))
                .toList();
        return environment.snapshots().addListener(all -> {
            ObjectsChangedInStore changes = new ObjectsChangedInStore(
                    mine.apply(all.inserted()),
                    mine.apply(all.updated()),
                    mine.apply(all.deleted()),
                    mine.apply(all.invalidated()));
            if (!changes.isEmpty()) {
                listener.accept(changes);
            }
        });
    }

    @Override
    public List<EnterpriseObject> objectsWithFetchSpecification(
            FetchSpecification<?> specification, ObjectContext context) {
        return new ObjectFetch(this, specification, context).objects();
    }

    @Override
    public Cursor<EnterpriseObject> objectCursor(FetchSpecification<?> specification, ObjectContext context) {
        return new ObjectFetch(this, specification, context).cursor();
    }

    @Override
    public OptionalLong countObjects(FetchSpecification<?> specification, ObjectContext context) {
        return delegate == NO_DELEGATE || DelegateCalls.isInside(delegate)
                ? OptionalLong.empty()
                : new ObjectFetch(this, specification, context).countOfDelegate();
    }

    @Override
    public Cursor<@Nullable Object[]> select(Query query, @Nullable ObjectContext context) {
        if (query.locks() && context != null) {
            return transactions.locking(
                    context,
                    List.of(query.table(), query.condition()),
                    transaction -> Cursor.of(transaction.lock(query)));
        }
        return read(context, channel -> store.reader.select(channel, query));
    }

    @Override
    public long count(Query query, @Nullable ObjectContext context) {
        return read(context, channel -> Cursor.of(List.of(store.reader.count(channel, query))))
                .toList()
                .get(0);
    }

    @Override
    public Cursor<Map<String, @Nullable Object>> rawRows(Entity entity, StoreCommand command, ObjectContext context) {
        transactions.beforeCommand(context, command);
        return read(context, channel -> {
            store.evaluate(channel, entity, command);
            return channel.takeResults().map(CommandResults::rawRows).orElse(() -> null);
        });
    }

    private <T> Cursor<T> read(@Nullable ObjectContext context, Function<ObservedChannel, Cursor<T>> request) {
        Transaction transaction = transactions.of(context);
        if (transaction != null) {
            return request.apply(transaction.channel());
        }
        ObservedChannel channel = store.openChannel();
        try {
            return request.apply(channel).onClose(channel::close);
        } catch (RuntimeException e) {
            channel.close();
            throw e;
        }
    }

    @Override
    public boolean canJoin(Query query) {
        return store.reader.canJoin(query);
    }

    @Override
    public boolean canSkipLocked(Query query) {
        return store.hasRowLocks && store.reader.canSkipLocked(query);
    }

    @Override
    public boolean canCompute(Table table, Expression expression) {
        return store.reader.canCompute(table, expression);
    }

    @Override
    public boolean canAggregate(Aggregation aggregation) {
        return store.reader.canAggregate(aggregation);
    }

    @Override
    public boolean canUnwind() {
        return store.reader.canUnwind();
    }

    @Override
    public Cursor<@Nullable Object[]> aggregate(Aggregation aggregation, ObjectContext context) {
        return read(context, channel -> store.reader.aggregate(channel, aggregation));
    }

    StoreSession sessionOf(ObjectContext context) {
        return store.environment.sessionOf(context);
    }

    Snapshots snapshots(ObjectContext context) {
        Transaction transaction = transactions.of(context);
        return transaction == null ? store.environment.snapshots() : transaction.snapshots();
    }

    @Override
    public boolean locksEveryFetch() {
        return updateStrategy == UpdateStrategy.PESSIMISTIC;
    }

    @Override
    public boolean failedToFetchObject(EnterpriseObject object, GlobalID globalID) {
        return DelegateCalls.ask(delegate, asked -> asked.failedToFetchObject(object, globalID));
    }

    /**
     * Locks a row until the context saves, reverts or closes.
     *
     * @throws dev.eof.api.LockException if someone else holds it beyond the lock timeout; the context's other locks
     *     here end too
     * @throws ConflictException if it has changed since the object's values were read
     */
    @Override
    public void lockObjectWithGlobalID(GlobalID globalID, ObjectContext context) {
        try {
            new ObjectLock(this, globalID, context).acquire();
        } catch (StoreException | ConflictException e) {
            if (DelegateCalls.ask(delegate, asked -> asked.shouldRaiseExceptionForLockFailure(e))) {
                throw e;
            }
        }
    }

    @Override
    public boolean isObjectLockedWithGlobalID(GlobalID globalID, ObjectContext context) {
        Transaction transaction = transactions.of(context);
        return transaction != null && transaction.locked.contains(globalID);
    }

    @Override
    public boolean holdsLocks(ObjectContext context) {
        return transactions.of(context) != null;
    }

    @Override
    public void releaseLocks(ObjectContext context) {
        Optional.ofNullable(transactions.takeLocks(context)).ifPresent(Transaction::end);
    }

    @Override
    public StoreTransaction beginSave(@Nullable ObjectContext context) {
        Transaction locks = context == null ? null : transactions.takeLocks(context);
        Transaction application = locks == null && context != null ? transactions.ofThread() : null;
        return DatabaseSave.begin(
                store, locks != null ? locks : application, application != null, updateStrategy != UpdateStrategy.NONE);
    }

    @Override
    public boolean locksWholeStore(ObjectContext context) {
        return !store.hasRowLocks && holdsLocks(context);
    }

    @Override
    public boolean hasTransactions() {
        return store.hasTransactions;
    }

    @Override
    public boolean hasTable(Entity entity) {
        return store.systemTables.exists(entity);
    }

    @Override
    public void prepareTable(Entity entity) {
        store.systemTables.ensure(entity);
    }

    /** For the coordinator: rolls back what is open, and closes the adaptor. */
    @Override
    public void close() {
        try {
            store.close();
        } finally {
            transactions.endAll();
            channels.closeAll();
        }
    }

    @Override
    public String toString() {
        return store.environment.name();
    }

    private final class Policy implements SavePolicy {
        @Override
        public Snapshots snapshotsFor(ObjectContext context) {
            return snapshots(context);
        }

        @Override
        public boolean comparesRows() {
            return updateStrategy != UpdateStrategy.NONE;
        }

        @Override
        public boolean preparesCommits() {
            return store.adaptor.preparesCommits();
        }

        @Override
        public Commands commandsOf(ObjectContext context) {
            Transaction transaction = transactions.of(context);
            return transaction == null ? Commands.NONE : transaction.commands();
        }

        @Override
        public BulkHold beginBulk(ObjectContext context) {
            return new DatabaseBulkHold(store, transactions, context, comparesRows());
        }

        @Override
        public boolean hasRowLocks() {
            return store.hasRowLocks;
        }

        @Override
        public Object connectionOf(ObjectContext context) {
            return transactions.open(context).connectionForApplication();
        }

        @Override
        public void isolate(ObjectContext context) {
            // A store with one writer is serializable as it is, and a reader must not lock it.
            if (store.hasRowLocks) {
                transactions.open(context).isolate();
            }
        }

        @Override
        public boolean belongsTo(CooperatingObjectStore other) {
            return other == DatabaseContext.this;
        }

        @Override
        public void abortTransaction(String name) {
            try (AdaptorChannel channel = store.openChannel()) {
                channel.abortTransaction(name);
            }
        }

        @Override
        public Cursor<@Nullable Object[]> selectWithin(StoreTransaction save, Query query) {
            return ((DatabaseSave) save).select(query);
        }
    }
}
