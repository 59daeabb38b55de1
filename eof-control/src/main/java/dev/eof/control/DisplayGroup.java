package dev.eof.control;

import static java.util.Objects.requireNonNull;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.Subscription;
import dev.eof.api.internal.Listeners;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The state behind a list on a screen, free of any toolkit: objects from a {@link ObjectDataSource}, filtered, sorted, cut
 * into batches and selected. It is used on the thread of its editing context. Objects that are deleted there leave it,
 * and come back if that is undone.
 *
 * <p>With a batch size and a data source that can page, only the current batch is fetched, and the store applies the
 * qualifier and the sort orderings to saved values. Otherwise all that happens in memory.
 *
 * @param <T> the objects
 */
public final class DisplayGroup<T extends EnterpriseObject> implements AutoCloseable {
    /** What a listener is told has changed. */
    public enum Change {
        /** Which objects are displayed, or their values. */
        OBJECTS,
        SELECTION
    }

    private final ObjectDataSource<T> dataSource;
    private final QueryValues query = new QueryValues();
    private final Listeners<Consumer<Change>> listeners = new Listeners<>();
    private final Map<String, @Nullable Object> defaults = new LinkedHashMap<>();
    private final List<Subscription> masters = new ArrayList<>();
    /** The objects that have left since the last fetch because they were deleted, with their places. */
    private final Map<T, Integer> deletedAt = new HashMap<>();

    private @Nullable EditingContext watched;
    private Subscription watching = () -> {};
    private List<T> all = new ArrayList<>();
    private List<T> arranged = new ArrayList<>();
    private List<T> selection = List.of();
    private Qualifier qualifier = Qualifier.all();
    private List<SortOrdering> orderings = List.of();

    /** The number of objects in the store while it pages, and otherwise negative. */
    private long countInStore = -1;

    private int batchSize;
    private int batchIndex = 1;
    private boolean fetchesOnLoad;
    private boolean selectsFirst = true;

    public DisplayGroup(ObjectDataSource<T> dataSource) {
        this.dataSource = dataSource;
    }

    public ObjectDataSource<T> dataSource() {
        return dataSource;
    }

    /** Whether {@link #load} and a new master object cause a fetch. Off by default. */
    public void setFetchesOnLoad(boolean fetches) {
        fetchesOnLoad = fetches;
    }

    /** Call this once the group is set up. */
    public void load() {
        if (fetchesOnLoad) {
            fetch();
        }
    }

    /** Fetches from the data source, keeping the batch and the selection as far as it can. */
    public void fetch() {
        watch();
        deletedAt.clear();
        countInStore = batchSize > 0 ? dataSource.countObjects(qualifier).orElse(-1) : -1;
        if (countInStore < 0) {
            all = new ArrayList<>(dataSource.fetchObjects());
            arrange();
        }
        show(batchIndex, selectsFirst);
    }

    /** The fetched objects, before filtering; while the store pages, those of the current batch. */
    public List<T> allObjects() {
        return List.copyOf(all);
    }

    /** The current batch of the filtered and sorted objects. */
    public List<T> displayedObjects() {
        return List.copyOf(batch());
    }

    /** How many objects all the batches have together. */
    public long objectCount() {
        return countInStore < 0 ? arranged.size() : countInStore;
    }

    public Qualifier qualifier() {
        return qualifier;
    }

    /** Takes effect at {@link #updateDisplayedObjects} or the next fetch. */
    public void setQualifier(Qualifier filter) {
        qualifier = filter;
    }

    public List<SortOrdering> sortOrderings() {
        return orderings;
    }

    /** Takes effect at {@link #updateDisplayedObjects} or the next fetch. */
    public void setSortOrderings(List<SortOrdering> sortOrderings) {
        orderings = List.copyOf(sortOrderings);
    }

    /** Filters and sorts again. It fetches only while the store pages. */
    public void updateDisplayedObjects() {
        if (countInStore >= 0) {
            fetch();
        } else {
            followRelationship();
            arrange();
            show(batchIndex, false);
        }
    }

    public int numberOfObjectsPerBatch() {
        return batchSize;
    }

    /** Zero, the default, means no batches. A new size goes back to the first batch. */
    public void setNumberOfObjectsPerBatch(int size) {
        if (size < 0) {
            throw new IllegalArgumentException("A batch cannot have fewer than no objects.");
        }
        if (size != batchSize) {
            batchSize = size;
            batchIndex = 1;
            updateDisplayedObjects();
        }
    }

    /** Zero without a batch size, and otherwise at least one. */
    public int batchCount() {
        return batchSize == 0 ? 0 : (int) Math.max(1, (objectCount() + batchSize - 1) / batchSize);
    }

