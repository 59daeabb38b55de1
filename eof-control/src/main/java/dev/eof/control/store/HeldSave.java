package dev.eof.control.store;

import dev.eof.api.LockException;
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
    private final UncommittedSnapshots snapshots;
    private final @Nullable WrittenRows unreadable;
    private final Runnable unlist;
    private final boolean tookLocks;
    private volatile StoreTransaction save;
    private volatile boolean open = true;
    private volatile boolean overlapped;
    private boolean overtaken;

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
    public StoreTransaction beginInterimSave() {
        return new StoreTransaction() {
            @Override
            public Mode mode() {
                return Mode.JOINED;
            }

            @Override
            public List<Long> newKeys(Entity entity, int count, long above) {
                return HeldSave.this.newKeys(entity, count, above);
            }

            @Override
            public boolean write(List<ObjectChange> changes) {
                return HeldSave.this.write(changes);
            }

            @Override
            public Optional<Cursor<@Nullable Object[]>> selectLatest(Query query) {
                return Optional.of(select(query));
            }

            @Override
            public void commit() {}

            @Override
            public void rollback() {}
        };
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
        requireNotOvertaken();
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
        requireNotOvertaken();
        save.prepareCommit();
    }

    /** Hears that the store has let another save begin while this one was open. */
    void noteOverlap() {
        overlapped = true;
    }

    /** Hands the transaction to the context's save. */
    StoreTransaction takeOver(@Nullable ObjectContext context) {
        leave();
        if (overlapped && unreadable != null && !tookLocks) {
            try {
                beginAgain(context, unreadable);
            } catch (RuntimeException | Error e) {
                Cleanup.after(e, List.of(this), HeldSave::rollback);
                throw e;
            }
        }
        return this;
    }

    /** A save that cannot read the latest rows may work on a copy, whose commit would undo the saves since its beginning. */
    private void beginAgain(@Nullable ObjectContext context, WrittenRows written) {
        save.rollback();
        save = store.beginSave(context);
        overtaken = !written.repeatIn(save);
    }

    /** The failure waits for the save's first write, so that an unmet expected version is reported instead. */
    private void requireNotOvertaken() {
        if (overtaken) {
            throw LockException.aborted(
                    "Someone else has saved a row of this context's bulk changes since they ran. Nothing was saved.",
                    null);
        }
    }

    private void leave() {
        open = false;
        unlist.run();
    }

    @Override
    public void commit() {
        requireNotOvertaken();
        long committing = System.nanoTime();
        save.commit();
        snapshots.committed(committing);
    }

    @Override
    public void rollback() {
        leave();
        long rollingBack = System.nanoTime();
        try {
            save.rollback();
        } finally {
            snapshots.rolledBack(rollingBack);
        }
    }
}
