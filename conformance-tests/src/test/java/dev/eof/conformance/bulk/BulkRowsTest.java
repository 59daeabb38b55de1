package dev.eof.conformance.bulk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Increment;
import dev.eof.api.Qualifier;
import dev.eof.api.QueryException;
import dev.eof.api.SortOrdering;
import dev.eof.api.ValidationException;
import dev.eof.api.model.ModelGroup;
import dev.eof.conformance.support.GraphTest;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.time.DayOfWeek;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.bson.Document;
import org.junit.jupiter.api.Test;

/** What bulk changes make of unusual rows, many rows, and hidden ones. */
class BulkRowsTest extends GraphTest {
    private static final String SHOP = """
            {"name": "shop", "entities": [
              {"name": "Product", "primaryKey": ["id"], "version": "version", "attributes": [
                 {"name": "id", "type": "long"}, {"name": "name", "type": "string", "width": 9, "required": true, "unique": true},
                 {"name": "stock", "type": "int"}, {"name": "tenant", "type": "int"}, {"name": "shelfId", "type": "int"},
                 {"name": "version", "type": "int"}, {"name": "twice", "definition": "stock * 2"}],
               "relationships": [{"name": "shelf", "destination": "Shelf", "joins": {"shelfId": "id"}}]},
              {"name": "Shelf", "primaryKey": ["id"], "attributes": [{"name": "id", "type": "int"}, {"name": "tenant", "type": "int"}],
               "relationships": [{"name": "products", "destination": "Product", "toMany": true, "joins": {"id": "shelfId"}}]},
              {"name": "Step", "primaryKey": ["id"],
               "attributes": [{"name": "id", "type": "int"}, {"name": "previousId", "type": "int", "required": true}],
               "relationships": [{"name": "previous", "destination": "Step", "joins": {"previousId": "id"}},
                 {"name": "next", "destination": "Step", "toMany": true, "joins": {"id": "previousId"}, "deleteRule": "cascade"}]},
              {"name": "Crate", "primaryKey": ["id"], "attributes": [{"name": "id", "type": "int"}],
               "relationships": [{"name": "bottles", "destination": "Bottle", "toMany": true, "joins": {"id": "crateId"},
                 "required": true, "ownsDestination": true}]},
              {"name": "Bottle", "primaryKey": ["id"], "attributes": [{"name": "id", "type": "uuid"}, {"name": "crateId", "type": "int"}]},
              {"name": "Report", "readOnly": true, "primaryKey": ["id"], "attributes": [{"name": "id", "type": "int"}]}]}""";
    private static final FetchSpecification<?> PRODUCTS = FetchSpecification.of("Product");
    private static final FetchSpecification<?> SHELVES = FetchSpecification.of("Shelf");

    private List<Object> column(String entity, String key) {
        return newContext()
                .fetchRawRows(FetchSpecification.of(entity)
                        .orderBy(SortOrdering.ascending("id"))
                        .rawRows(key))
                .stream()
                .map(row -> row.get(key))
                .toList();
    }

    @Test
    void anUpsertTakesNoKeyOfAnotherEntityInTheHierarchy() {
        open(TestStore.H2, """
                {"name": "parties", "entities": [
                  {"name": "Party", "primaryKey": ["id"], "attributes": [{"name": "id", "type": "int"}]},
                  {"name": "Firm", "parent": "Party", "inheritance": "horizontal"}]}""");
        context.upsertAll("Party", Stream.of(Map.of("id", 1)));

        assertThatThrownBy(() -> context.upsertAll("Firm", Stream.of(Map.of("id", 2), Map.of("id", 1))))
                .isInstanceOf(ValidationException.class)
                .hasMessage("Firm.id: row 2: another kind of Party has this primary key");
        context.saveChanges();
        assertThat(column("Party", "id")).containsExactly(1);
    }

