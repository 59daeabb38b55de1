package dev.eof.conformance.differential;

import static java.util.Objects.requireNonNull;

import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Row;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Random orders with embedded lines, as linked maps. It borrows the kit's tables: an order is an item, whose {@code tags}
 * hold its lines, and a product is an owner. A line has no key, and holds options, which have one. Each object's {@code id}
 * sorts as its primary key does.
 */
public final class EmbeddedGraph {
    private static final String PRODUCTS = """
            {"name": "products", "entities": [{"name": "Product", "externalName": "Owner", "primaryKey": ["id"], "attributes": [
              {"name": "id", "type": "int"}, {"name": "name", "type": "string", "width": 100}, {"name": "score", "type": "int"}]}]}""";
    private static final String ORDER = """
            {"name": "id", "type": "int"}, {"name": "whole", "type": "int"}, {"name": "stamp", "type": "instant", "precision": 3},
            {"name": "month", "definition": "month(stamp)"}""";
    private static final String LINE = """
            {"name": "id", "type": "int"}, {"name": "productId", "type": "int"}, {"name": "quantity", "type": "int"},
            {"name": "price", "type": "decimal", "precision": 10, "scale": 2}""";
    private static final String OPTION = """
            {"name": "id", "type": "int"}, {"name": "code", "type": "string"}, {"name": "size", "type": "int"}""";
    private static final String PLACE = """
            {"name": "id", "type": "int"}, {"name": "city", "type": "string"}""";
    private static final String ORDERS = """
            {"name": "orders", "entities": [
              {"name": "Item", "primaryKey": ["id"], "attributes": [%s, {"name": "total", "definition": "lines.@sum.amount"}]},
              {"name": "Line", "externalName": "tags", "embeddedIn": {"entity": "Item", "name": "lines", "owner": "item"},
               "attributes": [%s, {"name": "amount", "definition": "price * quantity"},
                 {"name": "weight", "definition": "quantity * item.whole"}],
               "relationships": [{"name": "product", "destination": "Product", "joins": {"productId": "id"},
                 "inverse": {"name": "lines", "toMany": true}}]},
              {"name": "Option", "embeddedIn": {"entity": "Line", "name": "options", "owner": "line"}, "primaryKey": ["code"],
               "attributes": [%s]},
              {"name": "Place", "embeddedIn": {"entity": "Item", "name": "place", "owner": "item", "toMany": false},
               "attributes": [%s]}]}""".formatted(ORDER, LINE, OPTION, PLACE);
    private static final String PLAIN_ORDERS = """
            {"name": "orders", "entities": [{"name": "Item", "primaryKey": ["id"], "attributes": [%s,
              {"name": "lines", "externalName": "tags", "type": "list", "elementType": "embedded", "attributes": [%s,
                {"name": "options", "type": "list", "elementType": "embedded", "attributes": [%s]}]},
              {"name": "place", "type": "embedded", "attributes": [%s]}]}]}""".formatted(ORDER, LINE, OPTION, PLACE);

    private static final int PRODUCT_COUNT = 5;
    private static final int ORDER_COUNT = 20;

    private final Random random;
    private final List<Row> rows = new ArrayList<>();

    EmbeddedGraph(Random random) {
        this.random = random;
        for (int id = 1; id <= PRODUCT_COUNT; id++) {
            rows.add(Row.of("Product").with("id", id).with("name", text()).with("score", number()));
        }
        for (int id = 1; id <= ORDER_COUNT; id++) {
            Map<String, @Nullable Object> place =
                    Row.of("Place").with("id", id).with("city", text()).values();
            rows.add(Row.item(id)
                    .with("whole", number())
                    .with(
                            "stamp",
                            orNull(Instant.parse("2024-01-31T12:00:00Z").plusSeconds(random.nextInt(50) * 86_400L)))
                    .with("lines", orNull(lines(id)))
                    .with("place", orNull(place)));
        }
    }

    /** Another coordinator on a fixture's stores, for which lines, options and places are embedded entities. */
    public static Fixture open(Fixture fixture) {
        return fixture.another(ORDERS, PRODUCTS);
    }

    /** Saves products and items through a model in which an item's {@code lines} and {@code place} are plain values. */
    public static void save(Fixture fixture, List<Row> rows) {
        try (Fixture plain = fixture.another(PLAIN_ORDERS, PRODUCTS)) {
            plain.save(rows);
        }
    }

    List<Row> rows() {
        return rows;
    }

