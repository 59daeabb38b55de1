package dev.eof.control.plan;

import dev.eof.api.FetchSpecification;
import dev.eof.api.ModelException;
import dev.eof.api.Qualifier;
import dev.eof.api.QueryException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.exchange.Batching;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Property;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Cursors;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import dev.eof.control.restriction.Restrictions;
import dev.eof.control.store.Stores;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Answers a fetch specification with queries that each store can run alone. {@link QualifierResolver} makes a condition
 * of the qualifier, {@link JoinPlanner} replaces the joins that a store cannot do, and {@link Sorter} sorts where no
 * single query can. The stores are left all the work that they can do correctly.
 */
public final class Planner {
    private final Stores stores;
    private final Function<Entity, List<Tuple>> deletedKeys;
    private final Restrictions restrictions;
    private final KeyLimit keyLimit;
    private final JoinPlanner joins;
    private final EntityReader reader;
    private final QualifierResolver resolver;
    private final EntityScanner scanner;
    private final ComputedValues computed;
    private final PathValues pathValues;
    private final EmbeddedRows embedded = new EmbeddedRows(this::unrestrictedScanner);

    /** Whether rows were read to compare two key paths or to test a computed value, so that a query names its rows by their keys alone. */
    private boolean hasComparedPaths;

    /** Whether a qualifier has reached into another table, whose rows a lock does not hold still. */
    private boolean hasJoined;

    /**
     * @param mostKeys the most keys that one step of a plan may hold in memory
     * @param deletedKeys gives the primary keys of the objects of a concrete entity that the context has deleted
     * @param restrictions say which rows do not exist for this planner, wherever a query or a path would reach them
     */
    public Planner(
            Stores stores,
            ObjectContext context,
            int mostKeys,
            Function<Entity, List<Tuple>> deletedKeys,
            Restrictions restrictions) {
        this.restrictions = restrictions;
        this.stores = stores;
        this.deletedKeys = deletedKeys;
        this.keyLimit = new KeyLimit(mostKeys);
        StoreComputing computing = new StoreComputing(stores, context, restrictions);
        this.joins = new JoinPlanner(stores, context, keyLimit, computing, embedded, this::keysWhere);
        this.reader =
                new EntityReader(query -> stores.storeOf(query.table().entity()).select(query, context), embedded);
        this.resolver = new QualifierResolver(restrictions, this::keysWhere);
        this.scanner = new EntityScanner(resolver, joins, reader);
        this.computed = new ComputedValues(scanner, computing, keyLimit);
        this.pathValues = new PathValues(scanner, computed, keyLimit);
    }

    /**
     * Reads the rows of a fetch's objects through {@code select}. The rows of objects that the context has deleted are
     * left out if the fetch has a limit or an offset, so that a page is full. Otherwise the caller must drop them. The rows
     * of an embedded entity are made of its owners', which are read, and locked, without {@code select}.
     *
     * @param watched gives the attributes of a concrete entity whose change, between the request that selects a row and
     *     a later one that reads it, makes the row {@linkplain EntityRow#overtaken overtaken}
     */
    public Cursor<EntityRow> rows(
            FetchSpecification<?> specification,
            boolean locks,
            Function<Query, Cursor<@Nullable Object[]>> select,
            Function<Entity, List<Attribute>> watched) {
        if (specification.command().isPresent()) {
            throw new UnsupportedByStoreException(
                    "The store of " + specification.entityName() + " runs no commands. Use a qualifier.");
        }
        List<Query> queries = queries(specification, Entity::attributesToFetch, locks, false);
        Cursor<EntityRow> rows = rows(specification, queries, new EntityReader(select, embedded), watched);
        List<Entity> doubtful = new ArrayList<>(0);
        for (Query query : queries) {
            Entity entity = query.table().entity();
            if ((hasComparedPaths || entity.tables().size() > 1) && isSelectedApart(entity, watched.apply(entity))) {
                doubtful.add(entity);
            }
        }
        return doubtful.isEmpty()
                ? rows
                : Batching.inBatches(
                        rows, Batching.SIZE, some -> retest(some, doubtful, specification.boundQualifier()));
    }

    /** Whether one request selects a row by some attributes and a later one reads them, as from an ancestor's table. */
    private boolean isSelectedApart(Entity entity, List<Attribute> attributes) {
        return !attributes.isEmpty()
                && (hasComparedPaths || !entity.table().columns().containsAll(attributes));
    }