    @Test
    void aNameThatTheEnumLacksIsRefused() {
        open(TestStore.H2, """
                {"name": "week", "entities": [{"name": "Shift", "primaryKey": ["id"], "attributes": [
                   {"name": "id", "type": "int"}, {"name": "day", "type": "enum", "valueClass": "java.time.DayOfWeek"}]}]}""");
        context.upsertAll("Shift", Stream.of(Map.of("id", 1, "day", "MONDAY")));

        assertThatThrownBy(() -> context.updateAll(FetchSpecification.of("Shift"), Map.of("day", "Mon")))
                .isInstanceOf(ValidationException.class)
                .hasMessageStartingWith("Shift.day: expected one of");
        assertThatThrownBy(() -> context.upsertAll("Shift", Stream.of(Map.of("id", 2, "day", "Mon"))))
                .hasMessageStartingWith("Shift.day: row 1: expected one of");
        context.saveChanges();
        assertThat(column("Shift", "day")).containsExactly(DayOfWeek.MONDAY);
    }

    @OnEveryStore
    void anUpsertTakesItsRowsInTurn(TestStore store) {
        open(store, SHOP);
        elsewhere(other -> create(other, "Product", "old", "stock", 1, "tenant", 5));
        Map<String, Object> withoutId = new HashMap<>(Map.of("name", "old", "stock", 3));
        withoutId.put("id", null);
        Stream<Map<String, Object>> rows = Stream.of(
                Map.of("name", "new", "stock", "2"),
                Map.of("name", "old", "stock", 3),
                Map.of("name", "new", "tenant", 6),
                withoutId);
        assertThat(context.upsertAll("Product", rows, "name")).isEqualTo(4);
        create(context, "Product", "object");
        context.saveChanges();
        assertThat(column("Product", "name")).containsExactly("old", "new", "object");
        assertThat(column("Product", "stock")).containsExactly(3, 2, null);
        assertThat(column("Product", "tenant")).containsExactly(5, 6, null);
        assertThat(column("Product", "version")).containsExactly(2, 2, 1);
    }

    @Test
    void anUpsertNamesTheRowThatIsWrong() {
        open(TestStore.H2, SHOP);
        elsewhere(other -> create(other, "Product", "old", "id", 1));
        for (Map<String, ?> wrong : List.<Map<String, ?>>of(
                Map.of("stock", 1),
                Map.of("name", "far too long"),
                Map.of("name", "b", "stock", 1.5),
                Map.of("name", "b", "stok", 1),
                Map.of("name", "b", "version", 1),
                Map.of("name", "b", "stock", Increment.by(1)),
                Map.of("name", "old", "id", 2))) {
            assertThatThrownBy(() -> context.upsertAll("Product", Stream.of(Map.of("name", "a"), wrong), "name"))
                    .hasMessageContaining("row 2");
        }
        assertThatThrownBy(() -> context.upsertAll("Product", Stream.of(Map.of("id", 2))))
                .hasMessageContainingAll("row 1", "name", "required");
        assertThatThrownBy(() -> context.upsertAll("Product", Stream.of(Map.of("stock", 2)), "stock"))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("unique");
        assertThat(context.hasChanges()).isFalse();

        Stream<Map<String, Object>> late =
                IntStream.rangeClosed(1, 6000).mapToObj(i -> Map.of("name", "n" + i, "stock", i < 6000 ? i : "x"));
        assertThatThrownBy(() -> context.upsertAll("Product", late, "name")).hasMessageContaining("row 6000");
        assertThatThrownBy(context::saveChanges).isInstanceOf(IllegalStateException.class);
        assertThat(column("Product", "name")).containsExactly("old");
    }

    @OnEveryStore
    void rowsThatRequireEachOtherAreWrittenInOrder(TestStore store) {
        openNew(store, SHOP);
        context.upsertAll(
                "Step",
                IntStream.rangeClosed(1, 5).mapToObj(id -> Map.of("id", id, "previousId", Math.max(1, id - 1))));
        assertThat(context.deleteAll(FetchSpecification.of("Step").where(Qualifier.parse("id = 2"))))
                .isEqualTo(1);
        context.saveChanges();
        assertThat(column("Step", "id")).containsExactly(1);
    }

