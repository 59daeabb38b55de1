package dev.eof.control.save;

import dev.eof.api.Conflict;
import dev.eof.api.exchange.Snapshots;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.CooperatingObjectStore;
import dev.eof.api.value.Tuple;
import dev.eof.control.objects.AttributeSet;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Reads;
import dev.eof.control.store.Stores;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Finds the objects of the outermost context whose rows are not as their edits assume. */
final class Conflicts {
    private final SaveParts parts;
    private final Stores stores;

    Conflicts(SaveParts parts, Stores stores) {
        this.parts = parts;
        this.stores = stores;
    }

    /** Whether an object is in a conflict that no comparison in the store would show. */
    boolean isKnown(ManagedObject object) {
        if (!Reads.overwritten(object).isEmpty()) {
            return true;
        }
        AttributeSet insisted = insistedOn(object);
        if (insisted.isEmpty()) {
            return false;
        }
        @Nullable Object[] newest = parts.faults().newestRow(object);
        return newest == null
                || (parts.access().comparesRows(object.entity())
                        && !insisted.and(object.layout().guarded)
                                .differing(object.row(), newest)
                                .isEmpty());
    }

    /** The row that an update expects. Where the program has set a starting value again, it differs, so that the value is written. */
    @Nullable
    Object[] baseOf(ManagedObject object) {
        AttributeSet insisted = insistedOn(object);
        @Nullable Object[] newest = insisted.isEmpty() ? null : parts.faults().newestRow(object);
        return newest == null
                ? object.row()
                : insisted.differing(object.row(), newest).copy(newest, object.row());
    }

    /** The attributes that must be stored although they equal the row's. */
    private static AttributeSet insistedOn(ManagedObject object) {
        if (!object.isStored() || !object.isPresent()) {
            return AttributeSet.NONE;
        }
        AttributeSet written = object.layout().wholeProperties(object.change().written());
        return written.minus(written.differing(object.row(), object.values()));
    }

    /**
     * Reads the objects' rows, and publishes those that conflict, so that the next attempt starts from them.
     *
     * @param spoilt whether a write has failed, after which no transaction of the application can be read in
     */
    List<Conflict> find(List<ManagedObject> objects, boolean spoilt) {
        Map<Entity, List<ManagedObject>> byEntity = objects.stream()
                .filter(ManagedObject::isStored)
                .collect(Collectors.groupingBy(ManagedObject::entity, LinkedHashMap::new, Collectors.toList()));
        List<Conflict> conflicts = new ArrayList<>();
        byEntity.forEach((entity, stored) -> {
            long readAt = System.nanoTime();
            CooperatingObjectStore store = stores.storeOf(entity);
            Map<Tuple, @Nullable Object[]> rows = parts.access()
                    .rowsOf(
                            entity,
                            stored.stream().map(ManagedObject::row).toList(),
                            query -> store.select(query, spoilt ? null : parts.scope().context));
            Map<Tuple, @Nullable Object[]> visible = !parts.scope().visibility.restricts(entity)
                    ? rows
                    : parts.access()
                            .rowsOf(
                                    entity,
                                    stored.stream().map(ManagedObject::row).toList(),
                                    query -> store.select(query, spoilt ? null : parts.scope().context),
                                    parts.access().restrictions());
            Snapshots snapshots = spoilt ? stores.snapshots : parts.access().snapshotsOf(entity);
            for (ManagedObject object : stored) {
                @Nullable Object[] theirs = rows.get(entity.keyOf(object.row()));
                if (theirs == null
                        || (parts.access().comparesRows(entity) && entity.conflicts(object.row(), theirs))
                        || (!spoilt && isKnown(object))) {
                    conflicts.add(object.conflictWith(visible.get(entity.keyOf(object.row()))));
                    if (theirs == null) {
                        snapshots.vanished(entity, object.row(), readAt);
                    } else {
                        snapshots.record(entity, theirs, readAt, readAt);
                    }
                }
            }
        });
        return conflicts;
    }
}
