package dev.eof.control.store;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.StoreCommand;
import dev.eof.api.exchange.BulkHold;
import dev.eof.api.internal.Dropped;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.CooperatingObjectStore;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Cursors;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.spi.Query;
import dev.eof.api.spi.StoreTransaction;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for a store that is no database context while some contexts have a {@link HeldSave} in it. Their requests go
 * there, and all others to the store. Thread-safe.
 */
final class HeldSaves implements CooperatingObjectStore {
    private final OpenStore owner;
    private final Map<Object, HeldSave> byLockOwner = new ConcurrentHashMap<>();

    HeldSaves(OpenStore owner) {
        this.owner = owner;
    }

    boolean isEmpty() {
        return byLockOwner.isEmpty();
    }

    BulkHold begin(ObjectContext context, Entity entity, int mostRows) {
        Object key = owner.sessionOf(context).lockOwner();
        AtomicReference<Runnable> stopWatching = new AtomicReference<>(() -> {});
        HeldSave save = new HeldSave(owner, context, entity, mostRows, () -> {
            Runnable stop = stopWatching.getAndSet(null);
            if (stop != null) {
                byLockOwner.remove(key);
                stop.run();
            }
        });
        stopWatching.set(Dropped.whenCollected(
                context,
                "An editing context was dropped with unsaved bulk changes in " + owner + ", which are taken back now.",
                save::rollback));
        byLockOwner.put(key, save);
        if (byLockOwner.size() > 1) {
            noteOverlap();
        }
        return save;
    }

    @Nullable
    HeldSave of(@Nullable ObjectContext context) {
        return context == null || isEmpty()
                ? null
                : byLockOwner.get(owner.sessionOf(context).lockOwner());
    }

    private CooperatingObjectStore store() {
        return owner.unwrapped();
    }

    @Override
    public Cursor<@Nullable Object[]> select(Query query, @Nullable ObjectContext context) {
        HeldSave save = of(context);
        return save == null ? store().select(query, context) : save.read(query);
    }

    @Override
    public long count(Query query, @Nullable ObjectContext context) {
        return of(context) == null ? store().count(query, context) : Cursors.count(select(query, context));
    }

    @Override
    public boolean canSkipLocked(Query query) {
        return store().canSkipLocked(query);
    }

    @Override
    public List<EnterpriseObject> objectsWithFetchSpecification(
            FetchSpecification<?> specification, ObjectContext context) {
        return of(context) == null
                ? store().objectsWithFetchSpecification(specification, context)
                : objectCursor(specification, context).toList();
    }

    @Override
    public Cursor<EnterpriseObject> objectCursor(FetchSpecification<?> specification, ObjectContext context) {
        return of(context) == null
                ? store().objectCursor(specification, context)
                : CooperatingObjectStore.super.objectCursor(specification, context);
    }

    @Override
    public OptionalLong countObjects(FetchSpecification<?> specification, ObjectContext context) {
        return of(context) == null ? store().countObjects(specification, context) : OptionalLong.empty();
    }

    @Override
    public Cursor<Map<String, @Nullable Object>> rawRows(Entity entity, StoreCommand command, ObjectContext context) {
        return store().rawRows(entity, command, context);
    }

    @Override
    public boolean locksEveryFetch() {
        return store().locksEveryFetch();
    }

    @Override
    public boolean failedToFetchObject(EnterpriseObject object, GlobalID globalID) {
        return store().failedToFetchObject(object, globalID);
    }

    @Override
    public void lockObjectWithGlobalID(GlobalID globalID, ObjectContext context) {
        store().lockObjectWithGlobalID(globalID, context);
    }

    @Override
    public boolean isObjectLockedWithGlobalID(GlobalID globalID, ObjectContext context) {
        return store().isObjectLockedWithGlobalID(globalID, context);
    }

    @Override
    public boolean holdsLocks(ObjectContext context) {
        return of(context) != null || store().holdsLocks(context);
    }

    /** The store may have locked itself when the save began, and does not tell. */
    @Override
    public boolean locksWholeStore(ObjectContext context) {
        return of(context) != null || store().locksWholeStore(context);
    }

    @Override
    public boolean hasTransactions() {
        return store().hasTransactions();
    }

    @Override
    public boolean hasTable(Entity entity) {
        return store().hasTable(entity);
    }

    @Override
    public StoreTransaction beginSave(@Nullable ObjectContext context) {
        HeldSave save = of(context);
        StoreTransaction begun = save == null ? store().beginSave(context) : save.takeOver(context);
        noteOverlap();
        return begun;
    }

    private void noteOverlap() {
        byLockOwner.values().forEach(HeldSave::noteOverlap);
    }

    @Override
    public void prepareTable(Entity entity) {
        store().prepareTable(entity);
    }
}
