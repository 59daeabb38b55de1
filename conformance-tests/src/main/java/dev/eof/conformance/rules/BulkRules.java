package dev.eof.conformance.rules;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.adaptor.Capability;
import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Increment;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.ValidationException;
import dev.eof.api.model.Attribute;
import dev.eof.api.value.Values;
import dev.eof.conformance.differential.HardValues;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Row;
import dev.eof.control.EditingContext;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code updateAll}, {@code deleteAll} and {@code upsertAll}, whether or not the adaptor takes them as one request. */
final class BulkRules {
    private static final FetchSpecification<?> ITEMS = FetchSpecification.of("Item");

    private BulkRules() {}

    static Topic topic() {
        return new Topic(18, "Bulk changes")
                .rule("An update counts the rows that match exactly, changed or not", rule(BulkRules::counts))
                .rule("An update sets a value of every type", rule(BulkRules::everyType))
                .rule("An increment is exact, and leaves null alone", rule(BulkRules::increments))
                .rule("An increment that overflows changes nothing", rule(BulkRules::overflows))
                .rule("An update advances the version", rule(BulkRules::versions))
                .rule("Rows match as they stood before the change", rule(BulkRules::selfReference))
                .rule("A delete applies the delete rules", rule(BulkRules::deletes))
                .rule("An upsert matches text exactly", rule(BulkRules::upserts))
                .rule("A revert takes bulk changes back", rule(BulkRules::reverts))
                .rule("A long upsert writes every type to the right rows", rule(BulkRules::longUpsert));
    }

    /** A store without transactions must refuse instead. */
    private static Consumer<Fixture> rule(Consumer<Fixture> check) {
        return fixture -> {
            if (fixture.has(Capability.TRANSACTIONS)) {
                check.accept(fixture);
            } else {
                assertThatThrownBy(() -> saved(fixture, context -> context.deleteAll(ITEMS)))
                        .isInstanceOf(UnsupportedByStoreException.class);
            }
        };
    }

    private static long saved(Fixture fixture, ToLongFunction<EditingContext> change) {
        try (EditingContext context = fixture.context()) {
            long count = change.applyAsLong(context);
            context.saveChanges();
            return count;
        }
    }

    private static long update(Fixture fixture, FetchSpecification<?> rows, String key, @Nullable Object value) {
        return saved(fixture, context -> context.updateAll(rows, Collections.singletonMap(key, value)));
    }

    private static void counts(Fixture fixture) {
        fixture.items("text", "a", "A", "a ", "a", null);
        fixture.edit("Item", 1, "whole", 7);
        assertThat(update(fixture, ITEMS.where(Qualifier.parse("text = 'a'")), "whole", 7))
                .isEqualTo(2);
        assertThat(fixture.stored("Item", "whole")).containsExactly(7, null, null, 7, null);
        assertThat(update(fixture, ITEMS.where(Qualifier.parse("text != 'a'")), "text", null))
                .isEqualTo(3);
        assertThat(fixture.stored("Item", "text")).containsExactly("a", null, null, "a", null);
    }

    private static void everyType(Fixture fixture) {
        fixture.save(Row.item(1), Row.item(2));
        for (int round = 0; round < 3; round++) {
            Map<String, @Nullable Object> values = new LinkedHashMap<>();
            for (Attribute column : fixture.table("Item").columns()) {
                List<?> choices = HardValues.of(column);
                if (!column.name().matches("id|ownerId|labelCode")
                        && (round == 0 || column.type().isScalar())) {
                    values.put(column.name(), choices.get((2 * round + 1) % choices.size()));
                }
            }
            saved(fixture, context -> context.updateAll(ITEMS.where(Qualifier.parse("id = 1")), values));
            fixture.coordinator().transaction(context -> {
                EnterpriseObject twin = context.find("Item", 2).orElseThrow();
                values.forEach((key, value) -> twin.takeValueForKey(value, key));
            });
            try (EditingContext context = fixture.context()) {
                EnterpriseObject item = context.find("Item", 1).orElseThrow();
                EnterpriseObject twin = context.find("Item", 2).orElseThrow();
                values.keySet()
                        .forEach(key -> assertThat(Values.equal(item.valueForKey(key), twin.valueForKey(key)))
                                .as(key)
                                .isTrue());
            }
        }
    }

    private static void increments(Fixture fixture) {
        fixture.save(
                Row.item(1)
                        .with("whole", 5)
                        .with("big", (1L << 53) + 1)
                        .with("price", "0.10")
                        .with("ratio", 0.5),
                Row.item(2));
        Map<String, Increment> steps =
                Map.of("whole", Increment.by(-7), "big", Increment.by(2), "price", Increment.by(new BigDecimal("0.2")));
        assertThat(saved(fixture, context -> context.updateAll(ITEMS, steps))).isEqualTo(2);
        saved(fixture, context -> context.updateAll(ITEMS.where(Qualifier.parse("id = 1")), steps));
        update(fixture, ITEMS, "ratio", Increment.by(0.25));
        assertThat(fixture.stored("Item", "whole")).containsExactly(-9, null);
        assertThat(fixture.stored("Item", "big")).containsExactly((1L << 53) + 5, null);
        assertThat(fixture.stored("Item", "price")).containsExactly(new BigDecimal("0.50"), null);
        assertThat(fixture.stored("Item", "ratio")).containsExactly(0.75, null);
    }

