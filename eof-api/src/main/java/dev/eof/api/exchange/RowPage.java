package dev.eof.api.exchange;

import dev.eof.api.model.Entity;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Rows of one large fetch that have no snapshots yet. Most such rows are read and dropped before anyone else asks about
 * them, so the coordinator keeps one weak reference for the page, and makes the snapshots when it first needs one.
 *
 * <p>The fetching thread fills and publishes the page; any thread may then index it. A holder keeps its page alive, and
 * calls {@link #index} before it changes its row.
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

    final long readAt;

    private final EntitySnapshots table;
    private List<WeakReference<? extends Holder>> holders = new ArrayList<>(Batching.SIZE);
    private boolean published;

    RowPage(EntitySnapshots table, long readAt) {
        this.table = table;
        this.readAt = readAt;
    }

    public Entity entity() {
        return table.entity;
    }

    public void add(WeakReference<? extends Holder> holder) {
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
    public synchronized void index() {
        if (published) {
            for (int i = 0; i < holders.size(); i++) {
                Holder holder = holders.get(i).get();
                @Nullable Object[] row = holder == null ? null : holder.rowOn(this);
                if (holder != null && row != null) {
                    holder.follow(table.recordDeferred(row, readAt));
                }
            }
            holders = List.of();
        }
    }

    /** Indexes the page if most of its holders have been collected, so that the others do not keep their references. */
    public synchronized void compact() {
        if (2 * holders.stream().filter(holder -> holder.refersTo(null)).count() > holders.size()) {
            index();
        }
    }
}
