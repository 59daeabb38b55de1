package dev.eof.api;

import dev.eof.api.Qualifier.Operator;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Tests values in memory against a comparison's literal, which it converts once for each kind of value that it meets. */
final class LiteralTest implements BiPredicate<@Nullable Object, @Nullable Object> {
    /** What a literal's conversion depends on. The type is a value's class, or whether an object is unsaved. */
    private record Kind(String entityName, Object type) {}

    private final String key;
    private final Operator operator;
    private final @Nullable Object operand;
    private final Map<Kind, Predicate<Object>> tests = new HashMap<>(2);

    LiteralTest(Qualifier.Comparison comparison) {
        String keyPath = comparison.keyPath();
        this.key = KeyPaths.hasAggregate(keyPath) ? keyPath : keyPath.substring(keyPath.lastIndexOf('.') + 1);
        this.operator = comparison.operator();
        this.operand = comparison.operand();
    }

    @Override
    public boolean test(@Nullable Object owner, @Nullable Object value) {
        Object literal = operand;
        if (value == null || literal == null) {
            return operator.test(value, literal);
        }
        if (value instanceof EnterpriseObject object) {
            GlobalID id = object.globalID();
            Kind kind = new Kind(id.entityName(), id.isTemporary());
            return tests.computeIfAbsent(kind, unused -> forObjects(id, literal))
                    .test(id);
        }
        Kind kind = new Kind(owner instanceof EnterpriseObject object ? object.entityName() : "", value.getClass());
        return tests.computeIfAbsent(kind, unused -> forValues(owner, value, literal))
                .test(value);
    }

    private Predicate<Object> forValues(@Nullable Object owner, Object sample, Object literal) {
        if (operator != Operator.IN && operator != Operator.BETWEEN) {
            Object converted = convert(owner, sample, literal);
            return value -> operator.test(value, converted);
        }
        List<@Nullable Object> items = ((List<?>) literal)
                .stream()
                        .<@Nullable Object>map(item -> convert(owner, sample, item))
                        .toList();
        if (operator == Operator.BETWEEN) {
            return value -> operator.test(value, items);
        }
        Set<Tuple> members = new HashSet<>();
        items.forEach(item -> members.add(Tuple.of(new Object[] {item})));
        return value -> members.contains(Tuple.of(new Object[] {value}));
    }

    /** Gives a test of global IDs. An object is named by itself, by its global ID or by its primary key. */
    private Predicate<Object> forObjects(GlobalID sample, Object literal) {
        if (operator != Operator.EQUAL && operator != Operator.NOT_EQUAL && operator != Operator.IN) {
            throw new IllegalArgumentException("objects compare only with =, != and in");
        }
        List<Object> types = sample.keyValues();
        Set<Object> named = new HashSet<>();
        for (Object item : operator == Operator.IN ? (List<?>) literal : Collections.singletonList(literal)) {
            if (item instanceof EnterpriseObject object) {
                named.add(object.globalID());
            } else if (item instanceof GlobalID) {
                named.add(item);
            } else if (item != null) {
                List<?> given = item instanceof List<?> parts ? parts : List.of(item);
                if (given.size() == types.size()) {
                    named.add(Tuple.of(IntStream.range(0, types.size())
                            .mapToObj(i -> convert(null, types.get(i), given.get(i)))
                            .toArray()));
                }
            }
        }
        return id -> (named.contains(id)
                        || named.contains(Tuple.of(((GlobalID) id).keyValues().toArray())))
                == (operator != Operator.NOT_EQUAL);
    }

    private @Nullable Object convert(@Nullable Object owner, Object sample, @Nullable Object literal) {
        if (literal == null) {
            return null;
        }
        Object stored =
                owner instanceof EnterpriseObject object ? object.state().comparableLiteral(key, literal) : literal;
        ValueType type = ValueType.of(sample);
        return type == null ? stored : type.literal(stored);
    }
}
