package dev.eof.api.model;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * An index that a model asks for. Immutable.
 *
 * @param attributes what it sorts by, in order
 * @param descending those of them that it sorts downwards
 */
public record Index(List<Attribute> attributes, Set<Attribute> descending) {
    public Index {
        attributes = List.copyOf(attributes);
        descending = Set.copyOf(descending);
    }

    /** The index as a model writes it, such as {@code [name, -born]}. */
    @Override
    public String toString() {
        return attributes.stream()
                .map(attribute -> (descending.contains(attribute) ? "-" : "") + attribute.name())
                .collect(Collectors.joining(", ", "[", "]"));
    }
}
