package dev.eof.conformance.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.StoreException;
import dev.eof.api.StoreRequest;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.conformance.support.GraphTest;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the stores are asked about embedded objects, and the owners that the kit's random queries do not have. */
class QueryPlansTest extends GraphTest {
    private static final String SHOP = """
            {"name": "shop", "entities": [
              {"name": "Sale", "primaryKey": ["id"], "attributes": [{"name": "id", "externalName": "_id", "type": "int"},
                {"name": "placed", "type": "instant", "precision": 3}, {"name": "month", "definition": "month(placed)"}]},
              {"name": "Line", "embeddedIn": {"entity": "Sale", "name": "lines", "owner": "sale"}, "attributes": [
                {"name": "productId", "type": "int"}, {"name": "quantity", "type": "int"},
                {"name": "price", "type": "decimal", "precision": 10, "scale": 2}, {"name": "amount", "definition": "price * quantity"}],
               "relationships": [{"name": "product", "destination": "Product", "joins": {"productId": "id"}}]},
              {"name": "Extra", "embeddedIn": {"entity": "Line", "name": "extras"}, "attributes": [{"name": "size", "type": "int"}]},
              {"name": "Address", "embeddedIn": {"entity": "Sale", "name": "address", "toMany": false},
               "attributes": [{"name": "city", "type": "string"}]}]}""";
    private static final String CATALOG = """
            {"name": "catalog", "entities": [{"name": "Product", "primaryKey": ["id"], "attributes": [
              {"name": "id", "type": "int"}, {"name": "category", "type": "string"}]}]}""";
    private static final String PAPERS = """
            {"name": "papers", "entities": [
              {"name": "Paper", "primaryKey": ["branch", "serial"], %s "attributes": [{"name": "branch", "type": "string", "width": 9},
                {"name": "serial", "type": "int"}, {"name": "kind", "type": "int"}, {"name": "pages", "type": "int"}]},
              {"name": "Bill", "parent": "Paper", %s},
              {"name": "Entry", "embeddedIn": {"entity": "Paper", "name": "entries", "owner": "paper"}, "attributes": [
                {"name": "size", "type": "int"}]}]}""";

    private void openShop(int sales) {
        open(TestStore.MONGODB, SHOP, CATALOG);
        elsewhere(other -> {
            for (int id = 1; id <= sales; id++) {
                EnterpriseObject sale = with(
                        other,
                        "Sale",
                        Map.of("id", id, "placed", Instant.parse("2025-0%d-09T00:00:00Z".formatted(1 + id % 2))));
                with(other, "Product", Map.of("id", id, "category", id % 3 == 0 ? "pens" : "ink"));
                with(
                        other,
                        "Line",
                        Map.of("sale", sale, "productId", id, "quantity", id, "price", new BigDecimal("0.50")));
                with(other, "Line", Map.of("sale", sale, "productId", 1, "quantity", 1, "price", BigDecimal.ONE));
            }
            with(other, "Sale", Map.of("id", 0, "placed", Instant.parse("2024-12-01T00:00:00Z")));
        });
        requests.clear();
    }

    private static EnterpriseObject with(EditingContext context, String entity, Map<String, Object> values) {
        EnterpriseObject object = context.create(entity);
        values.forEach((key, value) -> object.takeValueForKey(value, key));
        return object;
    }

    private static FetchSpecification<EnterpriseObject> where(String entity, String qualifier) {
        return FetchSpecification.of(entity).where(Qualifier.parse(qualifier));
    }

    private List<String> rows(FetchSpecification<?> fetch, String... keyPaths) {
        requests.clear();
        return context.fetchRawRows(fetch.rawRows(keyPaths)).stream()
                .map(row -> row.values().toString())
                .toList();
    }

