package dev.eof.control.save;

import dev.eof.api.model.DeleteRule;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Relationship;
import dev.eof.api.value.Tuple;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Pending;
import dev.eof.control.properties.DeleteRules;
import dev.eof.control.restriction.Restrictions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The destinations of deleted objects that {@code restrictReading} alone hides, and that delete rules therefore reach. The
 * outermost save loads them as hidden objects, which no list, to-one or fetch gives.
 */
final class HiddenMembers {
    private final SaveParts parts;
    private final Map<ManagedObject, Map<Relationship, List<ManagedObject>>> found = new HashMap<>(2);

    HiddenMembers(SaveParts parts) {
        this.parts = parts;
    }

    /** For each relationship whose rule may reach hidden rows, the deleted ones among some objects, by their keys in it. */
    static Map<Relationship, Map<Tuple, List<ManagedObject>>> keysOf(List<ManagedObject> objects, Restrictions by) {
        Map<Relationship, Map<Tuple, List<ManagedObject>>> owners = new LinkedHashMap<>();
        for (ManagedObject owner : objects) {
            for (Relationship relationship :
                    owner.isPresent() ? List.<Relationship>of() : owner.entity().relationships()) {
                if (!relationship.isFlattened()
                        && by.hidesSomeOf(relationship.destination())
                        && reaches(owner.entity(), relationship)) {
                    (relationship.sourceHoldsKey()
                                    ? relationship.foreignKey().keysIn(owner.values()).stream()
                                    : Stream.of(Pending.keyOf(relationship.foreignKey(), owner)))
                            .filter(key -> !key.hasNull() && !Pending.occursIn(key))
                            .forEach(key -> file(owners, relationship, key, owner));
                }
            }
        }
        return owners;
    }

    private static boolean reaches(Entity owner, Relationship relationship) {
        DeleteRule rule = relationship.deleteRule(owner);
        return relationship.sourceHoldsKey()
                ? rule == DeleteRule.CASCADE || rule == DeleteRule.DENY
                : rule == DeleteRule.STORE || DeleteRules.concernsMembers(owner, relationship);
    }

    static <K> void file(Map<K, Map<Tuple, List<ManagedObject>>> into, K way, Tuple key, ManagedObject object) {
        into.computeIfAbsent(way, unused -> new LinkedHashMap<>())
                .computeIfAbsent(key, unused -> new ArrayList<>())
                .add(object);
    }

    /** Loads the hidden destinations of deleted objects, with one request for each relationship and concrete entity. */
    void load(List<ManagedObject> deleted) {
        if (parts.parent() != null || parts.access().restrictions().isEmpty()) {
            return;
        }
        Restrictions hiding = parts.access().restrictions().onlyHiding();
        keysOf(deleted, hiding).forEach((relationship, owners) -> {
            owners.values().forEach(some -> some.removeIf(owner -> !changesMembers(owner, relationship)));
            owners.values().removeIf(List::isEmpty);
            for (ManagedObject member : parts.intake()
                    .takeHidden(relationship.destination(), relationship.destinationAttributes(), owners.keySet())) {
                ProposedRows.keysIn(member.values(), relationship.destinationAttributes()).stream()
                        .flatMap(key -> owners.getOrDefault(key, List.of()).stream())
                        .forEach(owner -> found.computeIfAbsent(owner, unused -> new HashMap<>(2))
                                .computeIfAbsent(relationship, unused -> new ArrayList<>())
                                .add(member));
            }
        });
    }

    private boolean changesMembers(ManagedObject owner, Relationship relationship) {
        DeleteRule rule = relationship.deleteRule(owner.entity());
        return (rule == DeleteRule.CASCADE || rule == DeleteRule.NULLIFY)
                && (relationship.sourceHoldsKey() || !parts.navigator().isReplaced(owner, relationship.foreignKey()));
    }

    /** The destinations of a deleted object, with the hidden ones that have been loaded. */
    List<ManagedObject> destinations(ManagedObject owner, Relationship relationship) {
        List<ManagedObject> visible = parts.navigator().all(owner, relationship);
        List<ManagedObject> hidden = found.getOrDefault(owner, Map.of()).get(relationship);
        return hidden == null
                ? visible
                : Stream.concat(visible.stream(), hidden.stream().filter(ManagedObject::isPresent))
                        .distinct()
                        .toList();
    }
}
