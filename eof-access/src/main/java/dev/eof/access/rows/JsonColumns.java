package dev.eof.access.rows;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.Capability;
import dev.eof.access.adaptor.Write;
import dev.eof.access.json.JsonValues;
import dev.eof.access.support.UnmappedNames;
import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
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
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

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

    /** Text that does not fit its attribute is an error, which names the row if its key is among the columns. */
    public Cursor<@Nullable Object[]> decode(Table table, Cursor<@Nullable Object[]> rows, List<Attribute> columns) {
        if (!touches(columns)) {
            return rows;
        }
        return rows.map(row -> convert(row, columns, (column, text) -> {
            try {
                return Codec.read(column, text);
            } catch (JacksonException e) {
                throw new StoreException(column + " should hold JSON, but " + nameOf(table, row, columns)
                        + " holds other text. Mend the row.");
            } catch (IllegalArgumentException e) {
                throw new StoreException(column + " holds JSON that does not fit the model, in "
                        + nameOf(table, row, columns) + ": " + e.getMessage() + ". Mend the row, or the model.");
            }
        }));
    }

    private static String nameOf(Table table, @Nullable Object[] row, List<Attribute> columns) {
        if (!columns.containsAll(table.primaryKey())) {
            return "a row of " + table;
        }
        return table.primaryKey().stream()
                .map(part -> part.externalName() + " = "
                        + Optional.ofNullable(row[columns.indexOf(part)])
                                .map(ValueType::format)
                                .orElse("null"))
                .collect(Collectors.joining(" and ", "the row of " + table + " with ", ""));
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
                        convert(row.expected(), write.compared(), Codec::write),
                        row.isInterim()))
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

    /** This is a class of its own so that only models with such columns load the mapper. */
    private static final class Codec {
        static Object write(Attribute column, Object value) {
            if (!JsonValues.isReadable(value)) {
                throw new UnsupportedByStoreException(
                        column
                                + " is kept as JSON, and holds a number with too many digits to be read back. Keep it as text.");
            }
            return JsonValues.write(withExternalNames(column, value));
        }

        static @Nullable Object read(Attribute column, Object text) {
            return value(column, JsonTrees.MAPPER.readTree((String) text));
        }

        /** Puts the fields of embedded objects in the model's order and under their external names, before any unmapped ones. */
        private static Object withExternalNames(Attribute attribute, Object value) {
            if (attribute.type() == ValueType.ANY) {
                // It may hold unmapped values, and parsing it keeps damaged JSON out of the store.
                JsonTrees.MAPPER.readTree(JsonValues.write(value));
                return value;
            }
            if (value instanceof List<?> items) {
                return items.stream()
                        .map(item -> withExternalNames(attribute.element(), item))
                        .toList();
            }
            if (!(value instanceof Map<?, ?> fields)) {
                return value;
            }
            Map<Object, @Nullable Object> stored = new LinkedHashMap<>();
            for (Attribute field : attribute.fields()) {
                Object known = fields.get(field.name());
                // A migration would take a missing field for one that still lacks its default.
                if (known != null || field.defaultValue().isPresent()) {
                    stored.put(field.externalName(), known == null ? null : withExternalNames(field, known));
                }
            }
            fields.forEach((name, other) -> {
                if (other instanceof UnmappedValue unmapped && !UnmappedNames.isAttribute(attribute, (String) name)) {
                    // Parsing it keeps damaged JSON out of the store.
                    stored.put(
                            UnmappedNames.field(attribute, (String) name),
                            new UnmappedValue(
                                    JsonTrees.MAPPER.readTree(unmapped.json()).toString()));
                }
            });
            return stored;
        }

        private static @Nullable Object valueOfField(Attribute field, JsonNode node) {
            try {
                return value(field, node);
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException("in the field " + field.externalName() + ", " + e.getMessage(), e);
            }
        }

        private static @Nullable Object value(Attribute attribute, JsonNode node) {
            if (node.isNull() || node.isMissingNode()) {
                return null;
            }
            if (attribute.type() == ValueType.ANY) {
                return attribute.toStored(JsonTrees.MAPPER.treeToValue(node, Object.class));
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
                            : valueOfField(field, entry.getValue());
                    if (value != null) {
                        fields.put(field == null ? UnmappedNames.key(attribute, entry.getKey()) : field.name(), value);
                    }
                }
                return Collections.unmodifiableMap(fields);
            }
            if (node.isContainer() || !attribute.type().isScalar()) {
                throw new IllegalArgumentException("expected "
                        + switch (attribute.type()) {
                            case LIST -> "an array";
                            case EMBEDDED -> "an object in braces";
                            default -> "a value of the type " + attribute.type();
                        });
            }
            return JsonTrees.scalar(attribute.type(), node);
        }
    }
}
