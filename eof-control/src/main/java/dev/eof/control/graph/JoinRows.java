package dev.eof.control.graph;

import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Relationship;
import dev.eof.api.value.Tuple;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The join rows between two objects of a many-to-many, found without firing either side's list. */
final class JoinRows {
    private final Graph graph;
    private final Relationship toRows;
    private final ForeignKey near;
    private final ForeignKey far;
    private final ManagedObject source;
    private final ManagedObject destination;
    private final Tuple nearKey;
    private final Tuple farKey;

    JoinRows(Graph graph, Relationship relationship, ManagedObject source, ManagedObject destination) {
        this.graph = graph;
        this.toRows = relationship.path().get(0);
        this.near = toRows.foreignKey();
        this.far = relationship.path().get(1).foreignKey();
        this.source = source;
        this.destination = destination;
        this.nearKey = graph.relationships.keyOf(near, source);
        this.farKey = graph.relationships.keyOf(far, destination);
    }

    void set(boolean related) {
        List<ManagedObject> rows = candidates().stream()
                .filter(row -> !row.isDeleted() && joins(graph.faults.forWriting(row)))
                .toList();
        if (!related) {
            rows.forEach(graph.relationships::delete);
        } else if (rows.isEmpty()) {
            add();
        }
    }

    private void add() {
        ManagedObject removed = source.isUnsaved() || destination.isUnsaved()
                ? null
                : graph.editor.changed().stream()
                        .filter(object -> !object.present && object.entity() == near.holder() && joins(object.values()))
                        .findFirst()
                        .orElse(null);
        ManagedObject row = removed != null ? removed : graph.registry.blank(near.holder(), null);
        graph.editor.insert(row);
        graph.relationships.refer(row, near, source);
        graph.relationships.refer(row, far, destination);
    }

    private boolean joins(@Nullable Object[] row) {
        @Nullable Object[] values = Pending.settleAll(near.holder(), row);
        return near.keysIn(values).contains(nearKey) && far.keysIn(values).contains(farKey);
    }

    private Set<ManagedObject> candidates() {
        Set<ManagedObject> rows = new LinkedHashSet<>();
        for (Graph level = graph; level != null; level = level.parent) {
            boolean nearIsFewer = level.lists.countHolders(near, nearKey) < level.lists.countHolders(far, farKey);
            (nearIsFewer ? level.lists.holders(near, nearKey) : level.lists.holders(far, farKey))
                    .forEach(row -> rows.add(graph.registry.localOfAncestor(row)));
        }
        if (source.isUnsaved() || destination.isUnsaved()) {
            return rows;
        }
        graph.lists.catchUp();
        Members loaded = graph.lists.ifLoaded(source, toRows);
        if (loaded != null) {
            rows.addAll(loaded.view());
        } else {
            List<Attribute> columns = Stream.concat(near.attributes().stream(), far.attributes().stream())
                    .toList();
            Tuple key = Tuple.of(Stream.concat(nearKey.toList().stream(), farKey.toList().stream())
                    .toArray());
            rows.addAll(graph.fetchFromStore(near.holder(), EntityKeys.fetchOf(near.holder(), columns, List.of(key))));
        }
        return rows;
    }
}
