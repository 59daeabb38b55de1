package dev.eof.conformance.restrictions;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.Key;
import dev.eof.api.ValidationException;
import dev.eof.conformance.restrictions.Market.Row;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.assertj.core.api.Assertions;

/** One random run: a restricted context, an unrestricted one beside it, and the plain rows that both must agree with. */
final class Tenancy {
    /** A restriction to the rows that have a value at a key path. */
    private record Rule(String entity, String keyPath, Object value, boolean guardsWrites) {}

    private static final List<Rule> RULES = Stream.concat(
                    Stream.of("Account", "Product", "Order", "Line", "Book", "Tool", "Toy")
                            .flatMap(entity -> Stream.of(
                                    new Rule(entity, "tenant", 1, true), new Rule(entity, "gone", false, false))),
                    Stream.of(
                            new Rule("Order", "account.tenant", 1, true),
                            new Rule("Line", "order.account.tenant", 1, true),
                            new Rule("Line", "product.tenant", 1, true),
                            new Rule("Line", "order.gone", false, false),
                            new Rule("Order", "wishes.gone", false, false),
                            new Rule("Account", "orders.tenant", 1, true)))
            .toList();

    final Random random;
    final ObjectStoreCoordinator coordinator;
    final List<String> story = new ArrayList<>();

    /** Keeps objects, and so their snapshots, from the collector. */
    final List<Object> held = new ArrayList<>();

    final EditingContext outsider;
    Market market = new Market();
    EditingContext root;
    EditingContext child;

    private final List<Rule> rules = new ArrayList<>();
    private final List<Rule> rulesOfChild = new ArrayList<>();
    private boolean inChild;
    private int serial;

    Tenancy(ObjectStoreCoordinator coordinator, long seed) {
        this.coordinator = coordinator;
        this.random = new Random(seed);
        this.outsider = coordinator.newEditingContext();
        for (int i = 0; i < 20; i++) {
            insert(outsider, market, newRow(Market.ROOTS.get(i / 5)));
        }
        outsider.saveChanges();
        startOver();
    }

    /** Makes new contexts under other restrictions. */
    void startOver() {
        rules.clear();
        for (int i = 1 + random.nextInt(4); i > 0; i--) {
            rules.add(any(RULES));
        }
        rulesOfChild.clear();
        Stream.of(any(RULES)).filter(rule -> !rule.keyPath.contains(".")).forEach(rulesOfChild::add);
        root = coordinator.newEditingContext();
        restrict(root, rules);
        child = root.newChildContext();
        restrict(child, rulesOfChild);
    }

    /** Gives the context for the next step, whose restrictions then decide what is visible. */
    EditingContext enter(boolean nested) {
        inChild = nested;
        return nested ? child : root;
    }

    private List<Rule> rulesInForce() {
        return inChild ? Stream.concat(rules.stream(), rulesOfChild.stream()).toList() : rules;
    }

    void restrict(EditingContext context) {
        restrict(context, rulesInForce());
    }

    private static void restrict(EditingContext context, List<Rule> rules) {
        for (Rule rule : rules) {
            if (rule.guardsWrites) {
                context.restrict(rule.entity, Key.of(rule.keyPath).eq(rule.value));
            } else {
                context.restrictReading(rule.entity, Key.of(rule.keyPath).eq(rule.value));
            }
        }
    }

    String describeRules() {
        return rules + ", and in the child " + rulesOfChild;
    }

    <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    Row anyRow() {
        Row row = any(List.copyOf(market.rows.values()));
        story.add("  " + row + (isVisible(row) ? "" : " hidden"));
        return row;
    }

    boolean isVisible(Row row) {
        return passes(market, row, false);
    }

    List<Row> visible(String entity) {
        return market.all(entity).stream().filter(this::isVisible).toList();
    }

    private boolean passes(Market rows, Row row, boolean onlyForWrites) {
        return rulesInForce().stream()
                .filter(rule -> row.isKindOf(rule.entity) && (rule.guardsWrites || !onlyForWrites))
                .allMatch(rule -> rows.valuesAt(row, rule.keyPath, any -> true).contains(rule.value));
    }

