package dev.eof.control.links;

import static java.util.Objects.requireNonNull;

import dev.eof.api.exchange.EmbeddedLayout;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Projection;
import java.math.BigDecimal;
import java.util.AbstractList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * One owner's embedded objects in the order of {@link Projection#byRank}. An edit takes logarithmic time, and {@link #view}
 * takes none, because the treap that holds them is never changed in place.
 */
final class RankedMembers implements Members {
    /** A member with the values by which it was filed, which it may no longer show when it has to be found again. */
    private record Entry(ManagedObject member, BigDecimal rank, String identity, long priority) {}

    private record Node(
            @Nullable Node low, Entry entry, @Nullable Node high, int size) {
        Node(@Nullable Node low, Entry entry, @Nullable Node high) {
            this(low, entry, high, sizeOf(low) + 1 + sizeOf(high));
        }
    }

    private static final Comparator<Entry> ORDER =
            Comparator.comparing(Entry::rank).thenComparing(Entry::identity).thenComparingLong(Entry::priority);

    /** The members until the first edit. Most lists are never edited. */
    private @Nullable List<ManagedObject> initial;

    private final IdentityHashMap<ManagedObject, Entry> entries = new IdentityHashMap<>(2);
    private @Nullable Node tree;

    /** Takes over a list without repeats. */
    RankedMembers(List<ManagedObject> members) {
        if (!members.isEmpty()) {
            members.sort(Projection.byRank(layoutOf(members.get(0))));
        }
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

    /** A member that stays takes the place of the rank that it has now. */
    @Override
    public boolean set(ManagedObject member, boolean included) {
        if (initial != null) {
            initial.forEach(this::file);
            initial = null;
        }
        Entry former = entries.remove(member);
        if (former != null) {
            tree = without(requireNonNull(tree), former);
        }
        if (included) {
            file(member);
        }
        return included != (former != null);
    }

    private void file(ManagedObject member) {
        EmbeddedLayout layout = layoutOf(member);
        @Nullable Object[] values = member.values();
        Entry entry = new Entry(
                member,
                (BigDecimal) requireNonNull(values[layout.rank]),
                (String) requireNonNull(values[layout.identity]),
                ThreadLocalRandom.current().nextLong());
        entries.put(member, entry);
        tree = with(tree, entry);
    }

    private static EmbeddedLayout layoutOf(ManagedObject member) {
        return requireNonNull(member.layout().embedded);
    }

    private static Node with(@Nullable Node node, Entry entry) {
        if (node == null) {
            return new Node(null, entry, null);
        }
        if (ORDER.compare(entry, node.entry) < 0) {
            Node low = with(node.low, entry);
            return low.entry.priority > node.entry.priority
                    ? new Node(low.low, low.entry, new Node(low.high, node.entry, node.high))
                    : new Node(low, node.entry, node.high);
        }
        Node high = with(node.high, entry);
        return high.entry.priority > node.entry.priority
                ? new Node(new Node(node.low, node.entry, high.low), high.entry, high.high)
                : new Node(node.low, node.entry, high);
    }

    private static @Nullable Node without(Node node, Entry entry) {
        int side = ORDER.compare(entry, node.entry);
        if (side == 0) {
            return joined(node.low, node.high);
        }
        return side < 0
                ? new Node(without(requireNonNull(node.low), entry), node.entry, node.high)
                : new Node(node.low, node.entry, without(requireNonNull(node.high), entry));
    }

    private static @Nullable Node joined(@Nullable Node low, @Nullable Node high) {
        if (low == null || high == null) {
            return low == null ? high : low;
        }
        return low.entry.priority > high.entry.priority
                ? new Node(low.low, low.entry, joined(low.high, high))
                : new Node(joined(low, high.low), high.entry, high.high);
    }

    private static int sizeOf(@Nullable Node node) {
        return node == null ? 0 : node.size;
    }

    private static final class View extends AbstractList<ManagedObject> implements RandomAccess {
        private final @Nullable Node tree;

        View(@Nullable Node tree) {
            this.tree = tree;
        }

        @Override
        public int size() {
            return sizeOf(tree);
        }

        @Override
        public ManagedObject get(int index) {
            int rest = Objects.checkIndex(index, size());
            Node node = requireNonNull(tree);
            for (int low = sizeOf(node.low); rest != low; low = sizeOf(node.low)) {
                node = requireNonNull(rest < low ? node.low : node.high);
                rest -= rest < low ? 0 : low + 1;
            }
            return node.entry.member;
        }
    }
}
