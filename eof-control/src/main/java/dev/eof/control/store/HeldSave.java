package dev.eof.control.store;

import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.exchange.BulkHold;
import dev.eof.api.exchange.UncommittedSnapshots;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.BulkWrite;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.CooperatingObjectStore;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.spi.Query;
import dev.eof.api.spi.StoreTransaction;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A context's bulk changes in a store that is no database context. They go into a save that begins early, and that the
 * context's own save takes over. If that save cannot read its own writes, they are also kept in a {@link WrittenRows}.
 */
final class HeldSave implements BulkHold, StoreTransaction {
    private final CooperatingObjectStore store;
    private final StoreTransaction save;
    private final UncommittedSnapshots snapshots;
    private final @Nullable WrittenRows unreadable;
    private final Runnable unlist;
    private final boolean tookLocks;
    private volatile boolean open = true;

    /**
     * @param entity one whose rows will change, by which this learns whether the save can read
     * @param unlist runs when the context's requests stop coming here
     */
    HeldSave(OpenStore owner, ObjectContext context, Entity entity, int mostRows, Runnable unlist) {
        this.store = owner.unwrapped();
        this.tookLocks = store.holdsLocks(context);
        this.snapshots = new UncommittedSnapshots(owner.modelGroup(), owner.snapshots());
        this.unlist = unlist;
        this.save = store.beginSave(context);
        try {
            Optional<Cursor<@Nullable Object[]>> probe =
                    save.selectLatest(Query.of(entity.table(), entity.primaryKey(), Condition.always())
                            .withPage(0, 1));
            probe.ifPresent(Cursor::close);
            this.unreadable = probe.isPresent() ? null : new WrittenRows(mostRows);
        } catch (RuntimeException e) {
            Cleanup.after(e, List.of(save), StoreTransaction::rollback);
            throw e;
        }
    }

    @Override
    public StoreTransaction writer() {
        return this;
    }

    @Override
    public boolean readsBulkWrites() {
        return unreadable == null;
    }

    /** Such a store need not lock, since each of its writes compares the row. */
    @Override
    public Cursor<@Nullable Object[]> select(Query query) {
        return read(query.withLocks(false));
    }

    Cursor<@Nullable Object[]> read(Query query) {
        return unreadable != null
                ? unreadable.over(query, committed -> store.select(committed, null))
                : save.selectLatest(query)
                        .orElseThrow(() -> new UnsupportedByStoreException("The store of "
                                + query.table().entity() + " cannot read it among uncommitted bulk changes."));
    }

    @Override
    public boolean locksRows() {
        return false;
    }

    @Override
    public UncommittedSnapshots snapshots() {
        return snapshots;
    }

    @Override
    public boolean isOpen() {
        return open;
    }

    @Override
    public boolean isAlone() {
        return !tookLocks;
    }

    @Override
    public void takeBack() {
        rollback();
    }

    @Override
    public Mode mode() {
        return save.mode();
    }

    @Override
    public List<Long> newKeys(Entity entity, int count, long above) {
        return save.newKeys(entity, count, above);
    }

    @Override
    public boolean write(List<ObjectChange> changes) {
        boolean written = save.write(changes);
        if (written && unreadable != null && open) {
            unreadable.add(changes);
        }
        return written;
    }

    @Override
    public OptionalLong writeAll(BulkWrite write) {
        return save.writeAll(write);
    }

    @Override
    public Optional<Cursor<@Nullable Object[]>> selectLatest(Query query) {
        return save.selectLatest(query);
    }

    @Override
    public void prepareCommit() {
        save.prepareCommit();
    }

    /** Hands the transaction to the context's save. */
    StoreTransaction takeOver() {
        open = false;
        unlist.run();
        return this;
    }

    @Override
    public void commit() {
        long committing = System.nanoTime();
        save.commit();
        snapshots.committed(committing);
    }

    @Override
    public void rollback() {
        takeOver();
        long rollingBack = System.nanoTime();
        try {
            save.rollback();
        } finally {
            snapshots.rolledBack(rollingBack);
        }
    }
}
