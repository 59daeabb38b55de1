package dev.eof.control.plan;

import dev.eof.api.GlobalID;
import dev.eof.api.QueryException;
import dev.eof.api.SortOrdering;
import dev.eof.api.exchange.Batching;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Property;
import dev.eof.api.model.Relationship;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Cursors;
import dev.eof.api.spi.Join;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import dev.eof.control.restriction.Restrictions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sorts the rows of one fetch. It leaves that to the store if one query can do it, which is not so for values in other
 * stores, inside documents, or over several entities. Then it streams only primary keys and sort values, keeps those of
 * the page, and reads the page's rows afterwards.
 */
final class Sorter {
    /**
     * A row's identity, and its value for each sort ordering.
     *
     * @param selectedBy the values of the watched attributes when the row was selected
     */
    record Ranked(Entity entity, Tuple key, @Nullable Object[] values, Tuple selectedBy) {}

    private final JoinPlanner joinPlanner;
    private final EntityReader keyReader;
    private final PathValues pathValues;
    private final KeyLimit keyLimit;
    private final Restrictions restrictions;
    private final List<SortOrdering> orderings;
    private final List<List<Property>> paths = new ArrayList<>();
    private final List<Order> levels = new ArrayList<>();

    Sorter(
            Entity entity,
            List<SortOrdering> orderings,
            JoinPlanner joinPlanner,
            EntityReader keyReader,
            PathValues pathValues,
            KeyLimit keyLimit,
            Restrictions restrictions) {
        this.restrictions = restrictions;
        this.joinPlanner = joinPlanner;
        this.keyReader = keyReader;
        this.pathValues = pathValues;
        this.keyLimit = keyLimit;
        this.orderings = orderings;
        for (SortOrdering ordering : orderings) {
            List<Property> path = entity.path(ordering.keyPath());
            if (PathValues.isToMany(path)
                    || !(path.get(path.size() - 1) instanceof Attribute last)
                    || !last.type().isScalar()) {
                throw new QueryException("Cannot sort " + entity + " by '" + ordering.keyPath()
                        + "': the path must lead to one plain value.");
            }
            paths.add(path);
            levels.add(new Order(
                    List.of(),
                    last,
                    ordering.isDescending(),
                    ordering.ignoresCase() && last.type() == ValueType.STRING));
        }
    }

    /** The type and direction of each sort ordering. */
    List<Order> levels() {
        return levels;
    }

    /**
     * Returns the orders that make one concrete entity's store do the sorting, or null if it cannot. With
     * {@code breaksTies} they end in the primary key, so that pages neither overlap nor miss a row.
     */
    @Nullable
    List<Order> pushedDown(Entity entity, boolean breaksTies) {
        List<Order> orders = new ArrayList<>();
        for (int i = 0; i < paths.size(); i++) {
            Order order = order(entity, paths.get(i), levels.get(i));
            if (order == null) {
                return null;
            }
            orders.add(order);
        }
        for (Attribute key : breaksTies ? entity.primaryKey() : List.<Attribute>of()) {
            if (orders.stream()
                    .noneMatch(order -> order.joins().isEmpty() && order.attribute() == key && !order.ignoresCase())) {
                orders.add(Order.by(key));
            }
        }
        boolean joins = orders.stream().anyMatch(Order::hasJoins);
        Query probe = Query.of(entity.table(), entity.primaryKey(), Condition.always())
                .withOrders(orders);
        return !joins || joinPlanner.canJoin(probe) ? orders : null;
    }

    /** Returns the order, with its joins, that sorts by one path within the store, or null if there is none. */
    private @Nullable Order order(Entity start, List<Property> path, Order level) {
        List<Join> joins = new ArrayList<>();
        Entity entity = start;
        Table table = start.table();
        for (Property step : path) {
            if (step instanceof Attribute computed && computed.expression().isPresent()) {
                return joinPlanner.computes(entity, computed)
                        ? new Order(joins, computed, level.descending(), level.ignoresCase())
                        : null;
            }
            List<Attribute> columns = TableConditions.own(
                    entity, step instanceof Relationship next ? next.sourceAttributes() : List.of((Attribute) step));
            if (!table.columns().containsAll(columns)) {
                joins.add(new Join(entity.primaryKey(), TableConditions.tableOf(entity, columns), entity.primaryKey()));
            }
            if (!(step instanceof Relationship relationship)) {
                return step == level.attribute()
                        ? new Order(joins, columns.get(0), level.descending(), level.ignoresCase())
                        : null;
            }
            entity = relationship.destination();
            table = entity.table();
            Join join = new Join(columns, table, relationship.destinationAttributes());
            boolean plain = entity.concreteEntities().equals(List.of(entity))
                    && entity.restrictingQualifier().isEmpty()
                    && !restrictions.hidesSomeOf(entity);
            // A join that could find two rows would repeat the object.
            boolean unique = Stream.concat(Stream.of(entity.primaryKey()), entity.uniqueKeys().stream())
                    .anyMatch(join.to()::containsAll);
            if (!plain
                    || !unique
                    || !table.columns().containsAll(join.to())
                    || !joinPlanner.isLocal(start.table(), join)) {
                return null;
            }
            joins.add(join);
        }
        return null;
    }

