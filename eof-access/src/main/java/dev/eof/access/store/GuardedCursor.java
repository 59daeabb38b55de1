package dev.eof.access.store;

import dev.eof.api.spi.Cursor;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads an adaptor's cursor through its channel's guard, some results at each call. A failure waits for its turn. */
final class GuardedCursor<T> implements Cursor<T> {
    private final ChannelGuard guard;
    private final Cursor<T> source;
    private final int batch;
    private final List<T> ahead = new ArrayList<>();
    private int at;
    private boolean ended;
    private @Nullable RuntimeException failure;

    GuardedCursor(ChannelGuard guard, Cursor<T> source, int batch) {
        this.guard = guard;
        this.source = source;
        this.batch = batch;
    }

    @Override
    public @Nullable T next() {
        if (at == ahead.size() && !ended && failure == null) {
            ahead.clear();
            at = 0;
            guard.run(this::readAhead);
        }
        if (at < ahead.size()) {
            return ahead.get(at++);
        }
        if (failure != null) {
            throw failure;
        }
        return null;
    }

    private void readAhead() {
        try {
            while (!ended && ahead.size() < batch) {
                T item = source.next();
                ended = item == null || !ahead.add(item);
            }
        } catch (RuntimeException e) {
            failure = e;
        }
    }

    @Override
    public void close() {
        guard.close(source);
    }
}