    @Test
    void aReportIsOnePipelineAndOneQuery() {
        openShop(3);
        assertThat(rows(FetchSpecification.of("Line"), "sale.month", "product.category", "@sum.amount"))
                .containsExactly("[2025-01-01, ink, 2.00]", "[2025-02-01, ink, 2.50]", "[2025-02-01, pens, 1.50]");
        assertThat(requests)
                .hasSize(2)
                .filteredOn(request -> request.statement().contains("$unwind"))
                .hasSize(1);

        assertThat(rows(FetchSpecification.of("Sale"), "month", "@count", "@sum.lines.amount"))
                .containsExactly("[2024-12-01, 1, 0]", "[2025-01-01, 1, 2.00]", "[2025-02-01, 2, 4.00]");
        assertThat(requests).hasSize(2).allMatch(request -> request.statement().contains(".aggregate("));
    }

    @Test
    void theOwnersQueryIsNarrowedAndStepsNeedNoRequest() {
        openShop(3);
        assertThat(rows(where("Line", "quantity > 1 and sale.month = '2025-02-01'"), "sale.id", "sale.lines.quantity"))
                .containsExactly("[3, [3, 1]]");
        assertThat(requests)
                .singleElement()
                .satisfies(request -> assertThat(request.rows()).isOne());

        assertThat(rows(
                        where("Sale", "exists(lines, product.category = 'ink' and quantity > 1)"),
                        "id",
                        "lines.@sum.amount"))
                .containsExactly("[2, 2.00]");
        assertThat(requests).extracting(StoreRequest::rows).containsExactly(2L, 1L);
    }

