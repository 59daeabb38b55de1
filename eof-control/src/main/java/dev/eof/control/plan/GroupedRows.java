package dev.eof.control.plan;

import dev.eof.api.FetchSpecification;
import dev.eof.api.QueryException;
import dev.eof.api.SortOrdering;
import dev.eof.api.internal.Tally;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Expression;
import dev.eof.api.model.Expression.Aggregate;
import dev.eof.api.model.Property;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Cursors;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The raw rows of a fetch that aggregates: one for each group. Making one checks the specification. */
final class GroupedRows {
    private final FetchSpecification<?> specification;
    private final List<String> keyPaths;

    /** The attribute at the end of each key path. */
    private final List<Attribute> ends = new ArrayList<>();

    private final List<Expression> groups = new ArrayList<>();
    private final List<Aggregate> aggregates = new ArrayList<>();
    private final Comparator<@Nullable Object[]> order;

    GroupedRows(Entity entity, FetchSpecification<?> specification) {
        this.specification = specification;
        this.keyPaths = specification.rawRowKeyPaths().orElseThrow();
        if (specification.locksObjects()) {
            throw new QueryException("A fetch of " + entity
                    + " that aggregates has no rows to lock. Lock them in a fetch of their own.");
        }
        for (String keyPath : keyPaths) {
            ends.add(isAggregate(keyPath) ? addAggregate(entity.aggregate(keyPath)) : addGroup(entity, keyPath));
        }
        this.order = order(entity);
    }

    /** Whether a specification asks for groups, and not for single rows. */
    static boolean areAsked(FetchSpecification<?> specification) {
        return specification.rawRowKeyPaths().orElse(List.of()).stream().anyMatch(GroupedRows::isAggregate);
    }

    private static boolean isAggregate(String keyPath) {
        return keyPath.startsWith("@");
    }

    private Attribute addAggregate(Attribute computed) {
        for (Expression input : computed.expression().orElseThrow().inputs()) {
            if (input instanceof Aggregate aggregate && !aggregates.contains(aggregate)) {
                aggregates.add(aggregate);
            }
        }
        return computed;
    }

    private Attribute addGroup(Entity entity, String keyPath) {
        List<Property> path = entity.path(keyPath);
        if (PathValues.isToMany(path)
                || !(path.get(path.size() - 1) instanceof Attribute last)
                || !last.type().isScalar()) {
            throw new QueryException("Cannot group " + entity + " by '" + keyPath
                    + "': the path must lead through to-ones to one plain value.");
        }
        groups.add(Expression.along(path));
        return last;
    }

    /** The groups' own values break ties, so that the order is the same in every store. */
    private Comparator<@Nullable Object[]> order(Entity entity) {
        List<SortOrdering> orderings = new ArrayList<>(specification.sortOrderings());
        keyPaths.stream()
                .filter(each -> !isAggregate(each))
                .forEach(each -> orderings.add(SortOrdering.ascending(each)));
        Comparator<@Nullable Object[]> all = (unusedFirst, unusedSecond) -> 0;
        for (SortOrdering ordering : orderings) {
            int at = keyPaths.indexOf(ordering.keyPath());
            if (at < 0) {
                throw new QueryException("Cannot sort the groups of " + entity + " by '" + ordering.keyPath()
                        + "', which is not among their key paths " + keyPaths + ". Add it to those.");
            }
            Order level = new Order(List.of(), ends.get(at), ordering.isDescending(), ordering.ignoresCase());
            all = all.thenComparing((a, b) -> level.compare(a[at], b[at]));
        }
        return all;
    }

    /** Aggregates the rows of some queries, whatever page those name. */
    Cursor<Map<String, @Nullable Object>> from(List<Query> queries, Aggregator aggregator) {
        Map<Tuple, Tally[]> found = aggregator.groups(queries, groups, aggregates);
        if (groups.isEmpty() && found.isEmpty()) {
            found = Map.of(Tuple.of(), Aggregator.newTallies(aggregates));
        }
        int limit = specification.limit().orElse(Query.NO_LIMIT);
        List<@Nullable Object[]> sorted = Cursors.first(
                Cursor.<Map.Entry<Tuple, Tally[]>>of(found.entrySet())
                        .map(group -> rowOf(group.getKey(), group.getValue())),
                (int) Math.min(Query.NO_LIMIT, (long) specification.offset() + limit),
                order);
        return Cursors.page(Cursor.of(sorted), specification.offset(), limit).map(this::toMap);
    }

    private @Nullable Object[] rowOf(Tuple group, Tally[] tallies) {
        @Nullable Object[] results = Aggregator.results(tallies, aggregates);
        @Nullable Object[] row = new Object[keyPaths.size()];
        int next = 0;
        for (int i = 0; i < row.length; i++) {
            row[i] = isAggregate(keyPaths.get(i))
                    ? ends.get(i)
                            .expression()
                            .orElseThrow()
                            .evaluate(input -> results[aggregates.indexOf((Aggregate) input)])
                    : group.get(next++);
        }
        return row;
    }

    private Map<String, @Nullable Object> toMap(@Nullable Object[] row) {
        Map<String, @Nullable Object> map = new LinkedHashMap<>();
        for (int i = 0; i < row.length; i++) {
            map.put(keyPaths.get(i), ends.get(i).toJava(row[i]));
        }
        return Collections.unmodifiableMap(map);
    }
}
