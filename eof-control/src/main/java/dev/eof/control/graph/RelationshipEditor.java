package dev.eof.control.graph;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.DeleteRule;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Relationship;
import dev.eof.api.value.Tuple;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Edits relationships, which comes down to setting foreign keys and making or deleting join rows. Runs inside a step. */
public final class RelationshipEditor {
    /** New objects that an owner has let go of. For stored ones, their base values tell. */
    public final Set<ManagedObject> released = new LinkedHashSet<>(2);

    private final Graph graph;

    RelationshipEditor(Graph graph) {
        this.graph = graph;
    }

    /** Sets a to-one to an object or null, or a to-many to a collection. */
    void set(ManagedObject source, Relationship relationship, @Nullable Object value) {
        if (value != null && relationship.isToMany() != (value instanceof Collection<?>)) {
            throw Editor.refusal(
                    source,
                    relationship.name(),
                    "expected " + (relationship.isToMany() ? "a collection of " : "one ") + relationship.destination());
        }
        if (!relationship.isFlattened() && relationship.sourceHoldsKey() && !relationship.isToMany()) {
            refer(source, relationship.foreignKey(), value == null ? null : destination(source, relationship, value));
            return;
        }
        Set<ManagedObject> wanted = new LinkedHashSet<>();
        for (Object each : value instanceof Collection<?> many
                ? List.copyOf(many)
                : Optional.ofNullable(value).stream().toList()) {
            wanted.add(destination(source, relationship, each));
        }

        Set<ManagedObject> current = new LinkedHashSet<>(Destinations.all(source, relationship));
        boolean ordered = !relationship.isFlattened() && relationship.sourceHoldsKey();
        current.stream()
                .filter(old -> ordered || !wanted.contains(old))
                .forEach(old -> relate(source, relationship, old, false));
        wanted.stream()
                .filter(next -> ordered || !current.contains(next))
                .forEach(next -> relate(source, relationship, next, true));
    }

    void relate(ManagedObject source, Relationship relationship, EnterpriseObject other, boolean related) {
        relate(
                source,
                relationship,
                related ? destination(source, relationship, other) : graph.managed(other),
                related);
    }

    void relate(ManagedObject source, Relationship relationship, ManagedObject other, boolean related) {
        if (relationship.isManyToMany()) {
            new JoinRows(graph, relationship, source, other).set(related);
            return;
        }
        if (relationship.isFlattened()) {
            throw Editor.refusal(
                    source,
                    relationship.name(),
                    "it is flattened and no many-to-many; edit the relationships along its path");
        }
        ForeignKey foreignKey = relationship.foreignKey();
        ManagedObject holder = relationship.sourceHoldsKey() ? source : other;
        ManagedObject target = relationship.sourceHoldsKey() ? other : source;
        if (!other.entity().isKindOf(relationship.destination())) {
            return;
        }
        graph.faults.forWriting(holder);
        Tuple key = keyOf(foreignKey, target);
        boolean refers = References.keysIn(holder, foreignKey).contains(key);
        if (foreignKey.isList() && refers != related) {
            replaceKey(holder, foreignKey, related ? null : key, related ? key : null);
            noteRelease(foreignKey, holder, related ? null : target);
        } else if (!foreignKey.isList() && (related || refers)) {
            refer(holder, foreignKey, related ? target : null);
        }
    }

    /** Points a holder's foreign key at a target, or at nothing. */
    void refer(ManagedObject holder, ForeignKey foreignKey, @Nullable ManagedObject target) {
        graph.faults.forWriting(holder);
        Tuple key = target == null ? null : keyOf(foreignKey, target);
        List<Tuple> old = References.keysIn(holder, foreignKey);
        if (target != null && key != null && key.hasNull()) {
            throw Editor.refusal(
                    target, null, "nothing can refer to it while it has no value for " + foreignKey.targetAttributes());
        }
        for (Relationship inverse : foreignKey.relationships()) {
            if (target != null && !inverse.sourceHoldsKey() && !inverse.isToMany()) {
                Destinations.all(target, inverse).stream()
                        .filter(rival -> rival != holder)
                        .forEach(rival -> refer(rival, foreignKey, null));
            }
        }
        ManagedObject former = old.isEmpty() ? null : graph.references.known(foreignKey, old.get(0));
        replaceKey(holder, foreignKey, null, key);
        if (!old.isEmpty() && !old.get(0).equals(key)) {
            noteRelease(foreignKey, holder, former);
        }
        for (Relationship forward : foreignKey.relationships()) {
            if (forward.sourceHoldsKey()) {
                holder.setSlot(forward, target);
            }
        }
    }

