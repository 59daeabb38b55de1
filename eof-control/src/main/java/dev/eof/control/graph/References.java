package dev.eof.control.graph;

import static java.util.Objects.requireNonNull;

import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Relationship;
import dev.eof.api.value.Tuple;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Follows foreign keys from the objects that hold them. */
public final class References {
    private final Graph graph;

    /** The inserted objects by the keys that would refer to them, for each foreign key that has been asked about. */
    private final Map<ForeignKey, Map<Tuple, ManagedObject>> inserted = new HashMap<>(2);

    References(Graph graph) {
        this.graph = graph;
    }

    /** The destination of a to-one whose source holds the key; a fault if it can be. */
    @Nullable
    ManagedObject one(ManagedObject source, Relationship relationship) {
        if (source.slot(relationship) instanceof ManagedObject known && isCurrent(known, source, relationship)) {
            return known;
        }
        List<ManagedObject> all = all(source, relationship);
        return all.isEmpty() ? null : all.get(0);
    }

    /** The destinations of a to-one or of a list of keys, deleted ones included. */
    @SuppressWarnings("unchecked")
    List<ManagedObject> all(ManagedObject source, Relationship relationship) {
        ForeignKey foreignKey = relationship.foreignKey();
        List<Tuple> keys = keysIn(source, foreignKey);
        if (keys.isEmpty()) {
            return List.of();
        }
        if (source.slot(relationship) instanceof List<?> known) {
            return (List<ManagedObject>) known;
        }
        ManagedObject ready = relationship.isToMany() ? null : known(foreignKey, keys.get(0));
        if (ready != null && ready.values != null) {
            source.setSlot(relationship, ready);
            return List.of(ready);
        }
        source.setSlot(relationship, null);
        resolveWithSiblings(source, relationship);
        Object slot = requireNonNull(source.slot(relationship));
        return slot instanceof ManagedObject one ? List.of(one) : (List<ManagedObject>) slot;
    }

    private static boolean isCurrent(ManagedObject destination, ManagedObject source, Relationship relationship) {
        ForeignKey foreignKey = relationship.foreignKey();
        return destination.present
                && (foreignKey.refersToPrimaryKey()
                        || destination.values == null
                        || keysIn(source, foreignKey)
                                .contains(Pending.keyOf(foreignKey, destination, destination.values())));
    }

    static List<Tuple> keysIn(ManagedObject holder, ForeignKey foreignKey) {
        return foreignKey.keysIn(
                holder.graph().parent == null ? holder.values() : Pending.settleAll(holder.entity(), holder.values()));
    }

    /** Gives the source's siblings their destinations too, which then become siblings themselves. */
    private void resolveWithSiblings(ManagedObject source, Relationship relationship) {
        ForeignKey foreignKey = relationship.foreignKey();
        int most = Math.max(graph.faults.leastBatch, relationship.batchSize());
        List<ManagedObject> sources = new ArrayList<>();
        Set<Tuple> keys = new LinkedHashSet<>();
        Siblings.around(source, sibling -> {
            if (sibling.values != null && sibling.slot(relationship) == null) {
                sources.add(sibling);
                keys.addAll(keysIn(sibling, foreignKey));
            }
            return keys.size() < most;
        });
        Map<Tuple, ManagedObject> targets = targets(foreignKey, keys);
        Batch batch = new Batch(graph);
        targets.values().forEach(batch::regroup);
        for (ManagedObject sibling : sources) {
            List<ManagedObject> found = new ArrayList<>(1);
            for (Tuple key : sibling.values == null ? List.<Tuple>of() : keysIn(sibling, foreignKey)) {
                Optional.ofNullable(targets.get(key)).ifPresent(found::add);
            }
            if (sibling == source || !found.isEmpty()) {
                sibling.setSlot(relationship, relationship.isToMany() || found.isEmpty() ? found : found.get(0));
            }
        }
    }

    /** The objects that keys refer to. A fault must know its class and its ID; where a key does not tell, it is fetched. */
    public Map<Tuple, ManagedObject> targets(ForeignKey foreignKey, Collection<Tuple> keys) {
        Entity target = foreignKey.target();
        boolean faultable = foreignKey.refersToPrimaryKey()
                && !foreignKey.isList()
                && target.concreteEntities().size() == 1;
        Map<Tuple, ManagedObject> found = new LinkedHashMap<>();
        List<Tuple> unknown = new ArrayList<>();
        for (Tuple key : keys) {
            ManagedObject known = known(foreignKey, key);
            if (known == null && faultable && !Pending.occursIn(key)) {
                Entity entity = target.concreteEntities().get(0);
                known = graph.registry.fault(entity, entity.snapshotWithKey(key.toList()));
            }
            if (known != null) {
                found.put(key, known);
            } else if (!Pending.occursIn(key)) {
                unknown.add(key);
            }
        }
        if (unknown.isEmpty()) {
            return found;
        }
        if (graph.parent != null) {
            graph.parent
                    .references
                    .targets(foreignKey, unknown)
                    .forEach((key, original) -> found.put(key, graph.registry.local(original)));
        } else {
            for (ManagedObject fetched :
                    graph.fetchFromStore(target, EntityKeys.fetchOf(target, foreignKey.targetAttributes(), unknown))) {
                found.putIfAbsent(foreignKey.keyOf(fetched.values()), fetched);
            }
        }
        return found;
    }

    /** The object that a key refers to, if this context or one above it has it. Fetches nothing. */
    public @Nullable ManagedObject known(ForeignKey foreignKey, Tuple key) {
        ManagedObject added =
                graph.editor.changed().isEmpty() ? null : insertedBy(foreignKey).get(key);
        if (added != null) {
            return added;
        }
        if (graph.parent != null) {
            ManagedObject original = graph.parent.references.known(foreignKey, key);
            return original == null ? null : graph.registry.local(original);
        }
        if (!foreignKey.refersToPrimaryKey()) {
            return null;
        }
        Entity target = foreignKey.target();
        return graph.registry.findKindOf(
                target, target.snapshotOf(target.primaryKey(), key.toList().toArray()));
    }

    private Map<Tuple, ManagedObject> insertedBy(ForeignKey foreignKey) {
        return inserted.computeIfAbsent(foreignKey, unused -> {
            Map<Tuple, ManagedObject> index = new HashMap<>();
            for (ManagedObject object : graph.editor.changed()) {
                if (!object.isStored() && object.entity().isKindOf(foreignKey.target())) {
                    index.put(Pending.keyOf(foreignKey, object, object.values()), object);
                }
            }
            return index;
        });
    }

    /** Adds a new object to the index under its present values, or takes it out. */
    void index(ManagedObject object, boolean add) {
        inserted.forEach((foreignKey, index) -> {
            if (object.entity().isKindOf(foreignKey.target())) {
                Tuple key = Pending.keyOf(foreignKey, object, object.values());
                if (add) {
                    index.put(key, object);
                } else {
                    index.remove(key, object);
                }
            }
        });
    }

    void clear() {
        inserted.clear();
    }
}