    @Test
    void theModelsOtherRulesHold() {
        open(TestStore.H2, SHOP);
        elsewhere(other -> many(other.create("Crate"), "bottles").add(other.create("Bottle")));
        FetchSpecification<?> bottles = FetchSpecification.of("Bottle");
        assertThatThrownBy(() -> context.deleteAll(FetchSpecification.of("Report")))
                .hasMessageContaining("read-only");
        assertThatThrownBy(() -> context.updateAll(bottles, Collections.singletonMap("crateId", null)))
                .hasMessageContaining("owner");
        assertThatThrownBy(() -> context.upsertAll("Crate", Stream.of(Map.of("id", 99))))
                .hasMessageContaining("at least one");
        assertThatThrownBy(() -> context.deleteAll(bottles)).hasMessageContaining("at least one");
        context.revert();
        context.deleteAll(FetchSpecification.of("Crate"));
        assertThat(context.count(bottles)).isZero();
    }

    @Test
    void oneStoreTakesMoreRowsThanMayBeHeldInMemory() {
        openNew(TestStore.SQLITE, SHOP);
        int rows = 34_000;
        ObjectStoreCoordinator small =
                closing(ObjectStoreCoordinator.builder(models).maxPlanKeys(10).open());
        small.transaction(work -> {
            work.upsertAll("Shelf", IntStream.range(0, rows).mapToObj(id -> Map.of("id", id)));
            work.upsertAll(
                    "Product",
                    Stream.of(
                            Map.of("id", 1, "name", "a", "shelfId", rows - 1),
                            Map.of("id", 2, "name", "b", "shelfId", 0)));
            assertThat(work.deleteAll(SHELVES.where(Qualifier.parse("id > 0")))).isEqualTo(rows - 1);
        });
        assertThat(column("Shelf", "id")).containsExactly(0);
        assertThat(column("Product", "shelfId")).containsExactly(null, 0);
        assertThat(column("Product", "version")).containsExactly(2, 1);
    }

    @Test
    void aDocumentKeepsTheFormOfItsNumbers() {
        openNew(TestStore.MONGODB, SHOP);
        ConnectionString url =
                new ConnectionString(models.model("shop").connection().url());
        try (MongoClient client = MongoClients.create(url)) {
            MongoCollection<Document> shelves =
                    client.getDatabase(url.getDatabase()).getCollection("shelves");
            shelves.insertMany(IntStream.range(0, 60)
                    .mapToObj(id -> new Document("_id", id).append("tenant", id == 7 ? (Object) 1.0 : (Object) 1))
                    .toList());
            ModelGroup byId = ModelGroup.parse("""
                    {"name": "shelves", "entities": [{"name": "Shelf", "externalName": "shelves", "primaryKey": ["id"],
                      "attributes": [{"name": "id", "externalName": "_id", "type": "int"}, {"name": "tenant", "type": "int"}]}]}""");
            closing(ObjectStoreCoordinator.open(byId.withUrl("shelves", url.getConnectionString())))
                    .transaction(work -> {
                        work.updateAll(SHELVES, Map.of("tenant", 2));
                        work.updateAll(SHELVES, Map.of("tenant", Increment.by(1)));
                    });
            assertThat(shelves.find().limit(8).map(shelf -> shelf.get("tenant")))
                    .containsExactly(3, 3, 3, 3, 3, 3, 3, 3.0);
        }
    }

