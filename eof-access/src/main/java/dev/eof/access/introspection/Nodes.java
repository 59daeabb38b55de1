package dev.eof.access.introspection;

import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.spi.reader.ModelDocument;
import dev.eof.api.spi.reader.ModelNode;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Makes a model document from plain maps, lists and values. */
final class Nodes {
    private static final String LOCATION = "introspection";

    private Nodes() {}

    /** A map that keeps its order and can grow, of keys and values in turn. */
    static Map<String, Object> map(Object... keysAndValues) {
        Map<String, Object> map = new LinkedHashMap<>();
        for (int i = 0; i < keysAndValues.length; i += 2) {
            map.put((String) keysAndValues[i], keysAndValues[i + 1]);
        }
        return map;
    }

    static ModelDocument document(String name, ConnectionSettings connection, List<Map<String, Object>> entities) {
        Map<String, Object> settings = map("url", connection.url());
        settings.putAll(connection.asMap());
        return new ModelDocument(
                node(map("formatVersion", 1, "name", name, "connection", settings, "entities", entities)),
                connection.directory(),
                List.of());
    }

    /** What is false or empty is the default everywhere, and is left out. */
    private static ModelNode node(Object value) {
        if (value instanceof Map<?, ?> map) {
            Map<String, ModelNode> entries = new LinkedHashMap<>();
            map.forEach((key, entry) -> {
                if (!entry.equals(false) && !entry.equals(List.of())) {
                    entries.put((String) key, node(entry));
                }
            });
            return new ModelNode.Mapping(entries, LOCATION);
        }
        if (value instanceof List<?> items) {
            return new ModelNode.Sequence(items.stream().map(Nodes::node).toList(), LOCATION);
        }
        return new ModelNode.Scalar(value instanceof Integer number ? BigDecimal.valueOf(number) : value, LOCATION);
    }
}
