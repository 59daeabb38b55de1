package dev.eof.conformance.restrictions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.DatabaseContext;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.EnterpriseObjectsException;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.Key;
import dev.eof.api.ObjectNotFoundException;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.Subscription;
import dev.eof.api.spi.ObjectContext;
import dev.eof.conformance.restrictions.Market.Row;
import dev.eof.control.EditingContext;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;

/** The public ways to an object or a value, each with what it must give in one restricted context. */
final class Ways {
    /** By the names of the context's methods that each tries, or by a description. */
    static final Map<String, Consumer<Ways>> ALL = new LinkedHashMap<>();

    private static final Map<String, List<String>> PATHS = Map.of(
            "Account", List.of("orders.name", "orders.lines.product.name"),
            "Product", List.of("name"),
            "Order", List.of("account.name", "wishes.name", "bought.name", "lines.name"),
            "Line", List.of("order.name", "buyer.name", "product.name"));

    record Named(String name) {}

    private final Tenancy run;
    private final EditingContext context;

    Ways(Tenancy run, EditingContext context) {
        this.run = run;
        this.context = context;
    }

    static {
        objects("fetch", EditingContext::fetch);
        objects("a refreshing fetch", (context, all) -> context.fetch(all.refreshing()));
        objects("objectsWithFetchSpecification", EditingContext::objectsWithFetchSpecification);
        objects("stream", (context, all) -> drain(context.stream(all)));
        objects("page", Deliveries::pages);
        objects("a display group", Deliveries::displayed);
        objects("a channel", Deliveries::fromChannel);
        objects("a locking fetch; revert", (context, all) -> {
            List<EnterpriseObject> locked = context.fetch(all.locking());
            rootOf(context).revert();
            return locked;
        });
        names("fetchRawRows", (context, all) -> column(context.fetchRawRows(all.rawRows("name"))));
        names("streamRawRows", (context, all) -> column(drain(context.streamRawRows(all.rawRows("name")))));
        names(
                "fetchRows",
                (context, all) -> context.fetchRows(all.rawRows("name"), Named.class).stream()
                        .map(Named::name)
                        .toList());
        single("find", (ways, row) -> ways.context.find(row.root(), row.id()));
        single(
                "fetchOne",
                (ways, row) -> ways.context.fetchOne(
                        FetchSpecification.of(row.root()).where(Key.of("id").eq(row.id()))));
        fault("faultForGlobalID", (ways, row) -> ways.context.faultForGlobalID(idOf(row)));
        fault("faultForRawRow", (ways, row) -> ways.context.faultForRawRow(Map.of("id", row.id()), row.entity()));
        fault(
                "localInstanceOf",
                (ways, row) -> ways.context.localInstanceOf(ways.run.objectIn(ways.run.outsider, row)));
        fault("recordObject; initializeObject", Ways::recorded);
        fault("refreshObject", (ways, row) -> ways.after(row, ways.context::refreshObject));
        fault("refaultObject", (ways, row) -> ways.after(row, ways.context::refaultObject));
        fault("invalidateObject", (ways, row) -> ways.after(row, ways.context::invalidateObject));
        fault("versionOf", (ways, row) -> ways.after(row, ways.context::versionOf));
        fault(
                "lockObject; lockObjectWithGlobalID",
                (ways, row) -> ways.after(row, object -> {
                    object.valueForKey("name");
                    ways.context.lockObject(object);
                    ways.run.root.revert();
                }));
        ALL.put("count", Ways::count);
        ALL.put("objectForGlobalID", Ways::registered);
        ALL.put("relationships", ways -> ways.run.visible(ways.hierarchy()).forEach(ways::relationships));
        ALL.put("prefetch", Ways::prefetch);
        ALL.put("committedValues", Ways::committedValues);
        ALL.put("paths in qualifiers", Ways::qualifier);
        ALL.put("comparisons with objects", Ways::comparisons);
        ALL.put("paths in sorts", Ways::sort);
        ALL.put("paths in raw rows", Ways::rawPaths);
        ALL.put("aggregates of members", Ways::aggregates);
        ALL.put("grouped rows", Ways::groups);
        ALL.put("a delegate's answer", Ways::delegate);
        ALL.put("explain", Ways::explain);
        ALL.put("a transaction", Ways::transaction);
        ALL.put("refaultAllObjects", ways -> ways.context.refaultAllObjects());
        ALL.put("saveChanges; create; deleteObject", ways -> ways.run.saveInside(ways.context));
        ALL.put("updateAll", Ways::updateAll);
        ALL.put("deleteAll", Ways::deleteAll);
        ALL.put("upsertAll", Ways::upsertAll);
        ALL.put("restrict; restrictReading; newChildContext", ways -> ways.run.startOver());
        ALL.put("an unrestricted context", Ways::outsider);
    }

