package dev.eof.api;

import dev.eof.api.value.Values;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An object whose row was changed by someone else. The maps go from attribute name to value, and hold nulls.
 *
 * @param object the object, in the context that tried to save or lock it
 * @param base the values that its edits started from
 * @param ours its values now
 * @param theirs the values in the store, or null if the row is gone
 */
public record Conflict(
        EnterpriseObject object,
        Map<String, @Nullable Object> base,
        Map<String, @Nullable Object> ours,
        @Nullable Map<String, @Nullable Object> theirs) {

    /** The attributes that the other party changed; all of them if the row is gone. */
    public List<String> changedKeys() {
        Map<String, @Nullable Object> stored = theirs;
        return base.keySet().stream()
                .filter(key -> stored == null || !Values.equal(base.get(key), stored.get(key)))
                .toList();
    }

    /** Names the object and the keys, but no values. */
    @Override
    public String toString() {
        List<String> keys = changedKeys();
        return object.globalID()
                + (theirs == null
                        ? " was deleted"
                        : " was changed" + (keys.isEmpty() ? "" : " (" + String.join(", ", keys) + ")"))
                + " by someone else";
    }
}
