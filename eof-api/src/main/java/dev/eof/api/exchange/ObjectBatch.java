package dev.eof.api.exchange;

import dev.eof.api.EnterpriseObject;
import java.util.List;

/** Objects that enter a context together. Each method gives the context's one object for a row, with any edits intact. */
public interface ObjectBatch {
    /** How the objects of a fetch reach the program. */
    enum Delivery {
        /** In one list. */
        WHOLE,
        /** Through a stream, so that nothing may hold on to them. */
        STREAM,
        /** One at a time, while others wait behind them. */
        IN_TURN
    }

    /** Records the rows of a fetch that neither locks nor refreshes, by the usual rules, and adds their objects to a list. */
    void addAll(List<EntityRow> rows, Snapshots snapshots, long readAt, List<EnterpriseObject> objects);

    /**
     * Takes a row for which the caller has chosen the snapshot.
     *
     * @param refreshes whether an object without edits takes the snapshot's values now, even in a stable view
     */
    EnterpriseObject add(EntityRow row, Snapshot snapshot, boolean refreshes);

    /** Runs {@code awakeFromFetch} on the new objects so far. More may be added afterwards. */
    void awaken();

    /** Runs {@code awakeFromFetch} on one object whose turn has come, if it is new. */
    void awaken(EnterpriseObject object);
}
