package dev.eof.control.loading;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.QueryException;
import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.exchange.Snapshot;
import dev.eof.api.exchange.Snapshots;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.CooperatingObjectStore;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Scope;
import dev.eof.control.objects.Visibility;
import dev.eof.control.plan.Planner;
import dev.eof.control.restriction.Restrictions;
import dev.eof.control.store.Stores;
import java.time.Duration;
import java.util.AbstractList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One context's way to the stores and their snapshots, for the fetches that it makes by itself. */
public final class StoreAccess {
    private final Scope scope;
    private final Stores stores;
    private final Settings settings;
    private final long createdAt;
    private final @Nullable StoreAccess parent;
    private boolean restrictionsAreFixed;

    /** The innermost fetch in progress that the program did not ask for, and that therefore reads nothing. */
    private @Nullable FetchSpecification<?> ownFetch;

    public StoreAccess(Scope scope, Stores stores, Settings settings, @Nullable StoreAccess parent) {
        this.scope = scope;
        this.stores = stores;
        this.settings = settings;
        this.parent = parent;
        this.createdAt = parent == null ? System.nanoTime() : parent.createdAt;
    }

    public CooperatingObjectStore storeOf(Entity entity) {
        return stores.storeOf(entity);
    }

    Collection<Entity> entities() {
        return stores.models.entities();
    }

    /** Whether saves of an entity can conflict. */
    public boolean comparesRows(Entity entity) {
        return stores.of(entity.model()).comparesRows();
    }

    /** Where this context's fetches and saves of an entity are recorded at the moment. */
    public Snapshots snapshotsOf(Entity entity) {
        return stores.of(entity.model()).snapshots(scope.context);
    }

    /** The {@link System#nanoTime} before which a snapshot is too old for this context to start from. */
    long horizon(Entity entity) {
        return createdAt - maxSnapshotAge(entity).toNanos();
    }

    Duration maxSnapshotAge(Entity entity) {
        return entity.maxSnapshotAge().orElse(settings.maxSnapshotAge());
    }

    /** The snapshot from which a row can be taken without a request, or null. */
    @Nullable
    Snapshot usableSnapshot(Entity entity, @Nullable Object[] key) {
        Snapshot snapshot =
                storeOf(entity).locksEveryFetch() ? null : snapshotsOf(entity).find(entity, key);
        return snapshot != null
                        && snapshot.isCurrentSince(horizon(entity))
                        && scope.visibility.judge(entity, snapshot.values()) == Visibility.Verdict.VISIBLE
                ? snapshot
                : null;
    }

    /** Reads an object's row into its snapshot, and leaves the object as it is. */
    Snapshot reread(ManagedObject object) {
        Entity entity = object.entity();
        long readAt = System.nanoTime();
        @Nullable
        Object[] row = rowsOf(
                        entity,
                        Collections.singletonList(object.row()),
                        query -> storeOf(entity).select(query, scope.context))
                .get(entity.keyOf(object.row()));
        Snapshots snapshots = snapshotsOf(entity);
        Snapshot snapshot = row == null
                ? snapshots.vanished(entity, object.row(), readAt)
                : snapshots.record(entity, row, readAt, readAt);
        object.setSource(snapshot);
        return snapshot;
    }

    /** Reads the rows of a concrete entity that have the same keys as some others, by key, hidden or not. Makes no objects. */
    public Map<Tuple, @Nullable Object[]> rowsOf(
            Entity entity, List<@Nullable Object[]> keyed, Function<Query, Cursor<@Nullable Object[]>> select) {
        return rowsOf(entity, keyed, select, Restrictions.NONE);
    }

    /** The same for those that pass some restrictions. */
    public Map<Tuple, @Nullable Object[]> rowsOf(
            Entity entity,
            List<@Nullable Object[]> keyed,
            Function<Query, Cursor<@Nullable Object[]>> select,
            Restrictions under) {
        List<Tuple> keys = keyed.stream().map(entity::keyOf).toList();
        Map<Tuple, @Nullable Object[]> rows = new HashMap<>();
        rows(entity, entity.primaryKey(), keys, under, select).forEach(row -> rows.put(entity.keyOf(row), row));
        return rows;
    }

