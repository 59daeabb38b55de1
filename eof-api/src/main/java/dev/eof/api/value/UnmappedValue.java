package dev.eof.api.value;

/**
 * A field of an embedded object that the model does not describe. It travels in the object's map, so that a save
 * keeps it. Within a value of the type {@link ValueType#ANY}, it stands for one that Java has no class for.
 *
 * @param json the value as JSON; from MongoDB, as canonical extended JSON
 */
public record UnmappedValue(String json) {}
