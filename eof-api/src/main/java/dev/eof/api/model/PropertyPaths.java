package dev.eof.api.model;

import dev.eof.api.QueryException;
import dev.eof.api.internal.Names;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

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
        if (start.findProperty(keyPath) instanceof Attribute own) {
            return List.of(own);
        }
        List<Property> path = new ArrayList<>();
        for (Property step : steps(start, null, List.of(keyPath.split("\\.", -1)))) {
            path.addAll(step instanceof Relationship relationship ? relationship.path() : List.of(step));
        }
        return List.copyOf(path);
    }

    /** The aggregate at the start of a key path, over the rows of a group. */
    static Attribute ofGroup(Entity start, String keyPath) {
        List<String> keys = List.of(keyPath.split("\\.", -1));
        List<Property> operand = steps(start, null, keys.subList(1, keys.size()));
        return Attribute.computed(start.name, keyPath, Expressions.aggregate(keys.get(0), null, operand));
    }

    /**
     * Follows keys from an entity, or on from a property. A flattened to-many stays one step, since it has each member
     * once where the steps that it stands for may lead to it twice.
     */
    private static List<Property> steps(Entity start, @Nullable Property from, List<String> keys) {
        List<Property> path = new ArrayList<>();
        for (int i = 0; i < keys.size(); i++) {
            String key = keys.get(i);
            Property last = path.isEmpty() ? from : path.get(path.size() - 1);
            if (key.startsWith("@")) {
                return aggregated(start, path, keys, i);
            }
            Property property = last instanceof Attribute attribute
                    ? field(attribute, key)
                    : (last instanceof Relationship step ? step.destination() : start).property(key);
            if (property instanceof FlattenedAttribute flattened) {
                path.addAll(flattened.path());
                path.add(flattened.attribute());
            } else if (property instanceof Relationship relationship && !relationship.isToMany()) {
                path.addAll(relationship.path());
            } else {
                path.add(property);
            }
        }
        return path;
    }

    /** Keeps the to-ones before the first to-many, and makes one attribute of all the rest. */
    private static List<Property> aggregated(Entity start, List<Property> before, List<String> keys, int operator) {
        String keyPath = String.join(".", keys);
        int many = 0;
        while (many < before.size() && !Expressions.isMany(before.get(many))) {
            many++;
        }
        if (many == before.size()) {
            throw new QueryException("In '" + keyPath + "' of " + start + ", " + keys.get(operator)
                    + " must follow a to-many or a list, or else begin one of the key paths of rawRows.");
        }
        List<Property> after = steps(start, before.get(before.size() - 1), keys.subList(operator + 1, keys.size()));
        Expression aggregate = Expressions.aggregate(
                keys.get(operator),
                before.get(many),
                Stream.concat(before.stream().skip(many + 1), after.stream()).toList());
        List<Property> path = new ArrayList<>(before.subList(0, many));
        while (!path.isEmpty() && path.get(path.size() - 1) instanceof Attribute) {
            aggregate = new Expression.Through(path.remove(path.size() - 1), aggregate);
        }
        path.add(Attribute.computed(start.name, keyPath, aggregate));
        return path;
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
