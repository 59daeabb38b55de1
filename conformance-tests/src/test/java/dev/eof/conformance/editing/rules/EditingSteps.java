package dev.eof.conformance.editing.rules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.GlobalID;
import dev.eof.api.ObjectNotFoundException;
import dev.eof.conformance.editing.rules.Club.Id;
import dev.eof.conformance.editing.rules.Club.Reference;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** The steps that make the same edit in the product and in the model. */
final class EditingSteps {
    private final Stage stage;

    EditingSteps(Stage stage) {
        this.stage = stage;
    }

    /** Chooses an object that the actor has not deleted, and fetches it. Links are edited through their lists alone. */
    private Id editable(Actor actor, Predicate<Id> suitable) {
        Id id = stage.anyObject(each -> !each.entity().equals("Link") && suitable.test(each) && actor.canReach(each));
        return id != null && actor.object(id) != null && actor.plain.object(id).present && !isBackTwice(actor, id)
                ? id
                : null;
    }

    /** A child and its parent may both have undone one deletion. The child's save then conflicts, whatever it does next. */
    private static boolean isBackTwice(Actor actor, Id id) {
        return actor.parent != null && actor.plain.object(id).row == null && actor.plain.offered(id, false) != null;
    }

    private Id target(Actor actor, String entity) {
        Id id = editable(actor, each -> each.entity().equals(entity));
        return id != null && !actor.plain.isDeletedAbove(id) ? id : null;
    }

    /** Sets a new value, the starting value, or the one that the program last saw. */
    void set(Actor actor) {
        Id id = editable(actor, each -> true);
        if (id != null) {
            String column =
                    Club.attributes(id.entity()).size() > 1 && stage.random.nextInt(3) == 0 ? "rating" : "points";
            PlainObject plain = actor.plain.object(id);
            Object value = plain.row != null && stage.random.nextInt(4) == 0
                    ? plain.missed.getOrDefault(column, plain.row.get(column))
                    : stage.newValue(column);
            set(actor, id, column, value);
        }
    }

    void set(Actor actor, Id id, String column, Object value) {
        stage.tell(actor, "sets", id, column, "to", value);
        actor.object(id).takeValueForKey(value, column);
        actor.plain.step(plain -> plain.set(id, Collections.singletonMap(column, value)));
    }

    /** Sets a to-one, its foreign key, or the other side. */
    void refer(Actor actor) {
        Id id = editable(actor, each -> !Club.heldBy(each).isEmpty());
        if (id == null) {
            return;
        }
        Reference reference = Club.heldBy(id).get(0);
        Id target = stage.random.nextInt(4) == 0 ? null : target(actor, reference.target());
        if (reference == Club.CAR) {
            actor.fetchAll();
        }
        EnterpriseObject holder = actor.object(id);
        EnterpriseObject destination = target == null ? null : actor.object(target);
        int way = target == null || actor.plain.isDeletedAbove(id) ? 0 : stage.random.nextInt(3);
        stage.tell(
                actor,
                "points",
                id,
                "at",
                target,
                List.of("", "from the other side", "by key").get(way));
        if (way == 1) {
            destination.addObjectToBothSidesOfRelationshipWithKey(holder, reference.inverse());
        } else if (way == 2 && !destination.globalID().isTemporary()) {
            holder.takeValueForKey(destination.globalID().keyValues().get(0), reference.column());
        } else {
            holder.takeValueForKey(destination, reference.toOne());
        }
        actor.plain.step(plain -> plain.set(id, Collections.singletonMap(reference.column(), target)));
    }

    /** Sets or clears one of the two compound to-ones. */
    void place(Actor actor) {
        Id id = editable(actor, each -> each.entity().equals("Person"));
        if (id == null) {
            return;
        }
        String place = stage.any(Club.PLACES);
        Map<String, Object> shown = actor.plain.object(id).values;
        boolean clears = stage.random.nextInt(3) == 0;
        boolean siteIsShared =
                shown.get("site") != null && shown.get(place.equals("desk") ? "lockerNo" : "deskNo") != null;
        Map<String, Object> given = new HashMap<>();
        given.put(place + "No", clears ? null : 1 + stage.random.nextInt(2));
        given.put("site", clears ? (siteIsShared ? shown.get("site") : null) : (Object) (1 + stage.random.nextInt(2)));
        stage.tell(actor, "sets", id, place, "to", given);
        GlobalID key = clears
                ? null
                : GlobalID.of(place.equals("desk") ? "Desk" : "Locker", given.get("site"), given.get(place + "No"));
        actor.object(id).takeValueForKey(clears ? null : actor.context.faultForGlobalID(key), place);
        actor.plain.step(plain -> plain.set(id, given));
    }

