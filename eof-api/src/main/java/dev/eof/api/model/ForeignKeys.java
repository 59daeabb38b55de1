package dev.eof.api.model;

import dev.eof.api.value.ValueType;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Decides which side of each relationship holds the key, and gives inverse relationships the same foreign key. */
final class ForeignKeys {
    private ForeignKeys() {}

    static void assign(Collection<Relationship> relationships) {
        Map<List<List<Attribute>>, ForeignKey> keys = new HashMap<>();
        Map<List<Set<Attribute>>, List<Relationship>> byEnds = relationships.stream()
                .collect(Collectors.groupingBy(each -> ends(each.sourceAttributes, each.destinationAttributes)));
        for (Relationship relationship : relationships) {
            boolean forward = sourceHolds(
                    relationship,
                    byEnds.getOrDefault(
                            ends(relationship.destinationAttributes, relationship.sourceAttributes), List.of()));
            Entity holder = forward ? relationship.source : relationship.destination;
            Entity target = forward ? relationship.destination : relationship.source;
            List<Attribute> held = forward ? relationship.sourceAttributes : relationship.destinationAttributes;
            List<Attribute> referred = forward ? relationship.destinationAttributes : relationship.sourceAttributes;
            List<Integer> order = IntStream.range(0, held.size())
                    .boxed()
                    .sorted(Comparator.<Integer>comparingInt(i -> target.primaryKey.indexOf(referred.get(i)))
                            .thenComparingInt(i -> referred.get(i).index()))
                    .toList();
            List<Attribute> from = order.stream().map(held::get).toList();
            List<Attribute> to = order.stream().map(referred::get).toList();
            ForeignKey key = keys.computeIfAbsent(List.of(from, to), unused -> {
                ForeignKey made = new ForeignKey(holder, from, target, to);
                holder.family().forEach(member -> member.foreignKeys.add(made));
                target.family().forEach(member -> member.referringKeys.add(made));
                return made;
            });
            key.relationships.add(relationship);
            relationship.foreignKey = key;
            relationship.sourceHoldsKey = forward;
            relationship.sourceAttributes = forward ? from : to;
            relationship.destinationAttributes = forward ? to : from;
        }
    }

    private static List<Set<Attribute>> ends(List<Attribute> from, List<Attribute> to) {
        return List.of(Set.copyOf(from), Set.copyOf(to));
    }

    private static boolean sourceHolds(Relationship relationship, List<Relationship> mirrored) {
        if (relationship.holdsKey != null) {
            return relationship.holdsKey;
        }
        for (Relationship other : mirrored) {
            if (other.holdsKey != null) {
                return !other.holdsKey;
            }
        }
        if (relationship.toMany || relationship.propagatesPrimaryKey) {
            return relationship.sourceAttributes.get(0).type() == ValueType.LIST;
        }
        if (!same(relationship.sourceAttributes, relationship.source.primaryKey)) {
            return true;
        }
        if (!same(relationship.destinationAttributes, relationship.destination.primaryKey)) {
            return false;
        }
        // The two share a primary key. The parent is the one that propagates it, or owns, or is required, or came
        // first.
        Relationship inverse = mirrored.stream()
                .filter(other -> other != relationship)
                .findFirst()
                .orElse(null);
        if (inverse == null) {
            return !relationship.ownsDestination;
        }
        if (inverse.propagatesPrimaryKey || inverse.toMany) {
            return true;
        }
        if (inverse.ownsDestination != relationship.ownsDestination) {
            return inverse.ownsDestination;
        }
        return inverse.required != relationship.required
                ? relationship.required
                : relationship.source.index > relationship.destination.index;
    }

    private static boolean same(List<Attribute> a, List<Attribute> b) {
        return a.size() == b.size() && a.containsAll(b);
    }
}
