package dev.eof.jackson;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.model.Entity;
import dev.eof.control.EditingContext;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonToken;
import tools.jackson.core.type.WritableTypeId;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.jsontype.TypeSerializer;
import tools.jackson.databind.util.NameTransformer;

/** Writes the objects of one class, with the paths that are current. */
final class EnterpriseObjectSerializer extends ValueSerializer<EnterpriseObject> {
    private final MapperRules rules;
    private final @Nullable NameTransformer unwrapping;
    private final Map<String, Optional<String>> names = new ConcurrentHashMap<>();

    EnterpriseObjectSerializer(MapperRules rules) {
        this(rules, null);
    }

    private EnterpriseObjectSerializer(MapperRules rules, @Nullable NameTransformer unwrapping) {
        this.rules = rules;
        this.unwrapping = unwrapping;
    }

    static Entity entityOf(EnterpriseObject object) {
        return EditingContext.of(object).coordinator().modelGroup().entity(object.entityName());
    }

    @Override
    public void serialize(EnterpriseObject object, JsonGenerator json, SerializationContext context) {
        if (unwrapping != null) {
            writeFields(object, json, context);
            return;
        }
        json.writeStartObject(object);
        writeFields(object, json, context);
        json.writeEndObject();
    }

    @Override
    public void serializeWithType(
            EnterpriseObject object, JsonGenerator json, SerializationContext context, TypeSerializer types) {
        WritableTypeId id = types.writeTypePrefix(json, context, types.typeId(object, JsonToken.START_OBJECT));
        writeFields(object, json, context);
        types.writeTypeSuffix(json, context, id);
    }

    private void writeFields(EnterpriseObject object, JsonGenerator json, SerializationContext context) {
        List<JsonField> fields = PathTree.current(context).fieldsOf(entityOf(object));
        for (JsonField field : fields) {
            String name = names.computeIfAbsent(field.key(), this::nameOf).orElse(null);
            if (name == null) {
                continue;
            }
            Object value = PathTree.isAggregate(field.key())
                    ? object.valueForKeyPath(field.key())
                    : object.valueForKey(field.key());
            if (value == null && !rules.writesNulls()) {
                continue;
            }
            json.writeName(name);
            if (field instanceof JsonField.Value described) {
                new AttributeWriter(rules, json, context).write(described.attribute(), value, field.paths());
            } else {
                field.paths().write(value, json, context);
            }
        }
    }

    private Optional<String> nameOf(String key) {
        return Optional.of(key)
                .filter(unused -> !rules.ignores(key))
                .map(rules.naming())
                .map(name -> unwrapping == null ? name : unwrapping.transform(name));
    }

    @Override
    public ValueSerializer<EnterpriseObject> unwrappingSerializer(NameTransformer transformer) {
        return new EnterpriseObjectSerializer(rules, transformer);
    }

    @Override
    public boolean isUnwrappingSerializer() {
        return unwrapping != null;
    }
}
