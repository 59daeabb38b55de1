package dev.eof.control;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.QueryException;
import dev.eof.api.StoreRequest;
import dev.eof.api.Subscription;
import dev.eof.api.exchange.Batching;
import dev.eof.api.exchange.ObjectBatch;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Cursors;
import dev.eof.api.spi.ObjectStore;
import dev.eof.control.loading.FetchCompletion;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.store.Stores;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs one context's fetches, streams and counts. */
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
        FetchCompletion<T> completion = parts.session.completion(specification);
        return completion.complete(parent.objectsWithFetchSpecification(specification, parts.scope.context));
    }

    <T extends EnterpriseObject> Optional<T> fetchOne(FetchSpecification<T> specification) {
        // A command does its own paging.
        List<T> found = fetch(
                specification.command().isPresent()
                        ? specification
                        : specification.limit(Math.min(2, specification.limit().orElse(2))));
        if (found.size() > 1) {
            throw new QueryException("More than one object matches the fetch of " + specification
                    + ". Narrow the qualifier, or ask for the first with limit(1).");
        }
        return found.stream().findFirst();
    }

    Optional<EnterpriseObject> find(String entityName, List<Object> key) {
        Entity entity = stores.models.entity(entityName);
        return parts.session.find(entity, entity.snapshotWithKey(key)).map(ManagedObject::object);
    }

    void prefetch(List<? extends EnterpriseObject> objects, String keyPath) {
        objects.stream()
                .collect(Collectors.groupingBy(
                        object -> parts.scope.managed(object).entity()))
                .forEach((entity, some) -> parts.prefetcher.load(some, entity, keyPath));
    }

    <R extends Record> List<R> records(FetchSpecification<?> specification, Class<R> type) {
        RowRecords<R> records = new RowRecords<>(type, entityOf(specification), specification);
        return rawRows(specification).map(records::from).toList();
    }

    long count(FetchSpecification<?> specification) {
        OptionalLong answered = specification.rawRowKeyPaths().isPresent()
                ? OptionalLong.empty()
                : stores.objectStoreOf(entityOf(specification)).countObjects(specification, parts.scope.context);
        return answered.orElseGet(() -> parts.session.planner().count(specification));
    }

    <T extends EnterpriseObject> Stream<T> stream(FetchSpecification<T> specification) {
        FetchCompletion<T> completion = parts.session.completion(specification);
        delivery = ObjectBatch.Delivery.STREAM;
        try {
            Cursor<EnterpriseObject> objects =
                    stores.objectStoreOf(entityOf(specification)).objectCursor(specification, parts.scope.context);
            return streamOf(Batching.inBatches(objects, Batching.SIZE, completion::complete), specification);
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
                .map(command -> {
                    parts.session.beforeCommand(entity);
                    return stores.objectStoreOf(entity).rawRows(entity, command, parts.scope.context);
                })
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

    private Entity entityOf(FetchSpecification<?> specification) {
        return stores.models.entity(specification.entityName());
    }
}
