package dev.eof.control;

import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.Increment;
import dev.eof.api.LockException;
import dev.eof.api.ObjectNotFoundException;
import dev.eof.api.Qualifier;
import dev.eof.api.QueryException;
import dev.eof.api.StoreException;
import dev.eof.api.StoreRequest;
import dev.eof.api.Subscription;
import dev.eof.api.ValidationException;
import dev.eof.api.Violation;
import dev.eof.api.exchange.StoreSession;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.spi.ObjectStore;
import dev.eof.api.spi.Query;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Scope;
import dev.eof.control.objects.TransactionTerms;
import dev.eof.control.save.ChangeInspector;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A private view of the object graph, with one instance for each row. Edits stay in it until {@link #saveChanges}.
 *
 * <p>A context, with its objects and the contexts nested in it, belongs to one thread at a time; use by a second throws
 * {@link java.util.ConcurrentModificationException}. It holds a connection only for an open stream or a lock, and lets
 * go of unchanged objects that nothing else holds. Passing it another context's object throws {@link
 * IllegalArgumentException}; using it after {@link #close} throws {@link IllegalStateException}.
 */
public final class EditingContext implements ObjectStore, ObjectContext, AutoCloseable {
    final ContextParts parts;

    private final ObjectStoreCoordinator coordinator;
    private final ObjectStore parent;
    private final Fetcher fetcher;
    private final boolean endsWithSave;

    EditingContext(ObjectStoreCoordinator coordinator, boolean stable, @Nullable TransactionTerms terms) {
        this.coordinator = coordinator;
        this.parent = coordinator;
        this.endsWithSave = stable && terms == null;
        this.parts = new ContextParts(new Scope(this, coordinator::layoutOf, stable, terms), coordinator, null);
        this.fetcher = new Fetcher(parts, coordinator.stores, parent);
    }

    private EditingContext(EditingContext parent) {
        this.coordinator = parent.coordinator;
        this.parent = parent;
        this.endsWithSave = false;
        this.parts = new ContextParts(new Scope(this, parent.parts.scope), coordinator, parent.parts);
        this.fetcher = new Fetcher(parts, coordinator.stores, parent);
    }

    /** The context that an object belongs to. */
    public static EditingContext of(EnterpriseObject object) {
        return (EditingContext) stateOf(object).scope().context;
    }

    /** A context that sees this one's unsaved state, and saves into this one. */
    public EditingContext newChildContext() {
        return use(() -> new EditingContext(this));
    }

    public ObjectStoreCoordinator coordinator() {
        return coordinator;
    }

    /** The parent context, or else the coordinator. */
    public ObjectStore parentObjectStore() {
        return parent;
    }

    /**
     * Hides the objects of an entity and its sub-entities that do not match, from this context and its children, for good.
     * A to-one to a hidden object is null, and commands in the entity's store are refused. A save fails validation if it
     * would leave a row outside the restriction, refer to a hidden row, or change one through a delete rule.
     *
     * @param qualifier is tested on saved rows, and its paths lead to hidden rows too
     * @throws IllegalStateException if this context or one of its children has fetched or saved already
     * @throws QueryException if the entity or a key is unknown, a variable has no value, or a child's qualifier has a path
     */
    public void restrict(String entityName, Qualifier qualifier) {
        run(() -> parts.restrict(coordinator.modelGroup().entity(entityName), qualifier, true));
    }

    /** The same, for the entity that names this class. */
    public void restrict(Class<? extends EnterpriseObject> type, Qualifier qualifier) {
        restrict(coordinator.modelGroup().entityForClass(type).name(), qualifier);
    }

    /** Hides objects as {@link #restrict} does, but lets a save move rows out of sight, and delete rules reach hidden ones. */
    public void restrictReading(String entityName, Qualifier qualifier) {
        run(() -> parts.restrict(coordinator.modelGroup().entity(entityName), qualifier, false));
    }

    /** The same, for the entity that names this class. */
    public void restrictReading(Class<? extends EnterpriseObject> type, Qualifier qualifier) {
        restrictReading(coordinator.modelGroup().entityForClass(type).name(), qualifier);
    }

    /** The objects that match as they are saved, less those deleted here, in a list that is the caller's. */
    public <T extends EnterpriseObject> List<T> fetch(FetchSpecification<T> specification) {
        return use(() -> fetcher.fetch(specification));
    }

    /**
     * The one object that matches, if any does. It reads two rows at most, so a limit of 1 gives the first of many.
     *
     * @throws QueryException if more than one matches
     */
    public <T extends EnterpriseObject> Optional<T> fetchOne(FetchSpecification<T> specification) {
        return use(() -> fetcher.fetchOne(specification));
    }

    /**
     * Up to {@code size} objects of a fetch, in its order and then by primary key. A page is found by the saved sort values
     * and key of its neighbour's nearest row, so rows that come or go make no other row repeat or vanish.
     *
     * @param cursor null for the first page, or else one from a page of the same entity and sort
     * @throws QueryException if the cursor is damaged or for another sort, the size is below 1, or the specification has a
     *     limit, an offset, a command or raw rows
     */
    public <T extends EnterpriseObject> Page<T> page(
            FetchSpecification<T> specification, int size, @Nullable String cursor) {
        return use(() -> Pages.fetch(this, parts, specification, size, cursor));
    }

    /** The same as {@link #fetch}. */
    public <T extends EnterpriseObject> List<T> objectsWithFetchSpecification(FetchSpecification<T> specification) {
        return fetch(specification);
    }

    /** Passes a nested context's fetch on towards the coordinator. */
    @Override
    public List<EnterpriseObject> objectsWithFetchSpecification(
            FetchSpecification<?> specification, ObjectContext context) {
        return use(() -> parent.objectsWithFetchSpecification(specification, context));
    }

    /** The objects of a fetch on a real cursor, which holds a connection until the stream ends or is closed. */
    public <T extends EnterpriseObject> Stream<T> stream(FetchSpecification<T> specification) {
        return use(() -> fetcher.stream(specification));
    }

    /** How many objects {@link #fetch} would give. Makes none, unless a delegate answers. */
    public long count(FetchSpecification<?> specification) {
        return use(() -> fetcher.count(specification));
    }

    /** Saved values by key path, or a command's rows by the store's labels. Makes no objects. */
    public List<Map<String, @Nullable Object>> fetchRawRows(FetchSpecification<?> specification) {
        return use(() -> fetcher.rawRows(specification).toList());
    }

    /** The same on a cursor, like {@link #stream}. */
    public Stream<Map<String, @Nullable Object>> streamRawRows(FetchSpecification<?> specification) {
        return use(() -> fetcher.streamOf(fetcher.rawRows(specification), specification));
    }

    /**
     * The rows of {@link #fetchRawRows} as records, whose components take the values by position. A number is converted
     * to its component's class only if that is exact.
     *
     * @throws QueryException if the record does not fit: before the fetch as far as the model tells, or else at the row
     */
    public <R extends Record> List<R> fetchRows(FetchSpecification<?> specification, Class<R> type) {
        return use(() -> fetcher.records(specification, type));
    }

    /** Runs the fetch, with its whole cost and its locks, and tells what each store was asked, in order. */
    public List<StoreRequest> explain(FetchSpecification<?> specification) {
        return use(() -> fetcher.explain(specification));
    }

    /** Loads a relationship path for objects of one entity, in as few requests as it can. */
    public void prefetch(List<? extends EnterpriseObject> objects, String keyPath) {
        run(() -> fetcher.prefetch(objects, keyPath));
    }

    /** The object with a primary key, from memory if it is there; empty if it has no row or is deleted here. */
    public Optional<EnterpriseObject> find(String entityName, Object... key) {
        return use(() -> fetcher.find(entityName, Arrays.asList(key)));
    }

    /** The same, for the entity that names this class. */
    public <T extends EnterpriseObject> Optional<T> find(Class<T> type, Object... key) {
        return find(coordinator.modelGroup().entityForClass(type).name(), key).map(type::cast);
    }

    @Override
    public @Nullable EnterpriseObject objectForGlobalID(GlobalID globalID) {
        return use(() -> Optional.ofNullable(parts.session.known(globalID)))
                .map(ManagedObject::object)
                .orElse(null);
    }

    /** The object for an ID, as a fault if it is not here. It is fetched at once only if its entity has sub-entities. */
    public EnterpriseObject faultForGlobalID(GlobalID globalID) {
        return use(() -> parts.session.faultFor(globalID).object());
    }

    /** The object for a raw row that holds the primary key, by attribute or column name. */
    public EnterpriseObject faultForRawRow(Map<String, ? extends @Nullable Object> row, String entityName) {
        return faultForGlobalID(coordinator.modelGroup().entity(entityName).globalIDForRow(row));
    }

    /** This context's instance of another context's object, which must be saved unless that context is above this one. */
    @SuppressWarnings("unchecked")
    public <T extends EnterpriseObject> T localInstanceOf(T object) {
        return (T) use(() -> parts.session.localInstanceOf(stateOf(object)).object());
    }

    /** Makes a new instance the context's one object for a stored row, as a fault. A fetch does this by itself. */
    public void recordObject(EnterpriseObject object, GlobalID globalID) {
        run(() -> parts.identities.record(object, coordinator.modelGroup().entity(globalID.entityName()), globalID));
    }

    /** Gives a fault its values now: those of the parent context's object, or else of the snapshot, fetched if need be. */
    public void initializeObject(EnterpriseObject object) {
        run(() -> parts.faults.forReading(parts.scope.managed(object)));
    }

    /** Makes and inserts a new object. */
    public EnterpriseObject create(String entityName) {
        return use(() -> parts.create(entityName));
    }

    /** Makes and inserts a new object of the entity that names this class. */
    public <T extends EnterpriseObject> T create(Class<T> type) {
        return type.cast(create(coordinator.modelGroup().entityForClass(type).name()));
    }

    /** Inserts an instance that the application made of an entity's class, or takes back a deletion, though not its cascade. */
    public void insertObject(EnterpriseObject object) {
        run(() -> parts.insert(object));
    }

    /** Deletes an object, and at once nullifies and cascades as its relationships say. A rule that denies stops the save. */
    public void deleteObject(EnterpriseObject object) {
        parts.editor.step(() -> parts.deleteRules.delete(parts.scope.managed(object)));
    }

    /**
     * Sets values in all the rows that {@link #fetch} would give, without making their objects, and returns how many
     * there are. The keys name attributes and to-ones, and a value may be an {@link Increment}.
     *
     * <p>Like the other bulk changes, it runs at once in the context's transaction, which the next save commits, and
     * {@link #revert} or {@link #close} takes back. Loaded objects follow, no hook of theirs runs, and undo does not
     * reach it. If the transaction ends in any other way, as when a bulk change fails after it has begun to write, the
     * context refuses to save until it is reverted.
     *
     * @throws QueryException if the specification or a key does not fit the model
     * @throws ValidationException if a value, a delete rule or a restriction forbids the change
     * @throws IllegalStateException in a child context
     */
    public long updateAll(FetchSpecification<?> specification, Map<String, ? extends @Nullable Object> values) {
        return use(() -> parts.bulkChanges().update(specification, values));
    }

    /**
     * Deletes all the rows that {@link #fetch} would give, and applies their delete rules. Returns how many matched. See
     * {@link #updateAll} for what all bulk changes share.
     */
    public long deleteAll(FetchSpecification<?> specification) {
        return use(() -> parts.bulkChanges().delete(specification));
    }

    /**
     * For each map in turn, updates the row that has its values for some keys, or inserts one. Returns the number of maps,
     * and closes the stream. See {@link #updateAll} for what all bulk changes share.
     *
     * @param keys attributes or to-ones that the model declares unique together; none means the primary key
     */
    public long upsertAll(
            String entityName, Stream<? extends Map<String, ? extends @Nullable Object>> rows, String... keys) {
        return use(() -> parts.bulkChanges().upsert(entityName, rows, List.of(keys)));
    }

    /** Whether there are unsaved edits or bulk changes. */
    public boolean hasChanges() {
        return use(() -> !parts.states.edited().isEmpty() || parts.bulk.hasUnsavedChanges());
    }

    public Set<EnterpriseObject> insertedObjects() {
        return use(() -> parts.inspector.editedObjects(object -> !object.isStored()));
    }

    /** The objects whose own values differ from those stored. Gaining a member of a to-many changes the member. */
    public Set<EnterpriseObject> updatedObjects() {
        return use(() -> parts.inspector.editedObjects(object -> object.isStored() && object.isPresent()));
    }

    public Set<EnterpriseObject> deletedObjects() {
        return use(() -> parts.inspector.editedObjects(object -> !object.isPresent()));
    }

    /** Whether an object is inserted, here or in a context above, and no store has its row yet. */
    public boolean isNew(EnterpriseObject object) {
        return use(() -> ChangeInspector.isNew(parts.scope.managed(object)));
    }

    /**
     * An object's attributes and to-ones as they were before this context's edits, by key, nulls included. Empty for an
     * object that was inserted here. It fires a fault, but counts as no read of the values.
     */
    public Map<String, @Nullable Object> committedValues(EnterpriseObject object) {
        return use(() -> parts.inspector.committedValues(parts.scope.managed(object)));
    }

    /** The keys whose values differ from the {@link #committedValues}. Empty for a deleted object. Fetches nothing. */
    public Set<String> changedKeys(EnterpriseObject object) {
        return use(() -> parts.inspector.changedKeys(parts.scope.managed(object)));
    }

    /** The violations that a save would now report for an object. It changes nothing, and runs no {@code willSave} hook. */
    public List<Violation> validate(EnterpriseObject object) {
        return use(() -> parts.inspector.violationsOf(parts.scope.managed(object)));
    }

    /**
     * A text of 32 URL-safe characters that stands for an object's row: for its version attribute, or else for all the
     * values that are fetched. Unsaved edits do not change it, and it is the same in every process.
     *
     * @throws IllegalStateException if no store has the object's row yet, or this context has saved its deletion
     */
    public String versionOf(EnterpriseObject object) {
        return use(() -> parts.versions.versionOf(parts.scope.managed(object)));
    }

    /**
     * Makes saves throw {@link ConflictException} unless an object's row still has a version, whether the object is
     * edited or not. That lasts until a save succeeds, {@link #revert} is called, or another version is expected.
     *
     * @param version what {@link #versionOf} gave, in any process
     * @throws IllegalArgumentException if the text is damaged, or is that of another row
     * @throws IllegalStateException if the object has no version
     */
    public void expectVersion(EnterpriseObject object, String version) {
        run(() -> parts.versions.expect(parts.scope.managed(object), version));
    }

    /**
     * Saves every change to the parent context, or to all stores or none, and ends this context's locks, even if it
     * fails. After a failure the edits and the undo history are as they were, and the save can be tried again. In a
     * {@link ManagedTransaction} it writes without committing, and keeps the locks.
     *
     * @throws ValidationException listing everything that the model or the classes object to
     * @throws ConflictException if someone else changed a row since these edits began, or a value since it was read
     * @throws StoreException if a store fails or refuses
     * @throws IllegalStateException in the context of {@link ObjectStoreCoordinator#transaction}, which saves by itself
     */
    public void saveChanges() {
        if (endsWithSave) {
            throw new IllegalStateException(
                    "A transaction saves its context when the work ends. An earlier save would stay if the work then failed or was repeated.");
        }
        parts.saves.saveAlone(coordinator.newRetries());
    }

    /** Drops every unsaved change, the undo history and the expected versions, and ends this context's locks. Fetches nothing. */
    public void revert() {
        run(parts::revert);
    }

    /** Runs edits as one step for undo and for listeners. If they throw, they are taken back. Otherwise each edit is a step. */
    public void group(Runnable edits) {
        parts.editor.step(edits);
    }

    /** Takes back the last step, even one that has been saved. False if there is none. */
    public boolean undo() {
        return use(() -> parts.editor.replay(true));
    }

    /** Repeats the last step that was undone. False if there is none, or there has been an edit since. */
    public boolean redo() {
        return use(() -> parts.editor.replay(false));
    }

    public boolean canUndo() {
        return use(parts.editor.history::canUndo);
    }

    public boolean canRedo() {
        return use(parts.editor.history::canRedo);
    }

    /** How many steps can be undone: 100 by default, and none at zero. */
    public void setUndoLimit(int steps) {
        if (steps < 0) {
            throw new IllegalArgumentException("The undo limit cannot be negative.");
        }
        run(() -> parts.editor.history.setLimit(steps));
    }

    /**
     * Reads an object's row again and keeps its edits on top, which resolves a conflict in their favour.
     *
     * @throws ObjectNotFoundException if the row is gone, unless the object is deleted here too
     */
    public void refreshObject(EnterpriseObject object) {
        run(() -> parts.refresher.refresh(parts.scope.managed(object)));
    }

    /** Drops an object's edits and unsaved steps, and makes it a fault again, which resolves a conflict in the other party's favour. */
    public void refaultObject(EnterpriseObject object) {
        run(() -> parts.refresher.refault(parts.scope.managed(object)));
    }

    /** Makes a fault of every object that has no edits. */
    public void refaultAllObjects() {
        run(parts::refaultUnedited);
    }

    /** Refaults an object and drops its snapshot, so that every context reads the row again. */
    public void invalidateObject(EnterpriseObject object) {
        run(() -> parts.refresher.invalidate(parts.scope.managed(object)));
    }

    /** See {@link #lockObjectWithGlobalID}. A new object needs no lock. */
    public void lockObject(EnterpriseObject object) {
        run(() -> lockObjectWithGlobalID(parts.scope.managed(object).globalID()));
    }

    /**
     * Locks a row until the outermost context saves, reverts or closes. A store without row locks is locked whole.
     *
     * @throws LockException if it stays held beyond the lock timeout
     * @throws ConflictException if it has changed since the object was read
     */
    public void lockObjectWithGlobalID(GlobalID globalID) {
        run(() -> parts.locks.lock(globalID));
    }

    public boolean isObjectLocked(EnterpriseObject object) {
        return use(() -> parts.locks.holds(parts.scope.managed(object)));
    }

    /** Hears of each step of editing, undoing or reverting, after it. */
    public Subscription onObjectsChanged(Consumer<ObjectChanges> listener) {
        return parts.editor.listeners.add(edits -> listener.accept(ObjectChanges.of(edits)))::run;
    }

    /** Hears of each save that had something to save, after it. */
    public Subscription onSaved(Consumer<ObjectChanges> listener) {
        return parts.saves.listen(listener);
    }

    @Override
    public Cursor<EnterpriseObject> objectsFromRows(
            FetchSpecification<?> specification, Function<Query, Cursor<@Nullable Object[]>> select) {
        return use(() -> parts.session.objects(specification, fetcher.delivery(), select));
    }

    static StoreSession sessionOf(ObjectContext context) {
        return ((EditingContext) context).parts.session;
    }

    /** Closes its streams and those of the contexts nested in it, and ends its locks. Unsaved changes are lost, and values that are loaded stay readable. */
    @Override
    public void close() {
        parts.close();
    }

    static ManagedObject stateOf(EnterpriseObject object) {
        ManagedObject state = ManagedObject.from(object);
        if (state == null) {
            throw new IllegalArgumentException(
                    "This " + object.getClass().getSimpleName() + " is in no editing context.");
        }
        return state;
    }

    private <T> T use(Supplier<T> work) {
        return parts.use(work);
    }

    private void run(Runnable work) {
        parts.run(work);
    }
}
