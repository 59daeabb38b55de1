package dev.eof.examples.demo;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.Schema;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Key;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The examples of the manual's page on reports. */
class ReportsManualTest {
    private static final String MODEL = """
            {"name": "shop", "entities": [
              {"name": "Plant", "primaryKey": ["id"], "attributes": [{"name": "id", "type": "int"},
                 {"name": "name", "type": "string"}, {"name": "price", "type": "decimal", "precision": 8, "scale": 2}]},
              {"name": "Order", "externalName": "orders", "primaryKey": ["id"], "attributes": [{"name": "id", "type": "int"},
                 {"name": "plantId", "type": "int"}, {"name": "quantity", "type": "int"}, {"name": "placed", "type": "date"},
                 {"name": "amount", "definition": "quantity * plant.price"},
                 {"name": "month", "definition": "month(placed)"}],
               "relationships": [{"name": "plant", "destination": "Plant", "joins": {"plantId": "id"},
                 "inverse": {"name": "orders", "toMany": true}}]}]}""";

    private ObjectStoreCoordinator coordinator;
    private EditingContext context;
    private EnterpriseObject thyme;

    @BeforeEach
    void open() {
        coordinator = ObjectStoreCoordinator.open(
                ModelGroup.parse(MODEL).withUrl("shop", "jdbc:h2:mem:" + UUID.randomUUID()));
        Schema.createAll(coordinator);
        context = coordinator.newEditingContext();
        thyme = context.create("Plant");
        thyme.takeValueForKey("Thyme", "name");
        thyme.takeValueForKey("2.40", "price");
        for (int day = 1; day <= 3; day++) {
            EnterpriseObject order = context.create("Order");
            order.takeValueForKey(thyme, "plant");
            order.takeValueForKey(10 * day, "quantity");
            order.takeValueForKey(LocalDate.of(2026, 5, day), "placed");
        }
        context.saveChanges();
    }

    @AfterEach
    void close() {
        coordinator.close();
    }

    @Test
    void bestsellers() {
        List<Map<String, Object>> bestsellers = context.fetchRawRows(FetchSpecification.of("Order")
                .rawRows("plant.name", "@count", "@sum.quantity")
                .orderBy(SortOrdering.descending("@sum.quantity"))
                .limit(10));

        assertThat(bestsellers).hasToString("[{plant.name=Thyme, @count=3, @sum.quantity=60}]");
    }

    @Test
    void aggregatesOfAToMany() {
        Object onOrder = thyme.valueForKeyPath("orders.@sum.quantity");
        List<EnterpriseObject> popular = context.fetch(FetchSpecification.of("Plant")
                .where(Qualifier.parse("orders.@count > 2"))
                .orderBy(SortOrdering.descending("orders.@max.placed")));

        assertThat(onOrder).isEqualTo(new BigDecimal(60));
        assertThat(Stream.of(Key.of("orders").count().gt(2).filter(popular), popular))
                .containsOnly(List.of(thyme));
    }

    @Test
    void revenue() {
        record Revenue(LocalDate month, BigDecimal amount) {}

        List<Revenue> revenue =
                context.fetchRows(FetchSpecification.of("Order").rawRows("month", "@sum.amount"), Revenue.class);

        assertThat(revenue).containsExactly(new Revenue(LocalDate.of(2026, 5, 1), new BigDecimal("144.00")));
    }
}
