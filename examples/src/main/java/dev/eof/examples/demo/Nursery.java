package dev.eof.examples.demo;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.control.EditingContext;
import java.util.Map;

/** The demo's data. */
final class Nursery {
    private Nursery() {}

    static void replaceAll(EditingContext context) {
        // A real MongoDB still has the orders of the last run.
        context.fetch(FetchSpecification.of("Order")).forEach(context::deleteObject);

        EnterpriseObject herbs = create(context, "Family", Map.of("name", "Herbs"));
        EnterpriseObject ferns = create(context, "Family", Map.of("name", "Ferns"));
        EnterpriseObject thyme =
                create(context, "Plant", Map.of("name", "Thyme", "family", herbs, "price", "2.40", "stock", 120));
        EnterpriseObject sage =
                create(context, "Plant", Map.of("name", "Sage", "family", herbs, "price", "2.90", "stock", 45));
        EnterpriseObject fern =
                create(context, "Plant", Map.of("name", "Royal fern", "family", ferns, "price", "11.50", "stock", 8));
        EnterpriseObject ghent = create(context, "Shop", Map.of("name", "Canal Flowers", "town", "Ghent"));
        EnterpriseObject aarhus = create(context, "Shop", Map.of("name", "Harbour Garden", "town", "Aarhus"));

        EnterpriseObject first = create(context, "Order", Map.of("shop", ghent));
        create(context, "OrderLine", Map.of("order", first, "plant", thyme, "quantity", 30));
        create(context, "OrderLine", Map.of("order", first, "plant", fern, "quantity", 2));
        EnterpriseObject second = create(context, "Order", Map.of("shop", aarhus));
        create(context, "OrderLine", Map.of("order", second, "plant", sage, "quantity", 18));
        create(context, "OrderLine", Map.of("order", second, "plant", thyme, "quantity", 6));
    }

    private static EnterpriseObject create(EditingContext context, String entity, Map<String, Object> values) {
        EnterpriseObject object = context.create(entity);
        values.forEach((key, value) -> object.takeValueForKey(value, key));
        return object;
    }
}
