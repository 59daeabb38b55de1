package dev.eof.api;

import static java.util.Objects.requireNonNull;

import dev.eof.api.value.Tuple;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The immutable identity of an object: its entity and primary key. Keys compare by value, so the int 1 and the long 1
 * are one key. An object that has not been saved has a temporary ID instead.
 */
public final class GlobalID {
    private final String entityName;
    private final Tuple key;
    private final boolean temporary;

    private GlobalID(String entityName, Tuple key, boolean temporary) {
        this.entityName = entityName;
        this.key = key;
        this.temporary = temporary;
    }

    /** The ID with these key values, in the order of the entity's primary key. */
    public static GlobalID of(String entityName, Object... keyValues) {
        return of(
                entityName,
                Tuple.of(Arrays.stream(keyValues).map(GlobalID::unshared).toArray()));
    }

    /** The ID with this key, which holds no null. */
    public static GlobalID of(String entityName, Tuple key) {
        if (key.size() == 0 || key.hasNull()) {
            throw new IllegalArgumentException(
                    "A global ID of " + entityName + " needs a value for each key attribute.");
        }
        return new GlobalID(entityName, key, false);
    }

    /** An ID that equals no other. */
    public static GlobalID temporary(String entityName) {
        return new GlobalID(entityName, Tuple.of(), true);
    }

    public String entityName() {
        return entityName;
    }

    /** The stored values of the primary key; none if the ID is temporary. */
    public List<Object> keyValues() {
        Object[] values = new Object[key.size()];
        for (int i = 0; i < values.length; i++) {
            values[i] = unshared(key.get(i));
        }
        return List.of(values);
    }

    public boolean isTemporary() {
        return temporary;
    }

    private static Object unshared(@Nullable Object value) {
        return value instanceof byte[] bytes ? bytes.clone() : requireNonNull(value, "key value");
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other
                || (other instanceof GlobalID id
                        && !temporary
                        && entityName.equals(id.entityName)
                        && key.equals(id.key));
    }

    @Override
    public int hashCode() {
        return temporary ? System.identityHashCode(this) : 31 * entityName.hashCode() + key.hashCode();
    }

    @Override
    public String toString() {
        return entityName + "[" + (temporary ? "new " + Integer.toHexString(hashCode()) : key) + "]";
    }
}
