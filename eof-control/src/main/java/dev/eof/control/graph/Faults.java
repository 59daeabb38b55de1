package dev.eof.control.graph;

import static java.util.Objects.requireNonNull;

import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.ObjectNotFoundException;
import dev.eof.api.ObjectsChangedInStore;
import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.exchange.Snapshot;
import dev.eof.api.exchange.Snapshots;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.CooperatingObjectStore;
import dev.eof.api.value.Tuple;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Gives objects their values: when faults fire, when others have saved, and when the program asks for fresh ones. */
public final class Faults {
    private final Graph graph;

    /** During a prefetch, overrides smaller batch sizes in the model. */
    int leastBatch = 1;

    Faults(Graph graph) {
        this.graph = graph;
    }

    /** The values to read: the latest that are known, unless the object has edits or the view is stable. */
    public @Nullable Object[] forReading(ManagedObject object) {
        @Nullable Object[] values = object.values;
        if (values == null) {
            return fire(object);
        }
        if (values != object.base || !object.present) {
            return values;
        }
        if (object.source instanceof Snapshot snapshot) {
            if (graph.stable || graph.isClosed()) {
                return values;
            }
            if (snapshot.isStale()) {
                return fire(object);
            }
            if (snapshot.values() != values) {
                object.adopt(snapshot.values());
            }
        } else if (object.source instanceof ManagedObject original && !graph.isClosed()) {
            object.adopt(original.graph().faults.forReading(original));
        }
        return object.values();
    }

    /** The values to edit. Others' saves never arrive here, or a write could overwrite what was never read. */
    public @Nullable Object[] forWriting(ManagedObject object) {
        return object.values == null ? fire(object) : object.values();
    }

    private @Nullable Object[] fire(ManagedObject object) {
        loadWithSiblings(object);
        if (object.values == null) {
            missing(object);
        }
        return object.values();
    }

    private void loadWithSiblings(ManagedObject object) {
        graph.requireOpen();
        int most = Math.max(leastBatch, object.entity().batchSize());
        Set<ManagedObject> batch = new LinkedHashSet<>();
        Siblings.around(object, sibling -> {
            if (sibling == object || sibling.isFault()) {
                batch.add(sibling);
            }
            return batch.size() < most;
        });
        load(object.entity(), List.copyOf(batch));
    }

    private void load(Entity entity, List<ManagedObject> faults) {
        faults.forEach(fault -> fault.values = null);
        Batch batch = new Batch(graph);
        if (graph.parent != null) {
            List<ManagedObject> originals = faults.stream()
                    .map(fault -> requireNonNull(fault.inParent()))
                    .toList();
            graph.parent.faults.load(
                    entity, originals.stream().filter(ManagedObject::isFault).toList());
            for (ManagedObject original : originals) {
                if (original.values != null) {
                    graph.parent.faults.forReading(original);
                    batch.takeFromParent(original, false);
                }
            }
        } else if (!faults.isEmpty()) {
            loadFromStore(entity, faults, batch);
        }
        batch.awaken();
    }

    private void loadFromStore(Entity entity, List<ManagedObject> faults, Batch batch) {
        CooperatingObjectStore store = graph.stores.storeOf(entity);
        Snapshots snapshots = graph.snapshotsOf(entity);
        long horizon = graph.session.horizon(entity);
        List<Tuple> keys = new ArrayList<>();
        for (ManagedObject fault : faults) {
            Snapshot snapshot = store.locksEveryFetch() ? null : snapshots.find(entity, fault.base());
            if (snapshot != null && snapshot.isCurrentSince(horizon)) {
                batch.add(entity, snapshot, false);
            } else {
                keys.add(entity.keyOf(fault.base()));
            }
        }
        if (!keys.isEmpty()) {
            graph.fetchFromStore(
                    entity,
                    EntityKeys.fetchOf(entity, entity.primaryKey(), keys).shallow());
        }
    }

