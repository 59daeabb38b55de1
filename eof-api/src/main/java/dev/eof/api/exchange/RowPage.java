package dev.eof.api.exchange;

import dev.eof.api.model.Entity;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Rows of one large fetch that have no snapshots yet. Most such rows are read and dropped before anyone else asks about
 * them, so the coordinator keeps one weak reference for the page, and makes a row's snapshot when it first needs it. It finds the row by a
 * scan of the keys' hash codes. Once the scans have cost as much as all the snapshots would have, it makes those.
 *
 * <p>The fetching thread fills and publishes the page; any thread may then index it. A holder keeps its page alive, and
 * calls {@link #index(Holder)} before it changes its row.
 */
public final class RowPage {
    /** An object that shows one of the page's rows. */
    public interface Holder {
        /** The row as it was fetched, or null if the holder no longer belongs to the page. */
        @Nullable
        Object @Nullable [] rowOn(RowPage page);

        /** Makes the holder follow a snapshot from now on. Any thread may call this. */
        void follow(Snapshot snapshot);
    }

    /** The costs of making a snapshot and of any look at a page, in comparisons of hash codes. */
    private static final int SNAPSHOT_COST = 300;

    private static final int LOOK_COST = 30;

    final long readAt;

    private final EntitySnapshots table;
    private List<WeakReference<? extends Holder>> holders = new ArrayList<>(Batching.SIZE);
    private int[] hashes = new int[Batching.SIZE];
    private int lowest = Integer.MAX_VALUE;
    private int highest = Integer.MIN_VALUE;
    private long spent;
    private boolean published;

    RowPage(EntitySnapshots table, long readAt) {
        this.table = table;
        this.readAt = readAt;
    }

    public Entity entity() {
        return table.entity;
    }

    public void add(WeakReference<? extends Holder> holder, @Nullable Object[] row) {
        int hash = EntityKeys.hash(table.entity, row);
        if (holders.size() == hashes.length) {
            hashes = Arrays.copyOf(hashes, 2 * hashes.length);
        }
        hashes[holders.size()] = hash;
        lowest = Math.min(lowest, hash);
        highest = Math.max(highest, hash);
        holders.add(holder);
    }

    /** Hands the filled page to the coordinator, and gives the coordinator's reference, whose clearing takes it back. */
    public WeakReference<RowPage> publish() {
        synchronized (this) {
            published = true;
        }
        WeakReference<RowPage> reference = new WeakReference<>(this);
        table.publish(this, reference);
        return reference;
    }

    /** Gives each holder that is still alive its snapshot. */
    synchronized void index() {
        if (published) {
            holders.forEach(holder -> index(holder.get()));
            holders = List.of();
            hashes = new int[0];
        }
    }

    /** Gives one holder its snapshot. */
    public synchronized void index(@Nullable Holder holder) {
        @Nullable Object[] row = holder == null || !published ? null : holder.rowOn(this);
        if (holder != null && row != null) {
            holder.follow(table.recordDeferred(row, readAt));
        }
    }

    /** Gives their snapshots to at least the holders whose keys have a hash code. Returns whether all have theirs now. */
    synchronized boolean indexKey(int hash) {
        int scanned = hash < lowest || hash > highest ? 0 : holders.size();
        for (int i = 0; i < scanned; i++) {
            if (hashes[i] == hash) {
                index(holders.get(i).get());
            }
        }
        spent += LOOK_COST + scanned;
        if (spent > (long) SNAPSHOT_COST * holders.size()) {
            index();
        }
        return holders.isEmpty();
    }

    /** Indexes the page if most of its holders have been collected, so that the others do not keep their references. */
    public synchronized void compact() {
        if (2 * holders.stream().filter(holder -> holder.refersTo(null)).count() > holders.size()) {
            index();
        }
    }
}
