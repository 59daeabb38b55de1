package dev.eof.control.loading;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.QueryException;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Relationship;
import dev.eof.control.edits.ObjectStates;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Scope;
import java.util.ArrayList;
import java.util.List;

/**
 * The last part of a program's fetch, however its objects are delivered: it leaves out what the context has deleted, and
 * loads the prefetch paths. Making one checks the parts of the specification that no store looks at.
 *
 * @param <T> the objects
 */
public final class FetchCompletion<T extends EnterpriseObject> {
    private final FetchSpecification<T> specification;
    private final List<List<Relationship>> prefetches;
    private final Scope scope;
    private final ObjectStates states;
    private final Prefetcher prefetcher;

    FetchCompletion(
            FetchSpecification<T> specification,
            Entity entity,
            Scope scope,
            ObjectStates states,
            Prefetcher prefetcher) {
        if (specification.rawRowKeyPaths().isPresent()) {
            throw new QueryException("This specification asks for raw rows of " + specification.entityName()
                    + ". Pass it to fetchRawRows.");
        }
        this.specification = specification;
        this.scope = scope;
        this.states = states;
        this.prefetcher = prefetcher;
        this.prefetches = specification.prefetchKeyPaths().isEmpty()
                ? List.of()
                : specification.prefetchKeyPaths().stream()
                        .map(keyPath -> Prefetcher.relationshipsAlong(entity, keyPath))
                        .toList();
    }

    /** Gives a new list. */
    public List<T> complete(List<EnterpriseObject> fetched) {
        List<EnterpriseObject> objects = new ArrayList<>(fetched.size());
        Class<T> type = specification.objectClass();
        boolean anyDeleted = scope.parent != null || !states.edited().isEmpty();
        for (EnterpriseObject object : fetched) {
            // Looking at an object costs a cache miss, which a fetch of generic records need not pay.
            if (type != EnterpriseObject.class && !type.isInstance(object)) {
                throw new QueryException(object + " is a " + object.getClass().getName() + ", not a " + type.getName()
                        + ". Open the models with withClasses(\"" + type.getPackageName()
                        + "\"), or set the entity's \"className\".");
            }
            if (!anyDeleted || isShown(scope.managed(object))) {
                objects.add(object);
            }
        }
        if (!prefetches.isEmpty()) {
            prefetcher.load(objects, prefetches, specification.refreshesRefetchedObjects());
        }
        @SuppressWarnings("unchecked") // The loop has checked each object's class.
        List<T> typed = (List<T>) objects;
        return typed;
    }

    /** A child judges an object by its parent's row, which may be older than the one that the store selected. */
    private static boolean isShown(ManagedObject object) {
        return !object.isDeleted() && !object.isHidden();
    }
}
