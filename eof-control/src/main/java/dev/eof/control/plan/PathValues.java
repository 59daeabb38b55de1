package dev.eof.control.plan;

import dev.eof.api.Qualifier;
import dev.eof.api.exchange.Batching;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Property;
import dev.eof.api.model.Relationship;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the saved values at the ends of key paths for many rows at once, in any store, without making objects. */
final class PathValues {
    /** How many rows have their paths followed together. */
    static final int BATCH_SIZE = 5000;

    private final Planner planner;

    PathValues(Planner planner) {
        this.planner = planner;
    }

    /** The primary key, and the attributes that the first step of each path needs. */
    static List<Attribute> columnsFor(Entity entity, List<List<Property>> paths) {
        Set<Attribute> columns = new LinkedHashSet<>(entity.primaryKey());
        for (List<Property> path : paths) {
            columns.addAll(Tables.own(
                    entity,
                    path.get(0) instanceof Relationship step
                            ? step.sourceAttributes()
                            : List.of((Attribute) path.get(0))));
        }
        return List.copyOf(columns);
    }

    static boolean isToMany(List<Property> path) {
        return path.stream()
                .anyMatch(step -> step instanceof Relationship relationship
                        ? relationship.isToMany()
                        : ((Attribute) step).type() == ValueType.LIST);
    }

    /** For each row, its values at the end of a path: one null past an empty to-one, none past an empty to-many. */
    List<List<@Nullable Object>> follow(List<@Nullable Object[]> rows, List<Property> path) {
        if (!(path.get(0) instanceof Relationship step)) {
            int position = ((Attribute) path.get(0)).index();
            return rows.stream().map(row -> inside(row[position], path)).toList();
        }
        int[] from = Attribute.indexes(step.sourceAttributes());
        int[] to = Attribute.indexes(step.destinationAttributes());
        Set<Tuple> keys = new LinkedHashSet<>();
        rows.forEach(row -> keys.addAll(Tables.keysIn(row, from)));
        List<Property> rest = path.subList(1, path.size());
        List<@Nullable Object[]> reached = new ArrayList<>();
        for (Entity destination : step.destination().concreteEntities()) {
            List<Attribute> joined = Tables.own(destination, step.destinationAttributes());
            List<Attribute> columns = Stream.concat(columnsFor(destination, List.of(rest)).stream(), joined.stream())
                    .distinct()
                    .toList();
            reached.addAll(planner.read(
                            destination,
                            columns,
                            Tables.in(joined, keys).replaceLeaves(leaf -> Tables.on(destination, leaf)))
                    .toList());
        }
        Map<Tuple, List<@Nullable Object>> byKey = new HashMap<>();
        List<List<@Nullable Object>> values = follow(reached, rest);
        for (int i = 0; i < reached.size(); i++) {
            for (Tuple key : Tables.keysIn(reached.get(i), to)) {
                byKey.computeIfAbsent(key, unused -> new ArrayList<>()).addAll(values.get(i));
            }
        }
        return rows.stream()
                .map(row -> gather(Tables.keysIn(row, from), byKey, step.isToMany()))
                .toList();
    }

    private static List<@Nullable Object> gather(
            List<Tuple> keys, Map<Tuple, List<@Nullable Object>> byKey, boolean toMany) {
        List<@Nullable Object> values = new ArrayList<>();
        boolean found = false;
        for (Tuple key : keys) {
            found |= byKey.containsKey(key);
            values.addAll(byKey.getOrDefault(key, List.of()));
        }
        return found || toMany ? values : Collections.singletonList(null);
    }

    /** The path starts with the attribute that has this value. */
    private static List<@Nullable Object> inside(@Nullable Object value, List<Property> path) {
        List<@Nullable Object> values = new ArrayList<>();
        boolean isList = ((Attribute) path.get(0)).type() == ValueType.LIST;
        for (Object member :
                isList ? (List<?>) Objects.requireNonNullElse(value, List.of()) : Collections.singletonList(value)) {
            if (path.size() > 1 && member instanceof Map<?, ?> fields) {
                values.addAll(inside(fields.get(path.get(1).name()), path.subList(1, path.size())));
            } else {
                values.add(member);
            }
        }
        return values;
    }

    /** The primary keys of the rows in a scope where some value of one path stands in a relation to some value of another. */
    List<Tuple> keysWhere(
            Entity entity, Condition scope, List<Property> left, Qualifier.Operator operator, List<Property> right) {
        Cursor<@Nullable Object[]> rows = planner.scan(entity, columnsFor(entity, List.of(left, right)), scope);
        Cursor<Tuple> matching = Batching.inBatches(rows, BATCH_SIZE, some -> {
            List<List<@Nullable Object>> lefts = follow(some, left);
            List<List<@Nullable Object>> rights = follow(some, right);
            return IntStream.range(0, some.size())
                    .filter(i -> lefts.get(i).stream()
                            .anyMatch(a -> rights.get(i).stream().anyMatch(b -> operator.test(a, b))))
                    .mapToObj(i -> entity.keyOf(some.get(i)))
                    .toList();
        });
        return planner.bounded(matching, () -> "Comparing " + left + " with " + right, "Narrow the qualifier")
                .toList();
    }
}
