package dev.eof.api.model;

import dev.eof.api.QueryException;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Gives the {@code "definition"} of an attribute its meaning: a key path, or else a calculation. */
final class Definitions {
    private Definitions() {}

    /** A key may have a hyphen or a parenthesis in it, so a definition that is a key path is never read as a calculation. */
    static List<Property> resolve(Entity entity, String name, String definition) {
        try {
            return entity.path(definition);
        } catch (QueryException e) {
            if (!ExpressionParser.mayCalculate(definition)) {
                throw e;
            }
        }
        return List.of(Attribute.computed(entity.name, name, ExpressionParser.parse(entity, definition)));
    }

    /** A definition decides the type, so one that is stated too must agree. */
    static void checkType(Section section, Attribute defined) {
        String type = defined.type().toString();
        if (!section.text("type", type).equals(type)) {
            section.error("type", "the definition gives the type " + type + ". State that, or leave \"type\" out");
        }
    }

    /** What the derived attributes of some entities read, and what objects must therefore hold. */
    static Set<Property> propertiesReadBy(Collection<Entity> entities) {
        Set<Property> read = new HashSet<>();
        for (Entity entity : entities) {
            for (Property property : entity.properties.values()) {
                if (property instanceof FlattenedAttribute flattened) {
                    flattened.attribute().expression().ifPresent(expression -> read.addAll(expression.properties()));
                }
            }
        }
        return read;
    }
}
