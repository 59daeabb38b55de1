package dev.eof.jackson;

import dev.eof.api.Key;
import dev.eof.api.model.Entity;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.SerializationContext;

/** The key paths that lead on from one place in a graph, by their first keys. It does not change once it is built. */
final class PathTree {
    /** For values alone: objects would leave their entities in it for ever. */
    static final PathTree NONE = of(List.of());

    private final Map<String, PathTree> branches = new LinkedHashMap<>();
    private final Map<Entity, List<JsonField>> fields = new ConcurrentHashMap<>();
    private boolean askedForWhole;

    private PathTree() {}

    static PathTree of(List<String> keyPaths) {
        PathTree root = new PathTree();
        root.askedForWhole = true;
        for (String keyPath : keyPaths) {
            String checked = Key.of(keyPath).path();
            PathTree place = root;
            for (String key : isAggregate(checked) ? new String[] {checked} : checked.split("\\.")) {
                place = place.branches.computeIfAbsent(key, unused -> new PathTree());
            }
            place.askedForWhole = true;
        }
        return root;
    }

    static boolean isAggregate(String keyPath) {
        return keyPath.startsWith("@") || keyPath.contains(".@");
    }

    /** The paths that start at the objects which are being written now. */
    static PathTree current(SerializationContext context) {
        if (context.getAttribute(PathTree.class) instanceof PathTree paths) {
            return paths;
        }
        PathTree none = of(List.of());
        context.setAttribute(PathTree.class, none);
        return none;
    }

    /** Writes a value with these as the current paths. */
    void write(@Nullable Object value, JsonGenerator json, SerializationContext context) {
        PathTree outer = current(context);
        context.setAttribute(PathTree.class, this);
        try {
            context.writeValue(json, value);
        } finally {
            context.setAttribute(PathTree.class, outer);
        }
    }

    Map<String, PathTree> branches() {
        return branches;
    }

    /** Whether a path ends here. */
    boolean isAskedForWhole() {
        return askedForWhole;
    }

    /** What an object of an entity shows here. */
    List<JsonField> fieldsOf(Entity entity) {
        return fields.computeIfAbsent(entity, unused -> FieldChoice.of(entity, this));
    }
}
