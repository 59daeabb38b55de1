package dev.eof.jackson;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.eof.api.Key;
import dev.eof.api.QueryException;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A value to be written as JSON, with the key paths that its enterprise objects are to show beside their attributes:
 * {@code WithPaths.of(orders, "lines.product.name", "shop")}.
 *
 * <p>The value is an object, or anything that holds objects: a list, a page, a map or a record. The paths start at each
 * of those objects, except inside another {@code WithPaths}. They are loaded in batches when the value is written.
 *
 * <p>A related object shows all its attributes, unless paths name some of them and none ends at the object itself. A
 * path with an aggregate is written as one field, under the whole path. Each key must be a class property, or else
 * writing fails with a {@link QueryException}, which Jackson may wrap.
 *
 * @param <T> the class of the value
 */
public final class WithPaths<T extends @Nullable Object> {
    private final T value;
    private final PathTree paths;

    private WithPaths(T value, List<String> keyPaths) {
        this.value = value;
        this.paths = PathTree.of(keyPaths);
    }

    /**
     * Asks for key paths by name.
     *
     * @throws QueryException if one is not a key path
     */
    public static <T extends @Nullable Object> WithPaths<T> of(T value, String... keyPaths) {
        return new WithPaths<>(value, List.of(keyPaths));
    }

    /** Asks for the paths of typed keys. */
    public static <T extends @Nullable Object> WithPaths<T> of(T value, Key<?> first, Key<?>... others) {
        return new WithPaths<>(
                value,
                Stream.concat(Stream.of(first), Stream.of(others))
                        .map(Key::path)
                        .toList());
    }

    /** What was given to be written. */
    public T value() {
        return value;
    }

    /** Only a mapper that lacks the module calls this. It would otherwise write an empty object. */
    @JsonValue
    @SuppressWarnings("DoNotCallSuggester")
    Object withoutModule() {
        throw new IllegalStateException("This mapper cannot write enterprise objects. Add an EnterpriseObjectsModule to"
                + " it, or in Spring use the application's JsonMapper bean.");
    }

    PathTree paths() {
        return paths;
    }
}
