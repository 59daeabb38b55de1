package dev.eof.control.plan;

import dev.eof.api.Qualifier;
import dev.eof.api.exchange.Batching;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Expression;
import dev.eof.api.model.Property;
import dev.eof.api.model.Relationship;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the saved values at the ends of key paths for many rows at once, in any store, without making objects. */
final class PathValues {
    /** How many rows have their paths followed together. */
    static final int BATCH_SIZE = 5000;

    private final EntityScanner scanner;
    private final RelatedRows related;
    private final ComputedValues computed;
    private final KeyLimit keyLimit;

    PathValues(EntityScanner scanner, ComputedValues computed, KeyLimit keyLimit) {
        this.related = new RelatedRows(scanner);
        this.computed = computed;
        this.scanner = scanner;
        this.keyLimit = keyLimit;
    }

    /** Returns the attributes that a row needs before its paths can be followed, and its primary key. */
    static List<Attribute> columnsFor(Entity entity, List<List<Property>> paths) {
        Set<Attribute> columns = new LinkedHashSet<>(entity.primaryKey());
        for (List<Property> path : paths) {
            Expression expression = expressionOf(path.get(0));
            columns.addAll(
                    expression != null
                            ? ComputedValues.columnsFor(entity, List.of(expression))
                            : RelatedRows.columnsFor(
                                    entity,
                                    path.get(0),
                                    next -> columnsFor(next, List.of(path.subList(1, path.size())))));
        }
        return List.copyOf(columns);
    }

    private static @Nullable Expression expressionOf(Property step) {
        return step instanceof Attribute attribute ? attribute.expression().orElse(null) : null;
    }

    static boolean isToMany(List<Property> path) {
        return path.stream()
                .anyMatch(step -> step instanceof Relationship relationship
                        ? relationship.isToMany()
                        : ((Attribute) step).type() == ValueType.LIST);
    }

    /** Returns each row's values at the end of a path. An empty to-one gives one null, and an empty to-many nothing. */
    List<List<@Nullable Object>> follow(List<@Nullable Object[]> rows, List<Property> path) {
        return follow(rows, path, false);
    }

    /** With {@code once}, a value that several ways lead to is not repeated for each. */
    private List<List<@Nullable Object>> follow(List<@Nullable Object[]> rows, List<Property> path, boolean once) {
        Expression expression = expressionOf(path.get(0));
        if (expression != null) {
            return computed.of(rows, List.of(expression)).stream()
                    .map(Arrays::asList)
                    .toList();
        }
        if (!(path.get(0) instanceof Relationship step)) {
            int position = ((Attribute) path.get(0)).index();
            return rows.stream().map(row -> inside(row[position], path)).toList();
        }
        List<Property> rest = path.subList(1, path.size());
        if (EmbeddedSteps.isOne(step)) {
            RelatedRows.Reached reached =
                    related.reach(rows, step, destination -> columnsFor(destination, List.of(rest)));
            List<List<@Nullable Object>> values = follow(reached.rows(), rest, once);
            return reached.places().stream()
                    .map(places ->
                            valuesOf(step, places.stream().map(values::get).toList(), once))
                    .toList();
        }
        int[] from = Attribute.indexes(step.sourceAttributes());
        int[] to = Attribute.indexes(step.destinationAttributes());
        Set<Tuple> keys = new LinkedHashSet<>();
        rows.forEach(row -> keys.addAll(TableConditions.keysIn(row, from)));
        List<@Nullable Object[]> reached =
                related.read(step, keys, destination -> columnsFor(destination, List.of(rest)));
        Map<Tuple, List<List<@Nullable Object>>> parts = new HashMap<>();
        List<List<@Nullable Object>> values = follow(reached, rest, once);
        for (int i = 0; i < reached.size(); i++) {
            for (Tuple key : TableConditions.keysIn(reached.get(i), to)) {
                parts.computeIfAbsent(key, unused -> new ArrayList<>()).add(values.get(i));
            }
        }
        Map<Tuple, List<@Nullable Object>> byKey = new HashMap<>();
        parts.forEach((key, lists) -> byKey.put(key, join(lists, once)));
        return rows.stream()
                .map(row -> TableConditions.keysIn(row, from).stream()
                        .map(byKey::get)
                        .filter(Objects::nonNull)
                        .toList())
                .map(lists -> valuesOf(step, lists, once))
                .toList();
    }

    /** The values of one row, given those of each row that a step has led it to. */
    private static List<@Nullable Object> valuesOf(
            Relationship step, List<List<@Nullable Object>> lists, boolean once) {
        return lists.isEmpty() && !step.isToMany()
                ? Collections.<@Nullable Object>singletonList(null)
                : join(lists, once);
    }

    /** Rows that lead to the same key share its list, so each list need be looked at only once. */
    private static List<@Nullable Object> join(List<List<@Nullable Object>> lists, boolean once) {
        if (lists.size() == 1) {
            return lists.get(0);
        }
        Set<@Nullable Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        List<@Nullable Object> values = new ArrayList<>();
        for (List<@Nullable Object> list : lists) {
            if (!once) {
                values.addAll(list);
            } else if (seen.add(list)) {
                list.stream().filter(seen::add).forEach(values::add);
            }
        }
        return values;
    }

    /** Follows a path into embedded objects and lists. {@code value} is that of the path's first attribute. */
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

    /** Returns the primary keys of the rows in a scope for which any left value compares true with any right value. */
    List<Tuple> keysWhere(
            Entity entity, Condition scope, List<Property> left, Qualifier.Operator operator, List<Property> right) {
        Cursor<@Nullable Object[]> rows = scanner.scanTable(entity, columnsFor(entity, List.of(left, right)), scope);
        Cursor<Tuple> matching = Batching.inBatches(rows, BATCH_SIZE, some -> {
            List<List<@Nullable Object>> lefts = follow(some, left, true);
            List<List<@Nullable Object>> rights = follow(some, right, true);
            return IntStream.range(0, some.size())
                    .filter(i -> lefts.get(i).stream()
                            .anyMatch(a -> rights.get(i).stream().anyMatch(b -> operator.test(a, b))))
                    .mapToObj(i -> entity.keyOf(some.get(i)))
                    .toList();
        });
        return keyLimit.bounded(matching, () -> "Comparing " + left + " with " + right, "Narrow the qualifier")
                .toList();
    }

    /** Returns the primary keys of the rows in a scope that pass a test of computed attributes, and perhaps of columns too. */
    List<Tuple> keysWhere(Entity entity, Condition scope, Condition test) {
        List<Attribute> tested = List.copyOf(test.columns());
        List<Expression> values =
                tested.stream().map(each -> Expression.along(List.of(each))).toList();
        Predicate<@Nullable Object[]> passes = test.compile(tested);
        List<Attribute> columns =
                columnsFor(entity, tested.stream().map(List::<Property>of).toList());
        Cursor<Tuple> matching = Batching.inBatches(scanner.scanTable(entity, columns, scope), BATCH_SIZE, some -> {
            List<@Nullable Object[]> results = computed.of(some, values);
            return IntStream.range(0, some.size())
                    .filter(i -> passes.test(results.get(i)))
                    .mapToObj(i -> entity.keyOf(some.get(i)))
                    .toList();
        });
        return keyLimit.bounded(matching, () -> "Testing " + tested, "Narrow the qualifier")
                .toList();
    }
}
