package dev.eof.control.properties;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Relationship;
import dev.eof.api.model.UpdateRule;
import dev.eof.api.value.Tuple;
import dev.eof.control.edits.Editor;
import dev.eof.control.links.MemberList;
import dev.eof.control.loading.MemberLists;
import dev.eof.control.loading.References;
import dev.eof.control.objects.AttributeSet;
import dev.eof.control.objects.EntityLayout;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Pending;
import dev.eof.control.restriction.Restrictions;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Sets attributes, and does what follows where they are keys. Setting a foreign key and setting its relationship both
 * come here, so they have the same effects. Runs inside a step.
 */
public final class KeyWriter {
    private final Editor editor;
    private final References references;
    private final MemberLists lists;

    /** The new objects whose keys are changing at the moment. Keys can depend on each other in a circle. */
    private final Set<ManagedObject> rekeying = new HashSet<>(2);

    public KeyWriter(Editor editor, References references, MemberLists lists) {
        this.editor = editor;
        this.references = references;
        this.lists = lists;
    }

    /** A write of some attributes that has yet to be made, because the objects that refer to them go first. */
    private final class Assignment {
        final ManagedObject object;
        final @Nullable Object[] before;
        final @Nullable Object[] after;
        final AttributeSet set;
        private int keysDone;
        private Iterator<Supplier<Assignment>> moves = Collections.emptyIterator();

        Assignment(ManagedObject object, @Nullable Object[] before, @Nullable Object[] after, AttributeSet set) {
            this.object = object;
            this.before = before;
            this.after = after;
            this.set = set;
        }

        /** Whether referrers may have to follow. If so, the object counts as being rekeyed from now on. */
        boolean begin() {
            return !set.and(object.layout().referred).isEmpty()
                    && (object.isUnsaved()
                            || object.layout().referringKeys.stream()
                                    .anyMatch(key -> key.updateRule() == UpdateRule.CASCADE))
                    && rekeying.add(object);
        }

        /** The write by which the next referrer follows, or null after the last. */
        @Nullable
        Assignment nextMove() {
            while (!moves.hasNext() && keysDone < object.layout().referringKeys.size()) {
                ForeignKey foreignKey = object.layout().referringKeys.get(keysDone++);
                Tuple from = Pending.keyOf(foreignKey, object, before);
                Tuple key = Pending.keyOf(foreignKey, object, after);
                Tuple to = key.hasNull() && !object.isUnsaved() ? null : key;
                moves = (from.equals(key) ? List.<ManagedObject>of() : followers(object, foreignKey, from))
                        .stream()
                                .<Supplier<Assignment>>map(holder -> () -> replacement(holder, foreignKey, from, to))
                                .iterator();
            }
            return moves.hasNext() ? moves.next().get() : null;
        }
    }

    /** Sets attributes to stored values, or to stand-ins. */
    public void set(ManagedObject object, List<Attribute> attributes, @Nullable Object[] given) {
        make(assignment(object, attributes, given));
    }

    private void make(Assignment assignment) {
        write(assignment, moveReferrers(assignment));
    }

    private Assignment assignment(ManagedObject object, List<Attribute> attributes, @Nullable Object[] given) {
        editor.requireWritable(object);
        EntityLayout layout = object.layout();
        @Nullable Object[] before = Pending.settleAll(layout, object.values());
        @Nullable Object[] after = before.clone();
        for (int i = 0; i < given.length; i++) {
            int index = attributes.get(i).index();
            if (layout.entity.attributes().get(index).isReadOnly() && !Pending.same(before[index], given[i])) {
                throw object.refusal(attributes.get(i).name(), "this attribute is read-only");
            }
            after[index] = given[i];
        }
        return new Assignment(object, before, after, layout.setOf(attributes));
    }

    private void write(Assignment assignment, @Nullable Object[] values) {
        ManagedObject object = assignment.object;
        EntityLayout layout = object.layout();
        editor.write(object, values, assignment.set);

        for (int i = 0; i < layout.foreignKeys.size(); i++) {
            ForeignKey foreignKey = layout.foreignKeys.get(i);
            if (foreignKey.differs(assignment.before, assignment.after)) {
                noteRelease(object, foreignKey, assignment.before, assignment.after);
            }
            // A key that is set one column at a time passes through values that nobody means, and waits for the save.
            if (isSetWhole(foreignKey, assignment.set)) {
                displaceRivals(object, foreignKey);
            }
        }
    }

    private static boolean isSetWhole(ForeignKey foreignKey, AttributeSet set) {
        for (int i = 0; i < foreignKey.attributes().size(); i++) {
            if (!set.has(foreignKey.attributes().get(i).index())) {
                return false;
            }
        }
        return true;
    }

