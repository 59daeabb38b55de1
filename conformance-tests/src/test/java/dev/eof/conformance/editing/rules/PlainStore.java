package dev.eof.conformance.editing.rules;

import dev.eof.conformance.editing.rules.Club.Id;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/** The plain model's committed rows, and what the coordinator knows of them. */
final class PlainStore {
    Map<Id, Map<String, Object>> rows = new LinkedHashMap<>();
    Map<Id, Map<String, Object>> known = new LinkedHashMap<>();

    /** The rows that have been given a key, whether or not they still exist. */
    final Set<Id> everSaved = new HashSet<>();

    /** The last state of each deleted row, from whose version it continues if it comes back. */
    final Map<Id, Map<String, Object>> deleted = new LinkedHashMap<>();

    /** The rows as they were when the open database transaction began, or null. */
    Map<Id, Map<String, Object>> beforeTransaction;

    /** The objects that were saved in that transaction, as they were before. */
    final Map<Id, PlainObject> uncommitted = new LinkedHashMap<>();

    /** Lets the coordinator hear of one row. */
    void hear(Id id) {
        known.compute(id, (unused, old) -> rows.get(id));
    }

    void hearAll() {
        known = new LinkedHashMap<>(rows);
        everSaved.addAll(rows.keySet());
    }

    /** Commits one value as another process would, raising the version if there is one. */
    void writeOutside(Id id, String column, Object value) {
        Map<String, Object> row = new LinkedHashMap<>(rows.get(id));
        row.put(column, value);
        rows.put(id, withNextVersion(row));
    }

    static Map<String, Object> withNextVersion(Map<String, Object> row) {
        Map<String, Object> next = new LinkedHashMap<>(row);
        if (row.containsKey("version")) {
            next.put("version", row.get("version") instanceof Integer last ? last + 1 : 1);
        }
        return next;
    }
}
