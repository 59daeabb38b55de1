package dev.eof.control.save;

import dev.eof.api.internal.ValueSizes;
import dev.eof.api.model.Attribute;
import dev.eof.api.value.ValueType;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Checks one value against its attribute. */
public final class ValueRules {
    private ValueRules() {}

    /** Reports each problem with its key, which for a field of an embedded object is a path. */
    public static void check(
            Attribute attribute, String key, @Nullable Object value, BiConsumer<String, String> problems) {
        if (value == null) {
            if (attribute.isRequired()) {
                problems.accept(key, "a value is required");
            }
        } else if (attribute.type() == ValueType.LIST && value instanceof List<?> items) {
            items.forEach(item -> check(attribute.element(), key, item, problems));
        } else if (attribute.type() == ValueType.EMBEDDED && value instanceof Map<?, ?> fields) {
            attribute
                    .fields()
                    .forEach(field -> check(field, key + "." + field.name(), fields.get(field.name()), problems));
        } else {
            String problem = ValueSizes.problem(value, attribute.width(), attribute.precision(), attribute.scale());
            if (problem != null) {
                problems.accept(key, problem);
            }
        }
    }
}