    /** Takes values that a nested context has saved. */
    public void receive(ManagedObject object, @Nullable Object[] values, AttributeSet touched) {
        @Nullable Object[] before = Pending.settleAll(object.layout(), object.values());
        @Nullable Object[] after = touched.copy(values, before);
        editor.receive(object, moveReferrers(new Assignment(object, before, after, touched)), touched);
    }

    /**
     * Makes whatever was pointed at a new object follow a change of its key, and likewise the members of a saved one
     * under the update rule {@code cascade}. Gives the object's new values. The referrers go first: once the object has the key, their stand-ins already read as the new value.
     */
    private @Nullable Object[] moveReferrers(Assignment first) {
        if (!first.begin()) {
            return first.after;
        }
        // A key can pass down a chain of any length, so this keeps a stack of its own.
        Deque<Assignment> open = new ArrayDeque<>(List.of(first));
        try {
            while (true) {
                Assignment move = open.element().nextMove();
                if (move != null && move.begin()) {
                    open.push(move);
                } else if (move != null) {
                    write(move, move.after);
                } else {
                    Assignment done = open.pop();
                    ManagedObject object = done.object;
                    rekeying.remove(object);
                    // An object that refers to itself is one of its referrers.
                    @Nullable
                    Object[] values = done.set.copy(done.after, Pending.settleAll(object.layout(), object.values()));
                    if (open.isEmpty()) {
                        return values;
                    }
                    write(done, values);
                }
            }
        } finally {
            open.forEach(unfinished -> rekeying.remove(unfinished.object));
        }
    }

    private List<ManagedObject> followers(ManagedObject target, ForeignKey foreignKey, Tuple key) {
        if (target.isUnsaved()) {
            return lists.holdersAtHand(foreignKey, key).stream()
                    .filter(holder -> holder.isListed() && isUnsavedReference(holder, foreignKey, key))
                    .toList();
        }
        return foreignKey.updateRule() == UpdateRule.CASCADE && !key.hasNull()
                ? lists.of(foreignKey, key).view()
                : List.of();
    }

    /** Whether a holder has come to show a key since it was last saved to a store. */
    private static boolean isUnsavedReference(ManagedObject holder, ForeignKey foreignKey, Tuple key) {
        return holder.isUnsaved() || !foreignKey.keysIn(holder.top().row()).contains(key);
    }

    /** Points a holder's foreign key at a target, or at nothing. */
    void refer(ManagedObject holder, ForeignKey foreignKey, @Nullable ManagedObject target) {
        editor.requireWritable(holder);
        Tuple key = target == null ? null : keyOf(foreignKey, target);
        if (foreignKey.isEmbedding()
                && target != null
                && !References.keysIn(holder, foreignKey).contains(key)) {
            // The edit starts from the owner's objects as they are now, and a later change of those is a conflict.
            lists.of(target, foreignKey, 1);
            new MemberOrder(this).placeLast(holder);
        }
        holder.attach(foreignKey, target);
        replace(holder, foreignKey, null, key);
    }

    /** The key by which to refer to a target. */
    Tuple keyOf(ForeignKey foreignKey, ManagedObject target) {
        Tuple key = lists.keyOf(foreignKey, target);
        if (key.hasNull()) {
            throw target.refusal(
                    null, "nothing can refer to it while it has no value for " + foreignKey.targetAttributes());
        }
        return key;
    }

    /** Writes a foreign key. In a list of keys, {@code from} gives way to {@code to}, and either may be null. */
    void replace(ManagedObject holder, ForeignKey foreignKey, @Nullable Tuple from, @Nullable Tuple to) {
        make(replacement(holder, foreignKey, from, to));
    }

    private Assignment replacement(
            ManagedObject holder, ForeignKey foreignKey, @Nullable Tuple from, @Nullable Tuple to) {
        editor.requireWritable(holder);
        if (foreignKey.isList()) {
            List<Tuple> keys = new ArrayList<>(References.keysIn(holder, foreignKey));
            keys.replaceAll(key -> to != null && key.equals(from) ? to : key);
            keys.removeIf(key -> to == null && key.equals(from));
            if (from == null && to != null && !keys.contains(to)) {
                keys.add(to);
            }
            return listAssignment(holder, foreignKey, keys);
        } else if (to != null) {
            @Nullable Object[] key = new Object[to.size()];
            Arrays.setAll(
                    key, i -> fit(holder, foreignKey, foreignKey.attributes().get(i), to.get(i)));
            return assignment(holder, foreignKey.attributes(), key);
        } else {
            @Nullable Object[] cleared = holder.values().clone();
            columnsToClear(
                            holder.layout(),
                            holder.values(),
                            foreignKey,
                            holder.scope().visibility.restrictions())
                    .forEach(attribute -> cleared[attribute.index()] = null);
            return assignment(
                    holder,
                    foreignKey.attributes(),
                    foreignKey.attributes().stream()
                            .map(each -> cleared[each.index()])
                            .toArray());
        }
    }

