package dev.eof.control.loading;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.QueryException;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.api.model.Property;
import dev.eof.api.model.Relationship;
import dev.eof.api.value.Tuple;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.ManagedObject.Flag;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Loads relationship paths for many objects, in large batches. It reads nothing on the program's behalf. */
public final class Prefetcher {
    private static final int BATCH = 10_000;

    private final FetchedObjects.Intake intake;
    private final Faults faults;
    private final MemberLists lists;
    private final Navigator navigator;

    public Prefetcher(FetchedObjects.Intake intake, Faults faults, MemberLists lists, Navigator navigator) {
        this.intake = intake;
        this.faults = faults;
        this.lists = lists;
        this.navigator = navigator;
    }

    /** Loads one key path for objects of an entity. */
    public void load(List<? extends EnterpriseObject> objects, Entity entity, String keyPath) {
        load(objects, List.of(relationshipsAlong(entity, keyPath)), false);
    }

    static List<Relationship> relationshipsAlong(Entity entity, String keyPath) {
        List<Property> path = entity.path(keyPath);
        if (!path.stream().allMatch(Relationship.class::isInstance)) {
            throw new QueryException(
                    "Cannot prefetch '" + keyPath + "' of " + entity + ": every key must be a relationship.");
        }
        return path.stream().map(Relationship.class::cast).toList();
    }

    /** With {@code afresh}, the store is asked even for what is loaded, and its rows replace the snapshots. */
    void load(List<? extends EnterpriseObject> objects, List<List<Relationship>> paths, boolean afresh) {
        List<ManagedObject> sources =
                objects.stream().map(intake.scope()::managed).toList();
        if (sources.stream().map(ManagedObject::siblings).distinct().count() > 1 + sources.size() / 500) {
            sources.forEach(intake.newBatch()::regroup);
        }
        // The hooks of objects that a channel has read ahead must go on waiting for their turn.
        List<ManagedObject> waiting =
                sources.stream().filter(object -> object.is(Flag.WAITING)).toList();
        waiting.forEach(object -> object.set(Flag.WAITING, false));
        int before = faults.leastBatch;
        faults.leastBatch = BATCH;
        try {
            Set<List<Relationship>> refreshed = new HashSet<>();
            for (List<Relationship> path : paths) {
                List<ManagedObject> level = sources;
                for (int i = 0; i < path.size(); i++) {
                    if (afresh && refreshed.add(path.subList(0, i + 1))) {
                        refresh(level, path.get(i));
                    }
                    level = follow(level, path.get(i), i == path.size() - 1);
                }
            }
        } finally {
            faults.leastBatch = before;
            waiting.forEach(object -> object.set(Flag.WAITING, !object.is(Flag.AWAKE)));
        }
    }

    private List<ManagedObject> follow(List<ManagedObject> sources, Relationship step, boolean isLast) {
        if (isLast && !step.isFlattened() && !step.sourceHoldsKey()) {
            // The members of a list arrive with their values.
            sources.forEach(each -> navigator.all(each, step));
            return List.of();
        }
        return navigator.along(sources, List.of(step)).stream()
                .filter(faults::tryFiring)
                .toList();
    }

    private void refresh(List<ManagedObject> sources, Relationship step) {
        if (step.isFlattened()) {
            List<ManagedObject> level = sources;
            for (Relationship part : step.path()) {
                refresh(level, part);
                level = follow(level, part, false);
            }
            return;
        }
        ForeignKey foreignKey = step.foreignKey();
        if (!step.sourceHoldsKey()) {
            Map<Tuple, ManagedObject> owners = new LinkedHashMap<>();
            sources.forEach(owner -> owners.put(lists.keyOf(foreignKey, owner), owner));
            lists.refresh(foreignKey, owners);
            return;
        }
        // A key that led nowhere, or to a row that has since given it up, must be looked up again.
        sources.forEach(holder -> References.forget(holder, foreignKey));
        faults.refetchOutermost(navigator.along(sources, List.of(step)));
    }
}
