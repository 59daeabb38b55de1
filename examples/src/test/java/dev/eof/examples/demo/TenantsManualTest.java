package dev.eof.examples.demo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.Schema;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Key;
import dev.eof.api.Qualifier;
import dev.eof.api.ValidationException;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import java.time.LocalDate;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The examples of the manual's page on tenants. */
class TenantsManualTest {
    private static final String MODEL = """
            {"name": "shop", "entities": [
              {"name": "Customer", "primaryKey": ["id"],
               "attributes": [{"name": "id", "type": "int"}, {"name": "shop", "type": "string"}]},
              {"name": "Order", "externalName": "orders", "primaryKey": ["id"],
               "attributes": [{"name": "id", "type": "int"}, {"name": "customerId", "type": "int"},
                 {"name": "deletedOn", "type": "date"},
                 {"name": "price", "type": "int"}, {"name": "doubled", "definition": "price * 2"}],
               "relationships": [{"name": "customer", "destination": "Customer", "joins": {"customerId": "id"}}]}]}""";

    private final ThreadLocal<String> currentShop = ThreadLocal.withInitial(() -> "north");
    private ObjectStoreCoordinator coordinator;

    @BeforeEach
    void open() {
        coordinator = ObjectStoreCoordinator.open(
                ModelGroup.parse(MODEL).withUrl("shop", "jdbc:h2:mem:" + UUID.randomUUID()));
        Schema.createAll(coordinator);
        coordinator.transaction(context -> {
            for (String shop : List.of("north", "south")) {
                EnterpriseObject customer = context.create("Customer");
                customer.takeValueForKey(shop, "shop");
                EnterpriseObject order = context.create("Order");
                order.takeValueForKey(customer, "customer");
                order.takeValueForKey(shop.equals("north") ? 5 : 50, "price");
            }
        });
    }

    @AfterEach
    void close() {
        coordinator.close();
    }

    @Test
    void aContextSeesOneTenant() {
        try (EditingContext context = coordinator.newEditingContext()) {
            context.restrict("Customer", Key.of("shop").eq("north"));
            context.restrict("Order", Key.of("customer.shop").eq("north"));

            List<EnterpriseObject> orders = context.fetch(FetchSpecification.of("Order")); // only the north's

            assertThat(orders).extracting(order -> order.valueForKey("price")).containsExactly(5);
        }
    }

    @Test
    void everyContextIsSetUp() {
        coordinator.onNewContext(context -> {
            String shop = currentShop.get();
            context.restrict("Customer", Key.of("shop").eq(shop));
            context.restrict("Order", Key.of("customer.shop").eq(shop));
        });

        assertThatThrownBy(() -> coordinator.transaction(
                        context -> context.create("Customer").takeValueForKey("south", "shop")))
                .isInstanceOf(ValidationException.class);
    }

    @Test
    void aMarkedRowLeaves() {
        try (EditingContext context = coordinator.newEditingContext()) {
            context.restrictReading("Order", Qualifier.parse("deletedOn = nil"));

            EnterpriseObject order = context.find("Order", 1).orElseThrow();
            order.takeValueForKey(LocalDate.of(2026, 5, 4), "deletedOn");
            context.saveChanges(); // the order leaves every list, and find no longer gives it

            assertThat(context.find("Order", 1)).isEmpty();
        }
    }

    @Test
    void aRestrictionMayTestADerivedAttribute() {
        try (EditingContext context = coordinator.newEditingContext()) {
            context.restrict("Order", Qualifier.parse("doubled < 20"));
            EnterpriseObject order =
                    context.fetchOne(FetchSpecification.of("Order")).orElseThrow();
            order.takeValueForKey(9, "price");
            context.saveChanges();
            order.takeValueForKey(10, "price");
            assertThatThrownBy(context::saveChanges).isInstanceOf(ValidationException.class);
        }
    }
}
