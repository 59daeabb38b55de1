package dev.eof.api.exchange;

import dev.eof.api.spi.Statement;
import java.util.function.Supplier;

/** A request to a store, of whose beginning the coordinator's listeners have heard. It ends once, on any thread. */
public interface RunningRequest {
    /** The {@link System#nanoTime} at which it began. */
    long startedAt();

    void end(Supplier<Statement> statement, long rows, boolean failed);

    /** Ends one that was never sent. Only the listeners that wait for its end hear of that. */
    void abandon();
}
