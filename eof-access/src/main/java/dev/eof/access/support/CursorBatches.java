package dev.eof.access.support;

import dev.eof.api.internal.BatchReader;
import dev.eof.api.spi.Cursor;
import java.util.List;
import java.util.function.Consumer;

/** Reads a cursor in lists of bounded size. */
public final class CursorBatches {
    private CursorBatches() {}

    /**
     * Hands an action the remaining results, at most {@code size} at a time, fewer if they are large, and never none. The cursor is not read
     * again once it has ended, and is left for the caller to close.
     */
    public static <T> void forEach(Cursor<T> cursor, int size, Consumer<List<T>> action) {
        BatchReader<T> batches = new BatchReader<>(cursor::next, size, BatchReader::weightOf);
        for (List<T> batch = batches.next(); !batch.isEmpty(); batch = batches.next()) {
            action.accept(batch);
        }
    }
}
