package dev.eof.api.spi;

import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Model;
import dev.eof.api.model.ModelGroup;
import java.util.List;
import java.util.function.Supplier;

/** What a coordinator gives each of its stores. Thread-safe. Only EOF implements it. */
public interface StoreEnvironment {
    /** The store's name in messages: that of its model, or of its models joined by {@code +}. */
    String name();

    ModelGroup modelGroup();

    /** The models that the store serves. */
    List<Model> models();

    /** Their connection, with its variables expanded. */
    ConnectionSettings settings();

    /** Tells the request listeners, the log and the flight recorder of a request that began at a {@link System#nanoTime} and has now ended. */
    void report(Supplier<Statement> statement, long startedAt, long rows, boolean failed);
}
