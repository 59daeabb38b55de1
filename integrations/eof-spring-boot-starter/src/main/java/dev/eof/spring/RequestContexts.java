package dev.eof.spring;

import dev.eof.control.EditingContext;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** The contexts whose transactions have committed during one web request, and that stay open until its end. Thread-safe. */
final class RequestContexts {
    private static final System.Logger LOG = System.getLogger("dev.eof.spring");
    private static final ThreadLocal<@Nullable RequestContexts> CURRENT = new ThreadLocal<>();

    /** A context lives as long as any of its objects, so a request with many transactions need not keep them all. */
    private final Set<EditingContext> open = Collections.newSetFromMap(new WeakHashMap<>(2));

    private boolean ended;

    /** Has the calling thread's request close a context. False if there is no request. */
    static boolean keepOpen(EditingContext context) {
        RequestContexts request = CURRENT.get();
        return request != null && request.add(context);
    }

    private synchronized boolean add(EditingContext context) {
        return !ended && open.add(context);
    }

    /** Notes that the calling thread works for this request. */
    void enter() {
        CURRENT.set(this);
    }

    static void leave() {
        CURRENT.remove();
    }

    private static boolean hasEdits(EditingContext context) {
        try {
            return context.hasChanges();
        } catch (IllegalStateException closedAlready) {
            return false;
        }
    }

    void closeAll() {
        List<EditingContext> closing;
        synchronized (this) {
            ended = true;
            closing = List.copyOf(open);
            open.clear();
        }
        for (EditingContext context : closing) {
            try (context) {
                if (hasEdits(context)) {
                    LOG.log(
                            System.Logger.Level.WARNING,
                            "A request has edits that no transaction saved. To change an object of an earlier"
                                    + " transaction, edit its localInstanceOf in the current context.");
                }
            } catch (RuntimeException e) {
                LOG.log(System.Logger.Level.WARNING, "Closing a context at the end of a request failed.", e);
            }
        }
    }
}
