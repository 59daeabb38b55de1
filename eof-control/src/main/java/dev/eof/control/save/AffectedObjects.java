package dev.eof.control.save;

import static java.util.Objects.requireNonNull;

import dev.eof.api.EnterpriseObjectsException;
import dev.eof.api.model.DeleteRule;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.UpdateRule;
import dev.eof.api.value.Tuple;
import dev.eof.control.loading.References;
import dev.eof.control.objects.AttributeSet;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Reads;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The objects that a save did not write, but that the store's foreign keys or triggers may have changed during it. */
final class AffectedObjects {
    private final SaveParts parts;
    private final Set<ManagedObject> objects = new LinkedHashSet<>(2);

    /** For each object that a foreign key of the store has reached, the attributes of that key. */
    private final Map<ManagedObject, AttributeSet> movedKeys = new HashMap<>(2);

    private final Set<Entity> holders = new HashSet<>(2);

    /** Call it while the saved objects still have their old rows. */
    AffectedObjects(SaveParts parts, List<ManagedObject> saved, Set<Entity> writingOtherRows) {
        this.parts = parts;
        for (ManagedObject object : saved) {
            if (object.isStored()) {
                addHolders(object);
            }
            if (writingOtherRows.contains(object.entity())) {
                addTargets(object);
            }
        }
        objects.removeIf(ManagedObject::isEdited);
    }

    private void addHolders(ManagedObject target) {
        for (ForeignKey key : target.layout().referringKeys) {
            boolean acts = target.isPresent()
                    ? key.updateRule() == UpdateRule.STORE
                            && !key.keyOf(target.row()).equals(key.keyOf(target.values()))
                    : key.relationships().stream().anyMatch(each -> each.deleteRule() == DeleteRule.STORE);
            if (acts) {
                holders.add(key.holder());
                for (ManagedObject holder : parts.lists().holdersAtHand(key, key.keyOf(target.row()))) {
                    objects.add(holder);
                    movedKeys.merge(holder, AttributeSet.of(key.attributes()), AttributeSet::plus);
                }
            }
        }
    }

    /** A trigger that writes other rows mostly keeps a count or a total in those that its own row belongs to. */
    private void addTargets(ManagedObject start) {
        Deque<ManagedObject> waiting = new ArrayDeque<>(List.of(start));
        for (ManagedObject holder = waiting.poll(); holder != null; holder = waiting.poll()) {
            for (ForeignKey key : holder.layout().foreignKeys) {
                List<Tuple> keys = new ArrayList<>(References.keysIn(holder, key));
                keys.addAll(holder.isStored() ? key.keysIn(holder.row()) : List.of());
                for (Tuple value : keys) {
                    ManagedObject target =
                            key.target().model() == holder.entity().model() ? targetOf(holder, key, value) : null;
                    if (target != null && !target.is(ManagedObject.Flag.KEY_ONLY) && objects.add(target)) {
                        waiting.add(target);
                    }
                }
            }
        }
    }

    private @Nullable ManagedObject targetOf(ManagedObject holder, ForeignKey key, Tuple value) {
        ManagedObject known = parts.references().known(key, value);
        return known == null && holder.attached(key) instanceof ManagedObject last ? last : known;
    }

    /** Reads this context's objects again. It was the program's own save that moved their keys, so it missed nothing there. */
    void refresh() {
        objects.removeIf(object -> !object.isStored());
        if (objects.isEmpty()) {
            return;
        }
        Map<ManagedObject, AttributeSet> missedBefore = new HashMap<>();
        movedKeys.forEach((object, moved) -> missedBefore.put(object, Reads.missedAmong(object, moved)));
        try {
            parts.faults().refetch(objects);
        } catch (EnterpriseObjectsException e) {
            // The save stands, and these entities are read again when they are next needed.
            objects.forEach(object -> holders.add(object.entity()));
        }
        missedBefore.forEach((object, missed) -> Reads.missedAmong(object, requireNonNull(movedKeys.get(object)))
                .minus(missed)
                .forEach(index -> Reads.note(object, index)));
    }

    /** Makes every context read again the entities in which the store may have changed rows that are not at hand. */
    void invalidate() {
        holders.forEach(holder -> parts.access().snapshotsOf(holder).invalidateAll(entity -> entity.isKindOf(holder)));
    }
}
