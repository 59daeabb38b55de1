package dev.eof.control;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.QueryException;
import dev.eof.api.StoreRequest;
import dev.eof.api.Subscription;
import dev.eof.api.exchange.Batching;
import dev.eof.api.exchange.ObjectBatch;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Property;
import dev.eof.api.model.Relationship;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Cursors;
import dev.eof.api.spi.ObjectStore;
import dev.eof.control.store.Stores;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs one context's fetches: checks them, leaves out what it has deleted, and loads prefetch paths. */
final class Fetcher {
    private final ContextParts parts;
    private final Stores stores;
    private final ObjectStore parent;
    private ObjectBatch.Delivery delivery = ObjectBatch.Delivery.WHOLE;

    Fetcher(ContextParts parts, Stores stores, ObjectStore parent) {
        this.parts = parts;
        this.stores = stores;
        this.parent = parent;
    }

    <T extends EnterpriseObject> List<T> fetch(FetchSpecification<T> specification) {
        List<List<Relationship>> prefetches = check(specification);
        return finish(
                parent.objectsWithFetchSpecification(specification, parts.scope.context), specification, prefetches);
    }

    <T extends EnterpriseObject> Stream<T> stream(FetchSpecification<T> specification) {
        List<List<Relationship>> prefetches = check(specification);
        delivery = ObjectBatch.Delivery.STREAM;
        try {
            Cursor<EnterpriseObject> objects =
                    stores.storeOf(entityOf(specification)).objectCursor(specification, parts.scope.context);
            return streamOf(
                    Batching.inBatches(objects, Batching.SIZE, some -> finish(some, specification, prefetches)),
                    specification);
        } finally {
            delivery = ObjectBatch.Delivery.WHOLE;
        }
    }

    /** How the objects of the fetch that is starting will reach the program, which a store of the SPI does not say. */
    ObjectBatch.Delivery delivery() {
        return delivery;
    }

    Cursor<Map<String, @Nullable Object>> rawRows(FetchSpecification<?> specification) {
        Entity entity = entityOf(specification);
        return specification
                .command()
                .map(command -> stores.storeOf(entity).rawRows(entity, command, parts.scope.context))
                .orElseGet(() -> parts.session.planner().rawRows(specification));
    }

    List<StoreRequest> explain(FetchSpecification<?> specification) {
        List<StoreRequest> requests = new ArrayList<>();
        Thread caller = Thread.currentThread();
        Subscription listening = stores.requests.addListener(request -> {
            if (Thread.currentThread() == caller) {
                requests.add(request);
            }
        });
        try (listening) {
            if (specification.rawRowKeyPaths().isPresent()) {
                Cursors.count(rawRows(specification));
            } else {
                fetch(specification);
            }
        }
        return requests;
    }

    <T> Stream<T> streamOf(Cursor<T> cursor, FetchSpecification<?> specification) {
        return parts.streams.of(cursor, parts.scope, specification.entityName());
    }

    private List<List<Relationship>> check(FetchSpecification<?> specification) {
        if (specification.rawRowKeyPaths().isPresent()) {
            throw new QueryException("This specification asks for raw rows of " + specification.entityName()
                    + ". Pass it to fetchRawRows.");
        }
        Entity entity = entityOf(specification);
        return specification.prefetchKeyPaths().isEmpty()
                ? List.of()
                : specification.prefetchKeyPaths().stream()
                        .map(keyPath -> relationshipsAlong(entity, keyPath))
                        .toList();
    }

    static List<Relationship> relationshipsAlong(Entity entity, String keyPath) {
        List<Property> path = entity.path(keyPath);
        if (!path.stream().allMatch(Relationship.class::isInstance)) {
            throw new QueryException(
                    "Cannot prefetch '" + keyPath + "' of " + entity + ": every key must be a relationship.");
        }
        return path.stream().map(Relationship.class::cast).toList();
    }

    private <T extends EnterpriseObject> List<T> finish(
            List<EnterpriseObject> fetched, FetchSpecification<T> specification, List<List<Relationship>> prefetches) {
        List<EnterpriseObject> objects = new ArrayList<>(fetched.size());
        Class<T> type = specification.objectClass();
        boolean anyDeleted =
                parts.scope.parent != null || !parts.states.edited().isEmpty();
        for (EnterpriseObject object : fetched) {
            // Looking at an object costs a cache miss, which a fetch of generic records need not pay.
            if (type != EnterpriseObject.class && !type.isInstance(object)) {
                throw new QueryException(object + " is a " + object.getClass().getName() + ", not a " + type.getName()
                        + ". Open the models with withClasses(\"" + type.getPackageName()
                        + "\"), or set the entity's \"className\".");
            }
            if (!anyDeleted || !parts.scope.managed(object).isDeleted()) {
                objects.add(object);
            }
        }
        prefetches.forEach(path -> parts.navigator.prefetch(objects, path));
        @SuppressWarnings("unchecked") // The loop has checked each object's class.
        List<T> typed = (List<T>) objects;
        return typed;
    }

    private Entity entityOf(FetchSpecification<?> specification) {
        return stores.models.entity(specification.entityName());
    }
}
