package dev.eof.control.edits;

import dev.eof.api.exchange.EmbeddedLayout;
import dev.eof.api.internal.Listeners;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.control.objects.AttributeSet;
import dev.eof.control.objects.Change;
import dev.eof.control.objects.EntityLayout;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.ManagedObject.Flag;
import dev.eof.control.objects.ObjectLoader;
import dev.eof.control.objects.Pending;
import dev.eof.control.objects.Projection;
import dev.eof.control.objects.Scope;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes the program's changes to a context's objects. Changes are grouped in steps, which happen whole or not at all,
 * and can be undone. It knows nothing of relationships: to it, a foreign key is one more value.
 */
public final class Editor {
    public final History history = new History();
    public final Listeners<Consumer<List<Edit>>> listeners = new Listeners<>();

    private final Scope scope;
    private final ObjectStates states;
    private final ObjectLoader loader;
    private final WriteRules rules;
    private List<Edit> edits = new ArrayList<>();
    private int depth;
    private boolean frozen;
    private boolean inHook;

    public Editor(Scope scope, ObjectStates states, ObjectLoader loader, WriteRules rules) {
        this.scope = scope;
        this.states = states;
        this.loader = loader;
        this.rules = rules;
    }

    /** Runs edits as one step that can be undone, or as part of the step in progress. If they throw, they are taken back. */
    public void step(Runnable work) {
        step(work, history::record);
    }

    /** Runs a step that the history does not record. */
    public void stepWithoutUndo(Runnable work) {
        step(work, unused -> {});
    }

    private void step(Runnable work, Consumer<List<Edit>> recorder) {
        scope.enter();
        try {
            scope.requireOpen();
            int start = edits.size();
            boolean done = false;
            depth++;
            try {
                work.run();
                done = true;
            } finally {
                depth--;
                if (!done) {
                    cancelFrom(start);
                }
            }
            if (depth == 0 && !edits.isEmpty()) {
                List<Edit> step = edits;
                edits = new ArrayList<>(1);
                recorder.accept(step);
                tell(step);
            }
        } finally {
            scope.exit();
        }
    }

    private void tell(List<Edit> step) {
        if (!listeners.isEmpty()) {
            List<Edit> copy = List.copyOf(step);
            listeners.tell(listener -> listener.accept(copy));
        }
    }

    /**
     * Puts back what an edit replaced. The object may have a newer row by now, if the step read or refreshed it. It keeps
     * that row only if it had no edits before, since those must still be compared with the row that they started from.
     */
    private void cancel(Edit edit) {
        ManagedObject object = edit.object();
        Change before = edit.before();
        if (edit.draft().dropped) {
            return;
        }
        if (edit.row() != null && object.isStored() && (!before.written().isEmpty() || !before.present())) {
            states.put(object, edit.row(), before, object.is(Flag.GONE));
        } else {
            AttributeSet restored =
                    object.isStored() ? object.layout().wholeProperties(before.written()) : object.layout().all;
            @Nullable
            Object[] values = restored.copy(before.values(), object.isStored() ? object.row() : before.values());
            states.setChange(object, before.withValues(values, before.written()));
        }
    }

    /** Gives the edits that some work makes within the step in progress. */
    public List<Edit> editsOf(Runnable work) {
        int start = edits.size();
        work.run();
        return List.copyOf(edits.subList(start, edits.size()));
    }

    /**
     * {@link #editsOf} the hooks of a save. They work from the values that they find, so a stamp may replace one that
     * this context saved earlier and has not read since.
     */
    public List<Edit> editsOfHooks(Runnable hooks) {
        inHook = true;
        try {
            return editsOf(hooks);
        } finally {
            inHook = false;
        }
    }

    /** Gives the result of some work, and takes its edits back unheard. */
    public <T> T tentatively(Supplier<T> work) {
        if (frozen) {
            throw new IllegalStateException("Cannot validate an object while objects are being validated or written.");
        }
        int start = edits.size();
        depth++;
        try {
            return work.get();
        } finally {
            depth--;
            cancelFrom(start);
        }
    }

