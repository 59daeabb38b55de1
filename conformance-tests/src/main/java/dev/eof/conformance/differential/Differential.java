package dev.eof.conformance.differential;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.model.Attribute;
import dev.eof.api.value.Tuple;
import dev.eof.conformance.fixture.Expectation;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Shown;
import dev.eof.control.EditingContext;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Compares the stores with the in-memory evaluator, on seeded random data and queries. */
public final class Differential {
    private static final int QUERIES = 250;
    private static final int COMPUTED_QUERIES = 100;
    private static final int OWNERS = 25;
    private static final int QUERIES_PER_GRAPH = 1000;

    private final Fixture fixture;
    private final RandomGraph graph;

    private Differential(Fixture fixture, RandomGraph graph) {
        this.fixture = fixture;
        this.graph = graph;
    }

    /** Fails at the first disagreement, with the simplest form of the query that still shows it. */
    public static void check(Fixture fixture) {
        check(fixture, OWNERS);
    }

    /** The same on graphs with so many owners, and three times as many items. */
    public static void check(Fixture fixture, int owners) {
        check(fixture, owners, false);
    }

    /** The same with derived attributes, aggregates and reports. */
    public static void checkComputed(Fixture fixture) {
        check(fixture, OWNERS, true);
    }

    private static void check(Fixture fixture, int owners, boolean computes) {
        int queries = Integer.getInteger("eof.conformance.queries", computes ? COMPUTED_QUERIES : QUERIES);
        long firstSeed = Long.getLong("eof.conformance.seed", 1);
        for (int done = 0; done < queries; done += QUERIES_PER_GRAPH) {
            long seed = firstSeed + done / QUERIES_PER_GRAPH;
            Random random = new Random(seed);
            RandomGraph graph = new RandomGraph(fixture, random, owners);
            fixture.empty();
            fixture.save(graph.rows());
            Differential differential = new Differential(fixture, graph);
            RandomQueries source = new RandomQueries(fixture.coordinator().modelGroup(), random, computes);
            for (int i = 1; i <= Math.min(QUERIES_PER_GRAPH, queries - done); i++) {
                Optional<AssertionError> failure = differential.simplestFailure(source.next());
                if (failure.isPresent()) {
                    throw new AssertionError(
                            failure.get().getMessage() + " Repeat it with -Deof.conformance.seed=" + seed
                                    + " -Deof.conformance.queries=" + i + ".",
                            failure.get().getCause());
                }
            }
        }
    }

    private Optional<AssertionError> simplestFailure(FetchSpecification<EnterpriseObject> fetch) {
        return failure(fetch)
                .map(own -> simpler(fetch)
                        .flatMap(smaller -> simplestFailure(smaller).stream())
                        .findFirst()
                        .orElse(own));
    }

    private static Stream<FetchSpecification<EnterpriseObject>> simpler(FetchSpecification<EnterpriseObject> fetch) {
        FetchSpecification<EnterpriseObject> all = FetchSpecification.of(fetch.entityName());
        Qualifier qualifier = fetch.qualifier();
        if (!fetch.equals(all.where(qualifier))) {
            return Stream.concat(
                            Stream.of(all.where(qualifier)),
                            fetch.sortOrderings().stream().map(all::orderBy))
                    .filter(other -> !other.equals(fetch));
        }
        List<Qualifier> parts = List.of();
        if (qualifier instanceof Qualifier.And and) {
            parts = and.qualifiers();
        } else if (qualifier instanceof Qualifier.Or or) {
            parts = or.qualifiers();
        } else if (qualifier instanceof Qualifier.Not not) {
            parts = List.of(not.qualifier());
        }
        return parts.stream().map(all::where);
    }

    private Optional<AssertionError> failure(FetchSpecification<EnterpriseObject> fetch) {
        try (EditingContext context = fixture.context()) {
            if (fetch.rawRowKeyPaths().isPresent()) {
                return reportFailure(fetch, context);
            }
            List<String> actual =
                    context.fetch(fetch).stream().map(Expectation::keyOf).toList();
            List<String> expected = expected(fetch, actual);
            long count = context.count(fetch);
            if (actual.equals(expected) && count == expected.size()) {
                return Optional.empty();
            }
            return Optional.of(new AssertionError(fetch + " should give " + Shown.of(expected) + ", but "
                    + (actual.equals(expected) ? "counted " + count : "gave " + Shown.of(actual))
                    + ". The stores were asked "
                    + Shown.of(context.explain(fetch)) + "."));
        } catch (RuntimeException e) {
            return Optional.of(new AssertionError(
                    fetch
                            + fetch.rawRowKeyPaths()
                                    .map(keyPaths -> " as " + keyPaths)
                                    .orElse("") + " failed with " + e,
                    e));
        }
    }

    private Optional<AssertionError> reportFailure(FetchSpecification<?> fetch, EditingContext context) {
        List<Tuple> actual = context.fetchRawRows(fetch).stream()
                .map(row -> Tuple.of(row.values().toArray()))
                .toList();
        List<Tuple> expected = PlainReport.of(fetch, graph.objects(fetch.entityName()));
        return actual.equals(expected)
                ? Optional.empty()
                : Optional.of(new AssertionError(fetch.rawRowKeyPaths().orElseThrow() + " of " + fetch + " should give "
                        + Shown.of(expected) + ", but gave " + Shown.of(actual) + ". The stores were asked "
                        + Shown.of(context.explain(fetch)) + "."));
    }

    /** Outside a page, ties may come in any order, so they are put in the order that the store chose. */
    private List<String> expected(FetchSpecification<?> fetch, List<String> actual) {
        List<Attribute> key = fixture.table(fetch.entityName()).primaryKey();
        Function<Map<String, @Nullable Object>, String> keyOf = object -> key.stream()
                .map(column -> String.valueOf(object.get(column.name())))
                .collect(Collectors.joining("/"));
        List<Map<String, @Nullable Object>> matching = fetch.qualifier().filter(graph.objects(fetch.entityName()));
        List<SortOrdering> orderings = new ArrayList<>(fetch.sortOrderings());
        if (fetch.limit().isPresent() || fetch.offset() > 0) {
            key.forEach(column -> orderings.add(SortOrdering.ascending(column.name())));
        } else {
            Map<String, Integer> places = new HashMap<>();
            actual.forEach(found -> places.put(found, places.size()));
            matching.sort(Comparator.comparingInt(object -> places.getOrDefault(keyOf.apply(object), -1)));
        }
        return SortOrdering.sorted(matching, orderings).stream()
                .skip(fetch.offset())
                .limit(fetch.limit().orElse(Integer.MAX_VALUE))
                .map(keyOf)
                .toList();
    }
}
