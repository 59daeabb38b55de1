package dev.eof.conformance.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Key;
import dev.eof.api.ObjectNotFoundException;
import dev.eof.api.Qualifier;
import dev.eof.api.QueryException;
import dev.eof.api.ValidationException;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RestrictedLinesTest extends BasketTest {
    private static final Qualifier FIRST = Key.of("name").eq("first");
    private static final FetchSpecification<EnterpriseObject> LINES = FetchSpecification.of("Line");

    @ParameterizedTest
    @EnumSource(names = {"H2", "MIXED"})
    void linesAreHiddenWithTheirOwner(TestStore store) {
        openBaskets(store);
        EditingContext all = newContext();
        EnterpriseObject d = named(all, "Line", "d");
        EditingContext child = all.newChildContext();
        lines(all, "second").add(create(all, "Line", "e", "ware", named(all, "Ware", "tea")));
        for (EditingContext restricted : List.of(context, child)) {
            restricted.restrict("Basket", FIRST);
            assertThat(sortedNames(restricted.fetch(LINES))).containsExactly("a", "b", "c");
            assertThat(restricted.count(LINES)).isEqualTo(3);
            assertThat(sortedNames(many(named(restricted, "Ware", "tea"), "lines")))
                    .containsExactly("a", "b");
            assertThat(restricted.find("Line", d.globalID().keyValues().toArray()))
                    .isEmpty();
            assertThatThrownBy(() -> restricted.localInstanceOf(d).valueForKey("name"))
                    .isInstanceOf(ObjectNotFoundException.class);
            assertThatThrownBy(() -> restricted.faultForGlobalID(d.globalID()).valueForKey("name"))
                    .isInstanceOf(ObjectNotFoundException.class);
        }
    }

    @Test
    void linesLeaveAndReturnWithTheirOwner() {
        openBaskets(TestStore.H2);
        context.restrictReading("Basket", Key.of("name").ne("gone"));
        List<EnterpriseObject> forTea = many(named("Ware", "tea"), "lines");
        assertThat(forTea).hasSize(3);
        named("Basket", "second").takeValueForKey("gone", "name");
        context.saveChanges();
        assertThat(sortedNames(forTea)).containsExactly("a", "b");
        coordinator.transaction(other -> {
            named(other, "Basket", "gone").takeValueForKey("back", "name");
            named(other, "Basket", "first").takeValueForKey("gone", "name");
        });
        assertThat(names(forTea)).containsExactly("d");
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "MIXED"})
    void theLinesOfHiddenOwnersStillCountForDeleteRules(TestStore store) {
        openBaskets(store);
        elsewhere(other -> {
            EnterpriseObject d = named(other, "Line", "d");
            d.takeValueForKey(named(other, "Ware", "rum"), "ware");
            d.takeValueForKey(create(other, "Voucher", "gift"), "voucher");
        });
        EditingContext hiding = newContext();
        hiding.restrictReading("Basket", FIRST);
        context.restrict("Basket", FIRST);
        for (EditingContext restricted : List.of(context, hiding)) {
            restricted.deleteObject(named(restricted, "Ware", "rum"));
            assertThatThrownBy(restricted::saveChanges)
                    .isInstanceOf(ValidationException.class)
                    .hasMessageContaining("lines");
            restricted.revert();
            restricted.deleteObject(named(restricted, "Voucher", "gift"));
        }
        assertThatThrownBy(context::saveChanges).isInstanceOf(ValidationException.class);
        hiding.saveChanges();
        assertThat(stored("Line", "d", "voucher")).isNull();
        assertThat(sortedNames(hiding.fetch(LINES))).containsExactly("a", "b", "c");
    }

    @Test
    void hiddenLinesStayInTheirPlacesAndOutOfSight() {
        openBaskets(TestStore.H2);
        context.restrictReading("Line", Key.of("quantity").ne(2));
        List<EnterpriseObject> lines = lines("first");
        assertThat(spelled(lines)).isEqualTo("ac");
        lines.add(create(context, "Line", "e"));
        lines.get(0).takeValueForKey(2, "quantity");
        context.saveChanges();
        assertThat(spelled(lines)).isEqualTo("ce");
        assertThat(storedLines("first")).isEqualTo("abce");
        assertThat(context.fetchRawRows(FetchSpecification.of("Basket")).toString())
                .doesNotContain("=b");

        EnterpriseObject c = lines.get(0);
        coordinator.transaction(other -> named(other, "Line", "c").takeValueForKey(2, "quantity"));
        assertThat(spelled(lines)).isEqualTo("e");
        assertThat(c.valueForKey("quantity")).isEqualTo(3);

        lines.clear();
        elsewhere(other -> lines(other, "first").remove(0));
        assertThatThrownBy(context::saveChanges)
                .isInstanceOfSatisfying(
                        ConflictException.class,
                        failure -> assertThat(failure.conflicts().get(0).theirs())
                                .containsOnlyKeys("id", "name", "label"));
    }

    @Test
    void aSaveCannotLeaveALineOutsideItsRestriction() {
        openBaskets(TestStore.H2);
        context.restrict("Line", Key.of("quantity").lt(3));
        lines("first").get(0).takeValueForKey(9, "quantity");
        assertThatThrownBy(context::saveChanges)
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining("restriction");
        context.revert();
        context.deleteObject(named("Basket", "first"));
        assertThatThrownBy(context::saveChanges)
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining("restriction");
    }

    @Test
    void aRestrictionMayLeadIntoLinesButNotOutOfThem() {
        openBaskets(TestStore.H2);
        assertThatThrownBy(() -> context.restrict("Line", Key.of("ware.name").eq("tea")))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("restrict Basket");
        context.restrictReading("Ware", Qualifier.parse("lines.quantity > 3"));
        EnterpriseObject a = lines("first").get(0);
        assertThat(a.valueForKeyPath("ware.name")).isEqualTo("tea");
        coordinator.transaction(other -> lines(other, "second").clear());
        assertThat(one(a, "ware")).isNull();
    }
}
