package dev.eof.control.loading;

import dev.eof.api.ConflictException;
import dev.eof.api.exchange.EmbeddedLayout;
import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.exchange.KeyChangeLog;
import dev.eof.api.exchange.Snapshot;
import dev.eof.api.exchange.Snapshots;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.Values;
import dev.eof.control.edits.ObjectStates;
import dev.eof.control.objects.IdentityMap;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.ManagedObject.Flag;
import dev.eof.control.objects.Pending;
import dev.eof.control.objects.Siblings;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Follows foreign keys from the objects that hold them, each to whichever object has the key now. */
public final class References {
    /**
     * What a request found for a holder's keys, where the identity map alone would not tell.
     *
     * @param logEnd the end of the log at the time, after which a key that led nowhere may have got a row
     */
    private record Found(List<Tuple> keys, Map<Tuple, ManagedObject> targets, long logEnd) {}

    private final FetchedObjects.Intake intake;
    private final IdentityMap identities;
    private final ObjectStates states;
    private final Faults faults;
    private final MemberLists lists;
    private final KeyChangeLog log;
    private final @Nullable References parent;

    public References(
            FetchedObjects.Intake intake,
            ObjectStates states,
            Faults faults,
            MemberLists lists,
            KeyChangeLog log,
            @Nullable References parent) {
        this.intake = intake;
        this.identities = intake.identities();
        this.states = states;
        this.faults = faults;
        this.lists = lists;
        this.log = log;
        this.parent = parent;
    }

    /** The destination of a loaded holder's to-one, which may be a fault or deleted, but not hidden. */
    public @Nullable ManagedObject one(ManagedObject holder, ForeignKey foreignKey, int batchSize) {
        if (holder.attached(foreignKey) instanceof ManagedObject last
                && !mayLeadNowhere(foreignKey)
                && stillLeadsTo(holder, foreignKey, last)) {
            return last;
        }
        List<ManagedObject> all = all(holder, foreignKey, batchSize);
        return all.isEmpty() ? null : all.get(0);
    }

    /** The quick test for the usual case: a loaded row, known by its primary key. */
    private static boolean stillLeadsTo(ManagedObject holder, ForeignKey foreignKey, ManagedObject target) {
        if (!foreignKey.refersToPrimaryKey() || target.is(Flag.FAULT) || target.isUnsaved() || !target.exists()) {
            return false;
        }
        @Nullable Object[] values = holder.values();
        @Nullable Object[] key = target.top().row();
        for (int i = 0; i < foreignKey.attributes().size(); i++) {
            if (!Values.equal(
                    values[foreignKey.attributes().get(i).index()],
                    key[foreignKey.targetAttributes().get(i).index()])) {
                return false;
            }
        }
        return true;
    }

    /** The destinations of a loaded holder's to-one or list of keys, deleted ones included. */
    public List<ManagedObject> all(ManagedObject holder, ForeignKey foreignKey, int batchSize) {
        if (!mayLeadNowhere(foreignKey)) {
            return resolve(holder, foreignKey, batchSize);
        }
        lists.catchUp();
        int before = faults.leastBatch;
        faults.leastBatch = Math.max(before, batchSize);
        try {
            return resolve(holder, foreignKey, batchSize).stream()
                    .filter(faults::isThere)
                    .toList();
        } finally {
            faults.leastBatch = before;
        }
    }

    /** False for a destination that is hidden, or missing where that makes its to-one null. It may fire a fault. */
    public boolean isShown(ForeignKey foreignKey, ManagedObject target) {
        return !mayLeadNowhere(foreignKey) || faults.isThere(target);
    }

    /** Whether a destination that the store does not show is left out. Its fault must then fire before it is handed over. */
    private boolean mayLeadNowhere(ForeignKey foreignKey) {
        return foreignKey.isNullIfMissing() || intake.access().restrictions().hidesSomeOf(foreignKey.target());
    }

    private List<ManagedObject> resolve(ManagedObject holder, ForeignKey foreignKey, int batchSize) {
        List<Tuple> keys = keysIn(holder, foreignKey);
        List<ManagedObject> atHand = atHand(holder, foreignKey, keys);
        if (atHand != null) {
            return atHand;
        }
        Map<Tuple, ManagedObject> targets = resolveWithSiblings(holder, foreignKey, batchSize);
        List<ManagedObject> found =
                keys.stream().map(targets::get).filter(Objects::nonNull).toList();
        if (found.size() < keys.size() && intake.scope().stable) {
            requireSameKey(holder.top(), foreignKey);
        }
        return found;
    }

    /** Makes a holder look its destinations up again, and ask the store about one that was absent. */
    static void forget(ManagedObject holder, ForeignKey foreignKey) {
        if (holder.attached(foreignKey) instanceof ManagedObject last) {
            holder.scope().absences.doubt(last);
        }
        holder.attach(foreignKey, null);
    }