    /** Reads the rows of a concrete entity in which some attributes hold one of the keys, and that pass some restrictions. */
    public List<@Nullable Object[]> rowsWith(
            Entity entity, List<Attribute> attributes, Collection<Tuple> keys, Restrictions under) {
        return keys.isEmpty()
                ? List.of()
                : rows(entity, attributes, keys, under, query -> storeOf(entity).select(query, scope.context));
    }

    private List<@Nullable Object[]> rows(
            Entity entity,
            List<Attribute> attributes,
            Collection<Tuple> keys,
            Restrictions under,
            Function<Query, Cursor<@Nullable Object[]>> select) {
        return planner(unused -> List.of(), under)
                .rows(EntityKeys.fetchOf(entity, attributes, keys).shallow(), false, select, unused -> List.of())
                .map(EntityRow::values)
                .toList();
    }

    /** A snapshot's values if the context may see them, and otherwise null. It may ask the store. */
    @Nullable
    Object @Nullable [] visibleValues(Entity entity, Snapshot snapshot) {
        @Nullable Object[] values = snapshot.values();
        Visibility.Verdict verdict = scope.visibility.judge(entity, values);
        if (verdict != Visibility.Verdict.UNKNOWN) {
            return verdict == Visibility.Verdict.VISIBLE ? values : null;
        }
        List<@Nullable Object[]> rows =
                rowsWith(entity, entity.primaryKey(), List.of(entity.keyOf(values)), restrictions());
        return rows.isEmpty() ? null : scope.visibility.mayStandIn(entity, values, rows.get(0)) ? values : rows.get(0);
    }

    /** What the context may see and write. */
    public Restrictions restrictions() {
        return scope.visibility.restrictions();
    }

    /** Whether this context or one below it has sent a request, or one below it has built on its restrictions. */
    boolean areRestrictionsFixed() {
        return restrictionsAreFixed;
    }

    private void fixRestrictions() {
        restrictionsAreFixed = true;
        fixRestrictionsAbove();
    }

    void fixRestrictionsAbove() {
        if (parent != null) {
            parent.fixRestrictions();
        }
    }

    /** Refuses a command in a store of which some rows are hidden, since the command could read or change any of them. */
    void beforeCommand(Entity entity) {
        for (Entity restricted : restrictions().entities()) {
            if (stores.of(restricted.model()) == stores.of(entity.model())) {
                throw new QueryException("This context restricts " + restricted + ", and a command for " + entity
                        + " in the same store cannot be restricted. Use a qualifier, or an unrestricted context.");
            }
        }
        fixRestrictions();
    }

    /** A planner of the visible rows, which leaves the given keys of each concrete entity out of pages and counts. */
    public Planner planner(Function<Entity, List<Tuple>> deletedKeys) {
        return planner(deletedKeys, restrictions());
    }

    /** The same under other restrictions than the context's, such as none for the rows that delete rules reach. */
    public Planner planner(Function<Entity, List<Tuple>> deletedKeys, Restrictions under) {
        fixRestrictions();
        if (scope.terms != null) {
            scope.terms.requireInTime();
        }
        return new Planner(stores, scope.context, settings.maxPlanKeys(), deletedKeys, under);
    }

    boolean isOwnFetch(FetchSpecification<?> specification) {
        return specification == ownFetch;
    }

    /** Fetches from the store itself, past any parent context. */
    public List<ManagedObject> fetch(Entity entity, FetchSpecification<?> specification) {
        scope.requireOpen();
        FetchSpecification<?> outer = ownFetch;
        ownFetch = specification;
        List<EnterpriseObject> objects;
        try {
            objects = scope.underTerms(
                    () -> stores.objectStoreOf(entity).objectsWithFetchSpecification(specification, scope.context));
        } finally {
            ownFetch = outer;
        }
        // This is a view, since one more pass over a large result costs a cache miss for each object.
        return new AbstractList<>() {
            @Override
            public ManagedObject get(int index) {
                return scope.managed(objects.get(index));
            }

            @Override
            public int size() {
                return objects.size();
            }
        };
    }
}
