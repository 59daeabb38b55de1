package dev.eof.control.objects;

import static java.util.Objects.requireNonNull;

import dev.eof.control.objects.ManagedObject.Flag;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Remembers which values of an object the program has read or saved, and which of those have changed since without
 * its reading them again. Writing over such a missed value would lose someone's update.
 */
public final class Reads {
    /**
     * A value that has changed unread.
     *
     * @param selected whether a fetch chose the row by the value that was seen, which makes any write a conflict
     */
    private record Missed(@Nullable Object seen, boolean selected) {}

    /** What does not fit in the object itself. Few objects need it. */
    private static final class Overflow {
        final BitSet wide = new BitSet(0);
        final Map<Integer, Missed> missed = new HashMap<>(2);
    }

    private Reads() {}

    /** The program has been handed the present value. */
    public static void note(ManagedObject object, int index) {
        mark(object, index);
        Overflow overflow = overflowOf(object);
        if (overflow != null && !object.change().overwrites().has(index)) {
            overflow.missed.remove(index);
        }
    }

    /** The program depends on a value without having been shown it, as through a sort. */
    public static void mark(ManagedObject object, int index) {
        renew(object);
        if (index < Integer.SIZE) {
            object.readBits |= 1 << index;
        } else {
            ensureOverflow(object).wide.set(index - Integer.SIZE);
        }
        if (object.is(Flag.HOLD_WHEN_READ)) {
            hold(object);
        }
    }

    /** In a transaction, keeps an object from the collector from its first read on. */
    public static void holdWhenRead(ManagedObject object) {
        object.set(Flag.HOLD_WHEN_READ, true);
        if (hasAny(object)) {
            hold(object);
        }
    }

    private static void hold(ManagedObject object) {
        object.set(Flag.HOLD_WHEN_READ, false);
        object.scope().held.add(object);
    }

    /** A fetch has filtered by an attribute, and the store's row had this value. */
    public static void selected(ManagedObject object, int index, @Nullable Object value) {
        mark(object, index);
        if (object.layout().guarded.has(index)) {
            ensureOverflow(object).missed.putIfAbsent(index, new Missed(value, true));
        }
    }

    /** A value that an edit started from has been replaced beneath it. */
    public static void miss(ManagedObject object, int index, @Nullable Object seen) {
        mark(object, index);
        ensureOverflow(object).missed.putIfAbsent(index, new Missed(seen, false));
    }

    public static boolean has(ManagedObject object, int index) {
        renew(object);
        if (index < Integer.SIZE) {
            return (object.readBits & (1 << index)) != 0;
        }
        Overflow overflow = overflowOf(object);
        return overflow != null && overflow.wide.get(index - Integer.SIZE);
    }

    private static boolean hasAny(ManagedObject object) {
        renew(object);
        return object.readBits != 0 || overflowOf(object) != null;
    }

    /** Notes the read values that a newer row is about to replace. */
    public static void notice(ManagedObject object, @Nullable Object[] newer) {
        if (!hasAny(object)) {
            return;
        }
        @Nullable Object[] shown = object.values();
        object.layout()
                .guarded
                .where(index -> has(object, index))
                .differing(shown, newer)
                .forEach(index -> {
                    Map<Integer, Missed> missed = ensureOverflow(object).missed;
                    Missed earlier = missed.get(index);
                    Object seen = earlier == null ? shown[index] : earlier.seen;
                    if (Pending.same(seen, newer[index])
                            && !object.change().overwrites().has(index)) {
                        missed.remove(index);
                    } else if (earlier == null) {
                        missed.put(index, new Missed(seen, false));
                    }
                });
    }

    /** Those of some attributes that the program has missed. Where a nested context has not read one, its parent's read counts. */
    public static AttributeSet missedAmong(ManagedObject object, AttributeSet attributes) {
        for (ManagedObject above = object.inParent(); above != null; above = above.inParent()) {
            if (overflowOf(above) != null) {
                attributes.forEach(index -> inherit(object, index));
                break;
            }
        }
        Overflow overflow = overflowOf(object);
        return overflow == null ? AttributeSet.NONE : attributes.where(overflow.missed::containsKey);
    }

    private static void inherit(ManagedObject object, int index) {
        ManagedObject reader = object;
        while (reader != null && !has(reader, index)) {
            reader = reader.inParent();
        }
        Overflow theirs = reader == null || reader == object ? null : overflowOf(reader);
        Missed missed = theirs == null ? null : theirs.missed.get(index);
        if (missed != null) {
            mark(object, index);
            ensureOverflow(object).missed.put(index, missed);
        }
    }

    /** The missed values that make a write of any attribute a conflict: the version, and what a fetch selected by. */
    public static AttributeSet missedGuards(ManagedObject object) {
        AttributeSet guards = missedAmong(object, object.layout().version);
        Overflow overflow = overflowOf(object);
        return overflow == null
                ? guards
                : guards.plus(object.layout().guarded.where(index -> {
                    Missed missed = overflow.missed.get(index);
                    return missed != null && missed.selected;
                }));
    }

    /** The values that the object's edits would overwrite unread. */
    public static AttributeSet overwritten(ManagedObject object) {
        Overflow overflow = overflowOf(object);
        return overflow == null
                ? AttributeSet.NONE
                : object.change().overwrites().where(overflow.missed::containsKey);
    }

    /** A row with what the program last saw in place of each overwritten value. */
    static @Nullable Object[] asSeen(ManagedObject object, @Nullable Object[] row) {
        @Nullable Object[] seen = row.clone();
        overwritten(object)
                .forEach(index -> seen[index] =
                        requireNonNull(ensureOverflow(object).missed.get(index)).seen);
        return seen;
    }

    /** Accepts the object's present values in place of those that were missed. Later changes are noticed as before. */
    public static void settle(ManagedObject object) {
        Overflow overflow = overflowOf(object);
        if (overflow != null) {
            overflow.missed.clear();
        }
    }

    private static void renew(ManagedObject object) {
        if (object.readEra != object.scope().readEra) {
            object.readEra = object.scope().readEra;
            object.readBits = 0;
            object.attach(Overflow.class, null);
        }
    }

    private static @Nullable Overflow overflowOf(ManagedObject object) {
        renew(object);
        return (Overflow) object.attached(Overflow.class);
    }

    private static Overflow ensureOverflow(ManagedObject object) {
        Overflow overflow = overflowOf(object);
        if (overflow == null) {
            overflow = new Overflow();
            object.attach(Overflow.class, overflow);
        }
        return overflow;
    }
}
