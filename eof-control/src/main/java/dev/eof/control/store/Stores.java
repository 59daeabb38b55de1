package dev.eof.control.store;

import dev.eof.api.EnterpriseObjectsException;
import dev.eof.api.ModelException;
import dev.eof.api.exchange.SavePolicy;
import dev.eof.api.exchange.Snapshots;
import dev.eof.api.exchange.StoreSession;
import dev.eof.api.internal.Interrupts;
import dev.eof.api.internal.Providers;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Model;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.spi.CooperatingObjectStore;
import dev.eof.api.spi.CooperatingObjectStoreProvider;
import dev.eof.api.spi.ObjectContext;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds and opens the store of each model when it is first used. Thread-safe. */
public final class Stores {
    /** Closing the stores takes less than this, even if they have frozen. */
    private static final Duration CLOSING_STORES = Duration.ofMinutes(1);

    public final ModelGroup models;
    public final Snapshots snapshots;
    public final RequestLog requests = new RequestLog();
    public final RunningSaves saves = new RunningSaves();

    final Function<ObjectContext, StoreSession> sessions;
    private final Map<String, CooperatingObjectStoreProvider> given;
    private final List<CooperatingObjectStoreProvider> providers = new ArrayList<>();
    private final Map<Model, OpenStore> byModel = new ConcurrentHashMap<>();
    private Consumer<OpenStore> beforeUse = store -> {};
    private final AtomicReference<@Nullable Thread> closer = new AtomicReference<>();
    private final CompletableFuture<Boolean> closeEnded = new CompletableFuture<>();
    private volatile boolean closed;

    private record Address(CooperatingObjectStoreProvider provider, Object identity, ConnectionSettings settings) {}

    /** The map has the providers that the application chose, by model name. */
    public Stores(
            ModelGroup models,
            Map<String, CooperatingObjectStoreProvider> given,
            Function<ObjectContext, StoreSession> sessions) {
        this.sessions = sessions;
        this.models = models;
        this.snapshots = new Snapshots(models);
        this.given = Map.copyOf(given);
        ServiceLoader.load(CooperatingObjectStoreProvider.class).forEach(providers::add);
    }

    public CooperatingObjectStore storeOf(Entity entity) {
        OpenStore store = of(entity.model());
        beforeUse.accept(store);
        return store.store();
    }

    /** The store to ask for an entity's objects and their locks, as opposed to its rows. */
    public CooperatingObjectStore objectStoreOf(Entity entity) {
        CooperatingObjectStore store = storeOf(entity);
        return entity.embedding().isEmpty()
                ? store
                : new EmbeddedStore(entity.embedding().orElseThrow().outermost(), store);
    }

    /** Sets what runs before a context uses a store. Call it before the stores are shared. */
    public void beforeUse(Consumer<OpenStore> action) {
        beforeUse = action;
    }

    public OpenStore of(Model model) {
        requireOpen();
        OpenStore known = byModel.get(model);
        return known != null ? known : locate(model);
    }

    /** The stores that have been used. */
    public List<CooperatingObjectStore> opened() {
        List<CooperatingObjectStore> opened = new ArrayList<>();
        for (OpenStore each : byModel.values()) {
            CooperatingObjectStore store = each.ifOpened();
            if (store != null && !opened.contains(store)) {
                opened.add(store);
            }
        }
        return opened;
    }

    /** The stores in which a context has run commands of a kind. */
    public List<OpenStore> withCommands(ObjectContext context, SavePolicy.Commands kind) {
        return byModel.values().stream()
                .filter(store -> store.commandsOf(context) == kind)
                .distinct()
                .toList();
    }

    /** Models in one database must share a store: two transactions of one save would wait for each other. */
    private synchronized OpenStore locate(Model model) {
        OpenStore known = byModel.get(model);
        if (known != null) {
            return known;
        }
        Address address;
        try {
            address = addressOf(model);
        } catch (IllegalArgumentException | ModelException e) {
            throw new ModelException("Model '" + model + "': " + e.getMessage());
        }
        List<Model> sharing = new ArrayList<>(List.of(model));
        ConnectionSettings settings = address.settings;
        for (Model other : models.models()) {
            Address theirs = other == model || byModel.containsKey(other) ? null : addressIfKnown(other);
            if (theirs != null && theirs.provider == address.provider && theirs.identity.equals(address.identity)) {
                sharing.add(other);
                settings = merged(settings, theirs.settings, sharing);
            }
        }
        OpenStore store = new OpenStore(this, sharing, settings, address.provider);
        sharing.forEach(member -> byModel.put(member, store));
        return store;
    }

    private Address addressOf(Model model) {
        CooperatingObjectStoreProvider provider = given.get(model.name());
        if (provider != null) {
            // The application supplies the store, so the URL's variables need not be set.
            ConnectionSettings withoutUrl = model.connection().with("url", "");
            return new Address(
                    provider, provider, resolvedIfPossible(model.connection()).orElseGet(withoutUrl::resolved));
        }
        ConnectionSettings settings = model.connection().resolved();
        provider = Providers.choose(settings.url(), providers, CooperatingObjectStoreProvider::urlPrefixes);
        return new Address(provider, provider.identity(settings), settings);
    }

    private static Optional<ConnectionSettings> resolvedIfPossible(ConnectionSettings settings) {
        try {
            return Optional.of(settings.resolved());
        } catch (ModelException e) {
            return Optional.empty();
        }
    }

    /** A model whose connection is faulty reports that when it is used itself. */
    private @Nullable Address addressIfKnown(Model model) {
        try {
            return addressOf(model);
        } catch (IllegalArgumentException | EnterpriseObjectsException e) {
            return null;
        }
    }

    private static ConnectionSettings merged(ConnectionSettings first, ConnectionSettings second, List<Model> sharing) {
        ConnectionSettings merged = first;
        for (Map.Entry<String, String> setting : second.asMap().entrySet()) {
            String known = first.asMap().get(setting.getKey());
            if (known == null) {
                merged = merged.with(setting.getKey(), setting.getValue());
            } else if (!known.equals(setting.getValue()) && !setting.getKey().equals("url")) {
                throw new ModelException(
                        "The models " + sharing + " are in one store, but differ in the connection setting "
                                + setting.getKey() + ". Make them agree.");
            }
        }
        return merged;
    }

    /** Throws once a close has begun, except on a thread whose save began before. */
    public void requireOpen() {
        saves.requireOpen();
    }

    public boolean isClosing() {
        return closer.get() != null;
    }

    /** Whether the time for running saves is over, so that the stores refuse every request. */
    public boolean isClosed() {
        return closed;
    }

    /** Lets running saves end, and then closes every store, even if one fails to. A second caller waits for the first. */
    public void close(Duration patience) {
        Thread first = closer.compareAndExchange(null, Thread.currentThread());
        if (first != null) {
            if (first != Thread.currentThread() && !saves.includesCaller()) {
                Interrupts.outwait(closeEnded, patience.plus(CLOSING_STORES));
            }
            return;
        }
        try {
            long running = saves.close(patience);
            if (running > 0) {
                System.getLogger("dev.eof")
                        .log(
                                System.Logger.Level.WARNING,
                                "The coordinator is closing with " + running
                                        + " of its saves still running after the closeTimeout. Those that are not decided are rolled back.");
            }
            closed = true;
            Interrupts.deferDuring(() -> Cleanup.all(Set.copyOf(byModel.values()), OpenStore::close));
        } finally {
            closeEnded.complete(true);
        }
    }
}
