package dev.eof.control.properties;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.model.Relationship;
import dev.eof.control.edits.Editor;
import dev.eof.control.links.LinkIndex;
import dev.eof.control.links.MemberList;
import dev.eof.control.loading.MemberLists;
import dev.eof.control.loading.Navigator;
import dev.eof.control.loading.Navigator.Purpose;
import dev.eof.control.objects.LookAhead;
import dev.eof.control.objects.ManagedObject;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.ListIterator;
import java.util.RandomAccess;
import java.util.Spliterator;
import java.util.Spliterators;
import org.jspecify.annotations.Nullable;

/**
 * A to-many as the program sees it: a live list that fires when asked for a member or its size. Adding and removing
 * edit the relationship. Every iterator goes over the members as they were when it was made.
 */
public final class RelationshipList extends AbstractList<EnterpriseObject> implements RandomAccess {
    /** The parts of a context on which its lists work. */
    public record Parts(
            Editor editor, LinkIndex links, MemberLists lists, Navigator navigator, RelationshipEditor relationships) {}

    private final ManagedObject owner;
    private final Relationship relationship;
    private final Purpose purpose;
    private final Parts parts;

    RelationshipList(ManagedObject owner, Relationship relationship, Purpose purpose, Parts parts) {
        this.owner = owner;
        this.relationship = relationship;
        this.purpose = purpose;
        this.parts = parts;
    }

    /** The destinations of a many-to-many, and how often its destinations had changed when they were found. */
    private record Joined(JoinedMembers members, int version) {}

    /** The destinations of any other flattened relationship or of a list of keys, and the version of the graph that gave them. */
    private record Computed(List<ManagedObject> members, long version) {}

    private List<ManagedObject> members() {
        return owner.scope().guarded(() -> {
            if (relationship.isManyToMany()) {
                JoinedMembers joined = joined();
                return joined == null ? List.of() : joined.members.view();
            }
            if (relationship.isFlattened() || relationship.sourceHoldsKey()) {
                return computed();
            }
            List<ManagedObject> members = parts.navigator.all(owner, relationship);
            Navigator.useField(owner, relationship, purpose);
            return members;
        });
    }

    private @Nullable JoinedMembers joined() {
        Relationship onward = relationship.path().get(1);
        MemberList rows = parts.navigator.members(owner, relationship.path().get(0));
        if (rows == null) {
            return null;
        }
        if (owner.attached(relationship) instanceof Joined known
                && known.version == parts.links.destinationVersion(onward.destination())
                && known.members.follow(rows)) {
            return known.members;
        }
        parts.lists.track(onward.foreignKey());
        JoinedMembers members = new JoinedMembers(rows, row -> parts.navigator.all(row, onward));
        owner.attach(relationship, new Joined(members, parts.links.destinationVersion(onward.destination())));
        return members;
    }

    private List<ManagedObject> computed() {
        parts.lists.catchUp();
        Relationship first = relationship.path().get(0);
        if (first.sourceHoldsKey()) {
            parts.navigator.useKey(owner, first, purpose);
        }
        if (owner.attached(relationship) instanceof Computed known && known.version == parts.links.structureVersion()) {
            return known.members;
        }
        List<ManagedObject> members = parts.navigator.all(owner, relationship);
        owner.attach(relationship, new Computed(members, parts.links.structureVersion()));
        return members;
    }

    @Override
    public int size() {
        return members().size();
    }

    @Override
    public EnterpriseObject get(int index) {
        return members().get(index).object();
    }

    @Override
    public boolean contains(@Nullable Object object) {
        ManagedObject candidate = object instanceof EnterpriseObject other ? ManagedObject.from(other) : null;
        if (candidate == null || candidate.scope() != owner.scope()) {
            return false;
        }
        return owner.scope().guarded(() -> {
            if (relationship.isManyToMany()) {
                JoinedMembers joined = joined();
                return joined != null && joined.contains(candidate);
            }
            if (relationship.isFlattened() || relationship.sourceHoldsKey()) {
                return computed().contains(candidate);
            }
            MemberList list = parts.navigator.members(owner, relationship);
            return list != null && list.contains(candidate);
        });
    }

    @Override
    public int indexOf(@Nullable Object object) {
        if (!RelationshipEditor.isOrdered(relationship)) {
            return super.indexOf(object);
        }
        List<ManagedObject> members = members();
        return object instanceof EnterpriseObject member && contains(member)
                ? MemberOrder.positionOf(owner.scope().managed(member), members)
                : -1;
    }

