package dev.eof.conformance.bench;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.control.EditingContext;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A fetch, and the check of its answer. Objects are named by their keys, with a slash between the parts of one. */
public record Expectation(Bench bench, FetchSpecification<EnterpriseObject> specification) {
    public Expectation where(String format, @Nullable Object... arguments) {
        return new Expectation(bench, specification.where(Qualifier.parse(format, arguments)));
    }

    public Expectation orderBy(String... orderings) {
        return new Expectation(
                bench,
                specification.orderBy(
                        Arrays.stream(orderings).map(SortOrdering::parse).toList()));
    }

    public Expectation page(int offset, int limit) {
        return new Expectation(bench, specification.offset(offset).limit(limit));
    }

    /** Checks the objects, their order if the fetch promises one, and their count. */
    public void gives(Object... keys) {
        List<String> expected = Arrays.stream(keys).map(String::valueOf).toList();
        boolean ordered = !specification.sortOrderings().isEmpty()
                || specification.limit().isPresent();
        try (EditingContext context = bench.context()) {
            List<String> actual = context.fetch(specification).stream()
                    .map(Expectation::keyOf)
                    .toList();
            if (ordered ? !actual.equals(expected) : !sorted(actual).equals(sorted(expected))) {
                throw new AssertionError(Shown.of(specification) + " should give " + Shown.of(expected) + ", but gave "
                        + Shown.of(actual) + ".");
            }
            long count = context.count(specification);
            if (count != keys.length) {
                throw new AssertionError(
                        Shown.of(specification) + " should count " + keys.length + ", but counted " + count + ".");
            }
        }
    }

    public static String keyOf(EnterpriseObject object) {
        return object.globalID().keyValues().stream().map(String::valueOf).collect(Collectors.joining("/"));
    }

    private static List<String> sorted(List<String> keys) {
        return keys.stream().sorted().toList();
    }
}
