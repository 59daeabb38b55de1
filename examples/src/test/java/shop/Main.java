package shop;

import dev.eof.access.Schema;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import java.nio.file.Path;
import java.util.stream.Stream;

public class Main {
    public static void main(String[] modelFiles) {
        var models = ModelGroup.load(Stream.of(modelFiles).map(Path::of).toList());
        try (var coordinator = ObjectStoreCoordinator.open(models)) {
            Schema.of(coordinator, "orders").create();

            coordinator.transaction(context -> {
                for (EnterpriseObject shop : context.fetch(FetchSpecification.of("Shop"))) {
                    EnterpriseObject order = context.create("Order");
                    order.takeValueForKey("Thyme", "item");
                    order.takeValueForKey(shop, "shop");
                }
            });

            try (var context = coordinator.newEditingContext()) {
                var inOslo = FetchSpecification.of("Order").where(Qualifier.parse("shop.town = %@", "Oslo"));
                for (EnterpriseObject order : context.fetch(inOslo)) {
                    System.out.println(order.valueForKey("item") + " for " + order.valueForKeyPath("shop.name"));
                }
            }
        }
    }
}
