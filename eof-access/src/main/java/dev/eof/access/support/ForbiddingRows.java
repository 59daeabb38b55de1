package dev.eof.access.support;

import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Counts the rows that stand in the way of a migration, and keeps the keys of the first few. Not thread-safe. */
public final class ForbiddingRows {
    private static final int SHOWN = 5;
    private static final int LONGEST_KEY = 80;

    private final List<String> keys = new ArrayList<>();
    private long count;

    /** Notes one row. Its key is asked for only if it will be shown. */
    public void add(Supplier<String> key) {
        if (count++ < SHOWN) {
            keys.add(key.get());
            keys.sort(Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder()));
        }
    }

    public boolean isEmpty() {
        return count == 0;
    }

    /** Such as "12 rows (keys 1, 2, 3, 5, 8, ...)". */
    @Override
    public String toString() {
        return String.format(
                Locale.ROOT,
                count == 1 ? "%d row (key %s%s)" : "%d rows (keys %s%s)",
                count,
                String.join(", ", keys),
                count > SHOWN ? ", ..." : "");
    }

    /** A key as a message shows it: on one line, and cut short if it is long. */
    public static String shown(List<@Nullable Object> key) {
        String text = key.stream()
                .map(value -> value == null ? "null" : ValueType.format(value))
                .collect(Collectors.joining(","))
                .replaceAll("\\p{Cc}", "?");
        return text.length() > LONGEST_KEY ? text.substring(0, LONGEST_KEY) + "..." : text;
    }
}
