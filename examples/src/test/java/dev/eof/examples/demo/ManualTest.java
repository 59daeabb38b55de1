package dev.eof.examples.demo;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.Schema;
import dev.eof.api.Conflict;
import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Key;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestServers;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The manual's examples, on the demo's data. */
class ManualTest {
    private ObjectStoreCoordinator coordinator;
    private Path catalogJson;
    private Path ordersJson;
    private Path shopsJson;

    @BeforeEach
    void openNursery(@TempDir Path folder) throws IOException {
        catalogJson = model(folder, "catalog", "jdbc:h2:mem:nursery", "jdbc:h2:mem:" + UUID.randomUUID());
        ordersJson = model(
                folder,
                "orders",
                "${EOF_MONGODB_URI}",
                TestServers.mongodbOrImitation().newDatabase() + "\", \"bestEffort\": \"true");
        shopsJson = model(folder, "shops", "", "");
        coordinator = ObjectStoreCoordinator.open(ModelGroup.load(catalogJson, ordersJson, shopsJson));
        Schema.createAll(coordinator);
        coordinator.transaction(Nursery::replaceAll);
    }

    @AfterEach
    void close() {
        coordinator.close();
    }

    @Test
    void readme() {
        assertThat(firstExample()).isEqualTo("Sage");
        assertThat(count("OrderLine", "quantity = 2 and order.shop.town = 'Aarhus'"))
                .isEqualTo(1);
        assertThat(count("Family", "name = 'Grasses'")).isEqualTo(1);
    }

    private Object firstExample() {
        try (var coordinator = ObjectStoreCoordinator.open(ModelGroup.load(catalogJson, ordersJson, shopsJson));
                var context = coordinator.newEditingContext()) {
            Key<List<EnterpriseObject>> lines = Key.of("lines");
            List<EnterpriseObject> orders = context.fetch(FetchSpecification.of("Order") // MongoDB
                    .where(Qualifier.parse("lines.plant.family.name = %@", "Herbs")) // SQL
                    .orderBy(SortOrdering.ascending("shop.town")) // CSV
                    .limit(10));
            EnterpriseObject line = orders.get(0).get(lines).get(0); // inside the document
            Object plant = line.valueForKeyPath("plant.name"); // into SQL; faults fire in batches
            line.takeValueForKey(2, "quantity");
            context.create("Family").takeValueForKey("Grasses", "name");
            context.saveChanges(); // every store, or none
            return plant;
        }
    }

    @Test
    void gettingStarted() {
        coordinator.transaction(context -> {
            EnterpriseObject shop = context.create("Shop");
            shop.takeValueForKey("Corner Shop", "name");
        });
        assertThat(count("Shop", "name = 'Corner Shop'")).isEqualTo(1);
    }

    @Test
    void queries() {
        EditingContext context = coordinator.newEditingContext();
        FetchSpecification<EnterpriseObject> cheapHerbs = FetchSpecification.of("Plant")
                .where(Qualifier.parse("family.name = %@ and price < 3", "Herbs"))
                .orderBy(SortOrdering.descending("price"))
                .limit(20);
        List<EnterpriseObject> page = context.fetch(cheapHerbs);
        long count = context.count(cheapHerbs);
        assertThat(page).extracting(plant -> plant.valueForKey("name")).containsExactly("Sage", "Thyme");
        assertThat(count).isEqualTo(2);
    }

    @Test
    void editing() {
        EditingContext context = coordinator.newEditingContext();
        context.fetch(FetchSpecification.of("Plant")).forEach(plant -> plant.takeValueForKey(0, "stock"));
        coordinator.transaction(other ->
                other.fetch(FetchSpecification.of("Plant")).forEach(plant -> plant.takeValueForKey(1, "price")));
        try {
            context.saveChanges();
        } catch (ConflictException e) {
            for (Conflict conflict : e.conflicts()) {
                if (conflict.theirs() == null) {
                    context.refaultObject(conflict.object()); // the row is gone: drop our edits
                } else {
                    context.refreshObject(conflict.object()); // keep our edits on top of theirs
                }
            }
            context.saveChanges();
        }
        assertThat(count("Plant", "stock = 0 and price = 1")).isEqualTo(3);
    }

    @Test
    void editingAndNesting() {
        EditingContext context = coordinator.newEditingContext();
        EnterpriseObject thyme = plant(context, "Thyme");
        thyme.takeValueForKey(90, "stock");

        EnterpriseObject alpines = context.create("Family");
        alpines.takeValueForKey("Alpines", "name");
        thyme.takeValueForKey(alpines, "family"); // leaves the herbs' list and joins the new one

        context.saveChanges();
        assertThat(count("Plant", "stock = 90 and family.name = 'Alpines'")).isEqualTo(1);

        try (EditingContext dialog = context.newChildContext()) {
            dialog.localInstanceOf(thyme).takeValueForKey("Lemon thyme", "name");
            dialog.saveChanges(); // changes the parent, and no store
        }
        context.saveChanges();
        assertThat(count("Plant", "name = 'Lemon thyme'")).isEqualTo(1);
    }

    @Test
    void computingFromAnOldValue() {
        coordinator.transaction(work -> {
            EnterpriseObject sage = plant(work, "Sage");
            sage.takeValueForKey((Integer) sage.valueForKey("stock") - 1, "stock");
        });
        assertThat(count("Plant", "name = 'Sage' and stock = 44")).isEqualTo(1);
    }

    private static EnterpriseObject plant(EditingContext context, String name) {
        return context.fetch(FetchSpecification.of("Plant").where(Qualifier.parse("name = %@", name)))
                .get(0);
    }

    private long count(String entity, String qualifier) {
        return coordinator
                .newEditingContext()
                .count(FetchSpecification.of(entity).where(Qualifier.parse(qualifier)));
    }

    private static Path model(Path folder, String name, String url, String replacement) throws IOException {
        try (InputStream in = Demo.class.getResourceAsStream(name + ".json")) {
            return Files.writeString(
                    folder.resolve(name + ".json"),
                    new String(in.readAllBytes(), StandardCharsets.UTF_8).replace(url, replacement));
        }
    }
}
