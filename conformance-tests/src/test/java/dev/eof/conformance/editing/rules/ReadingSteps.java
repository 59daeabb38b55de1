package dev.eof.conformance.editing.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.Qualifier;
import dev.eof.conformance.editing.rules.Club.Id;
import dev.eof.conformance.editing.rules.Club.Reference;
import java.util.List;
import java.util.Map;

/** The steps that read from the product and from the model, and compare. */
final class ReadingSteps {
    private final Stage stage;

    ReadingSteps(Stage stage) {
        this.stage = stage;
    }

    void read(Actor actor) {
        Id id = stage.anyObject(actor::canReach);
        if (id != null) {
            read(actor, id, stage.any(Club.attributes(id.entity())));
        }
    }

    void read(Actor actor, Id id, String column) {
        stage.tell(actor, "reads", id, column);
        assertThat(actor.object(id).valueForKey(column)).isEqualTo(actor.plain.read(id, column));
    }

    /** A qualifier marks a value as read, but does not show the program a change that it has missed. */
    void filter(Actor actor) {
        Id id = stage.anyObject(actor::canReach);
        if (id != null) {
            stage.tell(actor, "filters", id, "by points");
            List<EnterpriseObject> found = Qualifier.parse("points = 10").filter(List.of(actor.object(id)));
            PlainObject plain = actor.plain.adopt(id);
            plain.read.add("points");
            assertThat(found).hasSize(Integer.valueOf(10).equals(plain.values.get("points")) ? 1 : 0);
        }
    }

    void follow(Actor actor) {
        Id id = stage.anyObject(
                each -> actor.canReach(each) && !Club.heldBy(each).isEmpty());
        if (id == null) {
            return;
        }
        EnterpriseObject source = actor.object(id);
        if (id.entity().equals("Person") && stage.random.nextBoolean()) {
            String place = stage.any(Club.PLACES);
            stage.tell(actor, "follows", id, place);
            Object site = actor.plain.read(id, "site");
            Object number = actor.plain.read(id, place + "No");
            EnterpriseObject found = (EnterpriseObject) source.valueForKey(place);
            assertThat(found == null ? null : found.globalID().keyValues())
                    .isEqualTo(site == null || number == null ? null : List.of(site, number));
            return;
        }
        Reference reference = stage.any(Club.heldBy(id));
        stage.tell(actor, "follows", id, reference.toOne());
        Object found = source.valueForKey(reference.toOne());
        Id expected = (Id) actor.plain.read(id, reference.column());
        actor.fetchAll();
        // A key whose row is gone may lead to the object that had it, or to nothing.
        if (found != null || expected == null || actor.plain.exists(expected)) {
            assertThat(actor.idOf(found)).isEqualTo(expected);
        }
    }

    void list(Actor actor) {
        Id id = stage.anyObject(
                each -> actor.canReach(each) && !Club.leadingTo(each).isEmpty());
        if (id != null) {
            list(actor, id, stage.any(Club.leadingTo(id)));
        }
    }

    /** Reads a list that the program has kept since it first asked for it. */
    void list(Actor actor, Id id, Reference reference) {
        EnterpriseObject owner = actor.object(id);
        if (!actor.plain.exists(id)) {
            return;
        }
        stage.tell(actor, "lists", id, reference.inverse());
        List<PlainObject> members = actor.plain.members(reference, id);
        List<Id> expected = members.stream().map(member -> member.id).toList();
        if (reference == Club.CAR) {
            Id car = actor.idOf(owner.valueForKey("car"));
            assertThat(car == null ? expected.isEmpty() : expected.contains(car))
                    .as("whether %s is the car among %s", car, expected)
                    .isTrue();
        } else {
            check(actor, id, reference.inverse(), expected);
        }
        if (reference.holder().equals("Link")) {
            boolean ofPerson = id.entity().equals("Person");
            check(
                    actor,
                    id,
                    ofPerson ? "skills" : "people",
                    members.stream()
                            .map(link -> (Id) link.values.get(ofPerson ? "skillId" : "personId"))
                            .filter(other -> other != null && actor.plain.exists(other))
                            .distinct()
                            .toList());
        }
        actor.fetchAll();
    }

    private void check(Actor actor, Id owner, String key, List<Id> expected) {
        List<EnterpriseObject> list =
                actor.heldLists.computeIfAbsent(List.of(owner, key), unused -> listOf(actor.object(owner), key));
        assertThat(list.stream().map(actor::idOf)).as(key).containsExactlyInAnyOrderElementsOf(expected);
        assertThat(list.size()).isEqualTo(expected.size());
        for (Map.Entry<Id, EnterpriseObject> other : actor.held.entrySet()) {
            assertThat(list.contains(other.getValue()))
                    .as("whether %s contains %s", key, other.getKey())
                    .isEqualTo(expected.contains(other.getKey()));
        }
    }

    @SuppressWarnings("unchecked")
    static List<EnterpriseObject> listOf(EnterpriseObject owner, String key) {
        return (List<EnterpriseObject>) owner.valueForKey(key);
    }
}