    @OnEveryStore
    void aQualifierMayTestAggregatesAndDerivedAttributes(TestStore store) {
        open(store, SHOP);
        context.upsertAll("Shelf", Stream.of(Map.of("id", 1), Map.of("id", 2)));
        context.upsertAll(
                "Product",
                Stream.of(1, 2, 3).map(id -> Map.of("id", id, "name", "p" + id, "stock", id, "shelfId", id % 2 + 1)));
        assertThat(context.updateAll(SHELVES.where(Qualifier.parse("products.@count > 1")), Map.of("tenant", 4)))
                .isEqualTo(1);
        assertThat(context.updateAll(PRODUCTS.where(Qualifier.parse("twice < 5")), Map.of("stock", Increment.by(1))))
                .isEqualTo(2);
        assertThat(context.deleteAll(PRODUCTS.where(Qualifier.parse("shelf.products.@sum.stock = 5"))))
                .isEqualTo(2);
        assertThatThrownBy(() -> context.updateAll(PRODUCTS, Map.of("twice", 1)))
                .isInstanceOf(QueryException.class);
        context.saveChanges();
        assertThat(column("Shelf", "tenant")).containsExactly(null, 4);
        assertThat(column("Product", "twice")).containsExactly(6L);
    }

    @Test
    void noObjectIsSavedWithTheKeyOfARowThatWasDeletedUnloaded() {
        openTenants(TestStore.CSV);
        create(context, "Product", "new", "shelfId", 2);
        context.deleteAll(SHELVES);
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConstraintException.class);
    }

    private void openTenants(TestStore store) {
        open(store, SHOP);
        elsewhere(other -> {
            other.upsertAll("Shelf", Stream.of(Map.of("id", 1, "tenant", 1), Map.of("id", 2, "tenant", 2)));
            create(other, "Product", "mine", "id", 1, "tenant", 1, "stock", 0);
            create(other, "Product", "theirs", "id", 2, "tenant", 2, "stock", 0, "shelfId", 1);
        });
        context = newContext();
    }

    @OnEveryStore
    void aRestrictedContextKeepsToItsRows(TestStore store) {
        openTenants(store);
        context.restrict("Product", Qualifier.parse("tenant = 1"));
        context.restrict("Shelf", Qualifier.parse("tenant = 1"));
        assertThat(context.updateAll(PRODUCTS, Map.of("stock", 9))).isEqualTo(1);
        List<ThrowingCallable> forbidden = List.of(
                () -> context.updateAll(PRODUCTS, Map.of("tenant", 2)),
                () -> context.updateAll(PRODUCTS, Map.of("tenant", Increment.by(1))),
                () -> context.updateAll(PRODUCTS, Map.of("shelfId", 2)),
                () -> context.upsertAll("Product", Stream.of(Map.of("name", "new")), "name"),
                () -> context.upsertAll("Product", Stream.of(Map.of("name", "new", "tenant", 1, "shelfId", 2)), "name"),
                () -> context.upsertAll("Product", Stream.of(Map.of("name", "theirs", "tenant", 1)), "name"),
                () -> context.deleteAll(SHELVES));
        forbidden.forEach(change -> assertThatThrownBy(change).isInstanceOf(ValidationException.class));
        context.saveChanges();
        assertThat(column("Product", "stock")).containsExactly(9, 0);
        assertThat(column("Product", "tenant")).containsExactly(1, 2);
        assertThat(column("Product", "shelfId")).containsExactly(null, 1);
    }

    @OnEveryStore
    void deleteRulesReachRowsThatAreOnlyHidden(TestStore store) {
        openTenants(store);
        context.restrictReading("Product", Qualifier.parse("tenant = 1"));
        EnterpriseObject mine = named("Product", "mine");
        assertThat(context.updateAll(PRODUCTS, Map.of("tenant", 3))).isEqualTo(1);
        assertThat(context.find("Product", mine.valueForKey("id"))).isEmpty();
        assertThat(context.deleteAll(PRODUCTS)).isZero();
        context.deleteAll(SHELVES);
        context.saveChanges();
        assertThat(column("Product", "tenant")).containsExactly(3, 2);
        assertThat(column("Product", "shelfId")).containsExactly(null, null);
    }
}
