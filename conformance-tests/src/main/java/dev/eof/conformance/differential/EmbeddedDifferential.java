package dev.eof.conformance.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.value.Tuple;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.control.EditingContext;
import dev.eof.control.Page;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/** Compares the stores with plain maps, on seeded random queries on and through embedded entities. */
public final class EmbeddedDifferential {
    private static final int QUERIES = 40;

    private record Restriction(String entity, String qualifier) {}

    private static final List<Restriction> RESTRICTIONS = List.of(
            new Restriction("Item", "whole != 1"),
            new Restriction("Item", "exists(lines, product.score != 1)"),
            new Restriction("Line", "quantity != 2"),
            new Restriction("Line", "amount > 1 or price = nil"),
            new Restriction("Option", "size > 0"),
            new Restriction("Place", "city != 'b'"),
            new Restriction("Product", "lines.quantity = 3"));

    private final EditingContext context;
    private final List<Map<String, @Nullable Object>> objects;

    private EmbeddedDifferential(EditingContext context, List<Map<String, @Nullable Object>> objects) {
        this.context = context;
        this.objects = objects;
    }

    /** Fails at the first disagreement. One query in four is made in a restricted context. */
    public static void check(Fixture fixture) {
        long seed = Long.getLong("eof.conformance.seed", 1);
        Random random = new Random(seed);
        EmbeddedGraph graph = new EmbeddedGraph(random);
        EmbeddedGraph.save(fixture, graph.rows());
        EmbeddedQueries queries = new EmbeddedQueries(random);
        try (Fixture embedded = EmbeddedGraph.open(fixture)) {
            for (int i = 1; i <= Integer.getInteger("eof.conformance.queries", QUERIES); i++) {
                FetchSpecification<EnterpriseObject> fetch = queries.next();
                String shown = queries.single(fetch.entityName());
                Restriction restriction =
                        random.nextInt(4) == 0 ? RESTRICTIONS.get(random.nextInt(RESTRICTIONS.size())) : null;
                try (EditingContext context = embedded.context()) {
                    if (restriction != null) {
                        context.restrict(restriction.entity, Qualifier.parse(restriction.qualifier));
                    }
                    new EmbeddedDifferential(
                                    context, visible(graph, restriction).getOrDefault(fetch.entityName(), List.of()))
                            .compare(fetch, shown);
                } catch (AssertionError | RuntimeException e) {
                    throw new AssertionError(
                            fetch + " as " + fetch.rawRowKeyPaths().orElse(List.of(shown))
                                    + (restriction == null ? "" : " under " + restriction) + " failed with " + e
                                    + " Repeat it with -Deof.conformance.seed=" + seed + " -Deof.conformance.queries="
                                    + i + ".",
                            e);
                }
            }
        }
    }

    private static Map<String, List<Map<String, @Nullable Object>>> visible(
            EmbeddedGraph graph, @Nullable Restriction restriction) {
        Map<String, List<Map<String, @Nullable Object>>> all = graph.linked((entity, id) -> true);
        if (restriction == null) {
            return all;
        }
        List<@Nullable Object> shown =
                ids(Qualifier.parse(restriction.qualifier).filter(all.getOrDefault(restriction.entity, List.of())));
        return graph.linked((entity, id) -> !entity.equals(restriction.entity) || shown.contains(id));
    }

    private void compare(FetchSpecification<EnterpriseObject> fetch, String keyPath) {
        if (fetch.rawRowKeyPaths().isPresent()) {
            assertThat(rawRows(fetch)).as("the groups").isEqualTo(PlainReport.of(fetch, objects));
            return;
        }
        boolean isPaged = fetch.limit().isPresent();
        List<SortOrdering> orderings = new ArrayList<>(fetch.sortOrderings());
        orderings.add(SortOrdering.ascending("id"));
        List<Map<String, @Nullable Object>> all =
                SortOrdering.sorted(fetch.qualifier().filter(objects), orderings);
        List<Map<String, @Nullable Object>> expected = all.stream()
                .skip(fetch.offset())
                .limit(fetch.limit().orElse(Integer.MAX_VALUE))
                .toList();
        // Outside a page, ties may come in any order.
        FetchSpecification<EnterpriseObject> ordered = isPaged ? fetch : fetch.orderBy(orderings);
        assertThat(rawRows(ordered.rawRows("id", keyPath)))
                .as("the raw rows")
                .isEqualTo(expected.stream()
                        .map(object -> Tuple.of(object.get("id"), PlainReport.valueAt(object, keyPath)))
                        .toList());
        assertThat(context.count(fetch)).as("the count").isEqualTo(expected.size());
        assertThat(objectIds(context.fetch(ordered))).as("the objects").isEqualTo(ids(expected));
        if (!isPaged) {
            assertThat(pages(fetch, Math.max(1, all.size() / 2)))
                    .as("the pages")
                    .isEqualTo(ids(all));
        }
    }

    private List<@Nullable Object> pages(FetchSpecification<EnterpriseObject> fetch, int size) {
        Page<EnterpriseObject> page = context.page(fetch, size, null);
        List<@Nullable Object> ids = new ArrayList<>(objectIds(page.objects()));
        while (page.nextCursor().isPresent() && ids.size() <= objects.size()) {
            page = context.page(fetch, size, page.nextCursor().get());
            ids.addAll(objectIds(page.objects()));
        }
        return ids;
    }

    private List<Tuple> rawRows(FetchSpecification<?> fetch) {
        return context.fetchRawRows(fetch).stream()
                .map(row -> Tuple.of(row.values().toArray()))
                .toList();
    }

    private static List<@Nullable Object> objectIds(List<EnterpriseObject> fetched) {
        return fetched.stream()
                .<@Nullable Object>map(object -> object.valueForKey("id"))
                .toList();
    }

    private static List<@Nullable Object> ids(List<Map<String, @Nullable Object>> maps) {
        return maps.stream().<@Nullable Object>map(object -> object.get("id")).toList();
    }
}
