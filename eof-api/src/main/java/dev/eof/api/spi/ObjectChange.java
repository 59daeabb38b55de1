package dev.eof.api.spi;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.value.Values;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One step of a save. Arrays are by {@link Attribute#index()}.
 *
 * @param kind what to do
 * @param entity the object's concrete entity
 * @param base the values that the store should still hold; for an insert, the same as {@code values}
 * @param values the values to hold afterwards; for a delete, the same as {@code base}
 * @param defaulted the attributes that an insert leaves to the store; they are null in {@code values}
 * @param isInterim whether an update only makes way for other rows, and the same save will write its row again
 */
public record ObjectChange(
        Kind kind,
        Entity entity,
        @Nullable Object[] base,
        @Nullable Object[] values,
        List<Attribute> defaulted,
        boolean isInterim) {
    /** A change that is not interim. */
    public ObjectChange(
            Kind kind, Entity entity, @Nullable Object[] base, @Nullable Object[] values, List<Attribute> defaulted) {
        this(kind, entity, base, values, defaulted, false);
    }

    /** A change that leaves nothing to a default. */
    public ObjectChange(Kind kind, Entity entity, @Nullable Object[] base, @Nullable Object[] values) {
        this(kind, entity, base, values, List.of());
    }

    /** In the order in which a save prefers to write them, since a delete or an update may free a unique value. */
    public enum Kind {
        DELETE,
        UPDATE,
        INSERT
    }

    public static ObjectChange insert(Entity entity, @Nullable Object[] values) {
        return new ObjectChange(Kind.INSERT, entity, values, values);
    }

    public static ObjectChange update(Entity entity, @Nullable Object[] base, @Nullable Object[] values) {
        return new ObjectChange(Kind.UPDATE, entity, base, values);
    }

    public static ObjectChange delete(Entity entity, @Nullable Object[] base) {
        return new ObjectChange(Kind.DELETE, entity, base, base);
    }

    /** The attributes that an update sets. */
    public List<Attribute> changedAttributes() {
        List<Attribute> changed = new ArrayList<>();
        for (Attribute attribute : entity.attributes()) {
            if (!Values.equal(base[attribute.index()], values[attribute.index()])) {
                changed.add(attribute);
            }
        }
        return changed;
    }
}
