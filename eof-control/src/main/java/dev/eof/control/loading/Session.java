package dev.eof.control.loading;

import dev.eof.api.Conflict;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.ObjectNotFoundException;
import dev.eof.api.exchange.Batching;
import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.exchange.ObjectBatch;
import dev.eof.api.exchange.Snapshot;
import dev.eof.api.exchange.Snapshots;
import dev.eof.api.exchange.StoreSession;
import dev.eof.api.exchange.UncommittedSnapshots;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import dev.eof.control.edits.ObjectStates;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.ManagedObject.Flag;
import dev.eof.control.objects.Projection;
import dev.eof.control.objects.Scope;
import dev.eof.control.plan.Planner;
import dev.eof.control.store.Stores;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A context's answers to its stores. */
public final class Session implements StoreSession {
    private final Scope scope;
    private final FetchedObjects.Intake intake;
    private final ObjectStates states;
    private final Faults faults;
    private final MemberLists lists;
    private final Prefetcher prefetcher;
    private final Stores stores;
    private final @Nullable Session parent;
    private final Object lockOwner;
    private Consumer<UncommittedSnapshots> writingCommands = transaction -> {};

    public Session(
            FetchedObjects.Intake intake,
            ObjectStates states,
            Faults faults,
            MemberLists lists,
            Prefetcher prefetcher,
            Stores stores,
            @Nullable Session parent) {
        this.scope = intake.scope();
        this.intake = intake;
        this.states = states;
        this.faults = faults;
        this.lists = lists;
        this.prefetcher = prefetcher;
        this.stores = stores;
        this.parent = parent;
        this.lockOwner = parent == null ? new Object() : parent.lockOwner;
    }

    public Planner planner() {
        return intake.access().planner(this::deletedKeys);
    }

    private List<Tuple> deletedKeys(Entity entity) {
        List<Tuple> keys = new ArrayList<>();
        for (Session level = this; level != null; level = level.parent) {
            for (ManagedObject object : level.states.deleted(entity)) {
                if (!object.isUnsaved()) {
                    keys.add(entity.keyOf(object.top().row()));
                }
            }
        }
        return keys;
    }

    @Override
    public long horizon(Entity entity) {
        // An older snapshot may be hidden where the row is not, so a restricted fetch replaces it.
        return scope.visibility.restricts(entity)
                ? System.nanoTime()
                : intake.access().horizon(entity);
    }

    @Override
    public void beforeCommand(Entity entity) {
        intake.access().beforeCommand(entity);
    }

    /** Sets what hears of each command that is about to write in a transaction. */
    public void onWritingCommand(Consumer<UncommittedSnapshots> listener) {
        writingCommands = listener;
    }

    @Override
    public void beforeWritingCommand(UncommittedSnapshots transaction) {
        scope.requireWritable();
        writingCommands.accept(transaction);
    }

    /** Takes in the saves by which others have moved rows into or out of the restrictions. */
    public void catchUpIfRestricted() {
        if (scope.visibility.isRestricted()) {
            lists.catchUp();
        }
    }

    /** The object or fault that this context has for an ID, unless it is known to be hidden. */
    public @Nullable ManagedObject known(GlobalID globalID) {
        catchUpIfRestricted();
        ManagedObject known = intake.identities().find(globalID);
        Optional.ofNullable(known).ifPresent(this::settleVisibility);
        return known != null
                        && scope.visibility.restrictions().hidesRowsOf(known.entity())
                        && (known.isHidden() || (known.top().is(Flag.KEY_ONLY) && !known.exists()))
                ? null
                : known;
    }

    @Override
    public Object lockOwner() {
        return lockOwner;
    }

    @Override
    public ObjectContext outermostContext() {
        return scope.root.context;
    }

    @Override
    public boolean isCoordinatorTransaction() {
        return scope.stable && (scope.terms == null || !scope.terms.hasEnded());
    }

    @Override
    public boolean isBoundToThread() {
        return scope.terms != null;
    }

    @Override
    public Cursor<EntityRow> rows(
            FetchSpecification<?> specification, boolean locks, Function<Query, Cursor<@Nullable Object[]>> select) {
        scope.requireOpen();
        return scope.guarded(() -> planner()
                .rows(
                        specification,
                        locks,
                        select,
                        entity -> selectionOf(specification).guardedIn(scope.layoutOf(entity))));
    }