    /** Batches are numbered from 1. */
    public int currentBatchIndex() {
        return batchIndex;
    }

    /** Past the end comes the first batch, and before the start the last. Objects that leave the display leave the selection. */
    public void setCurrentBatchIndex(int index) {
        show(index, false);
    }

    public void displayNextBatch() {
        setCurrentBatchIndex(batchIndex + 1);
    }

    public void displayPreviousBatch() {
        setCurrentBatchIndex(batchIndex - 1);
    }

    /** Whether a fetch that leaves nothing selected selects the first object. On by default. */
    public void setSelectsFirstObjectAfterFetch(boolean selects) {
        selectsFirst = selects;
    }

    public List<T> selectedObjects() {
        return selection;
    }

    /** The first selected object, or null. */
    public @Nullable T selectedObject() {
        return selection.isEmpty() ? null : selection.get(0);
    }

    /** Positions in {@link #displayedObjects}. */
    public List<Integer> selectionIndexes() {
        return selection.stream().map(batch()::indexOf).toList();
    }

    /** Throws {@link IndexOutOfBoundsException} for a position that is not displayed. */
    public void setSelectionIndexes(List<Integer> indexes) {
        selectObjects(indexes.stream().map(batch()::get).toList());
    }

    /** Selects those of the objects that are displayed. An empty list clears the selection. */
    public void selectObjects(Collection<? extends T> objects) {
        Set<T> wanted = new HashSet<>(objects);
        List<T> chosen = batch().stream().filter(wanted::contains).toList();
        if (!chosen.equals(selection)) {
            selection = chosen;
            listeners.tell(listener -> listener.accept(Change.SELECTION));
        }
    }

    /** Moves the selection on within the batch, wrapping round. With nothing selected, selects the first. */
    public void selectNext() {
        moveSelection(1);
    }

    public void selectPrevious() {
        moveSelection(-1);
    }

    /** Values to match, by key path: text by its beginning and ignoring case, anything else exactly. Null and empty ones are skipped. */
    public Map<String, @Nullable Object> queryMatch() {
        return query.match;
    }

    /** Lowest values, by key path, themselves included. */
    public Map<String, @Nullable Object> queryMin() {
        return query.min;
    }

    /** Highest values, by key path, themselves included. */
    public Map<String, @Nullable Object> queryMax() {
        return query.max;
    }

    /** How to match, by key path: {@code starts with}, {@code ends with}, {@code contains}, {@code is}, or a qualifier's operator. */
    public Map<String, String> queryOperator() {
        return query.operators;
    }

    /** All the query values together. */
    public Qualifier qualifierFromQueryValues() {
        return query.qualifier(dataSource.entity().orElse(null));
    }

    /** Makes the query values the group's qualifier, and applies it. */
    public void qualifyDisplayGroup() {
        setQualifier(qualifierFromQueryValues());
        updateDisplayedObjects();
    }

    /** Gives the query values to the data source, fetches, and goes to the first batch. */
    public void qualifyDataSource() {
        dataSource.setAuxiliaryQualifier(qualifierFromQueryValues());
        batchIndex = 1;
        fetch();
    }

    /** The values that {@link #insert} gives a new object, by key. */
    public Map<String, @Nullable Object> insertedObjectDefaultValues() {
        return defaults;
    }

    /** Makes a new object through the data source, shows it after the first selected one or last, and selects it. */
    public T insert() {
        watch();
        List<T> made = new ArrayList<>();
        inOneStep(() -> {
            made.add(dataSource.createObject());
            defaults.forEach((key, value) -> made.get(0).takeValueForKey(value, key));
        });
        T object = made.get(0);
        T after = selectedObject();
        for (List<T> list : List.of(all, arranged)) {
            list.remove(object);
            list.add(after == null ? list.size() : list.indexOf(after) + 1, object);
        }
        if (countInStore >= 0) {
            countInStore++;
        } else if (batchSize > 0) {
            batchIndex = arranged.indexOf(object) / batchSize + 1;
        }
        changed(List.of(object));
        return object;
    }

    /** Deletes the selected objects through the data source. */
    public void deleteSelection() {
        List<T> doomed = selection;
        inOneStep(() -> doomed.forEach(dataSource::deleteObject));
        drop(doomed::contains);
    }

    /** Makes this group, whose source must be a {@link DetailDataSource}, show the details of an object. */
    public void setMasterObject(@Nullable EnterpriseObject master) {
        if (!(dataSource instanceof DetailDataSource<?> details)) {
            throw new IllegalStateException("Only a display group on a DetailDataSource has a master object.");
        }
        details.setMasterObject(master);
        batchIndex = 1;
        load();
    }

