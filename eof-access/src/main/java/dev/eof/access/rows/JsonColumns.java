package dev.eof.access.rows;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.Capability;
import dev.eof.access.adaptor.Write;
import dev.eof.api.StoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Cursor;
import dev.eof.api.value.UnmappedValue;
import dev.eof.api.value.ValueType;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.util.RawValue;

/** Keeps lists and embedded objects as JSON text, for stores that have no documents. */
public final class JsonColumns {
    private final boolean needed;

    public JsonColumns(Adaptor adaptor) {
        this.needed = !adaptor.capabilities().contains(Capability.DOCUMENTS);
    }

    /** Whether any of these columns is kept as JSON. */
    public boolean touches(Collection<Attribute> columns) {
        for (Attribute column : columns) {
            if (needed && !column.type().isScalar()) {
                return true;
            }
        }
        return false;
    }

    public Cursor<@Nullable Object[]> decode(Cursor<@Nullable Object[]> rows, List<Attribute> columns) {
        return !touches(columns) ? rows : rows.map(row -> convert(row, columns, Codec::read));
    }

    public Cursor<@Nullable Object[]> encode(Cursor<@Nullable Object[]> rows, List<Attribute> columns) {
        return !touches(columns) ? rows : rows.map(row -> convert(row, columns, Codec::write));
    }

    public Write encode(Write write) {
        if (!touches(write.columns()) && !touches(write.compared())) {
            return write;
        }
        List<Write.Row> rows = write.rows().stream()
                .map(row -> new Write.Row(
                        convert(row.values(), write.columns(), Codec::write),
                        convert(row.expected(), write.compared(), Codec::write)))
                .toList();
        return new Write(write.kind(), write.table(), write.columns(), write.compared(), rows);
    }

    private static @Nullable Object[] convert(
            @Nullable Object[] row,
            List<Attribute> columns,
            BiFunction<Attribute, Object, @Nullable Object> conversion) {
        @Nullable Object[] converted = row.clone();
        for (int i = 0; i < row.length; i++) {
            Object value = row[i];
            if (value != null && !columns.get(i).type().isScalar()) {
                converted[i] = conversion.apply(columns.get(i), value);
            }
        }
        return converted;
    }

    /** Apart, so that only models with such columns load the mapper. */
    private static final class Codec {
        private static final JsonMapper MAPPER = JsonMapper.builder()
                .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
                .build();

        static Object write(Attribute column, Object value) {
            return MAPPER.writeValueAsString(node(column, value));
        }

        static @Nullable Object read(Attribute column, Object text) {
            try {
                return value(column, MAPPER.readTree((String) text));
            } catch (JacksonException e) {
                throw new StoreException(column + " should hold JSON, but a row holds other text. Mend the row.");
            } catch (IllegalArgumentException e) {
                throw new StoreException(column + " holds JSON that does not fit the model: " + e.getMessage() + ".");
            }
        }

        private static JsonNode node(Attribute attribute, Object value) {
            JsonNodeFactory nodes = JsonNodeFactory.instance;
            if (value instanceof List<?> items) {
                ArrayNode array = nodes.arrayNode();
                items.forEach(item -> array.add(node(attribute.element(), item)));
                return array;
            }
            if (value instanceof Map<?, ?> fields) {
                ObjectNode object = nodes.objectNode();
                for (Attribute field : attribute.fields()) {
                    Optional.ofNullable(fields.get(field.name()))
                            .ifPresent(known -> object.set(field.externalName(), node(field, known)));
                }
                fields.forEach((name, other) -> {
                    if (other instanceof UnmappedValue unmapped) {
                        object.putRawValue(
                                (String) name,
                                new RawValue(MAPPER.readTree(unmapped.json()).toString()));
                    }
                });
                return object;
            }
            boolean plain = value instanceof Boolean
                    || (value instanceof Number && !(value instanceof Double real && !Double.isFinite(real)));
            return plain
                    ? nodes.rawValueNode(new RawValue(ValueType.format(value)))
                    : nodes.stringNode(ValueType.format(value));
        }

        private static @Nullable Object value(Attribute attribute, JsonNode node) {
            if (node.isNull() || node.isMissingNode()) {
                return null;
            }
            if (attribute.type() == ValueType.LIST && node.isArray()) {
                return node.valueStream()
                        .map(item -> Optional.ofNullable(value(attribute.element(), item))
                                .orElseThrow(() -> new IllegalArgumentException("expected a list without nulls")))
                        .toList();
            }
            if (attribute.type() == ValueType.EMBEDDED && node.isObject()) {
                Map<String, Object> fields = new LinkedHashMap<>();
                for (Map.Entry<String, JsonNode> entry : node.properties()) {
                    Attribute field = attribute.fields().stream()
                            .filter(known -> known.externalName().equals(entry.getKey()))
                            .findFirst()
                            .orElse(null);
                    Object value = field == null
                            ? new UnmappedValue(entry.getValue().toString())
                            : value(field, entry.getValue());
                    if (value != null) {
                        fields.put(field == null ? entry.getKey() : field.name(), value);
                    }
                }
                return Collections.unmodifiableMap(fields);
            }
            if (node.isContainer()) {
                throw new IllegalArgumentException("expected a value of the type " + attribute.type());
            }
            return attribute
                    .type()
                    .parse(
                            node.isNumber()
                                    ? ValueType.format(ValueType.DECIMAL.convert(node.decimalValue()))
                                    : node.asString());
        }
    }
}