    private void cancelFrom(int start) {
        while (edits.size() > start) {
            cancel(edits.remove(edits.size() - 1));
        }
    }

    /** Runs edits that are neither undone nor heard of. */
    public boolean unrecorded(BooleanSupplier work) {
        List<Edit> outer = edits;
        boolean wasFrozen = frozen;
        edits = new ArrayList<>();
        frozen = false;
        depth++;
        try {
            return work.getAsBoolean();
        } finally {
            depth--;
            frozen = wasFrozen;
            edits = outer;
        }
    }

    /** Runs part of a save, during which hooks and listeners may read but not edit. */
    public <T> T whileFrozen(Supplier<T> work) {
        frozen = true;
        try {
            return work.get();
        } finally {
            frozen = false;
        }
    }

    /** Throws unless the context is between steps. */
    public void requireIdle(String what) {
        if (depth > 0 || frozen) {
            throw new IllegalStateException("Cannot " + what + " inside a group of edits or during a save.");
        }
    }

    /** Throws while a save validates or writes. */
    public void requireUnfrozen(String call) {
        if (frozen) {
            throw new IllegalStateException("Cannot call " + call + " while objects are being validated or written.");
        }
    }

    /** Gives an object these values, of which the given attributes were set. */
    public void write(ManagedObject object, @Nullable Object[] values, AttributeSet given) {
        EntityLayout layout = object.layout();
        AttributeSet touched = given.plus(layout.wholeProperties(given.differing(values, object.values())));
        AttributeSet unseen = inHook ? AttributeSet.NONE : touched;
        apply(object, rules.write(object, object.change(), values, touched, unseen), touched);
    }

    /** Takes the values that a nested context has saved. The program made that save itself, so it has missed nothing. */
    public void receive(ManagedObject object, @Nullable Object[] values, AttributeSet touched) {
        apply(object, rules.write(object, object.change(), values, touched, null), touched);
    }

    /** Takes an insert that a nested context has saved. */
    public void receiveInsert(ManagedObject object, Change inChild) {
        @Nullable Object[] values = Pending.settleAll(object.layout(), inChild.values());
        if (!object.isStored()) {
            // The nested object may never have taken the version that this one last had.
            @Nullable
            Object[] own = object.layout()
                    .version
                    .where(index -> object.values()[index] != null)
                    .copy(object.values(), values);
            apply(object, Change.of(own, true).withValues(own, inChild.written()), AttributeSet.NONE);
            return;
        }
        // This context has not yet saved the deletion that the nested one takes back.
        EntityLayout layout = object.layout();
        AttributeSet touched = layout.all.minus(layout.storeMade).differing(values, object.values());
        Change undeleted = rules.setPresent(object, object.change(), true, false);
        apply(object, rules.write(object, undeleted, touched.copy(values, object.values()), touched, null), touched);
    }

    /** Takes a delete that a nested context has saved. */
    public void receiveDelete(ManagedObject object) {
        apply(object, rules.setPresent(object, object.change(), false, false), AttributeSet.NONE);
    }

    /** Inserts a new object or one whose row is gone, or takes back a deletion. */
    public void insert(ManagedObject object) {
        Entity entity = object.entity();
        if (entity.isAbstract() || entity.isReadOnly()) {
            throw object.refusal(
                    null,
                    entity
                            + (entity.isAbstract()
                                    ? " is abstract; create one of " + entity.concreteEntities()
                                    : " is read-only"));
        }
        @Nullable Object[] values = Pending.settleAll(object.layout(), loader.forInserting(object));
        if (!object.isStored()
                && !object.is(Flag.AWAKE)
                && !object.layout().startingValues.isEmpty()) {
            values = values.clone();
            for (Map.Entry<Attribute, Object> starting :
                    object.layout().startingValues.entrySet()) {
                values[starting.getKey().index()] = starting.getValue();
            }
        }
        EmbeddedLayout embedded = object.layout().embedded;
        if (embedded != null && values[embedded.identity] == null) {
            values = values.clone();
            values[embedded.identity] = Projection.newIdentity();
            values[embedded.rank] = Projection.rankAtTheEnd();
        }
        Change change = object.change().withValues(values, object.change().written());
        apply(object, rules.setPresent(object, change.withReleased(false), true, true), AttributeSet.NONE);
        object.wake(!object.isStored());
    }

