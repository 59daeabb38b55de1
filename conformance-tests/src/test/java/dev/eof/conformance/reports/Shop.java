package dev.eof.conformance.reports;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.SortOrdering;
import dev.eof.conformance.support.GraphTest;
import dev.eof.testing.TestStore;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Products, and the orders and lines that name them. */
abstract class Shop extends GraphTest {
    private static final String CATALOG = """
            {"name": "catalog", "entities": [
              {"name": "Product", "primaryKey": ["id"], "attributes": [
                 {"name": "id", "type": "int"}, {"name": "name", "type": "string", "width": 20},
                 {"name": "price", "type": "decimal", "precision": 8, "scale": 2},
                 {"name": "cost", "type": "double", "classProperty": false},
                 {"name": "fresh", "type": "boolean", "storedAs": "string", "width": 5},
                 {"name": "size", "type": "enum", "valueClass": "dev.eof.conformance.reports.Shop$Size"},
                 {"name": "marks", "type": "list", "elementType": "int"},
                 {"name": "box", "type": "embedded", "attributes": [{"name": "width", "type": "int"},
                   {"name": "bags", "type": "list", "elementType": "embedded", "attributes": [{"name": "grams", "type": "int"}]}]},
                 {"name": "doubleCost", "definition": "cost * 2"}, {"name": "area", "definition": "box.width * box.width"}]}]}""";
    private static final String SALES = """
            {"name": "sales", "entities": [
              {"name": "Order", "externalName": "orders", "primaryKey": ["id"], "attributes": [
                 {"name": "id", "type": "int"}, {"name": "name", "type": "string", "width": 20},
                 {"name": "placed", "type": "instant", "precision": 3},
                 {"name": "gross", "definition": "total * 1.2"}, {"name": "total", "definition": "lines.@sum.amount"},
                 {"name": "month", "definition": "month(placed)"}],
               "relationships": [
                 {"name": "lines", "destination": "Line", "toMany": true, "joins": {"id": "orderId"}},
                 {"name": "products", "definition": "lines.product"}]},
              {"name": "Line", "primaryKey": ["id"], "attributes": [
                 {"name": "id", "type": "int"}, {"name": "name", "type": "string", "width": 20},
                 {"name": "orderId", "type": "int"}, {"name": "productId", "type": "long"}, {"name": "quantity", "type": "int"},
                 {"name": "amount", "definition": "quantity * product.price"}, {"name": "month", "definition": "order.month"}],
               "relationships": [
                 {"name": "order", "destination": "Order", "joins": {"orderId": "id"}},
                 {"name": "product", "destination": "Product", "joins": {"productId": "id"}, "inverse": {"name": "lines", "toMany": true}}],
               "fetchSpecifications": [{"name": "bestsellers", "rawRows": ["product.name", "@sum.quantity"], "sort": ["-@sum.quantity"], "limit": 1}]}]}""";

    /** Its stored names sort otherwise than its constants. */
    public enum Size {
        SMALL,
        LARGE
    }

    /** Order A has 2 and 1 tea and 4 jam. Order B has 1 jam, and 5 of no product. Order C is empty. */
    void openShop(TestStore store) {
        open(store, CATALOG, SALES);
        elsewhere(other -> {
            EnterpriseObject tea = create(
                    other,
                    "Product",
                    "Tea",
                    "price",
                    "2.50",
                    "size",
                    Size.SMALL,
                    "fresh",
                    true,
                    "marks",
                    List.of(1, 4));
            EnterpriseObject jam = create(other, "Product", "Jam", "price", "4", "size", Size.LARGE, "fresh", false);
            tea.takeValueForKey(Map.of("width", 3, "bags", List.of(Map.of("grams", 2), Map.of("grams", 3))), "box");
            EnterpriseObject a = create(other, "Order", "A", "placed", "2026-01-31T23:30:00Z");
            EnterpriseObject b = create(other, "Order", "B", "placed", "2026-02-01T00:30:00Z");
            create(other, "Order", "C");
            create(other, "Line", "a1", "order", a, "product", tea, "quantity", 2);
            create(other, "Line", "a2", "order", a, "product", tea, "quantity", 1);
            create(other, "Line", "a3", "order", a, "product", jam, "quantity", 4);
            create(other, "Line", "b1", "order", b, "product", jam, "quantity", 1);
            create(other, "Line", "b2", "order", b, "quantity", 5);
        });
        context = newContext();
        requests.clear();
    }

    static FetchSpecification<EnterpriseObject> all(String entity, String... sort) {
        return FetchSpecification.of(entity)
                .orderBy(Stream.of(sort).map(SortOrdering::parse).toList());
    }

    /** The raw rows as text, which shows the scale of each decimal too. */
    List<String> rows(FetchSpecification<?> specification, String... keyPaths) {
        return context.fetchRawRows(specification.rawRows(keyPaths)).stream()
                .map(row -> row.values().toString())
                .toList();
    }
}