    private List<Map<String, @Nullable Object>> lines(int order) {
        List<Map<String, @Nullable Object>> lines = new ArrayList<>();
        for (int left = random.nextInt(4); left > 0; left--) {
            int id = order * 10 + lines.size();
            List<Map<String, @Nullable Object>> options = new ArrayList<>();
            for (int code = random.nextInt(4) - 1; code >= 0; code--) {
                options.add(Row.of("Option")
                        .with("id", id * 10 + code)
                        .with("code", "abc".substring(code, code + 1))
                        .with("size", number())
                        .values());
            }
            lines.add(Row.of("Line")
                    .with("id", id)
                    .with("productId", orNull(1 + random.nextInt(PRODUCT_COUNT - 1)))
                    .with("quantity", number())
                    .with("price", orNull(BigDecimal.valueOf(random.nextInt(400) - 100, 2)))
                    .with("options", orNull(options))
                    .values());
        }
        return lines;
    }

    private @Nullable Integer number() {
        return orNull(random.nextInt(4));
    }

    private @Nullable String text() {
        return orNull(List.of("a", "A", "b", "ab").get(random.nextInt(4)));
    }

    private <T> @Nullable T orNull(T value) {
        return random.nextInt(6) == 0 ? null : value;
    }

    /** The objects of each entity, in their stored order. It leaves out those that the test refuses, with what they hold. */
    Map<String, List<Map<String, @Nullable Object>>> linked(BiPredicate<String, Object> isVisible) {
        Linking linking = new Linking(isVisible);
        for (Row row : rows) {
            Map<String, @Nullable Object> object = linking.add(row.entity(), row.values());
            if (object != null && row.entity().equals("Item")) {
                linking.linkItem(object);
            } else if (object != null) {
                object.put("lines", new ArrayList<>());
            }
        }
        return linking.objects;
    }

    /** Copies of the stored maps, with their relationships and their derived attributes. */
    private static final class Linking {
        final Map<String, List<Map<String, @Nullable Object>>> objects = new HashMap<>();
        private final Map<Object, List<Object>> linesOfProducts = new HashMap<>();
        private final BiPredicate<String, Object> isVisible;

        Linking(BiPredicate<String, Object> isVisible) {
            this.isVisible = isVisible;
        }

        @Nullable
        Map<String, @Nullable Object> add(String entity, Map<?, ?> stored) {
            List<Map<String, @Nullable Object>> all = objects.computeIfAbsent(entity, unused -> new ArrayList<>());
            if (!isVisible.test(entity, requireNonNull(stored.get("id")))) {
                return null;
            }
            Map<String, @Nullable Object> object = new HashMap<>();
            stored.forEach((key, value) -> object.put((String) key, value));
            all.add(object);
            return object;
        }

        private List<Map<String, @Nullable Object>> members(
                Map<String, @Nullable Object> owner, String key, String entity, String back) {
            Object stored = owner.get(key);
            List<Map<String, @Nullable Object>> members = new ArrayList<>();
            for (Object element : stored instanceof List<?> list
                    ? list
                    : Stream.ofNullable(stored).toList()) {
                Map<String, @Nullable Object> member = add(entity, (Map<?, ?>) element);
                if (member != null) {
                    member.put(back, owner);
                    members.add(member);
                }
            }
            return members;
        }

        void linkItem(Map<String, @Nullable Object> item) {
            item.put(
                    "month",
                    item.get("stamp") instanceof Instant stamp
                            ? LocalDate.ofInstant(stamp, ZoneOffset.UTC).withDayOfMonth(1)
                            : null);
            item.put(
                    "place",
                    members(item, "place", "Place", "item").stream().findFirst().orElse(null));
            List<Map<String, @Nullable Object>> lines = members(item, "lines", "Line", "item");
            item.put("lines", lines);
            BigDecimal total = BigDecimal.ZERO;
            for (Map<String, @Nullable Object> line : lines) {
                line.put("options", members(line, "options", "Option", "line"));
                line.put(
                        "amount",
                        PlainDerivations.apply(BigDecimal::multiply, line.get("price"), line.get("quantity")));
                line.put(
                        "weight",
                        PlainDerivations.apply(BigDecimal::multiply, line.get("quantity"), item.get("whole")));
                total = line.get("amount") instanceof BigDecimal amount ? total.add(amount) : total;
                line.put("product", null);
                for (Map<String, @Nullable Object> product : requireNonNull(objects.get("Product"))) {
                    if (Objects.equals(product.get("id"), line.get("productId"))) {
                        line.put("product", product);
                        List<Object> named = linesOfProducts.computeIfAbsent(
                                requireNonNull(product.get("id")), unused -> new ArrayList<>());
                        named.add(line);
                        product.put("lines", named);
                    }
                }
            }
            item.put("total", total);
        }
    }
}
