package dev.eof.api.exchange;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import org.jspecify.annotations.Nullable;

/**
 * The stored values of one object.
 *
 * @param entity its concrete entity
 * @param values by {@link Attribute#index()}
 * @param overtaken whether the values were read after the row was selected, and those that it was selected by had changed
 */
public record EntityRow(Entity entity, @Nullable Object[] values, boolean overtaken) {
    public EntityRow(Entity entity, @Nullable Object[] values) {
        this(entity, values, false);
    }
}
