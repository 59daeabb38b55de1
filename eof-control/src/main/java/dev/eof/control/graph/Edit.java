package dev.eof.control.graph;

import org.jspecify.annotations.Nullable;

/**
 * One change of one object's state.
 *
 * @param object the object
 * @param before its values before
 * @param after its values after
 * @param wasPresent false if this inserted it
 * @param isPresent false if this deleted it
 */
public record Edit(
        ManagedObject object,
        @Nullable Object[] before,
        @Nullable Object[] after,
        boolean wasPresent,
        boolean isPresent) {}
