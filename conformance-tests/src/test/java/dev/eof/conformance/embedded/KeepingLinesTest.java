package dev.eof.conformance.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.DatabaseContext;
import dev.eof.api.ConflictException;
import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.ValidationException;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Short sequences in which an object, an instance or someone's edit could get lost. */
class KeepingLinesTest extends BasketTest {
    @BeforeEach
    void openInH2() {
        openBaskets(TestStore.H2);
    }

    @Test
    void aRollbackBringsBackTheVeryObjectsThatWereRemovedOrMoved() {
        List<EnterpriseObject> before = List.copyOf(lines("first"));
        DatabaseContext database = DatabaseContext.of(coordinator, "baskets");
        database.beginTransaction();
        lines("first").remove(0);
        lines("second").add(before.get(1));
        context.saveChanges();
        database.rollbackTransaction();
        assertThat(lines("first")).isEqualTo(before);
        assertThat(spelled(lines("second"))).isEqualTo("d");
    }

    @Test
    void undoMovesALineBackToAnOwnerThatTheProgramHasDropped() {
        lines("second").add(lines("first").get(0));
        context.saveChanges();
        System.gc();
        context.undo();
        context.saveChanges();
        assertThat(List.of(storedLines("first"), storedLines("second"))).containsExactly("abc", "d");
    }

    @Test
    void aChildsLineIsSavedInAnOwnerThatTheProgramHasDropped() {
        appendInAChild();
        System.gc();
        context.saveChanges();
        assertThat(storedLines("first")).isEqualTo("abce");
    }

    private void appendInAChild() {
        try (EditingContext child = context.newChildContext()) {
            lines(child, "first").add(create(child, "Line", "e"));
            child.saveChanges();
        }
    }

    @Test
    void anEditOfAnExtraConflictsWithANeighbourThatOnlyItsLineHasTakenIn() {
        EnterpriseObject a = lines("first").get(0);
        EnterpriseObject ice = create(context, "Extra", "ice", "line", a);
        context.saveChanges();
        assertThat(many(a, "extras")).hasSize(1);
        coordinator.transaction(other ->
                create(other, "Extra", "straw", "line", lines(other, "first").get(0)));
        a.valueForKey("name");
        ice.takeValueForKey("snow", "name");
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
        context.refreshObject(a);
        context.saveChanges();
        assertThat(names(stored("Line", "a", "extras"))).containsExactly("snow", "straw");
    }

    @Test
    void aRefreshPutsOurLabelInThePlaceOfTheirs() {
        EnterpriseObject basket = named("Basket", "first");
        basket.takeValueForKey(create(context, "Label", "ours"), "label");
        elsewhere(other -> named(other, "Basket", "first").takeValueForKey(create(other, "Label", "theirs"), "label"));
        context.refreshObject(basket);
        assertThat(basket.valueForKeyPath("label.name")).isEqualTo("ours");
        context.saveChanges();
        assertThat(storedNames("Label")).containsExactly("ours");
    }

    @Test
    void aRevertLetsTheLinesOfADeletedOwnerLeaveTheirWare() {
        List<EnterpriseObject> ofTea = many(named("Ware", "tea"), "lines");
        assertThat(ofTea).hasSize(3);
        EnterpriseObject basket = named("Basket", "first");
        create(context, "Line", "e", "basket", basket);
        coordinator.transaction(other -> other.deleteObject(named(other, "Basket", "first")));
        assertThat(ofTea).isNotEmpty();
        context.revert();
        assertThat(spelled(ofTea)).isEqualTo("d");
    }

    @Test
    void aFailedSaveDoesNotCountAsSeeingTheirLabel() {
        EnterpriseObject basket = named("Basket", "first");
        assertThat(basket.valueForKey("label")).isNull();
        basket.takeValueForKey(create(context, "Label", "ours"), "label");
        coordinator.transaction(
                other -> named(other, "Basket", "first").takeValueForKey(create(other, "Label", "theirs"), "label"));
        basket.valueForKey("name");
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
        context.deleteObject(basket);
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
    }

    @Test
    void replacingALabelThatWasNotSeenConflicts() {
        EnterpriseObject basket = named("Basket", "first");
        assertThat(basket.valueForKey("label")).isNull();
        coordinator.transaction(
                other -> named(other, "Basket", "first").takeValueForKey(create(other, "Label", "theirs"), "label"));
        basket.takeValueForKey(create(context, "Label", "ours"), "label");
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
        context.refreshObject(basket);
        context.saveChanges();
        assertThat(storedNames("Label")).containsExactly("ours");
    }

