package dev.eof.api.exchange;

import dev.eof.api.model.Attribute;
import org.jspecify.annotations.Nullable;

/**
 * The latest known values of one row, shared by all the contexts that have its object. The values are an immutable
 * array, which is replaced whole. Contexts notice that when they next read, so a save need not visit them.
 *
 * <p>Times are values of {@link System#nanoTime}. The time of reading says how fresh the values are, and a save does
 * not advance it, since a save checks only some of them. The time of writing keeps a fetch that began earlier from
 * putting older values back.
 */
public final class Snapshot {
    static final long CURRENT = 0;
    static final long STALE = 1;
    static final long DELETED = 2;
    private static final long STATE = 3;

    private volatile @Nullable Object[] values;
    private volatile long readAt;

    /** The time of the last read, write or invalidation, with the state in its two lowest bits. */
    private volatile long stamp;

    Snapshot(@Nullable Object[] values, long readAt, long writtenAt, long state) {
        this.values = values;
        this.readAt = readAt;
        this.stamp = (writtenAt & ~STATE) | state;
    }

    /** The values by {@link Attribute#index()}. The caller must not change the array. */
    public @Nullable Object[] values() {
        return values;
    }

    /** Whether this very array is the row, as far as anyone knows. */
    public boolean shows(@Nullable Object @Nullable [] row) {
        return values == row && state() == CURRENT;
    }

    /** Whether the row must be read again before these values are used. */
    public boolean isStale() {
        return state() == STALE;
    }

    /** Whether the row is known to be gone. */
    public boolean isDeleted() {
        return state() == DELETED;
    }

    /** Whether the row was read at or after a time, and is not known to be out of date. */
    public boolean isCurrentSince(long time) {
        return state() == CURRENT && readAt - time >= 0;
    }

    long state() {
        return stamp & STATE;
    }

    /** Whether nothing has been learnt of the row since a time. */
    public boolean isUntouchedSince(long time) {
        return (stamp & ~STATE) - (time & ~STATE) < 0;
    }

    void read(@Nullable Object[] newValues, long time) {
        readAt = time;
        write(newValues, time, CURRENT);
    }

    void write(@Nullable Object[] newValues, long time, long state) {
        if (values != newValues) {
            values = newValues;
        }
        stamp = (time & ~STATE) | state;
    }
}
