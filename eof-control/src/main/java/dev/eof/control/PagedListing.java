package dev.eof.control;

import dev.eof.api.EnterpriseObject;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A listing that stays in the store, and is read a range at a time. The store leaves out what the context has deleted,
 * and this class fits in the objects that are not saved. An object keeps its place through its own save: the store is
 * then told to leave it out, and it is fitted in likewise.
 *
 * @param <T> the objects
 */
final class PagedListing<T extends EnterpriseObject> implements Listing<T> {
    /** How many saved objects may keep their places. Each one lengthens every request. */
    private static final int MOST_KEPT = 100;

    /** An object that is fitted in among the rows, and its position in the whole list. */
    private record Placed<T extends EnterpriseObject>(T object, long index, Insertion<T> among) {}

    private final Arrangement arrangement;
    private final StoredPages<T> rows;
    private final boolean mayListUnsaved;
    private final List<Insertion<T>> insertions = new ArrayList<>();

    /** The unsaved objects of an earlier listing that have yet to be filtered and sorted in, with their positions there. */
    private final Map<T, Long> unplaced;

    private final Map<T, Long> filteredOut = new LinkedHashMap<>();

    /** The objects that were deleted while displayed. If that is saved and then undone, they come back as new ones. */
    private final Map<T, Long> departed = new HashMap<>();

    /** The displayed objects whose edits have just been saved. */
    private final Set<T> edited = new HashSet<>();

    private List<T> displayed = List.of();
    private long displayedFrom;
    private Set<T> absent = Set.of();
    private boolean mustRecount;
    private boolean justCounted = true;
    private long seenVersion;
    private boolean saved;
    private long drift;

    PagedListing(ObjectDataSource<T> source, Arrangement arrangement, long count, Map<T, Long> unsaved) {
        this.arrangement = arrangement;
        this.rows = new StoredPages<>(source, arrangement, count);
        this.mayListUnsaved = !(source instanceof DatabaseDataSource<?>);
        this.unplaced = new LinkedHashMap<>(unsaved);
        this.seenVersion = rows.version();
        placeNewcomers();
    }

    /** The objects that a listing in another order must be told of, with their positions in this one. */
    Map<T, Long> unsavedObjects() {
        Map<T, Long> objects = new LinkedHashMap<>(unplaced);
        objects.putAll(filteredOut);
        objects.putAll(departed);
        insertions.forEach(insertion -> insertion.objects.forEach(each -> objects.put(each, insertion.rowsBefore())));
        placed().forEach(each -> objects.put(each.object, each.index));
        objects.keySet().removeIf(PagedListing::isInStore);
        return objects;
    }

    /** Hears of a save in the group's own context. It does no work yet. */
    void noteSave(List<EnterpriseObject> updated) {
        saved = true;
        if (!mayListUnsaved) {
            displayed.stream().filter(new HashSet<>(updated)::contains).forEach(edited::add);
        }
    }

    /** Whether a save, here or in another context, may have moved the rows since {@link #catchUp}. */
    boolean isBehindStore() {
        return saved || seenVersion != rows.version();
    }

    @Override
    public void checkSize() {
        mustRecount |= !justCounted;
        recountIfDue();
    }

    @Override
    public long size() {
        return rows.count() + placed().size();
    }

    @Override
    public List<T> range(long from, int length) {
        if (from + length >= size()) {
            // Only a count shows whether another process has added rows beyond the end.
            checkSize();
        }
        recountIfDue();
        boolean counted = justCounted;
        justCounted = false;
        List<Placed<T>> placed = placed();
        List<Placed<T>> inside = placed.stream()
                .filter(each -> each.index >= from && each.index < from + length)
                .toList();
        long offset = from - placed.stream().filter(each -> each.index < from).count();
        int room = length - inside.size();
        List<T> objects = new ArrayList<>(rows.page(offset, room));
        if (!counted && objects.size() != Math.max(0, Math.min(room, rows.count() - offset))) {
            // Someone else has added or deleted rows.
            mustRecount = true;
            return range(from, length);
        }
        if (!Collections.disjoint(rows.leftOut(), objects)) {
            // A delegate's cache need not obey the qualifier that leaves objects out.
            release(object -> true);
            return range(from, length);
        }
        inside.forEach(each -> objects.add((int) Math.min(objects.size(), each.index - from), each.object));
        objects.removeIf(object -> !Listing.exists(object));
        displayed = objects;
        displayedFrom = from;
        absent = absentObjects();
        return objects;
    }

    @Override
    public long indexOf(T object) {
        recountIfDue();
        List<Placed<T>> placed = placed();
        for (Placed<T> each : placed) {
            if (each.object == object) {
                return each.index;
            }
        }
        long offset = Listing.exists(object) && (mayListUnsaved || isInStore(object)) ? rows.offsetOf(object) : -1;
        return offset
                + placed.stream()
                        .filter(each -> each.among.rowsBefore() <= offset)
                        .count();
    }

    @Override
    public void insert(T object, long index) {
        long before = rows.count();
        boolean listed = mayListUnsaved && !mustRecount;
        mustRecount |= mayListUnsaved;
        recountIfDue();
        if (!listed || rows.count() <= before) {
            place(object, Math.min(index, size()));
        }
    }

    @Override
    public void remove(List<T> objects) {
        insertions.forEach(
                insertion -> insertion.objects.removeIf(each -> Listing.exists(each) && objects.contains(each)));
        mustRecount = true;
        catchUp();
    }

    @Override
    public void note(List<EnterpriseObject> deleted, List<EnterpriseObject> restored) {
        drift += deleted.size() + restored.size();
        mustRecount |= drift > 0;
    }

