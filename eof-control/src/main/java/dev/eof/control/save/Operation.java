package dev.eof.control.save;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.ObjectChange;
import dev.eof.control.journal.Participant;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Pending;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One write of one object, and the writes that must come before and after it. */
final class Operation {
    /**
     * Says that one operation comes before another, and which attributes make it so. If they can be held back or
     * cleared early, a cycle can be opened here.
     */
    static final class Dependency {
        enum Reason {
            /** The later one refers to the row that the earlier one inserts. */
            REFERENCE,
            /** The earlier one stops referring to the row that the later one deletes. */
            RELEASE,
            /** The earlier one gives up a unique value that the later one takes. */
            UNIQUE,
            /** They are two steps of one object's write. */
            SEQUENCE
        }

        final Operation first;
        final Operation then;
        final Reason reason;
        final List<Attribute> attributes;
        boolean removed;

        /** Its positions in the two lists, so that removing it costs the same however many refer to one row. */
        private int amongFollowers;

        private int amongPrerequisites;

        private Dependency(Operation first, Operation then, Reason reason, List<Attribute> attributes) {
            this.first = first;
            this.then = then;
            this.reason = reason;
            this.attributes = attributes;
        }

        static void add(Operation first, Operation then, Reason reason, List<Attribute> attributes) {
            Dependency dependency = new Dependency(first, then, reason, attributes);
            dependency.amongFollowers = first.followers.size();
            dependency.amongPrerequisites = then.prerequisites.size();
            first.followers.add(dependency);
            then.prerequisites.add(dependency);
        }

        void remove() {
            removed = true;
            fillWithLast(first.followers, amongFollowers).amongFollowers = amongFollowers;
            fillWithLast(then.prerequisites, amongPrerequisites).amongPrerequisites = amongPrerequisites;
            then.met = Math.min(then.met, amongPrerequisites);
        }

        private static Dependency fillWithLast(List<Dependency> list, int position) {
            Dependency last = list.get(list.size() - 1);
            list.set(position, last);
            list.remove(list.size() - 1);
            return last;
        }
    }

    final ManagedObject object;
    final ObjectChange.Kind kind;
    final Participant participant;
    final List<Dependency> prerequisites = new ArrayList<>(0);
    final List<Dependency> followers = new ArrayList<>(0);

    @Nullable
    Object[] base;

    @Nullable
    Object[] values;

    /** The attributes that an insert leaves to the store. */
    List<Attribute> defaulted = List.of();

    /** Whether a later operation writes the same row. */
    boolean isInterim;

    /** While operations are being ordered: how many prerequisites are not yet placed, or -1 once this one is. */
    int waiting;

    /** So many of the first prerequisites are known to be placed. */
    private int met;

    Operation(
            ManagedObject object,
            ObjectChange.Kind kind,
            Participant participant,
            @Nullable Object[] base,
            @Nullable Object[] values) {
        this.object = object;
        this.kind = kind;
        this.participant = participant;
        this.base = base;
        this.values = values;
    }

    /** While operations are being ordered: the first prerequisite that is not yet placed. There must be one. */
    Dependency firstUnmetPrerequisite() {
        while (prerequisites.get(met).first.waiting < 0) {
            met++;
        }
        return prerequisites.get(met);
    }

    Entity entity() {
        return object.entity();
    }

    /** Whether the store makes its key during the insert, or another value that rows may refer to. */
    boolean awaitsKey() {
        return kind == ObjectChange.Kind.INSERT
                && (awaits(entity().primaryKey().get(0))
                        || (!defaulted.isEmpty() && defaulted.stream().anyMatch(this::awaits)));
    }

    private boolean awaits(Attribute attribute) {
        return values[attribute.index()] instanceof Pending pending && pending.origin() == object;
    }

    /** The write as a store takes it, with null for each value that the store is to make. */
    ObjectChange toChange() {
        if (kind != ObjectChange.Kind.INSERT) {
            return new ObjectChange(kind, entity(), base, values, List.of(), isInterim);
        }
        @Nullable Object[] sent = values;
        if (awaitsKey() || !defaulted.isEmpty()) {
            // The store puts what it made into this array.
            sent = values.clone();
            Attribute key = entity().primaryKey().get(0);
            sent[key.index()] = awaits(key) ? null : sent[key.index()];
            for (Attribute attribute : defaulted) {
                sent[attribute.index()] = null;
            }
        }
        return new ObjectChange(kind, entity(), sent, sent, defaulted);
    }
}
