package dev.eof.access.rows;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.Capability;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.api.internal.Batches;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Expression;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Aggregation;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Cursors;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Answers whole queries through an adaptor, doing itself whatever filtering, sorting and paging the adaptor cannot. */
public final class RowReader {
    /** A condition with joins can be neither split nor finished here, so each may use only a share of the values. */
    private static final int JOIN_SHARE = 8;

    private final Adaptor adaptor;
    private final JsonColumns json;

    /** A condition in two parts: the adaptor's, and what remains to be tested on its rows. */
    private record Part(Condition pushed, Condition residual) {}

    public RowReader(Adaptor adaptor) {
        this.adaptor = adaptor;
        this.json = new JsonColumns(adaptor);
    }

    public boolean canJoin(Query query) {
        return (query.condition().isAlways()
                        || (valuesIn(query.condition()) <= adaptor.maxValuesPerQuery() / JOIN_SHARE
                                && canFilter(query.table(), query.condition())))
                && (query.orders().isEmpty()
                        || adaptor.canSort(
                                query.table(),
                                ContentKeys.identify(query.table()) ? ContentKeys.orders(query) : query.orders()));
    }

    /** A limit counts only the rows that are free, so the adaptor must be left the whole of a query that has one. */
    public boolean canSkipLocked(Query query) {
        if (ContentKeys.identify(query.table()) || !adaptor.canSkipLocked(query)) {
            return false;
        }
        return !query.isPaged() || (adaptor.capabilities().contains(Capability.PAGING) && canJoin(query));
    }

    public Cursor<@Nullable Object[]> select(AdaptorChannel channel, Query query) {
        return ContentKeys.identify(query.table())
                ? ContentKeys.select(query, plain -> selectStored(channel, plain))
                : selectStored(channel, query);
    }

    private Cursor<@Nullable Object[]> selectStored(AdaptorChannel channel, Query query) {
        List<Part> parts = query.limit() == 0
                ? List.of()
                : parts(query.table(), query.condition(), Condition.always(), !hasJoins(query.orders()));
        boolean sorts =
                query.orders().isEmpty() || (parts.size() == 1 && adaptor.canSort(query.table(), query.orders()));
        boolean whole = parts.size() == 1 && sorts && parts.get(0).residual.isAlways();
        if (whole && (!query.isPaged() || adaptor.capabilities().contains(Capability.PAGING))) {
            return read(channel, query.withCondition(parts.get(0).pushed));
        }
        if (query.locks()
                && !ContentKeys.identify(query.table())
                && !parts.isEmpty()
                && (query.isPaged() || parts.stream().anyMatch(part -> !part.residual.isAlways()))) {
            return lockOnlyResults(channel, query);
        }
        if (parts.isEmpty()) {
            return () -> null;
        }
        Set<Attribute> needed = new LinkedHashSet<>(query.columns());
        parts.forEach(part -> needed.addAll(part.residual.columns()));
        if (!sorts) {
            query.orders().forEach(order -> needed.add(order.attribute()));
        }
        List<Attribute> columns = List.copyOf(needed);
        Query scan = Query.of(query.table(), columns, Condition.always())
                .withOrders(sorts ? query.orders() : List.of())
                .withLocks(query.locks())
                .withSkipsLocked(query.skipsLocked())
                .withBuffered(query.buffered()
                        && !query.isPaged()
                        && parts.stream().allMatch(part -> part.residual.isAlways()));
        Cursor<@Nullable Object[]> rows = Cursors.concat(
                parts,
                part -> Query.of(query.table(), columns, part.residual)
                        .evaluate(read(channel, scan.withCondition(part.pushed)), columns));
        return query.withCondition(Condition.always())
                .withOrders(sorts ? List.of() : query.orders())
                .evaluate(rows, columns);
    }

    public long count(AdaptorChannel channel, Query query) {
        List<Part> parts = parts(query.table(), query.condition(), Condition.always(), true);
        if (parts.size() == 1 && parts.get(0).residual.isAlways() && query.limit() > 0) {
            OptionalLong count =
                    channel.count(query.withCondition(parts.get(0).pushed).withPage(0, query.end()));
            if (count.isPresent()) {
                return Math.max(0, count.getAsLong() - query.offset());
            }
        }
        return Cursors.count(select(channel, query));
    }

