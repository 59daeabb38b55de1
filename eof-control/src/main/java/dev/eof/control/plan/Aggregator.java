package dev.eof.control.plan;

import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.exchange.Batching;
import dev.eof.api.internal.Tally;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Expression;
import dev.eof.api.model.Expression.Aggregate;
import dev.eof.api.model.Relationship;
import dev.eof.api.spi.Aggregation;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import dev.eof.api.value.AggregateFunction;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Groups rows and aggregates them, in the two stages of a {@link StagedAggregation}. The first is the store's work if it
 * can do it exactly. Otherwise the rows stream through here, and memory grows only with the groups.
 */
final class Aggregator {
    /** Stands for a row itself, where rows are counted. */
    private static final Expression ROW = new Expression.Constant(1);

    /** The first stage's groups go on to the second so many at a time, since join keys may be countless. */
    private static final int MOST_HELD = 20_000;

    /** Gives for each row the value of each expression. */
    interface Evaluator extends BiFunction<List<@Nullable Object[]>, List<Expression>, List<@Nullable Object[]>> {}

    private final EntityScanner scanner;
    private final StoreAggregation stores;
    private final KeyLimit keyLimit;
    private final Evaluator evaluator;

    Aggregator(EntityScanner scanner, StoreAggregation stores, KeyLimit keyLimit, Evaluator evaluator) {
        this.scanner = scanner;
        this.stores = stores;
        this.keyLimit = keyLimit;
        this.evaluator = evaluator;
    }

    static Expression operandOf(Aggregate aggregate) {
        return Objects.requireNonNullElse(aggregate.operand(), ROW);
    }

    static Tally[] newTallies(List<Aggregate> aggregates) {
        return aggregates.stream().map(each -> new Tally(each.function())).toArray(Tally[]::new);
    }

    static @Nullable Object[] results(Tally[] tallies, List<Aggregate> aggregates) {
        @Nullable Object[] results = new Object[tallies.length];
        for (int i = 0; i < results.length; i++) {
            results[i] = tallies[i].result(aggregates.get(i).type());
        }
        return results;
    }

    /** Gives the tallies of each group that has rows. The queries are local, and each is about one concrete entity. */
    Map<Tuple, Tally[]> groups(List<Query> sources, List<Expression> groups, List<Aggregate> aggregates) {
        Map<Tuple, Tally[]> all = new HashMap<>();
        for (Query source : sources) {
            if (source.condition().isNever()) {
                continue;
            }
            Map<Tuple, Tally[]> own = groups(new Aggregation(source.table(), source.condition(), groups, aggregates));
            if (all.isEmpty()) {
                all = own;
                continue;
            }
            for (Map.Entry<Tuple, Tally[]> group : own.entrySet()) {
                Tally[] tallies = talliesOf(all, group.getKey(), source.table().entity(), aggregates);
                for (int i = 0; i < tallies.length; i++) {
                    tallies[i].merge(group.getValue()[i]);
                }
            }
        }
        return all;
    }

    private Map<Tuple, Tally[]> groups(Aggregation whole) {
        Map<Relationship, List<Aggregate>> ofEmbedded = new LinkedHashMap<>();
        for (Aggregate aggregate : whole.aggregates()) {
            if (aggregate.operand() instanceof Aggregate inner
                    && inner.step() instanceof Relationship step
                    && EmbeddedSteps.isOne(step)
                    && addsUp(aggregate, inner)
                    && stores.takes(step.destination().table(), ofMembers(aggregate))) {
                ofEmbedded.computeIfAbsent(step, unused -> new ArrayList<>()).add(aggregate);
            }
        }
        return ofEmbedded.isEmpty() ? inTwoStages(whole) : withEmbedded(whole, ofEmbedded);
    }

    /** Whether an aggregate of each row's aggregate comes to the same as one of all their members. Sums of doubles are rounded. */
    private static boolean addsUp(Aggregate outer, Aggregate inner) {
        return switch (inner.function()) {
            case COUNT -> outer.function() == AggregateFunction.TOTAL_COUNT;
            case SUM -> outer.function() == AggregateFunction.SUM && inner.type() != ValueType.DOUBLE;
            case TOTAL_COUNT, MIN, MAX -> outer.function() == inner.function();
        };
    }

