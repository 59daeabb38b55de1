package dev.eof.access.support;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The rule by which introspection guesses a key, in any store, where none is declared. */
public final class KeyRule {
    private KeyRule() {}

    /**
     * Chooses the first candidate that identifies rows, trying those that look like a key before the others. The others
     * count only if every row was seen, since a sample can be free of gaps and repeats by chance.
     *
     * @param candidates columns, or sets of them, in the store's order
     * @param seen which rows were seen
     * @param looksLikeKey whether something other than its values, usually its name, speaks for a candidate
     * @param identifiesRows whether each row that was seen has a value of its own; asked as seldom as possible
     */
    public static <T> Optional<T> choose(
            List<T> candidates, RowsSeen seen, Predicate<T> looksLikeKey, Predicate<T> identifiesRows) {
        Stream<T> others = seen == RowsSeen.ALL ? candidates.stream().filter(looksLikeKey.negate()) : Stream.empty();
        return Stream.concat(candidates.stream().filter(looksLikeKey), others)
                .filter(identifiesRows)
                .findFirst();
    }

    /** How much of a table a guess rests on. */
    public enum RowsSeen {
        ALL,
        SAMPLE
    }
}
