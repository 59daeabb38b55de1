package dev.eof.api.exchange;

import dev.eof.api.model.Attribute;
import org.jspecify.annotations.Nullable;

/**
 * The latest known values of one row, shared by all the contexts that have its object. The values are an immutable
 * array, which is replaced whole. Contexts notice that when they next read, so a save need not visit them.
 */
public final class Snapshot {
    static final long CURRENT = 0;
    static final long STALE = 1;
    static final long DELETED = 2;
    private static final long STATE = 3;

    private volatile @Nullable Object[] values;

    /** When the values were last known to be true, with the state in its two lowest bits. */
    private volatile long stamp;

    Snapshot(@Nullable Object[] values, long time) {
        this.values = values;
        this.stamp = time & ~STATE;
    }

    /** By {@link Attribute#index()}. Never change the array. */
    public @Nullable Object[] values() {
        return values;
    }

    /** Whether the row must be read again before these values are used. */
    public boolean isStale() {
        return (stamp & STATE) == STALE;
    }

    /** Whether the row is known to be gone. */
    public boolean isDeleted() {
        return (stamp & STATE) == DELETED;
    }

    /** Whether the values were true at or after a {@link System#nanoTime}, and are not known to be out of date. */
    public boolean isCurrentSince(long time) {
        return (stamp & STATE) == CURRENT && !isBefore(time);
    }

    boolean isBefore(long time) {
        return (stamp & ~STATE) - (time & ~STATE) < 0;
    }

    void set(@Nullable Object[] newValues, long time, long state) {
        if (values != newValues) {
            values = newValues;
        }
        stamp = (time & ~STATE) | state;
    }
}
