package dev.eof.conformance.editing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.conformance.support.AtEveryDepth;
import dev.eof.conformance.support.HarbourTest;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class UndoAcrossSavesTest extends HarbourTest {
    @BeforeEach
    void openPorts() {
        openHarbour();
    }

    @AtEveryDepth
    void undoingAnUnsavedEditShowsThePresentRow(int depth) {
        nest(depth);
        EnterpriseObject gull = ship("Gull");
        gull.takeValueForKey(1, "cargo");
        nextDoor(sets("Ship", "Gull", "cargo", 2));
        context.undo();
        assertThat(context.hasChanges()).isFalse();
        assertThat(gull.valueForKey("cargo")).isEqualTo(2);
    }

    @AtEveryDepth
    void aRefaultDropsOnlyThatObjectsSteps(int depth) {
        nest(depth);
        EnterpriseObject gull = ship("Gull");
        EnterpriseObject skua = ship("Skua");
        skua.takeValueForKey(1, "cargo");
        gull.takeValueForKey(port("Oslo"), "port");
        nextDoor(moves("Gull", "Cork"));
        context.refaultObject(gull);
        assertThat(context.undo()).isTrue();
        assertThat(skua.valueForKey("cargo")).isEqualTo(400);
        assertThat(context.undo()).isFalse();
        assertThat(gull.valueForKeyPath("port.name")).isEqualTo("Cork");
    }

    @AtEveryDepth
    void undoingASavedMoveConflictsWithALaterOne(int depth) {
        nest(depth);
        EnterpriseObject gull = ship("Gull");
        gull.takeValueForKey(port("Oslo"), "port");
        saveToStore();
        nextDoor(moves("Gull", "Cork"));
        gull.valueForKey("cargo");
        context.undo();
        assertSaveConflicts();
    }

    @AtEveryDepth
    void redoingASavedUndoConflictsWithALaterSave(int depth) {
        nest(depth);
        EnterpriseObject gull = ship("Gull");
        gull.takeValueForKey(1, "cargo");
        saveToStore();
        context.undo();
        saveToStore();
        nextDoor(sets("Ship", "Gull", "cargo", 2));
        gull.valueForKey("crew");
        context.redo();
        assertSaveConflicts();
    }

    @AtEveryDepth
    void anUndoneRemovalOrphansNothing(int depth) {
        nest(depth);
        EnterpriseObject mid = create(context, "Cabin", "Mid");
        mid.takeValueForKey(ship("Gull"), "ship");
        mid.takeValueForKey(null, "ship");
        context.undo();
        context.undo();
        many(ship("Tern"), "cabins").remove(named("Cabin", "Aft"));
        context.undo();
        saveToStore();
        assertThat(storedNames("Cabin")).containsExactly("Aft", "Fore", "Mid");
    }

    @AtEveryDepth
    void anOrphanReturnsWithTheStepThatReleasedIt(int depth) {
        nest(depth);
        many(ship("Tern"), "cabins").remove(named("Cabin", "Aft"));
        ship("Gull").takeValueForKey(6, "crew");
        saveToStore();
        context.undo();
        saveToStore();
        assertThat(storedNames("Cabin")).containsExactly("Fore");
        context.undo();
        saveToStore();
        assertThat(committed("Bunk", "Lower", "cabin.ship.name")).isEqualTo("Tern");
    }

    @AtEveryDepth
    void redoBringsBackAnOwnedObjectThatASavedUndoReleased(int depth) {
        nest(depth);
        EnterpriseObject mid = create(context, "Cabin", "Mid");
        create(context, "Bunk", "Spare", "cabin", mid);
        mid.takeValueForKey(ship("Gull"), "ship");
        saveToStore();
        context.undo();
        saveToStore();
        assertThat(context.redo()).isTrue();
        saveToStore();
        assertThat(committed("Bunk", "Spare", "cabin.ship.name")).isEqualTo("Gull");
    }

    @AtEveryDepth
    void undoingASavedInsertCascadesToWhatOthersAdded(int depth) {
        nest(depth);
        context.group(() -> create(context, "Ship", "Auk"));
        saveToStore();
        elsewhere(other -> create(other, "Cabin", "Mid", "ship", named(other, "Ship", "Auk")));
        context.undo();
        saveToStore();
        assertThat(storedNames("Ship")).doesNotContain("Auk");
        assertThat(storedNames("Cabin")).containsExactly("Aft", "Fore");
    }

    @AtEveryDepth
    void undoingASavedDeleteRestoresItsCascadeAndItsLinks(int depth) {
        nest(depth);
        context.deleteObject(ship("Tern"));
        saveToStore();
        context.undo();
        saveToStore();
        assertThat(committed("Bunk", "Upper", "cabin.ship.port.name")).isEqualTo("Oslo");
        assertThat(names(stored("Route", "Baltic", "ships"))).containsExactly("Tern");
    }

    @Test
    void aFailedSaveLeavesOrphansAndUndoAsTheyWere() {
        many(ship("Tern"), "cabins").remove(named("Cabin", "Aft"));
        ship("Gull").takeValueForKey(1, "cargo");
        elsewhere(sets("Ship", "Gull", "cargo", 2));
        assertSaveConflicts();
        assertThat(context.deletedObjects()).isEmpty();
        context.undo();
        context.undo();
        assertThat(context.hasChanges()).isFalse();
        assertThat(context.canUndo()).isFalse();
    }

    @AtEveryDepth
    void newObjectsThatWereSavedAndDeletedComeBackTogether(int depth) {
        nest(depth);
        EnterpriseObject mid = create(context, "Cabin", "Mid");
        create(context, "Bunk", "Spare", "cabin", mid);
        saveToStore();
        context.deleteObject(mid);
        saveToStore();
        context.undo();
        saveToStore();
        assertThat(committed("Bunk", "Spare", "cabin.name")).isEqualTo("Mid");
    }

    @AtEveryDepth
    void aSavedReplacementCanBeUndone(int depth) {
        nest(depth);
        Object key = port("Riga").valueForKey("id");
        context.group(() -> {
            context.deleteObject(port("Riga"));
            create(context, "Port", "Kiel", "id", key, "ships", List.of(ship("Skua")));
        });
        saveToStore();
        context.undo();
        saveToStore();
        assertThat(committed("Ship", "Gull", "port.name")).isEqualTo("Riga");
        assertThat(committed("Ship", "Skua", "port.name")).isEqualTo("Oslo");
    }
}
