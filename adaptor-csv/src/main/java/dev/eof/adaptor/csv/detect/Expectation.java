package dev.eof.adaptor.csv.detect;

import dev.eof.adaptor.csv.format.Layout;
import dev.eof.adaptor.csv.format.Span;
import java.util.Collection;
import java.util.List;
import java.util.function.BiPredicate;

/**
 * What a model knows of a file.
 *
 * @param names those that the header probably has; none if there is no model
 * @param readsAsRows whether the model can read a part of the data. What it can read is never left out by a guess
 */
public record Expectation(Collection<String> names, BiPredicate<Layout, Span> readsAsRows) {

    /** For a file that has no model yet. */
    public static final Expectation NONE = new Expectation(List.of(), (layout, part) -> false);

    boolean hasModel() {
        return !names.isEmpty();
    }
}
