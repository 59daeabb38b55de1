package dev.eof.control;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.Subscription;
import dev.eof.api.internal.Listeners;
import dev.eof.api.model.Entity;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The state behind a list on a screen, free of any toolkit: objects from an {@link ObjectDataSource}, filtered, sorted,
 * cut into batches and selected. It is used on the thread of its editing context.
 *
 * <p>The group shows one list, which a fetch or an update filters and sorts, and a batch is a range of it. In between, an
 * object keeps its place whatever its values. One that is deleted leaves, and comes back if that is undone. What other
 * contexts have done is taken in when the group is next used, so even a getter may fetch, and may tell the listeners.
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

    private final Display<T> display;

    private Qualifier qualifier = Qualifier.all();
    private List<SortOrdering> orderings = List.of();
    private boolean fetchesOnLoad;
    private boolean selectsFirst = true;

    private final ContextWatch watch = new ContextWatch(this::objectsChanged, this::saved);
    private @Nullable DisplayGroup<?> masterGroup;
    private Subscription following = () -> {};
    private @Nullable EnterpriseObject shownMaster;

    /** Whether the group is changing the objects itself, and will look at them when it has finished. */
    private boolean editing;

    public DisplayGroup(ObjectDataSource<T> dataSource) {
        this.dataSource = dataSource;
        this.display = new Display<>(
                HeldListing.empty(dataSource, arrangement()),
                change -> listeners.tell(listener -> listener.accept(change)));
    }

    public ObjectDataSource<T> dataSource() {
        return dataSource;
    }

    /** Whether {@link #load} and a first master object cause a fetch. Off by default. */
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
        fetch(display.batchIndex);
    }

    private void fetch(int index) {
        display.show(fetched(Map.of()), index);
        if (selectsFirst && display.lacksSelection()) {
            display.choose(display.batch.subList(0, 1));
        }
        display.announce();
    }

    /** The fetched objects, before filtering; while the store pages, those of the current batch. */
    public List<T> allObjects() {
        catchUp();
        return display.listing instanceof HeldListing<T> held ? held.unfiltered() : display.batch;
    }

    /** The current batch of the filtered and sorted objects. */
    public List<T> displayedObjects() {
        catchUp();
        return display.batch;
    }

    /** How many objects all the batches have together. */
    public long objectCount() {
        catchUp();
        return display.count;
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

    /** Filters and sorts again, inserted objects too. It fetches only while the store pages. */
    public void updateDisplayedObjects() {
        catchUp();
        update(display.batchIndex);
    }

    private void update(int index) {
        if (display.listing instanceof PagedListing<T> paged) {
            display.show(fetched(paged.unsavedObjects()), index);
            display.announce(
                    selectsFirst && display.lacksSelection() ? display.batch.subList(0, 1) : display.selection);
        } else {
            display.show(((HeldListing<T>) display.listing).rearranged(arrangement()), index);
            display.announce();
        }
    }

    public int numberOfObjectsPerBatch() {
        return display.batchSize;
    }

    /** Zero, the default, means no batches. A new size goes back to the first batch. */
    public void setNumberOfObjectsPerBatch(int size) {
        if (size < 0) {
            throw new IllegalArgumentException("A batch cannot have fewer than no objects.");
        }
        if (size != display.batchSize) {
            catchUp();
            int before = display.batchSize;
            display.batchSize = size;
            try {
                update(1);
            } catch (RuntimeException e) {
                display.batchSize = before;
                throw e;
            }
        }
    }

    /** Zero without a batch size, and otherwise at least one. */
    public int batchCount() {
        catchUp();
        return display.batchSize == 0 ? 0 : display.batchAt(display.count - 1);
    }

    /** Batches are numbered from 1. */
    public int currentBatchIndex() {
        catchUp();
        return display.batchIndex;
    }

    /** Past the end comes the first batch, and before the start the last. Objects that leave the display leave the selection. */
    public void setCurrentBatchIndex(int index) {
        catchUp();
        display.show(display.listing, index);
        display.announce();
    }

    public void displayNextBatch() {
        setCurrentBatchIndex(currentBatchIndex() + 1);
    }

    public void displayPreviousBatch() {
        setCurrentBatchIndex(currentBatchIndex() - 1);
    }

    /**
     * Goes to the batch of the object that was last selected, and selects it again. That finds an object which a sort or
     * a change of batch has taken off the display, or which {@link #selectObjects} was given from another batch. While
     * the store pages, the search may read many pages.
     *
     * @return false if the group has no such object, in which case nothing changes
     */
    public boolean displayBatchContainingSelectedObject() {
        catchUp();
        return display.showChosen();
    }

    /** Whether a fetch that leaves nothing selected selects the first object. On by default. */
    public void setSelectsFirstObjectAfterFetch(boolean selects) {
        selectsFirst = selects;
    }

    public List<T> selectedObjects() {
        catchUp();
        return display.selection;
    }

    /** The first selected object, or null. */
    public @Nullable T selectedObject() {
        catchUp();
        return display.selection.isEmpty() ? null : display.selection.get(0);
    }

    /** Positions in {@link #displayedObjects}. */
    public List<Integer> selectionIndexes() {
        Set<T> selected = new HashSet<>(selectedObjects());
        return IntStream.range(0, display.batch.size())
                .filter(index -> selected.contains(display.batch.get(index)))
                .boxed()
                .toList();
    }

    /** Throws {@link IndexOutOfBoundsException} for a position that is not displayed. */
    public void setSelectionIndexes(List<Integer> indexes) {
        selectObjects(indexes.stream().map(displayedObjects()::get).toList());
    }

    /** Selects those of the objects that are displayed. An empty list clears the selection. */
    public void selectObjects(Collection<? extends T> objects) {
        catchUp();
        display.choose(objects);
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
        fetch(1);
    }

    /** The values that {@link #insert} gives a new object, by key. */
    public Map<String, @Nullable Object> insertedObjectDefaultValues() {
        return defaults;
    }

    /** Makes a new object through the data source, shows it after the first selected one or last, and selects it. */
    public T insert() {
        prepareInsert();
        return insertAt(
                display.selection.isEmpty()
                        ? display.count
                        : display.batchStart() + display.batch.indexOf(display.selection.get(0)) + 1);
    }

    /**
     * Makes a new object as {@link #insert} does, and shows it at a position in {@link #displayedObjects}. After the last
     * object of a full batch it begins the next, which is then displayed.
     *
     * @throws IndexOutOfBoundsException unless the position is between zero and the number of displayed objects
     */
    public T insertNewObjectAtIndex(int index) {
        prepareInsert();
        return insertAt(display.batchStart() + Objects.checkIndex(index, display.batch.size() + 1));
    }

    private void prepareInsert() {
        if (dataSource instanceof DetailDataSource<?> && !followsRelationship()) {
            display.show(fetched(Map.of()), 1);
        }
        watch.start(dataSource);
        catchUp();
    }

    private T insertAt(long index) {
        List<T> made = new ArrayList<>();
        inOneStep(() -> {
            made.add(dataSource.createObject());
            display.listing.placeInSource(made.get(0), index);
            defaults.forEach((key, value) -> made.get(0).takeValueForKey(value, key));
        });
        T object = made.get(0);
        display.listing.insert(object, index);
        display.show(display.listing, display.batchAt(display.listing.indexOf(object)));
        display.choose(List.of(object));
        display.announce();
        return object;
    }

    /** Deletes the selected objects through the data source. If that empties the last batch, the one before it is shown. */
    public void deleteSelection() {
        List<T> doomed = selectedObjects();
        inOneStep(() -> doomed.forEach(dataSource::deleteObject));
        display.listing.remove(doomed);
        display.showSameBatch();
        display.announce();
    }

    /** Makes this group, whose source must be a {@link DetailDataSource}, show the details of an object, from its first fetch on. */
    public void setMasterObject(@Nullable EnterpriseObject master) {
        if (!(dataSource instanceof DetailDataSource<?> details)) {
            throw new IllegalStateException("Only a display group on a DetailDataSource has a master object.");
        }
        details.setMasterObject(master);
        if (fetchesOnLoad) {
            fetch(1);
        } else if (followsRelationship()) {
            display.show(fetched(Map.of()), 1);
            display.announce();
        }
    }

    /**
     * Makes this group show the details of another group's selected object from now on, in place of any that it followed.
     *
     * @throws IllegalArgumentException if the group would come to follow itself
     */
    public void follow(DisplayGroup<?> master) {
        for (DisplayGroup<?> above = master; above != null; above = above.masterGroup) {
            if (above == this) {
                throw new IllegalArgumentException("A display group cannot follow itself, or one that follows it.");
            }
        }
        fetchesOnLoad = true;
        following.close();
        masterGroup = null;
        setMasterObject(master.selectedObject());
        masterGroup = master;
        following = master.onChanged(change -> {
            if (change == Change.SELECTION && master.selectedObject() != masterObject()) {
                setMasterObject(master.selectedObject());
            }
        });
    }

    public Subscription onChanged(Consumer<Change> listener) {
        return listeners.add(listener)::run;
    }

    /** Stops following the editing context and any master. Needed only if those outlive the group. */
    @Override
    public void close() {
        following.close();
        masterGroup = null;
        watch.stop();
    }

    private Arrangement arrangement() {
        return new Arrangement(qualifier, orderings);
    }

    private @Nullable EnterpriseObject masterObject() {
        return dataSource instanceof DetailDataSource<?> details ? details.masterObject() : null;
    }

    private boolean followsRelationship() {
        return display.listing instanceof HeldListing<T> held && held.followsRelationship();
    }

    private Listing<T> fetched(Map<T, Long> unsaved) {
        watch.start(dataSource);
        OptionalLong stored = display.batchSize > 0 ? dataSource.countObjects(qualifier) : OptionalLong.empty();
        Listing<T> fetched = stored.isPresent()
                ? new PagedListing<>(dataSource, arrangement(), stored.getAsLong(), unsaved)
                : HeldListing.fetch(dataSource, arrangement(), unsaved.keySet());
        shownMaster = masterObject();
        return fetched;
    }

    private void moveSelection(int step) {
        List<T> shown = displayedObjects();
        if (!shown.isEmpty()) {
            setSelectionIndexes(List.of(
                    display.selection.isEmpty()
                            ? 0
                            : Math.floorMod(shown.indexOf(display.selection.get(0)) + step, shown.size())));
        }
    }

    private void inOneStep(Runnable edits) {
        editing = true;
        try {
            dataSource.editingContext().ifPresentOrElse(context -> context.group(edits), edits);
        } finally {
            editing = false;
        }
    }

    /** Takes in what has happened since the last look, and tells whether it has told the listeners. */
    private boolean catchUp() {
        if (editing) {
            return false;
        }
        if (masterGroup != null) {
            masterGroup.catchUp();
        }
        if (display.listing instanceof PagedListing<T> paged && paged.isBehindStore()) {
            watch.fallBehind();
        }
        List<T> before = display.batch;
        long countBefore = display.count;
        if (followsRelationship() && shownMaster != masterObject()) {
            display.show(fetched(Map.of()), 1);
        } else {
            watch.ifBehind(() -> {
                if (display.listing.catchUp()) {
                    display.showSameBatch();
                }
            });
        }
        boolean changed = display.count != countBefore || !display.batch.equals(before);
        if (changed) {
            display.announce();
        }
        return changed;
    }

    private void objectsChanged(ObjectChanges changes) {
        display.listing.note(savedAmong(changes.deleted()), savedAmong(changes.inserted()));
        if (followsRelationship()) {
            watch.fallBehind();
        }
        Set<EnterpriseObject> touched = new HashSet<>(changes.updated());
        touched.addAll(changes.deleted());
        // Without listeners most changes can wait until somebody looks, so that many edits cost one pass.
        boolean mayWait = listeners.isEmpty() && display.listing instanceof HeldListing<T>;
        boolean matters = (mayWait ? display.selection : display.batch).stream().anyMatch(touched::contains);
        if (!editing && (matters || !listeners.isEmpty()) && !catchUp() && matters) {
            display.announce();
        }
    }

    private List<EnterpriseObject> savedAmong(List<EnterpriseObject> objects) {
        Entity entity = objects.isEmpty() ? null : dataSource.entity().orElse(null);
        return objects.stream()
                .filter(object -> !Listing.isUnsaved(object)
                        && (entity == null
                                || EditingContext.stateOf(object).entity().isKindOf(entity)))
                .toList();
    }

    private void saved(ObjectChanges changes) {
        if (display.listing instanceof PagedListing<T> paged) {
            paged.noteSave(changes.updated());
        }
    }
}