    public boolean canCompute(Table table, Expression expression) {
        return isStoredPlainly(expression) && adaptor.canCompute(table, expression);
    }

    /** A condition with many keys is split as for a select, since the groups of several requests can be merged. */
    public boolean canAggregate(Aggregation aggregation) {
        Table table = aggregation.table();
        return Stream.concat(aggregation.groups().stream(), aggregation.aggregates().stream())
                        .allMatch(expression -> isStoredPlainly(expression))
                && aggregation.unwindings().stream()
                        .allMatch(each -> !json.touches(List.of(each.attribute()))
                                && valuesIn(each.condition()) <= adaptor.maxValuesPerQuery())
                && adaptor.canAggregate(aggregation.withCondition(Condition.always()))
                && parts(table, aggregation.condition(), Condition.always(), true).stream()
                        .allMatch(part -> part.residual.isAlways());
    }

    public boolean canUnwind() {
        return adaptor.canUnwind();
    }

    public Cursor<@Nullable Object[]> aggregate(AdaptorChannel channel, Aggregation aggregation) {
        return Cursors.concat(
                parts(aggregation.table(), aggregation.condition(), Condition.always(), true),
                part -> channel.aggregate(aggregation.withCondition(part.pushed)));
    }

    /** Whether the adaptor sees each value that an expression reads as the model does. */
    private boolean isStoredPlainly(Expression expression) {
        return expression.properties().stream()
                .noneMatch(property -> property instanceof Attribute attribute
                        && (json.touches(List.of(attribute))
                                || attribute.externalName().equals(TableDescription.CONTENT)));
    }

    /** Locking the scan would also lock the rows that are then filtered out. */
    private Cursor<@Nullable Object[]> lockOnlyResults(AdaptorChannel channel, Query query) {
        List<Attribute> key = query.table().primaryKey();
        Set<Tuple> keys =
                new LinkedHashSet<>(select(channel, query.withColumns(key).withLocks(false))
                        .map(Tuple::of)
                        .toList());
        if (keys.isEmpty()) {
            return () -> null;
        }
        Set<Tuple> locked = new LinkedHashSet<>();
        for (Part part : parts(query.table(), new Condition.In(key, keys), Condition.always(), true)) {
            Query lock = Query.of(query.table(), key, part.pushed).withLocks(true);
            locked.addAll(read(channel, lock.withSkipsLocked(query.skipsLocked()))
                    .map(Tuple::of)
                    .toList());
        }
        if (query.skipsLocked()) {
            keys.retainAll(locked);
        }
        Condition found = keys.isEmpty() ? Condition.never() : new Condition.In(key, keys);
        return select(
                channel,
                query.withCondition(Condition.and(List.of(found, query.condition())))
                        .withPage(0, Query.NO_LIMIT)
                        .withLocks(false));
    }

    private Cursor<@Nullable Object[]> read(AdaptorChannel channel, Query query) {
        if (lacksKeyOfOwner(query)) {
            List<Attribute> columns = new ArrayList<>(query.columns());
            query.table().primaryKey().stream()
                    .filter(part -> !query.columns().contains(part))
                    .forEach(columns::add);
            return read(channel, query.withColumns(columns))
                    .map(row -> Arrays.copyOf(row, query.columns().size()));
        }
        return json.decode(query.table(), channel.select(query), query.columns());
    }

    /** An error about embedded objects must be able to name the row that holds them. */
    private static boolean lacksKeyOfOwner(Query query) {
        return !query.table().entity().embeddings().isEmpty()
                && query.columns().stream().anyMatch(Attribute::isSynthetic)
                && !query.columns().containsAll(query.table().primaryKey())
                && !ContentKeys.identify(query.table());
    }

