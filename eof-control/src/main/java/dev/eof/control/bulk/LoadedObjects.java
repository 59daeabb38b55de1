package dev.eof.control.bulk;

import dev.eof.api.exchange.Snapshot;
import dev.eof.api.exchange.Snapshots;
import dev.eof.api.exchange.UncommittedSnapshots;
import dev.eof.api.model.Entity;
import dev.eof.api.value.Tuple;
import dev.eof.control.loading.FetchedObjects;
import dev.eof.control.objects.AttributeSet;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.save.SaveParts;
import dev.eof.control.store.Stores;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Makes a context's objects follow its own bulk change. Their rows are read before and after it, which tells the change
 * from what others have done meanwhile: only that is missed, or a conflict, as it would have been anyway.
 */
final class LoadedObjects {
    final Set<Entity> entities;

    private final SaveParts parts;
    private final FetchedObjects.Intake intake;
    private final Stores stores;
    private final Map<ManagedObject, @Nullable Object @Nullable []> before;

    /** Call it before the first write. */
    LoadedObjects(SaveParts parts, Stores stores, Set<Entity> entities) {
        this.parts = parts;
        this.intake = parts.intake();
        this.stores = stores;
        this.entities = entities;
        this.before = read();
    }

    private Map<ManagedObject, @Nullable Object @Nullable []> read() {
        Map<Entity, List<ManagedObject>> loaded = intake
                .identities()
                .storedObjects(entity ->
                        entities.contains(entity) && entity.embedding().isEmpty())
                .stream()
                .filter(object -> !object.is(ManagedObject.Flag.FAULT) && !object.is(ManagedObject.Flag.HIDDEN))
                .collect(Collectors.groupingBy(ManagedObject::entity));
        Map<ManagedObject, @Nullable Object @Nullable []> rows = new HashMap<>();
        loaded.forEach((entity, objects) -> {
            Map<Tuple, @Nullable Object[]> stored = intake.access()
                    .rowsOf(
                            entity,
                            objects.stream().map(ManagedObject::row).toList(),
                            query -> stores.storeOf(entity).select(query, intake.scope().context));
            objects.forEach(object -> rows.put(object, stored.get(entity.keyOf(object.row()))));
        });
        return rows;
    }

    void follow(BulkWriter writer, boolean mayHaveInserted) {
        for (Entity entity : entities) {
            if (intake.access().snapshotsOf(entity) instanceof UncommittedSnapshots uncommitted) {
                uncommitted.changedInBulk(entity, mayHaveInserted);
            }
        }
        // The log also ends what to-ones and display groups remember. A transaction's lists do not read it.
        stores.snapshots.log().membersUnknown(entities);
        intake.links().doubtAll(key -> key.holder().concreteEntities().stream().anyMatch(entities::contains));
        long readAt = System.nanoTime();
        read().forEach((object, after) -> {
            // An object may have been loaded by the stream of an upsert.
            @Nullable Object[] earlier = before.containsKey(object) ? before.get(object) : object.row();
            Snapshots snapshots = intake.access().snapshotsOf(object.entity());
            if (after == null) {
                vanish(object, earlier, snapshots.vanished(object.entity(), object.row(), readAt));
            } else {
                Snapshot now = snapshots.overwrite(object.entity(), after);
                move(object, earlier, now, writer.attributesWritten(object.entity()));
                if (earlier != null && object.row() == now.values()) {
                    intake.arrivals().projections.followBulkChange(object, earlier, writer.survivors::in);
                }
            }
        });
    }

    /** An object that has edits keeps them, and its save is a conflict. */
    private void vanish(ManagedObject object, @Nullable Object @Nullable [] earlier, Snapshot gone) {
        if (earlier == null) {
            return;
        }
        object.setSource(gone);
        if (!object.isEdited()) {
            intake.arrivals().arrive(object, null);
        } else if (!object.isPresent()) {
            parts.states().withdraw(object, object.values());
        }
    }

    private void move(ManagedObject object, @Nullable Object @Nullable [] earlier, Snapshot now, AttributeSet written) {
        @Nullable Object[] after = now.values();
        if (earlier != null && object.layout().all.differing(earlier, after).isEmpty()) {
            return;
        }
        @Nullable
        Object[] byOthers = earlier == null
                ? after
                : written.plus(object.layout().storeMade).copy(earlier, after);
        object.setSource(now);
        if (!object.isEdited()) {
            intake.arrivals().arrive(object, byOthers);
            parts.states().setRow(object, after, false);
            if (intake.scope().visibility.restricts(object.entity())) {
                parts.lists().restrictionKeeper().afterSave(List.of(object));
            }
        } else if (!intake.access().comparesRows(object.entity())
                || !object.entity().conflicts(object.row(), byOthers)) {
            intake.arrivals().rebaseOnBulkChange(object, after);
        }
    }
}
