package dev.eof.access.eomodeld;

import dev.eof.api.spi.reader.ModelNode;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Builds an object of the JSON model, located at the dictionary that it comes from. */
final class Tree {
    private final Map<String, Object> entries = new LinkedHashMap<>();
    private final Plist source;

    Tree(Plist source) {
        this.source = source;
    }

    /** Takes text, an integer, a boolean, a tree, or a list of those. */
    Tree put(String key, Object value) {
        entries.put(key, value);
        return this;
    }

    Tree putIf(boolean condition, String key, Object value) {
        return condition ? put(key, value) : this;
    }

    Tree putUnlessEmpty(String key, Object value) {
        return putIf(!value.equals("") && !value.equals(List.of()), key, value);
    }

    Tree flag(String key, boolean value) {
        return putIf(value, key, true);
    }

    /** Adds what the modeller's documentation says. */
    Tree described() {
        return putUnlessEmpty(
                "description",
                source.dictionary("userInfo")
                        .dictionary("_EntityModeler")
                        .text("documentation")
                        .strip());
    }

    ModelNode node() {
        Map<String, ModelNode> nodes = new LinkedHashMap<>();
        entries.forEach((key, value) -> nodes.put(key, node(value)));
        return new ModelNode.Mapping(nodes, source.location());
    }

    private ModelNode node(Object value) {
        if (value instanceof Tree tree) {
            return tree.node();
        }
        return value instanceof List<?> items
                ? new ModelNode.Sequence(items.stream().map(this::node).toList(), source.location())
                : new ModelNode.Scalar(
                        value instanceof Integer number ? BigDecimal.valueOf(number) : value, source.location());
    }
}
