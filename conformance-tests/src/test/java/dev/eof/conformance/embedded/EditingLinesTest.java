package dev.eof.conformance.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.DatabaseContext;
import dev.eof.api.CommittedChange;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.ValidationException;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.ListIterator;
import org.junit.jupiter.api.Test;

class EditingLinesTest extends BasketTest {
    @OnEveryStore
    void linesAreInsertedReorderedMovedAndRemovedWithUndo(TestStore store) {
        openBaskets(store);
        List<EnterpriseObject> first = lines("first");
        List<EnterpriseObject> second = lines("second");
        context.group(() -> first.add(1, create(context, "Line", "e")));
        first.add(0, first.get(3));
        second.add(0, first.get(1));
        first.remove(2);
        assertThat(List.of(spelled(first), spelled(second))).containsExactly("ce", "ad");
        context.saveChanges();
        assertThat(List.of(storedLines("first"), storedLines("second"))).containsExactly("ce", "ad");
        assertThat(context.hasChanges()).isFalse();
        for (String earlier : List.of("ceb", "caeb", "aebc", "abc")) {
            context.undo();
            assertThat(spelled(first)).isEqualTo(earlier);
        }
        context.saveChanges();
        assertThat(List.of(storedLines("first"), storedLines("second"))).containsExactly("abc", "d");
    }

    @OnEveryStore
    void aChildContextEditsLinesOutOfItsParentsSight(TestStore store) {
        openBaskets(store);
        EditingContext child = context.newChildContext();
        List<EnterpriseObject> first = lines(child, "first");
        first.add(0, create(child, "Line", "e", "ware", create(child, "Ware", "gin")));
        Collections.swap(first, 1, 3);
        lines(child, "second").add(first.get(2));
        assertThat(spelled(lines("first"))).isEqualTo("abc");
        child.saveChanges();
        assertThat(spelled(lines("first"))).isEqualTo("eca");
        assertThat(storedLines("first")).isEqualTo("abc");
        context.saveChanges();
        assertThat(List.of(storedLines("first"), storedLines("second"))).containsExactly("eca", "db");
        assertThat(spelled(first)).isEqualTo("eca");
        assertThat(stored("Line", "e", "ware.name")).isEqualTo("gin");
    }

    @Test
    void theListTakesTheUsualOperationsOfAList() {
        openBaskets(TestStore.H2);
        List<EnterpriseObject> lines = lines("first");
        Collections.reverse(lines);
        assertThat(spelled(lines)).isEqualTo("cba");
        Collections.rotate(lines, 1);
        assertThat(spelled(lines)).isEqualTo("acb");
        assertThat(lines.set(1, create(context, "Line", "x")).valueForKey("name"))
                .isEqualTo("c");
        ListIterator<EnterpriseObject> each = lines.listIterator(1);
        each.add(create(context, "Line", "y"));
        each.next();
        each.set(create(context, "Line", "z"));
        assertThat(spelled(lines)).isEqualTo("ayzb");
        lines.sort(Comparator.comparing(line -> (String) line.valueForKey("name")));
        assertThat(spelled(lines)).isEqualTo("abyz");
        named("Basket", "first").takeValueForKey(List.of(lines.get(3), lines.get(0)), "lines");
        assertThatThrownBy(() -> lines.add(3, lines.get(0))).isInstanceOf(IndexOutOfBoundsException.class);
        context.saveChanges();
        assertThat(storedLines("first")).isEqualTo("za");
    }

    @OnEveryStore
    void aLineCanNameAnObjectWhoseKeyTheSameSaveMakes(TestStore store) {
        openBaskets(store);
        EnterpriseObject voucher = create(context, "Voucher", "gift");
        lines("first").get(0).takeValueForKey(voucher, "voucher");
        create(context, "Line", "e", "voucher", voucher, "basket", create(context, "Basket", "third"));
        context.saveChanges();
        assertThat(sortedNames(many(voucher, "lines"))).containsExactly("a", "e");
        assertThat(sortedNames(stored("Voucher", "gift", "lines"))).containsExactly("a", "e");
        assertThat(spelled(lines("third"))).isEqualTo("e");
    }

    @OnEveryStore
    void deleteRulesReachIntoDocuments(TestStore store) {
        openBaskets(store);
        elsewhere(other -> {
            EnterpriseObject a = named(other, "Line", "a");
            a.takeValueForKey(create(other, "Voucher", "gift"), "voucher");
            create(other, "Extra", "straw", "line", a, "ware", named(other, "Ware", "rum"));
            create(other, "Extra", "ice", "line", a);
        });
        context.deleteObject(named("Ware", "tea"));
        assertThatThrownBy(context::saveChanges)
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining("lines");
        context.revert();
        context.deleteObject(named("Ware", "rum"));
        context.deleteObject(named("Voucher", "gift"));
        context.saveChanges();
        assertThat(storedNames("Extra")).containsExactly("ice");
        assertThat(stored("Line", "a", "voucher")).isNull();
        List.of(named("Basket", "first"), named("Basket", "second"), named("Ware", "tea"))
                .forEach(context::deleteObject);
        context.saveChanges();
        assertThat(storedNames("Line")).isEmpty();
        List.of(1, 2, 3).forEach(step -> context.undo());
        context.saveChanges();
        assertThat(storedLines("first")).isEqualTo("abc");
        assertThat(stored("Extra", "ice", "line.ware.name")).isEqualTo("tea");
    }

