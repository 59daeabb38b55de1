package dev.eof.control;

import static java.util.Objects.requireNonNull;

import dev.eof.api.CommittedSave;
import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.LockException;
import dev.eof.api.ObjectsChangedInStore;
import dev.eof.api.RecoveryReport;
import dev.eof.api.RequestListener;
import dev.eof.api.SaveHooks;
import dev.eof.api.StoreException;
import dev.eof.api.Subscription;
import dev.eof.api.UnfinishedSave;
import dev.eof.api.exchange.Retries;
import dev.eof.api.internal.Listeners;
import dev.eof.api.internal.Turns;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.spi.CooperatingObjectStore;
import dev.eof.api.spi.CooperatingObjectStoreProvider;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.spi.ObjectStore;
import dev.eof.api.spi.StoreRegistry;
import dev.eof.control.journal.Journal;
import dev.eof.control.loading.Settings;
import dev.eof.control.objects.EntityLayout;
import dev.eof.control.objects.TransactionTerms;
import dev.eof.control.save.SaveListeners;
import dev.eof.control.store.Cleanup;
import dev.eof.control.store.Stores;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Joins the stores of a model group into one graph. Open one for the application, share it among all threads, and close
 * it at the end. A store is connected to when it is first used.
 */
public final class ObjectStoreCoordinator implements ObjectStore, StoreRegistry, AutoCloseable {
    final Stores stores;
    final Settings settings;
    final Journal journal;
    final SaveListeners saveListeners = new SaveListeners();
    private final Listeners<Consumer<EditingContext>> contextListeners = new Listeners<>();
    private final int transactionAttempts;
    private final Duration closeTimeout;
    private final Turns<Object> hotRows = new Turns<>();
    private final Map<Entity, EntityLayout> layouts = new ConcurrentHashMap<>();

    private ObjectStoreCoordinator(Builder builder) {
        this.stores = new Stores(builder.models, builder.providers, EditingContext::sessionOf);
        this.settings = new Settings(builder.maxSnapshotAge, builder.maxPlanKeys);
        this.journal = new Journal(stores);
        stores.beforeUse(journal::beforeUse);
        this.transactionAttempts = builder.transactionAttempts;
        this.closeTimeout = builder.closeTimeout;
    }

    /** Opens a coordinator with the default settings. */
    public static ObjectStoreCoordinator open(ModelGroup models) {
        return builder(models).open();
    }

    public static Builder builder(ModelGroup models) {
        return new Builder(models);
    }

    /** A new, empty context. It is cheap, and holds no connection while idle. */
    public EditingContext newEditingContext() {
        return newContext(false, null);
    }

    EditingContext newContext(boolean stable, @Nullable TransactionTerms terms) {
        stores.requireOpen();
        EditingContext context = new EditingContext(this, stable, terms);
        try {
            contextListeners.all().forEach(listener -> listener.accept(context));
        } catch (RuntimeException | Error e) {
            Cleanup.after(e, List.of(context), EditingContext::close);
            throw e;
        }
        return context;
    }

    /**
     * Sets up each new outermost context, as with {@link EditingContext#restrict}, on the thread that asked for it. That
     * includes each attempt of a {@link #transaction}. What it throws closes the context, and reaches that thread.
     */
    public Subscription onNewContext(Consumer<EditingContext> listener) {
        return contextListeners.add(listener)::run;
    }

    /**
     * Runs work in a new context whose objects do not change under it, and saves. After a conflict, a lost lock or the
     * deletion of a destination it starts over, so the work must be safe to repeat. SQL commands that the work runs are committed or undone with the save.
     *
     * @throws ConflictException or {@link LockException} when the last attempt fails too
     */
    public void transaction(Consumer<EditingContext> work) {
        transactionResult(context -> {
            work.accept(context);
            return true;
        });
    }

    /** {@link #transaction}, for work that has a result. The context is closed by then, so its objects cannot fetch. */
    public <T extends @Nullable Object> T transactionResult(Function<EditingContext, T> work) {
        return new RetriedTransaction(this, transactionAttempts).run(work);
    }

    Retries newRetries() {
        return new Retries(hotRows);
    }

    /**
     * Finishes the saves to several stores that a crash interrupted, which also happens by itself when those stores are
     * used. It is safe at any time, and beside other processes.
     *
     * @throws StoreException if a store cannot be reached
     */
    public RecoveryReport recover() {
        return journal.recover();
    }

    /** Gives up an {@link UnfinishedSave} for good, leaving the stores as they are. False if there is none with this ID. */
    public boolean discardUnfinishedSave(String id) {
        return journal.discard(id);
    }

    /** Hears of every request to any store. */
    public Subscription onRequest(RequestListener listener) {
        return stores.requests.addListener(listener);
    }

