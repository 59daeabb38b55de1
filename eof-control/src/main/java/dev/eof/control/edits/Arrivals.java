package dev.eof.control.edits;

import dev.eof.api.exchange.Snapshot;
import dev.eof.control.objects.AttributeSet;
import dev.eof.control.objects.Change;
import dev.eof.control.objects.EntityLayout;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.ManagedObject.Flag;
import dev.eof.control.objects.Pending;
import dev.eof.control.objects.Projection;
import dev.eof.control.objects.Reads;
import dev.eof.control.objects.Scope;
import dev.eof.control.objects.Visibility;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Takes in the rows that reach a context from outside: by another's save, a refresh, a change feed, a parent's edit or
 * a rollback. Nothing here sends a request or can be undone.
 */
public final class Arrivals {
    public final Projections projections;

    private final Scope scope;
    private final ObjectStates states;
    private final @Nullable Arrivals parent;

    public Arrivals(Scope scope, ObjectStates states, @Nullable Arrivals parent) {
        this.scope = scope;
        this.states = states;
        this.parent = parent;
        this.projections = new Projections(scope, states, this);
    }

    /** Lets an unedited object take the newest row that is at hand. A fault stays a fault. */
    public void adopt(ManagedObject object) {
        adopt(object, false);
    }

    /** With {@code evenIfStable}, an object of a transaction takes it too, as it does from a locking fetch. */
    public void adopt(ManagedObject object, boolean evenIfStable) {
        if (object.isEdited() || scope.isClosed()) {
            return;
        }
        ManagedObject original = object.inParent();
        Snapshot snapshot = object.snapshot();
        Projection projection = object.projection();
        if (original != null && parent != null) {
            parent.adopt(original);
            boolean rejected = scope.visibility.rejects(original);
            states.setHidden(object, rejected);
            if (!original.is(Flag.KEY_ONLY) && !rejected) {
                arrive(object, original.isListed() && !original.isDeleted() ? original.values() : null);
            }
        } else if (projection != null) {
            adopt(projection.owner, evenIfStable);
            projections.update(projection, false);
        } else if (snapshot != null && object.isStored() && !snapshot.isStale()) {
            if (evenIfStable || !scope.stable || object.is(Flag.FAULT)) {
                if (snapshot.isDeleted() || !scope.visibility.restricts(object.entity())) {
                    arrive(object, snapshot.isDeleted() ? null : snapshot.values());
                } else {
                    arriveIfVisible(object, snapshot.values());
                }
            }
        }
    }

    /** An object whose row only the store can judge stays as it is, and needs loading. */
    private void arriveIfVisible(ManagedObject object, @Nullable Object[] values) {
        if (Visibility.isPassedOver(object, values)) {
            return;
        }
        Visibility.Verdict verdict = scope.visibility.judge(object, values);
        if (verdict == Visibility.Verdict.VISIBLE) {
            arrive(object, values);
            reveal(object);
        } else if (verdict == Visibility.Verdict.HIDDEN) {
            hide(object, values);
        }
    }

    /** Takes an object whose row is outside the restrictions out of the graph, until its snapshot has other values. */
    public void hide(ManagedObject object) {
        Snapshot snapshot = object.snapshot();
        hide(object, snapshot == null ? object.row() : snapshot.values());
    }

    private void hide(ManagedObject object, @Nullable Object[] judged) {
        Visibility.passOver(object, judged);
        if (object.is(Flag.KEY_ONLY)) {
            arrive(object, null);
        } else {
            setHidden(object, true);
        }
    }

    /** Puts an object whose row is inside the restrictions back into the graph. */
    public void reveal(ManagedObject object) {
        Visibility.passOver(object, null);
        setHidden(object, false);
    }

    private void setHidden(ManagedObject object, boolean hidden) {
        if (object.is(Flag.HIDDEN) != hidden) {
            states.setHidden(object, hidden);
            projections.judgeAllIn(object);
        }
    }

    /** Brings back an object whose deletion this context has saved, if the parent has since undone that. */
    public void revive(ManagedObject object) {
        if (!object.isStored()) {
            adopt(object);
        }
    }

    /** Readies an object for a write. It takes no newer row, but a nested one learns the keys that were made above. */
    public void beforeWrite(ManagedObject object) {
        revive(object);
        if (parent != null && object.isStored() && !object.isEdited()) {
            settleKeys(object);
        }
    }

