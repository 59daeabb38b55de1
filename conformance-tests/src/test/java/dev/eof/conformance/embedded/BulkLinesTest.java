package dev.eof.conformance.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Increment;
import dev.eof.api.Qualifier;
import dev.eof.api.QueryException;
import dev.eof.api.SortOrdering;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.ValidationException;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BulkLinesTest extends BasketTest {
    private static final Map<String, Object> ONE_MORE = Map.of("quantity", Increment.by(1));

    static FetchSpecification<?> where(String entity, String qualifier) {
        return FetchSpecification.of(entity).where(Qualifier.parse(qualifier));
    }

    @OnEveryStore
    void ownersAreChosenByTheirLinesAndTakeThemAlong(TestStore store) {
        openBaskets(store);
        EditingContext other = newContext();
        List<EnterpriseObject> here = many(named("Ware", "tea"), "lines");
        List<EnterpriseObject> there = many(named(other, "Ware", "tea"), "lines");
        assertThat(sortedNames(here)).isEqualTo(sortedNames(there)).containsExactly("a", "b", "d");

        assertThat(context.updateAll(where("Basket", "lines.quantity = 4"), Map.of("name", "last")))
                .isEqualTo(1);
        assertThat(context.deleteAll(where("Basket", "lines.ware.name = 'tea' and lines.@count > 1")))
                .isEqualTo(1);
        assertThat(spelled(here)).isEqualTo("d");
        assertThat(here.get(0).valueForKeyPath("basket.name")).isEqualTo("last");
        assertThat(there).hasSize(3);
        context.saveChanges();
        assertThat(spelled(there)).isEqualTo("d");
        assertThat(storedLines("last")).isEqualTo("d");
    }

    @OnEveryStore
    void linesAreUpdatedAndDeletedWhereTheyAre(TestStore store) {
        openBaskets(store);
        EditingContext other = newContext();
        List<EnterpriseObject> there = many(named(other, "Ware", "rum"), "lines");
        List<EnterpriseObject> here = many(named("Ware", "rum"), "lines");
        List<EnterpriseObject> lines = lines("first");
        EnterpriseObject b = lines.get(1);
        assertThat(here).isEqualTo(there).isEmpty();

        Map<String, Object> values = Map.of("quantity", Increment.by(10), "name", "z", "ware", named("Ware", "rum"));
        assertThat(context.updateAll(where("Line", "ware.name = 'tea' and quantity > 1"), values))
                .isEqualTo(2);
        assertThat(context.deleteAll(where("Line", "basket.name = 'first' and quantity = 1")))
                .isEqualTo(1);
        assertThat(spelled(lines)).isEqualTo("zc");
        assertThat(lines.get(0)).isSameAs(b);
        assertThat(here).hasSize(2).contains(b);
        assertThat(there).isEmpty();
        b.takeValueForKey("y", "name");
        context.saveChanges();
        assertThat(sortedNames(there)).containsExactly("y", "z");
        assertThat(stored("Line", "y", "quantity")).isEqualTo(12);
        assertThat(storedLines("first")).isEqualTo("yc");
    }

    @OnEveryStore
    void aRevertBringsLinesBack(TestStore store) {
        openBaskets(store);
        List<EnterpriseObject> lines = lines("first");
        List<EnterpriseObject> teas = many(named("Ware", "tea"), "lines");
        assertThat(teas).hasSize(3);
        assertThat(context.deleteAll(FetchSpecification.of("Line"))).isEqualTo(4);
        assertThat(lines).isEqualTo(teas).isEmpty();
        context.revert();
        assertThat(spelled(lines)).isEqualTo("abc");
        assertThat(teas).hasSize(3);
        coordinator.transaction(work -> {
            List<EnterpriseObject> own = lines(work, "first");
            assertThat(own).hasSize(3);
            work.deleteAll(where("Line", "name = 'a'"));
            assertThat(spelled(own)).isEqualTo("bc");
            work.revert();
            assertThat(spelled(own)).isEqualTo("abc");
        });
    }

    @OnEveryStore
    void pagesNestedObjectsAndSingleOnes(TestStore store) {
        openBaskets(store);
        EnterpriseObject c = lines("first").get(2);
        create(context, "Extra", "x", "line", c);
        create(context, "Extra", "y", "line", c);
        named("Basket", "first").takeValueForKey(create(context, "Label", "old"), "label");
        context.saveChanges();

        FetchSpecification<?> byQuantity = FetchSpecification.of("Line").orderBy(SortOrdering.descending("quantity"));
        assertThat(context.deleteAll(byQuantity.offset(2).limit(1))).isEqualTo(1);
        assertThat(context.updateAll(FetchSpecification.of("Line").limit(2), ONE_MORE))
                .isEqualTo(2);
        assertThat(context.deleteAll(where("Extra", "line.basket.name = 'first' and number = 1")))
                .isEqualTo(1);
        assertThat(context.updateAll(FetchSpecification.of("Extra"), Map.of("name", "z")))
                .isEqualTo(1);
        assertThat(context.updateAll(FetchSpecification.of("Label"), Map.of("name", "new")))
                .isEqualTo(1);
        assertThat(spelled(many(c, "extras"))).isEqualTo("z");
        context.saveChanges();
        assertThat(storedLines("first")).isEqualTo("ac");
        assertThat(stored("Extra", "z", "number")).isEqualTo(2);
        assertThat(stored("Basket", "first", "label.name")).isEqualTo("new");

        assertThat(context.deleteAll(FetchSpecification.of("Label"))).isEqualTo(1);
        assertThat(one(named("Basket", "first"), "label")).isNull();
        context.saveChanges();
        assertThat(storedNames("Label")).isEmpty();
    }

    @OnEveryStore
    void aWareIsProtectedByLinesAndTakesItsExtrasAlong(TestStore store) {
        openBaskets(store);
        EnterpriseObject a = lines("first").get(0);
        a.takeValueForKey(create(context, "Voucher", "free"), "voucher");
        create(context, "Extra", "x", "line", a, "ware", named("Ware", "rum"));
        create(context, "Extra", "y", "line", a);
        context.saveChanges();

        assertThatThrownBy(() -> context.deleteAll(FetchSpecification.of("Ware")))
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining("lines");
        assertThat(context.deleteAll(where("Ware", "name = 'rum'"))).isEqualTo(1);
        assertThat(context.deleteAll(FetchSpecification.of("Voucher"))).isEqualTo(1);
        assertThat(one(a, "voucher")).isNull();
        assertThat(spelled(many(a, "extras"))).isEqualTo("y");
        context.saveChanges();
        assertThat(storedNames("Extra")).containsExactly("y");
        assertThat(context.count(where("Line", "voucherId != nil"))).isZero();
    }

    @Test
    void unsavedEditsStayOnTopUnlessTheyAreContested() {
        openBaskets(TestStore.H2);
        List<EnterpriseObject> lines = lines("first");
        lines.get(1).takeValueForKey("y", "name");
        lines.remove(2);
        context.deleteObject(lines("second").get(0));
        lines.add(0, create(context, "Line", "x"));
        assertThat(context.deleteAll(where("Line", "name = 'a'"))).isEqualTo(1);
        assertThat(context.updateAll(where("Line", "name != 'c'"), ONE_MORE)).isEqualTo(1);
        assertThat(spelled(lines)).isEqualTo("xy");
        context.saveChanges();
        assertThat(storedLines("first")).isEqualTo("xy");
        assertThat(stored("Line", "y", "quantity")).isEqualTo(3);

        lines.get(1).takeValueForKey(50, "quantity");
        context.updateAll(FetchSpecification.of("Line"), ONE_MORE);
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
        context.revert();
        lines.get(1).takeValueForKey(50, "quantity");
        context.deleteAll(where("Line", "name = 'y'"));
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
    }

    @OnEveryStore
    void anUpsertOfOwnersLeavesTheirLines(TestStore store) {
        openBaskets(store);
        Object id = named("Basket", "first").globalID().keyValues().get(0);
        context.upsertAll("Basket", Stream.of(Map.of("id", id, "name", "same"), Map.of("id", 9999, "name", "new")));
        context.saveChanges();
        assertThat(storedLines("same")).isEqualTo("abc");
        assertThat(storedLines("new")).isEmpty();
    }

    @Test
    void whatCannotBeDoneIsRefusedAndLosesNothing() {
        openBaskets(TestStore.H2);
        FetchSpecification<?> all = FetchSpecification.of("Line");
        context.updateAll(all, ONE_MORE);
        assertThatThrownBy(() -> context.upsertAll("Line", Stream.of(Map.of("name", "x"))))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("Add them to Basket.lines");
        assertThatThrownBy(() -> context.upsertAll("Basket", Stream.of(Map.of("id", 1, "lines", List.of()))))
                .hasMessageContaining("Use updateAll or deleteAll on Line");
        assertThatThrownBy(() -> context.updateAll(all, Map.of("extras", List.of())))
                .hasMessageContaining("Use updateAll or deleteAll on Extra");
        assertThatThrownBy(() -> context.updateAll(all, Map.of("basket", named("Basket", "first"))))
                .hasMessageContaining("Move them as objects");
        for (String key : List.of("#extras", "#rank", "#owner0", "#position")) {
            assertThatThrownBy(() -> context.updateAll(all, Map.of(key, 1))).hasMessageContaining("for itself");
        }
        assertThatThrownBy(() -> context.updateAll(all, Map.of("name", "x".repeat(21))))
                .isInstanceOf(ValidationException.class);
        assertThatThrownBy(() -> context.updateAll(FetchSpecification.of("Extra"), Map.of("number", 1)))
                .hasMessageContaining("a primary key cannot change");
        assertThatThrownBy(() -> context.updateAll(all, Map.of("quantity", Increment.by(Integer.MAX_VALUE))))
                .hasMessageContainingAll("does not fit", "in the Basket with the key");
        assertThatThrownBy(() -> context.deleteAll(all.locking().skipLocked()))
                .isInstanceOf(UnsupportedByStoreException.class);
        context.saveChanges();
        assertThat(stored("Line", "a", "quantity")).isEqualTo(2);
    }

    @Test
    void restrictionsHold() {
        openBaskets(TestStore.H2);
        lines("second").get(0).takeValueForKey(create(context, "Voucher", "free"), "voucher");
        context.saveChanges();
        EditingContext tenant = newContext();
        tenant.restrict("Basket", Qualifier.parse("name = 'first'"));
        tenant.restrict("Line", Qualifier.parse("quantity != 3"));
        FetchSpecification<?> all = FetchSpecification.of("Line");
        assertThatThrownBy(() -> tenant.updateAll(all, ONE_MORE)).hasMessageContaining("outside this context's");
        assertThatThrownBy(() -> tenant.deleteAll(FetchSpecification.of("Voucher")))
                .hasMessageContaining("would change a Line outside");
        assertThatThrownBy(() -> tenant.deleteAll(FetchSpecification.of("Basket")))
                .hasMessageContaining("would change a Line outside");
        assertThat(tenant.deleteAll(all)).isEqualTo(2);
        tenant.saveChanges();
        assertThat(storedNames("Line")).containsExactly("c", "d");
    }

    @OnEveryStore
    void racingChangesLoseNothingAndHitNoNeighbour(TestStore store) {
        openBaskets(store);
        elsewhere(other ->
                IntStream.range(0, 4).forEach(i -> lines(other, "second").add(0, create(other, "Line", "x" + i))));
        long taken = IntStream.range(0, 12)
                .parallel()
                .mapToLong(i -> coordinator.transactionResult(work -> {
                    if (i % 3 == 0) {
                        assertThat(work.deleteAll(where("Line", "name = 'x" + i / 3 + "'")))
                                .isEqualTo(1);
                        return 0L;
                    }
                    return work.updateAll(
                            where("Line", "name = 'd' and quantity > 0"), Map.of("quantity", Increment.by(-1)));
                }))
                .sum();
        assertThat(taken).isEqualTo(4);
        assertThat(storedLines("second")).isEqualTo("d");
        assertThat(stored("Line", "d", "quantity")).isEqualTo(0);
    }

    @Test
    void ofEqualLinesJustTheChosenOneGoesHereAndInAChild() {
        openBaskets(TestStore.H2);
        context.updateAll(
                FetchSpecification.of("Line"), Map.of("name", "x", "quantity", 1, "ware", named("Ware", "rum")));
        List<EnterpriseObject> before = List.copyOf(lines("first"));
        EditingContext child = closing(context.newChildContext());
        List<EnterpriseObject> below = lines(child, "first");
        assertThat(spelled(below)).isEqualTo("xxx");
        before.get(2).takeValueForKey("z", "name");
        assertThat(context.deleteAll(where("Line", "basket.name = 'first'").limit(1)))
                .isEqualTo(1);
        assertThat(lines("first")).containsExactly(before.get(1), before.get(2));
        assertThat(spelled(below)).isEqualTo("xz");
        context.undo();
        assertThat(spelled(lines("first"))).isEqualTo("xx");
        context.redo();
        context.saveChanges();
        assertThat(storedLines("first")).isEqualTo("xz");
    }

    @OnEveryStore
    void anExpectedVersionIsThatBeforeTheChange(TestStore store) {
        openBaskets(store);
        EnterpriseObject a = lines("first").get(0);
        String version = context.versionOf(a);
        context.expectVersion(a, version);
        context.updateAll(FetchSpecification.of("Line"), ONE_MORE);
        context.saveChanges();
        context.expectVersion(a, version);
        context.updateAll(FetchSpecification.of("Line"), ONE_MORE);
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
    }
}
