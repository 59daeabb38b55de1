package dev.eof.api.model;

import java.util.List;
import java.util.Map;

/**
 * Another name for an attribute at the end of a path of to-one relationships. It follows the object graph.
 * A derived attribute is one too, whose attribute has an {@link Attribute#expression()}.
 *
 * @param name the key
 * @param path the relationships, none of them flattened
 * @param attribute the attribute at their end
 * @param isClassProperty whether objects show it
 * @param userInfo the {@code "userInfo"} object that the model gives it
 */
public record FlattenedAttribute(
        String name,
        List<Relationship> path,
        Attribute attribute,
        boolean isClassProperty,
        Map<String, Object> userInfo)
        implements Property {
    public FlattenedAttribute(String name, List<Relationship> path, Attribute attribute, boolean isClassProperty) {
        this(name, path, attribute, isClassProperty, Map.of());
    }
}
