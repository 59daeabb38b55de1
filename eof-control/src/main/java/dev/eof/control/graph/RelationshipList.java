package dev.eof.control.graph;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.model.Relationship;
import java.util.AbstractList;
import java.util.Iterator;
import java.util.List;
import java.util.RandomAccess;
import java.util.Spliterator;
import org.jspecify.annotations.Nullable;

/**
 * A to-many as the program sees it: a live list that fires when asked for a member or its size. Adding and removing
 * edit the relationship. An iterator goes over the members as they were when it was made.
 */
final class RelationshipList extends AbstractList<EnterpriseObject> implements RandomAccess {
    private final ManagedObject owner;
    private final Relationship relationship;
    private final Graph graph;
    private @Nullable List<ManagedObject> computed;
    private int computedAt;

    private RelationshipList(ManagedObject owner, Relationship relationship) {
        this.owner = owner;
        this.relationship = relationship;
        this.graph = owner.graph();
    }

    static RelationshipList of(ManagedObject owner, Relationship relationship) {
        owner.graph().lists.catchUp();
        if (!relationship.isFlattened()) {
            return new RelationshipList(owner, relationship);
        }
        RelationshipList list = owner.slot(relationship) instanceof RelationshipList known
                ? known
                : new RelationshipList(owner, relationship);
        owner.setSlot(relationship, list);
        return list;
    }

    private boolean isComputed() {
        return relationship.isFlattened() || relationship.sourceHoldsKey();
    }

    private List<ManagedObject> members() {
        return graph.guarded(() -> {
            if (!isComputed()) {
                return graph.lists.of(owner, relationship).view();
            }
            if (computed == null || computedAt != graph.root.structureVersion) {
                computed = Destinations.all(owner, relationship);
                computedAt = graph.root.structureVersion;
            }
            return computed;
        });
    }

    @Override
    public int size() {
        return isComputed()
                ? members().size()
                : graph.guarded(() -> graph.lists.of(owner, relationship).size());
    }

    @Override
    public EnterpriseObject get(int index) {
        return members().get(index).object();
    }

    @Override
    public Iterator<EnterpriseObject> iterator() {
        Iterator<ManagedObject> members = members().iterator();
        return new Iterator<>() {
            private @Nullable EnterpriseObject last;

            @Override
            public boolean hasNext() {
                return members.hasNext();
            }

            @Override
            public EnterpriseObject next() {
                last = members.next().object();
                return last;
            }

            @Override
            public void remove() {
                if (last == null) {
                    throw new IllegalStateException("Call next first.");
                }
                relate(last, false);
                last = null;
            }
        };
    }

    @Override
    public Spliterator<EnterpriseObject> spliterator() {
        return members().stream().map(ManagedObject::object).toList().spliterator();
    }

    /** Does not fire the list, and so cannot tell whether the object was a member already. */
    @Override
    public boolean add(EnterpriseObject object) {
        relate(object, true);
        return true;
    }

    @Override
    public boolean remove(@Nullable Object object) {
        boolean member = contains(object);
        if (member && object instanceof EnterpriseObject related) {
            relate(related, false);
        }
        return member;
    }

    @Override
    public EnterpriseObject remove(int index) {
        EnterpriseObject removed = get(index);
        relate(removed, false);
        return removed;
    }

    @Override
    public void clear() {
        graph.editor.step(() -> graph.relationships.set(owner, relationship, List.of()));
    }

    @Override
    public EnterpriseObject set(int index, EnterpriseObject object) {
        throw new UnsupportedOperationException(
                relationship + " has no order to change. Sort a copy, with SortOrdering.sorted.");
    }

    private void relate(EnterpriseObject object, boolean related) {
        graph.editor.step(() -> graph.relationships.relate(owner, relationship, object, related));
    }
}
