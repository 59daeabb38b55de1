package dev.eof.api.model;

import java.util.Map;

/** Something that an entity's objects have a key for. */
public sealed interface Property permits Attribute, FlattenedAttribute, Relationship {
    String name();

    /** Whether objects show it. Qualifiers and sorts may use any property. */
    boolean isClassProperty();

    /**
     * The {@code "userInfo"} object that the model gives it, as unmodifiable text, decimals, booleans, lists and maps.
     * It is empty where the model gives none.
     */
    default Map<String, Object> userInfo() {
        return Map.of();
    }
}
