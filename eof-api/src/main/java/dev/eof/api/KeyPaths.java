package dev.eof.api;

import dev.eof.api.internal.Limit;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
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
        return valueAt(start, keyPath, false);
    }

    /** The same in the form that stores compare. */
    static @Nullable Object comparableAt(@Nullable Object start, String keyPath) {
        return valueAt(start, keyPath, true);
    }

    static boolean hasAggregate(String keyPath) {
        return keyPath.startsWith("@") || keyPath.contains(".@");
    }

    private static @Nullable Object valueAt(@Nullable Object start, String keyPath, boolean stored) {
        Object value = follow(start, keyPath, stored);
        // No value was there to tell the type of a sum, so the model must.
        boolean isPlainZero = value instanceof BigDecimal number && number.signum() == 0 && number.scale() == 0;
        return isPlainZero && start instanceof EnterpriseObject object && keyPath.contains(".@sum")
                ? object.state().zeroAt(keyPath)
                : value;
    }

    private static @Nullable Object follow(@Nullable Object start, String keyPath, boolean stored) {
        Object value = start;
        int from = 0;
        while (value != null) {
            int dot = keyPath.indexOf('.', from);
            String key = keyPath.substring(from, dot < 0 ? keyPath.length() : dot);
            if (key.startsWith("@") && value instanceof Collection<?> members) {
                return aggregate(key, members, dot < 0 ? null : keyPath.substring(dot + 1), stored);
            }
            value = step(value, key, stored);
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

    private static @Nullable Object step(@Nullable Object owner, String key, boolean stored) {
        if (owner == null) {
            return null;
        }
        if (owner instanceof EnterpriseObject object) {
            return stored ? object.state().comparable(key) : object.valueForKey(key);
        }
        if (owner instanceof Map<?, ?> map) {
            return map.get(key);
        }
        if (!(owner instanceof Collection<?> members)) {
            throw new QueryException("A " + owner.getClass().getSimpleName() + " has no key '" + key + "'.");
        }
        return flat(members, member -> step(member, key, stored));
    }

    private static List<@Nullable Object> flat(
            Collection<?> members, Function<@Nullable Object, @Nullable Object> valueOf) {
        List<@Nullable Object> values = new ArrayList<>();
        for (Object member : members) {
            Object value = valueOf.apply(member);
            if (value instanceof Collection<?> many) {
                values.addAll(many);
            } else {
                values.add(value);
            }
        }
        return Collections.unmodifiableList(values);
    }

    private static @Nullable Object aggregate(
            String operator, Collection<?> members, @Nullable String keyPath, boolean stored) {
        List<@Nullable Object> values =
                flat(members, member -> keyPath == null ? member : valueAt(member, keyPath, stored));
        if (!stored && (operator.equals("@min") || operator.equals("@max")) && lackOrder(values)) {
            List<@Nullable Object> forms =
                    flat(members, member -> keyPath == null ? member : valueAt(member, keyPath, true));
            if (forms.size() == values.size()) {
                return values.get(forms.indexOf(KeyPathAggregates.of(operator, forms)));
            }
        }
        // Only the stored form of a value class can be added up.
        boolean needsStored = !stored
                && (operator.equals("@sum") || operator.equals("@avg"))
                && values.stream().anyMatch(value -> value != null && !(value instanceof Number));
        return needsStored ? aggregate(operator, members, keyPath, true) : KeyPathAggregates.of(operator, values);
    }

    /** A value class need not be comparable, since it sorts as its stored form does. */
    private static boolean lackOrder(List<@Nullable Object> values) {
        return values.stream().anyMatch(value -> value != null && !(value instanceof Comparable));
    }
}
