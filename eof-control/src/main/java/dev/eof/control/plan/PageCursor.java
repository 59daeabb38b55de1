package dev.eof.control.plan;

import dev.eof.api.model.Entity;
import dev.eof.api.value.Tuple;

/**
 * Where a page starts: next to a row, which need no longer exist.
 *
 * @param entity the row's concrete entity, since keys may repeat among the tables of a hierarchy
 * @param values its saved value for each sort ordering
 * @param backward whether the page lies before the row
 * @param inclusive whether the row itself belongs to the page
 * @param byCodePoint whether the pages so far have passed over the store's own order of text
 * @param tiedLevels on how many leading levels of the sort the whole page agreed that the row was on. Such a tie may go
 *     on for any number of rows. It affects only the cost of the next page
 */
record PageCursor(
        Entity entity,
        Tuple values,
        Tuple key,
        boolean backward,
        boolean inclusive,
        boolean byCodePoint,
        int tiedLevels) {

    /** The cursor for all the rows that this one leaves behind it. */
    PageCursor turned() {
        return new PageCursor(entity, values, key, !backward, !inclusive, byCodePoint, Integer.MAX_VALUE);
    }
}
