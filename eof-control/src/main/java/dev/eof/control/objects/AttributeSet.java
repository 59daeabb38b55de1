package dev.eof.control.objects;

import dev.eof.api.model.Attribute;
import java.util.List;
import java.util.Objects;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** An immutable set of an entity's attributes, by index. */
public final class AttributeSet {
    public static final AttributeSet NONE = new AttributeSet(0, null);

    /** The members below 64. Most entities have no others, and their sets are then one small object. */
    private final long bits;

    /** The other members, each less 64; or null if there are none. */
    private final @Nullable AttributeSet rest;

    private AttributeSet(long bits, @Nullable AttributeSet rest) {
        this.bits = bits;
        this.rest = rest;
    }

    public static AttributeSet of(int index) {
        return index < Long.SIZE ? new AttributeSet(1L << index, null) : new AttributeSet(0, of(index - Long.SIZE));
    }

    public static AttributeSet of(List<Attribute> attributes) {
        AttributeSet set = NONE;
        for (Attribute attribute : attributes) {
            set = set.with(attribute.index());
        }
        return set;
    }

    public boolean isEmpty() {
        return bits == 0 && rest == null;
    }

    public boolean has(int index) {
        return index < Long.SIZE ? (bits & (1L << index)) != 0 : rest != null && rest.has(index - Long.SIZE);
    }

    /** The first member at or after an index, or -1. */
    public int next(int from) {
        long ahead = from < Long.SIZE ? bits & (-1L << from) : 0;
        if (ahead != 0) {
            return Long.numberOfTrailingZeros(ahead);
        }
        int further = rest == null ? -1 : rest.next(Math.max(0, from - Long.SIZE));
        return further < 0 ? -1 : further + Long.SIZE;
    }

    public void forEach(IntConsumer action) {
        for (int i = next(0); i >= 0; i = next(i + 1)) {
            action.accept(i);
        }
    }

    public AttributeSet with(int index) {
        return has(index) ? this : plus(of(index));
    }

    public AttributeSet plus(AttributeSet other) {
        if (isEmpty()) {
            return other;
        }
        return changed(
                bits | other.bits,
                other.rest == null
                        ? rest
                        : Objects.requireNonNullElse(rest, NONE).plus(other.rest));
    }

    public AttributeSet minus(AttributeSet other) {
        return changed(bits & ~other.bits, rest == null || other.rest == null ? rest : rest.minus(other.rest));
    }

    public AttributeSet and(AttributeSet other) {
        return changed(bits & other.bits, rest == null || other.rest == null ? null : rest.and(other.rest));
    }

    /** The members that pass a test. */
    public AttributeSet where(IntPredicate test) {
        long kept = bits;
        for (long untested = bits; untested != 0; untested &= untested - 1) {
            if (!test.test(Long.numberOfTrailingZeros(untested))) {
                kept &= ~Long.lowestOneBit(untested);
            }
        }
        return changed(kept, rest == null ? null : rest.where(index -> test.test(index + Long.SIZE)));
    }

    /** Makes a new set only if it differs from this one. */
    private AttributeSet changed(long newBits, @Nullable AttributeSet newRest) {
        AttributeSet others = newRest == null || newRest.isEmpty() ? null : newRest;
        if (newBits == bits && Objects.equals(others, rest)) {
            return this;
        }
        return newBits == 0 && others == null ? NONE : new AttributeSet(newBits, others);
    }

    /** The members in which two rows differ. */
    public AttributeSet differing(@Nullable Object[] a, @Nullable Object[] b) {
        return a == b ? NONE : where(index -> !Pending.same(a[index], b[index]));
    }

    /** A copy of a row with these attributes taken from another; the row itself if the set is empty. */
    public @Nullable Object[] copy(@Nullable Object[] from, @Nullable Object[] onto) {
        @Nullable Object[] merged = isEmpty() ? onto : onto.clone();
        forEach(index -> merged[index] = from[index]);
        return merged;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof AttributeSet set && bits == set.bits && Objects.equals(rest, set.rest);
    }

    @Override
    public int hashCode() {
        return 31 * Long.hashCode(bits) + Objects.hashCode(rest);
    }
}
