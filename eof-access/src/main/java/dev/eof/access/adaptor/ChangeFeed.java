package dev.eof.access.adaptor;

import dev.eof.api.model.Table;
import dev.eof.api.value.Tuple;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The changes that are committed in a store from the moment that this is opened. One thread uses it at a time. */
public interface ChangeFeed extends AutoCloseable {
    /**
     * Rows of a table have been inserted, updated or deleted.
     *
     * @param table one of those that are watched
     * @param keys the primary keys of the rows that were updated or deleted; null if they may be any
     */
    record Change(Table table, @Nullable List<Tuple> keys) {}

    /**
     * The next changes, or none after a wait of well under a second.
     *
     * @throws dev.eof.api.StoreException if changes may have been missed; the feed is then closed, and another opened
     */
    List<Change> poll();

    @Override
    void close();
}
