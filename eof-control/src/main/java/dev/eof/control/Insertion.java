package dev.eof.control;

import dev.eof.api.EnterpriseObject;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Objects that are fitted in together between two rows of a store. They stay behind the row that they were put after.
 *
 * @param <T> the objects
 */
final class Insertion<T extends EnterpriseObject> {
    /** In order, with those whose insertion is undone. */
    final List<T> objects = new ArrayList<>(1);

    /** The rows that it has stood behind, nearest first. Each took over when those before it were deleted. */
    private final List<T> anchors = new ArrayList<>(1);

    private @Nullable T anchor;
    private long rowsBefore;

    Insertion(long rowsBefore, StoredPages<T> rows) {
        settleAt(rowsBefore, rows);
    }

    long rowsBefore() {
        return rowsBefore;
    }

    /**
     * Finds its place again after the rows have changed.
     *
     * @param drift how far a row can have moved
     * @param gone some of the deleted rows, by their former offsets
     */
    void relocate(StoredPages<T> rows, long drift, Map<Long, T> gone) {
        T nearest = anchors.stream().filter(Listing::exists).findFirst().orElse(null);
        long from = Math.max(0, rowsBefore - 1 - drift);
        int found = nearest == null
                ? -1
                : rows.read(from, Math.toIntExact(2 * drift + 1)).indexOf(nearest);
        if (found >= 0) {
            anchor = nearest;
            rowsBefore = from + found + 1;
            return;
        }
        long lost = gone.keySet().stream().filter(offset -> offset < rowsBefore).count();
        if (anchor != null && !Listing.exists(anchor) && !gone.containsValue(anchor)) {
            lost++;
        }
        // A row that exists and was not found has been sorted elsewhere.
        anchors.removeIf(Listing::exists);
        settleAt(Math.max(0, Math.min(rows.count(), rowsBefore - lost)), rows);
    }

    private void settleAt(long offset, StoredPages<T> rows) {
        T previous = rows.at(offset - 1);
        rowsBefore = offset;
        anchor = previous;
        if (previous != null) {
            anchors.add(previous);
        }
    }
}
