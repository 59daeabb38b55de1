package dev.eof.conformance.restrictions;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;

/** Three models that several tenants share, and their rows as plain maps. Every row has a key that no other has. */
final class Market {
    private static final String COMMON = """
            {"name": "id", "type": "int"}, {"name": "name", "type": "string", "width": 40},
            {"name": "tenant", "type": "int"}, {"name": "gone", "type": "boolean"}""";

    static final String[] MODELS = {"""
        {"name": "catalog", "entities": [
          {"name": "Account", "primaryKey": ["id"], "attributes": [%s],
           "relationships": [{"name": "orders", "destination": "Order", "toMany": true, "joins": {"id": "accountId"}}]},
          {"name": "Product", "primaryKey": ["id"], "attributes": [%1$s, {"name": "kind", "type": "string", "width": 9}]},
          {"name": "Book", "parent": "Product", "inheritance": "vertical", "attributes": [{"name": "pages", "type": "int"}]},
          {"name": "Tool", "parent": "Product", "inheritance": "horizontal"},
          {"name": "Toy", "parent": "Product", "restrictingQualifier": "kind = 'toy'"}]}""".formatted(COMMON), """
        {"name": "orders", "entities": [
          {"name": "Order", "externalName": "orders", "primaryKey": ["id"],
           "attributes": [%s, {"name": "accountId", "type": "int"}, {"name": "wishIds", "type": "list", "elementType": "int"},
             {"name": "accountName", "definition": "account.name"}],
           "relationships": [{"name": "account", "destination": "Account", "joins": {"accountId": "id"}},
             {"name": "wishes", "destination": "Product", "toMany": true, "joins": {"wishIds": "id"}},
             {"name": "lines", "destination": "Line", "toMany": true, "joins": {"id": "orderId"}, "deleteRule": "cascade"},
             {"name": "bought", "definition": "lines.product"}]}]}""".formatted(COMMON), """
        {"name": "lines", "entities": [
          {"name": "Line", "primaryKey": ["id"],
           "attributes": [%s, {"name": "orderId", "type": "int"}, {"name": "productId", "type": "int"}],
           "relationships": [{"name": "order", "destination": "Order", "joins": {"orderId": "id"}},
             {"name": "product", "destination": "Product", "joins": {"productId": "id"}},
             {"name": "buyer", "definition": "order.account"}]}]}""".formatted(COMMON)};

    static final List<String> ROOTS = List.of("Account", "Product", "Order", "Line");
    static final List<String> PRODUCTS = List.of("Product", "Book", "Tool", "Toy");

    /** The relationships of each hierarchy. */
    static final Map<String, List<String>> RELATIONSHIPS = Map.of(
            "Account", List.of("orders"),
            "Product", List.of(),
            "Order", List.of("account", "wishes", "lines", "bought"),
            "Line", List.of("order", "product", "buyer"));

    static final Set<String> TO_ONES = Set.of("account", "order", "product", "buyer");

    /** What each foreign key refers to. */
    static final Map<String, String> TARGETS =
            Map.of("accountId", "Account", "wishIds", "Product", "orderId", "Order", "productId", "Product");

    record Row(String entity, int id, Map<String, Object> values) {
        String root() {
            return PRODUCTS.contains(entity) ? "Product" : entity;
        }

        boolean isKindOf(String other) {
            return entity.equals(other) || root().equals(other);
        }

        String name() {
            return (String) values.get("name");
        }

        Row with(String key, Object value) {
            Map<String, Object> changed = new HashMap<>(values);
            changed.put(key, value);
            return new Row(entity, id, changed);
        }

        List<?> keys(String attribute) {
            Object value = values.get(attribute);
            return value instanceof List<?> keys ? keys : value == null ? List.of() : List.of(value);
        }
    }

    final Map<Integer, Row> rows = new TreeMap<>();

    Market copy() {
        Market copy = new Market();
        copy.rows.putAll(rows);
        return copy;
    }

    List<Row> all(String entity) {
        return rows.values().stream().filter(row -> row.isKindOf(entity)).toList();
    }

    /** The destinations of a relationship, by ways through the rows that pass a test. */
    List<Row> follow(Row row, String relationship, Predicate<Row> seen) {
        List<Row> found = switch (relationship) {
            case "orders" -> holders("accountId", row);
            case "lines" -> holders("orderId", row);
            case "bought" -> along(row, "lines", "product", seen);
            case "buyer" -> along(row, "order", "account", seen);
            default ->
                row.keys(relationship.equals("wishes") ? "wishIds" : relationship + "Id").stream()
                        .map(rows::get)
                        .filter(Objects::nonNull)
                        .toList();
        };
        return found.stream().filter(seen).distinct().toList();
    }

    private List<Row> holders(String attribute, Row owner) {
        return rows.values().stream()
                .filter(each -> each.keys(attribute).contains(owner.id))
                .toList();
    }

    private List<Row> along(Row row, String first, String second, Predicate<Row> seen) {
        return follow(row, first, seen).stream()
                .flatMap(each -> follow(each, second, seen).stream())
                .toList();
    }

    /** The values at the end of a key path. An empty to-one gives one null. */
    List<Object> valuesAt(Row row, String keyPath, Predicate<Row> seen) {
        String[] parts = keyPath.split("\\.", 2);
        if (parts.length == 1) {
            return Collections.singletonList(row.values.get(keyPath));
        }
        List<Object> values = new ArrayList<>();
        follow(row, parts[0], seen).forEach(each -> values.addAll(valuesAt(each, parts[1], seen)));
        return values.isEmpty() && TO_ONES.contains(parts[0]) ? Collections.singletonList(null) : values;
    }

    /** Deletes a row by the models' rules, and gives the rows that this reaches, as they were. */
    List<Row> delete(Row row) {
        List<Row> members = holders(row.entity.equals("Account") ? "accountId" : "orderId", row);
        rows.remove(row.id);
        for (Row member : members) {
            rows.compute(member.id, (id, old) -> row.entity.equals("Account") ? old.with("accountId", null) : null);
        }
        return members;
    }
}
