package dev.eof.control.edits;

import dev.eof.api.exchange.Snapshot;
import dev.eof.api.model.Entity;
import dev.eof.control.links.LinkIndex;
import dev.eof.control.objects.Change;
import dev.eof.control.objects.IdentityMap;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.ManagedObject.Flag;
import dev.eof.control.objects.Reads;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The one place where an object's row or change is replaced, whether by an edit, an arrival or a save. The index of
 * links and the sets of edited objects follow from that.
 */
public final class ObjectStates {
    final IdentityMap identities;
    final LinkIndex links;
    private Set<ManagedObject> edited = new LinkedHashSet<>(2);
    private @Nullable List<ManagedObject> editedCopy;
    private final Map<Entity, Set<ManagedObject>> deleted = new HashMap<>(2);

    /** The objects that ignored a newer row while they were edited, and have since lost their edits. */
    private final Set<ManagedObject> behind = Collections.newSetFromMap(new WeakHashMap<>(2));

    public ObjectStates(IdentityMap identities, LinkIndex links) {
        this.identities = identities;
        this.links = links;
    }

    /** The objects that a save would write, in the order of their first change. The set is valid until the next change. */
    public Set<ManagedObject> edited() {
        return edited;
    }

    /** The same in a list that changes leave alone. A save goes over it many times, so it is copied only after a change. */
    public List<ManagedObject> copyOfEdited() {
        if (editedCopy == null) {
            editedCopy = List.copyOf(edited);
        }
        return editedCopy;
    }

    /** The stored objects of a concrete entity that this context has deleted. */
    public Set<ManagedObject> deleted(Entity entity) {
        return deleted.getOrDefault(entity, Set.of());
    }

    /** Hands over the unedited objects whose newer rows no log will mention again. */
    public List<ManagedObject> takeBehind() {
        if (behind.isEmpty()) {
            return List.of();
        }
        List<ManagedObject> objects = List.copyOf(behind);
        objects.forEach(behind::remove);
        return objects;
    }

    /** Gives an object another change on the same row. */
    void setChange(ManagedObject object, Change change) {
        put(object, object.rowIfStored(), change, object.is(Flag.GONE));
    }

    /** Gives an object a row and no edits. */
    public void setRow(ManagedObject object, @Nullable Object[] row, boolean gone) {
        put(object, row, null, gone);
    }

    /** Takes an object out of its lists and to-ones, or puts it back. It keeps its values. */
    void setHidden(ManagedObject object, boolean hidden) {
        if (object.is(Flag.HIDDEN) != hidden) {
            LinkIndex.Before before = links.before(object);
            object.set(Flag.HIDDEN, hidden);
            links.changed(object, before);
        }
    }

    /** Takes an object out of the graph. It keeps these values, so that it can be inserted again. */
    public void withdraw(ManagedObject object, @Nullable Object[] values) {
        put(object, null, Change.of(values, false), false);
    }

    /** Records that an object's values have been saved as a row. The source is a snapshot or the parent's object. */
    public void saved(ManagedObject object, @Nullable Object[] row, Object source) {
        object.change().written().forEach(index -> Reads.mark(object, index));
        object.setSource(source);
        put(object, row, null, false);
    }

    void put(ManagedObject object, @Nullable Object @Nullable [] row, @Nullable Change change, boolean gone) {
        boolean wasStored = object.isStored();
        boolean wasEdited = object.isEdited();
        boolean wasDeleted = wasStored && !object.isPresent();
        if (row != null && !wasStored && object.inParent() == null) {
            // A fault that had no row, or an object whose row is gone, gives way to the one that has the key now.
            Optional.ofNullable(identities.find(object.entity(), row)).ifPresent(old -> withdraw(old, old.values()));
        }

        LinkIndex.Before before = links.before(object);
        boolean unedited = row != null
                && change != null
                && change.present()
                && change.written().isEmpty();
        object.replace(row, unedited ? null : change);
        object.set(Flag.GONE, gone);
        object.set(Flag.KEY_ONLY, false);
        if (row == null) {
            object.set(Flag.FAULT, false);
        } else if (!wasStored) {
            identities.register(object);
        }
        links.changed(object, before);

        if (object.isEdited() && !wasEdited) {
            edited.add(object);
            editedCopy = null;
        } else if (wasEdited && !object.isEdited()) {
            leaveEdited(object);
        }
        if (wasDeleted != (object.isStored() && !object.isPresent())) {
            noteDeleted(object, !wasDeleted);
        }
    }

    private void leaveEdited(ManagedObject object) {
        edited.remove(object);
        editedCopy = null;
        if (edited.isEmpty()) {
            // A set never shrinks, and this one may have been large.
            edited = new LinkedHashSet<>(2);
            links.forgetEditedTargets();
        }
        Snapshot snapshot = object.snapshot();
        if (object.inParent() != null
                || (snapshot != null
                        && object.isStored()
                        && (snapshot.values() != object.row() || snapshot.isDeleted() || snapshot.isStale()))) {
            behind.add(object);
        }
    }

    private void noteDeleted(ManagedObject object, boolean isDeleted) {
        Set<ManagedObject> objects = deleted.computeIfAbsent(object.entity(), unused -> new LinkedHashSet<>());
        if (isDeleted) {
            objects.add(object);
        } else if (objects.remove(object) && objects.isEmpty()) {
            deleted.remove(object.entity());
        }
    }
}
