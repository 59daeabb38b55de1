package dev.eof.jackson;

import dev.eof.api.model.Attribute;
import dev.eof.api.value.UnmappedValue;
import dev.eof.api.value.ValueType;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.ser.bean.BeanSerializerBase;
import tools.jackson.databind.ser.impl.UnknownSerializer;

/** Writes the values of attributes. The mapper writes each scalar, so they look as they do in the application's records. */
record AttributeWriter(MapperRules rules, JsonGenerator json, SerializationContext context) {
    private static final ObjectReader UNMAPPED =
            JsonMapper.shared().readerFor(Object.class).with(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

    void write(Attribute attribute, @Nullable Object value, PathTree paths) {
        if (attribute.type() == ValueType.LIST && value instanceof List<?> elements) {
            json.writeStartArray(elements, elements.size());
            elements.forEach(element -> write(attribute.element(), element, paths));
            json.writeEndArray();
        } else if (attribute.type() == ValueType.EMBEDDED && value instanceof Map<?, ?> fields) {
            writeEmbedded(attribute, fields, paths);
        } else if (attribute.type() == ValueType.ANY) {
            writeAny(value);
        } else {
            context.writeValue(json, value != null && isPlainValueClass(value) ? attribute.toStored(value) : value);
        }
    }

    /** Fields that the model lacks stay out, since nobody has said that they may be shown. */
    private void writeEmbedded(Attribute attribute, Map<?, ?> values, PathTree paths) {
        json.writeStartObject(values);
        for (Attribute field : attribute.fields()) {
            PathTree asked = paths.branches().get(field.name());
            boolean wanted = asked != null || paths.isAskedForWhole();
            Object value = values.get(field.name());
            Object shown = value == null ? field.toJava(null) : value;
            if (wanted && FieldChoice.isShown(field) && (shown != null || rules.writesNulls())) {
                json.writeName(rules.naming().apply(field.name()));
                write(field, shown, asked == null || paths.isAskedForWhole() ? PathTree.NONE : asked);
            }
        }
        json.writeEndObject();
    }

    private void writeAny(@Nullable Object value) {
        if (value instanceof List<?> elements) {
            json.writeStartArray(elements, elements.size());
            elements.forEach(this::writeAny);
            json.writeEndArray();
        } else if (value instanceof Map<?, ?> fields) {
            json.writeStartObject(fields);
            fields.forEach((name, field) -> {
                json.writeName(String.valueOf(name));
                writeAny(field);
            });
            json.writeEndObject();
        } else {
            context.writeValue(json, value instanceof UnmappedValue other ? UNMAPPED.readValue(other.json()) : value);
        }
    }

    /** Whether Jackson knows no better than to write a value's getters, of which a value class need have none. */
    private boolean isPlainValueClass(Object value) {
        ValueSerializer<?> serializer = context.findValueSerializer(value.getClass());
        return serializer instanceof BeanSerializerBase || serializer instanceof UnknownSerializer;
    }
}
