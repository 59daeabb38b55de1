package dev.eof.api.exchange;

import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import dev.eof.api.spi.StoreTransaction;
import org.jspecify.annotations.Nullable;

/** The open transaction of one store in which a context makes bulk changes. The context's save commits it. */
public interface BulkHold {
    /** What writes in the transaction. The caller neither commits it nor rolls it back. */
    StoreTransaction writer();

    /** Begins a save in the transaction, of the mode {@code JOINED}. Its commit does nothing, and after its failure the caller takes the transaction back. */
    StoreTransaction beginInterimSave();

    /** Whether {@link #select} would show what {@link StoreTransaction#writeAll} has done. */
    boolean readsBulkWrites();

    /**
     * Reads in the transaction. If the query locks, no other transaction's change of its rows can be overwritten
     * unseen: it has to wait, or the later write fails.
     */
    Cursor<@Nullable Object[]> select(Query query);

    /** Whether a query that locks takes locks on its rows, and so may be read whole into memory. */
    boolean locksRows();

    /** What the context has read in the transaction. */
    UncommittedSnapshots snapshots();

    /** Whether it is still the context's transaction, and has neither ended nor failed. */
    boolean isOpen();

    /** Whether it holds nothing but this context's bulk changes: no lock, command or save. */
    boolean isAlone();

    /** Rolls it back, unless it has ended. A thread's transaction goes on if this {@link #isAlone}, and otherwise fails. */
    void takeBack();
}
