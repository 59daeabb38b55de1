package dev.eof.access.migration;

import dev.eof.access.adaptor.SchemaChange;
import dev.eof.access.adaptor.StoredValue;
import dev.eof.access.json.JsonValues;
import dev.eof.access.rows.JsonTrees;
import dev.eof.access.schema.JsonFields;
import dev.eof.api.model.Attribute;
import dev.eof.api.value.ValueType;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Makes changes to the fields inside the JSON text of one column. Whatever they do not name stays, in its order. */
final class JsonEdits {
    private JsonEdits() {}

    /**
     * The text after the changes; the same text if they change nothing.
     *
     * @throws IllegalArgumentException if a value would be lost
     */
    static String apply(List<SchemaChange.OfColumn> changes, String text) {
        JsonNode before = JsonTrees.MAPPER.readTree(text);
        JsonNode after = before.deepCopy();
        for (SchemaChange.OfColumn change : changes) {
            if (change.path().size() == 1 && change instanceof SchemaChange.ChangeType conversion) {
                after = converted(conversion, change.attribute(), after);
            } else {
                applyWithin(after, change, 1);
            }
        }
        return after.equals(before) ? text : JsonTrees.MAPPER.writeValueAsString(after);
    }

    private static void applyWithin(JsonNode node, SchemaChange.OfColumn change, int depth) {
        if (node.isArray()) {
            node.forEach(element -> applyWithin(element, change, depth));
        } else if (node instanceof ObjectNode holder && depth == change.path().size() - 1) {
            applyTo(holder, change);
        } else if (node.isObject()) {
            applyWithin(node.path(change.path().get(depth).externalName()), change, depth + 1);
        }
    }

    private static void applyTo(ObjectNode holder, SchemaChange.OfColumn change) {
        String name = change.attribute().externalName();
        if (change instanceof SchemaChange.RenameColumn) {
            change.attribute().formerNames().stream()
                    .filter(holder::has)
                    .toList()
                    .forEach(former -> rename(holder, former, name));
        } else if (change instanceof SchemaChange.AddColumn add && !holder.has(name)) {
            holder.set(name, nodeOf(add.fills().get(0).value()));
        } else if (change instanceof SchemaChange.FillNulls fill && !holder.hasNonNull(name)) {
            holder.set(name, nodeOf(fill.fills().get(0).value()));
        } else if (change instanceof SchemaChange.ChangeType conversion && holder.has(name)) {
            holder.set(name, converted(conversion, change.attribute(), holder.path(name)));
        }
    }

    private static void rename(ObjectNode holder, String former, String name) {
        if (holder.hasNonNull(name)) {
            if (holder.hasNonNull(former) && !holder.path(former).equals(holder.path(name))) {
                throw new IllegalArgumentException("it has different values under '" + former + "' and '" + name + "'");
            }
            holder.remove(former);
            return;
        }
        holder.remove(name);
        Map<String, JsonNode> fields = new LinkedHashMap<>();
        holder.properties()
                .forEach(field -> fields.put(field.getKey().equals(former) ? name : field.getKey(), field.getValue()));
        holder.removeAll().setAll(fields);
    }

    private static JsonNode converted(SchemaChange.ChangeType change, Attribute attribute, JsonNode node) {
        if (attribute.type() == ValueType.LIST && node instanceof ArrayNode elements) {
            for (int i = 0; i < elements.size(); i++) {
                elements.set(i, converted(change, attribute.element(), elements.path(i)));
            }
            return elements;
        }
        return JsonFields.value(attribute, node) instanceof StoredValue.OtherType other
                ? nodeOf(change.convert(other.value()))
                : node;
    }

    private static JsonNode nodeOf(Object value) {
        return JsonTrees.MAPPER.readTree(JsonValues.write(value));
    }
}
