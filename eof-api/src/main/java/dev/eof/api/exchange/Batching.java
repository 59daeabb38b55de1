package dev.eof.api.exchange;

import dev.eof.api.internal.BatchReader;
import dev.eof.api.spi.Cursor;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Works on a cursor a batch at a time. Each result owns the cursor that it reads. */
public final class Batching {
    /** How many objects a stream reads ahead. */
    public static final int SIZE = 1000;

    private Batching() {}

    /** Converts results a batch at a time. Batches of large rows are shorter. */
    public static <T, U> Cursor<U> inBatches(Cursor<T> source, int size, Function<List<T>, List<U>> conversion) {
        BatchReader<T> reader = new BatchReader<>(
                source::next, size, item -> BatchReader.weightOf(item instanceof EntityRow row ? row.values() : item));
        Cursor<List<U>> batches = () -> {
            List<T> items = reader.next();
            return items.isEmpty() ? null : conversion.apply(items);
        };
        return flatten(batches).onClose(source::close);
    }

    /** The items of each list in turn. */
    public static <T> Cursor<T> flatten(Cursor<List<T>> lists) {
        return new Cursor<T>() {
            private Iterator<T> items = Collections.emptyIterator();

            @Override
            public @Nullable T next() {
                while (!items.hasNext()) {
                    List<T> list = lists.next();
                    if (list == null) {
                        return null;
                    }
                    items = list.iterator();
                }
                return items.next();
            }
        }.onClose(lists::close);
    }
}
