package dev.eof.api.model;

/** Something that an entity's objects have a key for. */
public sealed interface Property permits Attribute, FlattenedAttribute, Relationship {
    String name();

    /** Whether objects show it. Qualifiers and sorts may use any property. */
    boolean isClassProperty();
}
