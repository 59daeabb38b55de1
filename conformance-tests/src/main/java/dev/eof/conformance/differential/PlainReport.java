package dev.eof.conformance.differential;

import dev.eof.api.FetchSpecification;
import dev.eof.api.SortOrdering;
import dev.eof.api.value.Tuple;
import dev.eof.api.value.ValueType;
import dev.eof.api.value.Values;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Works out raw rows with aggregates from linked maps, in the plainest way and with none of the product's own aggregating. */
final class PlainReport {
    private PlainReport() {}

    static List<Tuple> of(FetchSpecification<?> fetch, List<Map<String, @Nullable Object>> objects) {
        List<String> keyPaths = fetch.rawRowKeyPaths().orElseThrow();
        List<String> grouping =
                keyPaths.stream().filter(path -> !path.startsWith("@")).toList();
        Map<Tuple, List<Object>> groups = new HashMap<>();
        if (grouping.isEmpty()) {
            groups.put(Tuple.of(), new ArrayList<>());
        }
        for (Map<String, @Nullable Object> object : fetch.qualifier().filter(objects)) {
            Tuple key = Tuple.of(
                    grouping.stream().map(path -> valueAt(object, path)).toArray());
            groups.computeIfAbsent(key, unused -> new ArrayList<>()).add(object);
        }
        List<Map<String, @Nullable Object>> rows = new ArrayList<>();
        groups.forEach((key, members) -> {
            Map<String, @Nullable Object> row = new LinkedHashMap<>();
            for (String path : keyPaths) {
                row.put(
                        "k" + row.size(),
                        path.startsWith("@") ? valueAt(members, path) : key.get(grouping.indexOf(path)));
            }
            rows.add(row);
        });
        List<SortOrdering> orderings = Stream.concat(
                        fetch.sortOrderings().stream(), grouping.stream().map(SortOrdering::ascending))
                .map(each -> new SortOrdering(
                        "k" + keyPaths.indexOf(each.keyPath()), each.isDescending(), each.ignoresCase()))
                .toList();
        return SortOrdering.sorted(rows, orderings).stream()
                .skip(fetch.offset())
                .limit(fetch.limit().orElse(Integer.MAX_VALUE))
                .map(row -> Tuple.of(row.values().toArray()))
                .toList();
    }

    static @Nullable Object valueAt(@Nullable Object start, String keyPath) {
        if (start == null || keyPath.isEmpty()) {
            return start;
        }
        String key = keyPath.split("\\.", 2)[0];
        String rest = keyPath.substring(Math.min(keyPath.length(), key.length() + 1));
        if (!(start instanceof Collection<?> members)) {
            return valueAt(((Map<?, ?>) start).get(key), rest);
        }
        List<Object> values = members.stream()
                .<@Nullable Object>map(member -> valueAt(member, key.startsWith("@") ? rest : key))
                .flatMap(value -> value instanceof Collection<?> many ? many.stream() : Stream.ofNullable(value))
                .<Object>map(Objects::requireNonNull)
                .toList();
        return key.startsWith("@") ? aggregate(key, values) : valueAt(values, rest);
    }

    private static @Nullable Object aggregate(String operator, List<Object> values) {
        if (operator.equals("@count") || values.isEmpty()) {
            return operator.equals("@count") || operator.equals("@sum") ? values.size() : null;
        }
        if (operator.equals("@min") || operator.equals("@max")) {
            return operator.equals("@min")
                    ? Collections.min(values, Values::compare)
                    : Collections.max(values, Values::compare);
        }
        BigDecimal sum = values.stream()
                .map(value -> value instanceof Double floating
                        ? new BigDecimal(floating)
                        : (BigDecimal) ValueType.DECIMAL.convert(value))
                .reduce(BigDecimal.ZERO, BigDecimal::add);
        int divisor = operator.equals("@avg") ? values.size() : 1;
        if (values.get(0) instanceof Double) {
            return sum.doubleValue() / divisor;
        }
        return operator.equals("@avg") ? sum.divide(BigDecimal.valueOf(divisor), MathContext.DECIMAL128) : sum;
    }
}
