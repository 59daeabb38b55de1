package dev.eof.conformance.bulk;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Increment;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.ValidationException;
import dev.eof.api.Violation;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Relationship;
import dev.eof.conformance.support.GraphTest;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each random bulk change must leave the rows, and the loaded objects, as the same change of objects does, or fail where
 * that fails. {@code eof.sequences} multiplies the rounds, and {@code eof.seed} picks others.
 */
class RandomBulkChangesTest extends GraphTest {
    private static final String VEHICLES = """
            {"name": "vehicles", "entities": [
              {"name": "Vehicle", "primaryKey": ["id"], "abstract": true,
               "attributes": [{"name": "id", "type": "int"}, {"name": "n", "type": "int"}, {"name": "kind", "type": "string", "width": 9},
                 {"name": "garageId", "type": "int"}, {"name": "towId", "type": "int"}],
               "relationships": [{"name": "garage", "destination": "Garage", "joins": {"garageId": "id"}},
                 {"name": "tow", "destination": "Vehicle", "joins": {"towId": "id"}},
                 {"name": "towed", "destination": "Vehicle", "toMany": true, "joins": {"id": "towId"}},
                 {"name": "permits", "destination": "Permit", "toMany": true, "joins": {"id": "vehicleId"}},
                 {"name": "drivers", "definition": "permits.driver"}]},
              {"name": "Car", "parent": "Vehicle", %s "attributes": [{"name": "seats", "type": "int"}]},
              {"name": "Taxi", "parent": "Car", %s "attributes": [{"name": "fare", "type": "int"}]},
              {"name": "Truck", "parent": "Vehicle", %s "attributes": [{"name": "load", "type": "int"}]}]}""";
    private static final String GARAGES = """
            {"name": "garages", "entities": [
              {"name": "Garage", "primaryKey": ["id"],
               "attributes": [{"name": "id", "type": "int"}, {"name": "n", "type": "int"}, {"name": "parentId", "type": "int"}],
               "relationships": [{"name": "parent", "destination": "Garage", "joins": {"parentId": "id"}},
                 {"name": "branches", "destination": "Garage", "toMany": true, "joins": {"id": "parentId"}, "deleteRule": "cascade"},
                 {"name": "vehicles", "destination": "Vehicle", "toMany": true, "joins": {"id": "garageId"}, "deleteRule": "cascade"},
                 {"name": "drivers", "destination": "Driver", "toMany": true, "joins": {"id": "garageId"}, "deleteRule": "deny"}]},
              {"name": "Driver", "primaryKey": ["id"],
               "attributes": [{"name": "id", "type": "int"}, {"name": "n", "type": "int", "required": true}, {"name": "garageId", "type": "int"}],
               "relationships": [{"name": "garage", "destination": "Garage", "joins": {"garageId": "id"}},
                 {"name": "permits", "destination": "Permit", "toMany": true, "joins": {"id": "driverId"}},
                 {"name": "vehicles", "definition": "permits.vehicle"}]},
              {"name": "Permit", "primaryKey": ["driverId", "vehicleId"],
               "attributes": [{"name": "driverId", "type": "int"}, {"name": "vehicleId", "type": "int"}],
               "relationships": [{"name": "driver", "destination": "Driver", "joins": {"driverId": "id"}},
                 {"name": "vehicle", "destination": "Vehicle", "joins": {"vehicleId": "id"}}]}]}""";
    private static final List<String> ROOTS = List.of("Garage", "Driver", "Vehicle", "Permit");
    private static final Map<String, List<String>> PATHS = Map.of(
            "Garage", List.of("n", "id", "parent.n", "vehicles.n", "drivers.n"),
            "Driver", List.of("n", "id", "garage.n", "vehicles.n"),
            "Vehicle", List.of("n", "id", "garage.n", "tow.n", "drivers.n"),
            "Car", List.of("n", "seats", "garage.parent.n", "towed.n"));
    private static final int ROUNDS = 12 * Integer.getInteger("eof.sequences", 1);

    /** One change, made in bulk and on objects. Both give the count. */
    private record Twins(
            String text, ToLongFunction<EditingContext> inBulk, ToLongFunction<EditingContext> onObjects) {}

    private Random random;
    private int lastId;

    static Stream<Arguments> layouts() {
        List<String> layouts = List.of("singleTable", "horizontal", "vertical");
        return everyStore()
                .flatMap(store -> layouts.stream()
                        .filter(layout ->
                                ROUNDS > 12 || store == TestStore.H2 || layout.equals(layouts.get(store.ordinal() % 3)))
                        .map(layout -> Arguments.of(store, layout)));
    }

