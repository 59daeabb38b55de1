package dev.eof.spring;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.SortOrdering;
import dev.eof.control.EditingContext;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Holds a transaction that saves as it goes to a plain context that makes the same steps on other stores, and commits
 * each save. {@code eof.sequences} and {@code eof.seed} make a longer run.
 */
class RandomTransactionsTest {
    private static final FetchSpecification<EnterpriseObject> ORDERS =
            FetchSpecification.of("Order").orderBy(SortOrdering.ascending("code"));
    private static final FetchSpecification<EnterpriseObject> PRODUCTS =
            FetchSpecification.of("Product").orderBy(SortOrdering.ascending("name"));

    @Test
    void showsAndCommitsWhatPlainSavesWould() {
        Shop managed = Shop.Stores.POSTGRESQL_AND_MONGODB.emptyShop();
        Shop plain = Shop.Stores.H2_AND_CSV.emptyShop();
        long first = Long.getLong("eof.seed", 1);
        for (long seed = first; seed < first + Integer.getInteger("eof.sequences", 5); seed++) {
            Random random = new Random(seed);
            String name = "seed " + seed;
            try (EditingContext reference = plain.coordinator.newEditingContext()) {
                managed.run(() -> {
                    Actor expected = new Actor(reference);
                    Actor actual = new Actor(managed.context());
                    for (int step = 0; step < 25; step++) {
                        long choice = random.nextLong();
                        String done = expected.step(new Random(choice));
                        assertThat(actual.step(new Random(choice))).isEqualTo(done);
                        assertThat(actual.shown())
                                .as("%s, step %d: %s", name, step, done)
                                .isEqualTo(expected.shown());
                    }
                });
                reference.saveChanges();
            }
            Function<EditingContext, List<String>> stored = context -> new Actor(context).shown();
            assertThat(managed.elsewhere(stored)).as(name).isEqualTo(plain.elsewhere(stored));
        }
    }

    private static final class Actor {
        private final EditingContext context;
        private final List<EnterpriseObject> products;
        private final List<EnterpriseObject> orders;

        Actor(EditingContext context) {
            this.context = context;
            this.products = context.fetch(PRODUCTS);
            this.orders = context.fetch(ORDERS);
        }

        String step(Random random) {
            String text = "n" + random.nextInt(1_000_000_000);
            int kind = products.isEmpty() ? 0 : orders.isEmpty() ? 1 : random.nextInt(12);
            switch (kind) {
                case 0 -> products.add(create("Product", "name", text));
                case 1 -> orders.add(create("Order", "code", text));
                case 2 -> any(orders, random).takeValueForKey(any(products, random), "product");
                case 3 -> any(orders, random).takeValueForKey(random.nextInt(9), "quantity");
                case 4 -> create("Remark", "words", text).takeValueForKey(any(orders, random), "order");
                case 5 -> context.deleteObject(orders.remove(random.nextInt(orders.size())));
                case 6 -> context.deleteObject(products.remove(random.nextInt(products.size())));
                case 7 ->
                    members(any(orders, random), "remarks").stream().findFirst().ifPresent(context::deleteObject);
                case 8 -> {
                    context.saveChanges();
                    context.updateAll(FetchSpecification.of("Order"), Map.of("quantity", random.nextInt(9)));
                    context.updateAll(FetchSpecification.of("Product"), Map.of("stock", random.nextInt(9)));
                }
                case 9 -> {
                    context.saveChanges();
                    any(products, random).takeValueForKey(text, "name");
                    context.saveChanges();
                    context.undo();
                }
                default -> {
                    context.saveChanges();
                    context.deleteObject(any(products, random));
                    context.revert();
                    if (kind == 11) {
                        context.refaultAllObjects();
                    }
                }
            }
            return kind + " " + context.hasChanges() + " " + context.count(ORDERS) + " " + context.count(PRODUCTS);
        }

        List<String> shown() {
            return Stream.concat(
                            products.stream()
                                    .map(each -> values(each, "name", "stock") + " "
                                            + members(each, "orders").stream()
                                                    .map(order -> values(order, "code"))
                                                    .sorted()
                                                    .toList()),
                            orders.stream()
                                    .map(each -> values(each, "code", "quantity", "product.name", "remarks.words")))
                    .toList();
        }

        private EnterpriseObject create(String entity, String key, String value) {
            EnterpriseObject object = context.create(entity);
            object.takeValueForKey(value, key);
            return object;
        }

        private static String values(EnterpriseObject object, String... keyPaths) {
            return Stream.of(keyPaths)
                    .map(path -> String.valueOf(object.valueForKeyPath(path)))
                    .toList()
                    .toString();
        }

        private static List<EnterpriseObject> members(EnterpriseObject object, String key) {
            return ((List<?>) requireNonNull(object.valueForKey(key)))
                    .stream().map(EnterpriseObject.class::cast).toList();
        }

        private static EnterpriseObject any(List<EnterpriseObject> objects, Random random) {
            return objects.get(random.nextInt(objects.size()));
        }
    }
}
