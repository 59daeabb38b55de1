package dev.eof.control.objects;

import java.util.ConcurrentModificationException;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Lets one thread at a time into a tree of contexts, and refuses a second instead of making it wait. */
final class ThreadGuard {
    private final AtomicReference<@Nullable Thread> user = new AtomicReference<>();
    private int depth;

    void enter() {
        Thread current = Thread.currentThread();
        if (user.get() != current) {
            Thread other = user.compareAndExchange(null, current);
            if (other != null) {
                throw new ConcurrentModificationException(
                        "The thread '" + other.getName()
                                + "' is using this editing context, or one nested with it. Give each thread a context of its own.");
            }
        }
        depth++;
    }

    /** Enters if no thread is inside, not even the calling one. */
    boolean tryEnter() {
        boolean free = user.compareAndSet(null, Thread.currentThread());
        if (free) {
            depth++;
        }
        return free;
    }

    void exit() {
        if (--depth == 0) {
            user.setRelease(null);
        }
    }
}
