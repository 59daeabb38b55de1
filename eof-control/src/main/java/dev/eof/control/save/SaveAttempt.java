package dev.eof.control.save;

import static java.util.Objects.requireNonNull;

import dev.eof.api.PartialSaveException;
import dev.eof.api.UnknownOutcomeException;
import dev.eof.api.exchange.Snapshot;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.spi.ObjectChange.Kind;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.value.Tuple;
import dev.eof.control.journal.Commit;
import dev.eof.control.journal.Journal;
import dev.eof.control.journal.Participant;
import dev.eof.control.objects.AttributeSet;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.store.Cleanup;
import dev.eof.control.store.OpenStore;
import dev.eof.control.store.Stores;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One attempt to save to the stores: obtain keys, let every store write, then commit them all. It touches no object. */
final class SaveAttempt {
    private final SaveParts parts;
    private final Stores stores;
    private final Conflicts conflicts;
    private final List<ManagedObject> objects;
    private final Replacements replacements;
    private final List<Operation> operations = new ArrayList<>();
    private final ParkingValues parking;
    private final Map<OpenStore, Participant> participants = new LinkedHashMap<>();
    private final Map<ManagedObject, @Nullable Object[]> bases = new HashMap<>();
    private final Map<ManagedObject, @Nullable Object[]> results = new HashMap<>();
    private final Map<ManagedObject, @Nullable Object[]> readBack = new HashMap<>(2);
    private final NewKeys keys = new NewKeys();
    private long committing;

    SaveAttempt(
            SaveParts parts,
            Stores stores,
            Conflicts conflicts,
            List<ManagedObject> objects,
            Replacements replacements,
            boolean parksForeignKeys) {
        this.parts = parts;
        this.stores = stores;
        this.conflicts = conflicts;
        this.objects = objects;
        this.replacements = replacements;
        this.parking = new ParkingValues(operations, parksForeignKeys);
    }

    /** False, with everything rolled back, if a row was not as expected. */
    boolean run(List<OpenStore> involved, Journal journal) {
        ObjectContext context = parts.scope().context;
        objects.stream().filter(ManagedObject::isStored).forEach(object -> bases.put(object, conflicts.baseOf(object)));
        boolean journalled = involved.size() > 1 && journal.prepare(involved, context);
        try {
            involved.forEach(store ->
                    participants.put(store, new Participant(store, store.store().beginSave(context))));
            Commit commit = new Commit(List.copyOf(participants.values()), objects.size(), journalled ? journal : null);
            plan();
            for (List<Operation> batch : WriteOrder.of(operations, parking)) {
                if (!commit.write(batch.get(0).participant, batch.size(), () -> write(batch))) {
                    Cleanup.all(participants.values(), participant -> participant.transaction.rollback());
                    return false;
                }
            }
            readBack(true);
            committing = System.nanoTime();
            commit.run();
        } catch (RuntimeException | Error e) {
            Cleanup.after(e, participants.values(), participant -> participant.transaction.rollback());
            if (e instanceof PartialSaveException || e instanceof UnknownOutcomeException) {
                Set<Entity> uncertain =
                        objects.stream().map(ManagedObject::entity).collect(Collectors.toSet());
                stores.snapshots.invalidateAll(uncertain::contains);
            }
            throw e;
        }
        try {
            readBack(false);
        } catch (RuntimeException e) {
            // The save stands. The rows that could not be read now are read when they are next needed.
            System.getLogger("dev.eof").log(System.Logger.Level.DEBUG, "Saved rows could not be read back", e);
        }
        return true;
    }

    boolean hasSparedForeignKey() {
        return parking.hasSparedForeignKey();
    }

    private void plan() {
        for (ManagedObject object : objects) {
            if (object.isPresent()) {
                operations.add(insertOrUpdate(object));
            } else if (!replacements.isOverwritten(object)) {
                operations.add(new Operation(object, Kind.DELETE, participantOf(object), object.row(), object.row()));
            }
        }
        keys.assign(operations);
        operations.forEach(operation -> results.put(operation.object, operation.values));
        for (ManagedObject bystander : replacements.bystanders()) {
            operations.add(
                    new Operation(bystander, Kind.UPDATE, participantOf(bystander), bystander.row(), bystander.row()));
        }
    }

