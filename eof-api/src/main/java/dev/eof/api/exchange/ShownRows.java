package dev.eof.api.exchange;

import dev.eof.api.model.Attribute;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Rows by attribute name as a program sees them. A field of embedded objects goes by the name of their relationship, at
 * any depth, and what only places such an object is left out.
 */
public final class ShownRows {
    private ShownRows() {}

    /** A snapshot's values in their Java forms. */
    public static Map<String, @Nullable Object> of(Entity entity, @Nullable Object[] values) {
        return of(entity, entity.rowForSnapshot(values));
    }

    public static Map<String, @Nullable Object> of(Entity entity, Map<String, @Nullable Object> row) {
        if (entity.embedding().isEmpty() && entity.embeddings().isEmpty()) {
            return row;
        }
        Map<String, @Nullable Object> shown = renamed(entity, row, true);
        entity.attributes().stream().filter(Attribute::isSynthetic).forEach(each -> shown.remove(each.name()));
        return Collections.unmodifiableMap(shown);
    }

    /** A row that a program has given, by the names of the entity's attributes. */
    public static Map<String, ? extends @Nullable Object> taken(
            Entity entity, Map<String, ? extends @Nullable Object> row) {
        return entity.embeddings().isEmpty() ? row : renamed(entity, row, false);
    }

    private static Map<String, @Nullable Object> renamed(Entity entity, Map<?, ?> row, boolean shows) {
        Map<String, @Nullable Object> renamed = new LinkedHashMap<>();
        row.forEach((name, value) -> renamed.put(String.valueOf(name), value));
        for (Embedding embedding : entity.embeddings()) {
            String own = embedding.field().name();
            String shown = embedding.relationship().name();
            String from = shows ? own : shown;
            String to = shows ? shown : own;
            // An element may have a field that the model lacks under the relationship's name, and then keeps both.
            if (renamed.containsKey(from) && !renamed.containsKey(to)) {
                UnaryOperator<Object> inner = element -> element instanceof Map<?, ?> fields
                        ? Collections.unmodifiableMap(renamed(embedding.entity(), fields, shows))
                        : element;
                Object value = renamed.remove(from);
                renamed.put(
                        to,
                        value instanceof List<?> elements
                                ? elements.stream().map(inner).toList()
                                : value == null ? null : inner.apply(value));
            }
        }
        return renamed;
    }
}
