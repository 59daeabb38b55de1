package dev.eof.control.plan;

import dev.eof.api.exchange.Members;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Property;
import dev.eof.api.model.Relationship;
import dev.eof.api.spi.Condition;
import dev.eof.api.value.Tuple;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes one step from many saved rows at once: along a relationship into any store, or into lists and embedded objects. */
final class RelatedRows {
    /**
     * Where a step has led.
     *
     * @param rows each row that was reached, once
     * @param places for each row at the start, the places in {@code rows} of those that it leads to, each once
     */
    record Reached(List<@Nullable Object[]> rows, List<List<Integer>> places) {}

    private final EntityScanner scanner;
    private final EmbeddedSteps embedded;

    RelatedRows(EntityScanner scanner) {
        this.embedded = new EmbeddedSteps(scanner);
        this.scanner = scanner;
    }

    /**
     * The attributes that a row of a concrete entity needs for a step. The function gives those that are wanted of each
     * destination, which matter where that is found in the same row.
     */
    static List<Attribute> columnsFor(Entity entity, Property step, Function<Entity, List<Attribute>> beyond) {
        return step instanceof Relationship relationship
                ? columnsAlong(entity, relationship.path(), beyond)
                : TableConditions.own(entity, startOf(step));
    }

    private static List<Attribute> columnsAlong(
            Entity entity, List<Relationship> path, Function<Entity, List<Attribute>> beyond) {
        if (path.isEmpty()) {
            return beyond.apply(entity);
        }
        Relationship step = path.get(0);
        return EmbeddedSteps.isOne(step)
                ? EmbeddedSteps.columnsFor(
                        entity, step, next -> columnsAlong(next, path.subList(1, path.size()), beyond))
                : TableConditions.own(entity, step.sourceAttributes());
    }

    /** The attributes at which a step starts. */
    static List<Attribute> startOf(Property step) {
        return step instanceof Relationship relationship
                ? relationship.path().get(0).sourceAttributes()
                : List.of((Attribute) step);
    }

    /** The condition for the rows of a concrete destination that a relationship joins to some keys. */
    static Condition withKeys(Entity destination, Relationship step, Collection<Tuple> keys) {
        return TableConditions.in(TableConditions.own(destination, step.destinationAttributes()), keys)
                .replaceLeaves(leaf -> TableConditions.on(destination, leaf));
    }

    /** The function gives the attributes that are wanted of each concrete destination. */
    Reached reach(List<@Nullable Object[]> rows, Property step, Function<Entity, List<Attribute>> wanted) {
        return step instanceof Relationship relationship
                ? along(rows, relationship.path(), wanted)
                : inside(rows, (Attribute) step);
    }

    private Reached along(
            List<@Nullable Object[]> rows, List<Relationship> path, Function<Entity, List<Attribute>> wanted) {
        if (path.size() == 1) {
            return joined(rows, path.get(0), wanted);
        }
        Reached near = joined(rows, path.get(0), entity -> columnsAlong(entity, path.subList(1, path.size()), wanted));
        Reached far = along(near.rows, path.subList(1, path.size()), wanted);
        return new Reached(
                far.rows,
                near.places.stream()
                        .map(places -> union(places.stream().map(far.places::get)))
                        .toList());
    }

    private Reached joined(List<@Nullable Object[]> rows, Relationship step, Function<Entity, List<Attribute>> wanted) {
        if (EmbeddedSteps.isOne(step)) {
            return embedded.reach(rows, step);
        }
        int[] from = Attribute.indexes(step.sourceAttributes());
        int[] to = Attribute.indexes(step.destinationAttributes());
        Set<Tuple> keys = new LinkedHashSet<>();
        rows.forEach(row -> keys.addAll(TableConditions.keysIn(row, from)));
        List<@Nullable Object[]> reached = read(step, keys, wanted);
        Map<Tuple, List<Integer>> byKey = new HashMap<>();
        for (int i = 0; i < reached.size(); i++) {
            for (Tuple key : TableConditions.keysIn(reached.get(i), to)) {
                byKey.computeIfAbsent(key, unused -> new ArrayList<>(1)).add(i);
            }
        }
        return new Reached(
                reached,
                rows.stream()
                        .map(row -> union(TableConditions.keysIn(row, from).stream()
                                .map(key -> byKey.getOrDefault(key, List.of()))))
                        .toList());
    }

    /** Reads the rows that a relationship which is not flattened joins to some keys. */
    List<@Nullable Object[]> read(Relationship step, Set<Tuple> keys, Function<Entity, List<Attribute>> wanted) {
        List<@Nullable Object[]> reached = new ArrayList<>();
        for (Entity destination : step.destination().concreteEntities()) {
            List<Attribute> columns = Stream.of(
                            destination.primaryKey(),
                            wanted.apply(destination),
                            TableConditions.own(destination, step.destinationAttributes()))
                    .flatMap(List::stream)
                    .distinct()
                    .toList();
            reached.addAll(scanner.scanEntity(destination, columns, withKeys(destination, step, keys))
                    .toList());
        }
        return reached;
    }

    private static List<Integer> union(Stream<List<Integer>> lists) {
        return lists.flatMap(List::stream).distinct().toList();
    }

    private static Reached inside(List<@Nullable Object[]> rows, Attribute container) {
        List<@Nullable Object[]> members = new ArrayList<>();
        List<List<Integer>> places = new ArrayList<>(rows.size());
        for (@Nullable Object[] row : rows) {
            List<Integer> own = new ArrayList<>();
            for (@Nullable Object[] member : Members.of(container, row[container.index()])) {
                own.add(members.size());
                members.add(member);
            }
            places.add(own);
        }
        return new Reached(members, places);
    }
}