    @Test
    void aSmallSideNarrowsALargeOne() {
        openShop(330);
        try (ObjectStoreCoordinator small =
                ObjectStoreCoordinator.builder(models).maxPlanKeys(50).open()) {
            context = closing(small.newEditingContext());
            assertThat(rows(
                            where("Sale", "id > 327 and exists(lines, product.category = 'ink' and quantity > 1)"),
                            "id"))
                    .containsExactlyInAnyOrder("[328]", "[329]");
            assertThat(rows(where("Line", "quantity > 328 and sale.lines.product.category = 'pens'"), "quantity"))
                    .containsExactly("[330]");
            assertThat(rows(
                            where("Line", "quantity = 7 or sale.id > 1")
                                    .offset(1)
                                    .limit(2),
                            "sale.id",
                            "quantity"))
                    .containsExactly("[2, 1]", "[3, 3]");
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "Line    | lines: 5",
                "Line    | lines: {quantity: 1}",
                "Line    | lines: [{quantity: 1}, null]",
                "Line    | lines: [7]",
                "Line    | lines: [[{quantity: 1}]]",
                "Extra   | lines: [7]",
                "Extra   | lines: [{extras: [null]}]",
                "Extra   | lines: [{extras: {size: 1}}]",
                "Address | address: 'Rome'",
                "Address | address: [{city: 'Rome'}]"
            })
    void aFieldThatHoldsSomethingElseIsNotCounted(String entity, String field) {
        assertNamed(field, FetchSpecification.of(entity).rawRows("@count"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "price: 'much', quantity: 1",
                "price: [1], quantity: 1",
                "price: 1, quantity: '1'",
                "price: {$numberDecimal: 'NaN'}, quantity: 1"
            })
    void aValueThatIsNoNumberIsNotSummed(String line) {
        assertNamed(
                "lines: [{price: 2, quantity: 2}, {" + line + "}]",
                FetchSpecification.of("Line").rawRows("@sum.amount"));
    }

    @Test
    void aValueThatIsNoTimeIsNotGrouped() {
        assertNamed(
                "placed: 20250101, lines: [{}]", FetchSpecification.of("Line").rawRows("sale.month", "@count"));
    }

    private void assertNamed(String fields, FetchSpecification<?> report) {
        open(TestStore.MONGODB, SHOP, CATALOG);
        ConnectionString url =
                new ConnectionString(models.model("shop").connection().url());
        try (MongoClient client = MongoClients.create(url)) {
            var sales = client.getDatabase(url.getDatabase()).getCollection("Sale");
            sales.insertOne(Document.parse("{_id: 4711, " + fields + "}"));
            try {
                assertThatThrownBy(() -> context.fetchRawRows(report))
                        .isInstanceOf(StoreException.class)
                        .hasMessageContaining("4711");
            } finally {
                sales.deleteMany(new Document());
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "H2, singleTable",
        "H2, horizontal",
        "H2, vertical",
        "MONGODB, singleTable",
        "MONGODB, horizontal",
        "MONGODB, vertical"
    })
    void ownersMayInheritAndHaveCompoundKeys(TestStore store, String inheritance) {
        boolean shares = inheritance.equals("singleTable");
        open(
                store,
                PAPERS.formatted(
                        shares ? "\"restrictingQualifier\": \"kind = 0\"," : "",
                        "\"inheritance\": \"" + inheritance + "\""
                                + (shares ? ", \"restrictingQualifier\": \"kind = 1\"" : "")));
        elsewhere(other -> {
            for (int serial = 1; serial <= 4; serial++) {
                EnterpriseObject paper = with(
                        other,
                        serial % 2 == 0 ? "Bill" : "Paper",
                        Map.of("branch", "north", "serial", serial, "pages", serial * 10));
                with(other, "Entry", Map.of("paper", paper, "size", serial));
                with(other, "Entry", Map.of("paper", paper, "size", 9));
            }
        });
        SortOrdering bySerial = SortOrdering.ascending("serial");
        assertThat(rows(FetchSpecification.of("Entry").offset(1).limit(3), "paper.pages", "size"))
                .containsExactly("[10, 9]", "[20, 2]", "[20, 9]");
        assertThat(rows(where("Entry", "paper.pages > 10 and size < 9"), "size"))
                .containsExactlyInAnyOrder("[2]", "[3]", "[4]");
        assertThat(rows(where("Entry", "paper.pages = 20 or size = 3"), "size"))
                .containsExactlyInAnyOrder("[2]", "[9]", "[3]");
        assertThat(rows(where("Paper", "entries.size in (2, 3)").orderBy(bySerial), "entries.size"))
                .containsExactly("[[2, 9]]", "[[3, 9]]");
        assertThat(rows(where("Bill", "exists(entries, size = 4 or paper.pages < 20)"), "serial"))
                .containsExactly("[4]");
        assertThat(rows(where("Entry", "size < 4"), "paper.pages", "@sum.size"))
                .containsExactly("[10, 1]", "[20, 2]", "[30, 3]");
        assertThat(rows(FetchSpecification.of("Bill"), "branch", "@sum.entries.size"))
                .containsExactly("[north, 24]");

        context = newContext();
        context.restrict("Bill", Qualifier.parse("pages > 20"));
        assertThat(rows(FetchSpecification.of("Entry"), "@count", "@sum.size")).containsExactly("[6, 35]");
    }

    @Test
    void aLockingFetchLocksOnlyTheOwnersOfItsObjects() {
        open(TestStore.POSTGRESQL, SHOP, CATALOG);
        elsewhere(other -> IntStream.rangeClosed(1, 3)
                .forEach(id ->
                        with(other, "Line", Map.of("sale", with(other, "Sale", Map.of("id", id)), "quantity", id))));
        FetchSpecification<EnterpriseObject> largest = FetchSpecification.of("Line")
                .orderBy(SortOrdering.descending("quantity"))
                .limit(1);
        assertThat(context.fetch(largest.locking())).hasSize(1);
        assertThat(context.fetch(
                        where("Line", "not (quantity < 3 and sale.id < 3)").locking()))
                .hasSize(1);

        assertThat(closing(another().newEditingContext())
                        .fetch(FetchSpecification.of("Sale").skipLocked()))
                .extracting(sale -> sale.valueForKey("id"))
                .containsExactlyInAnyOrder(1, 2);
        assertThatThrownBy(() -> newContext().fetch(largest.skipLocked()))
                .isInstanceOf(UnsupportedByStoreException.class)
                .hasMessageContaining("Fetch Sale");
    }
}
