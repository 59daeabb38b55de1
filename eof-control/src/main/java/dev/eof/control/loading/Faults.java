package dev.eof.control.loading;

import static java.util.Objects.requireNonNull;

import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.ObjectNotFoundException;
import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.exchange.Snapshot;
import dev.eof.api.model.Entity;
import dev.eof.api.value.Tuple;
import dev.eof.control.edits.Arrivals;
import dev.eof.control.edits.Projections;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.ManagedObject.Flag;
import dev.eof.control.objects.ObjectLoader;
import dev.eof.control.objects.Projection;
import dev.eof.control.objects.Reads;
import dev.eof.control.objects.Scope;
import dev.eof.control.objects.Siblings;
import dev.eof.control.restriction.Restrictions;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Gives objects their values: when faults fire, when others have saved, and when the program asks for fresh ones. */
public final class Faults implements ObjectLoader {
    private final Scope scope;
    private final FetchedObjects.Intake intake;
    private final Arrivals arrivals;
    private final StoreAccess access;
    private final @Nullable Faults parent;
    private Predicate<ManagedObject> fillsMissing = object -> false;
    private @Nullable GlobalID vanishedDestination;

    /** During a prefetch, overrides smaller batch sizes in the model. */
    int leastBatch = 1;

    public Faults(FetchedObjects.Intake intake, @Nullable Faults parent) {
        this.scope = intake.scope();
        this.intake = intake;
        this.arrivals = intake.arrivals();
        this.access = intake.access();
        this.parent = parent;
    }

    /** Sets what may give values to a fault that has no row, and tells whether it did. */
    public void fillMissingWith(Predicate<ManagedObject> filler) {
        fillsMissing = filler;
    }

    /** The values to read: the latest that are known, unless the object has edits or the view is stable. */
    public @Nullable Object[] forReading(ManagedObject object) {
        if (!object.isUpToDate()) {
            if (object.is(Flag.FAULT) || (object.needsLoading() && !scope.isClosed())) {
                fire(object);
            } else {
                arrivals.adopt(object);
            }
            wakeIfWaiting(object);
        }
        return object.values();
    }

    @Override
    public @Nullable Object[] forWriting(ManagedObject object) {
        if (object.is(Flag.FAULT)) {
            fire(object);
        } else {
            arrivals.beforeWrite(object);
        }
        wakeIfWaiting(object);
        return object.values();
    }

    @Override
    public @Nullable Object[] forInserting(ManagedObject object) {
        forWriting(object);
        if (object.isStored() && object.isPresent() && newestRow(object) == null) {
            arrivals.withdrawGone(object);
        }
        return object.values();
    }

    private static void wakeIfWaiting(ManagedObject object) {
        if (object.is(Flag.WAITING)) {
            FetchedObjects.wakeFromTheTop(object);
        }
    }

    @Override
    public @Nullable Object @Nullable [] newestRow(ManagedObject object) {
        ManagedObject original = object.inParent();
        if (original != null && parent != null) {
            parent.arrivals.revive(original);
            if (original.isEdited() || !original.isStored()) {
                return original.valuesUnlessDeleted();
            }
            return parent.newestRow(original);
        }
        Projection projection = object.projection();
        if (projection != null) {
            return Projections.rowIn(object, projection.owner.isStored() ? newestRow(projection.owner) : null);
        }
        Snapshot snapshot = object.snapshot();
        if (snapshot != null && snapshot.isStale()) {
            snapshot = access.reread(object);
        }
        return snapshot == null ? object.row() : snapshot.isDeleted() ? null : snapshot.values();
    }

    private void fire(ManagedObject object) {
        if (!tryFiring(object)) {
            fillOrThrow(object);
        }
    }

    /** Fires a fault, and tells whether it has a row. One without is left for whoever reads it. */
    boolean tryFiring(ManagedObject object) {
        if (object.needsLoading()) {
            scope.requireOpen();
            int most = Math.max(leastBatch, object.siblings().batchSize());
            // Siblings come along only to share a request.
            load(
                    object.entity(),
                    needsRequest(object)
                            ? Siblings.around(object, this::isWorthLoading, count -> count < most)
                            : List.of(object));
        }
        return !object.is(Flag.FAULT);
    }

    private boolean isWorthLoading(ManagedObject sibling) {
        return sibling.needsLoading() && (!sibling.is(Flag.GONE) || scope.absences.isDoubted(sibling));
    }

