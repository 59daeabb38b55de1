package dev.eof.api.model;

import dev.eof.api.internal.Names;
import dev.eof.api.value.UnmappedValue;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.temporal.ChronoField;
import java.time.temporal.Temporal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Brings values into the one form that snapshots hold. */
final class StoredForms {
    private static final int NANO_DIGITS = 9;

    /** This is deeper than a document store nests values, and stops a list that contains itself. */
    private static final int DEEPEST = 200;

    private StoredForms() {}

    static Object of(Attribute attribute, Object value) {
        ValueType type = attribute.type();
        Object converted =
                type.convert(type == ValueType.LIST && value instanceof Set<?> set ? new ArrayList<>(set) : value);
        return switch (type) {
            case BYTES -> ((byte[]) converted).clone();
            case DECIMAL -> padded((BigDecimal) converted, attribute.scale().orElse(-1));
            case TIME, DATETIME, INSTANT ->
                cut((Temporal) converted, attribute.precision().orElse(NANO_DIGITS));
            case LIST -> list(attribute.element(), (List<?>) converted);
            case EMBEDDED -> embedded(attribute, (Map<?, ?>) converted);
            case ANY -> any(converted, 0);
            default -> converted;
        };
    }

    private static Object any(Object value, int depth) {
        if (depth > DEEPEST) {
            throw new IllegalArgumentException("expected a value that is nested at most " + DEEPEST + " deep");
        }
        if (value instanceof Collection<?> items) {
            List<@Nullable Object> copy = new ArrayList<>();
            items.forEach(item -> copy.add(item == null ? null : any(item, depth + 1)));
            return Collections.unmodifiableList(copy);
        }
        if (value instanceof Map<?, ?> fields) {
            Map<String, @Nullable Object> copy = new LinkedHashMap<>();
            fields.forEach(
                    (name, field) -> copy.put(String.valueOf(name), field == null ? null : any(field, depth + 1)));
            return Collections.unmodifiableMap(copy);
        }
        if (value instanceof byte[] bytes) {
            return bytes.clone();
        }
        ValueType type = ValueType.of(value);
        if (type == null && value instanceof Number) {
            return (value instanceof Float ? ValueType.DOUBLE : ValueType.DECIMAL).convert(value);
        }
        if (value instanceof UnmappedValue
                || value instanceof Instant
                || (type != null && !(value instanceof Temporal))) {
            return value;
        }
        throw new IllegalArgumentException("expected text, a number, a boolean, an instant, a UUID, bytes, or a list"
                + " or map of those, not a " + value.getClass().getSimpleName());
    }

    static Map<String, @Nullable Object> embeddedToJava(Attribute attribute, Map<?, ?> stored) {
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        stored.forEach((name, value) -> fields.put((String) name, value));
        for (Attribute field : attribute.fields()) {
            fields.computeIfPresent(field.name(), (name, value) -> field.toJava(value));
        }
        return Collections.unmodifiableMap(fields);
    }

    /** Digits beyond the scale are kept, for validation to refuse. */
    private static BigDecimal padded(BigDecimal decimal, int scale) {
        boolean fits = scale >= 0
                && (decimal.scale() <= scale || decimal.stripTrailingZeros().scale() <= scale);
        return fits ? decimal.setScale(scale, RoundingMode.UNNECESSARY) : decimal;
    }

    private static Object cut(Temporal time, int digits) {
        long nanos = time.getLong(ChronoField.NANO_OF_SECOND);
        long unit = (long) Math.pow(10, NANO_DIGITS - digits);
        return time.with(ChronoField.NANO_OF_SECOND, nanos - nanos % unit);
    }

    private static List<Object> list(Attribute element, List<?> items) {
        List<Object> stored = new ArrayList<>();
        for (Object item : items) {
            Object value = element.toStored(item);
            if (value == null) {
                throw new IllegalArgumentException("expected a list without nulls");
            }
            stored.add(value);
        }
        return List.copyOf(stored);
    }

    private static Map<String, Object> embedded(Attribute attribute, Map<?, ?> given) {
        Map<String, Object> stored = new LinkedHashMap<>();
        List<String> names = attribute.fields().stream().map(Attribute::name).toList();
        for (Attribute field : attribute.fields()) {
            try {
                Object value = field.toStored(given.get(field.name()));
                if (value != null) {
                    stored.put(field.name(), value);
                }
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException("in field " + field.name() + ", " + e.getMessage(), e);
            }
        }
        given.forEach((key, value) -> {
            String name = String.valueOf(key);
            if (value instanceof UnmappedValue && !names.contains(name)) {
                stored.put(name, value);
            } else if (!names.contains(name)) {
                throw new IllegalArgumentException("there is no field '" + name + "'." + Names.suggest(name, names));
            }
        });
        return Collections.unmodifiableMap(stored);
    }
}