    /**
     * Sorts in memory, and returns one page. The queries, one for each concrete entity, all name that same page. A row is
     * overtaken if one of its entity's watched attributes changes before the page is read.
     */
    Cursor<EntityRow> sort(List<Query> queries, EntityReader rowReader, Function<Entity, List<Attribute>> watched) {
        Map<Entity, List<Attribute>> known = new HashMap<>();
        Function<Entity, List<Attribute>> compared =
                kind -> known.computeIfAbsent(kind, entity -> standIns(entity, watched.apply(entity)));
        List<Ranked> sorted = first(queries, compared);
        Cursor<Ranked> wanted =
                Cursor.of(sorted.subList(Math.min(queries.get(0).offset(), sorted.size()), sorted.size()));
        return Batching.inBatches(wanted, Batching.SIZE, some -> rowsOf(some, queries, rowReader, compared));
    }

    /** Ranks the rows of the queries together, up to the end of their page. It locks nothing. */
    List<Ranked> first(List<Query> queries, Function<Entity, List<Attribute>> compared) {
        Query page = queries.get(0);
        Cursor<Ranked> all = Cursors.concat(
                queries, query -> ranked(query, compared.apply(query.table().entity())));
        if (page.end() > keyLimit.mostKeys()) {
            all = keyLimit.bounded(
                    all,
                    () -> "Sorting " + page.table().entity() + " by " + orderings,
                    "Narrow the qualifier, set a limit");
        }
        return Cursors.first(all, page.end(), this::compare);
    }

    /** A version tells of a change in any attribute, and spares keeping values that may be large. */
    private static List<Attribute> standIns(Entity entity, List<Attribute> watched) {
        return watched.stream().allMatch(entity.lockingAttributes()::contains)
                ? watched
                : entity.versionAttribute().map(List::of).orElse(watched);
    }

    private static Tuple valuesOf(List<Attribute> attributes, @Nullable Object[] row) {
        return Tuple.of(attributes.stream().map(each -> row[each.index()]).toArray());
    }

    /** Reads the keys and sort values of a query's rows, and only as far as the page's end if the store can sort. */
    private Cursor<Ranked> ranked(Query query, List<Attribute> compared) {
        Query keys = Query.of(query.table(), query.columns(), query.condition());
        List<Order> orders = query.limit() == Query.NO_LIMIT
                ? null
                : pushedDown(query.table().entity(), true);
        return ranks(orders == null ? keys : keys.withOrders(orders).withPage(0, query.end()), compared);
    }

    /** Reads the keys and sort values of a query's rows in place of its columns, in the query's own order. */
    Cursor<Ranked> ranks(Query query, List<Attribute> compared) {
        Entity entity = query.table().entity();
        List<Attribute> columns = Stream.concat(PathValues.columnsFor(entity, paths).stream(), compared.stream())
                .distinct()
                .toList();
        Cursor<@Nullable Object[]> rows = keyReader.read(query.withColumns(columns));
        return Batching.inBatches(rows, PathValues.BATCH_SIZE, some -> {
            List<List<List<@Nullable Object>>> values =
                    paths.stream().map(path -> pathValues.follow(some, path)).toList();
            return IntStream.range(0, some.size())
                    .mapToObj(i -> new Ranked(
                            entity,
                            entity.keyOf(some.get(i)),
                            values.stream().map(level -> level.get(i).get(0)).toArray(),
                            valuesOf(compared, some.get(i))))
                    .toList();
        });
    }

    int compare(Ranked a, Ranked b) {
        for (int i = 0; i < levels.size(); i++) {
            int order = levels.get(i).compare(a.values[i], b.values[i]);
            if (order != 0) {
                return order;
            }
        }
        int byKey = a.key.compareTo(b.key);
        return byKey != 0 ? byKey : a.entity.index() - b.entity.index();
    }

    /** Reads the rows of some ranks, in their order, and leaves out those that are gone. */
    List<EntityRow> rowsOf(
            List<Ranked> ranks,
            List<Query> queries,
            EntityReader rowReader,
            Function<Entity, List<Attribute>> compared) {
        Map<GlobalID, @Nullable Object[]> rows = new HashMap<>();
        for (Query query : queries) {
            Entity entity = query.table().entity();
            Condition keys = TableConditions.in(
                    entity.primaryKey(),
                    ranks.stream()
                            .filter(rank -> rank.entity == entity)
                            .map(Ranked::key)
                            .toList());
            // A row may change while the fetch waits for its lock, so a locking fetch tests the condition again.
            // So does a restricted one, whose row may have become hidden, and one of embedded objects, which may have
            // moved.
            Condition wanted = query.locks() || restrictions.hidesSomeOf(entity) || EmbeddedRows.areIn(query.table())
                    ? Condition.and(List.of(keys, query.condition()))
                    : keys;
            List<@Nullable Object[]> found = rowReader
                    .read(query.withCondition(wanted).withPage(0, Query.NO_LIMIT))
                    .toList();
            for (@Nullable Object[] values : found) {
                rows.put(entity.globalIDForSnapshot(values), values);
            }
        }
        List<EntityRow> page = new ArrayList<>();
        for (Ranked rank : ranks) {
            @Nullable Object[] values = rows.get(GlobalID.of(rank.entity.name(), rank.key));
            if (values != null) {
                Tuple now = valuesOf(compared.apply(rank.entity), values);
                page.add(new EntityRow(rank.entity, values, !queries.get(0).locks() && !now.equals(rank.selectedBy)));
            }
        }
        return page;
    }
}
