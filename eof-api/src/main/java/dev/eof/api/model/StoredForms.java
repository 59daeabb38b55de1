package dev.eof.api.model;

import dev.eof.api.internal.Names;
import dev.eof.api.value.UnmappedValue;
import dev.eof.api.value.ValueType;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.temporal.ChronoField;
import java.time.temporal.Temporal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Brings values into the one form that snapshots hold. */
final class StoredForms {
    private static final int NANO_DIGITS = 9;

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
            default -> converted;
        };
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