    /** Deletes one object, without regard to delete rules. */
    public void delete(ManagedObject object) {
        requireWritable(object);
        apply(object, rules.setPresent(object, object.change(), false, true), AttributeSet.NONE);
    }

    /** Notes that a new object has been taken from an owner. */
    public void release(ManagedObject object) {
        apply(object, object.change().withReleased(true), AttributeSet.NONE);
    }

    /** Fires the object if it is a fault, and throws unless it can be edited. */
    public void requireWritable(ManagedObject object) {
        if (object.entity().isReadOnly()) {
            throw object.refusal(null, object.entity() + " is read-only");
        }
        loader.forWriting(object);
        if (!object.isPresent() && !object.isStored()) {
            throw object.refusal(null, "it has been deleted or reverted; insert it again first");
        }
    }

    /** Takes back the last step, or with {@code backwards} false the last undo. False if there is none. */
    public boolean replay(boolean backwards) {
        requireIdle("undo or redo");
        return history.replay(backwards, (step, finish) -> {
            List<Edit> inverse = new ArrayList<>();
            stepWithoutUndo(() -> {
                for (int i = step.size() - 1; i >= 0; i--) {
                    reverse(step.get(i));
                }
                inverse.addAll(edits);
                finish.accept(inverse);
            });
        });
    }

    private void reverse(Edit edit) {
        if (!edit.draft().dropped) {
            loader.forWriting(edit.object());
            apply(edit.object(), rules.reverse(edit, history.isUnsaved(edit.draft())), edit.touched());
        }
    }

    /** Drops one object's edits, and its unsaved steps. */
    public void drop(ManagedObject object) {
        if (object.isEdited()) {
            stepWithoutUndo(() -> restore(object));
        }
        history.dropUnsaved(object);
    }

    /** Drops every edit, the history, and all memory of what the program has read. */
    public void revert() {
        requireIdle("revert");
        history.clear();
        scope.forgetReads();
        stepWithoutUndo(() -> states.copyOfEdited().forEach(this::restore));
    }

    private void restore(ManagedObject object) {
        apply(
                object,
                object.isStored() ? Change.of(object.row(), true) : Change.of(object.values(), false),
                AttributeSet.NONE);
    }

    private void apply(ManagedObject object, Change after, AttributeSet touched) {
        if (frozen) {
            throw new IllegalStateException("Cannot change " + object + " during a save. Validation only reports.");
        }
        Change before = object.change();
        AttributeSet changed = touched.differing(before.values(), after.values());
        if (!changed.isEmpty()
                || before.present() != after.present()
                || before.released() != after.released()
                || ((object.isStored()
                                || !touched.and(object.layout().defaulted).isEmpty())
                        && !before.written().equals(after.written()))) {
            edits.add(new Edit(object, object.rowIfStored(), before, after, touched, history.draftOf(object)));
            keepOwners(object, before, after);
        }
        if (!object.isStored() && !changed.and(object.layout().referred).isEmpty()) {
            scope.tellNested();
        }
        states.setChange(object, after);
    }

    private void keepOwners(ManagedObject object, Change before, Change after) {
        EmbeddedLayout layout = object.layout().embedded;
        if (layout != null) {
            Stream.of(before, after)
                    .flatMap(change ->
                            layout.ownerKey.keysIn(Pending.settleAll(object.layout(), change.values())).stream())
                    .filter(key -> !Pending.occursIn(key))
                    .flatMap(key -> Stream.ofNullable(states.identities.findOwner(layout.ownerKey, key)))
                    .forEach(history.draftOf(object)::keepAlive);
        }
    }
}
