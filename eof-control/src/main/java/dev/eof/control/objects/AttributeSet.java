package dev.eof.control.objects;

import dev.eof.api.model.Attribute;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** An immutable set of an entity's attributes, by index. */
public final class AttributeSet {
    public static final AttributeSet NONE = new AttributeSet(new long[0]);

    /** The last word is never zero. */
    private final long[] words;

    private AttributeSet(long[] words) {
        this.words = words;
    }

    public static AttributeSet of(int index) {
        long[] words = new long[index / Long.SIZE + 1];
        words[index / Long.SIZE] = 1L << index;
        return new AttributeSet(words);
    }

    public static AttributeSet of(List<Attribute> attributes) {
        AttributeSet set = NONE;
        for (Attribute attribute : attributes) {
            set = set.with(attribute.index());
        }
        return set;
    }

    public boolean isEmpty() {
        return words.length == 0;
    }

    public boolean has(int index) {
        return (word(index / Long.SIZE) & (1L << index)) != 0;
    }

    /** The first member at or after an index, or -1. */
    public int next(int from) {
        for (int at = from / Long.SIZE; at < words.length; at++) {
            long rest = at == from / Long.SIZE ? words[at] & (-1L << from) : words[at];
            if (rest != 0) {
                return at * Long.SIZE + Long.numberOfTrailingZeros(rest);
            }
        }
        return -1;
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
        if (other.isEmpty() || isEmpty()) {
            return isEmpty() ? other : this;
        }
        long[] union = new long[Math.max(words.length, other.words.length)];
        for (int i = 0; i < union.length; i++) {
            union[i] = word(i) | other.word(i);
        }
        return new AttributeSet(union);
    }

    public AttributeSet minus(AttributeSet other) {
        return other.isEmpty() ? this : where(index -> !other.has(index));
    }

    public AttributeSet and(AttributeSet other) {
        return other.isEmpty() ? NONE : where(other::has);
    }

    /** The members that pass a test. */
    public AttributeSet where(IntPredicate test) {
        long[] kept = words;
        for (int i = next(0); i >= 0; i = next(i + 1)) {
            if (!test.test(i)) {
                kept = kept == words ? words.clone() : kept;
                kept[i / Long.SIZE] &= ~(1L << i);
            }
        }
        int length = kept.length;
        while (length > 0 && kept[length - 1] == 0) {
            length--;
        }
        return kept == words ? this : length == 0 ? NONE : new AttributeSet(Arrays.copyOf(kept, length));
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

    private long word(int at) {
        return at < words.length ? words[at] : 0;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof AttributeSet set && Arrays.equals(words, set.words);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(words);
    }
}
