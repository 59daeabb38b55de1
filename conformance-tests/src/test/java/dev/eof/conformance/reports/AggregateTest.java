package dev.eof.conformance.reports;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import dev.eof.access.Schema;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Key;
import dev.eof.api.Qualifier;
import dev.eof.api.QueryException;
import dev.eof.api.SortOrdering;
import dev.eof.api.StoreException;
import dev.eof.api.StoreRequest;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.Document;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class AggregateTest extends Shop {
    private static final String FACTS = """
            {"name": "facts", "entities": [{"name": "Fact", "primaryKey": ["id"], "attributes": [
              {"name": "id", "externalName": "_id", "type": "int"}, {"name": "name", "type": "string"},
              {"name": "price", "type": "decimal"}, {"name": "count", "type": "long"}]}]}""";

    @OnEveryStore
    void groupsAreSortedAndPaged(TestStore store) {
        openShop(store);
        assertThat(rows(all("Line", "-@sum.amount"), "product.name", "@count", "@sum.amount", "@avg.quantity"))
                .containsExactly("[Jam, 2, 20.00, 2.5]", "[Tea, 2, 7.50, 1.5]", "[null, 1, 0, 5]");
        assertThat(rows(all("Line").offset(1).limit(2), "month", "product.fresh", "@max.product.size"))
                .containsExactly("[2026-01-01, true, SMALL]", "[2026-02-01, null, null]");
        assertThat(rows(all("Order"), "@avg.lines.@count", "@count.lines.product", "@sum.lines.quantity"))
                .containsExactly("[1.666666666666666666666666666666667, 4, 13]");
        assertThat(context.count(all("Line").rawRows("order.name", "@count"))).isEqualTo(2);
        assertThat(context.fetchRawRows(models.entity("Line").fetchSpecification("bestsellers")))
                .singleElement()
                .satisfies(row -> assertThat(row.values()).containsExactly(null, new BigDecimal(5)));
        context.deleteObject(named("Line", "b2"));
        assertThat(context.fetchRawRows(all("Line").rawRows("@count"))).containsExactly(Map.of("@count", 4L));
    }

    @OnEveryStore
    void theStoresAgreeWithValueForKeyPath(TestStore store) {
        openShop(store);
        Map<String, List<String>> keyPaths = Map.of(
                "Order",
                List.of(
                        "lines.@count",
                        "products.@count",
                        "lines.product.@count",
                        "products.@sum.price",
                        "lines.@sum.product.price",
                        "lines.@avg.amount",
                        "lines.@min.product.name",
                        "products.marks.@sum",
                        "products.@max.lines.@count"),
                "Product",
                List.of("marks.@count", "marks.@avg", "box.bags.@max.grams", "lines.order.lines.@sum.quantity"),
                "Line",
                List.of("order.lines.@count", "product.marks.@max"));
        keyPaths.forEach((entity, paths) -> paths.forEach(path -> {
            List<EnterpriseObject> objects = context.fetch(all(entity, "name"));
            assertThat(context.fetchRawRows(all(entity, "name").rawRows(path)).stream()
                            .map(row -> row.get(path)))
                    .as(path)
                    .containsExactlyElementsOf(objects.stream()
                            .map(object -> object.valueForKeyPath(path))
                            .toList());
            Qualifier likeFirst = Key.of(path).eq(objects.get(0).valueForKeyPath(path));
            assertThat(context.fetch(all(entity, "name").where(likeFirst)))
                    .as(path)
                    .isEqualTo(likeFirst.filter(objects));
            assertThat(context.fetch(all(entity, path, "name")))
                    .as(path)
                    .isEqualTo(SortOrdering.sorted(objects, List.of(SortOrdering.ascending(path))));
        }));
    }

    @Test
    void typedKeysSeeUnsavedMembers() {
        openShop(TestStore.MIXED);
        Key<List<EnterpriseObject>> lines = Key.of("lines");
        Key<Integer> quantity = Key.of("quantity");
        EnterpriseObject order = named("Order", "C");
        create(context, "Line", "c1", "order", order, "quantity", 7);
        create(context, "Line", "c2", "order", order, "quantity", 2);
        assertThat(List.of(order.get(lines.count()), order.get(lines.min(quantity)), order.get(lines.max(quantity))))
                .containsExactly(2, 2, 7);
        assertThat(List.of(order.get(lines.sum(quantity)), order.get(lines.avg(quantity))))
                .hasToString("[9, 4.5]");
        assertThat(lines.count().gt(1).evaluateWithObject(order)).isTrue();
        assertThat(names(context.fetch(all("Order", "name").where(lines.count().gt(1)))))
                .containsExactly("A", "B");
        assertThat(Qualifier.parse(lines.sum(quantity).gt(1).toString()))
                .isEqualTo(lines.sum(quantity).gt(1));
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "POSTGRESQL", "MARIADB"})
    void aDatabaseGetsOneStatement(TestStore store) {
        openShop(store);
        coordinator = closing(ObjectStoreCoordinator.open(
                models.withUrl("sales", models.model("catalog").connection().url())));
        Schema.createAll(coordinator);
        context = newContext();
        context.count(all("Line"));
        for (FetchSpecification<?> specification : List.of(
                all("Line").rawRows("month", "product.name", "@count", "@sum.amount", "@avg.quantity", "@min.name"),
                all("Order", "-total")
                        .where(Qualifier.parse("lines.@count > 1 and gross < 30"))
                        .limit(3),
                all("Line", "order.month", "amount").where(Qualifier.parse("amount != 5 and product.name = 'Tea'")))) {
            assertThat(context.explain(specification))
                    .as(specification.toString())
                    .hasSize(1);
        }
    }

    @Test
    void eachStoreGroupsByTheJoinKeyFirst() {
        openShop(TestStore.MONGODB);
        elsewhere(other -> IntStream.range(0, 50)
                .forEach(i -> create(other, "Line", "more", "quantity", 1, "product", named(other, "Product", "Tea"))));
        assertThat(context.explain(all("Line").rawRows("product.name", "product.size", "@sum.quantity")))
                .extracting(StoreRequest::rows)
                .containsExactlyInAnyOrder(3L, 2L);
    }

    /** It is not comparable. */
    public record Fee(int cents) {}

    @ParameterizedTest
    @EnumSource(names = {"H2", "MONGODB"})
    void objectsAndStoresAgreeOnDoublesAndValueClasses(TestStore store) {
        open(store, """
                {"name": "parts", "entities": [{"name": "Part", "primaryKey": ["id"], "attributes": [
                   {"name": "id", "type": "int"}, {"name": "name", "type": "string", "width": 9},
                   {"name": "wholeId", "type": "int"}, {"name": "weight", "type": "double"},
                   {"name": "fee", "type": "int", "valueClass": "dev.eof.conformance.reports.AggregateTest$Fee"}],
                 "relationships": [{"name": "parts", "destination": "Part", "toMany": true, "joins": {"id": "wholeId"}}]}]}""");
        EnterpriseObject whole = create(context, "Part", "whole", "id", 1);
        EnterpriseObject bolt =
                create(context, "Part", "bolt", "id", 2, "wholeId", 1, "weight", 1.0, "fee", new Fee(9));
        create(context, "Part", "nut", "id", 3, "wholeId", 1, "weight", Double.NaN, "fee", new Fee(10));
        context.saveChanges();

        String[] keyPaths = {"parts.@sum.weight", "parts.@min.weight", "parts.@max.weight", "parts.@max.fee"};
        assertThat(Stream.of(keyPaths).map(whole::valueForKeyPath))
                .containsExactly(Double.NaN, 1.0, Double.NaN, new Fee(10));
        assertThat(bolt.valueForKeyPath("parts.@sum.weight")).isEqualTo(0.0);
        assertThat(rows(all("Part", "id").limit(2), keyPaths))
                .containsExactly("[NaN, 1.0, NaN, Fee[cents=10]]", "[0.0, null, null, null]");
        assertThat(rows(all("Part"), "@min.weight", "@max.weight")).containsExactly("[1.0, NaN]");
    }

    @Test
    void mongodbDoesNotRoundOrSkipWhatOthersStored() {
        open(TestStore.MONGODB, FACTS);
        ConnectionString url =
                new ConnectionString(models.model("facts").connection().url());
        try (MongoClient client = MongoClients.create(url)) {
            MongoCollection<Document> facts =
                    client.getDatabase(url.getDatabase()).getCollection("Fact");
            String id = "7".repeat(24);
            facts.insertMany(List.of(
                    new Document(Map.of("_id", 1, "name", id, "price", 0.1, "count", 2.0)),
                    new Document(
                            Map.of("_id", 2, "name", new ObjectId(id), "price", new BigDecimal("0.2"), "count", 3)),
                    new Document(Map.of("_id", 3, "name", "8", "price", 1))));
            assertThat(rows(all("Fact"), "name", "@sum.count")).containsExactly("[" + id + ", 5]", "[8, 0]");
            assertThat(requests).hasSize(1);
            context.fetch(all("Fact").locking());
            assertThat(rows(all("Fact"), "@sum.price")).containsExactly("[1.3]");
            assertThat(rows(all("Fact"), "@max.name")).containsExactly("[8]");
            context.saveChanges();
            facts.insertOne(new Document(Map.of("_id", 4, "count", "many")));
            assertThatThrownBy(() -> rows(all("Fact"), "@sum.count"))
                    .isInstanceOf(StoreException.class)
                    .hasMessageContainingAll("\"_id\": 4", "Fact.count");
        }
    }

    @Test
    void aSumBeyondTheLargestDecimalOfTheDatabaseIsExact() {
        open(TestStore.MARIADB, FACTS);
        BigDecimal huge = new BigDecimal("9".repeat(35));
        elsewhere(other -> List.of("a", "a").forEach(name -> create(other, "Fact", name, "price", huge)));
        context.fetch(all("Fact").locking());
        assertThat(rows(all("Fact"), "name", "@sum.price")).containsExactly("[a, " + huge.add(huge) + "]");
        context.saveChanges();
    }

    @ParameterizedTest
    @ValueSource(strings = {"singleTable", "horizontal", "vertical"})
    void aHierarchyIsAggregatedAsAWhole(String layout) {
        String heir = "\"inheritance\": \"" + layout + "\", \"restrictingQualifier\": \"kind = '%s'\"";
        open(TestStore.POSTGRESQL, """
                {"name": "fleet", "entities": [
                  {"name": "Garage", "primaryKey": ["id"], "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string"}]},
                  {"name": "Vehicle", "primaryKey": ["id"], "abstract": true, "attributes": [
                     {"name": "id", "type": "int"}, {"name": "name", "type": "string"}, {"name": "kind", "type": "string"},
                     {"name": "garageId", "type": "int"}, {"name": "axles", "type": "int"}, {"name": "wheels", "definition": "axles * 2"}],
                   "relationships": [{"name": "garage", "destination": "Garage", "joins": {"garageId": "id"}, "inverse": {"name": "vehicles", "toMany": true}}]},
                  {"name": "Car", "parent": "Vehicle", %s},
                  {"name": "Truck", "parent": "Vehicle", %s, "attributes": [{"name": "load", "type": "int"}, {"name": "perWheel", "definition": "load - wheels"}]}]}""".formatted(heir.formatted("car"), heir.formatted("truck")));
        elsewhere(other -> {
            EnterpriseObject north = create(other, "Garage", "North");
            create(other, "Garage", "South");
            create(other, "Car", "Mini", "axles", 2, "garage", north);
            create(other, "Truck", "Rig", "axles", 5, "load", 40, "garage", north);
            create(other, "Truck", "Van", "axles", 2, "load", 3);
        });
        assertThat(rows(all("Vehicle"), "garage.name", "@sum.wheels")).containsExactly("[null, 4]", "[North, 14]");
        assertThat(rows(all("Truck"), "@min.perWheel", "@sum.load")).containsExactly("[-1, 43]");
        assertThat(names(context.fetch(all("Vehicle", "-wheels", "name").where(Qualifier.parse("wheels < 11")))))
                .containsExactly("Rig", "Mini", "Van");
        assertThat(names(context.fetch(all("Garage").where(Qualifier.parse("vehicles.@sum.wheels = 14")))))
                .containsExactly("North");
    }

    @Test
    void groupsAreBoundedLikeKeys() {
        openShop(TestStore.H2);
        context = closing(ObjectStoreCoordinator.builder(models).maxPlanKeys(4).open())
                .newEditingContext();
        assertThat(rows(all("Line"), "order.name", "@count")).hasSize(2);
        assertThatThrownBy(() -> rows(all("Line"), "name", "@count"))
                .hasMessageContainingAll("Grouping Line", "maxPlanKeys");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            @median.quantity       |      | no aggregate @median
            @sum                   |      | needs a path to a plain value
            @sum.name              |      | needs numbers, but Line.name
            @max.order             |      | needs a path to a plain value
            @sum.quantty           |      | Did you mean 'quantity'
            order.@count           |      | must follow a to-many
            order.lines.name @count|      | Cannot group Line by 'order.lines.name'
            order @count           |      | Cannot group Line by 'order'
            name @count            | id   | not among their key paths
            name                   | @count | must follow a to-many
            """)
    void aPathThatDoesNotFitIsRefusedBeforeAnyRequest(String keyPaths, String sort, String message) {
        openShop(TestStore.H2);
        assertThatThrownBy(() -> rows(sort == null ? all("Line") : all("Line", sort), keyPaths.split(" ")))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining(message);
        assertThat(requests).isEmpty();
    }
}
