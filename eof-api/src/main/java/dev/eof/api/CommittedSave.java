package dev.eof.api;

import java.util.List;

/**
 * What one save has committed. It is immutable.
 *
 * @param changes one for each object that the save wrote, in the order of their first edits
 * @param bulkChanges one for each bulk change that the save committed, in order
 */
public record CommittedSave(List<CommittedChange> changes, List<CommittedBulkChange> bulkChanges) {
    public CommittedSave {
        changes = List.copyOf(changes);
        bulkChanges = List.copyOf(bulkChanges);
    }
}
