package dev.eof.control.loading;

import static java.util.Objects.requireNonNull;

import dev.eof.api.GlobalID;
import dev.eof.api.ObjectNotFoundException;
import dev.eof.api.ObjectsChangedInStore;
import dev.eof.api.exchange.EmbeddedLayout;
import dev.eof.api.exchange.Snapshot;
import dev.eof.api.exchange.Snapshots;
import dev.eof.api.model.ForeignKey;
import dev.eof.control.edits.Arrivals;
import dev.eof.control.edits.Editor;
import dev.eof.control.edits.ObjectStates;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.ManagedObject.Flag;
import dev.eof.control.objects.Reads;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Refreshes, refaults and reverts, which are the only ways to settle a conflict. */
public final class Refresher {
    private final ObjectStates states;
    private final Arrivals arrivals;
    private final Editor editor;
    private final StoreAccess access;
    private final Faults faults;
    private final MemberLists lists;
    private final References references;
    private final @Nullable Refresher parent;

    public Refresher(
            FetchedObjects.Intake intake,
            ObjectStates states,
            Editor editor,
            Faults faults,
            MemberLists lists,
            References references,
            @Nullable Refresher parent) {
        this.states = states;
        this.arrivals = intake.arrivals();
        this.editor = editor;
        this.access = intake.access();
        this.faults = faults;
        this.lists = lists;
        this.references = references;
        this.parent = parent;
    }

    /** Reads an object's row again, and puts its edits on top. The same goes for all that is embedded in that row. */
    public void refresh(ManagedObject object) {
        if (!object.isStored()) {
            return;
        }
        if (object.projection() == null) {
            refreshAlone(object);
            if (parent != null) {
                references.editedIn(object).stream()
                        .filter(ManagedObject::isStored)
                        .forEach(this::refreshAlone);
            }
            displaceArrivals(object);
            return;
        }
        refreshAlone(object.document());
        displaceArrivals(object.document());
        if (object.is(Flag.GONE)) {
            throw new ObjectNotFoundException(object.globalID());
        }
        object.set(Flag.FAULT, false);
        forgetRelationships(object);
        object.wake(false);
    }

    /** A field for one object can keep only ours, if someone else has filled it too. That is one more step of the history. */
    private void displaceArrivals(ManagedObject document) {
        for (ManagedObject ours : references.editedIn(document)) {
            EmbeddedLayout layout = requireNonNull(ours.layout().embedded);
            ForeignKey key = layout.ownerKey;
            if (!layout.embedding.relationship().isToMany()
                    && ours.isPresent()
                    && !ours.is(Flag.GONE)
                    && (!ours.isStored() || key.differs(ours.row(), ours.values()))) {
                List<ManagedObject> rivals = references.all(ours, key, 1).stream()
                        .flatMap(owner -> lists.of(owner, key, 1).view().stream())
                        .filter(each -> each != ours)
                        .toList();
                editor.step(() -> rivals.forEach(editor::delete));
            }
        }
    }

    private void refreshAlone(ManagedObject object) {
        @Nullable Object[] theirs = freshRow(object);
        if (theirs == null && object.isPresent()) {
            throw new ObjectNotFoundException(object.globalID());
        }
        if (theirs == null) {
            states.withdraw(object, object.values());
        } else {
            arrivals.rebase(object, theirs);
            object.set(Flag.FAULT, false);
            forgetRelationships(object);
        }
        arrivals.projections.rebaseAllIn(object);
        Reads.settle(object);
        object.wake(false);
    }

    /** The row that an object's parent or store has now, or null. A parent with edits keeps them, and its conflicts too. */
    private @Nullable Object @Nullable [] freshRow(ManagedObject object) {
        ManagedObject original = object.inParent();
        if (object.projection() != null) {
            return faults.refetch(List.of(object)).isEmpty() ? object.row() : null;
        }
        if (original == null || parent == null) {
            Snapshot snapshot = faults.refetch(List.of(object)).isEmpty() ? object.snapshot() : null;
            return snapshot == null ? null : access.visibleValues(object.entity(), snapshot);
        }
        parent.arrivals.revive(original);
        if (original.isStored() && !original.isEdited()) {
            if (parent.freshRow(original) == null) {
                return null;
            }
            parent.faults.forReading(original);
        }
        return original.isHidden() || object.scope().visibility.rejects(original)
                ? null
                : original.valuesUnlessDeleted();
    }

    /** Drops the edits and the unsaved steps of an object and of those embedded in it, and makes it a fault. */
    public void refault(ManagedObject object) {
        references.editedIn(object).forEach(this::refaultAlone);
        refaultAlone(object);
    }

    /** The same, without regard to the objects that are embedded in it. */
    public void refaultAlone(ManagedObject object) {
        editor.drop(object);
        if (object.isStored()) {
            object.set(Flag.FAULT, true);
            arrivals.adopt(object);
            forgetRelationships(object);
        }
        Reads.settle(object);
    }

    /** Refaults an object, and makes every context read its row again. */
    public void invalidate(ManagedObject object) {
        refault(object);
        ManagedObject top = object.document();
        if (top.isStored()) {
            Snapshots snapshots = access.snapshotsOf(top.entity());
            Optional.ofNullable(snapshots.find(top.entity(), top.row()))
                    .ifPresent(snapshot -> snapshots.invalidate(top.entity(), snapshot));
            snapshots.post(new ObjectsChangedInStore(List.of(), List.of(), List.of(), List.of(top.globalID())));
        }
    }

    /** Drops every edit. The objects take the newest rows that are at hand, so that their next edits start from those. */
    public void revert() {
        List<ManagedObject> edited = List.copyOf(states.edited());
        List<ManagedObject> owners = edited.stream()
                .flatMap(object -> references.ownersOf(object).stream())
                .distinct()
                .toList();
        editor.revert();
        // The edits may have kept embedded objects from following a row that their owner has taken.
        owners.forEach(arrivals.projections::rebaseAllIn);
        for (ManagedObject object : edited) {
            if (object.isStored() && !object.isEdited()) {
                arrivals.adopt(object);
                Reads.settle(object);
            }
        }
    }

    /** Lets the store's delegate fill in a fault that has no row. What it sets counts as stored. */
    public boolean fillMissing(ManagedObject object) {
        GlobalID id = object.globalID();
        @Nullable Object[] known = object.row();
        Snapshot snapshot = object.snapshot();
        object.setSource(null);
        arrivals.arrive(object, object.entity().snapshotWithKey(id.keyValues()));
        object.set(Flag.FAULT, false);
        boolean filled = false;
        try {
            filled = editor.unrecorded(() -> access.storeOf(object.entity()).failedToFetchObject(object.object(), id));
            return filled;
        } finally {
            object.set(Flag.FAULT, !filled);
            states.setRow(object, filled ? object.values() : known, !filled);
            object.setSource(filled ? null : snapshot);
        }
    }

    private void forgetRelationships(ManagedObject object) {
        object.layout().foreignKeys.forEach(foreignKey -> References.forget(object, foreignKey));
        lists.doubtListsOf(object);
    }
}
