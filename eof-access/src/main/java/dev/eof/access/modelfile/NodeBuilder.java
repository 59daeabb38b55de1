package dev.eof.access.modelfile;

import dev.eof.api.spi.reader.ModelNode;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Builds one object of a model document, for readers that make a model from something other than JSON. Keys keep their order. */
public final class NodeBuilder {
    private final Map<String, Object> entries = new LinkedHashMap<>();
    private final String location;

    /** The location is where an error in this object will be reported. */
    public NodeBuilder(String location) {
        this.location = location;
    }

    /** The value is text, an integer, a boolean, another builder, or a list of those. */
    public NodeBuilder put(String key, Object value) {
        entries.put(key, value);
        return this;
    }

    public NodeBuilder putAll(NodeBuilder other) {
        entries.putAll(other.entries);
        return this;
    }

    public NodeBuilder putIf(boolean condition, String key, Object value) {
        return condition ? put(key, value) : this;
    }

    public NodeBuilder putUnlessEmpty(String key, Object value) {
        return putIf(!value.equals("") && !value.equals(List.of()), key, value);
    }

    /** Sets a key that is false by default, and so is written only when true. */
    public NodeBuilder flag(String key, boolean value) {
        return putIf(value, key, true);
    }

    public ModelNode node() {
        Map<String, ModelNode> nodes = new LinkedHashMap<>();
        entries.forEach((key, value) -> nodes.put(key, node(value)));
        return new ModelNode.Mapping(nodes, location);
    }

    private ModelNode node(Object value) {
        if (value instanceof NodeBuilder builder) {
            return builder.node();
        }
        return value instanceof List<?> items
                ? new ModelNode.Sequence(items.stream().map(this::node).toList(), location)
                : new ModelNode.Scalar(value instanceof Integer number ? BigDecimal.valueOf(number) : value, location);
    }
}
