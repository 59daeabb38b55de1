package dev.eof.control.properties;

import dev.eof.api.model.DeleteRule;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Relationship;
import dev.eof.api.value.Tuple;
import dev.eof.control.edits.Editor;
import dev.eof.control.loading.Navigator;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Pending;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;

/** Deletes objects, and applies the rules of their relationships to any depth. A save checks those that deny. Runs inside a step. */
public final class DeleteRules {
    private final Editor editor;
    private final Navigator navigator;
    private final KeyWriter keys;

    public DeleteRules(Editor editor, Navigator navigator, KeyWriter keys) {
        this.editor = editor;
        this.navigator = navigator;
        this.keys = keys;
    }

    public void delete(ManagedObject object) {
        if (object.isPresent()) {
            editor.delete(object);
            apply(List.of(object));
        }
    }

    /** Applies the rules of objects that have been deleted. */
    public void apply(List<ManagedObject> deleted) {
        Deque<ManagedObject> doomed = new ArrayDeque<>(deleted);
        List<ManagedObject> all = new ArrayList<>();
        for (ManagedObject object = doomed.poll(); object != null; object = doomed.poll()) {
            all.add(object);
            doomed.addAll(cascade(object, navigator::all, (member, relationship) -> true));
        }
        // Nullifying comes last, so that an object which a cascade reaches is not first changed.
        all.forEach(object -> nullify(object, navigator::all, (member, relationship) -> true));
    }

    /** Deletes those of a deleted object's destinations that its rules and a test say, and gives them. */
    public List<ManagedObject> cascade(
            ManagedObject object,
            BiFunction<ManagedObject, Relationship, List<ManagedObject>> destinations,
            BiPredicate<ManagedObject, Relationship> reaches) {
        List<ManagedObject> deleted = new ArrayList<>();
        for (Relationship relationship : object.entity().relationships()) {
            if (relationship.deleteRule(object.entity()) == DeleteRule.CASCADE) {
                for (ManagedObject destination : destinations.apply(object, relationship)) {
                    if (destination.isPresent() && reaches.test(destination, relationship)) {
                        editor.delete(destination);
                        deleted.add(destination);
                    }
                }
            }
        }
        return deleted;
    }

    /** Clears the keys by which members refer to a deleted object, where its rules and a test say so. */
    public void nullify(
            ManagedObject object,
            BiFunction<ManagedObject, Relationship, List<ManagedObject>> destinations,
            BiPredicate<ManagedObject, Relationship> reaches) {
        for (Relationship relationship : object.entity().relationships()) {
            if (nullifies(object.entity(), relationship)) {
                Tuple key = Pending.keyOf(relationship.foreignKey(), object);
                for (ManagedObject member : destinations.apply(object, relationship)) {
                    boolean stays = relationship.destination().isReadOnly()
                            && member.entity().isReadOnly();
                    if (!stays && reaches.test(member, relationship)) {
                        keys.replace(member, relationship.foreignKey(), key, null);
                    }
                }
            }
        }
    }

    private static boolean nullifies(Entity owner, Relationship relationship) {
        Entity destination = relationship.destination();
        return relationship.deleteRule(owner) == DeleteRule.NULLIFY
                && !relationship.sourceHoldsKey()
                && !(destination.isReadOnly()
                        && destination.concreteEntities().stream().allMatch(Entity::isReadOnly));
    }

    /** Whether deleting an object depends on the members that hold its key in this relationship. */
    public static boolean concernsMembers(Entity owner, Relationship relationship) {
        return switch (relationship.deleteRule(owner)) {
            case NULLIFY -> nullifies(owner, relationship);
            case CASCADE, DENY -> !relationship.sourceHoldsKey();
            case NO_ACTION, STORE -> false;
        };
    }
}
