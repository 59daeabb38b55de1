package dev.eof.control.plan;

import static java.util.Objects.requireNonNull;

import dev.eof.api.internal.Tally;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Expression;
import dev.eof.api.model.Expression.Aggregate;
import dev.eof.api.model.Property;
import dev.eof.api.model.Relationship;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Works out expressions for many saved rows at once, with one visit to each relationship that they follow. */
final class ComputedValues {
    private final EntityScanner scanner;
    private final RelatedRows related;
    private final Aggregator aggregator;

    ComputedValues(EntityScanner scanner, StoreComputing stores, KeyLimit keyLimit) {
        this.scanner = scanner;
        this.related = new RelatedRows(scanner);
        this.aggregator =
                new Aggregator(scanner, new StoreAggregation(stores, scanner.unrestricted()), keyLimit, this::of);
    }

    Aggregator aggregator() {
        return aggregator;
    }

    /** The attributes that a row of a concrete entity needs before some expressions can be worked out for it. */
    static List<Attribute> columnsFor(Entity entity, List<Expression> expressions) {
        Set<Attribute> columns = new LinkedHashSet<>();
        for (Expression expression : expressions) {
            for (Expression input : expression.inputs()) {
                columns.addAll(RelatedRows.columnsFor(
                        entity, requireNonNull(input.start()), next -> columnsFor(next, List.of(innerOf(input)))));
            }
        }
        return List.copyOf(columns);
    }

    /** What an input that takes a step works out beyond it. */
    static Expression innerOf(Expression input) {
        return input instanceof Aggregate many ? Aggregator.operandOf(many) : ((Expression.Through) input).value();
    }

    /** Gives for each row, which is laid out as a snapshot, the value of each expression. */
    List<@Nullable Object[]> of(List<@Nullable Object[]> rows, List<Expression> expressions) {
        IdentityHashMap<Expression, @Nullable Object[]> beyond = inputsBeyond(rows, expressions);
        List<@Nullable Object[]> results = new ArrayList<>(rows.size());
        for (@Nullable Object[] row : rows) {
            int at = results.size();
            @Nullable Object[] values = new Object[expressions.size()];
            for (int i = 0; i < values.length; i++) {
                values[i] = expressions
                        .get(i)
                        .evaluate(input -> input instanceof Expression.Column column
                                ? column.meaningOf(row[column.attribute().index()])
                                : requireNonNull(beyond.get(input))[at]);
            }
            results.add(values);
        }
        return results;
    }

    /** For each input that is not a column, its value in each row. */
    private IdentityHashMap<Expression, @Nullable Object[]> inputsBeyond(
            List<@Nullable Object[]> rows, List<Expression> expressions) {
        Map<Property, List<Expression>> bySteps = new LinkedHashMap<>();
        expressions.stream()
                .flatMap(expression -> expression.inputs().stream())
                .filter(input -> !(input instanceof Expression.Column))
                .forEach(input -> bySteps.computeIfAbsent(requireNonNull(input.start()), unused -> new ArrayList<>())
                        .add(input));
        IdentityHashMap<Expression, @Nullable Object[]> found = new IdentityHashMap<>();
        bySteps.forEach((step, inputs) -> {
            List<Expression> distinct = inputs.stream().distinct().toList();
            List<@Nullable Object[]> values = distinct.get(0) instanceof Aggregate
                    ? over(
                            rows,
                            step,
                            distinct.stream().map(Aggregate.class::cast).toList())
                    : through(rows, step, distinct);
            for (Expression input : inputs) {
                int column = distinct.indexOf(input);
                found.put(input, values.stream().map(row -> row[column]).toArray());
            }
        });
        return found;
    }

    private List<@Nullable Object[]> through(List<@Nullable Object[]> rows, Property step, List<Expression> inputs) {
        List<Expression> inner = inputs.stream()
                .map(input -> ((Expression.Through) input).value())
                .toList();
        RelatedRows.Reached reached = related.reach(rows, step, entity -> columnsFor(entity, inner));
        List<@Nullable Object[]> values = of(reached.rows(), inner);
        @Nullable Object[] nulls = new Object[inner.size()];
        return reached.places().stream()
                .map(places -> places.isEmpty() ? nulls : values.get(places.get(0)))
                .toList();
    }

    private List<@Nullable Object[]> over(List<@Nullable Object[]> rows, Property step, List<Aggregate> aggregates) {
        return step instanceof Relationship relationship && StoreComputing.joinsColumns(relationship)
                ? byJoinKey(rows, relationship, aggregates)
                : memberByMember(rows, step, aggregates);
    }

    /** Has the members grouped by the key that joins them, so that their store can do the work. */
    private List<@Nullable Object[]> byJoinKey(
            List<@Nullable Object[]> rows, Relationship step, List<Aggregate> aggregates) {
        int[] from = Attribute.indexes(step.sourceAttributes());
        List<Tuple> keys = rows.stream().map(row -> Tuple.pick(row, from)).toList();
        List<Query> members = step.destination().concreteEntities().stream()
                .map(destination -> scanner.queryOf(
                        destination, destination.primaryKey(), RelatedRows.withKeys(destination, step, keys)))
                .toList();
        List<Aggregate> ofGroup = aggregates.stream()
                .map(aggregate -> new Aggregate(null, aggregate.function(), aggregate.operand()))
                .toList();
        Map<Tuple, Tally[]> groups = aggregator.groups(
                members,
                step.destinationAttributes().stream()
                        .<Expression>map(Expression.Column::new)
                        .toList(),
                ofGroup);
        Tally[] none = Aggregator.newTallies(aggregates);
        return keys.stream()
                .map(key -> Aggregator.results(groups.getOrDefault(key, none), aggregates))
                .toList();
    }

    private List<@Nullable Object[]> memberByMember(
            List<@Nullable Object[]> rows, Property step, List<Aggregate> aggregates) {
        List<Expression> operands =
                aggregates.stream().map(Aggregator::operandOf).toList();
        RelatedRows.Reached reached = related.reach(rows, step, entity -> columnsFor(entity, operands));
        List<@Nullable Object[]> values = of(reached.rows(), operands);
        List<@Nullable Object[]> results = new ArrayList<>(rows.size());
        for (List<Integer> places : reached.places()) {
            Tally[] tallies = Aggregator.newTallies(aggregates);
            for (int place : places) {
                for (int i = 0; i < tallies.length; i++) {
                    tallies[i].add(values.get(place)[i], 1);
                }
            }
            results.add(Aggregator.results(tallies, aggregates));
        }
        return results;
    }
}
