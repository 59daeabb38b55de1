package dev.eof.examples.demo;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.Schema;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Increment;
import dev.eof.api.Qualifier;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The examples of the manual's page on bulk changes. */
class BulkChangesManualTest {
    private static final String MODEL = """
            {"name": "shop", "entities": [{"name": "Plant", "primaryKey": ["id"], "attributes": [
              {"name": "id", "type": "int"}, {"name": "name", "type": "string", "width": 40, "required": true, "unique": true},
              {"name": "stock", "type": "int"}, {"name": "price", "type": "decimal", "precision": 8, "scale": 2}]}]}""";

    @Test
    void aPriceListIsImportedAndStockIsTaken() {
        try (ObjectStoreCoordinator coordinator = ObjectStoreCoordinator.open(
                        ModelGroup.parse(MODEL).withUrl("shop", "jdbc:h2:mem:" + UUID.randomUUID()));
                EditingContext context = coordinator.newEditingContext()) {
            Schema.createAll(coordinator);
            Stream<Map<String, Object>> priceList = Stream.of(
                    Map.of("name", "Thyme", "price", "3.50", "stock", 12),
                    Map.of("name", "Sage", "stock", 0),
                    Map.of("name", "Thyme", "price", "3.20"));
            context.upsertAll("Plant", priceList, "name");
            context.saveChanges();

            FetchSpecification<?> plants = FetchSpecification.of("Plant");
            long reduced = context.updateAll(plants.where(Qualifier.parse("stock > 10")), Map.of("price", "2.90"));
            long removed = context.deleteAll(plants.where(Qualifier.parse("stock = 0")));
            context.saveChanges();

            FetchSpecification<?> enough = plants.where(Qualifier.parse("name = 'Thyme' and stock >= 2"));
            long taken =
                    coordinator.transactionResult(work -> work.updateAll(enough, Map.of("stock", Increment.by(-2))));

            assertThat(List.of(reduced, removed, taken)).containsOnly(1L);
            assertThat(context.fetchRawRows(plants.rawRows("name", "stock", "price")))
                    .containsExactly(Map.of("name", "Thyme", "stock", 10, "price", new BigDecimal("2.90")));
        }
    }
}