    /** Disjoint parts that together select what the condition does, each within the adaptor's limit on values. */
    private List<Part> parts(Table table, Condition condition, Condition alreadyResidual, boolean maySplit) {
        if (condition.isNever()) {
            return List.of();
        }
        long budget = adaptor.maxValuesPerQuery();
        if (condition instanceof Condition.Compare && valuesIn(condition) <= budget && canFilter(table, condition)) {
            return List.of(new Part(condition, alreadyResidual));
        }
        if (maySplit && valuesIn(condition) > budget) {
            Optional<Condition.In> largest =
                    wanted(condition).filter(in -> canFilter(table, in)).max(Comparator.comparingLong(this::valuesIn));
            if (largest.isPresent() && valuesIn(largest.get()) > budget / 2) {
                return split(table, condition, largest.get(), alreadyResidual);
            }
        }
        List<Condition> pushed = new ArrayList<>();
        List<Condition> refused = new ArrayList<>(0);
        List<Condition> residual = new ArrayList<>(List.of(alreadyResidual));
        List<Condition> joinsFirst = new ArrayList<>(condition.conjuncts());
        joinsFirst.sort(Comparator.comparing(conjunct -> !conjunct.hasJoins()));
        for (Condition conjunct : joinsFirst) {
            long values = valuesIn(conjunct);
            boolean push = conjunct.hasJoins() || (values <= budget && canFilter(table, conjunct));
            (push ? pushed : refused).add(conjunct);
            budget -= push ? values : 0;
        }
        residual.addAll(Equalities.offerAsSets(table, refused, set -> {
            boolean push = valuesIn(set) + valuesIn(Condition.and(pushed)) <= adaptor.maxValuesPerQuery()
                    && canFilter(table, set);
            return push && pushed.add(set);
        }));
        return List.of(new Part(Condition.and(pushed), Condition.and(residual)));
    }

    /** Rows with one of the keys, a chunk at a time, and then the rows without. */
    private List<Part> split(Table table, Condition condition, Condition.In keys, Condition alreadyResidual) {
        Condition within = condition.replaceLeaves(leaf -> leaf == keys ? Condition.always() : leaf);
        Condition without = condition.replaceLeaves(leaf -> leaf == keys ? Condition.never() : leaf);
        List<Part> parts = new ArrayList<>();
        for (List<Tuple> chunk : Batches.weighing(keys.keys(), this::weightOf, adaptor.maxValuesPerQuery() / 2)) {
            Condition some = new Condition.In(keys.attributes(), new LinkedHashSet<>(chunk));
            parts.addAll(parts(table, Condition.and(List.of(some, within)), alreadyResidual, false));
        }
        parts.addAll(parts(table, without, Condition.and(List.of(alreadyResidual, keys.not())), true));
        return parts;
    }

    /** The key sets that select rows, as opposed to ruling them out. */
    private static Stream<Condition.In> wanted(Condition condition) {
        if (condition instanceof Condition.And and) {
            return and.parts().stream().flatMap(RowReader::wanted);
        }
        if (condition instanceof Condition.Or or) {
            return or.parts().stream().flatMap(RowReader::wanted);
        }
        return condition instanceof Condition.In in ? Stream.of(in) : Stream.empty();
    }

    private boolean canFilter(Table table, Condition condition) {
        return !readsJson(condition) && !ContentKeys.areTested(table, condition) && adaptor.canFilter(table, condition);
    }

    private boolean readsJson(Condition condition) {
        return json.touches(condition instanceof Condition.Compare one ? List.of(one.attribute()) : condition.columns())
                || (condition.hasJoins()
                        && condition.leaves().stream()
                                .anyMatch(leaf ->
                                        leaf instanceof Condition.Exists exists && readsJson(exists.condition())));
    }

    private static boolean hasJoins(List<Order> orders) {
        return !orders.isEmpty() && orders.stream().anyMatch(Order::hasJoins);
    }

    private long weightOf(Tuple key) {
        long weight = 0;
        for (int i = 0; i < key.size(); i++) {
            Object value = key.get(i);
            weight += value instanceof String || value instanceof byte[] ? adaptor.weightOf(value) : 1;
        }
        return weight;
    }

    private long valuesIn(Condition condition) {
        long values = 0;
        for (Condition leaf : condition.leaves()) {
            if (leaf instanceof Condition.In in) {
                for (Tuple key : in.keys()) {
                    values += weightOf(key);
                }
            } else if (leaf instanceof Condition.Compare compare) {
                values += weightOf(Tuple.of(compare.value())) - 1;
            } else if (leaf instanceof Condition.Exists exists) {
                values += valuesIn(exists.condition());
            } else if (leaf instanceof Condition.Within within) {
                values += valuesIn(within.condition());
            }
        }
        return values;
    }
}
