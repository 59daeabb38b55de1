package dev.eof.control;

import static java.util.Objects.requireNonNull;

import dev.eof.api.FetchSpecification;
import dev.eof.api.QueryException;
import dev.eof.api.internal.Reflection;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import java.lang.reflect.Constructor;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Makes records of the raw rows of one fetch, by position. Whatever the model says about the values is checked when
 * this is made, and the rest with each row.
 *
 * @param <R> the record
 */
final class RowRecords<R extends Record> {
    private final Class<R> type;
    private final String entityName;
    private final List<RecordSlot> slots;
    private final Constructor<R> constructor;

    /** Null for a command, whose labels only its rows tell. */
    private final @Nullable List<String> keyPaths;

    RowRecords(Class<R> type, Entity entity, FetchSpecification<?> specification) {
        if (!type.isRecord()) {
            throw new QueryException(type.getName() + " is no record. Rows of " + entity + " need one to fill.");
        }
        RecordComponent[] components = type.getRecordComponents();
        this.type = type;
        this.entityName = entity.name();
        this.slots = Arrays.stream(components).map(RecordSlot::new).toList();
        this.constructor = canonical(type, components);
        this.keyPaths = specification.command().isPresent()
                ? null
                : specification
                        .rawRowKeyPaths()
                        .filter(paths -> !paths.isEmpty())
                        .orElseGet(() -> entity.attributesToFetch().stream()
                                .filter(attribute -> !attribute.isSynthetic())
                                .map(Attribute::name)
                                .toList());
        if (keyPaths != null) {
            requireOneForEach(keyPaths);
            for (int i = 0; i < slots.size(); i++) {
                try {
                    slots.get(i).requireFit(entity, keyPaths.get(i));
                } catch (IllegalArgumentException e) {
                    throw misfit(keyPaths, i, e);
                }
            }
        }
    }

    R from(Map<String, @Nullable Object> row) {
        List<String> labels = keyPaths != null ? keyPaths : List.copyOf(row.keySet());
        requireOneForEach(labels);
        @Nullable Object[] values = new Object[slots.size()];
        for (int i = 0; i < values.length; i++) {
            try {
                values[i] = slots.get(i).convert(row.get(labels.get(i)));
            } catch (IllegalArgumentException e) {
                throw misfit(labels, i, e);
            }
        }
        return type.cast(requireNonNull(Reflection.call(constructor, null, values)));
    }

    private void requireOneForEach(List<String> labels) {
        if (labels.size() != slots.size()) {
            throw new QueryException("The rows of " + entityName + " have " + labels.size() + " values " + labels
                    + ", but the record " + type.getSimpleName() + " has " + slots.size() + " components " + slots
                    + ". They are matched by position.");
        }
    }

    private QueryException misfit(List<String> labels, int position, IllegalArgumentException reason) {
        return new QueryException("'" + labels.get(position) + "' of " + entityName + " does not fit the component "
                + slots.get(position) + " of the record " + type.getSimpleName() + ": " + reason.getMessage() + ".");
    }

    private static <R> Constructor<R> canonical(Class<R> type, RecordComponent[] components) {
        try {
            return type.getDeclaredConstructor(
                    Arrays.stream(components).map(RecordComponent::getType).toArray(Class<?>[]::new));
        } catch (NoSuchMethodException e) {
            throw new IllegalStateException("Every record must have its canonical constructor", e);
        }
    }
}
