package dev.eof.control.plan;

import static java.util.Objects.requireNonNull;

import dev.eof.api.internal.EmbeddedNames;
import dev.eof.api.internal.Tally;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Expression;
import dev.eof.api.model.Expression.Aggregate;
import dev.eof.api.spi.Aggregation;
import dev.eof.api.value.AggregateFunction;
import dev.eof.api.value.Tuple;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An aggregation in two stages. The first does the parts that it can, and groups also by the columns that the others
 * need, such as the key of a join into another store. The others are then worked out once for each of its rows, not for
 * each row of the table, and count as often as that row says.
 */
final class StagedAggregation {
    static final Aggregate COUNT = new Aggregate(null, AggregateFunction.COUNT, null);

    private final Aggregation whole;
    private final List<Expression> later = new ArrayList<>();
    private final List<Aggregate> laterAggregates = new ArrayList<>();
    private final List<Attribute> carried;
    private final Aggregation first;

    /** For each group and then each aggregate, its place in a row of the first stage, or the complement of that in {@link #later}. */
    private final int[] places;

    private final int[] carriedPlaces;
    private final int countPlace;

    private StagedAggregation(Aggregation whole, Predicate<Expression> comesFirst) {
        this.whole = whole;
        List<Expression> early = new ArrayList<>();
        List<Aggregate> earlyAggregates = new ArrayList<>();
        whole.groups().forEach(group -> (comesFirst.test(group) ? early : later).add(group));
        whole.aggregates().forEach(each -> (comesFirst.test(each) ? earlyAggregates : laterAggregates).add(each));
        int laterGroups = later.size();
        laterAggregates.forEach(aggregate -> later.add(Aggregator.operandOf(aggregate)));
        if (!laterAggregates.isEmpty()) {
            earlyAggregates.add(COUNT);
        }
        this.carried = ComputedValues.columnsFor(whole.table().entity(), later);
        List<Expression> carriers = carried.stream()
                .map(column -> carrierOf(whole.table().entity(), column))
                .toList();
        this.first = new Aggregation(
                whole.table(),
                whole.condition(),
                Stream.concat(early.stream(), carriers.stream()).distinct().toList(),
                earlyAggregates.stream().distinct().toList());
        List<Expression> layout = Stream.<Expression>concat(first.groups().stream(), first.aggregates().stream())
                .toList();
        this.places = Stream.concat(
                        whole.groups().stream()
                                .map(group -> early.contains(group) ? layout.indexOf(group) : ~later.indexOf(group)),
                        whole.aggregates().stream()
                                .map(each -> laterAggregates.contains(each)
                                        ? ~(laterGroups + laterAggregates.indexOf(each))
                                        : layout.indexOf(each)))
                .mapToInt(Integer::intValue)
                .toArray();
        this.carriedPlaces = carriers.stream().mapToInt(layout::indexOf).toArray();
        this.countPlace = layout.indexOf(COUNT);
    }

    /** The value of an attribute of an entity, or of one of its owners. */
    private static Expression carrierOf(Entity entity, Attribute column) {
        if (entity.attributes().contains(column)) {
            return new Expression.Column(column);
        }
        Embedding embedding = entity.embedding().orElseThrow();
        return new Expression.Through(EmbeddedSteps.up(embedding), carrierOf(embedding.owner(), column));
    }

    /** The predicate says which of the groups and aggregates the first stage can do. */
    static StagedAggregation of(Aggregation whole, Predicate<Expression> comesFirst) {
        return new StagedAggregation(whole, comesFirst);
    }

    Aggregation whole() {
        return whole;
    }

    Aggregation first() {
        return first;
    }

    /** The groups, and the operands of the aggregates, that are left for the second stage. */
    List<Expression> later() {
        return later;
    }

    List<Aggregate> laterAggregates() {
        return laterAggregates;
    }

    /** The columns that the second stage needs. */
    List<Attribute> carried() {
        return carried;
    }

    /** The carried columns in a row of the first stage, laid out as a snapshot. */
    @Nullable
    Object[] snapshotOf(@Nullable Object[] partial) {
        return snapshotOf(whole.table().entity(), partial);
    }

    private @Nullable Object[] snapshotOf(Entity entity, @Nullable Object[] partial) {
        List<Attribute> attributes = entity.attributes();
        @Nullable Object[] row = new Object[attributes.size()];
        for (int i = 0; i < carriedPlaces.length; i++) {
            int index = carried.get(i).index();
            if (index < row.length && attributes.get(index) == carried.get(i)) {
                row[index] = partial[carriedPlaces[i]];
            }
        }
        entity.embedding()
                .ifPresent(embedding ->
                        row[entity.attribute(EmbeddedNames.HOME).index()] = snapshotOf(embedding.owner(), partial));
        return row;
    }

    Tuple groupOf(@Nullable Object[] partial, @Nullable Object[] laterValues) {
        @Nullable Object[] key = new Object[whole.groups().size()];
        for (int i = 0; i < key.length; i++) {
            key[i] = places[i] >= 0 ? partial[places[i]] : laterValues[~places[i]];
        }
        return Tuple.of(key);
    }

    void addTo(Tally[] tallies, @Nullable Object[] partial, @Nullable Object[] laterValues) {
        for (int i = 0; i < tallies.length; i++) {
            int place = places[whole.groups().size() + i];
            if (place >= 0) {
                tallies[i].merge(partial[place]);
            } else {
                Object count = requireNonNull(partial[countPlace]);
                tallies[i].add(
                        laterValues[~place],
                        count instanceof Tally tally ? tally.count() : ((Number) count).longValue());
            }
        }
    }
}
