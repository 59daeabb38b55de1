package dev.eof.conformance.bench;

import static java.util.Objects.requireNonNull;

import dev.eof.access.DatabaseContext;
import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.AdaptorProvider;
import dev.eof.access.adaptor.Capability;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.Write;
import dev.eof.api.FetchSpecification;
import dev.eof.api.SortOrdering;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Model;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.CooperatingObjectStoreProvider;
import dev.eof.api.spi.Query;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Assumptions;

/** A coordinator on the kit's two models, which share a store if their URLs are equal. */
public final class Bench implements AutoCloseable {
    /** Each entity comes before those that it refers to. */
    private static final List<String> ENTITIES = List.of("Part", "Item", "Label", "Owner", "Order");

    private final ModelGroup models;
    private final Function<ConnectionSettings, Adaptor> opener;
    private final Map<String, Adaptor> adaptors = new ConcurrentHashMap<>();
    private final ObjectStoreCoordinator coordinator;

    public Bench(
            String ownersUrl,
            String itemsUrl,
            Function<ConnectionSettings, Adaptor> opener,
            Consumer<ObjectStoreCoordinator> createTables) {
        this(
                ModelGroup.parse(resource("owners.json"), resource("items.json"))
                        .withConnection("owners", ConnectionSettings.of(ownersUrl))
                        .withConnection("items", ConnectionSettings.of(itemsUrl)),
                opener);
        try {
            createTables.accept(coordinator);
        } catch (RuntimeException e) {
            coordinator.close();
            throw e;
        }
    }

    private Bench(ModelGroup models, Function<ConnectionSettings, Adaptor> opener) {
        this.models = models;
        this.opener = opener;
        Map<String, CooperatingObjectStoreProvider> providers = new HashMap<>();
        ObjectStoreCoordinator.Builder builder = ObjectStoreCoordinator.builder(models);
        for (Model model : models.models()) {
            builder.store(
                    model.name(), providers.computeIfAbsent(model.connection().url(), this::provider));
        }
        this.coordinator = builder.open();
    }

    private CooperatingObjectStoreProvider provider(String url) {
        return DatabaseContext.provider(settings -> adaptors.computeIfAbsent(url, unused -> opener.apply(settings)));
    }

    /** Opens an adaptor through the provider that claims its URL. */
    public static Adaptor openByUrl(ConnectionSettings settings) {
        for (AdaptorProvider provider : ServiceLoader.load(AdaptorProvider.class)) {
            if (provider.urlPrefixes().stream().anyMatch(settings.url()::startsWith)) {
                return provider.open(settings);
            }
        }
        throw new IllegalStateException("No AdaptorProvider claims the store's URL. Register yours in"
                + " module-info.java and META-INF/services, or override open.");
    }

    /** Another coordinator with its own adaptors on the same stores, as another process would have. */
    public Bench another(UnaryOperator<ConnectionSettings> change) {
        ModelGroup changed = models;
        for (Model model : models.models()) {
            changed = changed.withConnection(model.name(), change.apply(model.connection()));
        }
        return new Bench(changed, opener);
    }

    /** The same for another model, which is served by the store of the items. */
    public Bench another(String modelJson) {
        ModelGroup other = ModelGroup.parse(modelJson);
        return new Bench(
                other.withConnection(
                        other.models().get(0).name(), models.model("items").connection()),
                opener);
    }

    public ObjectStoreCoordinator coordinator() {
        return coordinator;
    }

    public EditingContext context() {
        return coordinator.newEditingContext();
    }

    public Table table(String entity) {
        return models.entity(entity).table();
    }

    public Adaptor adaptor(String entity) {
        Model model = models.entity(entity).model();
        coordinator.storeForModel(model.name());
        return requireNonNull(adaptors.get(model.connection().url()));
    }

    public boolean has(Capability capability) {
        return adaptor("Item").capabilities().contains(capability);
    }

    /** Ends a rule as skipped if the adaptor disclaims a capability, saying what was checked in its place. */
    public void skipWithout(Capability capability, String checked) {
        Assumptions.assumeTrue(has(capability), "The adaptor disclaims " + capability + ": " + checked + ".");
    }

    public void save(Row... rows) {
        save(List.of(rows));
    }

    /** Saves new objects: together, or one by one where there are no transactions. */
    public void save(List<Row> rows) {
        boolean together = has(Capability.TRANSACTIONS);
        try (EditingContext context = context()) {
            for (Row row : rows) {
                row.insertInto(context);
                if (!together) {
                    context.saveChanges();
                }
            }
            context.saveChanges();
        }
    }

    /** Saves one item for each value, with the keys 1, 2 and so on. */
    public void items(String key, @Nullable Object... values) {
        save(IntStream.range(0, values.length)
                .mapToObj(i -> Row.item(i + 1).with(key, values[i]))
                .toList());
    }

    /** Writes the rows 1 to {@code count} straight to the adaptor, which is quicker than saving objects. */
    public void load(String entity, List<String> keys, int count, IntFunction<@Nullable Object[]> row) {
        Table table = table(entity);
        List<Attribute> columns = keys.stream().map(table.entity()::attribute).toList();
        Iterator<@Nullable Object[]> rows =
                IntStream.rangeClosed(1, count).mapToObj(row).iterator();
        try (AdaptorChannel channel = adaptor(entity).openChannel()) {
            channel.load(
                    new TableDefinition(table, columns, Set.of(), List.of(), List.of(), List.of()),
                    () -> rows.hasNext() ? rows.next() : null);
        }
    }

    /** Edits an object in a context of its own, and saves. */
    public void edit(String entity, Object id, String key, @Nullable Object value) {
        try (EditingContext context = context()) {
            context.find(entity, id).orElseThrow().takeValueForKey(value, key);
            context.saveChanges();
        }
    }

    /** What the store holds at a key path, in the order of the primary key. */
    public List<@Nullable Object> stored(String entity, String keyPath) {
        List<SortOrdering> byKey = table(entity).primaryKey().stream()
                .map(column -> SortOrdering.ascending(column.name()))
                .toList();
        List<@Nullable Object> values = new ArrayList<>();
        try (EditingContext context = context()) {
            SortOrdering.sorted(context.fetch(FetchSpecification.of(entity).refreshing()), byKey)
                    .forEach(object -> values.add(object.valueForKeyPath(keyPath)));
        }
        return values;
    }

    /** A fetch of items, to be compared with what it should give. */
    public Expectation items() {
        return fetch("Item");
    }

    public Expectation fetch(String entity) {
        return new Expectation(this, FetchSpecification.of(entity));
    }

    /** Deletes every row. */
    public void empty() {
        for (String entity : ENTITIES) {
            Table table = table(entity);
            try (AdaptorChannel channel = adaptor(entity).openChannel()) {
                List<Write.Row> keys = channel.select(Query.of(table, table.primaryKey(), Condition.always()))
                        .map(key -> new Write.Row(new Object[0], key))
                        .toList();
                if (!keys.isEmpty()) {
                    channel.begin();
                    channel.write(new Write(Write.Kind.DELETE, table, List.of(), table.primaryKey(), keys));
                    channel.commit();
                }
            }
        }
    }

    @Override
    public void close() {
        coordinator.close();
    }

    private static String resource(String name) {
        try (InputStream in = requireNonNull(Bench.class.getResourceAsStream(name), name)) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