    @Override
    public Iterator<EnterpriseObject> iterator() {
        return listIterator(0);
    }

    @Override
    public ListIterator<EnterpriseObject> listIterator(int index) {
        return new Members(members(), index);
    }

    @Override
    public Spliterator<EnterpriseObject> spliterator() {
        List<ManagedObject> members = members();
        return Spliterators.spliterator(
                new Members(members, 0), members.size(), Spliterator.ORDERED | Spliterator.NONNULL);
    }

    /** Gives the members in a range as they are now. Clearing it removes them from the relationship. */
    @Override
    public List<EnterpriseObject> subList(int from, int to) {
        return new Range(new ArrayList<>(members().subList(from, to)));
    }

    /** Does not fire the list, and so cannot tell whether the object was a member already. */
    @Override
    public boolean add(EnterpriseObject object) {
        relate(object, true);
        return true;
    }

    @Override
    public void add(int index, EnterpriseObject object) {
        reorder(() -> parts.relationships.insert(owner, relationship, index, object));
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
        parts.editor.step(() -> parts.relationships.set(owner, relationship, List.of()));
    }

    @Override
    public EnterpriseObject set(int index, EnterpriseObject object) {
        requireOrdered();
        EnterpriseObject former = get(index);
        reorder(() -> parts.relationships.replace(owner, relationship, index, object));
        return former;
    }

    @Override
    public void sort(@Nullable Comparator<? super EnterpriseObject> comparator) {
        List<EnterpriseObject> sorted = new ArrayList<>(this);
        sorted.sort(comparator);
        if (!sorted.isEmpty()) {
            reorder(() -> parts.relationships.set(owner, relationship, sorted));
        }
    }

    private void reorder(Runnable edit) {
        requireOrdered();
        parts.editor.step(edit);
    }

    private void requireOrdered() {
        if (!RelationshipEditor.isOrdered(relationship)) {
            throw new UnsupportedOperationException(
                    relationship + " has no order to change. Sort a copy, with SortOrdering.sorted.");
        }
    }

    private void relate(EnterpriseObject object, boolean related) {
        parts.editor.step(() -> parts.relationships.relate(owner, relationship, object, related));
    }

    private final class Range extends AbstractList<EnterpriseObject> implements RandomAccess {
        private final List<ManagedObject> members;

        Range(List<ManagedObject> members) {
            this.members = members;
        }

        @Override
        public int size() {
            return members.size();
        }

        @Override
        public EnterpriseObject get(int index) {
            return members.get(index).object();
        }

        @Override
        public EnterpriseObject remove(int index) {
            relate(get(index), false);
            return members.remove(index).object();
        }

        @Override
        protected void removeRange(int from, int to) {
            List<ManagedObject> leaving = members.subList(from, to);
            parts.editor.step(() -> leaving.forEach(member -> relate(member.object(), false)));
            leaving.clear();
        }
    }

    private final class Members implements ListIterator<EnterpriseObject> {
        private final List<ManagedObject> all;
        private final ListIterator<ManagedObject> members;
        private @Nullable EnterpriseObject last;

        Members(List<ManagedObject> all, int index) {
            this.all = all;
            this.members = all.listIterator(index);
        }

        @Override
        public boolean hasNext() {
            return members.hasNext();
        }

        @Override
        public EnterpriseObject next() {
            LookAhead.before(all, members.nextIndex());
            last = members.next().object();
            return last;
        }

        @Override
        public boolean hasPrevious() {
            return members.hasPrevious();
        }

        @Override
        public EnterpriseObject previous() {
            last = members.previous().object();
            return last;
        }

        @Override
        public int nextIndex() {
            return members.nextIndex();
        }

        @Override
        public int previousIndex() {
            return members.previousIndex();
        }

        @Override
        public void remove() {
            if (last == null) {
                throw new IllegalStateException("Call next first.");
            }
            relate(last, false);
            last = null;
        }

        @Override
        public void set(EnterpriseObject object) {
            requireOrdered();
            if (last == null) {
                throw new IllegalStateException("Call next first.");
            }
            RelationshipList.this.set(indexOf(last), object);
            last = object;
        }

        @Override
        public void add(EnterpriseObject object) {
            requireOrdered();
            int position = size();
            if (members.hasNext()) {
                position = indexOf(members.next().object());
                members.previous();
            }
            RelationshipList.this.add(position, object);
            last = null;
        }
    }
}
