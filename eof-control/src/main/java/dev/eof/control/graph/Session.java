package dev.eof.control.graph;

import dev.eof.api.Conflict;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.ObjectNotFoundException;
import dev.eof.api.exchange.Batching;
import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.exchange.ObjectBatch;
import dev.eof.api.exchange.StoreSession;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import dev.eof.control.plan.Planner;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A context's answers to its stores. */
public final class Session implements StoreSession {
    private final Graph graph;
    private final Object lockOwner = new Object();

    Session(Graph graph) {
        this.graph = graph;
    }

    public Planner planner() {
        return new Planner(graph.stores, graph.context, graph.settings.maxPlanKeys(), this::deletedKeys);
    }

    private List<Tuple> deletedKeys(Entity entity) {
        List<Tuple> keys = new ArrayList<>();
        for (Graph level = graph; level != null; level = level.parent) {
            for (ManagedObject object : level.editor.changed()) {
                if (!object.present && object.entity() == entity && !object.isUnsaved()) {
                    keys.add(entity.keyOf(object.top().base()));
                }
            }
        }
        return keys;
    }

    @Override
    public long horizon(Entity entity) {
        return graph.root.createdAt
                - entity.maxSnapshotAge()
                        .orElse(graph.settings.maxSnapshotAge())
                        .toNanos();
    }

    @Override
    public Object lockOwner() {
        return graph.root.session.lockOwner;
    }

    @Override
    public Cursor<EntityRow> rows(
            FetchSpecification<?> specification, boolean locks, Function<Query, Cursor<@Nullable Object[]>> select) {
        graph.requireOpen();
        return graph.guarded(() -> planner().rows(specification, locks, select));
    }

    /** The objects for the rows of a store that keeps no snapshots of its own. */
    public Cursor<EnterpriseObject> objects(
            FetchSpecification<?> specification, Function<Query, Cursor<@Nullable Object[]>> select) {
        boolean refreshes = specification.refreshesRefetchedObjects() || specification.locksObjects();
        long readAt = System.nanoTime();
        return Batching.inBatches(rows(specification, specification.locksObjects(), select), Batching.SIZE, some -> {
            ObjectBatch batch = newBatch();
            List<EnterpriseObject> objects = new ArrayList<>();
            for (EntityRow row : some) {
                long horizon = refreshes ? readAt : horizon(row.entity());
                objects.add(batch.add(
                        row.entity(),
                        graph.stores.snapshots.record(row.entity(), row.values(), readAt, horizon),
                        refreshes));
            }
            batch.awaken();
            return objects;
        });
    }

    @Override
    public ObjectBatch newBatch() {
        return new Batch(graph);
    }

    @Override
    public @Nullable Object[] baseValues(GlobalID globalID) {
        return graph.guarded(() -> {
            ManagedObject object = faultFor(globalID);
            graph.faults.forWriting(object);
            object.top().graph().faults.forWriting(object.top());
            return object.top().base();
        });
    }

    @Override
    public Conflict conflict(GlobalID globalID, @Nullable Object @Nullable [] theirs) {
        return graph.guarded(() -> conflict(faultFor(globalID), theirs));
    }

    public Conflict conflict(ManagedObject object, @Nullable Object @Nullable [] theirs) {
        Entity entity = object.entity();
        return new Conflict(
                object.object(),
                shown(entity, object.base()),
                shown(entity, object.values()),
                theirs == null ? null : shown(entity, theirs));
    }

    private static Map<String, @Nullable Object> shown(Entity entity, @Nullable Object[] values) {
        return entity.rowForSnapshot(entity.attributes().stream()
                .map(attribute -> Pending.visible(attribute, values[attribute.index()]))
                .toArray());
    }

    /** The object for an ID: one that is here or above, a fault, or, where the ID does not tell the class, the fetched object. */
    public ManagedObject faultFor(GlobalID globalID) {
        ManagedObject known = graph.registry.findInTree(globalID, true);
        if (known != null) {
            return known;
        }
        if (globalID.isTemporary()) {
            throw new IllegalArgumentException(
                    globalID + " is not saved, so only its own context and those nested in it can have it.");
        }
        Entity entity = graph.stores.models.entity(globalID.entityName());
        @Nullable Object[] key = entity.snapshotWithKey(globalID.keyValues());
        if (entity.concreteEntities().size() == 1) {
            return graph.registry.fault(entity.concreteEntities().get(0), key);
        }
        return graph
                .fetchFromStore(entity, EntityKeys.fetchOf(entity, entity.primaryKey(), List.of(entity.keyOf(key))))
                .stream()
                .findFirst()
                .orElseThrow(() -> new ObjectNotFoundException(globalID));
    }

    /** This context's instance of an object of any context. */
    public ManagedObject localInstanceOf(ManagedObject other) {
        if (other.graph() == graph) {
            return other;
        }
        GlobalID id = other.globalID();
        Entity entity = graph.stores.models.entity(id.entityName());
        return id.isTemporary() ? faultFor(id) : graph.registry.fault(entity, entity.snapshotWithKey(id.keyValues()));
    }
}
