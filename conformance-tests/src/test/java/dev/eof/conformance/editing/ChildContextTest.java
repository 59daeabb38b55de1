package dev.eof.conformance.editing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.ConflictException;
import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.ValidationException;
import dev.eof.conformance.support.HarbourTest;
import dev.eof.control.EditingContext;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChildContextTest extends HarbourTest {
    private EditingContext child;

    @BeforeEach
    void openWithAChild() {
        openHarbour();
        child = closing(context.newChildContext());
    }

    @Test
    void aChildsSaveIsTheParentsOwnWriteSoTheParentMayOverwriteIt() {
        EnterpriseObject tern = ship("Tern");
        assertThat(tern.valueForKey("cargo")).isEqualTo(300);
        sets("Ship", "Tern", "cargo", 350).accept(child);
        child.saveChanges();
        tern.takeValueForKey(375, "cargo");
        context.saveChanges();
        assertThat(committed("Ship", "Tern", "cargo")).isEqualTo(375);
    }

    @Test
    void siblingsThatWriteOnePropertyConflict() {
        EditingContext sibling = closing(context.newChildContext());
        moves("Gull", "Oslo").accept(sibling);
        moves("Gull", "Cork").accept(child);
        child.saveChanges();
        assertThatThrownBy(sibling::saveChanges).isInstanceOf(ConflictException.class);
        assertThat(ship("Gull").valueForKeyPath("port.name")).isEqualTo("Cork");
    }

    @Test
    void editsOfDifferentPropertiesMerge() {
        sets("Ship", "Tern", "cargo", 1).accept(child);
        moves("Tern", "Cork").accept(context);
        child.saveChanges();
        context.saveChanges();
        assertThat(committed("Ship", "Tern", "cargo")).isEqualTo(1);
        assertThat(committed("Ship", "Tern", "port.name")).isEqualTo("Cork");
    }

    @Test
    void aDeleteConflictsWithAnyChangeInTheParent() {
        deletes("Ship", "Gull").accept(child);
        sets("Ship", "Gull", "crew", 4).accept(context);
        assertThatThrownBy(child::saveChanges).isInstanceOf(ConflictException.class);
        assertThat(context.deletedObjects()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aChildCannotHandOverALinkToWhatTheParentDeleted(boolean saved) {
        create(child, "Ship", "Auk", "port", named(child, "Port", "Cork"));
        context.deleteObject(port("Cork"));
        if (saved) {
            context.saveChanges();
        }
        assertThatThrownBy(child::saveChanges)
                .isInstanceOfAny(ConflictException.class, ValidationException.class, ConstraintException.class);
        assertThat(context.insertedObjects()).isEmpty();
    }

    @Test
    void aChildsUnsavedLinkDoesNotListWhatTheParentHasDeletedAndSaved() {
        EnterpriseObject arctic = named(child, "Route", "Arctic");
        many(arctic, "ships").add(named(child, "Ship", "Gull"));
        context.deleteObject(ship("Gull"));
        context.saveChanges();
        assertThat(many(arctic, "ships")).isEmpty();
    }

    @Test
    void aChildsCascadeDoesNotTakeWhatTheParentMovedAway() {
        deletes("Cabin", "Fore").accept(child);
        named("Bunk", "Upper").takeValueForKey(named("Cabin", "Aft"), "cabin");
        try {
            child.saveChanges();
        } catch (ConflictException refused) {
            // Refusing the whole delete spares the bunk as well.
            assertThat(context.deletedObjects()).isEmpty();
        }
        context.saveChanges();
        assertThat(committed("Bunk", "Upper", "cabin.name")).isEqualTo("Aft");
    }

    @Test
    void aChildsCascadeReachesWhatTheParentAddedSince() {
        deletes("Ship", "Tern").accept(child);
        create(context, "Bunk", "Spare", "cabin", named("Cabin", "Aft"));
        child.saveChanges();
        context.saveChanges();
        assertThat(storedNames("Bunk")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"refresh", "refault", "invalidate", "fetch", "revert"})
    void nothingThatAChildDoesSettlesTheParentsConflict(String action) {
        EnterpriseObject gull = ship("Gull");
        gull.takeValueForKey(510, "cargo");
        elsewhere(sets("Ship", "Gull", "cargo", 20));
        EnterpriseObject inChild = child.localInstanceOf(gull);
        switch (action) {
            case "refresh" -> child.refreshObject(inChild);
            case "refault" -> child.refaultObject(inChild);
            case "invalidate" -> child.invalidateObject(inChild);
            case "fetch" -> child.fetch(FetchSpecification.of("Ship").refreshing());
            default -> child.revert();
        }
        inChild.valueForKey("cargo");
        assertSaveConflicts();
    }

    @Test
    void aChildsReadIsNotTheParents() {
        EnterpriseObject gull = ship("Gull");
        gull.valueForKey("cargo");
        nextDoor(sets("Ship", "Gull", "cargo", 20));
        assertThat(child.localInstanceOf(gull).valueForKey("cargo")).isEqualTo(20);
        gull.takeValueForKey(510, "cargo");
        assertSaveConflicts();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aLinkMadeOnBothLevelsFromOppositeSidesIsStoredOnce(boolean parentSavesFirst) {
        many(named(child, "Route", "Arctic"), "ships").add(named(child, "Ship", "Gull"));
        many(ship("Gull"), "routes").add(named("Route", "Arctic"));
        if (parentSavesFirst) {
            context.saveChanges();
        }
        child.saveChanges();
        context.saveChanges();
        assertThat(names(stored("Ship", "Gull", "routes"))).containsExactly("Arctic");
    }

    @Test
    void aLinkBetweenUnsavedObjectsMadeOnBothLevelsIsStoredOnce() {
        EnterpriseObject auk = create(context, "Ship", "Auk");
        EnterpriseObject coastal = create(context, "Route", "Coastal");
        many(child.localInstanceOf(auk), "routes").add(child.localInstanceOf(coastal));
        many(auk, "routes").add(coastal);
        child.saveChanges();
        assertThat(many(auk, "routes")).containsExactly(coastal);
        context.saveChanges();
        assertThat(names(stored("Ship", "Auk", "routes"))).containsExactly("Coastal");
    }

    @Test
    void aLinkRemovedOnBothLevelsGoes() {
        many(named(child, "Ship", "Tern"), "routes").clear();
        many(named("Route", "Baltic"), "ships").clear();
        child.saveChanges();
        context.saveChanges();
        assertThat(context.count(FetchSpecification.of("Licence"))).isZero();
    }

    @Test
    void aChildsListFollowsTheParentsEditsAndTheirUndo() {
        List<EnterpriseObject> inCork = many(named(child, "Port", "Cork"), "ships");
        assertThat(inCork).isEmpty();
        create(context, "Ship", "Auk", "port", port("Cork"));
        moves("Gull", "Cork").accept(context);
        assertThat(sortedNames(inCork)).containsExactly("Auk", "Gull");
        context.undo();
        assertThat(names(inCork)).containsExactly("Auk");
        context.revert();
        assertThat(inCork).isEmpty();
    }
}
