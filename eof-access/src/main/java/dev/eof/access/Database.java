package dev.eof.access;

import dev.eof.api.GlobalID;
import dev.eof.api.ObjectsChangedInStore;
import dev.eof.api.QueryException;
import dev.eof.api.exchange.Exchange;
import dev.eof.api.exchange.ShownRows;
import dev.eof.api.exchange.Snapshot;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The snapshots of one store's rows, by global ID. A snapshot is kept only while some object uses it. Maps go from
 * attribute name to value, with a present entry for each null. Embedded objects have no snapshots, and their
 * IDs are refused with a {@link QueryException}. Thread-safe.
 */
public final class Database {
    private final Exchange environment;

    Database(Exchange environment) {
        this.environment = environment;
    }

    /** The current snapshot, or null if there is none. */
    public @Nullable Map<String, @Nullable Object> snapshotForGlobalID(GlobalID globalID) {
        Snapshot snapshot = find(globalID);
        return snapshot == null || snapshot.isStale() || snapshot.isDeleted()
                ? null
                : ShownRows.of(entity(globalID), snapshot.values());
    }

    /**
     * Records or replaces a snapshot. Objects without edits show its values when they are next read.
     *
     * @return a token: the snapshot is kept at least as long as the caller holds it
     * @throws QueryException if the row has an unknown key or a value of the wrong type
     */
    public Object recordSnapshotForGlobalID(Map<String, ? extends @Nullable Object> row, GlobalID globalID) {
        Entity entity = entity(globalID);
        Snapshot snapshot = environment.snapshots().overwrite(entity, values(entity, row, globalID));
        environment.snapshots().post(new ObjectsChangedInStore(List.of(), List.of(globalID), List.of(), List.of()));
        return snapshot;
    }

    /** Makes objects without edits fetch the row again when they are next read. */
    public void forgetSnapshotForGlobalID(GlobalID globalID) {
        Snapshot snapshot = find(globalID);
        if (snapshot != null) {
            environment.snapshots().invalidate(entity(globalID), snapshot);
            environment.snapshots().post(new ObjectsChangedInStore(List.of(), List.of(), List.of(), List.of(globalID)));
        }
    }

    /** Makes objects without edits fetch their rows and to-many relationships again, for every entity of the store. */
    public void forgetAllSnapshots() {
        environment.snapshots().invalidateAll(entity -> environment.models().contains(entity.model()));
    }

    static @Nullable Object[] values(Entity entity, Map<String, ? extends @Nullable Object> row, GlobalID globalID) {
        @Nullable Object[] values = entity.snapshotWithKey(globalID.keyValues());
        ShownRows.taken(entity, row).forEach((key, value) -> {
            Attribute attribute = entity.attribute(key);
            try {
                if (!entity.primaryKey().contains(attribute)) {
                    values[attribute.index()] = attribute.toStored(value);
                }
            } catch (IllegalArgumentException e) {
                throw new QueryException("In the snapshot of " + globalID + ", " + key + ": " + e.getMessage() + ".");
            }
        });
        return values;
    }

    private @Nullable Snapshot find(GlobalID globalID) {
        Entity entity = entity(globalID);
        return globalID.isTemporary()
                ? null
                : environment.snapshots().find(entity, entity.snapshotWithKey(globalID.keyValues()));
    }

    private Entity entity(GlobalID globalID) {
        return StoredEntities.require(
                environment.modelGroup().entity(globalID.entityName()), "looked up among the snapshots");
    }
}
