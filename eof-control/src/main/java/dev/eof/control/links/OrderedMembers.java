package dev.eof.control.links;

import static java.util.Objects.requireNonNull;

import dev.eof.control.objects.ManagedObject;
import java.util.AbstractList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import org.jspecify.annotations.Nullable;

/**
 * Objects in the order of their arrival, each once. Adding, removing and finding a position take logarithmic time, and
 * {@link #view} takes none, because the tree that holds them is never changed in place.
 */
public final class OrderedMembers implements Members {
    /** A branch covers twice as many places as each of its halves. A leaf is the member itself. */
    private record Branch(@Nullable Object low, @Nullable Object high, int size) {}

    /** The members until the first edit. Most lists are never edited. */
    private @Nullable List<ManagedObject> initial;

    private final IdentityHashMap<ManagedObject, Integer> places = new IdentityHashMap<>(2);
    private @Nullable Object tree;
    private int depth;
    private int nextPlace;

    /** Takes over a list without repeats. */
    public OrderedMembers(List<ManagedObject> members) {
        this.initial = members;
    }

    @Override
    public int size() {
        return initial != null ? initial.size() : sizeOf(tree);
    }

    @Override
    public List<ManagedObject> view() {
        return initial != null ? initial : new View(tree);
    }

    @Override
    public boolean set(ManagedObject member, boolean included) {
        if (initial != null) {
            plant(initial);
        } else if (nextPlace > 4 * places.size() + 64) {
            plant(List.copyOf(view()));
        }
        if (places.containsKey(member) == included) {
            return false;
        }
        if (!included) {
            tree = with(tree, depth, requireNonNull(places.remove(member)), null);
            return true;
        }
        if (nextPlace == 1 << depth) {
            tree = branch(tree, null);
            depth++;
        }
        places.put(member, nextPlace);
        tree = with(tree, depth, nextPlace++, member);
        return true;
    }

    private void plant(List<ManagedObject> members) {
        initial = null;
        nextPlace = members.size();
        depth = Integer.SIZE - Integer.numberOfLeadingZeros(members.size());
        tree = grown(members, 0, depth);
        for (int i = 0; i < members.size(); i++) {
            places.put(members.get(i), i);
        }
    }

    private static @Nullable Object grown(List<ManagedObject> members, int from, int levels) {
        if (from >= members.size()) {
            return null;
        }
        return levels == 0
                ? members.get(from)
                : branch(grown(members, from, levels - 1), grown(members, from + (1 << (levels - 1)), levels - 1));
    }

    private static @Nullable Object with(@Nullable Object node, int levels, int place, @Nullable ManagedObject member) {
        if (levels == 0) {
            return member;
        }
        Object low = node instanceof Branch branch ? branch.low : null;
        Object high = node instanceof Branch branch ? branch.high : null;
        return (place >> (levels - 1) & 1) == 0
                ? branch(with(low, levels - 1, place, member), high)
                : branch(low, with(high, levels - 1, place, member));
    }

    private static @Nullable Branch branch(@Nullable Object low, @Nullable Object high) {
        return low == null && high == null ? null : new Branch(low, high, sizeOf(low) + sizeOf(high));
    }

    private static int sizeOf(@Nullable Object node) {
        return node instanceof Branch branch ? branch.size : node == null ? 0 : 1;
    }

    private static final class View extends AbstractList<ManagedObject> implements RandomAccess {
        private final @Nullable Object tree;

        View(@Nullable Object tree) {
            this.tree = tree;
        }

        @Override
        public int size() {
            return sizeOf(tree);
        }

        @Override
        public ManagedObject get(int index) {
            int rest = Objects.checkIndex(index, size());
            Object node = tree;
            while (node instanceof Branch branch) {
                int low = sizeOf(branch.low);
                node = rest < low ? branch.low : branch.high;
                rest -= rest < low ? 0 : low;
            }
            return (ManagedObject) requireNonNull(node);
        }
    }
}
