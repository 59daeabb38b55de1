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
import dev.eof.api.model.Relationship;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Cursors;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import dev.eof.control.store.Stores;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Answers fetch specifications with queries that each store can run alone, pushing down all that stays correct. */
public final class Planner {
    final Stores stores;
    final int mostKeys;
    final JoinPlanner joins;
    final PathValues pathValues = new PathValues(this);
    final EntityReader reader;

    private final Resolver resolver = new Resolver(pathValues);
    private final ObjectContext context;
    private final Function<Entity, List<Tuple>> deletedKeys;

    /**
     * @param mostKeys the most keys that one step of a plan may hold in memory
     * @param deletedKeys the objects of a concrete entity that the context has deleted
     */
    public Planner(Stores stores, ObjectContext context, int mostKeys, Function<Entity, List<Tuple>> deletedKeys) {
        this.stores = stores;
        this.context = context;
        this.mostKeys = mostKeys;
        this.deletedKeys = deletedKeys;
        this.joins = new JoinPlanner(stores, context, mostKeys);
        this.reader =
                new EntityReader(query -> stores.storeOf(query.table().entity()).select(query, context));
    }

    /** The rows of a fetch's objects, which are read through the given function. Deleted objects are left out of pages only. */
    public Cursor<EntityRow> rows(
            FetchSpecification<?> specification, boolean locks, Function<Query, Cursor<@Nullable Object[]>> select) {
        if (specification.command().isPresent()) {
            throw new UnsupportedByStoreException(
                    "The store of " + specification.entityName() + " runs no commands. Use a qualifier.");
        }
        return rows(
                specification,
                queries(specification, Entity::attributesToFetch, locks, false),
                new EntityReader(select));
    }

    /** The values at a specification's raw-row key paths, in their Java form. */
    public Cursor<Map<String, @Nullable Object>> rawRows(FetchSpecification<?> specification) {
        Entity entity = stores.models.entity(specification.entityName());
        List<String> keys = specification
                .rawRowKeyPaths()
                .filter(given -> !given.isEmpty())
                .orElseGet(() ->
                        entity.attributesToFetch().stream().map(Attribute::name).toList());
        List<List<Property>> paths = keys.stream().map(entity::path).toList();
        for (List<Property> path : paths) {
            if (path.get(path.size() - 1) instanceof Relationship last) {
                throw new QueryException(last + " is a relationship. Name one of its attributes, such as '"
                        + keys.get(paths.indexOf(path)) + "."
                        + last.destination().primaryKey().get(0).name() + "'.");
            }
        }
        List<Query> queries =
                queries(specification, kind -> PathValues.columnsFor(kind, paths), specification.locksObjects(), true);
        return Batching.inBatches(
                rows(specification, queries, reader).map(EntityRow::values), PathValues.BATCH_SIZE, some -> {
                    List<Map<String, @Nullable Object>> maps = new ArrayList<>();
                    some.forEach(row -> maps.add(new LinkedHashMap<>()));
                    for (int k = 0; k < keys.size(); k++) {
                        List<Property> path = paths.get(k);
                        Attribute last = (Attribute) path.get(path.size() - 1);
                        Attribute each = last.type() == ValueType.LIST ? last.element() : last;
                        boolean many = PathValues.isToMany(path);
                        List<List<@Nullable Object>> values = pathValues.follow(some, path);
                        for (int i = 0; i < maps.size(); i++) {
                            maps.get(i)
                                    .put(
                                            keys.get(k),
                                            many
                                                    ? values.get(i).stream()
                                                            .map(each::toJava)
                                                            .toList()
                                                    : each.toJava(values.get(i).get(0)));
                        }
                    }
                    return maps.stream().map(Collections::unmodifiableMap).toList();
                });
    }

    public long count(FetchSpecification<?> specification) {
        if (specification.command().isPresent()) {
            throw new QueryException("A fetch of " + specification.entityName()
                    + " that uses a command cannot be counted. Count in the command.");
        }
        long total = 0;
        for (Query query : queries(specification, Entity::primaryKey, false, true)) {
            total += stores.storeOf(query.table().entity()).count(query.withPage(0, query.end()), context);
        }
        long fromOffset = Math.max(0, total - specification.offset());
        return specification.limit().isPresent()
                ? Math.min(fromOffset, specification.limit().getAsInt())
                : fromOffset;
    }

    /** One unsorted query for each concrete entity that may have a match. */
    private List<Query> queries(
            FetchSpecification<?> specification,
            Function<Entity, List<Attribute>> columns,
            boolean locks,
            boolean exact) {
        Entity entity = stores.models.entity(specification.entityName());
        Qualifier qualifier = specification.boundQualifier();
        int limit = specification.limit().orElse(Query.NO_LIMIT);
        boolean excludesDeleted = exact || limit != Query.NO_LIMIT || specification.offset() > 0;
        List<Query> queries = new ArrayList<>();
        for (Entity kind : entity.concreteEntities()) {
            if (kind != entity && !specification.isDeep()) {
                continue;
            }
            if (kind != entity && stores.of(kind.model()) != stores.of(entity.model())) {
                throw new ModelException(kind + " inherits from " + entity
                        + ", but is in another store. Keep a hierarchy in one store.");
            }
            Condition condition = joins.localize(kind.table(), resolver.resolve(kind, qualifier));
            if (excludesDeleted) {
                condition = Condition.and(List.of(
                        condition,
                        Tables.in(kind.primaryKey(), deletedKeys.apply(kind)).not()));
            }
            if (!condition.isNever()) {
                queries.add(Query.of(kind.table(), columns.apply(kind), condition)
                        .withPage(specification.offset(), limit)
                        .withLocks(locks));
            }
        }
        return queries;
    }

    private Cursor<EntityRow> rows(FetchSpecification<?> specification, List<Query> queries, EntityReader source) {
        Sorter sorter =
                new Sorter(this, stores.models.entity(specification.entityName()), specification.sortOrderings());
        if (queries.isEmpty()
                || (specification.sortOrderings().isEmpty() && !queries.get(0).isPaged())) {
            return Cursors.concat(queries, query -> labelled(query, source));
        }
        Query first = queries.get(0);
        List<Order> orders =
                queries.size() == 1 ? sorter.pushedDown(first.table().entity(), first.isPaged()) : null;
        return orders != null ? labelled(first.withOrders(orders), source) : sorter.sort(queries, source);
    }

    private static Cursor<EntityRow> labelled(Query query, EntityReader source) {
        Entity entity = query.table().entity();
        return source.read(query).map(values -> new EntityRow(entity, values));
    }

    /** Some attributes of the matching rows of just one concrete entity. */
    Cursor<@Nullable Object[]> read(Entity entity, List<Attribute> columns, Condition condition) {
        return scan(entity, columns, Condition.and(List.of(condition, resolver.membership(entity))));
    }

    /** The same, with the rows of any other entities in its table. */
    Cursor<@Nullable Object[]> scan(Entity entity, List<Attribute> columns, Condition condition) {
        return reader.read(Query.of(entity.table(), columns, joins.localize(entity.table(), condition)));
    }

    <T> Cursor<T> bounded(Cursor<T> source, Supplier<String> step, String remedy) {
        AtomicLong count = new AtomicLong();
        return source.map(item -> {
            if (count.incrementAndGet() > mostKeys) {
                throw tooLarge(step.get(), remedy, mostKeys);
            }
            return item;
        });
    }

    static QueryException tooLarge(String step, String remedy, int mostKeys) {
        return new QueryException(step + " needs more than " + mostKeys + " keys in memory. " + remedy
                + ", or raise the coordinator's maxPlanKeys.");
    }
}
