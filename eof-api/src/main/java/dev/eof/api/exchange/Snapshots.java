package dev.eof.api.exchange;

import static java.util.Objects.requireNonNull;

import dev.eof.api.GlobalID;
import dev.eof.api.ObjectsChangedInStore;
import dev.eof.api.Subscription;
import dev.eof.api.internal.Listeners;
import dev.eof.api.internal.WeakTable;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.value.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Snapshots by entity and key. Each lives as long as an object uses it. Thread-safe, with many small locks. Times are
 * values of {@link System#nanoTime}.
 */
public final class Snapshots {
    private static final int STRIPES = 16;

    private final AtomicReferenceArray<@Nullable Stripe> stripes;
    private final MembershipLog log = new MembershipLog();
    private final Listeners<Consumer<ObjectsChangedInStore>> listeners = new Listeners<>();

    public Snapshots(ModelGroup models) {
        this.stripes = new AtomicReferenceArray<>(models.entities().size() * STRIPES);
    }

    /** The snapshot, in any state, of the row whose key is in these values; or null. */
    public @Nullable Snapshot find(Entity entity, @Nullable Object[] values) {
        int hash = EntityKeys.hash(entity, values);
        Stripe stripe = stripe(entity, hash);
        synchronized (stripe) {
            return stripe.find(hash, values);
        }
    }

    /**
     * Records a fetched row, unless there is a snapshot that is current since the horizon or newer than the row.
     *
     * @param readAt when the request for the row began
     * @param horizon pass {@code readAt} to refresh
     */
    public Snapshot record(Entity entity, @Nullable Object[] values, long readAt, long horizon) {
        int hash = EntityKeys.hash(entity, values);
        Stripe stripe = stripe(entity, hash);
        synchronized (stripe) {
            Snapshot snapshot = stripe.find(hash, values);
            if (snapshot == null) {
                snapshot = new Snapshot(values, readAt);
                stripe.add(hash, snapshot);
            } else if (!snapshot.isCurrentSince(horizon) && snapshot.isBefore(readAt)) {
                replace(entity, snapshot, values, readAt);
            }
            return snapshot;
        }
    }

    /** Records values that are true now, such as those of a locked row, whatever was there. */
    public Snapshot overwrite(Entity entity, @Nullable Object[] values) {
        long now = System.nanoTime();
        synchronized (stripe(entity, EntityKeys.hash(entity, values))) {
            Snapshot snapshot = record(entity, values, now, now);
            replace(entity, snapshot, values, now);
            return snapshot;
        }
    }

    /**
     * Records a committed change.
     *
     * @param committing a time at which the change was written but not yet committed
     */
    public Snapshot saved(ObjectChange change, long committing) {
        Entity entity = change.entity();
        @Nullable Object[] values = change.values();
        synchronized (stripe(entity, EntityKeys.hash(entity, values))) {
            long now = System.nanoTime();
            Snapshot snapshot = find(entity, values);
            if (snapshot == null) {
                snapshot = record(entity, values, now, now);
            } else if (!snapshot.isBefore(committing) && change.kind() != ObjectChange.Kind.DELETE) {
                // Somebody recorded this row during the commit, and only the store knows which came first.
                boolean agree = snapshot.isCurrentSince(committing) && same(snapshot.values(), values);
                snapshot.set(snapshot.values(), now, agree ? Snapshot.CURRENT : Snapshot.STALE);
            } else if (change.kind() == ObjectChange.Kind.UPDATE) {
                snapshot.set(
                        merged(snapshot.values(), change), now, snapshot.isStale() ? Snapshot.STALE : Snapshot.CURRENT);
            } else {
                snapshot.set(values, now, Snapshot.CURRENT);
            }
            if (change.kind() == ObjectChange.Kind.DELETE) {
                snapshot.set(snapshot.values(), now, Snapshot.DELETED);
            }
            return snapshot;
        }
    }

    /** Makes objects read this row again before they next use its values. */
    public void invalidate(Entity entity, Snapshot snapshot) {
        synchronized (stripe(entity, EntityKeys.hash(entity, snapshot.values()))) {
            snapshot.set(
                    snapshot.values(), System.nanoTime(), snapshot.isDeleted() ? Snapshot.DELETED : Snapshot.STALE);
        }
    }

    /** Invalidates every snapshot of some entities, and every to-many list, and tells the listeners. */
    public void invalidateAll(Predicate<Entity> which) {
        List<GlobalID> invalidated = new ArrayList<>();
        for (int i = 0; i < stripes.length(); i++) {
            Stripe stripe = stripes.get(i);
            if (stripe != null && which.test(stripe.entity)) {
                synchronized (stripe) {
                    for (Snapshot snapshot : stripe.members()) {
                        invalidate(stripe.entity, snapshot);
                        if (hasListeners()) {
                            invalidated.add(stripe.entity.globalIDForSnapshot(snapshot.values()));
                        }
                    }
                }
            }
        }
        log.everythingChanged();
        post(new ObjectsChangedInStore(List.of(), List.of(), List.of(), invalidated));
    }

    /** Which to-many lists have changed lately. */
    public MembershipLog membershipLog() {
        return log;
    }

    public Subscription addListener(Consumer<ObjectsChangedInStore> listener) {
        return listeners.add(listener)::run;
    }

    public boolean hasListeners() {
        return !listeners.isEmpty();
    }

    /** Tells the listeners of committed changes. */
    public void post(List<ObjectChange> changes) {
        if (hasListeners()) {
            Function<ObjectChange.Kind, List<GlobalID>> ids = kind -> changes.stream()
                    .filter(change -> change.kind() == kind)
                    .map(change -> change.entity().globalIDForSnapshot(change.values()))
                    .distinct()
                    .toList();
            post(new ObjectsChangedInStore(
                    ids.apply(ObjectChange.Kind.INSERT),
                    ids.apply(ObjectChange.Kind.UPDATE),
                    ids.apply(ObjectChange.Kind.DELETE),
                    List.of()));
        }
    }

    /** Tells the listeners, unless nothing changed. */
    public void post(ObjectsChangedInStore changes) {
        if (!changes.isEmpty()) {
            listeners.tell(listener -> listener.accept(changes));
        }
    }

    private void replace(Entity entity, Snapshot snapshot, @Nullable Object[] values, long time) {
        @Nullable Object[] old = snapshot.values();
        boolean unchanged = same(old, values);
        snapshot.set(unchanged ? old : values, time, Snapshot.CURRENT);
        if (!unchanged) {
            log.changed(List.of(ObjectChange.update(entity, old, values)), null);
        }
    }

    /** Attributes that are not compared when locking may have moved on since the change's base. */
    private static @Nullable Object[] merged(@Nullable Object[] current, ObjectChange change) {
        if (current == change.base()) {
            return change.values();
        }
        @Nullable Object[] merged = current.clone();
        Stream.concat(change.changedAttributes().stream(), change.entity().lockingAttributes().stream())
                .forEach(attribute -> merged[attribute.index()] = change.values()[attribute.index()]);
        return merged;
    }

    private static boolean same(@Nullable Object[] a, @Nullable Object[] b) {
        for (int i = 0; i < a.length; i++) {
            if (!Values.equal(a[i], b[i])) {
                return false;
            }
        }
        return true;
    }

    private Stripe stripe(Entity entity, int hash) {
        int index = entity.index() * STRIPES + ((hash ^ (hash >>> 12)) >>> 8 & (STRIPES - 1));
        Stripe stripe = stripes.get(index);
        if (stripe == null) {
            stripes.compareAndSet(index, null, new Stripe(entity));
            stripe = requireNonNull(stripes.get(index));
        }
        return stripe;
    }

    private static final class Stripe extends WeakTable<Snapshot> {
        private final Entity entity;

        Stripe(Entity entity) {
            this.entity = entity;
        }

        @Override
        protected boolean matches(Snapshot member, @Nullable Object[] values) {
            return EntityKeys.same(entity, member.values(), values);
        }
    }
}