    /** Hears of saves, refreshes and invalidations, on the thread that made them. The listener must not use other threads' contexts. */
    public Subscription onObjectsChangedInStore(Consumer<ObjectsChangedInStore> listener) {
        return stores.snapshots.addListener(listener);
    }

    /**
     * Runs once before the validation of each outermost save that has something to write, on the saving thread, after the
     * objects' {@link SaveHooks} and earlier listeners. What it edits or creates in the context is part of the save, and
     * is taken back if that fails. What it throws fails the save. It may not save, revert or undo that context.
     */
    public Subscription onWillSave(Consumer<EditingContext> listener) {
        requireNonNull(listener);
        return saveListeners.willSave.add(context -> listener.accept((EditingContext) context))::run;
    }

    /**
     * Runs once after the commit of each outermost save that wrote something, on the committing thread, after the
     * objects' {@link SaveHooks} and earlier listeners. A save inside a database transaction is heard of when that
     * commits. What it throws is logged.
     */
    public Subscription onDidSave(Consumer<CommittedSave> listener) {
        return saveListeners.didSave.add(listener)::run;
    }

    /** Makes every context fetch its unchanged objects and its lists again when it next reads them. */
    public void invalidateAllObjects() {
        stores.snapshots.invalidateAll(entity -> true);
    }

    @Override
    public ModelGroup modelGroup() {
        return stores.models;
    }

    @Override
    public CooperatingObjectStore storeForModel(String modelName) {
        return stores.of(stores.models.model(modelName)).unwrapped();
    }

    @Override
    public List<EnterpriseObject> objectsWithFetchSpecification(
            FetchSpecification<?> specification, ObjectContext context) {
        return stores.objectStoreOf(stores.models.entity(specification.entityName()))
                .objectsWithFetchSpecification(specification, context);
    }

    EntityLayout layoutOf(Entity entity) {
        EntityLayout known = layouts.get(entity);
        return known != null ? known : layouts.computeIfAbsent(entity, EntityLayout::new);
    }

    /**
     * Refuses new work with an {@link IllegalStateException}, gives running saves the {@linkplain Builder#closeTimeout
     * close timeout} to end, and then rolls back and closes whatever is still open. Unsaved changes are lost. Any thread
     * may call it, and an interrupt does not cut it short.
     */
    @Override
    public void close() {
        try {
            stores.close(closeTimeout);
        } finally {
            journal.close();
        }
    }

    /** Collects a coordinator's settings. Not thread-safe. */
    public static final class Builder {
        private static final Duration LONGEST = Duration.ofDays(36_500);

        private final ModelGroup models;
        private final Map<String, CooperatingObjectStoreProvider> providers = new HashMap<>();
        private Duration maxSnapshotAge = Duration.ZERO;
        private int maxPlanKeys = 1_000_000;
        private int transactionAttempts = 100;
        private Duration closeTimeout = Duration.ofSeconds(10);

        private Builder(ModelGroup models) {
            this.models = requireNonNull(models);
        }

        /** Serves a model from this provider, whatever its URL. Models that are given the same instance share one store. */
        public Builder store(String modelName, CooperatingObjectStoreProvider provider) {
            providers.put(models.model(modelName).name(), requireNonNull(provider));
            return this;
        }

        /** Lets a context start from snapshots up to this much older than itself. The default is zero. */
        public Builder maxSnapshotAge(Duration age) {
            maxSnapshotAge = reasonable("maxSnapshotAge", age);
            return this;
        }

        /** The most keys that one step of a query across stores may hold in memory. The default is a million. */
        public Builder maxPlanKeys(int keys) {
            maxPlanKeys = positive("maxPlanKeys", keys);
            return this;
        }

        /** How often {@link #transaction} runs its work before it gives up. The default is 100. */
        public Builder transactionAttempts(int attempts) {
            transactionAttempts = positive("transactionAttempts", attempts);
            return this;
        }

        /** How long {@link #close} waits for saves that are running. The default is 10 seconds, and zero waits for none. */
        public Builder closeTimeout(Duration timeout) {
            closeTimeout = reasonable("closeTimeout", timeout);
            return this;
        }

        public ObjectStoreCoordinator open() {
            return new ObjectStoreCoordinator(this);
        }

        static Duration reasonable(String name, Duration duration) {
            if (duration.isNegative()) {
                throw new IllegalArgumentException(name + " cannot be negative.");
            }
            return duration.compareTo(LONGEST) < 0 ? duration : LONGEST;
        }

        private static int positive(String name, int number) {
            if (number < 1) {
                throw new IllegalArgumentException(name + " must be at least 1.");
            }
            return number;
        }
    }
}
