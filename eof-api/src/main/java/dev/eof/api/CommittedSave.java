package dev.eof.api;

import java.util.List;

/**
 * What one save has committed. It is immutable.
 *
 * @param changes one for each object that the save wrote, in the order of their first edits
 */
public record CommittedSave(List<CommittedChange> changes) {
    public CommittedSave {
        changes = List.copyOf(changes);
    }
}
