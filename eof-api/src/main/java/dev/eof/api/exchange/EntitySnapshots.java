package dev.eof.api.exchange;

import static java.util.Objects.requireNonNull;

import dev.eof.api.internal.WeakTable;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.value.Values;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The snapshots of one concrete entity, and its pages of rows that have none yet. Thread-safe, with many small locks. */
final class EntitySnapshots {
    private static final int STRIPES = 16;

    /** So much time before now is before the horizon of every context. */
    private static final long LONG_AGO = 1L << 62;

    final Entity entity;

    private final KeyChangeLog log;
    private final AtomicReferenceArray<@Nullable Stripe> stripes = new AtomicReferenceArray<>(STRIPES);
    private final List<WeakReference<RowPage>> pages = new ArrayList<>();
    private final AtomicLong lastWrite = new AtomicLong(System.nanoTime() - LONG_AGO);
    private volatile long lastRead = lastWrite.get();
    private volatile boolean hasPages;
    private volatile boolean hasHadDeletes;
    private int sweepAt = 256;

    EntitySnapshots(Entity entity, KeyChangeLog log) {
        this.entity = entity;
        this.log = log;
    }

    /** Whether a fetch whose context has this horizon could not use any snapshot that there is. */
    boolean hasNothingReadSince(long horizon) {
        return lastRead - horizon < 0;
    }

    boolean hasHadRows() {
        return hasPages || !hasNothingReadSince(System.nanoTime() - LONG_AGO / 2);
    }

    boolean hasHadDeletes() {
        return hasHadDeletes;
    }

    void publish(RowPage page, WeakReference<RowPage> reference) {
        synchronized (pages) {
            if (pages.size() >= sweepAt) {
                pages.removeIf(each -> each.refersTo(null));
                sweepAt = 2 * pages.size() + 256;
            }
            pages.add(reference);
            hasPages = true;
        }
        // A writer notes its time before it looks for pages, so either it sees this page or this sees its time.
        if (lastWrite.get() - page.readAt >= 0) {
            page.index();
        }
    }

    /** Gives the rows on pages that have the key in these values their snapshot. Null stands for all rows. */
    private void indexPages(@Nullable Object @Nullable [] values) {
        if (hasPages) {
            int hash = values == null ? 0 : EntityKeys.hash(entity, values);
            synchronized (pages) {
                pages.removeIf(reference -> {
                    RowPage page = reference.get();
                    if (page != null && values == null) {
                        page.index();
                    }
                    return page == null || page.indexKey(hash);
                });
                hasPages = !pages.isEmpty();
            }
        }
    }

    /** Notes that a row is about to change, or with null any, so that no page keeps older values unnoticed. */
    private void beforeWrite(@Nullable Object @Nullable [] values) {
        lastWrite.accumulateAndGet(System.nanoTime(), (last, now) -> now - last > 0 ? now : last);
        indexPages(values);
    }

    @Nullable
    Snapshot find(@Nullable Object[] values) {
        indexPages(values);
        int hash = EntityKeys.hash(entity, values);
        Stripe stripe = stripe(hash);
        synchronized (stripe) {
            return stripe.find(hash, values);
        }
    }

    Snapshot record(@Nullable Object[] values, long readAt, long horizon) {
        if (horizon == readAt) {
            beforeWrite(values);
        } else {
            indexPages(values);
        }
        return recordIndexed(values, readAt, horizon);
    }

    /** Records a page's row, of which the newest reading wins. */
    Snapshot recordDeferred(@Nullable Object[] values, long readAt) {
        Snapshot snapshot = recordIndexed(values, readAt, readAt);
        if (snapshot.values() != values || snapshot.isDeleted()) {
            // The holder's lists may be older than this snapshot.
            log.rowChanged(entity, values, snapshot);
        }
        return snapshot;
    }

    private Snapshot recordIndexed(@Nullable Object[] values, long readAt, long horizon) {
        if (readAt - lastRead > 0) {
            lastRead = readAt;
        }
        int hash = EntityKeys.hash(entity, values);
        Stripe stripe = stripe(hash);
        synchronized (stripe) {
            Snapshot snapshot = stripe.find(hash, values);
            if (snapshot == null) {
                snapshot = new Snapshot(values, readAt, readAt, Snapshot.CURRENT);
                stripe.add(hash, snapshot);
            } else if (!snapshot.isCurrentSince(horizon) && snapshot.isUntouchedSince(readAt)) {
                replace(snapshot, values, readAt);
            }
            return snapshot;
        }
    }

    Snapshot overwrite(@Nullable Object[] values) {
        beforeWrite(values);
        synchronized (stripe(EntityKeys.hash(entity, values))) {
            long now = System.nanoTime();
            Snapshot snapshot = recordIndexed(values, now, now);
            replace(snapshot, values, now);
            return snapshot;
        }
    }