    /**
     * Loads a destination that may be missing or hidden, and tells whether it is neither. One that the context has
     * deleted counts as there, as it does for any to-one.
     */
    boolean isThere(ManagedObject target) {
        arrivals.adopt(target);
        if (!scope.isClosed() && scope.absences.isDoubted(target) && !target.needsLoading() && !target.exists()) {
            refetchOutermost(List.of(target));
            arrivals.adopt(target);
        } else if (!scope.absences.isKnown(target) || !target.top().is(Flag.FAULT)) {
            if (!scope.isClosed() || target.is(Flag.FAULT)) {
                tryFiring(target);
            }
        }
        boolean there = !target.isHidden() && (target.isDeleted() || (!target.is(Flag.FAULT) && target.exists()));
        if (there) {
            scope.absences.forget(target);
        } else {
            scope.absences.note(target);
        }
        return there;
    }

    private boolean needsRequest(ManagedObject object) {
        ManagedObject original = object.inParent();
        if (original != null && parent != null) {
            return original.needsLoading() && parent.needsRequest(original);
        }
        Projection projection = object.projection();
        return projection != null
                ? projection.owner.needsLoading() && needsRequest(projection.owner)
                : access.usableSnapshot(object.entity(), object.row()) == null;
    }

    /** Loads objects of one concrete entity. Those that have no row are faults afterwards. */
    private void load(Entity entity, List<ManagedObject> objects) {
        FetchedObjects batch = intake.newBatch();
        if (parent != null) {
            List<ManagedObject> originals = objects.stream()
                    .map(object -> requireNonNull(object.inParent()))
                    .toList();
            parent.load(
                    entity,
                    originals.stream().filter(ManagedObject::needsLoading).toList());
            for (ManagedObject original : originals) {
                parent.arrivals.adopt(original);
                ManagedObject object = batch.takeFromParent(original);
                if (original.is(Flag.FAULT)) {
                    missing(object);
                }
            }
        } else if (entity.embedding().isPresent()) {
            loadThroughOwners(objects, batch);
        } else {
            List<ManagedObject> unknown = new ArrayList<>();
            for (ManagedObject object : objects) {
                Snapshot snapshot = access.usableSnapshot(entity, object.row());
                if (snapshot == null) {
                    unknown.add(object);
                } else {
                    batch.take(entity, snapshot, false);
                }
            }
            for (ManagedObject object : fetchAgain(entity, unknown, false)) {
                // An object that has only moved out of sight keeps its values, as one does whose row was deleted.
                Snapshot snapshot = object.snapshot();
                if (!object.is(Flag.HIDDEN) || object.is(Flag.FAULT) || snapshot == null || snapshot.isStale()) {
                    missing(object);
                }
            }
        }
        batch.awaken();
    }

    private void loadThroughOwners(List<ManagedObject> members, FetchedObjects batch) {
        byEntity(members.stream()
                        .map(member -> requireNonNull(member.projection()).owner)
                        .filter(ManagedObject::needsLoading)
                        .distinct()
                        .toList())
                .forEach(this::load);
        for (ManagedObject member : members) {
            arrivals.adopt(member);
            if (member.is(Flag.GONE)) {
                missing(member);
            } else {
                batch.takeProjected(member);
            }
        }
    }

    private static Map<Entity, List<ManagedObject>> byEntity(Collection<ManagedObject> objects) {
        return objects.stream()
                .collect(Collectors.groupingBy(ManagedObject::entity, LinkedHashMap::new, Collectors.toList()));
    }

    private void missing(ManagedObject object) {
        if (!object.isEdited() && object.isStored()) {
            arrivals.arrive(object, null);
            object.set(Flag.FAULT, true);
            scope.absences.note(object);
        }
    }

    /** Fetches objects of one concrete entity of the outermost context by key, and gives those that have no row. */
    private List<ManagedObject> fetchAgain(Entity entity, List<ManagedObject> objects, boolean refreshes) {
        if (objects.isEmpty()) {
            return List.of();
        }
        List<Tuple> keys =
                objects.stream().map(object -> entity.keyOf(object.row())).toList();
        FetchSpecification<?> rows =
                EntityKeys.fetchOf(entity, entity.primaryKey(), keys).shallow();
        long readAt = System.nanoTime();
        Set<ManagedObject> found = new HashSet<>(access.fetch(entity, refreshes ? rows.refreshing() : rows));
        List<ManagedObject> gone = objects.stream()
                .filter(object -> !found.contains(object) && object.isStored())
                .toList();
        // A key that never had a row tells other contexts nothing.
        List<ManagedObject> lost = gone.stream()
                .filter(object -> !object.is(Flag.KEY_ONLY) && !object.is(Flag.GONE))
                .toList();
        Set<Tuple> hidden = scope.visibility.restricts(entity) ? keysStillStored(entity, lost) : Set.of();
        for (ManagedObject object : lost) {
            if (!hidden.contains(entity.keyOf(object.row()))) {
                object.setSource(access.snapshotsOf(entity).vanished(entity, object.row(), readAt));
            } else if (!object.isEdited()) {
                arrivals.hide(object);
            }
        }
        return gone;
    }