    /** Lets the store's delegate fill in an object that has no row. What it sets counts as stored. */
    private void missing(ManagedObject object) {
        ManagedObject original = object.inParent();
        if (original != null) {
            original.graph().faults.missing(original);
            object.adopt(original.values());
            return;
        }
        GlobalID id = object.globalID();
        object.source = null;
        object.adopt(object.entity().snapshotWithKey(id.keyValues()));
        boolean filled = false;
        try {
            filled = graph.editor.unrecorded(
                    () -> graph.stores.storeOf(object.entity()).failedToFetchObject(object.object(), id));
        } finally {
            object.base = object.values();
            graph.editor.track(object);
            object.values = filled ? object.values : null;
        }
        if (!filled) {
            throw new ObjectNotFoundException(id);
        }
        object.wake(false);
    }

    /** Reads an object's row again, and puts its edits on top. */
    public void refresh(ManagedObject object) {
        if (!object.isStored()) {
            return;
        }
        @Nullable Object[] theirs = fresh(object);
        if (theirs == null && !object.present) {
            graph.registry.removed(object);
            graph.editor.track(object);
        } else if (theirs == null) {
            throw new ObjectNotFoundException(object.globalID());
        } else {
            graph.editor.rebase(object, theirs);
            forgetAll(object);
            object.wake(false);
        }
    }

    private @Nullable Object @Nullable [] fresh(ManagedObject object) {
        ManagedObject original = object.inParent();
        if (original != null) {
            original.graph().faults.refresh(original);
            return original.present ? original.values() : null;
        }
        Entity entity = object.entity();
        FetchSpecification<?> row =
                EntityKeys.fetchOf(entity, entity.primaryKey(), List.of(entity.keyOf(object.base())));
        boolean found = graph.fetchFromStore(entity, row.shallow().refreshing()).contains(object);
        return found && object.source instanceof Snapshot snapshot ? snapshot.values() : null;
    }

    /** Fires a fault, and tells whether it has a row. One without is left for whoever reads it. */
    boolean tryFiring(ManagedObject object) {
        if (object.isFault()) {
            loadWithSiblings(object);
        }
        return object.values != null;
    }

    /** The object for an ID if it can be had without a request. */
    public @Nullable ManagedObject findLoaded(Entity entity, GlobalID id) {
        if (graph.stores.storeOf(entity).locksEveryFetch()) {
            return null;
        }
        ManagedObject known = graph.registry.findInTree(id, true);
        if (known != null) {
            ManagedObject top = known.top();
            return top.isFault() || (top.source instanceof Snapshot snapshot && snapshot.isDeleted()) ? null : known;
        }
        @Nullable Object[] key = entity.snapshotWithKey(id.keyValues());
        Snapshot snapshot = graph.snapshotsOf(entity).find(entity, key);
        if (snapshot == null || !snapshot.isCurrentSince(graph.session.horizon(entity))) {
            return null;
        }
        Batch batch = new Batch(graph);
        ManagedObject object = graph.managed(batch.add(entity, snapshot, false));
        batch.awaken();
        return object;
    }

    /** Makes a fault of an object that has no edits. */
    public void unload(ManagedObject object) {
        object.values = null;
    }

    /** Drops an object's edits and values. */
    public void refault(ManagedObject object) {
        graph.editor.revert(object);
        if (object.isStored()) {
            object.values = null;
            forgetAll(object);
        }
    }

    /** Drops an object's edits, and makes every context read its row again. */
    public void invalidate(ManagedObject object) {
        refault(object);
        ManagedObject top = object.top();
        if (top.isStored()) {
            Snapshots snapshots = graph.snapshotsOf(top.entity());
            Optional.ofNullable(snapshots.find(top.entity(), top.base()))
                    .ifPresent(snapshot -> snapshots.invalidate(top.entity(), snapshot));
            snapshots.post(new ObjectsChangedInStore(List.of(), List.of(), List.of(), List.of(top.globalID())));
        }
    }

    private static void forgetAll(ManagedObject object) {
        object.forgetReads();
        object.entity().relationships().forEach(relationship -> object.forget(relationship, true));
    }
}