    private static Aggregate ofMembers(Aggregate outer) {
        Aggregate inner = (Aggregate) operandOf(outer);
        return new Aggregate(null, inner.function(), inner.operand());
    }

    /** Has the store aggregate embedded objects by their owners' groups. The owners are grouped too, since some may hold none. */
    private Map<Tuple, Tally[]> withEmbedded(Aggregation whole, Map<Relationship, List<Aggregate>> ofEmbedded) {
        List<Aggregate> rest = new ArrayList<>(whole.aggregates());
        ofEmbedded.values().forEach(rest::removeAll);
        Map<Tuple, Tally[]> all = new HashMap<>();
        List<Aggregate> ofOwners = rest.isEmpty() ? List.of(StagedAggregation.COUNT) : rest;
        mergeInto(
                all,
                whole,
                rest,
                inTwoStages(new Aggregation(whole.table(), whole.condition(), whole.groups(), ofOwners)));
        ofEmbedded.forEach((step, aggregates) -> {
            Relationship up = EmbeddedSteps.up(EmbeddedSteps.embeddingOf(step));
            Condition held = TableConditions.joined(
                    up.sourceAttributes(), whole.table().entity(), up.destinationAttributes(), whole.condition());
            Query members =
                    scanner.queryOf(step.destination(), step.destination().primaryKey(), held);
            List<Expression> groups = whole.groups().stream()
                    .<Expression>map(group -> new Expression.Through(up, group))
                    .toList();
            mergeInto(
                    all,
                    whole,
                    aggregates,
                    groups(
                            List.of(members),
                            groups,
                            aggregates.stream().map(Aggregator::ofMembers).toList()));
        });
        return all;
    }

    /** Takes in groups whose first tallies are those of some of an aggregation's aggregates. */
    private void mergeInto(
            Map<Tuple, Tally[]> all, Aggregation whole, List<Aggregate> some, Map<Tuple, Tally[]> groups) {
        int[] places = some.stream().mapToInt(whole.aggregates()::indexOf).toArray();
        groups.forEach((key, own) -> {
            Tally[] tallies = talliesOf(all, key, whole.table().entity(), whole.aggregates());
            for (int i = 0; i < places.length; i++) {
                tallies[places[i]].merge(own[i]);
            }
        });
    }

    private Map<Tuple, Tally[]> inTwoStages(Aggregation whole) {
        StagedAggregation inStore = StagedAggregation.of(whole, part -> stores.takes(whole.table(), part));
        // Grouping by the very values that are to be added up would only make the store sort them.
        boolean needsRows = inStore.laterAggregates().stream().anyMatch(each -> isOwn(operandOf(each)))
                || inStore.later().stream().anyMatch(Aggregator::readsEmbedded);
        try {
            Cursor<@Nullable Object[]> answer = needsRows ? null : stores.answer(inStore.first());
            if (answer != null) {
                return finish(inStore, answer);
            }
        } catch (UnsupportedByStoreException declined) {
            System.getLogger("dev.eof").log(System.Logger.Level.DEBUG, "Aggregating in memory", declined);
        }
        StagedAggregation here = StagedAggregation.of(whole, Aggregator::comesWithRows);
        return finish(here, streamed(here.first()));
    }

    /** Whether it needs nothing but the row itself, which includes its owners and what is embedded in it. */
    private static boolean isOwn(Expression expression) {
        return expression.inputs().stream()
                .allMatch(input -> !(input.start() instanceof Relationship step)
                        || (EmbeddedSteps.isOne(step) && isOwn(ComputedValues.innerOf(input))));
    }

    /** Whether it is worked out while the rows stream by. The embedded objects of a row are not worth grouping by. */
    private static boolean comesWithRows(Expression part) {
        Expression value = part instanceof Aggregate each && each.step() == null ? operandOf(each) : part;
        return isOwn(value) || readsEmbedded(value);
    }

