package dev.eof.api;

import dev.eof.api.internal.Printable;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A save to several stores that is committed in some, and that recovery could not finish in the others. It stays in
 * the journal until it can be finished, or is discarded.
 *
 * @param id what identifies it to {@code discardUnfinishedSave}
 * @param created when it was saved
 * @param reason why it cannot be finished
 * @param writes what is still owed; empty if the entry cannot be read with these models
 */
public record UnfinishedSave(String id, Instant created, String reason, List<OwedWrite> writes) {
    /**
     * One write that is owed.
     *
     * @param object whose row it is
     * @param before the values that the row should have; null for an insert
     * @param after the values that it should get; null for a delete
     */
    public record OwedWrite(
            GlobalID object,
            @Nullable Map<String, @Nullable Object> before,
            @Nullable Map<String, @Nullable Object> after) {}

    /** Shows no values. */
    @Override
    public String toString() {
        return Printable.line("The save " + id + " of " + created + " is unfinished: " + reason);
    }
}
