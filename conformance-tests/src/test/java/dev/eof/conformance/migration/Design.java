package dev.eof.conformance.migration;

import dev.eof.api.model.ModelGroup;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One version of three models, with the rows that their stores should hold, as plain maps. */
final class Design {
    static final int MODELS = 3;

    /** An attribute. Its last name is the external one, and the others are former. */
    static final class Field {
        final List<String> names = new ArrayList<>();
        Shape shape;
        boolean required;
        boolean unique;
        Object defaultValue;

        /** The entity whose key it holds, or null. */
        String target;

        Field copy() {
            Field copy = new Field();
            copy.names.addAll(names);
            copy.shape = shape;
            copy.required = required;
            copy.unique = unique;
            copy.defaultValue = defaultValue;
            copy.target = target;
            return copy;
        }

        private String json(String name) {
            return "{\"name\": \"" + name + "\", " + namesJson(names) + ", " + shape.json() + ", \"required\": "
                    + required
                    + (unique ? ", \"unique\": true" : "")
                    + (defaultValue == null ? "" : ", \"default\": " + quoted(ValueType.format(defaultValue))) + "}";
        }
    }

    /** An entity. Each row has the key {@code id}, which is unique across the owners of an embedded one. */
    static final class Kind {
        final List<String> names = new ArrayList<>();
        final Map<String, Field> fields = new LinkedHashMap<>();
        final List<List<String>> indexes = new ArrayList<>();
        final Map<Integer, Map<String, Object>> rows = new LinkedHashMap<>();
        int model;

        /** The entity that it is embedded in, or null. */
        String owner;

        Kind copy() {
            Kind copy = new Kind();
            copy.names.addAll(names);
            fields.forEach((name, field) -> copy.fields.put(name, field.copy()));
            copy.indexes.addAll(indexes);
            rows.forEach((id, row) -> copy.rows.put(id, new LinkedHashMap<>(row)));
            copy.model = model;
            copy.owner = owner;
            return copy;
        }

        private String json(String name) {
            String attributes = Stream.concat(
                            Stream.of("{\"name\": \"id\", \"type\": \"int\"}"),
                            fields.entrySet().stream()
                                    .map(field -> field.getValue().json(field.getKey())))
                    .collect(Collectors.joining(",\n    "));
            String relationships = fields.entrySet().stream()
                    .filter(field -> field.getValue().target != null)
                    .map(field -> "{\"name\": \"to%s\", \"destination\": \"%s\", \"joins\": {\"%s\": \"id\"}}"
                            .formatted(field.getKey(), field.getValue().target, field.getKey()))
                    .collect(Collectors.joining(", "));
            return "{\"name\": \"" + name + "\", " + namesJson(names) + ", \"primaryKey\": [\"id\"], \"indexes\": "
                    + indexes.stream().map(Design::quoted).toList()
                    + (owner == null
                            ? ""
                            : ", \"embeddedIn\": {\"entity\": \"" + owner
                                    + "\", \"name\": \"lines\", \"owner\": \"owner\"}")
                    + ", \"relationships\": [" + relationships + "], \"attributes\": [\n    " + attributes + "]}";
        }
    }

    final Map<String, Kind> kinds = new LinkedHashMap<>();

    Design copy() {
        Design copy = new Design();
        kinds.forEach((name, kind) -> copy.kinds.put(name, kind.copy()));
        return copy;
    }

    ModelGroup on(List<String> urls) {
        ModelGroup group =
                ModelGroup.parse(IntStream.range(0, MODELS).mapToObj(this::json).toArray(String[]::new));
        for (int i = 0; i < MODELS; i++) {
            group = group.withUrl("m" + i, urls.get(i));
        }
        return group;
    }

    private String json(int model) {
        return kinds.entrySet().stream()
                .filter(kind -> kind.getValue().model == model)
                .map(kind -> kind.getValue().json(kind.getKey()))
                .collect(Collectors.joining(",\n  ", "{\"name\": \"m" + model + "\", \"entities\": [\n  ", "]}"));
    }

    private static String namesJson(List<String> names) {
        return "\"externalName\": " + quoted(names.get(names.size() - 1)) + ", \"renamedFrom\": "
                + quoted(names.subList(0, names.size() - 1));
    }

    private static String quoted(List<String> texts) {
        return texts.stream().map(Design::quoted).toList().toString();
    }

    private static String quoted(String text) {
        return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n") + '"';
    }

    @Override
    public String toString() {
        return IntStream.range(0, MODELS).mapToObj(this::json).collect(Collectors.joining("\n"));
    }
}
