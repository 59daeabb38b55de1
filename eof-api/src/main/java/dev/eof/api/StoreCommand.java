package dev.eof.api;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A request in a store's own language, which replaces the query that a fetch would make. Its values are bound, never spliced in. */
public sealed interface StoreCommand {
    /** The values to bind, in order. */
    List<@Nullable Object> parameters();

    /** SQL with a {@code ?} for each parameter. */
    static StoreCommand sql(String text, @Nullable Object... parameters) {
        return new Sql(text, Arrays.asList(parameters));
    }

    /** A call of a stored procedure or function, by its name in the model or else in the store. */
    static StoreCommand procedure(String name, @Nullable Object... parameters) {
        return new Procedure(name, Arrays.asList(parameters));
    }

    /** A MongoDB aggregation pipeline: a JSON array of stages, with the string {@code "?"} for each parameter. */
    static StoreCommand pipeline(String json, @Nullable Object... parameters) {
        return new Pipeline(json, Arrays.asList(parameters));
    }

    /** See {@link #sql}. */
    record Sql(String text, List<@Nullable Object> parameters) implements StoreCommand {
        public Sql {
            parameters = parameters.stream().toList();
        }
    }

    /** See {@link #procedure}. */
    record Procedure(String name, List<@Nullable Object> parameters) implements StoreCommand {
        public Procedure {
            parameters = parameters.stream().toList();
        }
    }

    /** See {@link #pipeline}. */
    record Pipeline(String json, List<@Nullable Object> parameters) implements StoreCommand {
        public Pipeline {
            parameters = parameters.stream().toList();
        }
    }
}
