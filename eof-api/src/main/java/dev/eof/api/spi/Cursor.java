package dev.eof.api.spi;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Results that are read one at a time, by one thread at a time. Whoever receives a cursor closes it.
 *
 * @param <T> the results
 */
@FunctionalInterface
public interface Cursor<T> extends AutoCloseable {
    /** The next result, or null after the last. A failure is thrown, never turned into an early null. */
    @Nullable
    T next();

    /** Frees what the cursor holds. It may be called early, and more than once. */
    @Override
    default void close() {}

    static <T> Cursor<T> of(Iterable<? extends T> items) {
        Iterator<? extends T> iterator = items.iterator();
        return () -> iterator.hasNext() ? iterator.next() : null;
    }

    /** Reads what remains, and closes the cursor. */
    default List<T> toList() {
        try {
            return take(Integer.MAX_VALUE);
        } finally {
            close();
        }
    }

    /** Reads up to so many results. Fewer means that the cursor has ended. */
    default List<T> take(int most) {
        List<T> items = new ArrayList<>();
        while (items.size() < most) {
            T item = next();
            if (item == null) {
                break;
            }
            items.add(item);
        }
        return items;
    }

    /** A cursor that owns this one and converts its results, skipping those that become null. */
    default <U> Cursor<U> map(Function<? super T, ? extends @Nullable U> conversion) {
        Cursor<T> source = this;
        return new Cursor<>() {
            @Override
            public @Nullable U next() {
                for (T item = source.next(); item != null; item = source.next()) {
                    U converted = conversion.apply(item);
                    if (converted != null) {
                        return converted;
                    }
                }
                return null;
            }

            @Override
            public void close() {
                source.close();
            }
        };
    }

    /** A cursor that owns this one and also runs an action, once, after closing it. */
    default Cursor<T> onClose(Runnable action) {
        Cursor<T> source = this;
        return new Cursor<>() {
            private boolean closed;

            @Override
            public @Nullable T next() {
                return source.next();
            }

            @Override
            public void close() {
                if (!closed) {
                    closed = true;
                    try {
                        source.close();
                    } finally {
                        action.run();
                    }
                }
            }
        };
    }
}
