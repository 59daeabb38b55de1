package dev.eof.api;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a save did to one object. The maps go from attribute name to value, hold nulls, and include the keys that the
 * object does not show. Any thread may keep and read everything but the object, which still belongs to its context.
 *
 * @param object the object, which may have changed again since
 * @param globalID its permanent ID, also if it was deleted
 * @param before the values that its edits started from; empty for an insert
 * @param after the values that were stored, with those that the save or the store made; empty for a delete
 * @param changedKeys the attributes and to-ones that the object shows and that differ between the two; empty for a delete
 */
public record CommittedChange(
        Kind kind,
        EnterpriseObject object,
        GlobalID globalID,
        Map<String, @Nullable Object> before,
        Map<String, @Nullable Object> after,
        Set<String> changedKeys) {
    /** What happened to the row. */
    public enum Kind {
        INSERT,
        UPDATE,
        DELETE
    }

    public CommittedChange {
        before = Collections.unmodifiableMap(new LinkedHashMap<>(before));
        after = Collections.unmodifiableMap(new LinkedHashMap<>(after));
        changedKeys = Collections.unmodifiableSet(new LinkedHashSet<>(changedKeys));
    }
}
