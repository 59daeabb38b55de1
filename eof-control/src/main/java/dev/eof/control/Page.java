package dev.eof.control;

import dev.eof.api.EnterpriseObject;
import java.util.List;
import java.util.Optional;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One page of a fetch, as {@link EditingContext#page} gives it. Like its objects, it belongs to the thread that uses
 * the context. Its cursors belong to nobody: they are safe in a URL and valid in any process that has the model. They
 * are not secret, since they hold the sort values and the key of a row.
 *
 * @param <T> the class of the objects
 */
public final class Page<T extends EnterpriseObject> {
    private final List<T> objects;
    private final Optional<String> previousCursor;
    private final Optional<String> nextCursor;
    private final LongSupplier counter;
    private @Nullable Long total;

    Page(List<T> objects, Optional<String> previousCursor, Optional<String> nextCursor, LongSupplier counter) {
        this.objects = List.copyOf(objects);
        this.previousCursor = previousCursor;
        this.nextCursor = nextCursor;
        this.counter = counter;
    }

    /** An unmodifiable list in the order of the sort, whichever way the page was reached. */
    public List<T> objects() {
        return objects;
    }

    /** The cursor of the page after this one. Empty on the last page. */
    public Optional<String> nextCursor() {
        return nextCursor;
    }

    /** The cursor of the page before this one. Empty on the first page. */
    public Optional<String> previousCursor() {
        return previousCursor;
    }

    /**
     * The number of objects on all pages together. The first call counts them in the store.
     *
     * @throws IllegalStateException if that call comes after the context has closed
     */
    public long total() {
        if (total == null) {
            total = counter.getAsLong();
        }
        return total;
    }
}