    @Test
    void undoThatBringsALabelBackConflictsWithANewerOne() {
        EnterpriseObject basket = named("Basket", "first");
        basket.takeValueForKey(create(context, "Label", "ours"), "label");
        context.saveChanges();
        basket.takeValueForKey(null, "label");
        context.saveChanges();
        coordinator.transaction(
                other -> named(other, "Basket", "first").takeValueForKey(create(other, "Label", "theirs"), "label"));
        assertThat(basket.valueForKeyPath("label.name")).isEqualTo("theirs");
        context.undo();
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
        assertThat(storedNames("Label")).containsExactly("theirs");
    }

    @Test
    void anExtraOfALineThatWasTakenBackIsRefused() {
        EnterpriseObject basket = named("Basket", "first");
        context.group(() -> create(context, "Line", "e", "basket", basket));
        EditingContext child = context.newChildContext();
        create(child, "Extra", "ice", "line", lines(child, "first").get(3));
        context.undo();
        assertThatThrownBy(child::saveChanges)
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining("Line that has been deleted");
    }

    @Test
    void readingTheLinesAgainAllowsDeletingTheirOwner() {
        EnterpriseObject basket = named("Basket", "first");
        many(basket, "lines").remove(0);
        context.saveChanges();
        coordinator.transaction(other -> lines(other, "first").remove(0));
        assertThat(spelled(many(basket, "lines"))).isEqualTo("c");
        context.deleteObject(basket);
        context.saveChanges();
        assertThat(storedNames("Basket")).containsExactly("second");
    }

    @Test
    void deletingAnOwnerConflictsWithALineThatWasNotSeen() {
        EnterpriseObject basket = named("Basket", "first");
        assertThat(many(basket, "lines")).hasSize(3);
        coordinator.transaction(other -> lines(other, "first").add(create(other, "Line", "x")));
        basket.valueForKey("name");
        context.deleteObject(basket);
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
    }

    @Test
    void theListOfAnOwnerThatAChildHasInsertedFollowsTheParent() {
        EditingContext child = context.newChildContext();
        EnterpriseObject basket = create(child, "Basket", "third");
        assertThat(many(basket, "lines")).isEmpty();
        child.saveChanges();
        create(context, "Line", "e", "basket", context.objectForGlobalID(basket.globalID()));
        assertThat(spelled(many(basket, "lines"))).isEqualTo("e");
    }

    @Test
    void aChildThatHasEditedAnOwnerStillSeesNewLines() {
        EditingContext child = context.newChildContext();
        EnterpriseObject basket = named(child, "Basket", "first");
        assertThat(many(basket, "lines")).hasSize(3);
        basket.takeValueForKey("renamed", "name");
        coordinator.transaction(other -> lines(other, "first").add(create(other, "Line", "x")));
        assertThat(spelled(many(basket, "lines"))).isEqualTo("abcx");
    }

    @Test
    void aChildMayDeleteALineWhoseNeighbourSomeoneHasRemoved() {
        EditingContext child = context.newChildContext();
        child.deleteObject(lines(child, "first").get(2));
        coordinator.transaction(other -> lines(other, "first").remove(0));
        assertThat(lines("first")).hasSize(2);
        child.saveChanges();
        context.saveChanges();
        assertThat(storedLines("first")).isEqualTo("b");
    }

    @Test
    void aChildMayDeleteALineThatTheParentKnowsToBeGone() {
        EditingContext child = context.newChildContext();
        EnterpriseObject a = lines("first").get(0);
        child.deleteObject(child.localInstanceOf(a));
        coordinator.transaction(other -> lines(other, "first").remove(0));
        context.refaultObject(a);
        child.saveChanges();
        assertThat(context.hasChanges()).isFalse();
    }

    @Test
    void anExtraOfALineThatIsGoneFailsAsASaveDoes() {
        EnterpriseObject a = lines("first").get(0);
        EditingContext child = context.newChildContext();
        create(child, "Extra", "ice", "line", child.localInstanceOf(a));
        coordinator.transaction(other -> lines(other, "first").remove(0));
        context.refaultObject(a);
        assertThatThrownBy(() -> {
                    child.saveChanges();
                    context.saveChanges();
                })
                .isInstanceOfAny(ConflictException.class, ConstraintException.class);
        assertThat(storedLines("first")).isEqualTo("bc");
    }
}
