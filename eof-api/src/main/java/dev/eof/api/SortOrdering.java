package dev.eof.api;

import dev.eof.api.value.Values;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One level of a sort. Text sorts by code point, and nulls come first when ascending.
 *
 * @param keyPath an attribute, perhaps through to-one relationships
 * @param isDescending whether the largest comes first
 * @param ignoresCase whether text is compared without regard to case
 */
public record SortOrdering(String keyPath, boolean isDescending, boolean ignoresCase) {
    public SortOrdering {
        KeyPaths.checked(keyPath);
    }

    public static SortOrdering ascending(String keyPath) {
        return new SortOrdering(keyPath, false, false);
    }

    public static SortOrdering descending(String keyPath) {
        return new SortOrdering(keyPath, true, false);
    }

    /** Reads {@code name}, {@code -name} for descending, or either followed by {@code :i} to ignore case. */
    public static SortOrdering parse(String text) {
        String word = text.strip();
        boolean descending = word.startsWith("-");
        boolean ignoresCase = word.endsWith(":i");
        return new SortOrdering(
                word.substring(descending ? 1 : 0, word.length() - (ignoresCase ? 2 : 0)), descending, ignoresCase);
    }

    public SortOrdering ignoringCase() {
        return new SortOrdering(keyPath, isDescending, true);
    }

    /** A new list of enterprise objects or maps, sorted in memory. Ties keep their order. */
    public static <T> List<T> sorted(Collection<? extends T> objects, List<SortOrdering> orderings) {
        record Keyed<T>(T object, @Nullable Object[] values) {}
        List<Keyed<T>> keyed = new ArrayList<>();
        for (T object : objects) {
            keyed.add(new Keyed<>(
                    object,
                    orderings.stream().map(ordering -> ordering.valueOf(object)).toArray()));
        }
        try {
            keyed.sort((a, b) -> {
                for (int i = 0; i < orderings.size(); i++) {
                    int order = Values.compare(a.values[i], b.values[i]);
                    if (order != 0) {
                        return orderings.get(i).isDescending ? -order : order;
                    }
                }
                return 0;
            });
        } catch (IllegalArgumentException e) {
            throw new QueryException("Cannot sort by " + orderings + ": " + e.getMessage() + ".");
        }
        return keyed.stream().map(Keyed::object).collect(Collectors.toCollection(ArrayList::new));
    }

    private @Nullable Object valueOf(Object object) {
        Object value = KeyPaths.comparableAt(object, keyPath);
        return ignoresCase ? Values.foldCase(value) : value;
    }

    /** The form that {@link #parse} reads. */
    @Override
    public String toString() {
        return (isDescending ? "-" : "") + keyPath + (ignoresCase ? ":i" : "");
    }
}
