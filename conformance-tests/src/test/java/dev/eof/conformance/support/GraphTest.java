package dev.eof.conformance.support;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.DatabaseContext;
import dev.eof.access.Schema;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Key;
import dev.eof.api.StoreRequest;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Model;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.provider.EnumSource;

/** Opens coordinators on empty stores, and closes them after the test. Stores are made once, and emptied for each test. */
public abstract class GraphTest {
    private static final Map<List<Object>, ModelGroup> CREATED = new ConcurrentHashMap<>();

    private static final Map<ModelGroup, ObjectStoreCoordinator> RIVALS = new ConcurrentHashMap<>();

    protected final List<StoreRequest> requests = new CopyOnWriteArrayList<>();
    protected ModelGroup models;
    protected ObjectStoreCoordinator coordinator;
    protected EditingContext context;

    private final Deque<AutoCloseable> opened = new ConcurrentLinkedDeque<>();

    /** The stores of {@link OnEveryStore}, for a test that takes further arguments. */
    protected static Stream<TestStore> everyStore() {
        return Stream.of(OnEveryStore.class.getAnnotation(EnumSource.class).names())
                .map(TestStore::valueOf);
    }

    /** Opens the company's models, with no rows. */
    protected void open(TestStore store) {
        open(store, resource("org"), resource("staff"), resource("work"));
    }

    protected void open(TestStore store, String... json) {
        models = CREATED.computeIfAbsent(List.of(store, List.of(json)), unused -> create(store, json));
        coordinator = another();
        empty();
        // The first use of a store looks for unfinished saves, which is not what a test counts.
        models.models()
                .forEach(model -> newContext()
                        .count(FetchSpecification.of(model.entities().get(0).name())
                                .limit(0)));
        coordinator.onRequest(requests::add);
        context = newContext();
    }

    /** Opens models in stores of their own, for a test that spoils them. */
    protected void openNew(TestStore store, String... json) {
        models = create(
                store, json.length > 0 ? json : new String[] {resource("org"), resource("staff"), resource("work")});
        coordinator = another();
        coordinator.onRequest(requests::add);
        context = newContext();
    }

    /** Opens the company with Sales (Ann, Bob), Research (Cy) and Di, who has no department. */
    protected void openCompany(TestStore store) {
        open(store);
        populate();
    }

    protected void populate() {
        elsewhere(other -> {
            EnterpriseObject sales = create(other, "Department", "Sales");
            EnterpriseObject research = create(other, "Department", "Research");
            create(other, "Employee", "Ann", "salary", 50_000, "department", sales);
            create(other, "Employee", "Bob", "salary", 30_000, "department", sales);
            create(other, "Employee", "Cy", "salary", 70_000, "department", research);
            create(other, "Employee", "Di");
        });

        context = newContext();
        requests.clear();
    }

    /** Another coordinator on the same stores, which stands for another process. */
    protected ObjectStoreCoordinator another() {
        return closing(ObjectStoreCoordinator.open(models));
    }

    protected ObjectStoreCoordinator another(String setting, String value, String... more) {
        ModelGroup changed = models;
        for (Model model : models.models()) {
            ConnectionSettings settings = model.connection().with(setting, value);
            for (int i = 0; i < more.length; i += 2) {
                settings = settings.with(more[i], more[i + 1]);
            }
            changed = changed.withConnection(model.name(), settings);
        }
        return closing(ObjectStoreCoordinator.open(changed));
    }

    /** Runs and saves work as another process would. */
    protected void elsewhere(Consumer<EditingContext> work) {
        RIVALS.computeIfAbsent(models, ObjectStoreCoordinator::open).transaction(work);
    }

    protected EditingContext newContext() {
        return closing(coordinator.newEditingContext());
    }

    protected DatabaseContext staff() {
        return DatabaseContext.of(coordinator, "staff");
    }

    protected <T extends AutoCloseable> T closing(T resource) {
        opened.push(resource);
        return resource;
    }

    @AfterAll
    protected static void closeRivals() {
        RIVALS.values().forEach(ObjectStoreCoordinator::close);
        RIVALS.clear();
    }

    @AfterEach
    protected void closeAll() throws Exception {
        while (!opened.isEmpty()) {
            opened.pop().close();
        }
    }

    protected EnterpriseObject named(String entity, String name) {
        return named(context, entity, name);
    }

    protected Employee employee(String name) {
        return (Employee) named("Employee", name);
    }

    /** A value as a new context reads it. */
    protected Object stored(String entity, String name, String keyPath) {
        return named(newContext(), entity, name).valueForKeyPath(keyPath);
    }

    protected List<String> storedNames(String entity) {
        return sortedNames(newContext().fetch(FetchSpecification.of(entity)));
    }

    protected static EnterpriseObject named(EditingContext context, String entity, String name) {
        List<EnterpriseObject> found =
                context.fetch(FetchSpecification.of(entity).where(Key.of("name").eq(name)));
        assertThat(found).as(entity + " " + name).hasSize(1);
        return found.get(0);
    }

    protected static EnterpriseObject create(
            EditingContext context, String entity, String name, Object... keysAndValues) {
        EnterpriseObject object = context.create(entity);
        object.takeValueForKey(name, "name");
        for (int i = 0; i < keysAndValues.length; i += 2) {
            object.takeValueForKey(keysAndValues[i + 1], (String) keysAndValues[i]);
        }
        return object;
    }

    @SuppressWarnings("unchecked")
    protected static List<EnterpriseObject> many(EnterpriseObject object, String key) {
        return (List<EnterpriseObject>) object.valueForKey(key);
    }

    protected static EnterpriseObject one(EnterpriseObject object, String key) {
        return (EnterpriseObject) object.valueForKey(key);
    }

    protected static List<String> names(Object objects) {
        return ((Collection<?>) objects)
                .stream()
                        .map(object -> (String) ((EnterpriseObject) object).valueForKey("name"))
                        .toList();
    }

    public static List<String> sortedNames(Object objects) {
        return names(objects).stream().sorted().toList();
    }

    protected static BigDecimal money(int amount) {
        return BigDecimal.valueOf(amount).setScale(2);
    }

    private void empty() {
        elsewhere(cleaner -> {
            List<EnterpriseObject> all = new ArrayList<>();
            models.entities().stream()
                    .filter(entity -> entity.parent().isEmpty())
                    .forEach(entity -> all.addAll(cleaner.fetch(FetchSpecification.of(entity.name()))));
            all.stream()
                    .filter(Employee.class::isInstance)
                    .forEach(employee -> employee.takeValueForKey(null, "level"));
            all.forEach(cleaner::deleteObject);
        });
    }

    private static ModelGroup create(TestStore store, String[] json) {
        ModelGroup group = ModelGroup.parse(json);
        Iterator<String> urls = store.newUrls(json.length).iterator();
        for (Model model : group.models()) {
            group = group.withUrl(model.name(), urls.next());
        }
        try (ObjectStoreCoordinator creator = ObjectStoreCoordinator.open(group)) {
            Schema.createAll(creator);
        }
        return group;
    }

    protected static String resource(String name) {
        try (InputStream in = GraphTest.class.getResourceAsStream(name + ".json")) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
