package dev.eof.api.internal;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Reads items in lists that are bounded in number and in weight, so that large values do not fill the heap. For one thread.
 *
 * @param <T> the items
 */
public final class BatchReader<T> {
    /** A batch ends once its items hold this many characters and bytes. */
    public static final int MOST_WEIGHT = 4 << 20;

    private final Supplier<@Nullable T> source;
    private final int size;
    private final ToLongFunction<T> weigher;
    private boolean ended;

    /** The source gives null at its end, and is not asked again after that. */
    public BatchReader(Supplier<@Nullable T> source, int size, ToLongFunction<T> weigher) {
        this.source = source;
        this.size = size;
        this.weigher = weigher;
    }

    /** The next batch, which is empty only at the end. */
    public List<T> next() {
        List<T> items = new ArrayList<>();
        long weight = 0;
        while (!ended && items.size() < size && weight < MOST_WEIGHT) {
            T item = source.get();
            if (item == null) {
                ended = true;
            } else {
                items.add(item);
                weight += weigher.applyAsLong(item);
            }
        }
        return items;
    }

    /** The characters and bytes in a stored value, or in a row, list or map of them, and a little for each other value. */
    public static long weightOf(@Nullable Object value) {
        if (value instanceof String text) {
            return text.length();
        }
        // Failing a test for an interface is slow, so the common classes go first.
        if (value == null || value instanceof Number || value instanceof Boolean || value instanceof LocalDate) {
            return Long.BYTES;
        }
        if (value instanceof byte[] bytes) {
            return bytes.length;
        }
        long weight = Long.BYTES;
        if (value instanceof Object[] row) {
            for (Object part : row) {
                // A row within a row is the owner of an embedded object, which all its objects share.
                weight += part instanceof Object[] ? Long.BYTES : weightOf(part);
            }
        } else if (value instanceof Collection<?> parts) {
            for (Object part : parts) {
                weight += weightOf(part);
            }
        } else if (value instanceof Map<?, ?> fields) {
            weight += weightOf(fields.values());
        }
        return weight;
    }
}
