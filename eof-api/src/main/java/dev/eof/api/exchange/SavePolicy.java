package dev.eof.api.exchange;

import dev.eof.api.spi.CooperatingObjectStore;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.spi.Query;
import dev.eof.api.spi.StoreTransaction;
import org.jspecify.annotations.Nullable;

/** What a database context tells the coordinator about its saves, beyond the SPI of stores. Thread-safe. */
public interface SavePolicy {
    /** The commands that the work of a {@code coordinator.transaction} has run in a store, and that its save must commit. */
    enum Commands {
        NONE,

        /** They only read, unless they called a function that writes. */
        QUERIES,

        /** No journal could repeat them. */
        WRITES
    }

    Commands commandsOf(ObjectContext context);

    /** Begins a context's transaction for bulk changes, or joins the one that it has. */
    BulkHold beginBulk(ObjectContext context);

    /** If not, a transaction holds the whole store. */
    boolean hasRowLocks();

    /** Begins a context's transaction unless it has one, and gives its connection for a statement of the application's. */
    Object connectionOf(ObjectContext context);

    /** Begins a context's transaction, which may see the store as it is now until it ends. */
    void isolate(ObjectContext context);

    /** Whether {@link StoreTransaction#prepareCommit} leaves a commit nothing to fail for but an outage. */
    boolean preparesCommits();

    /** Where a context's fetches and saves are recorded at the moment, such as apart in a transaction. */
    Snapshots snapshotsFor(ObjectContext context);

    /** Whether saves compare rows, which they do not under the update strategy {@code none}. */
    boolean comparesRows();

    /** Whether this is the policy of that very store, whose transactions {@link #selectWithin} therefore understands. */
    boolean belongsTo(CooperatingObjectStore store);

    /** Ends a transaction of any process by its {@link SaveEffects#transactionName}, if it is still open. */
    void abortTransaction(String name);

    /** Reads rows as one of the store's own saves sees them before its commit. */
    Cursor<@Nullable Object[]> selectWithin(StoreTransaction save, Query query);
}
