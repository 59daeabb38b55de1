package dev.eof.api.internal;

import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Limits the time of each request that the calling thread makes during some work, whatever the store's
 * {@code queryTimeout}. It is for work that must end although a server has frozen.
 */
public final class RequestLimit {
    private static final ThreadLocal<@Nullable Duration> CURRENT = new ThreadLocal<>();

    private RequestLimit() {}

    /** Runs work under a limit, or under the one in force if that is shorter. */
    public static <T extends @Nullable Object> T within(Duration limit, Supplier<T> work) {
        Duration outer = CURRENT.get();
        CURRENT.set(capped(limit));
        try {
            return work.get();
        } finally {
            CURRENT.set(outer);
        }
    }

    public static void during(Duration limit, Runnable work) {
        within(limit, () -> {
            work.run();
            return true;
        });
    }

    /** The shorter of a timeout and the calling thread's limit. Zero stands for none. */
    public static Duration capped(Duration timeout) {
        Duration limit = CURRENT.get();
        return limit == null || limit.isZero() || (!timeout.isZero() && timeout.compareTo(limit) <= 0)
                ? timeout
                : limit;
    }
}