    private static boolean readsEmbedded(Expression expression) {
        return expression.inputs().stream()
                .anyMatch(input -> input.start() instanceof Relationship step
                        && (EmbeddedSteps.leadsUp(step)
                                ? readsEmbedded(ComputedValues.innerOf(input))
                                : EmbeddedSteps.isOne(step.path().get(0))));
    }

    /** Answers as a store would, with tallies in the place of their results. */
    private Cursor<@Nullable Object[]> streamed(Aggregation aggregation) {
        Entity entity = aggregation.table().entity();
        List<Expression> values = Stream.concat(
                        aggregation.groups().stream(),
                        aggregation.aggregates().stream().map(Aggregator::operandOf))
                .toList();
        // The key lets an error name its row. One that is made of the rows' content would take memory for each, though.
        boolean hasOwnKey = !entity.primaryKey().get(0).externalName().equals("#content");
        List<Attribute> columns = Stream.concat(
                        ComputedValues.columnsFor(entity, values).stream(),
                        entity.table().columns().stream()
                                .filter(column -> entity.primaryKey().contains(column) == hasOwnKey)
                                .limit(entity.primaryKey().size()))
                .distinct()
                .toList();
        Cursor<@Nullable Object[]> rows = Batching.inBatches(
                scanner.scanTable(entity, columns, aggregation.condition()),
                Batching.SIZE,
                some -> evaluator.apply(some, values));
        Cursor<List<@Nullable Object[]>> parts = () -> someGroups(rows, aggregation);
        return Batching.flatten(parts).onClose(rows::close);
    }

    private static @Nullable List<@Nullable Object[]> someGroups(
            Cursor<@Nullable Object[]> rows, Aggregation aggregation) {
        int keys = aggregation.groups().size();
        Map<Tuple, Tally[]> groups = new HashMap<>();
        for (@Nullable Object[] row = rows.next(); row != null; row = groups.size() < MOST_HELD ? rows.next() : null) {
            Tally[] tallies = groups.computeIfAbsent(
                    Tuple.of(Arrays.copyOf(row, keys)), unused -> newTallies(aggregation.aggregates()));
            for (int i = 0; i < tallies.length; i++) {
                tallies[i].add(row[keys + i], 1);
            }
        }
        List<@Nullable Object[]> parts = new ArrayList<>(groups.size());
        groups.forEach((key, tallies) -> parts.add(
                Stream.concat(key.toList().stream(), Stream.of(tallies)).toArray()));
        return parts.isEmpty() ? null : parts;
    }

    /** The second stage: works out what the first has left, and merges its rows into the final groups. */
    private Map<Tuple, Tally[]> finish(StagedAggregation staged, Cursor<@Nullable Object[]> partial) {
        Entity entity = staged.first().table().entity();
        Map<Tuple, Tally[]> groups = new HashMap<>();
        try (partial) {
            for (List<@Nullable Object[]> some = partial.take(MOST_HELD);
                    !some.isEmpty();
                    some = partial.take(MOST_HELD)) {
                List<@Nullable Object[]> later =
                        evaluator.apply(some.stream().map(staged::snapshotOf).toList(), staged.later());
                for (int i = 0; i < some.size(); i++) {
                    Tuple key = staged.groupOf(some.get(i), later.get(i));
                    staged.addTo(
                            talliesOf(groups, key, entity, staged.whole().aggregates()), some.get(i), later.get(i));
                }
            }
        }
        return groups;
    }

    private Tally[] talliesOf(Map<Tuple, Tally[]> groups, Tuple key, Entity entity, List<Aggregate> aggregates) {
        Tally[] tallies = groups.computeIfAbsent(key, unused -> newTallies(aggregates));
        if (groups.size() > keyLimit.mostKeys()) {
            throw keyLimit.tooLarge("Grouping " + entity, "Narrow the qualifier, group by less");
        }
        return tallies;
    }
}