    private static void objects(
            String name, BiFunction<EditingContext, FetchSpecification<EnterpriseObject>, List<EnterpriseObject>> way) {
        ALL.put(name, ways -> {
            String entity = ways.entity();
            ways.expect(way.apply(ways.context, FetchSpecification.of(entity)), ways.run.visible(entity));
        });
    }

    private static void names(
            String name, BiFunction<EditingContext, FetchSpecification<EnterpriseObject>, List<String>> way) {
        ALL.put(name, ways -> {
            String entity = ways.entity();
            assertThat(way.apply(ways.context, FetchSpecification.of(entity)))
                    .containsExactlyInAnyOrderElementsOf(namesOf(ways.run.visible(entity)));
        });
    }

    private static void single(String name, BiFunction<Ways, Row, Optional<EnterpriseObject>> way) {
        ALL.put(name, ways -> {
            Row row = ways.run.anyRow();
            ways.expect(
                    way.apply(ways, row).stream().toList(),
                    Stream.of(row).filter(ways.run::isVisible).toList());
        });
    }

    private static void fault(String name, BiFunction<Ways, Row, EnterpriseObject> way) {
        ALL.put(name, ways -> {
            Row row = ways.run.anyRow();
            Supplier<Object> read = () -> {
                EnterpriseObject object = way.apply(ways, row);
                ways.run.held.add(object);
                return object.valueForKey("name");
            };
            if (ways.run.isVisible(row)) {
                assertThat(read.get()).isEqualTo(row.name());
            } else {
                assertThatThrownBy(read::get).isInstanceOf(ObjectNotFoundException.class);
            }
        });
    }

    private void expect(Collection<?> objects, List<Row> rows) {
        run.held.addAll(objects);
        assertThat(objects.stream().map(each -> (String) ((EnterpriseObject) each).valueForKey("name")))
                .containsExactlyInAnyOrderElementsOf(namesOf(rows));
    }

    private String entity() {
        return told(run.any(List.of("Account", "Product", "Order", "Line", "Book", "Toy")));
    }

    private String hierarchy() {
        return told(run.any(Market.ROOTS));
    }

    private String told(String choice) {
        run.story.add("  " + choice);
        return choice;
    }

    private static List<String> namesOf(List<Row> rows) {
        return rows.stream().map(Row::name).toList();
    }

    private static List<String> column(List<Map<String, Object>> rows) {
        return rows.stream().map(row -> (String) row.get("name")).toList();
    }

    private static <T> List<T> drain(Stream<T> stream) {
        try (stream) {
            return stream.toList();
        }
    }

    private static GlobalID idOf(Row row) {
        return GlobalID.of(row.entity(), row.id());
    }

    private static EditingContext rootOf(EditingContext context) {
        return context.parentObjectStore() instanceof EditingContext parent ? parent : context;
    }

    private EnterpriseObject after(Row row, Consumer<EnterpriseObject> call) {
        EnterpriseObject object = context.faultForGlobalID(idOf(row));
        call.accept(object);
        return object;
    }

    private EnterpriseObject recorded(Row row) {
        EditingContext fresh = run.coordinator.newEditingContext();
        run.restrict(fresh);
        EnterpriseObject object = new EnterpriseObject();
        fresh.recordObject(object, idOf(row));
        fresh.initializeObject(object);
        return object;
    }

    private void count() {
        String entity = entity();
        assertThat(context.count(FetchSpecification.of(entity)))
                .isEqualTo(run.visible(entity).size());
    }

    private void registered() {
        Row row = run.anyRow();
        EnterpriseObject known = context.objectForGlobalID(idOf(row));
        if (known != null && run.isVisible(row)) {
            expect(List.of(known), List.of(row));
        } else if (known != null) {
            assertThatThrownBy(() -> known.valueForKey("name")).isInstanceOf(ObjectNotFoundException.class);
        }
    }

    private List<Row> destinations(Row row, String relationship) {
        return run.market.follow(row, relationship, run::isVisible);
    }