    /** Takes an object whose row is gone out of the graph, with its unedited counterparts above. It keeps its values. */
    public void withdrawGone(ManagedObject object) {
        states.withdraw(object, Pending.settleAll(object.layout(), object.values()));
        ManagedObject original = object.inParent();
        if (parent != null && original != null && original.isStored() && !original.isEdited()) {
            parent.withdrawGone(original);
        }
    }

    /** Ends a fault, whose source has just been set or loaded. */
    public void fill(ManagedObject object) {
        ManagedObject original = object.inParent();
        Snapshot snapshot = object.snapshot();
        // The row may have gone or become stale since it was read, and the object shows what was read all the same.
        if (original != null) {
            arrive(object, original.values());
        } else if (snapshot != null) {
            arrive(object, snapshot.values());
        }
        adopt(object);
        object.set(Flag.FAULT, false);
    }

    /**
     * The one routine for an unedited object's new row, which is null if the row is gone. It notes each value that the
     * program has read and now misses.
     */
    public void arrive(ManagedObject object, @Nullable Object @Nullable [] newer) {
        if (newer == null) {
            if (object.isStored() && object.is(Flag.KEY_ONLY)) {
                object.set(Flag.GONE, true);
            } else if (object.isStored() && !object.is(Flag.GONE)) {
                states.setRow(object, object.row(), true);
            }
        } else if (newer != object.rowIfStored() || object.is(Flag.GONE) || object.is(Flag.KEY_ONLY)) {
            if (!object.is(Flag.FAULT)) {
                Reads.notice(object, newer);
            }
            states.setRow(object, newer, false);
        }
    }

    /** Moves an object onto another row. It keeps the properties that it has written, each one whole. */
    public void rebase(ManagedObject object, @Nullable Object[] theirs) {
        EntityLayout layout = object.layout();
        Change ours = object.change();
        AttributeSet kept = layout.wholeProperties(ours.written());
        // A column that two to-ones share must not be combined with the other party's half of the second.
        kept = kept.plus(layout.wholeProperties(kept.differing(ours.values(), theirs)));
        @Nullable Object[] merged = kept.copy(ours.values(), theirs);
        states.put(object, theirs, ours.withValues(merged, kept.differing(merged, theirs)), false);
    }

    /** Moves an edited object onto the row that its context's bulk change has left. An edit that would undo that is a conflict. */
    public void rebaseOnBulkChange(ManagedObject object, @Nullable Object[] changed) {
        @Nullable Object[] former = object.row();
        AttributeSet contested = object.layout()
                .wholeProperties(object.change().written())
                .differing(former, changed)
                .differing(object.values(), changed);
        rebase(object, changed);
        if (object.isPresent() && !contested.isEmpty()) {
            contested.forEach(index -> Reads.miss(object, index, former[index]));
            states.setChange(
                    object,
                    object.change().withOverwrites(object.change().overwrites().plus(contested)));
        }
    }

    /** Brings a nested context's edited objects up to date with the keys that contexts above have made. */
    public void settleKeys() {
        if (parent != null) {
            List.copyOf(states.edited()).forEach(this::settleKeys);
        }
    }

    private void settleKeys(ManagedObject object) {
        @Nullable Object[] row = object.isStored() ? withKeys(object, object.row()) : null;
        @Nullable Object[] values = withKeys(object, object.values());
        if (row != object.rowIfStored() || values != object.values()) {
            states.put(
                    object,
                    row,
                    object.change().withValues(values, object.change().written()),
                    object.is(Flag.GONE));
        }
    }

    private static @Nullable Object[] withKeys(ManagedObject object, @Nullable Object[] values) {
        @Nullable Object[] settled = Pending.settleAll(object.layout(), values);
        ManagedObject top = object.top();
        if (!object.isStored() || (!top.isStored() && top.isPresent())) {
            return settled;
        }
        // An object whose delete has been saved, or whose insert has been rolled back, still shows its key.
        @Nullable Object[] keys = top.isStored() ? top.row() : top.values();
        return object.layout()
                .primaryKey
                .where(index -> settled[index] == null && object.row()[index] == null && keys[index] != null)
                .copy(keys, settled);
    }
}
