package dev.eof.access.store;

import dev.eof.api.GlobalID;
import dev.eof.api.StoreException;
import dev.eof.api.exchange.SavePolicy;
import dev.eof.api.exchange.Snapshots;
import dev.eof.api.exchange.UncommittedSnapshots;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.Query;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** A transaction that reaches the store only when it first needs to. One thread uses it at a time. */
public final class Transaction {
    /** The rows that this transaction has locked. */
    public final Set<GlobalID> locked = new HashSet<>();

    private final OpenAdaptor store;
    private final ObservedChannel channel;
    private @Nullable UncommittedSnapshots privateSnapshots;
    private volatile RowClaims.@Nullable Holder claims;
    private boolean begun;
    private boolean failed;
    private int writers;
    private boolean hasBulkChanges;
    private boolean boundToThread;
    private boolean isolated;
    private boolean shared;
    private boolean loneWrite;
    private final AtomicBoolean ended = new AtomicBoolean();
    private Runnable atEnd = () -> {};
    private SavePolicy.Commands commands = SavePolicy.Commands.NONE;

    Transaction(OpenAdaptor store) {
        this.store = store;
        this.channel = store.openChannel();
    }

    void atEnd(Runnable action) {
        atEnd = action;
    }

    /** Notes that no other thread than the one which begins it could end it. */
    void bindToThread() {
        boundToThread = true;
    }

    /** Notes, before it has begun, that it will be one write of one row. */
    void expectLoneWrite() {
        loneWrite = true;
    }

    /** Begins it for reads that may not show others' commits, and that are therefore kept from other contexts. */
    public void isolate() {
        noteCommand(CommandEffect.READS);
        isolated = true;
        begunForWriting();
    }

    boolean isIsolated() {
        return isolated;
    }

    /** Begins it, and gives the driver's connection for a statement of the application's. */
    public Object connectionForApplication() {
        noteCommand(CommandEffect.READS);
        shared = true;
        return begunForWriting().connectionForApplication();
    }

    /** The commands that wait for the save of its context to commit them. */
    public SavePolicy.Commands commands() {
        return commands;
    }

    void noteCommand(CommandEffect effect) {
        if (commands != SavePolicy.Commands.WRITES) {
            commands = effect == CommandEffect.READS ? SavePolicy.Commands.QUERIES : SavePolicy.Commands.WRITES;
        }
    }

    /** Returns the channel without beginning the transaction in the store. */
    public ObservedChannel channel() {
        requireUsable();
        return channel;
    }

    boolean isUsable() {
        return !ended.get() && !failed;
    }

    /** How often it has been handed to work that may write. */
    int writers() {
        return writers;
    }

    /** Whether a context has begun bulk changes in it, which no command may commit. */
    boolean hasBulkChanges() {
        return hasBulkChanges;
    }

    void beginBulkChanges() {
        begunForWriting();
        hasBulkChanges = true;
    }

    public void requireUsable() {
        if (!isUsable()) {
            throw new StoreException("The transaction on " + store.environment.name()
                    + (ended.get() ? " has ended." : " has failed. Roll it back."));
        }
    }

    /** Returns the channel, after beginning the transaction in the store if that is still to do. */
    ObservedChannel begun() {
        ObservedChannel open = channel();
        if (!begun) {
            store.writerTurn.await(boundToThread);
            try {
                if (loneWrite) {
                    open.beginLoneWrite();
                } else {
                    open.begin();
                }
                begun = true;
            } finally {
                if (!begun) {
                    store.writerTurn.end();
                }
            }
        }
        return open;
    }

    /** Returns the begun channel for work that may write. From now on, what it reads is kept from other contexts. */
    public ObservedChannel begunForWriting() {
        writers++;
        if (privateSnapshots == null) {
            privateSnapshots = new UncommittedSnapshots(store.environment.modelGroup(), store.environment.snapshots());
        }
        return begun();
    }

    /** Reads and locks every row at once, so that a failure to lock shows here. Without row locks the transaction is the lock. */
    public List<@Nullable Object[]> lock(Query query) {
        if (!query.skipsLocked()) {
            return read(query);
        }
        requireUsable();
        RowClaims.Holder holder = Objects.requireNonNullElseGet(claims, store.claims::newHolder);
        claims = holder;
        return holder.lockFree(query, () -> read(query));
    }

    private List<@Nullable Object[]> read(Query query) {
        return store.reader.select(begun(), query.withLocks(store.hasRowLocks)).toList();
    }

    /**
     * Creates one of EOF's own tables if this transaction, which locks the whole store, is still empty and can restart.
     * Returns whether the table exists.
     */
    boolean ensureSystemTable(Entity entity) {
        if (store.systemTables.isEnsured(entity)) {
            return true;
        }
        if (!isEmpty()) {
            return begun().hasTable(entity.table());
        }
        restart();
        store.systemTables.ensure(entity);
        return true;
    }

    public Snapshots snapshots() {
        return privateSnapshots == null ? store.environment.snapshots() : privateSnapshots;
    }

    /** Whether starting over would lose nothing. */
    boolean isEmpty() {
        return locked.isEmpty() && privateSnapshots == null;
    }

    /** Rolls back in the store and gives up the writer's turn. The transaction can begin again. */
    void restart() {
        RowClaims.Holder holder = claims;
        if (holder != null) {
            holder.releaseAll();
        }
        if (begun) {
            begun = false;
            try {
                channel.rollback();
            } finally {
                store.writerTurn.end();
            }
        }
    }

    /** Undoes everything now, and is empty again. */
    void startOver() {
        UncommittedSnapshots undone = privateSnapshots;
        privateSnapshots = null;
        hasBulkChanges = false;
        long rollingBack = System.nanoTime();
        try {
            restart();
        } finally {
            if (undone != null) {
                undone.rolledBack(rollingBack);
            }
        }
    }

    /** Undoes everything now. The application has still to end the transaction. */
    void fail() {
        failed = true;
        locked.clear();
        restart();
    }

    public void commit() {
        try {
            ObservedChannel open = channel();
            if (begun) {
                long committing = System.nanoTime();
                open.dropAllUntaken();
                // After a statement that failed unseen, some databases would silently turn the commit into a rollback.
                if (shared && store.adaptor.preparesCommits()) {
                    open.prepareCommit();
                }
                open.commit();
                if (privateSnapshots != null) {
                    privateSnapshots.committed(committing);
                }
            }
        } catch (RuntimeException | Error e) {
            endQuietly();
            throw e;
        }
        endQuietly();
        if (privateSnapshots != null) {
            privateSnapshots.announceCommit();
        }
    }

    /** What a commit says of its outcome must not be replaced by a failure to tidy up. */
    private void endQuietly() {
        try {
            end();
        } catch (RuntimeException e) {
            System.getLogger("dev.eof").log(System.Logger.Level.WARNING, "Closing a channel failed", e);
        }
    }

    /** Rolls back whatever is not committed. */
    public void end() {
        if (ended.getAndSet(true)) {
            return;
        }
        atEnd.run();
        long rollingBack = System.nanoTime();
        try (channel) {
            restart();
        } finally {
            if (privateSnapshots != null) {
                privateSnapshots.rolledBack(rollingBack);
            }
        }
    }
}
