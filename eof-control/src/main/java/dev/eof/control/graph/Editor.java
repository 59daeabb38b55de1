package dev.eof.control.graph;

import dev.eof.api.ValidationException;
import dev.eof.api.Violation;
import dev.eof.api.internal.Listeners;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.value.Tuple;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Makes every change to a context's objects. There is one kind of change, to an object's values and presence, and the
 * lists and indexes follow from it. Changes are grouped in steps, which happen whole or not at all, and can be undone.
 */
public final class Editor {
    public final History history = new History(this);
    public final Listeners<Consumer<List<Edit>>> listeners = new Listeners<>();

    private final Graph graph;
    private final Set<ManagedObject> changed = new LinkedHashSet<>(2);
    private List<Edit> edits = new ArrayList<>();
    private int depth;
    private boolean frozen;

    Editor(Graph graph) {
        this.graph = graph;
    }

    /** The objects that a save would write, in the order of their first change. */
    public Set<ManagedObject> changed() {
        return changed;
    }

    /** Runs edits as one step that can be undone, or as part of the step in progress. If they throw, they are taken back. */
    public void step(Runnable work) {
        step(work, history::record);
    }

    void step(Runnable work, Consumer<List<Edit>> recorder) {
        graph.guard.enter();
        try {
            graph.requireOpen();
            int start = edits.size();
            boolean done = false;
            depth++;
            try {
                work.run();
                done = true;
            } finally {
                depth--;
                while (!done && edits.size() > start) {
                    Edit edit = edits.remove(edits.size() - 1);
                    transition(edit.object(), edit.before(), edit.wasPresent());
                }
            }
            if (depth == 0 && !edits.isEmpty()) {
                List<Edit> step = edits;
                edits = new ArrayList<>();
                recorder.accept(step);
                listeners.tell(listener -> listener.accept(step));
            }
        } finally {
            graph.guard.exit();
        }
    }

    /** Runs edits that are neither undone nor heard of. */
    boolean unrecorded(BooleanSupplier work) {
        List<Edit> outer = edits;
        edits = new ArrayList<>();
        depth++;
        try {
            return work.getAsBoolean();
        } finally {
            depth--;
            edits = outer;
        }
    }

