package dev.eof.jackson;

import dev.eof.api.QueryException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Expression;
import dev.eof.api.model.FlattenedAttribute;
import dev.eof.api.model.Property;
import dev.eof.api.model.Relationship;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Chooses the fields of an entity's JSON, and checks the paths that were asked for against the model, to their ends. */
final class FieldChoice {
    private FieldChoice() {}

    static List<JsonField> of(Entity entity, PathTree paths) {
        Map<String, JsonField> asked = new LinkedHashMap<>();
        boolean namesAttributes = false;
        for (Map.Entry<String, PathTree> branch : paths.branches().entrySet()) {
            String key = branch.getKey();
            Entity owner = ownerOf(entity, key.split("\\.")[0]);
            JsonField field =
                    PathTree.isAggregate(key) ? aggregate(owner, key) : field(shown(owner, key), branch.getValue());
            namesAttributes |= field instanceof JsonField.Value;
            if (owner == entity) {
                asked.put(key, field);
            }
        }

        Map<String, JsonField> fields = new LinkedHashMap<>();
        if (paths.isAskedForWhole() || !namesAttributes) {
            entity.properties().stream()
                    .filter(property -> isShown(property) && !(property instanceof Relationship))
                    .map(property -> field(property, PathTree.NONE))
                    .filter(field -> field.needs().isEmpty())
                    .forEach(field -> fields.put(field.key(), field));
        }
        asked.forEach(fields::putIfAbsent);
        return List.copyOf(fields.values());
    }

    static boolean isShown(Property property) {
        return property.isClassProperty() && !(property instanceof Attribute attribute && attribute.isSynthetic());
    }

    /** A list may mix the entities of a hierarchy, so a key may belong to only some of them. */
    private static Entity ownerOf(Entity entity, String key) {
        return Stream.concat(Stream.of(entity), entity.root().concreteEntities().stream())
                .filter(member -> member.findProperty(key) != null)
                .findFirst()
                .orElse(entity);
    }

    private static Property shown(Entity entity, String key) {
        return requireShown(entity.property(key), entity + "." + key);
    }

    private static Property requireShown(Property property, String name) {
        if (!isShown(property)) {
            throw new QueryException(name + " is not a class property, so it cannot be written as JSON.");
        }
        return property;
    }

    private static JsonField field(Property property, PathTree paths) {
        if (property instanceof Relationship relationship) {
            // This finds a wrong key even where the relationship turns out to be empty.
            of(relationship.destination(), paths);
            return new JsonField.Related(relationship.name(), paths);
        }
        return property instanceof FlattenedAttribute flattened
                ? value(property.name(), flattened.path(), flattened.attribute(), paths)
                : value(property.name(), List.of(), (Attribute) property, paths);
    }

    private static JsonField aggregate(Entity entity, String keyPath) {
        List<Property> path = entity.path(keyPath);
        Entity owner = entity;
        for (String key : keyPath.split("\\.")) {
            if (!key.startsWith("@")) {
                if (!(shown(owner, key) instanceof Relationship step)) {
                    break;
                }
                owner = step.destination();
            }
        }
        return value(keyPath, path.subList(0, path.size() - 1), (Attribute) path.get(path.size() - 1), PathTree.NONE);
    }

    private static JsonField value(String key, List<? extends Property> way, Attribute attribute, PathTree paths) {
        checkFields(attribute, paths);
        List<String> needs = new ArrayList<>();
        String start = way.stream().map(Property::name).collect(Collectors.joining("."));
        if (!start.isEmpty()) {
            needs.add(start);
        }
        attribute.expression().ifPresent(expression -> addNeeds(start, expression, needs));
        return new JsonField.Value(key, needs, paths, attribute);
    }

    private static void checkFields(Attribute attribute, PathTree paths) {
        Attribute owner = attribute.type() == ValueType.LIST ? attribute.element() : attribute;
        paths.branches().forEach((key, further) -> {
            Property field = owner.path(key).get(0);
            checkFields((Attribute) requireShown(field, field.toString()), further);
        });
    }

    private static void addNeeds(String start, Expression expression, List<String> needs) {
        for (Expression input : expression.inputs()) {
            if (input.start() instanceof Relationship step) {
                String path = start.isEmpty() ? step.name() : start + "." + step.name();
                needs.add(path);
                Expression beyond = input instanceof Expression.Through through
                        ? through.value()
                        : ((Expression.Aggregate) input).operand();
                if (beyond != null) {
                    addNeeds(path, beyond, needs);
                }
            }
        }
    }
}