    EnterpriseObject objectIn(EditingContext context, Row row) {
        EnterpriseObject object = context.find(row.entity(), row.id()).orElseThrow();
        held.add(object);
        return object;
    }

    private Row newRow(String hierarchy) {
        Row row = new Row(hierarchy.equals("Product") ? any(Market.PRODUCTS) : hierarchy, ++serial, new HashMap<>());
        attributesOf(row).forEach(key -> row.values().put(key, newValue(row, key)));
        return row;
    }

    private static List<String> attributesOf(Row row) {
        return switch (row.root()) {
            case "Order" -> List.of("name", "tenant", "gone", "accountId", "wishIds");
            case "Line" -> List.of("name", "tenant", "gone", "orderId", "productId");
            default -> List.of("name", "tenant", "gone");
        };
    }

    private Object newValue(Row row, String key) {
        if (!Market.TARGETS.containsKey(key)) {
            return key.equals("name")
                    ? row.entity() + row.id() + "v" + ++serial
                    : key.equals("gone") ? (Object) (random.nextInt(4) == 0) : (Object) any(List.of(1, 1, 2));
        }
        List<Row> targets = market.all(Market.TARGETS.get(key));
        if (key.equals("wishIds")) {
            return Stream.of(any(targets), any(targets)).map(Row::id).distinct().toList();
        }
        return targets.isEmpty() || random.nextInt(8) == 0 ? null : any(targets).id();
    }

    private void insert(EditingContext context, Market into, Row row) {
        EnterpriseObject object = context.create(row.entity());
        object.takeValueForKey(row.id(), "id");
        row.values().forEach((key, value) -> object.takeValueForKey(value, key));
        held.add(object);
        into.rows.put(row.id(), row);
    }

    /** Makes one random edit of a row, or an insert, in a context and in plain rows. Gives the old rows that it touches. */
    private List<Row> edit(EditingContext context, Market into, Row row) {
        int kind = random.nextInt(8);
        if (kind == 0) {
            Row added = newRow(any(Market.ROOTS));
            story.add("  insert " + added);
            insert(context, into, added);
            return List.of();
        }
        if (kind == 1 && !row.root().equals("Product")) {
            story.add("  delete");
            context.deleteObject(objectIn(context, row));
            return into.delete(row);
        }
        String key = any(attributesOf(row));
        Object value = newValue(row, key);
        story.add("  " + key + " = " + value);
        EnterpriseObject object = objectIn(context, row);
        object.valueForKey(key);
        object.takeValueForKey(value, key);
        into.rows.put(row.id(), row.with(key, value));
        return List.of();
    }

    void saveOutside() {
        try (EditingContext other = coordinator.newEditingContext()) {
            edit(other, market, anyRow());
            other.saveChanges();
        }
    }

    /** Edits in the restricted context or its child, and checks that the save is refused just when it must be. */
    void saveInside(EditingContext context) {
        Row row = anyRow();
        if (!isVisible(row)) {
            return;
        }
        // These settle what the contexts have missed, which would be a conflict with or without restrictions.
        root.revert();
        context.revert();
        market.rows.values().stream().filter(this::isVisible).forEach(each -> objectIn(context, each));
        Market after = market.copy();
        List<Row> reached = edit(context, after, row);
        Consumer<EditingContext> save = each -> {
            each.saveChanges();
            root.saveChanges();
        };
        if (reached.stream().allMatch(each -> passes(market, each, true))
                && after.rows.values().stream().allMatch(each -> isAllowed(after, each))) {
            save.accept(context);
            market = after;
        } else {
            Assertions.assertThatThrownBy(() -> save.accept(context)).isInstanceOf(ValidationException.class);
            context.revert();
            root.revert();
        }
    }

    private boolean isAllowed(Market after, Row row) {
        Row before = market.rows.get(row.id());
        if ((before == null || passes(market, before, true)) && !passes(after, row, true)) {
            return false;
        }
        for (Map.Entry<String, String> reference : Market.TARGETS.entrySet()) {
            for (Object key : row.keys(reference.getKey())) {
                boolean isNew =
                        before == null || !before.keys(reference.getKey()).contains(key);
                if (isNew && !passes(market, market.rows.get(key), true)) {
                    return false;
                }
            }
        }
        return true;
    }
}
