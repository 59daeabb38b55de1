package dev.eof.api;

import dev.eof.api.Qualifier.Comparison;
import dev.eof.api.Qualifier.Operator;
import dev.eof.api.value.ValueType;
import dev.eof.api.value.Values;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Evaluates qualifiers in memory. This is the definition that every store is held to. */
final class QualifierEvaluator {
    private QualifierEvaluator() {}

    static Predicate<Object> compile(Qualifier qualifier) {
        return predicate(QualifierVariables.requireBound(qualifier));
    }

    private static Predicate<Object> predicate(Qualifier qualifier) {
        if (qualifier instanceof Qualifier.And and) {
            List<Predicate<Object>> parts =
                    and.qualifiers().stream().map(QualifierEvaluator::predicate).toList();
            return object -> parts.stream().allMatch(part -> part.test(object));
        }
        if (qualifier instanceof Qualifier.Or or) {
            List<Predicate<Object>> parts =
                    or.qualifiers().stream().map(QualifierEvaluator::predicate).toList();
            return object -> parts.stream().anyMatch(part -> part.test(object));
        }
        if (qualifier instanceof Qualifier.Not not) {
            return predicate(not.qualifier()).negate();
        }
        if (qualifier instanceof Qualifier.Exists exists) {
            List<String> path = KeyPaths.steps(exists.keyPath());
            Predicate<Object> inner = predicate(exists.qualifier());
            return object -> some(object, path, 0, (owner, member) -> member != null && inner.test(member));
        }
        return comparison((Comparison) qualifier);
    }

    private static Predicate<Object> comparison(Comparison comparison) {
        List<String> path = KeyPaths.steps(comparison.keyPath());
        String key = path.get(path.size() - 1);
        Operator operator = comparison.operator();
        Object operand = comparison.operand();
        return object -> {
            try {
                if (operand instanceof Key<?> other) {
                    List<String> otherPath = KeyPaths.steps(other.path());
                    return some(
                            object,
                            path,
                            0,
                            (a, left) -> some(object, otherPath, 0, (b, right) -> operator.test(left, right)));
                }
                return some(object, path, 0, (owner, value) -> test(owner, key, value, operator, operand));
            } catch (IllegalArgumentException e) {
                throw new QueryException(
                        "Cannot evaluate '" + comparison.keyPath() + " " + operator + "': " + e.getMessage() + ".");
            }
        };
    }

    /** Whether some value at the end of a path passes a test, which also receives the object that holds the value. */
    private static boolean some(
            @Nullable Object owner, List<String> path, int step, BiPredicate<@Nullable Object, @Nullable Object> test) {
        Object value = KeyPaths.comparable(owner, path.get(step));
        for (Object member : value instanceof Collection<?> many ? many : Collections.singleton(value)) {
            if (step == path.size() - 1 ? test.test(owner, member) : some(member, path, step + 1, test)) {
                return true;
            }
        }
        return false;
    }

    private static boolean test(
            @Nullable Object owner, String key, @Nullable Object value, Operator operator, @Nullable Object operand) {
        if (value == null || operand == null) {
            return operator.test(value, operand);
        }
        if (value instanceof EnterpriseObject object) {
            return switch (operator) {
                case EQUAL -> identifies(operand, object);
                case NOT_EQUAL -> !identifies(operand, object);
                case IN -> ((List<?>) operand).stream().anyMatch(item -> identifies(item, object));
                default -> throw new IllegalArgumentException("objects compare only with =, != and in");
            };
        }
        if (operator == Operator.IN || operator == Operator.BETWEEN) {
            return operator.test(
                    value,
                    ((List<?>) operand)
                            .stream()
                                    .map(item -> literal(owner, key, value, item))
                                    .toList());
        }
        return operator.test(value, literal(owner, key, value, operand));
    }

    private static @Nullable Object literal(
            @Nullable Object owner, String key, Object value, @Nullable Object literal) {
        if (literal == null) {
            return null;
        }
        Object stored =
                owner instanceof EnterpriseObject object ? object.state().comparableLiteral(key, literal) : literal;
        ValueType type = ValueType.of(value);
        return type == null ? stored : type.literal(stored);
    }

    private static boolean identifies(@Nullable Object operand, EnterpriseObject object) {
        GlobalID id = object.globalID();
        if (operand instanceof EnterpriseObject other) {
            return id.equals(other.globalID());
        }
        if (operand == null || operand instanceof GlobalID) {
            return id.equals(operand);
        }
        List<?> given = operand instanceof List<?> parts ? parts : List.of(operand);
        List<Object> key = id.keyValues();
        return given.size() == key.size()
                && IntStream.range(0, key.size())
                        .allMatch(i -> Values.equal(key.get(i), literal(null, "", key.get(i), given.get(i))));
    }
}
