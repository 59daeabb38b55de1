package dev.eof.api;

import dev.eof.api.Qualifier.Comparison;
import dev.eof.api.Qualifier.Operator;
import dev.eof.api.value.LikePattern;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A typed key path, from which qualifiers and sort orderings are built.
 *
 * @param <T> the type of the value at its end
 * @param path keys separated by dots
 */
public record Key<T>(String path) {
    public Key {
        KeyPaths.checked(path);
    }

    public static <T> Key<T> of(String path) {
        return new Key<>(path);
    }

    /** This path followed by another. Through a to-many, use the result in qualifiers only. */
    public <U> Key<U> dot(Key<U> next) {
        return new Key<>(path + "." + next.path);
    }

    /** The number of members of this to-many or list. */
    public Key<Integer> count() {
        return new Key<>(path + ".@count");
    }

    /** The sum of a value of its members: a {@code BigDecimal}, unless the values are doubles. */
    public Key<Number> sum(Key<?> value) {
        return new Key<>(path + ".@sum." + value.path);
    }

    /** The average of a value of its members, in the class that a {@link #sum} has. */
    public Key<Number> avg(Key<?> value) {
        return new Key<>(path + ".@avg." + value.path);
    }

    /** The lowest of a value of its members. */
    public <U> Key<U> min(Key<U> value) {
        return new Key<>(path + ".@min." + value.path);
    }

    /** The highest of a value of its members. */
    public <U> Key<U> max(Key<U> value) {
        return new Key<>(path + ".@max." + value.path);
    }

    public Qualifier eq(@Nullable T value) {
        return compare(Operator.EQUAL, value);
    }

    public Qualifier ne(@Nullable T value) {
        return compare(Operator.NOT_EQUAL, value);
    }

    public Qualifier lt(T value) {
        return compare(Operator.LESS, value);
    }

    public Qualifier le(T value) {
        return compare(Operator.LESS_OR_EQUAL, value);
    }

    public Qualifier gt(T value) {
        return compare(Operator.GREATER, value);
    }

    public Qualifier ge(T value) {
        return compare(Operator.GREATER_OR_EQUAL, value);
    }

    /** Compares with another property of the same object. */
    public Qualifier comparedWith(Operator operator, Key<T> other) {
        return compare(operator, other);
    }

    public Qualifier isNull() {
        return eq(null);
    }

    public Qualifier isNotNull() {
        return ne(null);
    }

    public Qualifier like(String pattern) {
        return compare(Operator.LIKE, pattern);
    }

    public Qualifier caseInsensitiveLike(String pattern) {
        return compare(Operator.CASE_INSENSITIVE_LIKE, pattern);
    }

    /** Whether the value begins with this text, in which no character is special. A null value does not. */
    public Qualifier startsWith(String text) {
        return like(LikePattern.escape(text) + "*");
    }

    /** Whether the value has this text in it, in any case. No character of the text is special. A null value has none. */
    public Qualifier containsIgnoringCase(String text) {
        return caseInsensitiveLike("*" + LikePattern.escape(text) + "*");
    }

    public Qualifier in(Collection<? extends T> values) {
        return compare(Operator.IN, values);
    }

    /** Includes both ends. */
    public Qualifier between(T low, T high) {
        return compare(Operator.BETWEEN, List.of(low, high));
    }

    /** Whether this to-many or list has that member. */
    public Qualifier contains(Object member) {
        return compare(Operator.EQUAL, member);
    }

    /** Whether one object at the end of this path matches the whole qualifier. */
    public Qualifier exists(Qualifier qualifier) {
        return new Qualifier.Exists(path, qualifier);
    }

    public SortOrdering ascending() {
        return SortOrdering.ascending(path);
    }

    public SortOrdering descending() {
        return SortOrdering.descending(path);
    }

    private Qualifier compare(Operator operator, @Nullable Object operand) {
        return new Comparison(path, operator, operand);
    }

    @Override
    public String toString() {
        return path;
    }
}