    @ParameterizedTest
    @MethodSource("layouts")
    void aBulkChangeEqualsTheSameChangeOfObjects(TestStore store, String layout) {
        UnaryOperator<String> keys = kind -> "\"inheritance\": \"" + layout + "\","
                + (layout.equals("singleTable") ? "\"restrictingQualifier\": \"kind = '" + kind + "'\"," : "");
        openNew(store, VEHICLES.formatted(keys.apply("car"), keys.apply("taxi"), keys.apply("truck")), GARAGES);
        random = new Random(Long.getLong("eof.seed", 1) * 1000 + store.ordinal() * 3L + layout.length());
        int succeeded = 0;
        for (int round = 0; round < ROUNDS; round++) {
            if (round % 6 == 0) {
                coordinator.transaction(this::addRows);
            }
            succeeded += compare(randomChange(), randomRestriction()) ? 1 : 0;
        }
        assertThat(succeeded).isGreaterThan(ROUNDS / 3);
    }

    private boolean compare(Twins change, Consumer<EditingContext> restriction) {
        List<String> inBulk = new ArrayList<>();
        try (EditingContext bulk = coordinator.newEditingContext()) {
            restriction.accept(bulk);
            List<EnterpriseObject> loaded = ROOTS.stream()
                    .flatMap(name -> bulk.fetch(FetchSpecification.of(name)).stream())
                    .toList();
            graphOf(bulk, loaded);
            inBulk.add("count " + change.inBulk.applyAsLong(bulk));
            inBulk.addAll(graphOf(bulk, loaded));
        } catch (ValidationException refused) {
            inBulk = List.of("refused");
        }
        List<String> onObjects = new ArrayList<>();
        try (EditingContext objects = coordinator.newEditingContext();
                EditingContext reader = coordinator.newEditingContext()) {
            restriction.accept(objects);
            restriction.accept(reader);
            onObjects.add("count " + change.onObjects.applyAsLong(objects));
            objects.saveChanges();
            onObjects.addAll(graphOf(reader, List.of()));
        } catch (ValidationException refused) {
            onObjects = List.of("refused");
        }
        assertThat(inBulk).as("%s under %s", change.text, restriction).isEqualTo(onObjects);
        return !inBulk.contains("refused");
    }

    /** Every value and every list of keys. The objects that were loaded earlier must not be collected meanwhile. */
    private List<String> graphOf(EditingContext source, List<EnterpriseObject> held) {
        List<String> lines = new ArrayList<>();
        for (String name : ROOTS) {
            for (EnterpriseObject object : source.fetch(FetchSpecification.of(name))) {
                Entity entity = models.entity(object.entityName());
                StringBuilder line = new StringBuilder(object.globalID().toString());
                entity.attributes()
                        .forEach(each -> line.append(" " + each.name() + "=" + object.valueForKey(each.name())));
                entity.relationships().stream()
                        .filter(Relationship::isToMany)
                        .forEach(each -> line.append(" " + each.name() + "="
                                + many(object, each.name()).stream()
                                        .map(member -> member.globalID().toString())
                                        .sorted()
                                        .toList()));
                lines.add(line.toString());
            }
        }
        Reference.reachabilityFence(held);
        return lines.stream().sorted().toList();
    }

    private void addRows(EditingContext work) {
        Function<String, EnterpriseObject> add = entity -> {
            EnterpriseObject object = work.create(entity);
            object.takeValueForKey(++lastId, "id");
            object.takeValueForKey(!entity.equals("Driver") && random.nextInt(5) == 0 ? null : random.nextInt(4), "n");
            return object;
        };
        List<EnterpriseObject> garages =
                Stream.generate(() -> add.apply("Garage")).limit(4).toList();
        List<EnterpriseObject> vehicles =
                Stream.of("Car", "Car", "Taxi", "Truck", "Taxi").map(add).toList();
        garages.forEach(garage -> garage.takeValueForKey(maybe(garages), "parent"));
        for (EnterpriseObject vehicle : vehicles) {
            vehicle.takeValueForKey(maybe(garages), "garage");
            vehicle.takeValueForKey(maybe(vehicles), "tow");
        }
        for (int i = 0; i < 2; i++) {
            EnterpriseObject driver = add.apply("Driver");
            driver.takeValueForKey(i == 0 ? maybe(garages) : null, "garage");
            many(driver, "vehicles").add(pick(vehicles));
        }
    }

    private Consumer<EditingContext> randomRestriction() {
        String entity = pick(List.of("Garage", "Vehicle"));
        Qualifier qualifier =
                Qualifier.parse(entity.equals("Vehicle") && random.nextBoolean() ? "garage.n != 1" : "n != 1");
        int kind = random.nextInt(5);
        return new Consumer<>() {
            @Override
            public void accept(EditingContext fresh) {
                if (kind == 0) {
                    fresh.restrict(entity, qualifier);
                } else if (kind == 1) {
                    fresh.restrictReading(entity, qualifier);
                }
            }

            @Override
            public String toString() {
                return kind > 1
                        ? "no restriction"
                        : (kind == 0 ? "restrict " : "restrictReading ") + entity + " " + qualifier;
            }
        };
    }