    /** Makes this group show the details of another group's selected object from now on. */
    public void follow(DisplayGroup<?> master) {
        fetchesOnLoad = true;
        setMasterObject(master.selectedObject());
        masters.add(master.onChanged(change -> {
            if (change == Change.SELECTION) {
                setMasterObject(master.selectedObject());
            }
        }));
    }

    public Subscription onChanged(Consumer<Change> listener) {
        return listeners.add(listener)::run;
    }

    /** Stops following the editing context and any master. Needed only if those outlive the group. */
    @Override
    public void close() {
        masters.forEach(Subscription::close);
        watching.close();
        watched = null;
    }

    private List<T> batch() {
        if (batchSize == 0 || countInStore >= 0) {
            return arranged;
        }
        int from = (int) Math.min(arranged.size(), (long) (batchIndex - 1) * batchSize);
        return arranged.subList(from, (int) Math.min(arranged.size(), (long) from + batchSize));
    }

    private void arrange() {
        arranged = SortOrdering.sorted(qualifier.filter(all), orderings);
    }

    private void show(int index, boolean orSelectFirst) {
        int wanted = index > batchCount() ? 1 : index < 1 ? Math.max(1, batchCount()) : index;
        if (countInStore >= 0) {
            all = new ArrayList<>(dataSource.fetchPage(qualifier, orderings, (wanted - 1) * batchSize, batchSize));
            arranged = new ArrayList<>(all);
        }
        batchIndex = wanted;
        boolean takesFirst =
                orSelectFirst && !batch().isEmpty() && Collections.disjoint(new HashSet<>(selection), batch());
        changed(takesFirst ? batch().subList(0, 1) : selection);
    }

    private void changed(List<T> toSelect) {
        selectObjects(toSelect);
        listeners.tell(listener -> listener.accept(Change.OBJECTS));
    }

    private void moveSelection(int step) {
        List<T> shown = batch();
        if (!shown.isEmpty()) {
            setSelectionIndexes(List.of(
                    selection.isEmpty() ? 0 : Math.floorMod(shown.indexOf(selection.get(0)) + step, shown.size())));
        }
    }

    private void drop(Predicate<T> gone) {
        int before = all.size();
        all.removeIf(gone);
        arranged.removeIf(gone);
        if (countInStore >= 0) {
            countInStore -= before - all.size();
        } else {
            batchIndex = Math.max(1, Math.min(batchIndex, batchCount()));
        }
        changed(selection);
    }

    private void inOneStep(Runnable edits) {
        dataSource.editingContext().ifPresentOrElse(context -> context.group(edits), edits);
    }

    private void watch() {
        EditingContext context = dataSource.editingContext().orElse(null);
        if (context != watched) {
            watching.close();
            watched = context;
            watching = context == null ? () -> {} : context.onObjectsChanged(this::objectsChanged);
        }
    }

    private void objectsChanged(ObjectChanges changes) {
        Set<EnterpriseObject> deleted = new HashSet<>(changes.deleted());
        Set<EnterpriseObject> inserted = new HashSet<>(changes.inserted());
        List<T> back = deletedAt.keySet().stream()
                .filter(inserted::contains)
                .sorted(Comparator.comparing(deletedAt::get))
                .toList();
        for (T object : back) {
            all.add(Math.min(all.size(), requireNonNull(deletedAt.remove(object))), object);
        }
        for (int i = 0; i < all.size() && !deleted.isEmpty(); i++) {
            if (deleted.contains(all.get(i))) {
                deletedAt.put(all.get(i), i);
            }
        }
        boolean regrouped = followRelationship() || !back.isEmpty();
        if (regrouped && countInStore >= 0) {
            countInStore += back.size();
            arranged = new ArrayList<>(all);
        } else if (regrouped) {
            arrange();
        }
        if (regrouped
                || all.stream().anyMatch(deleted::contains)
                || !Collections.disjoint(new HashSet<>(changes.updated()), batch())) {

            drop(deleted::contains);
        }
    }

    /** Takes over the present members of a detail source, and tells whether they differ. Those that stay keep their order. */
    private boolean followRelationship() {
        if (!(dataSource instanceof DetailDataSource<?>)
                || watched == null
                || watched != dataSource.editingContext().orElse(null)) {
            return false;
        }
        Set<T> members = new LinkedHashSet<>(dataSource.fetchObjects());
        boolean lost = all.removeIf(object -> !members.remove(object));
        return all.addAll(members) || lost;
    }
}
