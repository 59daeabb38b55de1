package dev.eof.control;

import dev.eof.api.Key;
import dev.eof.api.Qualifier;
import dev.eof.api.Qualifier.Comparison;
import dev.eof.api.Qualifier.Operator;
import dev.eof.api.QueryException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Property;
import dev.eof.api.value.LikePattern;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Turns what a user typed into a search form into a qualifier. */
final class QueryValues {
    final Map<String, @Nullable Object> match = new LinkedHashMap<>();
    final Map<String, @Nullable Object> min = new LinkedHashMap<>();
    final Map<String, @Nullable Object> max = new LinkedHashMap<>();
    final Map<String, String> operators = new LinkedHashMap<>();

    Qualifier qualifier(@Nullable Entity entity) {
        List<Qualifier> parts = new ArrayList<>();
        eachGiven(match, (key, value) -> parts.add(matching(key, value, isText(entity, key, value))));
        eachGiven(min, (key, value) -> parts.add(new Comparison(key, Operator.GREATER_OR_EQUAL, value)));
        eachGiven(max, (key, value) -> parts.add(new Comparison(key, Operator.LESS_OR_EQUAL, value)));
        return Qualifier.allOf(parts);
    }

    private Qualifier matching(String key, Object value, boolean isText) {
        String operator = operators.getOrDefault(key, "");
        String plain = LikePattern.escape(value.toString());
        return switch (operator.isEmpty() ? (isText ? "starts with" : "is") : operator) {
            case "starts with" -> Key.of(key).caseInsensitiveLike(plain + "*");
            case "ends with" -> Key.of(key).caseInsensitiveLike("*" + plain);
            case "contains" -> Key.of(key).caseInsensitiveLike("*" + plain + "*");
            case "is" -> Key.of(key).eq(value);
            default ->
                new Comparison(
                        key,
                        Arrays.stream(Operator.values())
                                .filter(known -> known.toString().equals(operator.equals("<>") ? "!=" : operator))
                                .findFirst()
                                .orElseThrow(() -> new QueryException("'" + operator + "' is no query operator for "
                                        + key + ". Use starts with, ends with, contains, is, or one of "
                                        + List.of(Operator.values()) + ".")),
                        value);
        };
    }

    /** A form gives text for numbers and dates too, so the model decides where it can. */
    private static boolean isText(@Nullable Entity entity, String key, Object value) {
        if (!(value instanceof String) || entity == null || entity.findProperty(key.split("\\.", 2)[0]) == null) {
            return value instanceof String;
        }
        List<Property> path = entity.path(key);
        return path.get(path.size() - 1) instanceof Attribute last
                && (last.type() == ValueType.LIST ? last.element() : last).type() == ValueType.STRING;
    }

    private static void eachGiven(Map<String, @Nullable Object> values, BiConsumer<String, Object> action) {
        values.forEach((key, value) -> {
            if (value != null && !value.equals("")) {
                action.accept(key, value);
            }
        });
    }
}
