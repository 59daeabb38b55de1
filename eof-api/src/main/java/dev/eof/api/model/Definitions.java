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

    /** The stored attributes that the derived ones of some entities need, and that objects must therefore hold. */
    static Set<Attribute> attributesReadBy(Collection<Entity> entities) {
        Set<Attribute> read = new HashSet<>();
        for (Entity entity : entities) {
            for (Property property : entity.properties.values()) {
                if (property instanceof FlattenedAttribute flattened) {
                    flattened.attribute().expression().ifPresent(expression -> addRead(expression, read));
                }
            }
        }
        return read;
    }

    private static void addRead(Expression expression, Set<Attribute> read) {
        Expressions.visitInputs(expression, input -> {
            if (input.start() instanceof Attribute attribute) {
                read.add(attribute);
            }
        });
    }
}
