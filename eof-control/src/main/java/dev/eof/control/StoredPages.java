package dev.eof.control;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.Qualifier;
import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.model.Entity;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The saved objects of a data source that pages, by offset. It holds only those that it has read since the last page.
 *
 * @param <T> the objects
 */
final class StoredPages<T extends EnterpriseObject> {
    private static final int FIRST_SCAN = 100;
    private static final int LARGEST_SCAN = 10_000;

    private final ObjectDataSource<T> source;
    private final Arrangement arrangement;
    private final Map<Long, T> recent = new HashMap<>();
    private long count;
    private Set<T> leftOut = Set.of();
    private Qualifier filter;

    StoredPages(ObjectDataSource<T> source, Arrangement arrangement, long count) {
        this.source = source;
        this.arrangement = arrangement;
        this.count = count;
        this.filter = arrangement.qualifier();
    }

    long count() {
        return count;
    }

    /** Goes up when a context of this coordinator saves rows that may be among these. */
    long version() {
        return source.editingContext()
                .flatMap(context -> source.entity().map(context.parts::storedVersion))
                .orElse(0L);
    }

    /** The saved objects that neither the count nor any page includes. */
    Set<T> leftOut() {
        return leftOut;
    }

    /**
     * Counts again, and gives those objects that had been read and are now deleted, by their former offsets.
     *
     * @param without the saved objects to leave out from now on
     */
    Map<Long, T> recount(Set<T> without) {
        Qualifier narrowed = without.isEmpty()
                ? arrangement.qualifier()
                : arrangement.qualifier().and(keysOf(without).not());
        count = source.countObjects(narrowed).orElse(count);
        filter = narrowed;
        leftOut = without;
        Map<Long, T> gone = new HashMap<>(recent);
        gone.values().removeIf(Listing::exists);
        recent.clear();
        return gone;
    }

    private Qualifier keysOf(Set<T> objects) {
        Entity entity = source.entity().orElseThrow();
        return EntityKeys.fetchOf(
                        entity,
                        entity.primaryKey(),
                        objects.stream()
                                .map(object -> entity.keyOf(
                                        entity.snapshotWithKey(object.globalID().keyValues())))
                                .toList())
                .qualifier();
    }

    List<T> page(long offset, int limit) {
        List<T> rows = read(offset, limit);
        recent.clear();
        for (int i = 0; i < rows.size(); i++) {
            recent.put(offset + i, rows.get(i));
        }
        return rows;
    }

    List<T> read(long offset, int limit) {
        List<T> rows = limit == 0
                ? List.of()
                : source.fetchPage(filter, arrangement.orderings(), Math.toIntExact(offset), limit);
        // A delegate's cache may answer with the whole list, whichever page was asked for.
        return rows.size() > limit ? rows.stream().skip(offset).limit(limit).toList() : rows;
    }

    @Nullable
    T at(long offset) {
        return offset < 0
                ? null
                : recent.computeIfAbsent(
                        offset, unused -> read(offset, 1).stream().findFirst().orElse(null));
    }

    /** The offset of an object, or a negative number. The search starts where the object sorts, and may go all round. */
    long offsetOf(T object) {
        long low = 0;
        for (long high = arrangement.orderings().isEmpty() ? 0 : count; high - low > FIRST_SCAN; ) {
            long middle = (low + high) / 2;
            T probe = at(middle);
            if (probe != null && arrangement.precedes(probe, object)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        long found = scan(object, low, count);
        return found >= 0 ? found : scan(object, 0, low);
    }

    private long scan(T object, long from, long to) {
        long offset = from;
        for (int size = FIRST_SCAN + 1; offset < to; size = Math.min(LARGEST_SCAN, 4 * size)) {
            int index = read(offset, size).indexOf(object);
            if (index >= 0) {
                return offset + index;
            }
            offset += size;
        }
        return -1;
    }
}
