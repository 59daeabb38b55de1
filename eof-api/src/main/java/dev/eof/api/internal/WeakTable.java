package dev.eof.api.internal;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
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

    private @Nullable Entry<T>[] entries = newArray(SMALLEST);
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
        int mask = entries.length - 1;
        for (int i = slot(hash, mask); ; i = (i + 1) & mask) {
            Entry<T> entry = entries[i];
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

    /** Adds a member whose key is not in the table. */
    public final Entry<T> add(int hash, T member) {
        if (used * 3 >= entries.length * 2) {
            sweep();
        }
        Entry<T> entry = new Entry<>(member, hash);
        place(entry);
        return entry;
    }

    /** The members that are still alive. */
    public final List<T> members() {
        List<T> members = new ArrayList<>();
        for (Entry<T> entry : entries) {
            T member = entry == null ? null : entry.get();
            if (member != null) {
                members.add(member);
            }
        }
        return members;
    }

    private void sweep() {
        @Nullable Entry<T>[] old = entries;
        int live = 0;
        for (Entry<T> entry : old) {
            if (entry != null && !entry.refersTo(null)) {
                live++;
            }
        }
        boolean dropped = live < used;
        entries = newArray(Math.max(SMALLEST, Integer.highestOneBit(live * 2 + 1) * 2));
        used = 0;
        for (Entry<T> entry : old) {
            if (entry != null && !entry.refersTo(null)) {
                place(entry);
            }
        }
        if (dropped) {
            swept();
        }
    }

    private void place(Entry<T> entry) {
        int mask = entries.length - 1;
        int i = slot(entry.hash, mask);
        while (entries[i] != null) {
            i = (i + 1) & mask;
        }
        entries[i] = entry;
        used++;
    }

    private static int slot(int hash, int mask) {
        int mixed = hash * 0x9E3779B9;
        return (mixed ^ (mixed >>> 16)) & mask;
    }

    @SuppressWarnings("unchecked")
    private static <T> @Nullable Entry<T>[] newArray(int size) {
        return (Entry<T>[]) new Entry<?>[size];
    }
}