    /** The objects for the rows of a store that keeps no snapshots of its own. */
    public Cursor<EnterpriseObject> objects(
            FetchSpecification<?> specification,
            ObjectBatch.Delivery delivery,
            Function<Query, Cursor<@Nullable Object[]>> select) {
        Entity entity = stores.models.entity(specification.entityName());
        if (entity.embedding().isPresent()) {
            return embeddedObjects(entity, specification, delivery, select);
        }
        boolean refreshes = specification.refreshesRefetchedObjects() || specification.locksObjects();
        long readAt = System.nanoTime();
        return Batching.inBatches(rows(specification, specification.locksObjects(), select), Batching.SIZE, some -> {
            ObjectBatch batch = newBatch(specification, delivery);
            List<EnterpriseObject> objects = new ArrayList<>();
            Snapshots snapshots = intake.access().snapshotsOf(entity);
            if (refreshes) {
                for (EntityRow row : some) {
                    objects.add(batch.add(row, snapshots.record(row.entity(), row.values(), readAt, readAt), true));
                }
            } else {
                batch.addAll(some, snapshots, readAt, objects);
            }
            batch.awaken();
            return objects;
        });
    }

    private Cursor<EnterpriseObject> embeddedObjects(
            Entity entity,
            FetchSpecification<?> specification,
            ObjectBatch.Delivery delivery,
            Function<Query, Cursor<@Nullable Object[]>> select) {
        Function<List<EntityRow>, List<EnterpriseObject>> take = some -> scope.guarded(() -> {
            FetchedObjects batch = new FetchedObjects(intake, selectionOf(specification), delivery);
            List<EnterpriseObject> objects = new EmbeddedObjects(intake, entity).take(some, specification, batch);
            batch.awaken();
            return objects;
        });
        Cursor<EntityRow> rows = rows(specification, specification.locksObjects(), select);
        // A whole fetch asks for all its documents at once.
        return delivery == ObjectBatch.Delivery.WHOLE
                ? Cursor.of(take.apply(rows.toList()))
                : Batching.inBatches(rows, Batching.SIZE, take);
    }

    @Override
    public ObjectBatch newBatch(@Nullable FetchSpecification<?> specification, ObjectBatch.Delivery delivery) {
        FetchedObjects batch = new FetchedObjects(intake, selectionOf(specification), delivery);
        if (specification != null && specification.refreshesRefetchedObjects()) {
            batch.onDiscovery(this::announce);
        }
        return batch;
    }

    /** Lets other contexts' lists learn of rows that a refresh has found, unless a database transaction hides them. */
    private void announce(List<EntityRow> rows) {
        if (parent != null) {
            parent.announce(rows);
        } else if (intake.access().snapshotsOf(rows.get(0).entity()) == stores.snapshots) {
            lists.skipOwn(stores.snapshots.log().discovered(rows));
        }
    }

    /** Checks a specification, and gives what completes its objects. */
    public <T extends EnterpriseObject> FetchCompletion<T> completion(FetchSpecification<T> specification) {
        return new FetchCompletion<>(
                specification, stores.models.entity(specification.entityName()), scope, states, prefetcher);
    }

    @Override
    public UnaryOperator<List<EnterpriseObject>> completionOf(FetchSpecification<?> specification) {
        FetchCompletion<?> completion = completion(specification);
        return objects -> scope.guarded(() -> List.copyOf(completion.complete(objects)));
    }

    @Override
    public boolean isDeleted(EnterpriseObject object) {
        return scope.managed(object).isDeleted();
    }

    @Override
    public List<EnterpriseObject> instancesOf(
            List<EnterpriseObject> answer,
            FetchSpecification<?> specification,
            Consumer<FetchSpecification<?>> fromStore) {
        Entity entity = stores.models.entity(specification.entityName());
        return scope.guarded(() -> {
            catchUpIfRestricted();
            return new DelegateAnswer(intake, faults, entity, answer, this::instanceOf).load(fromStore);
        });
    }

    private Selection selectionOf(@Nullable FetchSpecification<?> specification) {
        return specification == null || intake.access().isOwnFetch(specification)
                ? Selection.NONE
                : Selection.of(stores.models.entity(specification.entityName()), specification);
    }

