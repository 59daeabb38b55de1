package dev.eof.conformance.editing.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.DatabaseContext;
import dev.eof.api.ConflictException;
import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.GlobalID;
import dev.eof.api.ValidationException;
import dev.eof.conformance.editing.rules.Club.Id;
import dev.eof.conformance.editing.rules.Club.Reference;
import dev.eof.conformance.editing.rules.PlainSave.Failure;
import dev.eof.control.EditingContext;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** The steps that commit: saves, both kinds of transaction, and the writes of another process. */
final class SavingSteps {
    private final Stage stage;
    private final PlainStore store;

    /** After a database transaction, objects read their rows again, and could come across what others have done since. */
    private boolean rereadsPending;

    SavingSteps(Stage stage) {
        this.stage = stage;
        this.store = stage.store;
    }

    boolean inTransaction() {
        return store.beforeTransaction != null;
    }

    void save(Actor actor) {
        if (actor.root() != stage.actors.get(0)) {
            finishRereads();
        }
        boolean followsLists = PlainSave.followsLists(actor.plain);
        if (followsLists && actor.parent != null) {
            actor.fetchAll();
        }
        boolean inserts = actor.plain.edited().stream().anyMatch(object -> object.row == null);
        stage.tell(actor, "saves");
        Failure failure = null;
        try {
            actor.context.saveChanges();
        } catch (ConflictException e) {
            failure = Failure.CONFLICT;
            stage.tell(
                    "  which fails:",
                    e.conflicts().stream()
                            .map(each -> actor.idOf(each.object()) + " " + each.changedKeys())
                            .toList());
        } catch (ValidationException | ConstraintException e) {
            failure = Failure.REFUSAL;
            stage.tell("  which fails:", e.getMessage());
        }
        Set<Failure> expected = new PlainSave(actor.plain).run();
        assertThat(failure == null ? expected.isEmpty() : expected.contains(failure))
                .as("whether the failure %s is among %s", failure, expected)
                .isTrue();
        stage.actors.forEach(Actor::learnKeys);

        if (actor.parent == null && inTransaction() && failure != null) {
            end(false);
        }
        if (actor.parent == null && !inTransaction()) {
            stage.checkStore();
            // A save that fails or asks for members may publish any row that it read.
            if (failure != null || followsLists) {
                stage.hearAll();
            } else if (inserts) {
                stage.observeNewRows();
            }
        }
        if (followsLists || failure != null) {
            actor.fetchAll();
        }
    }

    void begin() {
        stage.tell("A begins a database transaction");
        stage.hearAll();
        stage.actors.get(0).fetchAll();
        database().beginTransaction();
        store.beforeTransaction = new LinkedHashMap<>(store.rows);
    }

    void end(boolean commits) {
        stage.tell("A", commits ? "commits" : "rolls back");
        Map<Id, Map<String, Object>> earlier = store.beforeTransaction;
        store.beforeTransaction = null;
        if (commits) {
            database().commitTransaction();
        } else {
            database().rollbackTransaction();
            store.rows = earlier;
            store.hearAll();
            store.uncommitted.forEach((id, old) -> {
                PlainObject object = stage.actors.get(0).plain.object(id);
                Map<String, Object> uncommitted = object.row;
                restore(object, old.row);
                stage.actors.stream()
                        .filter(actor -> actor.parent != null && uncommitted != null && old.row != null)
                        .map(actor -> actor.plain.objects.get(id))
                        .filter(nested -> nested != null && nested.row != null)
                        .forEach(nested -> nested.takeBack(uncommitted, old.row));
            });
        }
        store.uncommitted.clear();
        rereadsPending = true;
        stage.actors.forEach(actor -> actor.context.hasChanges());
        stage.actors.forEach(Actor::learnKeys);
        stage.checkStore();
        stage.observeNewRows();
    }

