package dev.eof.control.bulk;

import dev.eof.api.Increment;
import dev.eof.control.objects.AttributeSet;
import org.jspecify.annotations.Nullable;

/**
 * One map of a bulk change, laid out as a snapshot of its entity.
 *
 * @param number its place in the stream of an upsert, from 1; zero for the values of an update
 * @param values stored values, and an {@link Increment} where the map has one
 * @param given the attributes that the map names, directly or through a to-one
 */
record GivenValues(long number, @Nullable Object[] values, AttributeSet given) {
    /** What a message about it starts with. */
    String place() {
        return placeOf(number);
    }

    static String placeOf(long number) {
        return number == 0 ? "" : "row " + number + ": ";
    }

    /** A copy of a row, which may be of a sub-entity, with these values in it. */
    @Nullable
    Object[] over(@Nullable Object[] row) {
        return given.isEmpty() ? row.clone() : given.copy(values, row);
    }
}
