package dev.eof.control.graph;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.exchange.ObjectBatch;
import dev.eof.api.exchange.Snapshot;
import dev.eof.api.model.Entity;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Objects that enter a context together and become each other's siblings. */
final class Batch implements ObjectBatch {
    private final Graph graph;
    private final @Nullable Batch above;
    private final Map<Entity, Siblings> groups = new HashMap<>(2);
    private final List<ManagedObject> asleep = new ArrayList<>();
    private @Nullable Siblings last;
    private @Nullable ManagedObject loneKnown;
    private boolean empty = true;

    Batch(Graph graph) {
        this.graph = graph;
        this.above = graph.parent == null ? null : new Batch(graph.parent);
    }

    @Override
    public EnterpriseObject add(Entity entity, Snapshot snapshot, boolean refreshes) {
        graph.guard.enter();
        try {
            return take(entity, snapshot, refreshes).object();
        } finally {
            graph.guard.exit();
        }
    }

    private ManagedObject take(Entity entity, Snapshot snapshot, boolean refreshes) {
        if (above != null) {
            return takeFromParent(above.take(entity, snapshot, refreshes), refreshes);
        }
        @Nullable Object[] values = snapshot.values();
        ManagedObject object = graph.registry.find(entity, values);
        if (object == null) {
            object = graph.registry.record(groupOf(entity), values);
        } else {
            regroup(object);
        }
        object.source = snapshot;
        return initialized(object, values, refreshes);
    }

    ManagedObject takeFromParent(ManagedObject original, boolean refreshes) {
        ManagedObject object = graph.registry.local(original);
        regroup(object);
        return original.values == null ? object : initialized(object, original.values, refreshes);
    }

    private ManagedObject initialized(ManagedObject object, @Nullable Object[] values, boolean refreshes) {
        if (object.values == null || (!object.isChanged() && object.isStored() && (refreshes || !graph.stable))) {
            object.adopt(values);
        }
        if (object.object().getClass() == EnterpriseObject.class) {
            // A generic record has no hook, and visiting it again would cost a cache miss.
            object.awake = true;
        } else if (!object.awake) {
            asleep.add(object);
        }
        return object;
    }

    /** An object that is fetched again by itself keeps the siblings that it had. */
    void regroup(ManagedObject known) {
        if (empty) {
            empty = false;
            loneKnown = known;
        } else {
            groupOf(known.entity()).add(known);
        }
    }

    private Siblings groupOf(Entity entity) {
        empty = false;
        ManagedObject first = loneKnown;
        if (first != null) {
            loneKnown = null;
            groupOf(first.entity()).add(first);
        }
        Siblings group = last != null && last.entity == entity ? last : groups.get(entity);
        Siblings withRoom = group == null ? new Siblings(graph, entity) : group.withRoom(true);
        if (withRoom != group) {
            groups.put(entity, withRoom);
        }
        last = withRoom;
        return withRoom;
    }

    @Override
    public void awaken() {
        graph.guard.enter();
        try {
            if (above != null) {
                above.awaken();
            }
            for (int i = 0; i < asleep.size(); i++) {
                asleep.get(i).wake(false);
            }
            asleep.clear();
        } finally {
            graph.guard.exit();
        }
    }
}
