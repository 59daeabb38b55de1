package dev.eof.api.spi;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Combines cursors. Each result owns the cursors that it reads. */
public final class Cursors {
    private Cursors() {}

    /** Reads and closes a cursor, and tells how many results it had. */
    public static long count(Cursor<?> source) {
        try (source) {
            long count = 0;
            while (source.next() != null) {
                count++;
            }
            return count;
        }
    }

    /** The results of one cursor for each part. The first opens now, and each other when the one before has ended. */
    public static <P, T> Cursor<T> concat(List<P> parts, Function<P, Cursor<T>> open) {
        if (parts.size() <= 1) {
            return parts.isEmpty() ? () -> null : open.apply(parts.get(0));
        }
        return new Cursor<>() {
            private int opened = 1;
            private Cursor<T> current = open.apply(parts.get(0));

            @Override
            public @Nullable T next() {
                T item = current.next();
                while (item == null && opened < parts.size()) {
                    current.close();
                    current = open.apply(parts.get(opened++));
                    item = current.next();
                }
                return item;
            }

            @Override
            public void close() {
                opened = parts.size();
                current.close();
            }
        };
    }

    /** Skips some results and stops after some more, or never if the limit is {@link Query#NO_LIMIT}. */
    public static <T> Cursor<T> page(Cursor<T> source, int offset, int limit) {
        if (offset == 0 && limit == Query.NO_LIMIT) {
            return source;
        }
        return new Cursor<T>() {
            private long read;

            @Override
            public @Nullable T next() {
                while (limit == Query.NO_LIMIT || read < (long) offset + limit) {
                    T item = source.next();
                    if (item == null || read++ >= offset) {
                        return item;
                    }
                }
                return null;
            }
        }.onClose(source::close);
    }

    /** Reads and closes a cursor, and gives its first results in an order, holding about twice that many at most. */
    public static <T> List<T> first(Cursor<T> source, int count, Comparator<? super T> order) {
        List<T> kept = new ArrayList<>();
        try (source) {
            for (T item = source.next(); item != null; item = source.next()) {
                kept.add(item);
                if (kept.size() > 2L * count + 1000) {
                    kept.sort(order);
                    kept.subList(count, kept.size()).clear();
                }
            }
        }
        kept.sort(order);
        return kept.subList(0, Math.min(count, kept.size()));
    }
}
