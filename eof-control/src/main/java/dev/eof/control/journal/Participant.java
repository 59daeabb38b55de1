package dev.eof.control.journal;

import dev.eof.api.GlobalID;
import dev.eof.api.exchange.SavePolicy;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.spi.Query;
import dev.eof.api.spi.StoreTransaction;
import dev.eof.control.store.OpenStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One store's share of one attempt to save. */
public final class Participant {
    public final OpenStore store;
    public final StoreTransaction transaction;

    /** What it has written, in order. */
    public final List<List<ObjectChange>> written = new ArrayList<>();

    /** Its place in the order of writing. */
    public int rank;

    /** Whether its transaction also holds commands that write, or bulk changes, which no journal could repeat. */
    final boolean hasCommands;

    /** Whether it writes in a transaction that a later commit will end together with the others. */
    final boolean isInterim;

    private final @Nullable BulkShare bulk;

    /** Begins the store's part, which takes over the context's locks. */
    public Participant(OpenStore store, ObjectContext context, @Nullable BulkShare bulk) {
        this.store = store;
        this.isInterim = false;
        this.bulk = bulk;
        this.hasCommands = store.commandsOf(context) == SavePolicy.Commands.WRITES || (bulk != null && bulk.leads());
        this.transaction = store.store().beginSave(context);
        if (bulk != null) {
            written.addAll(bulk.record());
        }
    }

    private Participant(BulkShare share) {
        this.store = share.store;
        this.isInterim = true;
        this.bulk = share;
        this.hasCommands = share.leads();
        this.transaction = share.hold.beginInterimSave();
    }

    /** Begins the store's part in a save that leaves its writes in a share, uncommitted. */
    public static Participant within(BulkShare share) {
        return new Participant(share);
    }

    public StoreTransaction.Mode mode() {
        return transaction.mode();
    }

    /** Reads what is committed now. Asking the store for a second connection could wait for ever on a busy pool. */
    Cursor<@Nullable Object[]> selectLatest(Query query) {
        return transaction.selectLatest(query).orElseGet(() -> store.store().select(query, null));
    }

    /** Whether {@link #selectOwn} shows what this has written, at a time when a failure can still undo the save. */
    public boolean seesOwnWrites() {
        return store.savePolicy() != null && mode() != StoreTransaction.Mode.IMMEDIATE;
    }

    /** Reads inside the transaction if the store is a database, and otherwise what is committed. */
    public Cursor<@Nullable Object[]> selectOwn(Query query) {
        SavePolicy policy = store.savePolicy();
        return policy != null ? policy.selectWithin(transaction, query) : selectLatest(query);
    }

    /** Reads before the save writes, in a store that is no database, what its bulk changes would otherwise cover up. */
    public Cursor<@Nullable Object[]> selectBeneathBulkChanges(Query query) {
        return bulk == null || (bulk.isKept() && !bulk.hasUnsavedChanges())
                ? selectLatest(query)
                : store.store().select(query, null);
    }

    boolean has(Entity table, String id) {
        return !selectLatest(JournalTables.keysOf(table, id)).toList().isEmpty();
    }

    boolean wroteAnyOf(Set<GlobalID> rows) {
        return written.stream()
                .flatMap(List::stream)
                .anyMatch(change -> rows.contains(change.entity().globalIDForSnapshot(change.values())));
    }

    /** Whether bulk changes of which there is no record may have reached one of some rows. */
    boolean mayHaveWrittenAnyOf(Set<GlobalID> rows) {
        return bulk != null && rows.stream().anyMatch(bulk::mayHaveWritten);
    }

    int writtenCount() {
        return written.stream().mapToInt(List::size).sum();
    }
}
