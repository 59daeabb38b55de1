package dev.eof.examples.demo;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.Schema;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.RecoveryReport;
import dev.eof.api.StoreCommand;
import dev.eof.api.StoreRequest;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestServers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The examples of the pages on stores and on reliability. */
class StoresManualTest {
    @TempDir
    Path folder;

    @Test
    void aFetchCrossesStores() {
        try (var coordinator = openNursery();
                var context = coordinator.newEditingContext()) {
            FetchSpecification<EnterpriseObject> fromGhent =
                    FetchSpecification.of("Order").where(Qualifier.parse("shop.town = 'Ghent'"));
            List<EnterpriseObject> orders = context.fetch(fromGhent);
            List<StoreRequest> requests = context.explain(fromGhent);

            assertThat(orders)
                    .extracting(order -> order.valueForKeyPath("shop.name"))
                    .containsExactly("Canal Flowers");
            assertThat(requests).extracting(StoreRequest::store).containsExactly("shops", "orders");
        }
    }

    @Test
    void aStreamFollowsRelationships() {
        try (var coordinator = openNursery();
                var context = coordinator.newEditingContext()) {
            List<Object> families = new ArrayList<>();
            try (Stream<EnterpriseObject> plants = context.stream(FetchSpecification.of("Plant"))) {
                plants.forEach(plant -> families.add(plant.valueForKeyPath("family.name")));
            }
            assertThat(families).containsExactlyInAnyOrder("Herbs", "Herbs", "Ferns");
        }
    }

    @Test
    void aSaveReachesTwoStoresAndLeavesNothingToRecover() throws IOException {
        try (var coordinator = openNursery();
                var context = coordinator.newEditingContext()) {
            context.create("Family").takeValueForKey("Grasses", "name"); // in SQL
            context.create("Shop").takeValueForKey("Corner Shop", "name"); // in a CSV file
            context.saveChanges(); // both, or neither

            assertThat(context.count(FetchSpecification.of("Family"))).isEqualTo(3);
            assertThat(Files.readString(folder.resolve("Shop.csv"))).contains("Corner Shop");

            RecoveryReport report = coordinator.recover();
            report.unfinished().forEach(save -> System.err.println(save.id() + ": " + save.reason()));
            assertThat(report).isEqualTo(new RecoveryReport(0, List.of()));
        }
    }

    @Test
    void aPipelineTakesAParameter() {
        try (var coordinator = openNursery();
                var context = coordinator.newEditingContext()) {
            StoreCommand large = StoreCommand.pipeline("""
                    [{"$match": {"lines.quantity": {"$gte": "?"}}}]""", 20);
            List<EnterpriseObject> orders =
                    context.fetch(FetchSpecification.of("Order").using(large));

            assertThat(orders)
                    .extracting(order -> order.valueForKeyPath("shop.town"))
                    .containsExactly("Ghent");
        }
    }

    @Test
    void aSaveKeepsTheRestOfACsvFile() throws IOException {
        String report = firstBlock("csv", "text");
        Path file = Files.writeString(folder.resolve("stock.csv"), report);
        Path model = Files.writeString(folder.resolve("stock.json"), firstBlock("csv", "json"));
        try (var coordinator = ObjectStoreCoordinator.open(ModelGroup.load(model));
                var context = coordinator.newEditingContext()) {
            context.find("Part", "bolt").orElseThrow().takeValueForKey("4.50", "price");
            context.saveChanges(); // the line is now bolt;0,02;4,50
        }
        assertThat(Files.readString(file)).isEqualTo(report.replace("4,25", "4,50"));
    }

    @Test
    void theFirstModelsOfSqlAndMongodbWork() throws IOException {
        ModelGroup sql = ModelGroup.parse(firstBlock("sql", "json").replace("${SHOP_PASSWORD}", "secret"));
        ModelGroup mongodb = ModelGroup.parse(firstBlock("mongodb", "json"));
        for (ModelGroup models : List.of(sql.withUrl("shop", newH2()), inMongodb(mongodb, "shop"))) {
            try (var coordinator = ObjectStoreCoordinator.open(models)) {
                Schema.createAll(coordinator);
                coordinator.transaction(context -> context.create("Customer").takeValueForKey("Ghent", "town"));
                assertThat(towns(coordinator.newEditingContext())).containsExactly("Ghent");
            }
        }
    }

    private static List<Object> towns(EditingContext context) {
        return context.fetch(FetchSpecification.of("Customer")).stream()
                .map(customer -> customer.valueForKey("town"))
                .toList();
    }

    private ObjectStoreCoordinator openNursery() {
        ModelGroup models = ModelGroup.loadResources(
                Demo.class.getResource("catalog.json"),
                Demo.class.getResource("orders.json"),
                Demo.class.getResource("shops.json"));
        var coordinator = ObjectStoreCoordinator.open(
                inMongodb(models, "orders").withUrl("catalog", newH2()).withUrl("shops", "csv:" + folder));
        Schema.createAll(coordinator);
        coordinator.transaction(Nursery::replaceAll);
        return coordinator;
    }

    private static ModelGroup inMongodb(ModelGroup models, String name) {
        ModelGroup moved = models.withUrl(name, TestServers.mongodbOrImitation().newDatabase());
        return moved.withConnection(name, moved.model(name).connection().with("bestEffort", "true"));
    }

    private static String newH2() {
        return "jdbc:h2:mem:" + UUID.randomUUID();
    }

    private static String firstBlock(String page, String language) throws IOException {
        return Pattern.compile("(?s)```" + language + "\n(.*?)```")
                .matcher(Files.readString(Path.of("../docs/stores", page + ".md")))
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
    }
}
