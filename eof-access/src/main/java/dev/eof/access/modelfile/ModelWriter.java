package dev.eof.access.modelfile;

import static java.util.stream.Collectors.joining;

import dev.eof.api.internal.Printable;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.spi.reader.ModelNode;
import dev.eof.api.spi.reader.ModelNode.Mapping;
import dev.eof.api.spi.reader.ModelNode.Scalar;
import dev.eof.api.spi.reader.ModelNode.Sequence;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.core.io.JsonStringEncoder;

/** Writes a model as JSON for people to read and edit: one attribute or relationship per line. */
public final class ModelWriter {
    private static final String INDENT = "  ";
    private static final Set<String> ONE_PER_LINE =
            Set.of("entities", "attributes", "relationships", "fetchSpecifications", "storedProcedures");

    private ModelWriter() {}

    /** The text of a model file. Variables named after the model, such as <code>${SHOP_PASSWORD}</code>, replace secrets. */
    public static String write(ModelNode model) {
        return (model instanceof Mapping root ? block(withoutSecrets(root), "") : line(model)) + "\n";
    }

    private static Mapping withoutSecrets(Mapping root) {
        if (!(root.entries().get("connection") instanceof Mapping connection)) {
            return root;
        }
        String name = root.entries().get("name") instanceof Scalar scalar
                ? scalar.value().toString()
                : "eof";
        Map<String, ModelNode> settings = new LinkedHashMap<>(connection.entries());
        settings.replaceAll((key, node) -> node instanceof Scalar scalar ? withoutSecrets(name, key, scalar) : node);
        Map<String, ModelNode> entries = new LinkedHashMap<>(root.entries());
        entries.put("connection", new Mapping(settings, connection.location()));
        return new Mapping(entries, root.location());
    }

    private static Scalar withoutSecrets(String model, String key, Scalar setting) {
        String text = setting.value().toString();
        String safe = ConnectionSettings.of("")
                .with(key, text)
                .withSecretsAsVariables(model)
                .get(key)
                .orElseThrow();
        return safe.equals(text) ? setting : new Scalar(safe, setting.location());
    }

    private static String block(Mapping mapping, String indent) {
        Stream<String> entries = mapping.entries().entrySet().stream()
                .map(entry -> quoted(entry.getKey()) + ": "
                        + (ONE_PER_LINE.contains(entry.getKey()) && entry.getValue() instanceof Sequence list
                                ? list(list, indent + INDENT)
                                : line(entry.getValue())));
        return "{" + lines(entries, indent) + "}";
    }

    /** Whatever has attributes of its own, an entity or an embedded object, is spread over lines too. */
    private static String list(Sequence list, String indent) {
        Stream<String> items = list.items().stream()
                .map(item -> item instanceof Mapping mapping
                                && mapping.entries().keySet().stream().anyMatch(ONE_PER_LINE::contains)
                        ? block(mapping, indent + INDENT)
                        : line(item));
        return list.items().isEmpty() ? "[]" : "[" + lines(items, indent) + "]";
    }

    private static String lines(Stream<String> parts, String indent) {
        return parts.map(part -> indent + INDENT + part).collect(joining(",\n", "\n", "\n" + indent));
    }

    private static String line(ModelNode node) {
        if (node instanceof Mapping mapping) {
            return mapping.entries().entrySet().stream()
                    .map(entry -> quoted(entry.getKey()) + ": " + line(entry.getValue()))
                    .collect(joining(", ", "{", "}"));
        }
        if (node instanceof Sequence list) {
            return list.items().stream().map(ModelWriter::line).collect(joining(", ", "[", "]"));
        }
        Object value = ((Scalar) node).value();
        return value instanceof String text ? quoted(text) : value.toString();
    }

    private static String quoted(String text) {
        StringBuilder json = new StringBuilder("\"");
        JsonStringEncoder.getInstance().quoteAsString(text, json);
        return Printable.line(json.append('"').toString());
    }
}