    public static List<Tuple> keysIn(ManagedObject holder, ForeignKey foreignKey) {
        return foreignKey.keysIn(Pending.settleAll(holder.layout(), holder.values()));
    }

    /** The destinations if neither a request nor a new fault is needed, and otherwise null. */
    private @Nullable List<ManagedObject> atHand(ManagedObject holder, ForeignKey foreignKey, List<Tuple> keys) {
        Object last = holder.attached(foreignKey);
        Found found = last instanceof Found earlier && earlier.keys.equals(keys) ? earlier : null;
        List<ManagedObject> targets = new ArrayList<>(keys.size());
        for (Tuple key : keys) {
            ManagedObject target = known(foreignKey, key);
            ManagedObject before =
                    found != null ? found.targets.get(key) : last instanceof ManagedObject one ? one : null;
            if (target == null
                    && before != null
                    && !foreignKey.refersToPrimaryKey()
                    && stillHas(before, foreignKey, key)) {
                target = before;
            }
            boolean asked = found != null
                    && (found.logEnd == log.end() || intake.scope().isClosed());
            // A fault is taken only once its siblings' destinations have been made, so that they all fire together.
            if (target != null && target.is(Flag.FAULT) && target != before) {
                return null;
            }
            if (target == null ? !asked || before != null : !asked && mayBeReplaced(foreignKey, target)) {
                return null;
            }
            if (target != null) {
                targets.add(target);
            }
        }
        if (found == null && !foreignKey.isList()) {
            holder.attach(foreignKey, targets.isEmpty() ? null : targets.get(0));
        } else if (found == null) {
            remember(holder, foreignKey, keys, key -> known(foreignKey, key));
        }
        return targets;
    }

    private boolean stillHas(ManagedObject target, ForeignKey foreignKey, Tuple key) {
        intake.arrivals().adopt(target);
        return (target.exists() || target.isDeleted())
                && Pending.keyOf(foreignKey, target).equals(key);
    }

    /** Whether a row that someone else has deleted may have come back as another entity. */
    private boolean mayBeReplaced(ForeignKey foreignKey, ManagedObject target) {
        return foreignKey.target().concreteEntities().size() > 1
                && !target.exists()
                && !target.isDeleted()
                && !intake.scope().isClosed();
    }

    /** Gives the holder's siblings their destinations too, which then become siblings themselves. */
    private Map<Tuple, ManagedObject> resolveWithSiblings(ManagedObject holder, ForeignKey foreignKey, int batchSize) {
        int most = Math.max(faults.leastBatch, batchSize);
        Set<Tuple> keys = new LinkedHashSet<>(keysIn(holder, foreignKey));
        List<ManagedObject> holders = Siblings.around(
                holder,
                sibling -> {
                    boolean waits = !sibling.is(Flag.FAULT) && sibling.attached(foreignKey) == null;
                    List<Tuple> own = waits ? keysIn(sibling, foreignKey) : List.of();
                    keys.addAll(own);
                    return !own.isEmpty();
                },
                count -> keys.size() < most);
        Map<Tuple, ManagedObject> targets = targets(foreignKey, keys);
        FetchedObjects batch = intake.newBatch();
        for (ManagedObject target : targets.values()) {
            target.set(Flag.DESTINATION, true);
            batch.regroup(target);
        }
        if (holder.layout().embedded != null) {
            targets.values().forEach(target -> target.siblings().widenBatch(batchSize));
        }
        for (ManagedObject each : holders) {
            List<Tuple> own = keysIn(each, foreignKey);
            if (keys.containsAll(own)) {
                remember(each, foreignKey, own, targets::get);
            }
        }
        return targets;
    }

    private void remember(
            ManagedObject holder,
            ForeignKey foreignKey,
            List<Tuple> keys,
            Function<Tuple, @Nullable ManagedObject> targetOf) {
        ManagedObject only = foreignKey.isList() || keys.isEmpty() ? null : targetOf.apply(keys.get(0));
        if (only != null && !mayBeReplaced(foreignKey, only)) {
            holder.attach(foreignKey, only);
            return;
        }
        Map<Tuple, ManagedObject> targets = new HashMap<>();
        keys.forEach(key -> Optional.ofNullable(targetOf.apply(key)).ifPresent(target -> targets.put(key, target)));
        holder.attach(foreignKey, new Found(keys, targets, log.end()));
    }

    /** In a transaction, a key may lead nowhere only because its holder has changed since it was read. */
    private void requireSameKey(ManagedObject holder, ForeignKey foreignKey) {
        if (holder.isStored() && !foreignKey.differs(holder.row(), holder.values())) {
            Snapshot now = outermost().intake.access().reread(holder);
            if (now.isDeleted() || foreignKey.differs(holder.row(), now.values())) {
                throw new ConflictException(List.of(holder.conflictWith(
                        now.isDeleted() ? null : intake.access().visibleValues(holder.entity(), now))));
            }
        }
    }

