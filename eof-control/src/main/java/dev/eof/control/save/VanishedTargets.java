package dev.eof.control.save;

import dev.eof.api.ConflictException;
import dev.eof.api.ConstraintException;
import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.exchange.Snapshot;
import dev.eof.api.exchange.UncommittedSnapshots;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.value.Tuple;
import dev.eof.control.loading.References;
import dev.eof.control.objects.LookAhead;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Pending;
import dev.eof.control.properties.DeleteRules;
import dev.eof.control.store.Stores;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Refuses to store a new reference to a row that the coordinator knows to be gone. That row's delete rules have run
 * without this member, and a store without constraints would keep the key for ever.
 */
final class VanishedTargets {
    private VanishedTargets() {}

    static void check(SaveParts parts, Stores stores, List<ManagedObject> objects) {
        Map<ForeignKey, Map<Tuple, ManagedObject>> suspects = new LinkedHashMap<>();
        Map<ForeignKey, Boolean> guarded = new HashMap<>(2);
        LookAhead.forEach(objects, holder -> {
            for (ForeignKey key : holder.isPresent() ? holder.layout().foreignKeys : List.<ForeignKey>of()) {
                if ((holder.isStored() && !key.differs(holder.row(), holder.values()))
                        || !guarded.computeIfAbsent(key, VanishedTargets::hasRules)) {
                    continue;
                }
                Set<Tuple> added = new LinkedHashSet<>(References.keysIn(holder, key));
                if (holder.isStored()) {
                    key.keysIn(Pending.settleAll(holder.layout(), holder.row())).forEach(added::remove);
                }
                for (Tuple value : added) {
                    if (seemsGone(parts, stores, holder, key, value)) {
                        suspects.computeIfAbsent(key, unused -> new LinkedHashMap<>())
                                .put(value, holder);
                    }
                }
            }
        });
        suspects.forEach((key, holders) -> {
            // Another process may have put the row back.
            parts.access()
                    .fetch(key.target(), EntityKeys.fetchOf(key.target(), key.targetAttributes(), holders.keySet()))
                    .forEach(found -> holders.remove(Pending.keyOf(key, found)));
            holders.values().stream().findFirst().ifPresent(holder -> refuse(parts, holder, key));
        });
    }

    /** A column that may refer to any of several entities says nothing about one of them, and some keys may lead nowhere. */
    private static boolean hasRules(ForeignKey key) {
        return !key.isNullIfMissing()
                && key.target().concreteEntities().stream()
                        .anyMatch(owner ->
                                key.relationships().stream().anyMatch(each -> DeleteRules.concernsMembers(owner, each)))
                && key.holder().foreignKeys().stream()
                        .noneMatch(other -> other.attributes().equals(key.attributes())
                                && other.target().root() != key.target().root());
    }

    private static boolean seemsGone(
            SaveParts parts, Stores stores, ManagedObject holder, ForeignKey key, Tuple value) {
        ManagedObject target = parts.references().known(key, value);
        if (target == null
                && holder.attached(key) instanceof ManagedObject last
                && Pending.keyOf(key, last).equals(value)) {
            target = last;
        }
        if (target != null
                && target.exists()
                && (target.isUnsaved() || !(parts.scope().stable || target.needsLoading()))) {
            return false;
        }
        // A bulk delete leaves no snapshot of a row that was not loaded.
        if (parts.access().snapshotsOf(key.target()) instanceof UncommittedSnapshots transaction
                && transaction.hasBulkChangesOf(key.target())
                && !Pending.occursIn(value)
                && !parts.access().restrictions().hidesSomeOf(key.target())) {
            return true;
        }
        Snapshot snapshot = target == null ? null : target.top().snapshot();
        if ((snapshot != null && !snapshot.isStale()) || !key.refersToPrimaryKey() || Pending.occursIn(value)) {
            return snapshot != null && snapshot.isDeleted();
        }
        Entity entity = key.target();
        @Nullable
        Object[] row = entity.snapshotOf(entity.primaryKey(), value.toList().toArray());
        return entity.concreteEntities().stream()
                .anyMatch(kind -> stores.snapshots.isDeleted(kind, row)
                        || parts.access().snapshotsOf(kind).isDeleted(kind, row));
    }

    private static void refuse(SaveParts parts, ManagedObject holder, ForeignKey key) {
        ManagedObject target =
                parts.references().known(key, References.keysIn(holder, key).get(0));
        if (parts.scope().stable && target != null) {
            // A conflict makes the transaction start over.
            throw new ConflictException(List.of(target.conflictWith(null)));
        }
        throw new ConstraintException(
                ConstraintException.Kind.FOREIGN_KEY,
                holder.entity().name(),
                holder + " refers to a " + key.target()
                        + " that has been deleted. Nothing was saved. Give it another, or none.",
                null);
    }
}
