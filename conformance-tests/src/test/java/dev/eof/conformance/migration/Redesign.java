package dev.eof.conformance.migration;

import dev.eof.conformance.migration.Design.Field;
import dev.eof.conformance.migration.Design.Kind;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;

/** Some random changes to a design, with what they should do to its rows. Each attribute is changed in one way, and perhaps renamed. */
final class Redesign {
    final Design design;
    final List<String> changes = new ArrayList<>();

    /** Whether the rows forbid one of the changes. */
    boolean mustFail;

    /** Whether some stores may find that they do. */
    boolean mayFail;

    private final Random random;
    private final Supplier<String> newNames;
    private final Set<Field> changed = new HashSet<>();

    Redesign(Design before, Random random, Supplier<String> newNames) {
        this.design = before.copy();
        this.random = random;
        this.newNames = newNames;
    }

    <T> T oneOf(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    void changeSomething() {
        String entity = oneOf(List.copyOf(design.kinds.keySet()));
        Kind kind = design.kinds.get(entity);
        String name = oneOf(List.copyOf(kind.fields.keySet()));
        Field field = kind.fields.get(name);
        int choice = random.nextInt(14);
        if (choice < 2) {
            field.names.add(newNames.get());
            changes.add("rename " + entity + "." + name);
        } else if (choice == 2) {
            kind.names.add(newNames.get());
            changes.add("rename " + entity);
        } else if (choice < 5) {
            addField(entity);
        } else if (choice == 5) {
            addKind(random.nextInt(Design.MODELS), null);
        } else if (choice == 6 && kind.owner == null) {
            addRelationship(entity);
        } else if (choice == 7 && field.shape != Shape.LONG_TEXT) {
            kind.indexes.add(random.nextBoolean() ? List.of(name) : List.of("-" + name, "id"));
            changes.add("index " + entity + "." + name);
        } else if (field.target == null && changed.add(field)) {
            changeField(kind, name, choice);
            changes.add("change " + entity + "." + name + " in way " + choice);
        }
    }

    String addKind(int model, String owner) {
        Kind kind = new Kind();
        String name = "E" + newNames.get();
        kind.names.add(name);
        kind.model = model;
        kind.owner = owner;
        design.kinds.put(name, kind);
        changes.add("add " + name);
        for (int i = 0; i < 3; i++) {
            addField(name);
        }
        return name;
    }

    private void addField(String entity) {
        Kind kind = design.kinds.get(entity);
        Field field = newField(entity, oneOf(List.of(Shape.values())));
        field.defaultValue = random.nextInt(3) > 0 ? oneOf(field.shape.values) : null;
        field.required = random.nextInt(field.defaultValue == null ? 5 : 2) == 0;
        kind.rows.values().forEach(row -> row.put(field.names.get(0), field.defaultValue));
        mustFail |= field.required && field.defaultValue == null && !kind.rows.isEmpty();
    }

    private void addRelationship(String entity) {
        Field field = newField(entity, Shape.INT);
        field.target = oneOf(design.kinds.keySet().stream()
                .filter(name -> design.kinds.get(name).owner == null)
                .toList());
    }

    private Field newField(String entity, Shape shape) {
        Field field = new Field();
        field.names.add(newNames.get());
        field.shape = shape;
        design.kinds.get(entity).fields.put(field.names.get(0), field);
        changed.add(field);
        changes.add("add " + entity + "." + field.names.get(0));
        return field;
    }

    private void changeField(Kind kind, String name, int choice) {
        Field field = kind.fields.get(name);
        if (choice == 8 && kind.owner == null && field.shape != Shape.LONG_TEXT) {
            field.unique = true;
        } else if (choice == 9 && field.required) {
            field.required = false;
        } else if (choice < 11) {
            field.required = true;
            field.defaultValue = random.nextInt(4) > 0 ? oneOf(field.shape.values) : null;
            kind.rows.values().forEach(row -> row.putIfAbsent(name, field.defaultValue));
            mustFail |= kind.rows.values().stream().anyMatch(row -> row.get(name) == null);
        } else {
            retype(kind, name, field);
        }
        List<Object> values = valuesOf(kind, name);
        mustFail |= field.unique
                && Set.copyOf(values.stream().map(Shape::meaningOf).toList()).size() < values.size();
    }

    private void retype(Kind kind, String name, Field field) {
        Shape before = field.shape;
        field.shape = oneOf(before.successors());
        changes.add(before + " to " + field.shape + " of " + valuesOf(kind, name));
        field.defaultValue = null;
        for (Object value : valuesOf(kind, name)) {
            mustFail |= field.shape.fateOf(value) == Shape.Fate.LOST;
            mayFail |= field.shape.fateOf(value) == Shape.Fate.EITHER;
        }
    }

    static List<Object> valuesOf(Kind kind, String name) {
        return kind.rows.values().stream()
                .map((Map<String, Object> row) -> row.get(name))
                .filter(Objects::nonNull)
                .toList();
    }
}
