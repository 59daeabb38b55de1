package dev.eof.control.save;

import static java.util.Objects.requireNonNull;

import dev.eof.api.exchange.SaveEffects;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.value.Tuple;
import dev.eof.control.journal.Participant;
import dev.eof.control.objects.ManagedObject;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The rows of one attempt in which the store has set or altered values, as the store has them. */
final class StoredRows {
    private final SaveParts parts;
    private final Map<ManagedObject, Participant> altered = new LinkedHashMap<>(2);
    private final Map<ManagedObject, @Nullable Object[]> rows = new HashMap<>(2);
    private final Set<Entity> writingOtherRows = new HashSet<>(2);
    private final Set<Participant> unsettled = new HashSet<>(2);

    StoredRows(SaveParts parts) {
        this.parts = parts;
    }

    /** Takes note of a batch that has been written, with the change of each operation. */
    void written(List<Operation> batch, List<ObjectChange> changes) {
        Participant participant = batch.get(0).participant;
        Entity entity = batch.get(0).entity();
        SaveEffects effects = SaveEffects.of(participant.transaction);
        if (effects.writesOtherRows(entity)) {
            writingOtherRows.add(entity);
            unsettled.add(participant);
        }
        boolean alters = entity.hasValuesFromStore() || effects.altersValues(entity);
        if (!alters && entity.defaultedAttributes().isEmpty()) {
            return;
        }
        for (int i = 0; i < batch.size(); i++) {
            ManagedObject object = batch.get(i).object;
            if (object.isPresent()
                    && (alters || !changes.get(i).defaulted().isEmpty() || altered.containsKey(object))) {
                altered.put(object, participant);
                @Nullable Object[] row = effects.rowAfter(changes.get(i));
                if (row == null) {
                    rows.remove(object);
                } else {
                    rows.put(object, row);
                }
            }
        }
    }

    /** Where a write may have changed other rows, what the store said of any row before the last write is void. */
    void allWritten(List<Operation> operations) {
        unsettled.forEach(participant -> SaveEffects.of(participant.transaction).allWritten());
        for (Operation operation : unsettled.isEmpty() ? List.<Operation>of() : operations) {
            if (unsettled.contains(operation.participant)
                    && operation.object.isPresent()
                    && operation.object.isEdited()) {
                altered.put(operation.object, operation.participant);
                rows.remove(operation.object);
            }
        }
    }

    /**
     * Reads the rows that no write has returned. That happens before the commit wherever it can, since afterwards
     * someone else's change could be taken for the store's.
     *
     * @param written gives an object's values, with its key
     */
    void readMissing(boolean beforeCommit, Function<ManagedObject, @Nullable Object[]> written) {
        Map<Entity, List<ManagedObject>> byEntity = new LinkedHashMap<>(2);
        altered.forEach((object, participant) -> {
            if (object.isEdited() && !rows.containsKey(object) && participant.seesOwnWrites() == beforeCommit) {
                byEntity.computeIfAbsent(object.entity(), unused -> new ArrayList<>())
                        .add(object);
            }
        });
        byEntity.forEach((entity, some) -> {
            Participant participant = requireNonNull(altered.get(some.get(0)));
            Map<Tuple, @Nullable Object[]> found = parts.access()
                    .rowsOf(
                            entity,
                            some.stream().map(written).toList(),
                            query -> beforeCommit
                                    ? participant.selectOwn(query)
                                    : participant.store.store().select(query, parts.scope().context));
            for (ManagedObject object : some) {
                @Nullable Object[] row = found.get(entity.keyOf(written.apply(object)));
                if (row != null) {
                    rows.put(object, row);
                }
            }
        });
    }

    /** The whole row as the store has it, if that is known. */
    @Nullable
    Object @Nullable [] of(ManagedObject object) {
        return rows.get(object);
    }

    /** Whether the store may hold other values than those that were written, and has not said which. */
    boolean isUnknown(ManagedObject object) {
        return altered.containsKey(object) && !rows.containsKey(object);
    }

    /** The entities whose writes may have changed other rows. */
    Set<Entity> writingOtherRows() {
        return writingOtherRows;
    }
}