    private Twins randomChange() {
        String entity = pick(List.of("Garage", "Driver", "Vehicle", "Car"));
        FetchSpecification<EnterpriseObject> all = FetchSpecification.of(entity)
                .where(Qualifier.parse(
                        pick(PATHS.get(entity)) + pick(List.of(" = ", " != ", " > ")) + random.nextInt(4)));
        FetchSpecification<EnterpriseObject> rows = switch (random.nextInt(5)) {
            case 0 ->
                all.orderBy(SortOrdering.descending(entity.equals("Garage") ? "parent.n" : "garage.n"))
                        .offset(1)
                        .limit(2);
            case 1 -> all.shallow();
            default -> all;
        };
        return switch (random.nextInt(entity.equals("Vehicle") ? 2 : 3)) {
            case 0 -> update(rows, randomValues(entity, true));
            case 1 ->
                new Twins("delete " + rows, work -> work.deleteAll(rows), work -> {
                    List<EnterpriseObject> objects = work.fetch(rows);
                    objects.forEach(work::deleteObject);
                    return objects.size();
                });
            default -> upsert(entity);
        };
    }

    private Map<String, Object> randomValues(String entity, boolean mayIncrement) {
        Map<String, Object> values = new HashMap<>();
        boolean mayBeNull = mayIncrement && !entity.equals("Driver");
        values.put(
                "n",
                mayIncrement && random.nextBoolean()
                        ? Increment.by(1)
                        : mayBeNull && random.nextInt(4) == 0 ? null : random.nextInt(4));
        if (random.nextBoolean()) {
            values.put(entity.equals("Garage") ? "parentId" : "garageId", maybe(idsOf("Garage")));
        }
        return values;
    }

    private static Twins update(FetchSpecification<EnterpriseObject> rows, Map<String, Object> values) {
        return new Twins("update " + rows + " to " + values, work -> work.updateAll(rows, values), work -> {
            List<EnterpriseObject> objects = work.fetch(rows);
            objects.forEach(object -> values.forEach((key, value) -> object.takeValueForKey(
                    value instanceof Increment
                            ? (object.valueForKey(key) instanceof Integer n ? (Object) (n + 1) : null)
                            : value,
                    key)));
            return objects.size();
        });
    }

    private Twins upsert(String entity) {
        List<Object> stored = idsOf(entity);
        List<Object> ids = new ArrayList<>(List.of(++lastId, ++lastId));
        ids.addAll(stored.subList(0, Math.min(2, stored.size())));
        // Each key keeps its values of n and the to-one, since objects are judged only as they end up.
        Map<Object, Map<String, Object>> byId = new HashMap<>();
        List<Map<String, Object>> rows = Stream.generate(() -> pick(ids))
                .limit(5)
                // A row that a restriction hides from then on cannot be met again.
                .filter(id -> !byId.containsKey(id) || !byId.get(id).get("n").equals(1))
                .map(id -> {
                    Map<String, Object> row =
                            new HashMap<>(byId.computeIfAbsent(id, unused -> randomValues(entity, false)));
                    row.put("id", id);
                    if (entity.equals("Car") && random.nextBoolean()) {
                        row.put("seats", random.nextInt(4));
                    }
                    return row;
                })
                .toList();
        return new Twins("upsert " + entity + " " + rows, work -> work.upsertAll(entity, rows.stream()), work -> {
            Map<Object, EnterpriseObject> objects = new HashMap<>();
            for (Map<String, Object> row : rows) {
                EnterpriseObject object = objects.computeIfAbsent(
                        row.get("id"),
                        id -> work.find(entity, id).orElseGet(() -> {
                            if (stored.contains(id)) {
                                throw new ValidationException(
                                        List.of(new Violation(work.create(entity), "id", "a hidden row has it")));
                            }
                            return work.create(entity);
                        }));
                row.forEach((key, value) -> object.takeValueForKey(value, key));
            }
            return rows.size();
        });
    }

    private List<Object> idsOf(String entity) {
        return coordinator
                .transactionResult(work -> work.fetchRawRows(FetchSpecification.of(entity)
                        .orderBy(SortOrdering.ascending("id"))
                        .rawRows("id")))
                .stream()
                .map(row -> row.get("id"))
                .toList();
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private <T> T maybe(List<T> choices) {
        return choices.isEmpty() || random.nextInt(3) == 0 ? null : pick(choices);
    }
}
