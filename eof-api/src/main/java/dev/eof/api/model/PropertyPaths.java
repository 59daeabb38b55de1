package dev.eof.api.model;

import dev.eof.api.QueryException;
import dev.eof.api.internal.Names;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.List;

/** Resolves key paths against the model. */
final class PropertyPaths {
    private PropertyPaths() {}

    static List<Property> resolve(Attribute start, String keyPath) {
        List<Property> path = new ArrayList<>();
        Attribute owner = start;
        for (String key : keyPath.split("\\.", -1)) {
            owner = field(owner, key);
            path.add(owner);
        }
        return List.copyOf(path);
    }

    static List<Property> resolve(Entity start, String keyPath) {
        List<Property> path = new ArrayList<>();
        for (String key : keyPath.split("\\.", -1)) {
            Property last = path.isEmpty() ? null : path.get(path.size() - 1);
            if (key.startsWith("@")) {
                throw new QueryException("A store cannot compute " + key + " in '" + keyPath
                        + "'. Use valueForKeyPath on fetched objects.");
            }
            if (last instanceof Attribute attribute) {
                path.add(field(attribute, key));
                continue;
            }
            Property property = (last instanceof Relationship step ? step.destination() : start).property(key);
            if (property instanceof FlattenedAttribute flattened) {
                path.addAll(flattened.path());
                path.add(flattened.attribute());
            } else if (property instanceof Relationship relationship) {
                path.addAll(relationship.path());
            } else {
                path.add(property);
            }
        }
        return List.copyOf(path);
    }

    private static Attribute field(Attribute owner, String key) {
        List<Attribute> fields = (owner.type() == ValueType.LIST ? owner.element() : owner).fields();
        return fields.stream()
                .filter(field -> field.name().equals(key))
                .findFirst()
                .orElseThrow(() -> new QueryException(owner + " has no key '" + key + "'."
                        + Names.suggest(
                                key, fields.stream().map(Attribute::name).toList())));
    }
}
