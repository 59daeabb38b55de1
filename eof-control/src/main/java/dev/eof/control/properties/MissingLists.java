package dev.eof.control.properties;

import dev.eof.api.model.Attribute;
import dev.eof.api.value.ValueType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A qualifier takes a missing list for empty, but in memory it meets an embedded object as a map, which does not tell a list from a null. */
final class MissingLists {
    private MissingLists() {}

    /** Returns a value in which each embedded object has all its lists. */
    static Object madeEmpty(Attribute attribute, Object value) {
        if (attribute.type() == ValueType.LIST) {
            return hasListsInside(attribute.element())
                    ? ((List<?>) value)
                            .stream()
                                    .map(member -> madeEmpty(attribute.element(), member))
                                    .toList()
                    : value;
        }
        if (!hasListsInside(attribute)) {
            return value;
        }
        Map<Object, Object> fields = new HashMap<>((Map<?, ?>) value);
        for (Attribute field : attribute.fields()) {
            fields.computeIfPresent(field.name(), (name, inner) -> madeEmpty(field, inner));
            if (field.type() == ValueType.LIST) {
                fields.putIfAbsent(field.name(), List.of());
            }
        }
        return fields;
    }

    private static boolean hasListsInside(Attribute attribute) {
        return attribute.fields().stream().anyMatch(field -> field.type() == ValueType.LIST || hasListsInside(field));
    }
}
