package dev.eof.control.objects;

import dev.eof.api.model.Attribute;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Stands for the value of a field that holds embedded objects, while some of their foreign keys are still {@link Pending}.
 * It exists only during a save, and spares all other values a search to their full depth.
 */
public record Awaiting(Object value) {
    /** Gives a value without stand-ins back as it is. */
    public static Object ifNeeded(Object value) {
        return standInsOf(value).isEmpty() ? value : new Awaiting(value);
    }

    public static List<Pending> standInsOf(@Nullable Object value) {
        List<Pending> found = new ArrayList<>(0);
        collect(value, found);
        return found;
    }

    private static void collect(@Nullable Object value, List<Pending> into) {
        if (value instanceof Pending pending) {
            into.add(pending);
        } else if (value instanceof Awaiting inner) {
            collect(inner.value, into);
        } else if (value instanceof List<?> items) {
            items.forEach(item -> collect(item, into));
        } else if (value instanceof Map<?, ?> fields) {
            fields.values().forEach(field -> collect(field, into));
        }
    }

    /** Replaces each stand-in by what a function gives. A null leaves it out. */
    Object replace(Attribute field, Function<Pending, @Nullable Object> resolve) {
        return ifNeeded(Objects.requireNonNull(replace(field, value, resolve)));
    }

    private static @Nullable Object replace(
            Attribute attribute, @Nullable Object value, Function<Pending, @Nullable Object> resolve) {
        if (standInsOf(value).isEmpty()) {
            return value;
        }
        if (value instanceof Pending pending) {
            return Pending.fit(attribute, resolve.apply(pending));
        }
        if (value instanceof List<?> items) {
            return items.stream()
                    .map(item -> replace(attribute.element(), item, resolve))
                    .filter(Objects::nonNull)
                    .toList();
        }
        if (value instanceof Awaiting inner) {
            return replace(attribute, inner.value, resolve);
        }
        Map<Object, Object> fields = new LinkedHashMap<>((Map<?, ?>) Objects.requireNonNull(value));
        attribute
                .fields()
                .forEach(field -> fields.computeIfPresent(field.name(), (name, old) -> replace(field, old, resolve)));
        return Collections.unmodifiableMap(fields);
    }
}
