package dev.eof.control.graph;

import java.util.ConcurrentModificationException;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Lets one thread at a time into a tree of contexts, and refuses a second instead of making it wait. */
public final class ThreadGuard {
    private final AtomicReference<@Nullable Thread> user = new AtomicReference<>();
    private int depth;

    public void enter() {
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

    public void exit() {
        if (--depth == 0) {
            user.setRelease(null);
        }
    }
}
