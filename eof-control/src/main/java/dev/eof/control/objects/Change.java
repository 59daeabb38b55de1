package dev.eof.control.objects;

import org.jspecify.annotations.Nullable;

/**
 * How an object differs from its row. An object without a row, whether new or deleted and saved, always has one.
 *
 * @param values all that the object shows; the array is never changed
 * @param written the attributes that a save must store, even one whose value equals the row's
 * @param overwrites the values that had changed unread when the object was written, which makes its save a conflict
 * @param present false if the object is deleted
 * @param released whether the object is new and was taken from an owner; for a stored one, its row tells
 */
public record Change(
        @Nullable Object[] values, AttributeSet written, AttributeSet overwrites, boolean present, boolean released) {

    /** Shows some values, and writes none of them. */
    public static Change of(@Nullable Object[] values, boolean present) {
        return new Change(values, AttributeSet.NONE, AttributeSet.NONE, present, false);
    }

    public Change withValues(@Nullable Object[] newValues, AttributeSet newWritten) {
        return new Change(newValues, newWritten, overwrites, present, released);
    }

    public Change withOverwrites(AttributeSet newOverwrites) {
        return newOverwrites == overwrites ? this : new Change(values, written, newOverwrites, present, released);
    }

    public Change withPresent(boolean isPresent) {
        return new Change(values, written, overwrites, isPresent, released);
    }

    public Change withReleased(boolean isReleased) {
        return isReleased == released ? this : new Change(values, written, overwrites, present, isReleased);
    }
}