    private void noteRelease(ForeignKey foreignKey, ManagedObject holder, @Nullable ManagedObject former) {
        for (Relationship relationship : foreignKey.relationships()) {
            ManagedObject owned = relationship.sourceHoldsKey() ? former : holder;
            if (relationship.ownsDestination() && former != null && owned != null && !owned.isStored()) {
                released.add(owned);
            }
        }
    }

    /** Writes a foreign key. In a list of keys, {@code from} gives way to {@code to}, and either may be null. */
    void replaceKey(ManagedObject holder, ForeignKey foreignKey, @Nullable Tuple from, @Nullable Tuple to) {
        List<Attribute> attributes = foreignKey.attributes();
        try {
            if (foreignKey.isList()) {
                List<Tuple> keys = new ArrayList<>(References.keysIn(holder, foreignKey));
                keys.replaceAll(key -> to != null && key.equals(from) ? to : key);
                keys.removeIf(key -> to == null && key.equals(from));
                if (from == null && to != null) {
                    keys.add(to);
                }
                Object list = keys.stream()
                        .map(key -> Pending.fit(attributes.get(0).element(), key.get(0)))
                        .toList();
                graph.editor.set(holder, attributes, Tuple.of(list));
            } else if (to != null) {
                @Nullable Object[] key = new Object[to.size()];
                Arrays.setAll(key, i -> Pending.fit(attributes.get(i), to.get(i)));
                graph.editor.set(holder, attributes, Tuple.of(key));

            } else {
                // A compound key may share attributes with the primary key, and one null is enough.
                List<Attribute> loose = attributes.stream()
                        .filter(attribute -> !foreignKey.holder().primaryKey().contains(attribute))
                        .toList();
                List<Attribute> cleared = loose.isEmpty() ? attributes : loose;
                graph.editor.set(holder, cleared, Tuple.of(new Object[cleared.size()]));
            }
        } catch (IllegalArgumentException e) {
            throw Editor.refusal(
                    holder,
                    attributes.get(0).name(),
                    "the key of " + foreignKey.target() + " does not fit: " + e.getMessage());
        }
    }

    /** Fires no fault for a primary key. */
    Tuple keyOf(ForeignKey foreignKey, ManagedObject target) {
        boolean known = target.values == null && foreignKey.refersToPrimaryKey();
        return Pending.keyOf(foreignKey, target, known ? target.base() : graph.faults.forWriting(target));
    }

    private ManagedObject destination(ManagedObject source, Relationship relationship, Object value) {
        ManagedObject other = value instanceof EnterpriseObject object ? graph.managed(object) : null;
        if (other == null || !other.entity().isKindOf(relationship.destination())) {
            throw Editor.refusal(
                    source,
                    relationship.name(),
                    "expected an object of " + relationship.destination() + ", not "
                            + (other == null ? "a " + value.getClass().getSimpleName() : other));
        }
        if (other.isDeleted()) {
            throw Editor.refusal(source, relationship.name(), other + " is deleted");
        }
        return other;
    }

    /** Deletes an object, and applies the delete rules of its relationships to any depth. A save checks those that deny. */
    public void delete(ManagedObject first) {
        Deque<ManagedObject> doomed = new ArrayDeque<>(List.of(first));
        List<Runnable> nullifications = new ArrayList<>();
        while (!doomed.isEmpty()) {
            ManagedObject object = doomed.poll();
            if (!object.present) {
                continue;
            }
            graph.editor.remove(object);
            for (Relationship relationship : object.entity().relationships()) {
                if (relationship.deleteRule() == DeleteRule.CASCADE) {
                    doomed.addAll(Destinations.all(object, relationship));
                } else if (relationship.deleteRule() == DeleteRule.NULLIFY
                        && !relationship.sourceHoldsKey()
                        && !relationship.destination().isReadOnly()) {
                    nullifications.add(() -> Destinations.all(object, relationship)
                            .forEach(holder -> relate(object, relationship, holder, false)));
                }
            }
        }
        // Last, so that an object which the cascade reaches is not first changed.
        nullifications.forEach(Runnable::run);
    }
}
