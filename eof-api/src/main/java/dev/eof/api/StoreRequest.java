package dev.eof.api;

import dev.eof.api.internal.Printable;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One request that a store answered or failed.
 *
 * @param store the name of the store: that of its model, or of its models joined by {@code +}
 * @param statement what was asked, in the store's language, with placeholders for values
 * @param values the bound values; empty unless the listener asked for them
 * @param rows the number of rows read or written
 * @param duration from the start of the request until its last row
 * @param failed whether it ended with an error
 */
public record StoreRequest(
        String store, String statement, List<@Nullable Object> values, long rows, Duration duration, boolean failed) {

    @Override
    public String toString() {
        return Printable.line(store + ": " + statement + (values.isEmpty() ? "" : " " + values) + " -> "
                + (failed ? "failed" : rows + (rows == 1 ? " row" : " rows")) + ", " + duration.toMillis() + " ms");
    }
}
