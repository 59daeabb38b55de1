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
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The examples of the manual's page on objects inside documents, with the entity that the page itself declares. */
class EmbeddedManualTest {
    private static final String MODEL = """
            {"name": "shop", "entities": [%s,
              {"name": "Product", "primaryKey": ["id"],
               "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string"}]},
              {"name": "Order", "externalName": "orders", "primaryKey": ["id"],
               "attributes": [{"name": "id", "type": "int"}, {"name": "placed", "type": "date"}]}]}""";
    private static final Key<List<EnterpriseObject>> LINES = Key.of("lines");

    private ObjectStoreCoordinator coordinator;
    private EditingContext context;
    private EnterpriseObject order;
    private EnterpriseObject otherOrder;

    @BeforeEach
    void open() throws IOException {
        String entity = Files.readString(Path.of("../docs/embedded.md"))
                .split("```json")[1]
                .split("```")[0];
        coordinator = ObjectStoreCoordinator.open(
                ModelGroup.parse(MODEL.formatted(entity)).withUrl("shop", "jdbc:h2:mem:" + UUID.randomUUID()));
        Schema.createAll(coordinator);
        context = coordinator.newEditingContext();
        order = context.create("Order");
        order.takeValueForKey(LocalDate.of(2026, 5, 4), "placed");
        otherOrder = context.create("Order");
        for (String name : List.of("mint", "sage")) {
            EnterpriseObject product = context.create("Product");
            product.takeValueForKey(name, "name");
            EnterpriseObject line = context.create("OrderLine");
            line.takeValueForKey(product, "product");
            line.takeValueForKey(2, "quantity");
            order.get(LINES).add(line);
        }
        context.saveChanges();
    }

    @AfterEach
    void close() {
        coordinator.close();
    }

    @Test
    void linesLeadToProductsAndProtectThem() {
        List<Object> names = new ArrayList<>();
        for (EnterpriseObject order : context.fetch(FetchSpecification.of("Order"))) {
            for (EnterpriseObject line : order.get(LINES)) {
                names.add(line.valueForKeyPath("product.name"));
            }
        }
        assertThat(names).containsExactly("mint", "sage");
        context.deleteObject(context.find("Product", 1).orElseThrow());
        assertThatThrownBy(context::saveChanges).isInstanceOf(ValidationException.class);
    }

    @Test
    void linesAreEdited() {
        List<EnterpriseObject> lines = order.get(LINES);
        EnterpriseObject line = context.create("OrderLine");
        line.takeValueForKey(3, "quantity");
        lines.add(0, line); // the list has an order
        otherOrder.get(LINES).add(lines.get(1)); // moves a line
        lines.remove(1); // the save deletes it
        context.saveChanges(); // one write for each order

        assertThat(lines).containsExactly(line);
        assertThat(otherOrder.valueForKeyPath("lines.product.name")).isEqualTo(List.of("mint"));
        assertThat(context.count(FetchSpecification.of("OrderLine"))).isEqualTo(2);
    }

    @Test
    void linesAreSummed() {
        List<Map<String, Object>> sold = context.fetchRawRows(FetchSpecification.of("OrderLine")
                .where(Qualifier.parse("order.placed >= %@", LocalDate.of(2026, 1, 1)))
                .rawRows("product.name", "@sum.quantity"));

        assertThat(sold).extracting(row -> row.values().toString()).containsExactlyInAnyOrder("[mint, 2]", "[sage, 2]");
    }
}