    @Override
    public boolean catchUp() {
        for (int i = 0; i < displayed.size(); i++) {
            if (!Listing.exists(displayed.get(i))) {
                departed.put(displayed.get(i), displayedFrom + i);
            }
        }
        Set<T> nowAbsent = absentObjects();
        long version = rows.version();
        if (nowAbsent.equals(absent) && drift == 0 && !isBehindStore()) {
            return false;
        }
        mustRecount = true;
        recountIfDue();
        Set<T> standing = standing().collect(Collectors.toSet());
        departed.entrySet().stream()
                .filter(entry -> isNew(entry.getKey()) && !standing.contains(entry.getKey()))
                .sorted(Map.Entry.comparingByValue())
                .forEach(entry -> place(entry.getKey(), Math.min(entry.getValue(), size())));
        placeNewcomers();
        edited.removeIf(object -> standing.contains(object) || !isInStore(object));
        if (!edited.isEmpty() && edited.size() <= MOST_KEPT) {
            keepEditedInPlace();
        }
        edited.clear();
        saved = false;
        seenVersion = version;
        return true;
    }

    /** Takes the edited objects out of the store's hands, if their saved values would move them. */
    private void keepEditedInPlace() {
        List<T> before = displayed.stream().filter(Listing::exists).toList();
        if (range(displayedFrom, before.size()).equals(before)) {
            return;
        }
        recount(Stream.concat(rows.leftOut().stream(), edited.stream()).collect(Collectors.toSet()));
        for (int i = 0; i < before.size(); i++) {
            if (edited.contains(before.get(i))) {
                place(before.get(i), Math.min(displayedFrom + i, size()));
            }
        }
        displayed = before;
    }

    private Stream<T> standing() {
        return insertions.stream().flatMap(insertion -> insertion.objects.stream());
    }

    private Set<T> absentObjects() {
        return Stream.of(departed.keySet().stream(), unplaced.keySet().stream(), standing())
                .flatMap(objects -> objects)
                .filter(object -> !Listing.exists(object))
                .collect(Collectors.toSet());
    }

    private static boolean isInStore(EnterpriseObject object) {
        return !Listing.isUnsaved(object) && Listing.exists(object);
    }

    private static boolean isNew(EnterpriseObject object) {
        return Listing.isUnsaved(object) && Listing.exists(object);
    }

    private void recountIfDue() {
        // An outer context may have saved an object unheard, so this looks at each.
        if (mayListUnsaved) {
            release(object -> true);
        } else if (standing().filter(PagedListing::isInStore).count() > MOST_KEPT) {
            release(object -> !displayed.contains(object));
        }
        Set<T> kept = standing().filter(PagedListing::isInStore).collect(Collectors.toSet());
        if (mustRecount || drift > 0 || !kept.equals(rows.leftOut())) {
            recount(kept);
        }
    }

    /** Leaves it to the store to list some of the saved objects that were fitted in. */
    private void release(Predicate<T> which) {
        for (Insertion<T> insertion : insertions) {
            int before = insertion.objects.size();
            insertion.objects.removeIf(object -> !Listing.isUnsaved(object) && which.test(object));
            drift += before - insertion.objects.size();
        }
        insertions.removeIf(insertion -> insertion.objects.isEmpty());
    }

    private void recount(Set<T> kept) {
        long before = rows.count();
        Map<Long, T> gone = rows.recount(kept);
        drift = Math.max(drift, Math.abs(rows.count() - before));
        if (drift > 0) {
            insertions.forEach(insertion -> insertion.relocate(rows, drift, gone));
            insertions.sort(Comparator.comparingLong(Insertion::rowsBefore));
        }
        mustRecount = false;
        justCounted = true;
        drift = 0;
    }

    private List<Placed<T>> placed() {
        List<Placed<T>> placed = new ArrayList<>();
        for (Insertion<T> insertion : insertions) {
            for (T object : insertion.objects) {
                if (Listing.exists(object)) {
                    placed.add(new Placed<>(object, insertion.rowsBefore() + placed.size(), insertion));
                }
            }
        }
        return placed;
    }

    private void place(T object, long index) {
        List<Placed<T>> ahead =
                placed().stream().filter(each -> each.index < index).toList();
        Placed<T> previous = ahead.isEmpty() ? null : ahead.get(ahead.size() - 1);
        if (previous != null && previous.index == index - 1) {
            previous.among.objects.add(previous.among.objects.indexOf(previous.object) + 1, object);
            return;
        }
        Insertion<T> insertion = new Insertion<>(index - ahead.size(), rows);
        insertion.objects.add(object);
        insertions.add(0, insertion);
        insertions.sort(Comparator.comparingLong(Insertion::rowsBefore));
    }

    private void placeNewcomers() {
        List<T> due = unplaced.keySet().stream().filter(PagedListing::isNew).toList();
        Set<T> passing = new HashSet<>(arrangement.qualifier().filter(due));
        for (T object : due) {
            long former = unplaced.getOrDefault(object, 0L);
            if (passing.contains(object)) {
                place(object, arrangement.orderings().isEmpty() ? Math.min(former, size()) : sortedIndexOf(object));
            } else {
                filteredOut.put(object, former);
            }
            unplaced.remove(object);
        }
    }

    private long sortedIndexOf(T object) {
        List<Placed<T>> placed = placed();
        long low = 0;
        for (long high = size(); low < high; ) {
            long middle = (low + high) / 2;
            T probe = at(middle, placed);
            if (probe == null || arrangement.precedes(object, probe)) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    private @Nullable T at(long index, List<Placed<T>> placed) {
        int ahead = (int) placed.stream().filter(each -> each.index < index).count();
        return ahead < placed.size() && placed.get(ahead).index == index
                ? placed.get(ahead).object
                : rows.at(index - ahead);
    }
}
