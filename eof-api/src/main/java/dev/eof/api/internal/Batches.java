package dev.eof.api.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToLongFunction;

/** Cuts lists into bounded pieces. */
public final class Batches {
    private Batches() {}

    /** Views of consecutive parts of a list, each of at most {@code size} items. */
    public static <T> List<List<T>> of(List<T> items, int size) {
        List<List<T>> batches = new ArrayList<>();
        for (long start = 0; start < items.size(); start += size) {
            batches.add(items.subList((int) start, (int) Math.min(items.size(), start + size)));
        }
        return batches;
    }

    /** Consecutive items in lists that weigh at most so much. An item that is heavier gets a list of its own. */
    public static <T> List<List<T>> weighing(Iterable<T> items, ToLongFunction<T> weightOf, long most) {
        List<List<T>> batches = new ArrayList<>();
        long room = 0;
        for (T item : items) {
            long weight = weightOf.applyAsLong(item);
            if (batches.isEmpty() || weight > room) {
                batches.add(new ArrayList<>());
                room = most;
            }
            batches.get(batches.size() - 1).add(item);
            room -= weight;
        }
        return batches;
    }
}
