package dev.eof.api.exchange;

import dev.eof.api.model.Attribute;
import dev.eof.api.value.ValueType;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Lays out what a list or an embedded attribute holds as rows, which expressions read as they read snapshots. */
public final class Members {
    private Members() {}

    /** One row for each element of a list, or for an embedded object that is there. */
    public static List<@Nullable Object[]> of(Attribute container, @Nullable Object stored) {
        if (stored == null) {
            return List.of();
        }
        boolean isList = container.type() == ValueType.LIST;
        Attribute member = isList ? container.element() : container;
        List<?> values = isList ? (List<?>) stored : List.of(stored);
        return values.stream().map(value -> rowOf(member, value)).toList();
    }

    private static @Nullable Object[] rowOf(Attribute member, Object value) {
        return value instanceof Map<?, ?> fields
                ? member.fields().stream()
                        .map(field -> fields.get(field.name()))
                        .toArray()
                : new Object[] {value};
    }
}
