package dev.eof.control;

import dev.eof.api.internal.Dropped;
import dev.eof.api.spi.Cursor;
import dev.eof.control.objects.Scope;
import dev.eof.control.store.Cleanup;
import java.lang.ref.Reference;
import java.util.List;
import java.util.Set;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * The streams of a tree of contexts. A stream's cursor closes when the stream ends, fails or is closed, when its context
 * or one above closes, or when the program has dropped the stream.
 */
final class OpenStreams {
    /** Whoever takes a source out of this closes it. For a dropped stream that is another thread. */
    private final Set<Source<?>> open = ConcurrentHashMap.newKeySet(0);

    <T> Stream<T> of(Cursor<T> cursor, Scope scope, String entityName) {
        Source<T> source = new Source<>(cursor, scope);
        Items<T> items = new Items<>(source);
        open.add(source);
        source.stopWatching = Dropped.whenCollected(
                items,
                "A stream of " + entityName + " was dropped before its end, and is closed now. It held a connection or"
                        + " a file meanwhile, so close each stream, as with try-with-resources.",
                source::close);
        return StreamSupport.stream(items, false).onClose(items::close);
    }

    /** Closes the streams of the contexts that are closed. */
    void closeOrphans() {
        if (!open.isEmpty()) {
            List<Source<?>> orphans =
                    open.stream().filter(source -> source.scope.isClosed()).toList();
            Cleanup.all(orphans, Source::close);
        }
    }

    /** Closes every stream, because their transaction is ending. Reading one afterwards throws. */
    void closeAll() {
        List<Source<?>> all = List.copyOf(open);
        all.forEach(source -> source.cutOff = true);
        Cleanup.all(all, Source::close);
    }

    private final class Source<T> {
        private final Cursor<T> cursor;
        private final Scope scope;
        private volatile Runnable stopWatching = () -> {};
        private volatile boolean closed;
        private boolean cutOff;

        Source(Cursor<T> cursor, Scope scope) {
            this.cursor = cursor;
            this.scope = scope;
        }

        @Nullable
        T next() {
            scope.requireOpen();
            if (cutOff) {
                throw new IllegalStateException("This stream ended with its transaction. Read it before the commit.");
            }
            T item = null;
            try {
                item = closed ? null : cursor.next();
                return item;
            } finally {
                if (item == null) {
                    close();
                }
            }
        }

        void close() {
            if (open.remove(this)) {
                closed = true;
                stopWatching.run();
                cursor.close();
            }
        }
    }

    /** Only the program's stream or iterator refers to this, so its collection shows that they were dropped. */
    private static final class Items<T> extends Spliterators.AbstractSpliterator<T> {
        private final Source<T> source;

        Items(Source<T> source) {
            super(Long.MAX_VALUE, Spliterator.ORDERED | Spliterator.NONNULL);
            this.source = source;
        }

        @Override
        public boolean tryAdvance(Consumer<? super T> action) {
            T item;
            try {
                item = source.scope.<@Nullable T>guarded(source::next);
            } finally {
                Reference.reachabilityFence(this);
            }
            if (item != null) {
                action.accept(item);
            }
            return item != null;
        }

        @Override
        public @Nullable Spliterator<T> trySplit() {
            return null;
        }

        void close() {
            try {
                source.scope.guarded(() -> {
                    source.close();
                    return true;
                });
            } finally {
                Reference.reachabilityFence(this);
            }
        }
    }
}
