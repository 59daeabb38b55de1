package dev.eof.control.plan;

import dev.eof.api.QueryException;
import dev.eof.api.spi.Cursor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** The most keys that one step of a plan may hold in memory, which is the coordinator's {@code maxPlanKeys}. */
record KeyLimit(int mostKeys) {
    /** Passes on the items of a cursor, and throws {@link #tooLarge} at the first one beyond the limit. */
    <T> Cursor<T> bounded(Cursor<T> source, Supplier<String> step, String remedy) {
        AtomicLong count = new AtomicLong();
        return source.map(item -> {
            if (count.incrementAndGet() > mostKeys) {
                throw tooLarge(step.get(), remedy);
            }
            return item;
        });
    }

    QueryException tooLarge(String step, String remedy) {
        return new QueryException(step + " needs more than " + mostKeys + " keys in memory. " + remedy
                + ", or raise the coordinator's maxPlanKeys.");
    }
}