    @OnEveryStore
    void nestedObjectsMoveWithTheirOwnerAndHaveKeysWithinIt(TestStore store) {
        openBaskets(store);
        EnterpriseObject a = lines("first").get(0);
        EnterpriseObject straw = create(context, "Extra", "straw", "line", a);
        create(context, "Extra", "ice", "line", a, "number", 7);
        create(context, "Extra", "lime", "line", lines("first").get(1), "number", 7);
        context.saveChanges();
        assertThat(straw.valueForKey("number")).isEqualTo(8);
        lines("second").add(a);
        straw.takeValueForKey("reed", "name");
        context.saveChanges();
        assertThat(names(stored("Line", "a", "extras"))).containsExactly("reed", "ice");
        assertThat(stored("Extra", "ice", "line.basket.name")).isEqualTo("second");
        assertThat(named("Extra", "reed")).isSameAs(straw);
        many(a, "extras").add(named("Extra", "lime"));
        assertThatThrownBy(context::saveChanges)
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining("number");
    }

    @OnEveryStore
    void oneEmbeddedObjectIsSetReplacedAndCleared(TestStore store) {
        openBaskets(store);
        EnterpriseObject basket = named("Basket", "first");
        for (String name : List.of("fragile", "heavy")) {
            basket.takeValueForKey(create(context, "Label", name), "label");
            context.saveChanges();
            assertThat(storedNames("Label")).containsExactly(name);
        }
        basket.takeValueForKey(null, "label");
        context.saveChanges();
        assertThat(stored("Basket", "first", "label")).isNull();
    }

    @Test
    void validationNamesTheLineAndSavesNothing() {
        openBaskets(TestStore.H2);
        EnterpriseObject b = lines("first").get(1);
        b.takeValueForKey(null, "name");
        create(context, "Label", "loose");
        assertThatThrownBy(context::saveChanges)
                .isInstanceOfSatisfying(
                        ValidationException.class,
                        failure -> assertThat(failure.violations())
                                .hasSize(2)
                                .anyMatch(violation -> violation.object() == b))
                .hasMessageContaining("add it to Basket.label")
                .hasMessageNotContaining("#owner");
        assertThat(storedLines("first")).isEqualTo("abc");
    }

    @Test
    void aChangeToALineIsOneToItsOwner() {
        openBaskets(TestStore.H2);
        List<CommittedChange> changes = new ArrayList<>();
        coordinator.onDidSave(save -> changes.addAll(save.changes()));
        EnterpriseObject basket = named("Basket", "first");
        EnterpriseObject b = lines("first").get(1);
        String version = context.versionOf(basket);
        b.takeValueForKey(5, "quantity");
        assertThat(context.versionOf(b)).isEqualTo(version);
        assertThat(context.updatedObjects()).containsExactlyInAnyOrder(b, basket);
        assertThat(context.changedKeys(basket)).containsExactly("lines");
        context.refaultAllObjects();
        requests.clear();
        context.saveChanges();
        assertThat(requests)
                .filteredOn(request -> request.toString().contains("UPDATE"))
                .hasSize(1);
        assertThat(context.versionOf(basket)).isNotEqualTo(version);
        assertThat(changes)
                .extracting(change -> String.join(",", change.changedKeys()))
                .containsExactlyInAnyOrder("quantity", "lines");
        assertThat(changes.toString()).doesNotContain("#");
    }

    @Test
    void aHookMayEditLines() {
        openBaskets(TestStore.H2);
        EnterpriseObject basket = named("Basket", "first");
        coordinator.onWillSave(saving -> many(basket, "lines").add(create(context, "Line", "z")));
        many(basket, "lines").remove(0);
        context.saveChanges();
        assertThat(storedLines("first")).isEqualTo("bcz");
    }

    @Test
    void editsThatCancelOutWriteNothing() {
        openBaskets(TestStore.H2);
        List<EnterpriseObject> lines = lines("first");
        lines.add(lines.remove(2));
        requests.clear();
        context.saveChanges();
        assertThat(requests).isEmpty();
        assertThat(context.hasChanges()).isFalse();
        assertThat(spelled(lines)).isEqualTo("abc");
    }

    @Test
    void aRollbackBringsTheLinesBack() {
        openBaskets(TestStore.H2);
        List<EnterpriseObject> lines = lines("first");
        DatabaseContext database = DatabaseContext.of(coordinator, "baskets");
        database.beginTransaction();
        lines.remove(0);
        lines.get(0).takeValueForKey(20, "quantity");
        lines.add(create(context, "Line", "e"));
        context.saveChanges();
        database.rollbackTransaction();
        assertThat(spelled(lines)).isEqualTo("abc");
        assertThat(lines.get(1).valueForKey("quantity")).isEqualTo(2);
        lines.get(1).takeValueForKey(21, "quantity");
        context.saveChanges();
        assertThat(stored("Line", "b", "quantity")).isEqualTo(21);
    }
}