    private static List<?> asList(Object value) {
        return value instanceof List<?> list ? list : value == null ? List.of() : List.of(value);
    }

    private void relationships(Row row) {
        EnterpriseObject object = run.objectIn(context, row);
        for (String key : Market.RELATIONSHIPS.get(row.root())) {
            told(key + " of " + row);
            expect(asList(object.valueForKey(key)), destinations(row, key));
        }
        if (row.entity().equals("Order")) {
            assertThat(asList(object.valueForKey("accountName"))).isEqualTo(namesOf(destinations(row, "account")));
            assertThat(object.valueForKey("accountId")).isEqualTo(row.values().get("accountId"));
        }
    }

    private void prefetch() {
        FetchSpecification<EnterpriseObject> lines = FetchSpecification.of("Line");
        List<EnterpriseObject> objects =
                context.fetch((run.random.nextBoolean() ? lines.refreshing() : lines).prefetch("order.account.orders"));
        run.held.add(objects);
        context.prefetch(objects, "order.wishes");
        run.visible("Line").forEach(this::relationships);
    }

    private void committedValues() {
        for (Row row : run.visible("Order")) {
            Map<String, Object> values = context.committedValues(run.objectIn(context, row));
            expect(asList(values.get("account")), destinations(row, "account"));
            expect(asList(values.get("wishes")), destinations(row, "wishes"));
        }
    }

    private List<Object> valuesAt(Row row, String path) {
        return run.market.valuesAt(row, path, run::isVisible);
    }

    /** Checks the store's answer, and that of the evaluator in memory. */
    private void selects(String entity, Qualifier qualifier, Predicate<Row> test) {
        told(qualifier.toString());
        FetchSpecification<EnterpriseObject> all = FetchSpecification.of(entity);
        List<Row> rows = run.visible(entity).stream().filter(test).toList();
        expect(context.fetch(all.where(qualifier)), rows);
        expect(qualifier.filter(context.fetch(all)), rows);
    }

    private void qualifier() {
        String entity = hierarchy();
        String path = run.any(PATHS.get(entity));
        List<Object> stored = run.market.all(entity).stream()
                .flatMap(row -> run.market.valuesAt(row, path, any -> true).stream())
                .toList();
        Object value = stored.isEmpty() ? "none" : run.any(stored);
        selects(entity, Key.of(path).eq(value), row -> valuesAt(row, path).contains(value));
    }

    private void comparisons() {
        String key = run.any(List.of("order", "product"));
        selects(
                "Line",
                Qualifier.parse(key + " = nil"),
                row -> destinations(row, key).isEmpty());
        selects(
                "Line",
                Qualifier.parse(key + " != nil"),
                row -> !destinations(row, key).isEmpty());
        for (Row target : run.market.all("Account").stream().limit(2).toList()) {
            expect(
                    context.fetch(FetchSpecification.of("Order")
                            .where(Key.of("account").eq(idOf(target)))),
                    run.visible("Order").stream()
                            .filter(row -> destinations(row, "account").contains(target))
                            .toList());
        }
    }

    private void sort() {
        String path = told(run.any(PATHS.get("Line")));
        Function<Row, String> value = row -> (String) valuesAt(row, path).get(0);
        List<Row> sorted = run.visible("Line").stream()
                .sorted(Comparator.comparing(value, Comparator.nullsFirst(Comparator.naturalOrder())))
                .limit(4)
                .toList();
        assertThat(context
                        .fetch(FetchSpecification.of("Line")
                                .orderBy(SortOrdering.ascending(path))
                                .limit(4))
                        .stream()
                        .map(object -> object.valueForKey("name")))
                .containsExactlyElementsOf(namesOf(sorted));
    }

    private void rawPaths() {
        String entity = hierarchy();
        String path = told(run.any(PATHS.get(entity)));
        for (Map<String, Object> raw :
                context.fetchRawRows(FetchSpecification.of(entity).rawRows("id", path))) {
            List<Object> expected = new ArrayList<>(valuesAt(run.market.rows.get(raw.get("id")), path));
            expected.removeIf(value -> value == null);
            assertThat(asList(raw.get(path)).stream()
                            .filter(value -> value != null)
                            .map(Object.class::cast)
                            .distinct())
                    .containsExactlyInAnyOrderElementsOf(
                            expected.stream().distinct().toList());
        }
    }

