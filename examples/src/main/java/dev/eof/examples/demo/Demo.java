package dev.eof.examples.demo;

import static java.util.Objects.requireNonNull;

import dev.eof.access.Schema;
import dev.eof.api.Conflict;
import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Key;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import java.io.IOException;
import java.io.PrintStream;
import org.jspecify.annotations.Nullable;

/** A plant nursery whose catalog is in H2, whose orders and their lines are in MongoDB, and whose shops are in a CSV file. */
public final class Demo {
    private final ObjectStoreCoordinator coordinator;
    private final PrintStream out;

    private Demo(ObjectStoreCoordinator coordinator, PrintStream out) {
        this.coordinator = coordinator;
        this.out = out;
    }

    public static void main(String[] arguments) throws IOException {
        run(System.getenv("EOF_MONGODB_URI"), System.out);
    }

    static void run(@Nullable String mongodbUri, PrintStream out) throws IOException {
        try (DemoStores stores = new DemoStores(mongodbUri, out);
                ObjectStoreCoordinator coordinator = ObjectStoreCoordinator.open(stores.models())) {
            Schema.createAll(coordinator);
            coordinator.transaction(Nursery::replaceAll);
            Demo demo = new Demo(coordinator, out);
            demo.query();
            demo.save();
            demo.conflict();
        }
    }

    private void query() {
        out.println("\n1. The lines in orders (MongoDB) for herbs (H2), sorted by the shop's town (CSV)");
        try (EditingContext context = coordinator.newEditingContext()) {
            FetchSpecification<EnterpriseObject> herbLines = FetchSpecification.of("OrderLine")
                    .where(Qualifier.parse("plant.family.name = %@", "Herbs"))
                    .orderBy(SortOrdering.ascending("order.shop.town"));
            for (EnterpriseObject line : context.fetch(herbLines)) {
                out.printf(
                        "   %-9s %3s x %s%n",
                        line.valueForKeyPath("order.shop.town"),
                        line.valueForKey("quantity"),
                        line.valueForKeyPath("plant.name"));
            }

            out.println("\n2. What each store is asked for that");
            context.explain(herbLines).forEach(request -> out.println("   " + request));
        }
    }

    private void save() {
        out.println("\n3. One save to three stores: a new shop, its first order, and less stock");
        try (EditingContext context = coordinator.newEditingContext()) {
            EnterpriseObject thyme = thyme(context);
            EnterpriseObject shop = context.create("Shop");
            shop.takeValueForKey("Quayside Greens", "name");
            shop.takeValueForKey("Porto", "town");
            EnterpriseObject order = context.create("Order");
            order.takeValueForKey(shop, "shop");
            EnterpriseObject line = context.create("OrderLine");
            line.takeValueForKey(order, "order");
            line.takeValueForKey(thyme, "plant");
            line.takeValueForKey(12, "quantity");
            sell(thyme, 12);
            context.saveChanges();
            out.println("   Saved " + shop + " and " + order + ". Thyme has "
                    + thyme.valueForKeyPath("lines.@sum.quantity") + " on order and " + thyme.valueForKey("stock")
                    + " in stock.");
        }
    }

    private void conflict() {
        out.println("\n4. Two contexts sell thyme at once");
        try (EditingContext first = coordinator.newEditingContext();
                EditingContext second = coordinator.newEditingContext()) {
            EnterpriseObject thyme = thyme(second);
            sell(thyme(first), 5);
            sell(thyme, 8);
            first.saveChanges();
            try {
                second.saveChanges();
            } catch (ConflictException e) {
                Conflict conflict = e.conflicts().get(0);
                out.println("   " + conflict + ": we read " + conflict.base().get("stock") + " and wanted "
                        + conflict.ours().get("stock") + ".");
                second.refaultObject(thyme);
                sell(thyme, 8);
                second.saveChanges();
                out.println("   Sold again from the new stock, " + thyme.valueForKey("stock")
                        + " are left. No sale was lost.");
            }
        }
    }

    private static EnterpriseObject thyme(EditingContext context) {
        return context.fetch(FetchSpecification.of("Plant").where(Qualifier.parse("name = 'Thyme'")))
                .get(0);
    }

    private static void sell(EnterpriseObject plant, int quantity) {
        Key<Integer> stock = Key.of("stock");
        plant.set(stock, requireNonNull(plant.get(stock)) - quantity);
    }
}
