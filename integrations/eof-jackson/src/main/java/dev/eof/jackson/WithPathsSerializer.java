package dev.eof.jackson;

import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;

/** Loads the paths that were asked for, and writes the value with them. */
final class WithPathsSerializer extends ValueSerializer<WithPaths<?>> {
    @Override
    public void serialize(WithPaths<?> asked, JsonGenerator json, SerializationContext context) {
        PathLoader.load(asked);
        asked.paths().write(asked.value(), json, context);
    }
}
