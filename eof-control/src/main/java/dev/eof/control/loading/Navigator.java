package dev.eof.control.loading;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Relationship;
import dev.eof.control.links.MemberList;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Pending;
import dev.eof.control.objects.Projection;
import dev.eof.control.objects.Reads;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Follows relationships of every kind. */
public final class Navigator {
    /** What following a to-one means for the foreign key that it passes. */
    public enum Purpose {
        /** The program is handed the destination, and so has read the key. */
        READ,
        /** A sort or a qualifier depends on it. */
        COMPARE,
        /** EOF follows it for its own ends. */
        INTERNAL;

        /** Notes a use of one attribute. */
        public void note(ManagedObject object, int index) {
            if (this == READ) {
                Reads.note(object, index);
            } else if (this == COMPARE) {
                Reads.mark(object, index);
            }
        }
    }

    private final Faults faults;
    private final References references;
    private final MemberLists lists;

    public Navigator(Faults faults, References references, MemberLists lists) {
        this.faults = faults;
        this.references = references;
        this.lists = lists;
    }

    /** The destination at the end of a path of to-ones. */
    public @Nullable ManagedObject one(ManagedObject source, List<Relationship> path, Purpose purpose) {
        ManagedObject current = source;
        for (int i = 0; current != null && i < path.size(); i++) {
            Relationship step = path.get(i);
            if (step.isFlattened()) {
                current = one(current, step.path(), purpose);
            } else if (step.sourceHoldsKey()) {
                useKey(current, step, purpose);
                current = references.one(current, step.foreignKey(), step.batchSize());
            } else {
                List<ManagedObject> holders = all(current, step);
                useField(current, step, purpose);
                current = holders.isEmpty() ? null : holders.get(0);
            }
        }
        return current;
    }

    /** The destinations of any relationship, each once, in a list that edits leave alone. Fires what it must. */
    public List<ManagedObject> all(ManagedObject source, Relationship relationship) {
        if (relationship.isFlattened()) {
            return along(List.of(source), relationship.path());
        }
        if (!relationship.sourceHoldsKey()) {
            MemberList members = members(source, relationship);
            return members == null ? List.of() : members.view();
        }
        faults.forReading(source);
        if (!relationship.isToMany()) {
            ManagedObject one = references.one(source, relationship.foreignKey(), relationship.batchSize());
            return one != null && isThere(one) ? List.of(one) : List.of();
        }
        return references.all(source, relationship.foreignKey(), relationship.batchSize()).stream()
                .filter(Navigator::isThere)
                .distinct()
                .toList();
    }

    /** A fault that has found no row still counts, so that reading it reports the key that leads nowhere. */
    private static boolean isThere(ManagedObject destination) {
        return destination.exists()
                || (!destination.isDeleted() && destination.top().snapshot() == null);
    }

    /** The list of a relationship whose destinations hold the key. Null if another object has taken over the owner's key. */
    public @Nullable MemberList members(ManagedObject owner, Relationship relationship) {
        ForeignKey foreignKey = relationship.foreignKey();
        return isReplaced(owner, foreignKey) ? null : lists.of(owner, foreignKey, relationship.batchSize());
    }

    /** Whether an object is deleted or gone, and its key now leads to another. */
    public boolean isReplaced(ManagedObject owner, ForeignKey foreignKey) {
        ManagedObject heir = owner.exists() ? null : references.known(foreignKey, Pending.keyOf(foreignKey, owner));
        return heir != null && heir != owner && heir.exists() && !heir.is(ManagedObject.Flag.KEY_ONLY);
    }

    /** Loads an object, and notes the use of the attributes by which it holds a relationship's key. */
    public void useKey(ManagedObject source, Relationship relationship, Purpose purpose) {
        faults.forReading(source);
        List<Attribute> attributes = relationship.sourceAttributes();
        for (int i = 0; i < attributes.size(); i++) {
            purpose.note(source, attributes.get(i).index());
        }
    }

    /** To read an owner's embedded objects is to read the field that holds them. Call it once they are up to date. */
    public static void useField(ManagedObject owner, Relationship relationship, Purpose purpose) {
        ForeignKey key = relationship.foreignKey();
        if (key.isEmbedding()) {
            Embedding embedding = key.holder().embedding().orElseThrow();
            Projection projection = Projection.of(owner, embedding);
            // Objects that edits keep on an earlier row do not show the field as the owner has it.
            if (projection == null || projection.wasMadeOf(owner.rowIfStored())) {
                purpose.note(owner, embedding.field().index());
            }
        }
    }

    List<ManagedObject> along(List<ManagedObject> sources, List<Relationship> path) {
        List<ManagedObject> level = sources;
        for (Relationship step : path) {
            Set<ManagedObject> next = new LinkedHashSet<>();
            level.forEach(each -> next.addAll(all(each, step)));
            level = List.copyOf(next);
        }
        return level;
    }
}
