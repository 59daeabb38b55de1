package dev.eof.conformance.rules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.StoreException;
import dev.eof.conformance.differential.EmbeddedDifferential;
import dev.eof.conformance.differential.EmbeddedGraph;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Row;
import dev.eof.control.EditingContext;
import java.util.List;
import java.util.Map;

/** Queries on and through embedded entities. */
final class EmbeddedQueryRules {
    private EmbeddedQueryRules() {}

    static Topic topic() {
        return new Topic(21, "Queries of embedded objects")
                .rule(
                        "A qualifier holds of one object, and values keep their stored order",
                        EmbeddedQueryRules::oneObject)
                .rule("The store agrees with plain maps on random queries", EmbeddedDifferential::check);
    }

    private static void oneObject(Fixture fixture) {
        Map<String, Object> twice = Map.of("code", "a");
        EmbeddedGraph.save(
                fixture,
                List.of(
                        Row.of("Product").with("id", 1).with("name", "pen"),
                        Row.item(1)
                                .with("lines", List.of(Map.of("quantity", 9), Map.of("quantity", 1, "productId", 1))),
                        Row.item(2)
                                .with(
                                        "lines",
                                        List.of(Map.of(
                                                "quantity", 5, "productId", 1, "options", List.of(twice, twice)))),
                        Row.item(3)));
        try (Fixture embedded = EmbeddedGraph.open(fixture);
                EditingContext context = embedded.context()) {
            FetchSpecification<?> items = FetchSpecification.of("Item").orderBy(SortOrdering.ascending("id"));
            assertThat(context.fetchRawRows(
                            items.where(Qualifier.parse("exists(lines, product.name = 'pen' and quantity > 1)"))
                                    .rawRows("id")))
                    .as("the items with a line that passes both tests")
                    .containsExactly(Map.of("id", 2));
            assertThat(context.fetchRawRows(items.rawRows("lines.quantity")).stream()
                            .map(row -> row.get("lines.quantity")))
                    .as("the quantities")
                    .containsExactly(List.of(9, 1), List.of(5), List.of());
            assertThatThrownBy(
                            () -> context.count(FetchSpecification.of("Option")), "counting options that share a key")
                    .isInstanceOf(StoreException.class)
                    .hasMessageContainingAll("Line.options", "repeats the primary key");
        }
    }
}
