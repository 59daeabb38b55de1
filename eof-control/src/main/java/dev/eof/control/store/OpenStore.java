package dev.eof.control.store;

import dev.eof.api.StoreException;
import dev.eof.api.exchange.BulkHold;
import dev.eof.api.exchange.Exchange;
import dev.eof.api.exchange.RunningRequest;
import dev.eof.api.exchange.SavePolicy;
import dev.eof.api.exchange.Snapshots;
import dev.eof.api.exchange.StoreSession;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Model;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.spi.CooperatingObjectStore;
import dev.eof.api.spi.CooperatingObjectStoreProvider;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.spi.Statement;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A store that a coordinator has opened, with what the coordinator gave it. */
public final class OpenStore implements Exchange {
    private final Stores stores;
    private final List<Model> models;
    private final ConnectionSettings settings;
    private final String name;
    private final CooperatingObjectStoreProvider provider;
    private final Opening opening;
    private final HeldSaves held = new HeldSaves(this);
    private final AtomicBoolean closed = new AtomicBoolean();
    private volatile @Nullable CooperatingObjectStore store;
    private volatile @Nullable SavePolicy savePolicy;

    OpenStore(Stores stores, List<Model> models, ConnectionSettings settings, CooperatingObjectStoreProvider provider) {
        this.stores = stores;
        this.models = List.copyOf(models);
        this.settings = settings;
        this.name = models.stream().map(Model::name).sorted().collect(Collectors.joining("+"));
        this.provider = provider;
        this.opening = new Opening(name, settings::connectTimeout);
    }

    /** Opens the store at first use. A failure is not remembered, so the next use tries again. */
    public CooperatingObjectStore store() {
        return held.isEmpty() ? unwrapped() : held;
    }

    /** The provider's own store, for which {@link #store} gives a stand-in while a context has bulk changes in it. */
    public CooperatingObjectStore unwrapped() {
        CooperatingObjectStore known = store;
        return known != null ? known : opening.run(this::open);
    }

    /** Begins the transaction for a context's bulk changes. It may keep so many rows in memory if the store cannot read them. */
    public BulkHold beginBulk(ObjectContext context, Entity entity, int mostRows) {
        SavePolicy policy = savePolicy();
        return policy != null ? policy.beginBulk(context) : held.begin(context, entity, mostRows);
    }

    /** Whether a context has run commands that write in some other store. */
    public boolean otherHasCommands(ObjectContext context) {
        return stores.withCommands(context, SavePolicy.Commands.WRITES).stream().anyMatch(other -> other != this);
    }

    private CooperatingObjectStore open() {
        stores.requireOpen();
        CooperatingObjectStore known = store;
        if (known == null && !stores.isClosed()) {
            known = provider.open(this);
            store = known;
        }
        if (known == null || stores.isClosed()) {
            // The coordinator's close may have passed this store while it was opening.
            close();
            throw new StoreException("The coordinator was closed before the store " + name + " had opened.");
        }
        return known;
    }

    @Nullable
    CooperatingObjectStore ifOpened() {
        return store;
    }

    void close() {
        CooperatingObjectStore known = store;
        if (known != null && !closed.getAndSet(true)) {
            known.close();
        }
    }

    /** Whether its model accepts saves that may be left half done. */
    public boolean acceptsBestEffort() {
        return settings.flag("bestEffort");
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public ModelGroup modelGroup() {
        return stores.models;
    }

    @Override
    public List<Model> models() {
        return models;
    }

    @Override
    public ConnectionSettings settings() {
        return settings;
    }

    @Override
    public Snapshots snapshots() {
        return stores.snapshots;
    }

    /** Where a context's fetches and saves are recorded at the moment. */
    public Snapshots snapshots(ObjectContext context) {
        SavePolicy policy = savePolicy;
        HeldSave save = held.of(context);
        return save != null ? save.snapshots() : policy == null ? snapshots() : policy.snapshotsFor(context);
    }

    /** Whether its saves can conflict. */
    public boolean comparesRows() {
        SavePolicy policy = savePolicy;
        return policy == null || policy.comparesRows();
    }

    /** The commands that a context's save must commit here. */
    public SavePolicy.Commands commandsOf(ObjectContext context) {
        SavePolicy policy = savePolicy;
        return policy == null ? SavePolicy.Commands.NONE : policy.commandsOf(context);
    }

    /** Whether a commit that was prepared can fail only in an outage. */
    public boolean preparesCommits() {
        SavePolicy policy = savePolicy;
        return policy == null || policy.preparesCommits();
    }

    /** Null unless the store is an open database context, with no other store wrapped around it. */
    public @Nullable SavePolicy savePolicy() {
        SavePolicy policy = savePolicy;
        return policy != null && policy.belongsTo(unwrapped()) ? policy : null;
    }

    @Override
    public void setSavePolicy(SavePolicy policy) {
        savePolicy = policy;
    }

    @Override
    public StoreSession sessionOf(ObjectContext context) {
        return stores.sessions.apply(context);
    }

    @Override
    public RunningRequest beginRequest() {
        return stores.requests.begin(name);
    }

    @Override
    public void report(Supplier<Statement> statement, long startedAt, long rows, boolean failed) {
        stores.requests.report(name, statement, startedAt, rows, failed);
    }

    @Override
    public String toString() {
        return name;
    }
}
