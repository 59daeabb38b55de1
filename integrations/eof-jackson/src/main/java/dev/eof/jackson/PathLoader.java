package dev.eof.jackson;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.model.Entity;
import dev.eof.control.EditingContext;
import dev.eof.control.Page;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Loads what the objects in a value are about to show, one relationship at a time for all of them. Objects that it does
 * not find, as in a bean, still have their faults fired in the usual batches.
 */
final class PathLoader {
    private record Kind(EditingContext context, Entity entity) {}

    private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    private final Map<Kind, List<EnterpriseObject>> found = new LinkedHashMap<>();

    private PathLoader() {}

    static void load(WithPaths<?> asked) {
        load(asked.value(), asked.paths());
    }

    private static void load(@Nullable Object value, PathTree paths) {
        if (!paths.branches().isEmpty()) {
            PathLoader loader = new PathLoader();
            loader.search(value);
            loader.found.forEach((kind, objects) -> load(kind, objects, paths));
        }
    }

    private static void load(Kind kind, List<EnterpriseObject> objects, PathTree paths) {
        for (JsonField field : paths.fieldsOf(kind.entity())) {
            try {
                field.needs().forEach(path -> kind.context().prefetch(objects, path));
            } catch (IllegalStateException closed) {
                // A closed context loads nothing, but still shows what it has. Reading reports whatever is lacking.
                return;
            }
            if (field instanceof JsonField.Related && !field.paths().branches().isEmpty()) {
                List<@Nullable Object> destinations = new ArrayList<>();
                objects.forEach(object -> destinations.add(object.storedValueForKey(field.key())));
                load(destinations, field.paths());
            }
        }
    }

    private void search(@Nullable Object value) {
        if (value == null || !seen.add(value)) {
            return;
        }
        if (value instanceof EnterpriseObject object) {
            Kind kind = new Kind(EditingContext.of(object), EnterpriseObjectSerializer.entityOf(object));
            found.computeIfAbsent(kind, unused -> new ArrayList<>()).add(object);
        } else if (value instanceof Collection<?> members) {
            members.forEach(this::search);
        } else if (value instanceof Object[] members) {
            Arrays.stream(members).forEach(this::search);
        } else if (value instanceof Page<?> page) {
            search(page.objects());
        } else if (value instanceof Map<?, ?> map) {
            search(map.values());
        } else if (value instanceof Optional<?> optional) {
            optional.ifPresent(this::search);
        } else if (value instanceof Record) {
            for (RecordComponent component : value.getClass().getRecordComponents()) {
                search(valueOf(component.getAccessor(), value));
            }
        }
    }

    /** What cannot be read here is left to Jackson, which has access of its own and reports failures with their place. */
    private static @Nullable Object valueOf(Method accessor, Object owner) {
        try {
            return accessor.trySetAccessible() ? accessor.invoke(owner) : null;
        } catch (ReflectiveOperationException e) {
            return null;
        }
    }
}
