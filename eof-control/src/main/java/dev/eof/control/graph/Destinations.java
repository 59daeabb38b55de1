package dev.eof.control.graph;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Relationship;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Follows relationships of every kind. */
public final class Destinations {
    private static final int PREFETCH_BATCH = 10_000;

    private Destinations() {}

    /** The destination of a to-one. */
    static @Nullable ManagedObject one(ManagedObject source, Relationship relationship) {
        ManagedObject current = source;
        for (Relationship step : relationship.path()) {
            if (step.sourceHoldsKey()) {
                readKey(current, step);
                current = current.graph().references.one(current, step);
            } else {
                List<ManagedObject> holders = all(current, step);
                current = holders.isEmpty() ? null : holders.get(0);
            }
            if (current == null) {
                return null;
            }
        }
        return current;
    }

    /** The destinations of any relationship, each once, in a list that edits leave alone. Fires what it must. */
    public static List<ManagedObject> all(ManagedObject source, Relationship relationship) {
        Graph graph = source.graph();
        if (relationship.isFlattened()) {
            return along(List.of(source), relationship.path());
        }
        if (!relationship.sourceHoldsKey()) {
            graph.lists.catchUp();
            return graph.lists.of(source, relationship).view();
        }
        if (!relationship.isToMany()) {
            ManagedObject one = one(source, relationship);
            return one == null || one.isDeleted() ? List.of() : List.of(one);
        }
        readKey(source, relationship);
        return graph.references.all(source, relationship).stream()
                .filter(each -> !each.isDeleted())
                .distinct()
                .toList();
    }

    private static List<ManagedObject> along(List<ManagedObject> sources, List<Relationship> path) {
        List<ManagedObject> level = sources;
        for (Relationship step : path) {
            Set<ManagedObject> next = new LinkedHashSet<>();
            level.forEach(each -> next.addAll(all(each, step)));
            level = List.copyOf(next);
        }
        return level;
    }

    private static void readKey(ManagedObject source, Relationship relationship) {
        source.graph().faults.forReading(source);
        for (Attribute attribute : relationship.sourceAttributes()) {
            source.noteRead(attribute.index());
        }
    }

    /** Loads a path for many objects, in large batches. */
    public static void prefetch(Graph graph, List<? extends EnterpriseObject> objects, List<Relationship> path) {
        int before = graph.faults.leastBatch;
        graph.faults.leastBatch = PREFETCH_BATCH;
        try {
            Batch together = new Batch(graph);
            List<ManagedObject> level = objects.stream().map(graph::managed).toList();
            if (level.stream().map(each -> each.siblings).distinct().count() > 1 + level.size() / 500) {
                level.forEach(together::regroup);
            }
            for (int i = 0; i < path.size(); i++) {
                Relationship step = path.get(i);
                if (i == path.size() - 1 && !step.isFlattened() && !step.sourceHoldsKey()) {
                    // The members of a list arrive with their values.
                    level.forEach(each -> all(each, step));
                } else {
                    level = along(level, List.of(step)).stream()
                            .filter(graph.faults::tryFiring)
                            .toList();
                }
            }

        } finally {
            graph.faults.leastBatch = before;
        }
    }
}
