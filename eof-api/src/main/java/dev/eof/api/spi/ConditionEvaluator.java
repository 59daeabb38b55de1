package dev.eof.api.spi;

import dev.eof.api.model.Attribute;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Turns a condition into a test on rows, looking each column up once. */
final class ConditionEvaluator {
    private ConditionEvaluator() {}

    static Predicate<@Nullable Object[]> compile(Condition condition, List<Attribute> columns) {
        if (condition instanceof Condition.And and) {
            return some(and.parts(), columns, false).negate();
        }
        if (condition instanceof Condition.Or or) {
            return some(or.parts(), columns, true);
        }
        if (condition instanceof Condition.Not not) {
            return compile(not.condition(), columns).negate();
        }
        int[] at = Query.positions(Conditions.attributesOf(condition), columns);
        int first = at[0];
        if (condition instanceof Condition.IsNull) {
            return row -> row[first] == null;
        }
        if (condition instanceof Condition.Compare compare) {
            return row -> compare.operator().test(row[first], compare.value());
        }
        if (condition instanceof Condition.CompareColumns compare) {
            return row -> row[first] != null && compare.operator().test(row[first], row[at[1]]);
        }
        if (condition instanceof Condition.Like like) {
            return row -> row[first] instanceof String text && like.pattern().matches(text);
        }
        if (condition instanceof Condition.In in) {
            return row -> in.keys().contains(Tuple.pick(row, at));
        }
        if (condition instanceof Condition.Within within) {
            Predicate<Object> inner = member(within);
            return row -> row[first] instanceof List<?> items
                    ? items.stream().anyMatch(inner)
                    : row[first] != null && inner.test(row[first]);
        }
        throw new IllegalArgumentException("A join cannot be evaluated on one row");
    }

    private static Predicate<@Nullable Object[]> some(List<Condition> parts, List<Attribute> columns, boolean outcome) {
        List<Predicate<@Nullable Object[]>> tests =
                parts.stream().map(part -> compile(part, columns)).toList();
        return row -> {
            for (Predicate<@Nullable Object[]> test : tests) {
                if (test.test(row) == outcome) {
                    return true;
                }
            }
            return false;
        };
    }

    private static Predicate<Object> member(Condition.Within within) {
        Attribute member =
                within.attribute().type() == ValueType.LIST ? within.attribute().element() : within.attribute();
        if (member.type().isScalar()) {
            Predicate<@Nullable Object[]> test = compile(within.condition(), List.of(member));
            return value -> test.test(new Object[] {value});
        }
        Predicate<@Nullable Object[]> test = compile(within.condition(), member.fields());
        return value -> test.test(member.fields().stream()
                .map(field -> ((Map<?, ?>) value).get(field.name()))
                .toArray());
    }
}