    @Override
    public @Nullable Object[] baseValues(GlobalID globalID) {
        return scope.guarded(() -> {
            ManagedObject object = faultFor(globalID);
            for (Session level = this; level != null; level = level.parent) {
                level.faults.forWriting(object);
                object = Objects.requireNonNullElse(object.inParent(), object);
            }
            return object.row();
        });
    }

    @Override
    public Conflict conflict(GlobalID globalID, @Nullable Object @Nullable [] theirs) {
        return scope.guarded(() -> faultFor(globalID).conflictWith(theirs));
    }

    /** The object for an ID: one that is here or above, a fault, or, where the ID does not tell the class, the fetched object. */
    public ManagedObject faultFor(GlobalID globalID) {
        catchUpIfRestricted();
        ManagedObject known = intake.identities().findInTree(globalID, true);
        if (known != null) {
            return unlessHidden(known);
        }
        if (globalID.isTemporary()) {
            throw new IllegalArgumentException(
                    globalID + " is not saved, so only its own context and those nested in it can have it.");
        }
        Entity entity = stores.models.entity(globalID.entityName());
        @Nullable Object[] key = entity.snapshotWithKey(globalID.keyValues());
        if (entity.concreteEntities().size() == 1 && entity.embedding().isEmpty()) {
            return intake.identities().fault(entity.concreteEntities().get(0), key);
        }
        return fetchByKey(entity, key).orElseThrow(() -> new ObjectNotFoundException(globalID));
    }

    /** Asks the store about a loaded object whose newer row may be hidden. */
    private void settleVisibility(ManagedObject object) {
        ManagedObject top = object.top();
        Snapshot snapshot = top.snapshot();
        if (snapshot != null && !snapshot.isStale() && !top.is(Flag.FAULT) && top.needsLoading()) {
            faults.tryFiring(object);
        }
    }

    /** A hidden object has values, and so cannot be handed out as a fault that will find no row. */
    private ManagedObject unlessHidden(ManagedObject object) {
        settleVisibility(object);
        ManagedObject top = object.top();
        if (!object.isHidden() || !top.isStored()) {
            return object;
        }
        return fetchByKey(top.entity(), top.row()).orElseThrow(() -> new ObjectNotFoundException(top.globalID()));
    }

    /** A delegate may have answered with more objects than were asked for. */
    private static boolean hasKey(ManagedObject object, Entity entity, @Nullable Object[] key) {
        ManagedObject top = object.top();
        return EntityKeys.same(entity, top.isStored() ? top.row() : top.values(), key);
    }

    private Optional<ManagedObject> fetchByKey(Entity entity, @Nullable Object[] key) {
        FetchSpecification<?> byKey = EntityKeys.fetchOf(entity, entity.primaryKey(), List.of(entity.keyOf(key)));
        for (ManagedObject found : intake.access().fetch(entity, byKey)) {
            if (hasKey(found, entity, key) && !found.isHidden()) {
                return Optional.of(found);
            }
        }
        return Optional.empty();
    }

    /** The object with the primary key in these values, from memory if it is there; empty if it has no row or is deleted. */
    public Optional<ManagedObject> find(Entity entity, @Nullable Object[] key) {
        catchUpIfRestricted();
        ManagedObject known = faults.findLoaded(entity, entity.globalIDForSnapshot(key));
        return (known != null ? Optional.of(known) : fetchByKey(entity, key)).filter(object -> !object.isDeleted());
    }

    /** This context's instance of an object of any context. */
    public ManagedObject localInstanceOf(ManagedObject other) {
        catchUpIfRestricted();
        return other.scope() == scope ? other : unlessHidden(instanceOf(other));
    }

    private ManagedObject instanceOf(ManagedObject other) {
        if (other.scope() == scope) {
            return other;
        }
        GlobalID id = other.globalID();
        Entity entity = stores.models.entity(id.entityName());
        Projection projection = other.top().projection();
        if (projection != null && other.scope().root == scope.root) {
            return intake.identities().local(other.top());
        }
        if (projection != null && !id.isTemporary()) {
            // Its position, which is part of its ID, may be another here.
            ManagedObject owner = instanceOf(projection.owner);
            faults.forReading(owner);
            return intake.identities().local(EmbeddedObjects.counterpartOf(other.top(), entity, owner.top(), intake));
        }
        return id.isTemporary()
                ? faultFor(id)
                : intake.identities().fault(entity, entity.snapshotWithKey(id.keyValues()));
    }
}
