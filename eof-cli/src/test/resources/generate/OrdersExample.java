import dev.eof.access.Schema;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import java.nio.file.Path;
import java.util.List;
import sales.Discount;
import sales.Order;
import sales.OrderLine;

public final class OrdersExample {
    public static List<Integer> run(Path modelFile) {
        try (var coordinator = ObjectStoreCoordinator.open(ModelGroup.load(modelFile).withClasses("sales"));
                var writer = coordinator.newEditingContext();
                var reader = coordinator.newEditingContext()) {
            Schema.createAll(coordinator);
            OrderLine line = writer.create(OrderLine.class);
            line.setQuantity(3);
            writer.create(Order.class).addToLines(line);
            Discount discount = writer.create(Discount.class);
            discount.setPercent(10);
            line.addToDiscounts(discount);
            writer.saveChanges();

            OrderLine found = reader.fetch(OrderLine.where(OrderLine.QUANTITY.eq(3))).get(0);
            return List.of(found.order().lines().size(), found.discounts().get(0).percent());
        }
    }
}
