package dev.eof.api.exchange;

import static java.util.Objects.requireNonNull;

import dev.eof.api.GlobalID;
import dev.eof.api.ObjectsChangedInStore;
import dev.eof.api.Subscription;
import dev.eof.api.internal.Listeners;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.spi.ObjectChange;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Snapshots by entity and key: those that a coordinator's contexts share, or those of one database transaction. Each
 * lives as long as an object uses it. Thread-safe. Times are values of {@link System#nanoTime}.
 */
public sealed class Snapshots permits UncommittedSnapshots {
    private final ModelGroup models;
    private final AtomicReferenceArray<@Nullable EntitySnapshots> tables;
    private final KeyChangeLog log = new KeyChangeLog();
    private final Listeners<Consumer<ObjectsChangedInStore>> listeners = new Listeners<>();

    public Snapshots(ModelGroup models) {
        this.models = models;
        this.tables = new AtomicReferenceArray<>(models.entities().size());
    }

    /** The snapshot, in any state, of the row whose key is in these values; or null. */
    public final @Nullable Snapshot find(Entity entity, @Nullable Object[] values) {
        return of(entity).find(values);
    }

    /** Whether the row whose key is in these values is known to be gone. */
    public final boolean isDeleted(Entity entity, @Nullable Object[] values) {
        Snapshot snapshot = of(entity).hasHadDeletes() ? find(entity, values) : null;
        return snapshot != null && snapshot.isDeleted();
    }

    /**
     * Records a fetched row, unless there is a snapshot that is current since the horizon or newer than the row.
     *
     * @param readAt when the request for the row began
     * @param horizon pass {@code readAt} to refresh
     */
    public final Snapshot record(Entity entity, @Nullable Object[] values, long readAt, long horizon) {
        return of(entity).record(values, readAt, horizon);
    }

    /** Whether a fetch with this horizon could use none of an entity's snapshots, and so may put its rows on pages. */
    public final boolean hasNothingReadSince(Entity entity, long horizon) {
        return of(entity).hasNothingReadSince(horizon);
    }

    /** Whether any row of an entity has been read, even one that is still on a page. */
    public final boolean hasHadRows(Entity entity) {
        return of(entity).hasHadRows();
    }

    /** Starts a page for rows whose snapshots can wait. */
    public final RowPage newPage(Entity entity, long readAt) {
        return new RowPage(of(entity), readAt);
    }

    /** Records values that are true now, such as those of a locked row, whatever was there. */
    public final Snapshot overwrite(Entity entity, @Nullable Object[] values) {
        return of(entity).overwrite(values);
    }

    /**
     * Records what a commit did to one row. The caller logs and posts the commit's changes afterwards.
     *
     * @param committing a time at which the change was written but not yet committed
     */
    public Snapshot saved(SavedRow row, long committing) {
        return of(row.change().entity()).saved(row, committing);
    }

    /** Records that a request which began at a time found no row for the key in these values. */
    public final Snapshot vanished(Entity entity, @Nullable Object[] values, long readAt) {
        return of(entity).vanished(values, readAt);
    }

    /** Makes objects read this row again before they next use its values. */
    public final void invalidate(Entity entity, Snapshot snapshot) {
        of(entity).invalidate(snapshot);
    }

    /** Invalidates every snapshot of some entities, and every list of their objects, and tells the listeners. */
    public final void invalidateAll(Predicate<Entity> which) {
        invalidateAll(which, false);
    }

    final void invalidateAll(Predicate<Entity> which, boolean evenDeleted) {
        List<GlobalID> invalidated = new ArrayList<>();
        for (Entity entity : models.entities()) {
            EntitySnapshots table = tables.get(entity.index());
            if (table != null && which.test(entity)) {
                table.invalidateAll(evenDeleted, snapshot -> {
                    if (!listeners.isEmpty()) {
                        invalidated.add(entity.globalIDForSnapshot(snapshot.values()));
                    }
                });
            }
        }
        log.membersUnknown(models.entities().stream().filter(which).toList());
        post(new ObjectsChangedInStore(List.of(), List.of(), List.of(), invalidated));
    }

    /** Tells which rows have lately come, gone or moved between lists. */
    public final KeyChangeLog log() {
        return log;
    }

    public final Subscription addListener(Consumer<ObjectsChangedInStore> listener) {
        return listeners.add(listener)::run;
    }

    /** Tells the listeners of committed changes. */
    public final void post(List<SavedRow> rows) {
        if (!listeners.isEmpty()) {
            Function<ObjectChange.Kind, List<GlobalID>> ids = kind -> rows.stream()
                    .map(SavedRow::change)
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
    public final void post(ObjectsChangedInStore changes) {
        if (!changes.isEmpty()) {
            listeners.tell(listener -> listener.accept(changes));
        }
    }

    private EntitySnapshots of(Entity entity) {
        EntitySnapshots table = tables.get(entity.index());
        if (table == null) {
            tables.compareAndSet(entity.index(), null, new EntitySnapshots(entity, log));
            table = requireNonNull(tables.get(entity.index()));
        }
        return table;
    }
}
