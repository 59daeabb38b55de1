package dev.eof.control.save;

import dev.eof.api.model.ForeignKey;
import dev.eof.api.value.Tuple;
import dev.eof.control.graph.Graph;
import dev.eof.control.graph.ManagedObject;
import dev.eof.control.graph.Pending;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Deletes the owned objects that have been removed and given to no other owner. This waits for the save, so that they can be moved. */
final class Orphans {
    private Orphans() {}

    static void delete(Graph graph) {
        Set<ManagedObject> candidates = new LinkedHashSet<>(graph.relationships.released);
        Map<ForeignKey, Set<Tuple>> droppedKeys = new LinkedHashMap<>();
        for (ManagedObject holder : graph.editor.changed()) {
            for (ForeignKey foreignKey : holder.isStored() ? holder.entity().foreignKeys() : List.<ForeignKey>of()) {
                if (foreignKey.differs(holder.base(), holder.values())) {
                    if (owns(foreignKey, false)) {
                        candidates.add(holder);
                    }
                    if (owns(foreignKey, true)) {
                        Set<Tuple> dropped =
                                new HashSet<>(foreignKey.keysIn(Pending.settleAll(holder.entity(), holder.base())));
                        foreignKey.keysIn(holder.values()).forEach(dropped::remove);
                        droppedKeys
                                .computeIfAbsent(foreignKey, unused -> new LinkedHashSet<>())
                                .addAll(dropped);
                    }
                }
            }
        }
        droppedKeys.forEach((foreignKey, keys) ->
                candidates.addAll(graph.references.targets(foreignKey, keys).values()));
        candidates.stream()
                .filter(object -> object.isPresent() && !hasOwner(graph, object))
                .toList()
                .forEach(graph.relationships::delete);
    }

    private static boolean hasOwner(Graph graph, ManagedObject object) {
        @Nullable Object[] values = graph.faults.forWriting(object);
        return object.entity().foreignKeys().stream()
                        .anyMatch(key -> owns(key, false) && !key.keysIn(values).isEmpty())
                || object.entity().referringKeys().stream()
                        .anyMatch(key -> owns(key, true)
                                && !graph.lists
                                        .holders(key, Pending.keyOf(key, object, values))
                                        .isEmpty());
    }

    private static boolean owns(ForeignKey foreignKey, boolean ownerHoldsKey) {
        return foreignKey.relationships().stream()
                .anyMatch(each -> each.ownsDestination() && each.sourceHoldsKey() == ownerHoldsKey);
    }
}
