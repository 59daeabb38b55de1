package dev.eof.control.save;

import static java.util.Objects.requireNonNull;

import dev.eof.api.Conflict;
import dev.eof.api.ConflictException;
import dev.eof.api.LockException;
import dev.eof.api.PartialSaveException;
import dev.eof.api.StoreException;
import dev.eof.api.UnknownOutcomeException;
import dev.eof.api.exchange.Snapshot;
import dev.eof.api.exchange.Snapshots;
import dev.eof.api.internal.Backoff;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.spi.ObjectChange.Kind;
import dev.eof.control.graph.Graph;
import dev.eof.control.graph.ManagedObject;
import dev.eof.control.store.Cleanup;
import dev.eof.control.store.OpenStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One attempt to save the outermost context: obtain keys, let every store write, then commit them all. */
final class StoreSave {
    private final Graph graph;
    private final Journal journal;
    private final List<ManagedObject> objects;
    private final Map<OpenStore, Participant> participants = new LinkedHashMap<>();
    private final Map<ManagedObject, @Nullable Object[]> results = new HashMap<>();
    private final NewKeys keys = new NewKeys();
    private long committing;

    private StoreSave(Graph graph, Journal journal, List<ManagedObject> objects) {
        this.graph = graph;
        this.journal = journal;
        this.objects = objects;
    }

    /** Saves, trying again while a store ends the transaction for the sake of another. Gives what tells the listeners. */
    static Runnable run(Graph graph, Journal journal, List<ManagedObject> objects) {
        List<OpenStore> stores = objects.stream()
                .map(object -> object.entity().model())
                .distinct()
                .map(graph.stores::of)
                .distinct()
                .sorted(Comparator.comparing(OpenStore::name))
                .toList();
        stores.forEach(journal::beforeUse);
        boolean mayRetry = stores.stream().noneMatch(store -> store.store().holdsLocks(graph.context));
        Duration patience = stores.stream()
                .map(store -> store.settings().lockTimeout())
                .max(Comparator.naturalOrder())
                .orElseThrow();
        Backoff backoff = new Backoff();
        while (true) {
            StoreSave save = new StoreSave(graph, journal, objects);
            LockException obstacle = null;
            try {
                if (save.attempt(stores)) {
                    return save.finish();
                }
            } catch (LockException e) {
                if (e.isTimeout()) {
                    throw e;
                }
                obstacle = e;
            }
            List<Conflict> conflicts = Conflicts.find(graph, objects);
            if (!conflicts.isEmpty()) {
                throw new ConflictException(conflicts);
            }
            if (!mayRetry || !backoff.pauseWithin(patience)) {
                if (Thread.currentThread().isInterrupted()) {
                    throw new StoreException(
                            "Interrupted while waiting to save to " + stores + ". Nothing was saved.", obstacle);
                }
                throw LockException.timeout(
                        "Other transactions kept the save to " + stores + " from its rows. Nothing was saved.",
                        obstacle);
            }
        }
    }

    /** False, with everything rolled back, if a row was not as expected. */
    private boolean attempt(List<OpenStore> stores) {
        boolean journalled = stores.size() > 1 && journal.prepare(stores, graph.context);
        try {
            stores.forEach(store ->
                    participants.put(store, new Participant(store, store.store().beginSave(graph.context))));
            Commit commit = new Commit(List.copyOf(participants.values()), objects.size(), journalled ? journal : null);
            List<Operation> operations = objects.stream().map(this::operation).toList();
            keys.assign(operations);
            operations.forEach(operation -> results.put(operation.object, operation.values));
            for (List<Operation> batch : WriteOrder.of(operations)) {
                if (!commit.write(batch.get(0).participant, batch.size(), () -> write(batch))) {
                    Cleanup.all(participants.values(), participant -> participant.transaction.rollback());
                    return false;
                }
            }
            committing = System.nanoTime();
            commit.run();
            return true;
        } catch (RuntimeException | Error e) {
            Cleanup.after(e, participants.values(), participant -> participant.transaction.rollback());
            if (e instanceof PartialSaveException || e instanceof UnknownOutcomeException) {
                graph.stores.snapshots.invalidateAll(
                        entity -> objects.stream().anyMatch(object -> object.entity() == entity));
            }
            throw e;
        }
    }

    private Operation operation(ManagedObject object) {
        Participant participant =
                requireNonNull(participants.get(graph.stores.of(object.entity().model())));
        if (!object.isPresent()) {
            return new Operation(object, Kind.DELETE, participant, object.base(), object.base());
        }
        @Nullable Object[] values = object.values().clone();
        object.entity().versionAttribute().ifPresent(version -> {
            long last = object.isStored() && object.base()[version.index()] instanceof Number number
                    ? number.longValue()
                    : 0;
            values[version.index()] = version.type().convert(last + 1);
        });
        return object.isStored()
                ? new Operation(object, Kind.UPDATE, participant, object.base(), values)
                : new Operation(object, Kind.INSERT, participant, values, values);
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

    /** Brings the snapshots and the objects up to date. Deletes come first, since an insert may reuse a key. */
    private Runnable finish() {
        List<ObjectChange> shared = new ArrayList<>();
        Map<ManagedObject, ObjectChange> changes = new LinkedHashMap<>();
        for (boolean present : new boolean[] {false, true}) {
            objects.stream()
                    .filter(object -> object.isPresent() == present)
                    .forEach(object -> changes.put(object, outcome(object)));
        }
        changes.forEach((object, change) -> {
            Entity entity = object.entity();
            Snapshots snapshots = graph.snapshotsOf(entity);
            Snapshot snapshot = snapshots.saved(change, committing);
            if (object.isPresent()) {
                graph.registry.stored(object, change.values(), snapshot);
                if (entity.hasValuesFromStore()) {
                    snapshots.invalidate(entity, snapshot);
                    graph.faults.unload(object);
                }
            } else {
                graph.registry.removed(object);
            }
            if (snapshots == graph.stores.snapshots) {
                shared.add(change);
            }
        });
        graph.stores.snapshots.membershipLog().changed(shared, graph.session.lockOwner());
        return () -> graph.stores.snapshots.post(shared);
    }

    private ObjectChange outcome(ManagedObject object) {
        if (!object.isPresent()) {
            return ObjectChange.delete(object.entity(), object.base());
        }
        @Nullable Object[] values = keys.resolve(object, requireNonNull(results.get(object)));
        return object.isStored()
                ? ObjectChange.update(object.entity(), object.base(), values)
                : ObjectChange.insert(object.entity(), values);
    }
}
