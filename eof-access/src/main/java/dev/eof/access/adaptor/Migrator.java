package dev.eof.access.adaptor;

import dev.eof.api.UnsupportedByStoreException;
import java.util.List;
import java.util.Optional;

/**
 * One store's part in a migration: it shows what the store has, and turns changes into steps. The access layer finds the
 * changes, and checks that the data allows them. One thread uses it, outside any transaction.
 */
public interface Migrator extends AutoCloseable {
    /**
     * Waits, however long it takes, until no other migrator of any process holds this name in the store, and holds it
     * until {@link #close}. The death of its process frees it too. An interrupt ends the wait with an exception.
     */
    void lock(String name);

    /** Looks afresh for a table, under its name and its former names, as the store matches names. It changes nothing. */
    Optional<ExistingTable> find(TableDefinition table);

    /**
     * Plans all changes of one model, and changes nothing. They come in an order in which they can be made one by one,
     * and a step may make several. The store is as {@link #find} has last shown it.
     *
     * @throws UnsupportedByStoreException if the store cannot make one of them without loss, saying why and what to do
     */
    List<MigrationStep> stepsFor(List<SchemaChange> changes);

    /** What begins a comment of one line in the store's language. */
    default String commentMark() {
        return "--";
    }

    /** Frees its lock and its connection. */
    @Override
    void close();
}
