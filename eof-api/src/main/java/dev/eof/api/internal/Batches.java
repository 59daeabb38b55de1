package dev.eof.api.internal;

import java.util.ArrayList;
import java.util.List;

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
}
