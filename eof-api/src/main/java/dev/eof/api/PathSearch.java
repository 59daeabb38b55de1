package dev.eof.api;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Asks whether some value at the end of a key path passes a test. It goes through each list on the way once, however
 * many ways lead to it, so the objects must not change while it is in use.
 */
final class PathSearch {
    private final List<String> path;
    private final BiPredicate<@Nullable Object, @Nullable Object> test;

    /** For each step, the answers for the objects that have a list there. */
    private final List<IdentityHashMap<@Nullable Object, Boolean>> answers = new ArrayList<>();

    /** The test receives the object that holds a value, and the value. */
    PathSearch(String keyPath, BiPredicate<@Nullable Object, @Nullable Object> test) {
        // A path with an aggregate has one value, whatever lists it passes.
        this.path = KeyPaths.hasAggregate(keyPath) ? List.of(keyPath) : KeyPaths.steps(keyPath);
        this.test = test;
        path.forEach(step -> answers.add(new IdentityHashMap<>(0)));
    }

    /** The values at the end of a path, with those of each object once. */
    static List<@Nullable Object> valuesAt(Object start, String keyPath) {
        List<@Nullable Object> values = new ArrayList<>();
        Set<@Nullable Object> seen = Collections.newSetFromMap(new IdentityHashMap<>(2));
        new PathSearch(keyPath, (owner, value) -> {
                    if (seen.add(value)) {
                        values.add(value);
                    }
                    return false;
                })
                .finds(start);
        return values;
    }

    boolean finds(Object start) {
        return finds(start, 0);
    }

    private boolean finds(@Nullable Object owner, int step) {
        Boolean known = answers.get(step).isEmpty() ? null : answers.get(step).get(owner);
        if (known != null) {
            return known;
        }
        Object value = KeyPaths.comparableAt(owner, path.get(step));
        boolean found = false;
        for (Object member : value instanceof Collection<?> many ? many : Collections.singleton(value)) {
            if (step == path.size() - 1 ? test.test(owner, member) : finds(member, step + 1)) {
                found = true;
                break;
            }
        }
        if (value instanceof Collection<?>) {
            answers.get(step).put(owner, found);
        }
        return found;
    }
}
