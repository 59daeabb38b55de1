package dev.eof.api.value;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** An immutable row of values for use as a key. It is compared as {@link Values} compares. */
public final class Tuple implements Comparable<Tuple> {
    private final @Nullable Object[] values;

    private Tuple(@Nullable Object[] values) {
        this.values = values;
    }

    /** Takes ownership of the array. */
    public static Tuple of(@Nullable Object... values) {
        return new Tuple(values);
    }

    /** The values at the given positions of a row. */
    public static Tuple pick(@Nullable Object[] row, int[] positions) {
        @Nullable Object[] values = new Object[positions.length];
        for (int i = 0; i < values.length; i++) {
            values[i] = row[positions[i]];
        }
        return new Tuple(values);
    }

    public int size() {
        return values.length;
    }

    public @Nullable Object get(int index) {
        return values[index];
    }

    public boolean hasNull() {
        for (Object value : values) {
            if (value == null) {
                return true;
            }
        }
        return false;
    }

    /** An unmodifiable view. */
    public List<@Nullable Object> toList() {
        return Collections.unmodifiableList(Arrays.asList(values));
    }

    @Override
    public int compareTo(Tuple other) {
        for (int i = 0; i < Math.min(size(), other.size()); i++) {
            int order = Values.compare(values[i], other.values[i]);
            if (order != 0) {
                return order;
            }
        }
        return size() - other.size();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        if (!(other instanceof Tuple tuple) || tuple.values.length != values.length) {
            return false;
        }
        for (int i = 0; i < values.length; i++) {
            if (!Values.equal(values[i], tuple.values[i])) {
                return false;
            }
        }
        return true;
    }

    @Override
    public int hashCode() {
        int hash = 0;
        for (Object value : values) {
            hash = hash * 92_821 + Values.hash(value);
        }
        return hash;
    }

    @Override
    public String toString() {
        StringJoiner text = new StringJoiner(", ");
        for (Object value : values) {
            text.add(value == null ? "null" : ValueType.format(value));
        }
        return text.toString();
    }
}
