package dev.eof.api.internal;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A hash set that holds its members weakly and finds them by the key inside them, so that an entry costs one weak
 * reference and no key object. Dead entries go when the table fills. Not thread-safe.
 *
 * @param <T> the members
 */
public abstract class WeakTable<T> {
    private static final int SMALLEST = 8;

    /** G1 keeps a large array, and all that it refers to, long after it has died. So the slots come in pages. */
    private static final int PAGE_BITS = 14;

    private static final int PAGE = 1 << PAGE_BITS;

    /** So many consecutive keys get consecutive slots, even after a collision, which saves a cache miss for each row. */
    private static final int RUN_BITS = 7;

    private static final int STEP = (1 << RUN_BITS) + 1;

    private @Nullable Entry<T>[][] pages = newPages(SMALLEST);
    private int mask = SMALLEST - 1;
    private int used;

    /** A weak reference to a member. Clearing it removes the member. */
    public static final class Entry<T> extends WeakReference<T> {
        private final int hash;

        public Entry(T member, int hash) {
            super(member);
            this.hash = hash;
        }
    }

    /** Whether a member has the key that these values hold. */
    protected abstract boolean matches(T member, @Nullable Object[] values);

    /** Hears that dead entries were dropped. */
    protected void swept() {}

    public final @Nullable T find(int hash, @Nullable Object[] values) {
        for (int slot = firstSlot(hash); ; slot += STEP) {
            Entry<T> entry = at(slot);
            if (entry == null) {
                return null;
            }
            if (entry.hash == hash) {
                T member = entry.get();
                if (member != null && matches(member, values)) {
                    return member;
                }
            }
        }
    }

    /** The entry of this very member, or null. */
    public final @Nullable Entry<T> entryOf(int hash, T member) {
        for (int slot = firstSlot(hash); ; slot += STEP) {
            Entry<T> entry = at(slot);
            if (entry == null || entry.refersTo(member)) {
                return entry;
            }
        }
    }

    /** Adds a member whose key is not in the table. */
    public final Entry<T> add(int hash, T member) {
        if (used * 3L > mask * 2L) {
            sweep();
        }
        Entry<T> entry = new Entry<>(member, hash);
        place(entry);
        return entry;
    }

    /** The members that are still alive. */
    public final List<T> members() {
        List<T> members = new ArrayList<>();
        for (int slot = 0; slot <= mask; slot++) {
            Entry<T> entry = at(slot);
            T member = entry == null ? null : entry.get();
            if (member != null) {
                members.add(member);
            }
        }
        return members;
    }

    private void sweep() {
        int before = used;
        // Counting the live entries first would cost a second cache miss for each, and mostly they are all alive.
        rebuild(before);
        if (used < before) {
            if (slotsFor(used) <= mask) {
                rebuild(used);
            }
            swept();
        }
    }

    private void rebuild(int expected) {
        @Nullable Entry<T>[][] old = pages;
        mask = slotsFor(expected) - 1;
        pages = newPages(mask + 1);
        used = 0;
        for (@Nullable Entry<T>[] page : old) {
            for (Entry<T> entry : page) {
                if (entry != null && !entry.refersTo(null)) {
                    place(entry);
                }
            }
        }
    }

    private static int slotsFor(int entries) {
        return Math.max(SMALLEST, Integer.highestOneBit(entries * 2 + 1) * 2);
    }

    private void place(Entry<T> entry) {
        int slot = firstSlot(entry.hash);
        while (at(slot) != null) {
            slot += STEP;
        }
        pages[(slot & mask) >>> PAGE_BITS][slot & mask & (PAGE - 1)] = entry;
        used++;
    }

    private @Nullable Entry<T> at(int slot) {
        return pages[(slot & mask) >>> PAGE_BITS][slot & mask & (PAGE - 1)];
    }

    private static int firstSlot(int hash) {
        int mixed = (hash >>> RUN_BITS) * 0x9E3779B9;
        return (mixed ^ (mixed >>> 16)) + hash;
    }

    @SuppressWarnings("unchecked")
    private static <T> @Nullable Entry<T>[][] newPages(int slots) {
        Entry<?>[][] pages = new Entry<?>[Math.max(1, slots >>> PAGE_BITS)][];
        Arrays.setAll(pages, unused -> new Entry<?>[Math.min(slots, PAGE)]);
        return (Entry<T>[][]) pages;
    }
}
