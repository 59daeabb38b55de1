package dev.eof.jackson;

import dev.eof.control.Page;
import java.util.Optional;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;

/** Writes a page without its total, which would cost a request that nobody asked for. */
final class PageSerializer extends ValueSerializer<Page<?>> {
    private final MapperRules rules;

    PageSerializer(MapperRules rules) {
        this.rules = rules;
    }

    @Override
    public void serialize(Page<?> page, JsonGenerator json, SerializationContext context) {
        json.writeStartObject(page);
        context.defaultSerializeProperty(rules.naming().apply("objects"), page.objects(), json);
        writeCursor("previousCursor", page.previousCursor(), json);
        writeCursor("nextCursor", page.nextCursor(), json);
        json.writeEndObject();
    }

    private void writeCursor(String name, Optional<String> cursor, JsonGenerator json) {
        if (cursor.isPresent() || rules.writesNulls()) {
            json.writeStringProperty(rules.naming().apply(name), cursor.orElse(null));
        }
    }
}