    /** Adds to or removes from the many-to-many. */
    void link(Actor actor) {
        actor.fetchAll();
        Id person = target(actor, "Person");
        Id skill = target(actor, "Skill");
        if (person == null || skill == null || !actor.plain.exists(person) || !actor.plain.exists(skill)) {
            return;
        }
        List<PlainObject> links = actor.plain.links(person, skill);
        List<PlainObject> live = links.stream().filter(PlainObject::isListed).toList();
        List<PlainObject> deleted = links.stream()
                .filter(link -> !link.present && link.row != null && actor.plain.offered(link.id, false) != null)
                .toList();
        boolean adds = stage.random.nextBoolean();
        if (adds && live.isEmpty() && deleted.size() > 1) {
            // The rules do not say which of them comes back.
            return;
        }
        stage.tell(actor, adds ? "links" : "unlinks", person, "and", skill);
        Set<EnterpriseObject> before = new HashSet<>(actor.context.insertedObjects());
        if (adds) {
            actor.object(skill).addObjectToBothSidesOfRelationshipWithKey(actor.object(person), "people");
        } else {
            assertThat(ReadingSteps.listOf(actor.object(person), "skills").remove(actor.object(skill)))
                    .isEqualTo(!live.isEmpty());
        }
        actor.plain.step(plain -> {
            if (!adds) {
                live.forEach(link -> plain.delete(link.id, true));
            } else if (live.isEmpty() && !deleted.isEmpty()) {
                plain.insert(deleted.get(0).id);
            } else if (live.isEmpty()) {
                Id link = stage.newId("Link");
                plain.objects.put(link, new PlainObject(link, null));
                plain.insert(link);
                plain.set(link, Map.of("personId", person, "skillId", skill));
                List<EnterpriseObject> made = actor.context.insertedObjects().stream()
                        .filter(object -> !before.contains(object))
                        .toList();
                assertThat(made).as("the new join rows").hasSize(1);
                actor.held.put(link, made.get(0));
            }
        });
    }

    void create(Actor actor) {
        Id id = stage.newId(stage.any(Club.ENTITIES.subList(0, Club.ENTITIES.indexOf("Link"))));
        stage.tell(actor, "creates", id);
        boolean pro = id.entity().equals("Team") && stage.random.nextBoolean();
        actor.held.put(id, actor.context.create(pro ? "ProTeam" : id.entity()));
        actor.plain.objects.put(id, new PlainObject(id, null));
        actor.plain.step(plain -> plain.insert(id));
    }

    void delete(Actor actor) {
        Id id = editable(actor, each -> true);
        if (id != null) {
            if (!Club.leadingTo(id).isEmpty()) {
                actor.fetchAll();
            }
            stage.tell(actor, "deletes", id);
            actor.context.deleteObject(actor.object(id));
            actor.plain.step(plain -> plain.delete(id, true));
            actor.fetchAll();
        }
    }

    void failingGroup(Actor actor) {
        actor.fetchAll();
        Id id = editable(actor, each -> true);
        if (id != null) {
            stage.tell(actor, "edits and deletes", id, "in a group that throws");
            Object value = stage.newValue("points");
            assertThatThrownBy(() -> actor.context.group(() -> {
                        actor.object(id).takeValueForKey(value, "points");
                        actor.context.deleteObject(actor.object(id));
                        throw new ArithmeticException();
                    }))
                    .isInstanceOf(ArithmeticException.class);
            actor.plain.history.cancel(actor.plain.history.collect(() -> {
                actor.plain.set(id, Map.of("points", value));
                actor.plain.delete(id, true);
            }));
        }
    }

    void replay(Actor actor, boolean backwards) {
        stage.tell(actor, backwards ? "undoes" : "redoes");
        assertThat(backwards ? actor.context.undo() : actor.context.redo())
                .as("whether there was a step")
                .isEqualTo(actor.plain.history.replay(backwards));
    }

    /** Prefers an object with edits, since that is how a conflict is settled. */
    private Id toSettle(Actor actor) {
        PlainObject edited = stage.any(actor.plain.edited());
        Id id = edited != null && actor.held.containsKey(edited.id) ? edited.id : stage.anyObject(actor::canReach);
        return id != null && actor.object(id) != null ? id : null;
    }

    void refresh(Actor actor) {
        Id id = toSettle(actor);
        // Two contexts that had both deleted a row could both insert it again, and the model has one object for a row.
        if (id != null
                && (actor.parent != null || actor.plain.object(id).present || stage.store.rows.containsKey(id))) {
            stage.tell(actor, "refreshes", id);
            Throwable failure = catchThrowable(() -> actor.context.refreshObject(actor.object(id)));
            if (actor.plain.refresh(id)) {
                assertThat(failure).isNull();
            } else {
                assertThat(failure).isInstanceOf(ObjectNotFoundException.class);
                actor.fetchAll();
            }
        }
    }

    void refault(Actor actor) {
        Id id = toSettle(actor);
        if (id != null && (actor.plain.object(id).row == null || actor.plain.offered(id, false) != null)) {
            stage.tell(actor, "refaults", id);
            actor.context.refaultObject(actor.object(id));
            actor.context.initializeObject(actor.object(id));
            actor.plain.refault(id);
            actor.plain.adopt(id);
        }
    }

    void revert(Actor actor) {
        stage.tell(actor, "reverts");
        actor.context.revert();
        actor.plain.revert();
    }
}
