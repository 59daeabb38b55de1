package dev.eof.api.exchange;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.model.Entity;

/** Objects that enter a context together. */
public interface ObjectBatch {
    /**
     * The context's object for a snapshot: the one it has, with its edits; a fault, now filled; or a new instance, made
     * by the class description, recorded and initialised.
     *
     * @param refreshes whether an object without edits takes the snapshot's values now, even in a stable view
     */
    EnterpriseObject add(Entity entity, Snapshot snapshot, boolean refreshes);

    /** Runs {@code awakeFromFetch} on the new objects so far. More may be added afterwards. */
    void awaken();
}
