package dev.eof.access.schema;

import dev.eof.access.adaptor.StoredValue;
import dev.eof.access.adaptor.StoredValue.Missing;
import dev.eof.access.rows.JsonTrees;
import dev.eof.access.support.ExactConversion;
import dev.eof.api.model.Attribute;
import dev.eof.api.value.ValueType;
import java.util.List;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

/** Shows the JSON text of a column as a store of documents would show its fields. */
public final class JsonFields {
    private JsonFields() {}

    static StoredValue read(Attribute column, String text) {
        try {
            return value(column, JsonTrees.MAPPER.readTree(text));
        } catch (JacksonException e) {
            return Missing.UNREADABLE;
        }
    }

    /** What a node holds for an attribute. */
    public static StoredValue value(Attribute attribute, JsonNode node) {
        ValueType type = attribute.type();
        if (node.isNull() || node.isMissingNode()) {
            return Missing.NULL;
        }
        if (type == ValueType.ANY) {
            return new StoredValue.OwnType(node);
        }
        if (type == ValueType.LIST && node.isArray()) {
            return new StoredValue.Parts(node.valueStream()
                    .map(item -> value(attribute.element(), item))
                    .toList());
        }
        if (type == ValueType.EMBEDDED && node.isObject()) {
            return new StoredValue.Parts(
                    attribute.fields().stream().map(field -> field(field, node)).toList());
        }
        return node.isContainer() || !type.isScalar() ? Missing.UNREADABLE : scalar(attribute, node);
    }

    private static StoredValue field(Attribute field, JsonNode holder) {
        JsonNode found = holder.get(field.externalName());
        String formerName = null;
        for (String name : field.formerNames()) {
            JsonNode former = holder.get(name);
            if (former != null) {
                if (found != null && !found.isNull() && !former.isNull() && !found.equals(former)) {
                    return Missing.AMBIGUOUS;
                }
                found = found == null || found.isNull() ? former : found;
                formerName = name;
            }
        }
        if (found == null) {
            return Missing.ABSENT;
        }
        return formerName == null ? value(field, found) : new StoredValue.Renamed(formerName, value(field, found));
    }

    private static StoredValue scalar(Attribute attribute, JsonNode node) {
        ValueType type = attribute.type();
        Object own = node.isNumber() ? node.decimalValue() : node.isBoolean() ? node.booleanValue() : node.asString();
        try {
            Object read = JsonTrees.scalar(type, node);
            // A fetch reads "007" as 7, and 2^53 + 1 as the nearest double. Neither has survived.
            if (type.isNumber() && !(read instanceof Double real && !Double.isFinite(real))) {
                ExactConversion.of(attribute, own);
            }
            return new StoredValue.OwnType(read);
        } catch (IllegalArgumentException e) {
            return new StoredValue.OtherType(asMoment(type, own));
        }
    }

    /** JSON has no dates, so text is taken for one where the attribute asks for one. */
    private static Object asMoment(ValueType type, Object value) {
        if (value instanceof String text
                && List.of(ValueType.DATE, ValueType.DATETIME).contains(type)) {
            try {
                Object instant = ValueType.INSTANT.parse(text);
                return ValueType.format(instant).equals(text)
                                || ValueType.format(instant).equals(text + "Z")
                        ? instant
                        : value;
            } catch (IllegalArgumentException e) {
                return value;
            }
        }
        return value;
    }
}
