package dev.eof.api;

import dev.eof.api.internal.Limit;
import dev.eof.api.value.ValueType;
import dev.eof.api.value.Values;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Follows key paths through enterprise objects, maps and lists. */
final class KeyPaths {
    private KeyPaths() {}

    static String checked(String keyPath) {
        List<String> steps = steps(keyPath);
        if (steps.size() > 2 && steps.size() > Limit.KEY_PATH_DEPTH.value()) {
            throw new QueryException("Refused: " + Limit.KEY_PATH_DEPTH.refusal() + ".");
        }
        if (steps.contains("")) {
            throw new QueryException("'" + keyPath + "' is not a key path: a key is missing.");
        }
        return keyPath;
    }

    static List<String> steps(String keyPath) {
        return keyPath.indexOf('.') < 0 ? List.of(keyPath) : Arrays.asList(keyPath.split("\\.", -1));
    }

    static @Nullable Object valueAt(@Nullable Object start, String keyPath) {
        Object value = start;
        int from = 0;
        while (value != null) {
            int dot = keyPath.indexOf('.', from);
            String key = keyPath.substring(from, dot < 0 ? keyPath.length() : dot);
            if (key.startsWith("@") && value instanceof Collection<?> members) {
                return aggregate(key, dot < 0 ? members : valueAt(members, keyPath.substring(dot + 1)));
            }
            value = step(value, key);
            if (dot < 0) {
                break;
            }
            from = dot + 1;
        }
        return value;
    }

    /** Sets the last key of a path. This frame tells key-value coding that the caller is no accessor of that object. */
    static void take(EnterpriseObject owner, String key, @Nullable Object value) {
        owner.takeValueForKey(value, key);
    }

    /** One key of one object, in the form that stores compare. */
    static @Nullable Object comparable(@Nullable Object owner, String key) {
        return owner instanceof EnterpriseObject object ? object.state().comparable(key) : step(owner, key);
    }

    private static @Nullable Object step(@Nullable Object owner, String key) {
        if (owner == null) {
            return null;
        }
        if (owner instanceof EnterpriseObject object) {
            return object.valueForKey(key);
        }
        if (owner instanceof Map<?, ?> map) {
            return map.get(key);
        }
        if (!(owner instanceof Collection<?> members)) {
            throw new QueryException("A " + owner.getClass().getSimpleName() + " has no key '" + key + "'.");
        }
        List<@Nullable Object> values = new ArrayList<>();
        for (Object member : members) {
            Object value = step(member, key);
            if (value instanceof Collection<?> many) {
                values.addAll(many);
            } else {
                values.add(value);
            }
        }
        return Collections.unmodifiableList(values);
    }

    private static @Nullable Object aggregate(String operator, @Nullable Object operand) {
        if (!(operand instanceof Collection<?> members)) {
            throw new QueryException(operator + " needs a list.");
        }
        if (operator.equals("@count")) {
            return members.size();
        }
        List<?> values = members.stream().filter(Objects::nonNull).toList();
        try {
            return switch (operator) {
                case "@min" -> values.stream().min(Values::compare).orElse(null);
                case "@max" -> values.stream().max(Values::compare).orElse(null);
                case "@sum" -> sumOver(values, 1);
                case "@avg" -> values.isEmpty() ? null : sumOver(values, values.size());
                default -> throw new IllegalArgumentException("the operators are @count, @sum, @avg, @min and @max");
            };
        } catch (IllegalArgumentException e) {
            throw new QueryException("Cannot compute " + operator + ": " + e.getMessage() + ".");
        }
    }

    private static Object sumOver(List<?> values, int divisor) {
        if (!values.isEmpty() && values.get(0) instanceof Double) {
            return values.stream()
                            .mapToDouble(value -> (Double) ValueType.DOUBLE.convert(value))
                            .sum()
                    / divisor;
        }
        BigDecimal sum = BigDecimal.ZERO;
        for (Object value : values) {
            sum = sum.add((BigDecimal) ValueType.DECIMAL.convert(value));
        }
        return divisor == 1 ? sum : sum.divide(BigDecimal.valueOf(divisor), MathContext.DECIMAL128);
    }
}