    private void aggregates() {
        String key = told(run.any(List.of("lines", "wishes", "bought")));
        String path = key + ".@count";
        ToIntFunction<Row> count = row -> destinations(row, key).size();
        selects("Order", Key.of(path).eq(1), row -> count.applyAsInt(row) == 1);
        FetchSpecification<EnterpriseObject> orders = FetchSpecification.of("Order");
        assertThat(context.fetchRawRows(orders.rawRows(path).orderBy(SortOrdering.ascending(path))).stream()
                        .map(row -> row.get(path)))
                .containsExactlyElementsOf(run.visible("Order").stream()
                        .map(count::applyAsInt)
                        .sorted()
                        .toList());
    }

    private void groups() {
        String path = told(run.any(List.of("name", "order.name", "buyer.name", "product.name")));
        Map<Object, Object> expected = new HashMap<>();
        run.visible("Line")
                .forEach(row -> expected.merge(valuesAt(row, path).get(0), 1L, (a, b) -> (Long) a + (Long) b));
        Map<Object, Object> groups = new HashMap<>();
        context.fetchRawRows(FetchSpecification.of("Line").rawRows(path, "@count"))
                .forEach(row -> groups.put(row.get(path), row.get("@count")));
        assertThat(groups).isEqualTo(expected);
    }

    /** The delegate is a cache that an unrestricted context has filled. */
    private void delegate() {
        String entity = hierarchy();
        FetchSpecification<EnterpriseObject> all = FetchSpecification.of(entity);
        List<EnterpriseObject> cached = run.outsider.fetch(all);
        DatabaseContext database = Deliveries.databaseOf(context, entity);
        database.setDelegate(new DatabaseContext.Delegate() {
            @Override
            public List<EnterpriseObject> shouldFetchObjects(FetchSpecification<?> asked, ObjectContext asker) {
                return asked.equals(all) ? cached : null;
            }
        });
        try {
            expect(context.fetch(all), run.visible(entity));
            assertThat(context.count(all)).isEqualTo(run.visible(entity).size());
        } finally {
            database.setDelegate(null);
        }
    }

    /** The last request of an entity with one table is the one for its rows. */
    private void explain() {
        long rows = run.visible("Line").size();
        if (rows > 0) {
            assertThat(context.explain(FetchSpecification.of("Line")))
                    .last()
                    .satisfies(request -> assertThat(request.rows()).isEqualTo(rows));
        }
    }

    private void transaction() {
        Subscription restricting = run.coordinator.onNewContext(run::restrict);
        try (restricting) {
            run.coordinator.transaction(work -> run.visible("Order").forEach(new Ways(run, work)::relationships));
        }
    }

    private void updateAll() {
        run.enter(false);
        String entity = entity();
        List<Row> rows = run.visible(entity);
        assertThat(run.root.updateAll(FetchSpecification.of(entity), Map.of("name", "renamed")))
                .isEqualTo(rows.size());
        run.root.saveChanges();
        rows.forEach(row -> run.market.rows.put(row.id(), row.with("name", "renamed")));
    }

    private void deleteAll() {
        run.enter(false);
        Row row = run.anyRow();
        if (row.entity().equals("Line")) {
            assertThat(run.root.deleteAll(
                            FetchSpecification.of("Line").where(Key.of("id").eq(row.id()))))
                    .isEqualTo(run.isVisible(row) ? 1 : 0);
            run.root.saveChanges();
            run.market.rows.compute(row.id(), (id, old) -> run.isVisible(old) ? null : old);
        }
    }

    /** A hidden row is no match, and its key is taken. */
    private void upsertAll() {
        run.enter(false);
        Row row = run.anyRow();
        Runnable upsert = () -> {
            run.root.upsertAll(row.entity(), Stream.of(Map.of("id", row.id(), "name", "upserted")), "id");
            run.root.saveChanges();
        };
        if (run.isVisible(row)) {
            upsert.run();
            run.market.rows.put(row.id(), row.with("name", "upserted"));
        } else {
            assertThatThrownBy(upsert::run).isInstanceOf(EnterpriseObjectsException.class);
            run.root.revert();
        }
    }

    /** No restricted context may have made a row look gone or old to others. */
    private void outsider() {
        for (Row row : run.market.all(hierarchy())) {
            EnterpriseObject object = run.objectIn(run.outsider, row);
            expect(List.of(object), List.of(row));
            for (String key : Market.RELATIONSHIPS.get(row.root())) {
                expect(asList(object.valueForKey(key)), run.market.follow(row, key, any -> true));
            }
        }
    }
}