    private void replace(Snapshot snapshot, @Nullable Object[] values, long time) {
        @Nullable Object[] old = snapshot.values();
        boolean wasDeleted = snapshot.isDeleted();
        snapshot.read(same(old, values) ? old : values, time);
        if (wasDeleted || snapshot.values() != old) {
            log.rowChanged(entity, wasDeleted ? null : old, snapshot);
        }
    }

    Snapshot saved(SavedRow row, long committing) {
        @Nullable Object[] values = row.change().values();
        beforeWrite(values);
        boolean deleted = row.change().kind() == ObjectChange.Kind.DELETE;
        boolean whole = row.certainty() == SavedRow.Certainty.ALL_VALUES;
        if (deleted) {
            hasHadDeletes = true;
        }
        int hash = EntityKeys.hash(entity, values);
        Stripe stripe = stripe(hash);
        synchronized (stripe) {
            long now = System.nanoTime();
            Snapshot snapshot = stripe.find(hash, values);
            if (snapshot == null) {
                snapshot = new Snapshot(
                        values,
                        whole ? committing : now - LONG_AGO,
                        now,
                        deleted ? Snapshot.DELETED : Snapshot.CURRENT);
                stripe.add(hash, snapshot);
            } else if (deleted) {
                snapshot.write(snapshot.values(), now, Snapshot.DELETED);
            } else if (!snapshot.isUntouchedSince(committing)) {
                // Somebody recorded this row during the commit, and only the store knows which came first.
                boolean agree =
                        snapshot.state() == Snapshot.CURRENT && same(snapshot.values(), row.over(snapshot.values()));
                snapshot.write(snapshot.values(), now, agree ? Snapshot.CURRENT : Snapshot.STALE);
            } else {
                if (whole) {
                    snapshot.read(values, committing);
                }
                snapshot.write(
                        row.over(snapshot.values()), now, snapshot.isStale() ? Snapshot.STALE : Snapshot.CURRENT);
            }
            return snapshot;
        }
    }

    Snapshot vanished(@Nullable Object[] values, long readAt) {
        beforeWrite(values);
        hasHadDeletes = true;
        int hash = EntityKeys.hash(entity, values);
        Stripe stripe = stripe(hash);
        synchronized (stripe) {
            Snapshot snapshot = stripe.find(hash, values);
            if (snapshot == null) {
                snapshot = new Snapshot(values, readAt, readAt, Snapshot.DELETED);
                stripe.add(hash, snapshot);
            } else if (!snapshot.isDeleted() && snapshot.isUntouchedSince(readAt)) {
                snapshot.write(snapshot.values(), readAt, Snapshot.DELETED);
                log.rowChanged(entity, null, snapshot);
            }
            return snapshot;
        }
    }

    void invalidate(Snapshot snapshot) {
        beforeWrite(snapshot.values());
        synchronized (stripe(EntityKeys.hash(entity, snapshot.values()))) {
            markStale(snapshot, false);
        }
        log.rowChanged(entity, null, snapshot);
    }

    /** Invalidates every snapshot, and shows each to a visitor. With {@code evenDeleted}, a row that was gone may be back. */
    void invalidateAll(boolean evenDeleted, Consumer<Snapshot> visitor) {
        beforeWrite(null);
        for (int i = 0; i < STRIPES; i++) {
            Stripe stripe = stripes.get(i);
            if (stripe != null) {
                synchronized (stripe) {
                    for (Snapshot snapshot : stripe.members()) {
                        markStale(snapshot, evenDeleted);
                        visitor.accept(snapshot);
                    }
                }
            }
        }
    }

    private static void markStale(Snapshot snapshot, boolean evenDeleted) {
        snapshot.write(
                snapshot.values(),
                System.nanoTime(),
                snapshot.isDeleted() && !evenDeleted ? Snapshot.DELETED : Snapshot.STALE);
    }

    private static boolean same(@Nullable Object[] a, @Nullable Object[] b) {
        for (int i = 0; i < a.length; i++) {
            if (!Values.equal(a[i], b[i])) {
                return false;
            }
        }
        return true;
    }

    private Stripe stripe(int hash) {
        int index = (hash ^ (hash >>> 12)) >>> 8 & (STRIPES - 1);
        Stripe stripe = stripes.get(index);
        if (stripe == null) {
            stripes.compareAndSet(index, null, new Stripe());
            stripe = requireNonNull(stripes.get(index));
        }
        return stripe;
    }

    private final class Stripe extends WeakTable<Snapshot> {
        @Override
        protected boolean matches(Snapshot member, @Nullable Object[] values) {
            return EntityKeys.same(entity, member.values(), values);
        }
    }
}
