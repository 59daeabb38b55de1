package dev.eof.control.save;

import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Relationship;
import dev.eof.api.value.Tuple;
import dev.eof.control.edits.Edit;
import dev.eof.control.edits.History;
import dev.eof.control.loading.References;
import dev.eof.control.objects.AttributeSet;
import dev.eof.control.objects.EntityLayout;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Pending;
import dev.eof.control.properties.DeleteRules;
import dev.eof.control.properties.JoinRows;
import dev.eof.control.properties.KeyWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Makes the edits that follow from the state at a save, however that state came about: delete rules for the members
 * that the store has now, and the deletion of orphans. Orphans wait for the save so that they can be moved first.
 */
final class SaveRules {
    private final SaveParts parts;
    private final HiddenMembers hidden;
    private final List<History.Consequence> consequences = new ArrayList<>();

    private SaveRules(SaveParts parts) {
        this.parts = parts;
        this.hidden = new HiddenMembers(parts);
    }

    /** Gives its edits, each with the earlier edit that undo is to take it back with. */
    static List<History.Consequence> apply(SaveParts parts) {
        SaveRules rules = new SaveRules(parts);
        List<ManagedObject> deleted = new ArrayList<>();
        for (ManagedObject object : parts.edited()) {
            if (object.isPresent()) {
                rules.completeOneToOnes(object);
            } else {
                deleted.add(object);
            }
        }
        rules.applyDeleteRules(deleted, true);
        for (List<ManagedObject> orphans = rules.deleteOrphans(); !orphans.isEmpty(); orphans = rules.deleteOrphans()) {
            rules.applyDeleteRules(orphans, false);
        }
        return rules.consequences;
    }

    /** A compound key that was set one column at a time has not yet displaced the former holder of its target. */
    private void completeOneToOnes(ManagedObject holder) {
        for (ForeignKey key : holder.layout().foreignKeys) {
            if (key.attributes().size() > 1
                    && KeyWriter.isOneToOne(key)
                    && (!holder.isStored() || key.differs(holder.row(), holder.values()))) {
                because(holder, changes(key), () -> parts.keys().displaceRivals(holder, key));
            }
        }
    }

    /** With {@code again}, the rules have run once, when the program deleted the objects, and only catch up. */
    private void applyDeleteRules(List<ManagedObject> first, boolean again) {
        List<Runnable> nullifications = new ArrayList<>();
        boolean catchesUp = again;
        for (List<ManagedObject> wave = first; !wave.isEmpty(); catchesUp = false) {
            reloadMembers(wave);
            hidden.load(wave);
            List<ManagedObject> next = new ArrayList<>();
            for (ManagedObject object : wave) {
                BiPredicate<ManagedObject, Relationship> reaches = catchesUp
                        ? (member, relationship) ->
                                member.is(ManagedObject.Flag.HIDDEN) || wasMember(member, relationship, object)
                        : (member, any) -> true;
                because(
                        object,
                        Edit::changesPresence,
                        () -> next.addAll(parts.deleteRules().cascade(object, hidden::destinations, reaches)));
                nullifications.add(() -> because(
                        object,
                        Edit::changesPresence,
                        () -> parts.deleteRules().nullify(object, hidden::destinations, reaches)));
            }
            wave = next;
        }
        nullifications.forEach(Runnable::run);
    }

    /** An object that the program has itself pointed at a deleted one is refused, rather than changed in silence. */
    private static boolean wasMember(ManagedObject member, Relationship relationship, ManagedObject deleted) {
        ForeignKey key = relationship.foreignKey();
        return !relationship.sourceHoldsKey()
                && member.isStored()
                && key.keysIn(Pending.settleAll(member.layout(), member.row())).contains(Pending.keyOf(key, deleted));
    }

    /** Asks for the present members of deleted objects, with one fetch for each foreign key. */
    private void reloadMembers(List<ManagedObject> deleted) {
        Map<ForeignKey, Map<Tuple, ManagedObject>> owners = new LinkedHashMap<>();
        for (ManagedObject object : deleted) {
            for (ForeignKey key : object.layout().referringKeys) {
                if (key.relationships().stream().anyMatch(each -> DeleteRules.concernsMembers(object.entity(), each))
                        || parts.navigator().isReplaced(object, key)) {
                    owners.computeIfAbsent(key, unused -> new LinkedHashMap<>())
                            .put(Pending.keyOf(key, object), object);
                }
            }
        }
        owners.forEach(parts.lists()::reload);
    }