    /** Asks the store whether rows that have been read still match, and marks the others as overtaken. */
    private List<EntityRow> retest(List<EntityRow> rows, List<Entity> doubtful, Qualifier qualifier) {
        Map<Entity, Set<Tuple>> failing = new HashMap<>(2);
        for (EntityRow row : rows) {
            if (doubtful.contains(row.entity())) {
                failing.computeIfAbsent(row.entity(), unused -> new LinkedHashSet<>())
                        .add(row.entity().keyOf(row.values()));
            }
        }
        failing.forEach((entity, keys) -> {
            Condition matching =
                    resolver.resolveAmong(entity, qualifier, TableConditions.in(entity.primaryKey(), keys));
            scanner.scanTable(entity, entity.primaryKey(), matching)
                    .toList()
                    .forEach(key -> keys.remove(entity.keyOf(key)));
        });
        return rows.stream()
                .map(row -> failing.getOrDefault(row.entity(), Set.of())
                                .contains(row.entity().keyOf(row.values()))
                        ? new EntityRow(row.entity(), row.values(), true)
                        : row)
                .toList();
    }

    /** Reads the saved values at a specification's raw-row key paths, leaving out the context's deleted objects. */
    public Cursor<Map<String, @Nullable Object>> rawRows(FetchSpecification<?> specification) {
        if (GroupedRows.areAsked(specification)) {
            return new GroupedRows(stores.models.entity(specification.entityName()), specification)
                    .from(queries(specification, Entity::primaryKey, false, true), computed.aggregator());
        }
        RawRows rawRows = new RawRows(
                stores.models.entity(specification.entityName()),
                specification.rawRowKeyPaths().orElse(List.of()),
                pathValues);
        List<Query> queries = queries(specification, rawRows::columnsFor, specification.locksObjects(), true);
        return rawRows.from(rows(specification, queries, reader, entity -> List.of()));
    }

    /** Counts the saved rows that a fetch would give, leaving out the context's deleted objects. */
    public long count(FetchSpecification<?> specification) {
        if (specification.command().isPresent()) {
            throw new QueryException("A fetch of " + specification.entityName()
                    + " that uses a command cannot be counted. Count in the command.");
        }
        if (GroupedRows.areAsked(specification)) {
            return Cursors.count(rawRows(specification));
        }
        long total = 0;
        for (Query query : queries(specification, Entity::primaryKey, false, true)) {
            total += joins.count(query.withPage(0, query.end()));
        }
        long fromOffset = Math.max(0, total - specification.offset());
        return specification.limit().isPresent()
                ? Math.min(fromOffset, specification.limit().getAsInt())
                : fromOffset;
    }

    /** Finds the keys of the page at a cursor, leaving out the context's deleted objects. It locks nothing. */
    public PageKeys page(FetchSpecification<?> specification, int size, @Nullable String cursor) {
        Entity entity = stores.models.entity(specification.entityName());
        Sorter sorter = sorterOf(specification);
        CursorText texts = new CursorText(entity, specification.sortOrderings(), sorter.levels());
        return new Pager(sorter, joins, texts, cursor)
                .page(queries(specification, Entity::primaryKey, false, true), size);
    }

    /** The queries for the primary keys of all the rows that match, less the context's deleted objects. */
    public List<Query> keyQueries(FetchSpecification<?> specification) {
        return queries(specification, Entity::primaryKey, false, true);
    }

    /** The rows of those queries. One of an embedded entity leads to its owner's. */
    public Cursor<EntityRow> keyRows(FetchSpecification<?> specification) {
        return Cursors.concat(keyQueries(specification), query -> entityRows(query, reader));
    }

    /** Makes one unsorted query for each concrete entity that may have a match. */
    private List<Query> queries(
            FetchSpecification<?> specification,
            Function<Entity, List<Attribute>> columns,
            boolean locks,
            boolean alwaysExcludesDeleted) {
        Entity entity = stores.models.entity(specification.entityName());
        Qualifier qualifier = specification.boundQualifier();
        int limit = specification.limit().orElse(Query.NO_LIMIT);
        boolean excludesDeleted = alwaysExcludesDeleted || limit != Query.NO_LIMIT || specification.offset() > 0;
        List<Query> queries = new ArrayList<>();
        for (Entity kind : entity.concreteEntities()) {
            if (kind != entity && !specification.isDeep()) {
                continue;
            }
            if (kind != entity && stores.of(kind.model()) != stores.of(entity.model())) {
                throw new ModelException(kind + " inherits from " + entity
                        + ", but is in another store. Keep a hierarchy in one store.");
            }
            if (locks && specification.skipsLocked()) {
                requireSkipping(kind);
            }
            Condition resolved = resolver.resolve(kind, qualifier);
            hasJoined |= specification.skipsLocked() && resolved.hasJoins();
            Condition condition = joins.localize(kind.table(), resolved);
            if (excludesDeleted) {
                condition = Condition.and(List.of(
                        condition,
                        TableConditions.in(kind.primaryKey(), deletedKeys.apply(kind))
                                .not()));
            }
            if (!condition.isNever()) {
                queries.add(Query.of(kind.table(), columns.apply(kind), condition)
                        .withPage(specification.offset(), limit)
                        .withLocks(locks)
                        .withSkipsLocked(specification.skipsLocked()));
            }
        }
        return queries;
    }