    /** Runs part of a save, during which hooks and listeners may read but not edit. */
    public void whileFrozen(Runnable work) {
        frozen = true;
        try {
            work.run();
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

    /** Sets some attributes to stored values. Whatever referred to a new object follows a change of its key. */
    public void set(ManagedObject object, List<Attribute> attributes, Tuple newValues) {
        requireWritable(object);
        @Nullable Object[] before = Pending.settleAll(object.entity(), graph.faults.forWriting(object));
        @Nullable Object[] after = before.clone();
        for (int i = 0; i < attributes.size(); i++) {
            Attribute attribute =
                    object.entity().attributes().get(attributes.get(i).index());
            if (attribute.isReadOnly() && !Pending.same(before[attribute.index()], newValues.get(i))) {
                throw refusal(object, attribute.name(), "this attribute is read-only");
            }
            object.revertUnseen(attribute.index());
            after[attribute.index()] = newValues.get(i);
        }
        @Nullable Object[] unmoved = object.values();
        if (object.isUnsaved()) { // The holders first: once the object has the key, their stand-ins already read as the
            // new value.
            for (ForeignKey key : object.entity().referringKeys()) {
                moveHolders(key, Pending.keyOf(key, object, before), Pending.keyOf(key, object, after));
            }
        }
        // An object that refers to itself is one of those holders.
        @Nullable
        Object[] values = object.values() == unmoved
                ? after
                : Pending.settleAll(object.entity(), object.values()).clone();
        for (Attribute attribute : attributes) {
            values[attribute.index()] = after[attribute.index()];
        }
        apply(object, values, object.present);
    }

    private void moveHolders(ForeignKey foreignKey, Tuple from, Tuple to) {
        if (!from.equals(to)) {
            for (ManagedObject holder : graph.lists.holders(foreignKey, from)) {
                graph.relationships.replaceKey(holder, foreignKey, from, to);
            }
        }
    }

    /** Inserts a new object, or takes back a deletion. */
    public void insert(ManagedObject object) {
        Entity entity = object.entity();
        if (entity.isAbstract() || entity.isReadOnly()) {
            throw refusal(
                    object,
                    null,
                    entity
                            + (entity.isAbstract()
                                    ? " is abstract; create one of " + entity.concreteEntities()
                                    : " is read-only"));
        }
        @Nullable
        Object[] values =
                Pending.settleAll(entity, graph.faults.forWriting(object)).clone();
        if (!object.awake) {
            entity.restrictedValues().forEach((attribute, value) -> values[attribute.index()] = value);
        }
        apply(object, values, true);
        object.wake(true);
    }

    /** Deletes one object, without regard to delete rules. */
    public void remove(ManagedObject object) {
        requireWritable(object);
        apply(object, graph.faults.forWriting(object), false);
    }

    /** Records and makes a change. */
    public void apply(ManagedObject object, @Nullable Object[] values, boolean present) {
        if (frozen) {
            throw new IllegalStateException("Cannot change " + object + " during a save. Validation only reports.");
        }
        @Nullable Object[] before = graph.faults.forWriting(object);
        if (present != object.present || !same(before, values)) {
            edits.add(new Edit(object, before, values, object.present, present));
        }
        transition(object, values, present);
    }

    private void transition(ManagedObject object, @Nullable Object[] values, boolean present) {
        @Nullable Object[] before = Pending.settleAll(object.entity(), graph.faults.forWriting(object));
        boolean wasPresent = object.present;
        if (!object.isStored() && wasPresent) {
            graph.references.index(object, false);
        }
        object.values = object.base != null && same(object.base, values) ? object.base : values;
        object.present = present;
        for (ForeignKey foreignKey : object.entity().foreignKeys()) {
            if (wasPresent != present || foreignKey.differs(before, values)) {
                List<Tuple> old = wasPresent ? foreignKey.keysIn(before) : List.of();
                List<Tuple> now = present ? foreignKey.keysIn(values) : List.of();
                without(old, now).forEach(key -> graph.lists.set(foreignKey, key, object, false));
                without(now, old).forEach(key -> graph.lists.set(foreignKey, key, object, true));
                graph.root.structureVersion++;
            }
        }
        object.forgetDestinations(before, values);
        graph.root.structureVersion += wasPresent == present ? 0 : 1;
        if (!object.isStored() && present) {
            graph.references.index(object, true);
        }
        track(object);
    }

    private static List<Tuple> without(List<Tuple> keys, List<Tuple> others) {
        Collection<Tuple> excluded = others.size() > 1 ? new HashSet<>(others) : others;
        return excluded.isEmpty()
                ? keys
                : keys.stream().filter(key -> !excluded.contains(key)).toList();
    }

    void track(ManagedObject object) {
        if (object.isChanged()) {
            changed.add(object);
        } else {
            changed.remove(object);
        }
    }

    /** Moves an object's base, keeping the attributes that were edited. */
    void rebase(ManagedObject object, @Nullable Object[] theirs) {
        if (!object.isChanged()) {
            object.adopt(theirs);
            return;
        }
        @Nullable Object[] merged = theirs.clone();
        int version = object.entity().versionAttribute().map(Attribute::index).orElse(-1);
        for (int i = 0; i < merged.length; i++) {
            merged[i] =
                    i == version || Pending.same(object.base()[i], object.values()[i]) ? theirs[i] : object.values()[i];
        }
        object.base = theirs;
        transition(object, merged, object.present);
    }

    /** Drops one object's changes. */
    void revert(ManagedObject object) {
        if (object.isChanged()) {
            step(() -> restore(object), unused -> {});
        }
    }

    /** Drops every change, and the history. */
    public void revertAll() {
        requireIdle("revert");
        step(() -> List.copyOf(changed).forEach(this::restore), unused -> {});
        forgetChanges();
        history.clear();
    }

    private void restore(ManagedObject object) {
        apply(
                object,
                Pending.settleAll(object.entity(), object.isStored() ? object.base() : object.values()),
                object.isStored());
    }

    void forgetChanges() {
        changed.clear();
        graph.lists.forgetChanges();
        graph.references.clear();
        graph.relationships.released.clear();
    }

    /** After a save above this context, replaces stand-ins by the keys that it made. */
    void settle() {
        graph.references.clear();
        graph.lists.forgetChanges();
        graph.lists.markAllStaleHere();
        for (ManagedObject object : changed) {
            Entity entity = object.entity();
            object.values = Pending.settleAll(entity, object.values());
            for (ForeignKey foreignKey : object.present ? entity.foreignKeys() : List.<ForeignKey>of()) {
                foreignKey.keysIn(object.values()).forEach(key -> graph.lists.set(foreignKey, key, object, true));
            }
        }
    }

    private static boolean same(@Nullable Object[] a, @Nullable Object[] b) {
        for (int i = 0; i < a.length; i++) {
            if (!Pending.same(a[i], b[i])) {
                return false;
            }
        }
        return true;
    }

    private static void requireWritable(ManagedObject object) {
        if (object.entity().isReadOnly()) {
            throw refusal(object, null, object.entity() + " is read-only");
        }
        if (!object.present && !object.isStored()) {
            throw refusal(object, null, "it has been deleted or reverted; insert it again first");
        }
    }

    static ValidationException refusal(ManagedObject object, @Nullable String key, String problem) {
        return new ValidationException(List.of(new Violation(object.object(), key, problem)));
    }
}