    private List<ManagedObject> deleteOrphans() {
        List<ManagedObject> orphans = new ArrayList<>();
        Map<ForeignKey, Map<Tuple, ManagedObject>> droppedBy = new LinkedHashMap<>();
        for (ManagedObject object : parts.edited()) {
            if (object.change().released() && isOrphan(object, key -> true)) {
                deleteOrphan(
                        object,
                        object,
                        edit -> edit.after().released() && !edit.before().released(),
                        orphans);
            }
            for (ForeignKey key : object.isStored() ? object.layout().foreignKeys : List.<ForeignKey>of()) {
                if (!key.differs(object.row(), object.values())) {
                    continue;
                }
                if (owns(key, false) && key.keysIn(object.values()).isEmpty() && isOrphan(object, key::equals)) {
                    deleteOrphan(object, object, changes(key), orphans);
                }
                if (owns(key, true)) {
                    Set<Tuple> dropped =
                            new LinkedHashSet<>(key.keysIn(Pending.settleAll(object.layout(), object.row())));
                    References.keysIn(object, key).forEach(dropped::remove);
                    dropped.forEach(value -> droppedBy
                            .computeIfAbsent(key, unused -> new LinkedHashMap<>())
                            .put(value, object));
                }
            }
        }
        droppedBy.forEach((key, owners) -> parts.references()
                .targets(key, owners.keySet())
                .forEach((value, owned) -> {
                    ManagedObject owner = owners.get(value);
                    if (owner != null && owned.exists() && isOrphan(owned, other -> false)) {
                        deleteOrphan(owned, owner, edit -> keyIsLost(edit, key, value), orphans);
                    }
                }));
        return orphans;
    }

    private void deleteOrphan(
            ManagedObject orphan, ManagedObject cause, Predicate<Edit> isCause, List<ManagedObject> orphans) {
        because(cause, isCause, () -> {
            // Its members refer to it by the values that it had, and its rules must find them.
            AttributeSet lost = orphan.isStored()
                    ? orphan.layout()
                            .referred
                            .minus(orphan.layout().primaryKey)
                            .differing(orphan.row(), orphan.values())
                    : AttributeSet.NONE;
            if (!lost.isEmpty()) {
                parts.editor().write(orphan, lost.copy(orphan.row(), orphan.values()), lost);
            }
            parts.editor().delete(orphan);
        });
        orphans.add(orphan);
    }

    /** Whether an object has no owner left, or is a link that has lost one of the owners that it needs. */
    private boolean isOrphan(ManagedObject object, Predicate<ForeignKey> wasCleared) {
        if (!object.isPresent()) {
            return false;
        }
        @Nullable Object[] values = parts.faults().forWriting(object);
        boolean hasOwner = false;
        for (ForeignKey key : object.layout().foreignKeys) {
            boolean empty = key.keysIn(values).isEmpty();
            if (owns(key, false) && empty && wasCleared.test(key) && isEssential(object, key)) {
                return true;
            }
            hasOwner |= owns(key, false) && !empty;
        }
        return !hasOwner
                && object.layout().referringKeys.stream()
                        .filter(key -> owns(key, true))
                        .noneMatch(key -> parts.lists().holdersAtHand(key, Pending.keyOf(key, object)).stream()
                                .anyMatch(ManagedObject::isListed));
    }

    private static boolean isEssential(ManagedObject object, ForeignKey key) {
        return key.attributes().stream()
                        .allMatch(each ->
                                each.isRequired() || object.layout().primaryKey.has(each.index()))
                || key.relationships().stream()
                        .anyMatch(each -> each.sourceHoldsKey() && each.isRequired(object.entity()))
                || JoinRows.manyToManysOver(object.entity()).stream()
                        .flatMap(each -> each.path().stream())
                        .anyMatch(step -> step.foreignKey() == key);
    }

    private static boolean owns(ForeignKey key, boolean ownerHoldsKey) {
        for (Relationship relationship : key.relationships()) {
            if (relationship.ownsDestination() && relationship.sourceHoldsKey() == ownerHoldsKey) {
                return true;
            }
        }
        return false;
    }

    private static Predicate<Edit> changes(ForeignKey key) {
        return edit -> key.differs(edit.before().values(), edit.after().values());
    }

    private static boolean keyIsLost(Edit edit, ForeignKey key, Tuple value) {
        EntityLayout layout = edit.object().layout();
        return key.keysIn(Pending.settleAll(layout, edit.before().values())).contains(value)
                && !key.keysIn(Pending.settleAll(layout, edit.after().values())).contains(value);
    }

    private void because(ManagedObject cause, Predicate<Edit> isCause, Runnable work) {
        List<Edit> edits = parts.editor().editsOf(work);
        if (!edits.isEmpty()) {
            consequences.add(new History.Consequence(cause, isCause, edits));
        }
    }
}