    /** After a rollback an object has its committed row, with any unsaved edits on top. */
    private static void restore(PlainObject object, Map<String, Object> committed) {
        if (committed == null) {
            if (object.row != null) {
                object.withdraw();
            }
        } else if (!object.isEdited()) {
            object.become(committed);
        } else {
            if (object.row == null) {
                object.written = PlainObject.differences(object.values, committed).stream()
                        .filter(column -> !column.equals("version"))
                        .collect(Collectors.toSet());
            }
            object.rebase(committed);
        }
    }

    void abandonTransaction() {
        if (database().hasTransactionInProgress()) {
            database().rollbackTransaction();
        }
    }

    private DatabaseContext database() {
        return DatabaseContext.of(stage.coordinator, "club");
    }

    private void finishRereads() {
        if (rereadsPending) {
            stage.actors.forEach(Actor::fetchAll);
            rereadsPending = false;
        }
    }

    private Id anyRow(String entity) {
        finishRereads();
        return stage.anyObject(id ->
                store.rows.containsKey(id) && (entity == null || id.entity().equals(entity)));
    }

    private EnterpriseObject find(EditingContext context, Id id) {
        GlobalID key = stage.actors.get(0).keyOf(id);
        return context.find(key.entityName(), key.keyValues().get(0)).orElseThrow();
    }

    /** Another process sets a value, and the coordinator does not hear of it. */
    void outsideEdit() {
        Id id = anyRow(null);
        if (id != null) {
            String column =
                    Club.attributes(id.entity()).contains("rating") && stage.random.nextBoolean() ? "rating" : "points";
            Object value = stage.newValue(column);
            stage.tell("another process sets", id, column, "to", value);
            stage.outside.transaction(context -> find(context, id).takeValueForKey(value, column));
            store.writeOutside(id, column, value);
        }
    }

    /** Another process gives an owner a member, new or moved, just before a context saves. */
    void outsideMove(Actor actor) {
        Reference reference = stage.any(Club.REFERENCES.stream()
                .filter(each -> each != Club.CAR && !each.holder().equals("Link"))
                .toList());
        Id owner = anyRow(reference.target());
        Id moved = stage.random.nextBoolean() ? anyRow(reference.holder()) : null;
        if (owner == null
                || (moved != null && owner.equals(store.rows.get(moved).get(reference.column())))) {
            return;
        }
        Id id = moved != null ? moved : stage.newId(reference.holder());
        stage.tell("another process points", id, "at", owner);
        EnterpriseObject member = stage.outside.transactionResult(context -> {
            EnterpriseObject object = moved != null ? find(context, id) : context.create(id.entity());
            object.takeValueForKey(find(context, owner), reference.toOne());
            return object;
        });
        stage.ids.put(member.globalID(), id);
        store.rows.putIfAbsent(id, Club.blankRow(id));
        store.writeOutside(id, reference.column(), owner);
        save(actor.root());
        stage.hearAll();
        stage.actors.forEach(Actor::fetchAll);
    }

    /** Adds one to a value in {@code coordinator.transaction}, while a rival commits and the collector runs. */
    void transaction() {
        Id id = anyRow(null);
        if (id == null || store.rows.get(id).get("points") == null) {
            return;
        }
        int value = (Integer) stage.newValue("points");
        boolean sameCoordinator = stage.random.nextBoolean();
        boolean collects = stage.random.nextInt(8) == 0;
        stage.tell(
                "a transaction adds 1 to", id, "while a rival sets", value, collects ? "and the collector runs" : "");
        Consumer<EditingContext> rival = context -> find(context, id).takeValueForKey(value, "points");
        AtomicBoolean first = new AtomicBoolean(true);
        stage.coordinator.transaction(context -> {
            int points = (Integer) find(context, id).valueForKey("points");
            if (first.getAndSet(false)) {
                (sameCoordinator ? stage.coordinator : stage.outside).transaction(rival);
                if (collects) {
                    System.gc();
                } else {
                    assertThat(find(context, id).valueForKey("points"))
                            .as("a second read")
                            .isEqualTo(points);
                }
            }
            find(context, id).takeValueForKey(points + 1, "points");
        });
        store.writeOutside(id, "points", value);
        store.writeOutside(id, "points", value + 1);
        store.hear(id);
        stage.checkStore();
    }
}
