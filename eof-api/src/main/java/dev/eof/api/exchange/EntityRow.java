package dev.eof.api.exchange;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import org.jspecify.annotations.Nullable;

/**
 * The stored values of one object.
 *
 * @param entity its concrete entity
 * @param values by {@link Attribute#index()}
 */
public record EntityRow(Entity entity, @Nullable Object[] values) {}