    private Operation insertOrUpdate(ManagedObject object) {
        ManagedObject predecessor = replacements.predecessorOf(object);
        @Nullable Object[] values = object.values().clone();
        // A row that comes back continues from its last version, so that an old reading never looks current again.
        object.entity().versionAttribute().ifPresent(version -> {
            long last = numberAt(values, version);
            Snapshot former = object.isStored() ? null : object.snapshot();
            last = former == null ? last : Math.max(last, numberAt(former.values(), version));
            last = predecessor == null ? last : Math.max(last, numberAt(predecessor.row(), version));
            values[version.index()] = version.type().convert(last + 1);
        });
        if (predecessor != null && replacements.isOverwritten(predecessor)) {
            AttributeSet kept = object.layout().storeMade.minus(object.layout().version);
            return new Operation(
                    object,
                    Kind.UPDATE,
                    participantOf(object),
                    predecessor.row(),
                    kept.copy(predecessor.row(), values));
        }
        @Nullable Object[] base = bases.get(object);
        return new Operation(
                object,
                base == null ? Kind.INSERT : Kind.UPDATE,
                participantOf(object),
                base == null ? values : base,
                values);
    }

    private static long numberAt(@Nullable Object[] values, Attribute attribute) {
        return values[attribute.index()] instanceof Number number ? number.longValue() : 0;
    }

    private boolean write(List<Operation> batch) {
        List<ObjectChange> changes = new ArrayList<>();
        Map<ManagedObject, @Nullable Object[]> awaiting = new HashMap<>();
        for (Operation operation : batch) {
            keys.resolve(operation);
            @Nullable Object[] values = operation.values;
            if (operation.awaitsKey()) {
                values = values.clone();
                values[operation.entity().primaryKey().get(0).index()] = null;
                awaiting.put(operation.object, values);
            }
            ObjectChange change = new ObjectChange(
                    operation.kind,
                    operation.entity(),
                    operation.kind == Kind.INSERT ? values : operation.base,
                    values);
            if (change.kind() != Kind.UPDATE || !change.changedAttributes().isEmpty()) {
                changes.add(change);
            }
        }
        Participant participant = batch.get(0).participant;
        if (!changes.isEmpty() && !participant.transaction.write(changes)) {
            return false;
        }
        participant.written.add(changes);
        awaiting.forEach(keys::made);
        return true;
    }

    /**
     * Reads the rows in which the store sets values. That happens before the commit wherever it can, since afterwards
     * someone else's change could be taken for the store's.
     */
    private void readBack(boolean beforeCommit) {
        Map<Entity, List<ManagedObject>> byEntity = new LinkedHashMap<>(2);
        for (ManagedObject object : objects) {
            if (object.entity().hasValuesFromStore()
                    && object.isPresent()
                    && participantOf(object).seesOwnWrites() == beforeCommit) {
                byEntity.computeIfAbsent(object.entity(), unused -> new ArrayList<>())
                        .add(object);
            }
        }
        byEntity.forEach((entity, some) -> {
            Participant participant = participantOf(some.get(0));
            Map<Tuple, @Nullable Object[]> rows = parts.access()
                    .rowsOf(
                            entity,
                            some.stream().map(this::written).toList(),
                            query -> beforeCommit
                                    ? participant.selectOwn(query)
                                    : participant.store.store().select(query, parts.scope().context));
            for (ManagedObject object : some) {
                @Nullable Object[] row = rows.get(entity.keyOf(written(object)));
                if (row != null) {
                    readBack.put(object, row);
                }
            }
        });
    }

    Participant participantOf(ManagedObject object) {
        return requireNonNull(participants.get(stores.of(object.entity().model())));
    }

    /** A time at which everything was written and nothing committed. */
    long committing() {
        return committing;
    }

    /** The row that the store was expected to have for a stored object. */
    @Nullable
    Object[] base(ManagedObject object) {
        return requireNonNull(bases.get(object));
    }

    /** The values that were written for an object, with its keys. */
    @Nullable
    Object[] written(ManagedObject object) {
        return keys.resolve(object, requireNonNull(results.get(object)));
    }

    /** The whole row as the store has it, if that was read. */
    @Nullable
    Object @Nullable [] readBack(ManagedObject object) {
        return readBack.get(object);
    }
}
