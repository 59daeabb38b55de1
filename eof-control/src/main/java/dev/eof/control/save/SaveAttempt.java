package dev.eof.control.save;

import static java.util.Objects.requireNonNull;

import dev.eof.api.GlobalID;
import dev.eof.api.PartialSaveException;
import dev.eof.api.UnknownOutcomeException;
import dev.eof.api.exchange.SaveEffects;
import dev.eof.api.exchange.Snapshot;
import dev.eof.api.exchange.UncommittedSnapshots;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.spi.ObjectChange.Kind;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.spi.StoreTransaction;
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
import java.util.HashSet;
import java.util.IdentityHashMap;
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
    private final IdentityHashMap<ManagedObject, @Nullable Object[]> results;
    private final StoredRows storedRows;
    private final NewKeys keys;
    private long committing;
    private @Nullable ManagedObject lastWritten;

    SaveAttempt(
            SaveParts parts,
            Stores stores,
            Conflicts conflicts,
            List<ManagedObject> objects,
            Replacements replacements,
            boolean parksForeignKeys,
            boolean avoidsNulls) {
        this.parts = parts;
        this.stores = stores;
        this.conflicts = conflicts;
        this.objects = objects;
        this.replacements = replacements;
        this.results = new IdentityHashMap<>(objects.size());
        this.keys = new NewKeys(objects.size());
        this.storedRows = new StoredRows(parts);
        this.parking = new ParkingValues(operations, parksForeignKeys, avoidsNulls);
    }

    /**
     * False, with everything rolled back, if a row was not as expected.
     *
     * @param careful whether even a single write is verified first. A trigger that changes the row in place of the
     *     write cannot otherwise be told from another writer.
     */
    boolean run(List<OpenStore> involved, Journal journal, VersionLocks locks, boolean careful) {
        ObjectContext context = parts.scope().context;
        objects.stream().filter(ManagedObject::isStored).forEach(object -> bases.put(object, conflicts.baseOf(object)));
        boolean journalled = involved.size() > 1 && journal.prepare(involved, context);
        try {
            locks.begin(involved, participants, parts.deferred());
            announceEntities();
            locks.check(participants);
            Commit commit = new Commit(List.copyOf(participants.values()), objects.size(), journal, journalled);
            plan();
            if (!writeAll(WriteOrder.of(operations, parking), commit, careful)) {
                Cleanup.all(participants.values(), participant -> participant.transaction.rollback());
                locks.release();
                parts.deferred().attemptFailed();
                return false;
            }
            storedRows.allWritten(operations);
            storedRows.readMissing(true, this::written);
            committing = System.nanoTime();
            commit.run(parts.deferred()::runLastStep);
        } catch (RuntimeException | Error e) {
            Cleanup.after(e, participants.values(), participant -> participant.transaction.rollback());
            Cleanup.after(e, List.of(locks), VersionLocks::release);
            Cleanup.after(e, List.of(parts.deferred()), DeferredCommit::attemptFailed);
            if (e instanceof PartialSaveException || e instanceof UnknownOutcomeException) {
                Set<Entity> uncertain =
                        objects.stream().map(ManagedObject::entity).collect(Collectors.toSet());
                stores.snapshots.invalidateAll(uncertain::contains);
            }
            throw e;
        }
        parts.deferred().attemptSucceeded();
        locks.releaseAfterCommit();
        try {
            storedRows.readMissing(false, this::written);
        } catch (RuntimeException e) {
            // The save stands. The rows that could not be read now are read when they are next needed.
            System.getLogger("dev.eof").log(System.Logger.Level.DEBUG, "Saved rows could not be read back", e);
        }
        return true;
    }

    /** The first row of the last batch, if it is a stored one. After a lost lock, that is the best guess at which was held. */
    @Nullable
    GlobalID lastRow() {
        return lastWritten != null && lastWritten.isStored() ? lastWritten.globalID() : null;
    }

    /** The entity of the last batch, for a message. */
    String lastEntity() {
        return (lastWritten != null ? lastWritten : objects.get(0)).entity().name();
    }

    boolean hasSparedForeignKey() {
        return parking.hasSparedForeignKey();
    }

    boolean hasLeftToNull() {
        return parking.hasLeftToNull();
    }

    private void announceEntities() {
        Set<Entity> entities = new HashSet<>();
        objects.forEach(object -> entities.add(object.entity()));
        participants.forEach((store, participant) -> SaveEffects.of(participant.transaction)
                .willWrite(entities.stream()
                        .filter(entity -> stores.of(entity.model()) == store)
                        .toList()));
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
            AttributeSet kept = object.layout()
                    .storeMade
                    .plus(AttributeSet.of(StoreDefaults.of(object)))
                    .minus(object.layout().version);
            return new Operation(
                    object,
                    Kind.UPDATE,
                    participantOf(object),
                    predecessor.row(),
                    kept.copy(predecessor.row(), values));
        }
        @Nullable Object[] base = bases.get(object);
        Operation operation = new Operation(
                object,
                base == null ? Kind.INSERT : Kind.UPDATE,
                participantOf(object),
                base == null ? values : base,
                values);
        operation.defaulted = StoreDefaults.of(object);
        return operation;
    }

    private static long numberAt(@Nullable Object[] values, Attribute attribute) {
        return values[attribute.index()] instanceof Number number ? number.longValue() : 0;
    }

    private boolean writeAll(List<List<Operation>> batches, Commit commit, boolean careful) {
        // Inserts expect no row, and a single write has no other that could alter its row.
        boolean mayInterfere = (careful || batches.size() > 1 || objects.size() > 1)
                && batches.stream().anyMatch(batch -> batch.get(0).kind != Kind.INSERT);
        for (Participant participant : mayInterfere ? participants.values() : List.<Participant>of()) {
            List<ObjectChange> changes = batches.stream()
                    .filter(batch -> batch.get(0).participant == participant)
                    .flatMap(List::stream)
                    .map(operation -> new ObjectChange(
                            operation.kind,
                            operation.entity(),
                            operation.kind == Kind.INSERT ? operation.values : operation.base,
                            operation.values))
                    .toList();
            if (!SaveEffects.of(participant.transaction).verify(changes)) {
                return false;
            }
        }
        return batches.stream()
                .allMatch(batch -> commit.write(batch.get(0).participant, batch.size(), () -> write(batch)));
    }

    private boolean write(List<Operation> batch) {
        lastWritten = batch.get(0).object;
        List<ObjectChange> all = new ArrayList<>(batch.size());
        List<ObjectChange> changes = new ArrayList<>(batch.size());
        for (Operation operation : batch) {
            keys.resolve(operation);
            ObjectChange change = operation.toChange();
            all.add(change);
            if (change.kind() != Kind.UPDATE || !change.changedAttributes().isEmpty()) {
                changes.add(change);
            }
        }
        Participant participant = batch.get(0).participant;
        if (!changes.isEmpty() && !participant.transaction.write(changes)) {
            return false;
        }
        // A replay must store the very values that the store made this time, which the changes now hold.
        changes.replaceAll(change ->
                change.defaulted().isEmpty() ? change : ObjectChange.insert(change.entity(), change.values()));
        participant.written.add(changes);
        for (int i = 0; i < batch.size(); i++) {
            if (batch.get(i).awaitsKey()) {
                keys.made(batch.get(i).object, all.get(i).values());
            }
        }
        storedRows.written(batch, all);
        return true;
    }

    Participant participantOf(ManagedObject object) {
        return requireNonNull(participants.get(stores.of(object.entity().model())));
    }

    /** The application's transaction that has yet to commit what was written, or null. */
    @Nullable
    UncommittedSnapshots joinedTransaction() {
        for (Participant participant : participants.values()) {
            if (participant.mode() == StoreTransaction.Mode.JOINED
                    && participant.store.snapshots(parts.scope().context) instanceof UncommittedSnapshots transaction) {
                return transaction;
            }
        }
        return null;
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

    StoredRows storedRows() {
        return storedRows;
    }
}
