package dev.eof.control.save;

import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.value.Tuple;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.store.Stores;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The rows that one save deletes and inserts again under the same key. A foreign-key constraint would refuse the delete
 * while members refer to that key, so optional members let go of it meanwhile. If a member cannot, the old row is
 * overwritten in place.
 */
final class Replacements {
    private record RowKey(Entity entity, Tuple key) {}

    /** For each new object, the deleted one that had its primary key. */
    private final Map<ManagedObject, ManagedObject> predecessors = new HashMap<>(2);

    private final Set<ManagedObject> replaced = new HashSet<>(2);
    private final Set<ManagedObject> inPlace = new HashSet<>(2);
    private final Set<ManagedObject> bystanders = new LinkedHashSet<>(2);

    Replacements(SaveParts parts, Stores stores, List<ManagedObject> objects) {
        Map<RowKey, ManagedObject> deleted = new HashMap<>(2);
        for (ManagedObject object : objects) {
            if (!object.isPresent()) {
                deleted.put(new RowKey(object.entity(), object.entity().keyOf(object.row())), object);
            }
        }
        for (ManagedObject object : deleted.isEmpty() ? List.<ManagedObject>of() : objects) {
            ManagedObject old = object.isStored()
                    ? null
                    : deleted.get(new RowKey(object.entity(), object.entity().keyOf(object.values())));
            if (old != null) {
                predecessors.put(object, old);
                replaced.add(old);
            }
        }
        deleted.values().forEach(old -> findMembers(parts, stores, old));
    }

    private void findMembers(SaveParts parts, Stores stores, ManagedObject old) {
        List<ManagedObject> optional = new ArrayList<>();
        boolean anyRequired = false;
        for (ForeignKey key : old.layout().referringKeys) {
            boolean mayBeEnforced = !key.isList()
                    && !key.holder().isReadOnly()
                    && stores.of(key.holder().model()) == stores.of(old.entity().model())
                    && stores.storeOf(old.entity()).hasTransactions();
            if (mayBeEnforced && parts.navigator().isReplaced(old, key)) {
                for (ManagedObject member : parts.lists().of(old, key, 1).view()) {
                    if (member.isStored() && !key.differs(member.row(), member.values())) {
                        boolean canLetGo = !Cycles.nullable(member.entity(), key.attributes())
                                .isEmpty();
                        anyRequired |= !canLetGo;
                        if (canLetGo && !member.isEdited()) {
                            optional.add(member);
                        }
                    }
                }
            }
        }
        if (anyRequired && replaced.contains(old)) {
            inPlace.add(old);
        } else {
            bystanders.addAll(optional);
        }
    }

    /** The deleted object of the same entity whose primary key a new one takes, or null. */
    @Nullable
    ManagedObject predecessorOf(ManagedObject object) {
        return predecessors.get(object);
    }

    boolean isReplaced(ManagedObject deleted) {
        return replaced.contains(deleted);
    }

    /** Whether a deleted object's row is overwritten by its successor's values instead. */
    boolean isOverwritten(ManagedObject deleted) {
        return inPlace.contains(deleted);
    }

    /** The unedited objects whose rows must let go of a key for a moment. */
    Set<ManagedObject> bystanders() {
        return bystanders;
    }
}