    /** Other contexts must not be told that a row has vanished when it is only hidden from this one. */
    private Set<Tuple> keysStillStored(Entity entity, List<ManagedObject> objects) {
        List<Tuple> keys =
                objects.stream().map(object -> entity.keyOf(object.row())).toList();
        return access.rowsWith(entity, entity.primaryKey(), keys, Restrictions.NONE).stream()
                .map(entity::keyOf)
                .collect(Collectors.toSet());
    }

    /** Reads the rows of the outermost context's objects again. The unedited ones take them, even in a stable view. */
    public List<ManagedObject> refetch(Collection<ManagedObject> objects) {
        List<ManagedObject> gone = new ArrayList<>();
        byEntity(objects)
                .forEach((entity, some) -> gone.addAll(
                        entity.embedding().isPresent() ? refetchDocuments(some) : fetchAgain(entity, some, true)));
        gone.stream().filter(object -> !object.isEdited()).forEach(object -> arrivals.arrive(object, null));
        return gone;
    }

    /** Gives the embedded objects that are no longer there. */
    private List<ManagedObject> refetchDocuments(List<ManagedObject> members) {
        refetch(members.stream()
                .map(ManagedObject::document)
                .filter(ManagedObject::isStored)
                .distinct()
                .toList());
        members.forEach(arrivals::adopt);
        return members.stream().filter(member -> member.is(Flag.GONE)).toList();
    }

    /** Reads the saved rows of some objects again, into the outermost context, from which nested ones take them. */
    void refetchOutermost(List<ManagedObject> objects) {
        if (parent != null) {
            parent.refetchOutermost(objects);
        } else {
            refetch(objects.stream()
                    .map(ManagedObject::top)
                    .filter(ManagedObject::isStored)
                    .toList());
        }
    }

    private void fillOrThrow(ManagedObject object) {
        ManagedObject original = object.inParent();
        if (original != null && scope.visibility.rejects(original)) {
            throw new ObjectNotFoundException(object.globalID());
        }
        if (original != null && parent != null) {
            original.set(Flag.DESTINATION, original.is(Flag.DESTINATION) || object.is(Flag.DESTINATION));
            parent.fillOrThrow(original);
            arrivals.fill(object);
        } else if (object.layout().embedded != null || !fillsMissing.test(object)) {
            vanishedDestination = object.is(Flag.DESTINATION) ? object.globalID() : vanishedDestination;
            throw new ObjectNotFoundException(object.globalID());
        }
        object.wake(false);
    }

    /** Whether a failure is that of a fault to which a foreign key had led. */
    public boolean isVanishedDestination(ObjectNotFoundException failure) {
        return failure.globalID().equals(vanishedDestination);
    }

    /** The object for an ID if it can be had without a request. */
    public @Nullable ManagedObject findLoaded(Entity entity, GlobalID id) {
        if (access.storeOf(entity).locksEveryFetch()) {
            return null;
        }
        ManagedObject known = intake.identities().findInTree(id, true);
        ManagedObject outermost = known == null ? null : known.top();
        if (known != null && scope.visibility.isRestricted()) {
            arrivals.adopt(known);
        }

        if (outermost == null) {
            Snapshot snapshot = access.usableSnapshot(entity, entity.snapshotWithKey(id.keyValues()));
            if (snapshot == null) {
                return null;
            }
            FetchedObjects batch = intake.outermost().newBatch();
            outermost = batch.take(entity, snapshot, false);
            batch.awaken();
            if (outermost.is(Flag.FAULT)) {
                return null;
            }
        } else if (outermost.needsLoading() || (outermost.isPresent() && !outermost.exists())) {
            return null;
        }
        ManagedObject object = intake.identities().local(outermost);
        if (scope.visibility.isRestricted()) {
            arrivals.adopt(object);
            if (object.isHidden()) {
                return null;
            }
        }
        forReading(object);
        if (scope.stable) {
            Reads.holdWhenRead(object);
        }
        return object;
    }
}
