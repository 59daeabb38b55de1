package dev.eof.api;

import java.util.List;

/**
 * Posted after a save, a refreshing fetch or an invalidation, on the thread that caused it.
 *
 * @param inserted objects that were saved for the first time
 * @param updated objects whose snapshots were replaced
 * @param deleted objects whose rows are gone
 * @param invalidated objects that will be fetched again when next read
 */
public record ObjectsChangedInStore(
        List<GlobalID> inserted, List<GlobalID> updated, List<GlobalID> deleted, List<GlobalID> invalidated) {
    public ObjectsChangedInStore {
        inserted = List.copyOf(inserted);
        updated = List.copyOf(updated);
        deleted = List.copyOf(deleted);
        invalidated = List.copyOf(invalidated);
    }

    public boolean isEmpty() {
        return inserted.isEmpty() && updated.isEmpty() && deleted.isEmpty() && invalidated.isEmpty();
    }
}