    private static void overflows(Fixture fixture) {
        fixture.save(
                Row.item(1).with("whole", 0).with("big", 0).with("price", 0),
                Row.item(2)
                        .with("whole", Integer.MAX_VALUE - 1)
                        .with("big", Long.MIN_VALUE + 1)
                        .with("price", "99999998.99"));
        Map.of("whole", 1, "big", -1, "price", 1).forEach((key, step) -> {
            update(fixture, ITEMS, key, Increment.by(step));
            List<@Nullable Object> atTheEnd = fixture.stored("Item", key);
            assertThatThrownBy(() -> update(fixture, ITEMS, key, Increment.by(step)))
                    .as(key)
                    .isInstanceOf(ValidationException.class)
                    .hasMessageContaining(key);
            assertThat(fixture.stored("Item", key)).isEqualTo(atTheEnd);
        });
    }

    private static void versions(Fixture fixture) {
        fixture.save(Row.of("Order").with("group", "a"));
        update(fixture, FetchSpecification.of("Order"), "remark", "'; $set");
        assertThat(fixture.stored("Order", "version")).containsExactly(2);
        assertThat(fixture.stored("Order", "remark")).containsExactly("'; $set");
    }

    private static void selfReference(Fixture fixture) {
        fixture.save(
                Row.owner(1, "top"),
                Row.owner(2, "b").with("bossId", 1),
                Row.owner(3, "c").with("bossId", 2));
        FetchSpecification<?> underTop = FetchSpecification.of("Owner").where(Qualifier.parse("boss.name = 'top'"));
        assertThat(update(fixture, underTop, "name", "top")).isEqualTo(1);
        assertThat(fixture.stored("Owner", "name")).containsExactly("top", "top", "c");
        assertThat(saved(fixture, context -> context.deleteAll(FetchSpecification.of("Owner"))))
                .isEqualTo(3);
        assertThat(fixture.stored("Owner", "id")).isEmpty();
    }

    private static void deletes(Fixture fixture) {
        fixture.save(
                Row.owner(1, "Ann"),
                Row.item(1).with("ownerId", 1),
                Row.item(2).with("ownerId", 1).with("text", "keep"),
                Row.item(3),
                Row.part(1, "a", 1),
                Row.part(2, "a", 2),
                Row.part(3, "a", 3));
        FetchSpecification<?> some = ITEMS.where(Qualifier.parse("owner.name = 'Ann' and text = nil"));
        assertThat(saved(fixture, context -> context.deleteAll(some))).isEqualTo(1);
        assertThat(fixture.stored("Part", "quantity")).containsExactly(2, 3);
        FetchSpecification<?> parts = FetchSpecification.of("Part").where(Qualifier.parse("item.text = nil"));
        assertThat(saved(fixture, context -> context.deleteAll(parts))).isEqualTo(1);
        saved(fixture, context -> context.deleteAll(FetchSpecification.of("Owner")));
        assertThat(fixture.stored("Item", "ownerId")).containsExactly(null, null);
        assertThat(fixture.stored("Part", "quantity")).containsExactly(2);
    }

    /** A table that takes two spellings for one key may refuse the second, but must not have its row updated. */
    private static void upserts(Fixture fixture) {
        fixture.save(Row.label("a", "one"), Row.item(1), Row.part(1, "a", 1));
        try {
            saved(fixture, context -> context.upsertAll("Label", Stream.of(Map.of("code", "A", "name", "two"))));
            assertThat(fixture.stored("Label", "name")).containsExactly("two", "one");
        } catch (ConstraintException sameKey) {
            assertThat(fixture.stored("Label", "name")).containsExactly("one");
        }
        Stream<Map<String, Object>> parts = Stream.of("b2", "a3", "b4")
                .map(each -> Map.of("itemId", 1, "code", each.substring(0, 1), "quantity", each.substring(1)));
        assertThat(saved(fixture, context -> context.upsertAll("Part", parts, "code", "itemId")))
                .isEqualTo(3);
        assertThat(fixture.stored("Part", "quantity")).containsExactly(3, 4);
    }

    private static void reverts(Fixture fixture) {
        fixture.items("whole", 1, 2);
        try (EditingContext context = fixture.context()) {
            context.updateAll(ITEMS, Map.of("whole", Increment.by(1)));
            context.deleteAll(ITEMS.where(Qualifier.parse("whole = 2")));
            context.upsertAll("Item", Stream.of(Map.of("id", 9)));
            assertThat(context.fetchRawRows(
                            ITEMS.orderBy(SortOrdering.ascending("id")).rawRows("whole")))
                    .extracting(row -> row.get("whole"))
                    .containsExactly(3, null);
            context.revert();
            context.saveChanges();
        }
        assertThat(fixture.stored("Item", "whole")).containsExactly(1, 2);
    }

    private static void longUpsert(Fixture fixture) {
        int rows = 64;
        fixture.load("Item", List.of("id"), rows, id -> new Object[] {id});
        List<Attribute> columns = fixture.table("Item").columns().stream()
                .filter(column -> !column.name().matches("id|ownerId|labelCode")
                        && column.type().isScalar())
                .toList();
        IntFunction<Map<String, Object>> valuesOf = id -> {
            Map<String, Object> values = new HashMap<>(Map.of("id", id));
            for (Attribute column : columns) {
                List<?> choices =
                        HardValues.of(column).stream().filter(Objects::nonNull).toList();
                values.put(column.name(), choices.get(id % choices.size()));
            }
            return values;
        };
        saved(
                fixture,
                context -> context.upsertAll(
                        "Item", IntStream.rangeClosed(1, rows + 1).mapToObj(valuesOf)));
        try (EditingContext context = fixture.context()) {
            assertThat(context.fetch(ITEMS)).hasSize(rows + 1).allSatisfy(item -> {
                Map<String, Object> values = valuesOf.apply((Integer) requireNonNull(item.valueForKey("id")));
                columns.forEach(
                        column -> assertThat(Values.equal(item.valueForKey(column.name()), values.get(column.name())))
                                .as("%s of %s", column, item.globalID())
                                .isTrue());
            });
        }
    }
}