    private void requireSkipping(Entity entity) {
        entity.embedding().ifPresent(embedding -> {
            throw new UnsupportedByStoreException(
                    "The objects of " + entity + " are locked with their owner, so skipLocked"
                            + " cannot pass over single ones. Fetch " + embedding.outermost() + " with it instead.");
        });
        Query whole = Query.of(entity.table(), entity.primaryKey(), Condition.always());
        if (!stores.storeOf(entity).canSkipLocked(whole.withLocks(true).withSkipsLocked(true))) {
            throw new UnsupportedByStoreException("The store of " + entity + " cannot skip locked rows, as skipLocked"
                    + " asks. Use locking() alone, which waits for them, or keep the queue in a store that can.");
        }
    }

    private Sorter sorterOf(FetchSpecification<?> specification) {
        Entity entity = stores.models.entity(specification.entityName());
        return new Sorter(entity, specification.sortOrderings(), joins, reader, pathValues, keyLimit, restrictions);
    }

    /** Locks the rows that nobody else has locked: in one request if that locks no others, and they alone decide a match. */
    private Cursor<EntityRow> freeRows(Qualifier qualifier, List<Query> queries, Sorter sorter, EntityReader source) {
        Query first = queries.get(0);
        Entity entity = first.table().entity();
        boolean selfContained = !hasJoined && !hasComparedPaths;
        List<Order> orders =
                selfContained && queries.size() == 1 && entity.tables().size() == 1
                        ? sorter.pushedDown(entity, first.isPaged())
                        : null;
        if (orders != null && stores.storeOf(entity).canSkipLocked(first.withOrders(orders))) {
            return entityRows(first.withOrders(orders), source);
        }
        List<Entity> doubtful = selfContained
                ? List.of()
                : queries.stream().map(query -> query.table().entity()).toList();
        return Cursor.of(new FreeRows(
                        sorter,
                        source,
                        rows -> retest(rows, doubtful, qualifier).stream()
                                .filter(row -> !row.overtaken())
                                .toList())
                .lock(queries));
    }

    private Cursor<EntityRow> rows(
            FetchSpecification<?> specification,
            List<Query> queries,
            EntityReader source,
            Function<Entity, List<Attribute>> watched) {
        Sorter sorter = sorterOf(specification);
        if (!queries.isEmpty() && queries.get(0).skipsLocked()) {
            return freeRows(specification.boundQualifier(), queries, sorter, source);
        }
        // Embedded objects are found before they are locked, since their owners' query may give more than it must.
        if (!queries.isEmpty()
                && queries.get(0).locks()
                && queries.stream().anyMatch(query -> EmbeddedRows.areIn(query.table()))) {
            return sorter.sort(queries, source, watched);
        }
        if (queries.isEmpty()
                || (specification.sortOrderings().isEmpty() && !queries.get(0).isPaged())) {
            return Cursors.concat(queries, query -> entityRows(query, source));
        }
        Query first = queries.get(0);
        List<Order> orders =
                queries.size() == 1 ? sorter.pushedDown(first.table().entity(), first.isPaged()) : null;
        return orders != null ? entityRows(first.withOrders(orders), source) : sorter.sort(queries, source, watched);
    }

    private static Cursor<EntityRow> entityRows(Query query, EntityReader source) {
        Entity entity = query.table().entity();
        return source.read(query).map(values -> new EntityRow(entity, values));
    }

    private EntityScanner unrestrictedScanner() {
        return scanner.unrestricted();
    }

    /** The resolver and {@link PathValues} need each other, so the resolver reaches the other through this method. */
    private List<Tuple> keysWhere(
            Entity entity, Condition scope, List<Property> left, Qualifier.Operator operator, List<Property> right) {
        hasComparedPaths = true;
        return pathValues.keysWhere(entity, scope, left, operator, right);
    }

    private List<Tuple> keysWhere(Entity entity, Condition scope, Condition test) {
        hasComparedPaths = true;
        return pathValues.keysWhere(entity, scope, test);
    }
}
