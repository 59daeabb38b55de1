package dev.eof.conformance.bench;

import dev.eof.api.EnterpriseObject;
import dev.eof.control.EditingContext;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The values of an object that is to be saved. Its map also serves the in-memory evaluator. */
public record Row(String entity, Map<String, @Nullable Object> values) {
    public static Row of(String entity) {
        return new Row(entity, new LinkedHashMap<>());
    }

    public static Row item(int id) {
        return of("Item").with("id", id);
    }

    public static Row owner(int id, @Nullable String name) {
        return of("Owner").with("id", id).with("name", name);
    }

    public static Row label(String code, @Nullable String name) {
        return of("Label").with("code", code).with("name", name);
    }

    public static Row part(int itemId, String code, @Nullable Integer quantity) {
        return of("Part").with("itemId", itemId).with("code", code).with("quantity", quantity);
    }

    /** Sets a value, and returns this row. */
    public Row with(String key, @Nullable Object value) {
        values.put(key, value);
        return this;
    }

    public EnterpriseObject insertInto(EditingContext context) {
        EnterpriseObject object = context.create(entity);
        values.forEach((key, value) -> object.takeValueForKey(value, key));
        return object;
    }
}
