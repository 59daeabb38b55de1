package dev.eof.control.save;

import dev.eof.api.Conflict;
import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.exchange.Snapshots;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.CooperatingObjectStore;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.value.Tuple;
import dev.eof.control.graph.Graph;
import dev.eof.control.graph.ManagedObject;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** After a save has been rolled back, finds every object whose row is not as its edits assume. */
final class Conflicts {
    private Conflicts() {}

    /** Also records the rows that were read, so that the next attempt starts from them. */
    static List<Conflict> find(Graph graph, List<ManagedObject> objects) {
        Map<Entity, List<ManagedObject>> byEntity = new LinkedHashMap<>();
        objects.stream()
                .filter(ManagedObject::isStored)
                .forEach(object -> byEntity.computeIfAbsent(object.entity(), unused -> new ArrayList<>())
                        .add(object));
        List<Conflict> conflicts = new ArrayList<>();
        byEntity.forEach((entity, stored) -> {
            long readAt = System.nanoTime();
            Map<Tuple, @Nullable Object[]> rows = new HashMap<>();
            List<Tuple> keys =
                    stored.stream().map(object -> entity.keyOf(object.base())).toList();
            CooperatingObjectStore store = graph.stores.storeOf(entity);
            // Outside any transaction of the application, which the failed save has spoilt.
            graph.session
                    .rows(
                            EntityKeys.fetchOf(entity, entity.primaryKey(), keys)
                                    .shallow(),
                            false,
                            query -> store.select(query, null))
                    .toList()
                    .forEach(row -> rows.put(entity.keyOf(row.values()), row.values()));
            Snapshots snapshots = graph.stores.snapshots;
            for (ManagedObject object : stored) {
                @Nullable Object[] theirs = rows.get(entity.keyOf(object.base()));
                if (theirs == null || entity.conflicts(object.base(), theirs)) {
                    conflicts.add(graph.session.conflict(object, theirs));
                    if (theirs != null) {
                        snapshots.record(entity, theirs, readAt, readAt);
                    } else {
                        snapshots.saved(ObjectChange.delete(entity, object.base()), readAt);
                    }
                }
            }
        });
        return conflicts;
    }
}
