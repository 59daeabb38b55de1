package dev.eof.conformance.editing.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.conformance.editing.rules.Club.Id;
import dev.eof.conformance.editing.rules.Club.Reference;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;

/** What one sequence runs on: a filled store, four contexts, and a second coordinator that stands for another process. */
final class Stage implements AutoCloseable {
    final ObjectStoreCoordinator coordinator;
    final ObjectStoreCoordinator outside;
    final PlainStore store = new PlainStore();
    final List<Actor> actors;
    final List<Id> everything = new ArrayList<>();
    final Map<GlobalID, Id> ids = new HashMap<>();
    final List<String> story = new ArrayList<>();
    Random random = new Random(0);

    /** Holds an object for every row, so that what the coordinator knows does not depend on the collector. */
    private final EditingContext observer;

    private final List<EnterpriseObject> observed = new ArrayList<>();
    private int lastValue = 100;

    Stage(ObjectStoreCoordinator coordinator, ObjectStoreCoordinator outside) {
        this.coordinator = coordinator;
        this.outside = outside;
        fill();
        Actor first = new Actor("A", coordinator.newEditingContext(), store, ids);
        Actor child = new Actor("child", first);
        actors = List.of(
                first,
                new Actor("B", coordinator.newEditingContext(), store, ids),
                child,
                new Actor("grandchild", child));
        observer = coordinator.newEditingContext();
        hearAll();
    }

    private void fill() {
        outside.transaction(context -> Club.ENTITIES.forEach(
                entity -> context.fetch(FetchSpecification.of(entity)).forEach(context::deleteObject)));
        Map<Id, EnterpriseObject> made = new HashMap<>();
        outside.transaction(context -> {
            for (String place : context.count(FetchSpecification.of("Desk")) > 0 ? List.<String>of() : Club.PLACES) {
                for (int i = 0; i < 4; i++) {
                    EnterpriseObject object = context.create(place.equals("desk") ? "Desk" : "Locker");
                    object.takeValueForKey(1 + i / 2, "site");
                    object.takeValueForKey(1 + i % 2, "no");
                }
            }
            for (String entity : "Team Team Person Person Project Car Car Task Task Note Skill Skill Link".split(" ")) {
                Id id = newId(entity);
                made.put(id, context.create(id.number() == 1 ? "ProTeam" : entity));
                Map<String, Object> row = Club.blankRow(id);
                row.put("points", 10);
                made.get(id).takeValueForKey(10, "points");
                for (Reference reference : Club.heldBy(id)) {
                    List<Id> targets = everything.stream()
                            .filter(each -> each.entity().equals(reference.target()))
                            .toList();
                    Id target = targets.get(id.number() % targets.size());
                    row.put(reference.column(), target);
                    made.get(id).takeValueForKey(made.get(target), reference.toOne());
                }
                store.rows.put(id, PlainStore.withNextVersion(row));
            }
        });
        made.forEach((id, object) -> ids.put(object.globalID(), id));
    }

    Id newId(String entity) {
        Id id = new Id(entity, everything.size());
        everything.add(id);
        return id;
    }

    /** A value that no row has had. */
    Object newValue(String column) {
        lastValue += 2;
        return column.equals("rating") ? (Object) (lastValue + 0.5) : (Object) lastValue;
    }

    <T> T any(List<T> choices) {
        return choices.isEmpty() ? null : choices.get(random.nextInt(choices.size()));
    }

    /** Chooses an object. Half the time it is the first person or task, so that the actors meet. */
    Id anyObject(Predicate<Id> suitable) {
        List<Id> all = everything.stream().filter(suitable).toList();
        List<Id> contested =
                all.stream().filter(id -> id.number() == 2 || id.number() == 7).toList();
        return any(contested.isEmpty() || random.nextBoolean() ? all : contested);
    }

    void tell(Object... words) {
        story.add(String.join(" ", Arrays.stream(words).map(String::valueOf).toList()));
    }

    /** Makes the coordinator read every row again. */
    void hearAll() {
        store.hearAll();
        observed.addAll(fetchAll(true));
    }

    void observeNewRows() {
        observed.addAll(fetchAll(false));
    }

    private List<EnterpriseObject> fetchAll(boolean refreshing) {
        List<EnterpriseObject> all = new ArrayList<>();
        for (String entity : Club.ENTITIES) {
            FetchSpecification<EnterpriseObject> rows = FetchSpecification.of(entity);
            all.addAll(observer.fetch(refreshing ? rows.refreshing() : rows));
        }
        return all;
    }

    /** Compares the committed rows with the model's. */
    void checkStore() {
        Map<Object, Id> byKey = new HashMap<>();
        ids.forEach((globalID, id) -> globalID.keyValues().forEach(key -> byKey.put(key, id)));
        Map<Id, Map<String, Object>> rows = new HashMap<>();
        try (EditingContext context = outside.newEditingContext()) {
            for (String entity : Club.ENTITIES) {
                for (Map<String, Object> raw : context.fetchRawRows(FetchSpecification.of(entity))) {
                    Id id = byKey.getOrDefault(raw.get("id"), new Id(entity, -1));
                    Map<String, Object> row = Club.blankRow(id);
                    row.replaceAll((column, none) ->
                            byKey.containsKey(raw.get(column)) ? byKey.get(raw.get(column)) : raw.get(column));
                    rows.put(id, row);
                }
            }
        }
        assertThat(rows.keySet()).as("the rows in the store").isEqualTo(store.rows.keySet());
        rows.forEach((id, row) -> assertThat(row).as("the row of %s", id).isEqualTo(store.rows.get(id)));
    }

    @Override
    public void close() {
        actors.forEach(actor -> actor.context.close());
        observer.close();
    }
}