    /** Writes a whole list of keys. */
    void setList(ManagedObject holder, ForeignKey foreignKey, List<Tuple> keys) {
        make(listAssignment(holder, foreignKey, keys));
    }

    private Assignment listAssignment(ManagedObject holder, ForeignKey foreignKey, List<Tuple> keys) {
        Attribute element = foreignKey.attributes().get(0).element();
        Object list = keys.stream()
                .map(key -> fit(holder, foreignKey, element, key.get(0)))
                .toList();
        return assignment(holder, foreignKey.attributes(), new Object[] {list});
    }

    private static @Nullable Object fit(
            ManagedObject holder, ForeignKey foreignKey, Attribute attribute, @Nullable Object value) {
        try {
            return Pending.fit(attribute, value);
        } catch (IllegalArgumentException e) {
            throw holder.refusal(
                    foreignKey.attributes().get(0).name(),
                    "the key of " + foreignKey.target() + " does not fit: " + e.getMessage());
        }
    }

    /** One null is enough to empty a compound key, so columns that something else needs are spared where there is a choice. */
    public static List<Attribute> columnsToClear(
            EntityLayout layout, @Nullable Object[] values, ForeignKey foreignKey, Restrictions restrictions) {
        if (foreignKey.attributes().size() == 1) {
            return foreignKey.attributes();
        }
        AttributeSet own = layout.setOf(foreignKey.attributes());
        AttributeSet shared = AttributeSet.NONE;
        for (ForeignKey other : layout.foreignKeys) {
            AttributeSet theirs = layout.setOf(other.attributes());
            if (!theirs.equals(own) && !other.keysIn(values).isEmpty()) {
                shared = shared.plus(theirs);
            }
        }
        AttributeSet required =
                own.where(index -> layout.entity.attributes().get(index).isRequired());
        AttributeSet restricted = AttributeSet.of(
                List.copyOf(restrictions.rowConditionOf(layout.entity).attributes()));
        AttributeSet cleared = own;
        for (AttributeSet needed : List.of(layout.primaryKey, shared, required, restricted)) {
            cleared = cleared.minus(needed).isEmpty() ? cleared : cleared.minus(needed);
        }
        AttributeSet chosen = cleared;
        return foreignKey.attributes().stream()
                .filter(each -> chosen.has(each.index()))
                .toList();
    }

    /** Whether a target of this foreign key can have only one holder. */
    public static boolean isOneToOne(ForeignKey foreignKey) {
        for (Relationship relationship : foreignKey.relationships()) {
            if (!relationship.sourceHoldsKey() && !relationship.isToMany()) {
                return true;
            }
        }
        return false;
    }

    /** In a one-to-one, clears the key of whichever other object held this holder's target. */
    public void displaceRivals(ManagedObject holder, ForeignKey foreignKey) {
        if (!isOneToOne(foreignKey) || !holder.isPresent() || !rekeying.isEmpty()) {
            return;
        }
        for (Tuple key : References.keysIn(holder, foreignKey)) {
            ManagedObject target = references.known(foreignKey, key);
            MemberList rivals = target == null
                    ? lists.of(foreignKey, key)
                    : lists.of(target, foreignKey, foreignKey.holder().batchSize());
            for (ManagedObject rival : rivals.view()) {
                if (rival != holder) {
                    replace(rival, foreignKey, key, null);
                }
            }
        }
    }

    /** Marks a new object that this write has taken from its owner. For a stored one, its row tells. */
    private void noteRelease(
            ManagedObject holder, ForeignKey foreignKey, @Nullable Object[] before, @Nullable Object[] after) {
        for (Relationship relationship : foreignKey.relationships()) {
            if (relationship.ownsDestination()) {
                Set<Tuple> lost = new HashSet<>(foreignKey.keysIn(before));
                foreignKey.keysIn(after).forEach(lost::remove);
                for (Tuple key : lost) {
                    ManagedObject owned = relationship.sourceHoldsKey()
                            ? references.known(foreignKey, key)
                            : foreignKey.keysIn(after).isEmpty() ? holder : null;
                    if (owned != null && !owned.isStored() && rekeying.isEmpty()) {
                        editor.release(owned);
                    }
                }
            }
        }
    }
}