    private References outermost() {
        return parent == null ? this : parent.outermost();
    }

    /** The objects that keys refer to. A fault must know its class and its ID; where a key does not tell, it is fetched. */
    public Map<Tuple, ManagedObject> targets(ForeignKey foreignKey, Collection<Tuple> keys) {
        Entity target = foreignKey.target();
        boolean faultable = foreignKey.refersToPrimaryKey()
                && !foreignKey.isList()
                && target.concreteEntities().size() == 1;
        Map<Tuple, ManagedObject> found = new LinkedHashMap<>();
        List<Tuple> unknown = new ArrayList<>();
        for (Tuple key : keys) {
            ManagedObject known = known(foreignKey, key);
            if (known == null && faultable && !Pending.occursIn(key)) {
                Entity entity = target.concreteEntities().get(0);
                known = newFault(entity, entity.snapshotWithKey(key.toList()));
            }
            if (known != null) {
                found.put(key, known);
            }
            if (known == null ? !Pending.occursIn(key) : mayBeReplaced(foreignKey, known)) {
                unknown.add(key);
            }
        }
        if (unknown.isEmpty()) {
            return found;
        }
        Collection<ManagedObject> fetched = parent != null
                ? parent.targets(foreignKey, unknown).values().stream()
                        .map(identities::local)
                        .toList()
                : intake.access().fetch(target, EntityKeys.fetchOf(target, foreignKey.targetAttributes(), unknown));
        for (ManagedObject object : fetched) {
            intake.arrivals().adopt(object);
            found.merge(Pending.keyOf(foreignKey, object), object, (first, next) -> first.exists() ? first : next);
        }
        return found;
    }

    /** A fault for a row that was deleted in this context's lifetime follows its snapshot, so as not to pass for a live one. */
    private ManagedObject newFault(Entity entity, @Nullable Object[] key) {
        ManagedObject fault = identities.fault(entity, key);
        Snapshots snapshots = intake.access().snapshotsOf(entity);
        Snapshot gone = snapshots.isDeleted(entity, key) ? snapshots.find(entity, key) : null;
        if (gone != null && !gone.isUntouchedSince(intake.access().horizon(entity))) {
            fault.top().setSource(gone);
        }
        return fault;
    }

    /** The objects that hold an embedded one, at any depth, or did before its edits. None for any other object. */
    public Set<ManagedObject> ownersOf(ManagedObject object) {
        EmbeddedLayout layout = object.layout().embedded;
        if (layout == null) {
            return Set.of();
        }
        Set<Tuple> keys = new LinkedHashSet<>(keysIn(object, layout.ownerKey));
        if (object.isStored()) {
            keys.addAll(layout.ownerKey.keysIn(Pending.settleAll(object.layout(), object.row())));
        }
        Set<ManagedObject> owners = new LinkedHashSet<>();
        for (Tuple key : keys) {
            ManagedObject owner = known(layout.ownerKey, key);
            if (owner != null && owners.add(owner)) {
                owners.addAll(ownersOf(owner));
            }
        }
        return owners;
    }

    /** The edited objects of which {@link #ownersOf} has this one. */
    public List<ManagedObject> editedIn(ManagedObject owner) {
        return owner.entity().embeddings().isEmpty()
                ? List.of()
                : states.copyOfEdited().stream()
                        .filter(each -> ownersOf(each).contains(owner))
                        .toList();
    }

    /** The object that a key refers to, if this context or one above it has it. Fetches nothing. */
    public @Nullable ManagedObject known(ForeignKey foreignKey, Tuple key) {
        ManagedObject edited =
                states.edited().isEmpty() ? null : intake.links().editedTarget(foreignKey, key, states.edited());
        if (edited != null && (!edited.isStored() || edited.exists())) {
            return edited;
        }
        if (parent != null) {
            ManagedObject original = parent.known(foreignKey, key);
            ManagedObject local = original == null ? null : identities.local(original);
            if (local != null) {
                intake.arrivals().revive(local);
            }
            return local == null
                            || (local.isEdited()
                                    && !Pending.keyOf(foreignKey, local).equals(key))
                    ? edited
                    : local;
        }
        if (foreignKey.isEmbedding()) {
            return identities.findOwner(foreignKey, key);
        }
        if (!foreignKey.refersToPrimaryKey()) {
            return edited;
        }
        Entity target = foreignKey.target();
        return identities.findKindOf(
                target, target.snapshotOf(target.primaryKey(), key.toList().toArray()));
    }
}
