package dev.eof.conformance.editing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.UpdateStrategy;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.conformance.support.AtEveryDepth;
import dev.eof.conformance.support.HarbourTest;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConflictsAndReadsTest extends HarbourTest {
    /** Reads Tern's cargo, and lets a newer one arrive while only the crew is looked at. */
    private EnterpriseObject ternWithUnreadCargo(int depth) {
        nest(depth);
        EnterpriseObject tern = ship("Tern");
        assertThat(tern.valueForKey("cargo")).isEqualTo(300);
        nextDoor(sets("Ship", "Tern", "cargo", 900));
        tern.valueForKey("crew");
        return tern;
    }

    @AtEveryDepth
    void overwritingAnUnreadChangeConflictsEveryTime(int depth) {
        openHarbour();
        ternWithUnreadCargo(depth).takeValueForKey(310, "cargo");
        assertSaveConflicts();
        assertSaveConflicts();
        assertThat(committed("Ship", "Tern", "cargo")).isEqualTo(900);
    }

    @AtEveryDepth
    void deletingOverAnUnreadChangeConflicts(int depth) {
        openHarbour();
        EnterpriseObject tern = ternWithUnreadCargo(depth);
        context.deleteObject(tern);
        assertSaveConflicts();
        assertThat(storedNames("Ship")).contains("Tern");
    }

    @AtEveryDepth
    void aChangeThatWasReadMayBeOverwritten(int depth) {
        openHarbour();
        EnterpriseObject tern = ternWithUnreadCargo(depth);
        tern.takeValueForKey((Integer) tern.valueForKey("cargo") + 5, "cargo");
        saveToStore();
        assertThat(committed("Ship", "Tern", "cargo")).isEqualTo(905);
    }

    @AtEveryDepth
    void anUnreadChangeOutlastsTheSaveOfAnotherAttribute(int depth) {
        openHarbour();
        EnterpriseObject tern = ternWithUnreadCargo(depth);
        tern.takeValueForKey(9, "crew");
        saveToStore();
        tern.takeValueForKey(310, "cargo");
        assertSaveConflicts();
        assertThat(committed("Ship", "Tern", "crew")).isEqualTo(9);
    }

    @AtEveryDepth
    void sortingAndFilteringDoNotClearAnUnreadChange(int depth) {
        openHarbour();
        EnterpriseObject tern = ternWithUnreadCargo(depth);
        SortOrdering.sorted(List.of(tern, ship("Gull")), List.of(SortOrdering.ascending("cargo")));
        assertThat(Qualifier.parse("cargo > 800").filter(List.of(tern))).hasSize(1);
        tern.takeValueForKey(310, "cargo");
        assertSaveConflicts();
    }

    @AtEveryDepth
    void aRefreshSettlesAConflictInFavourOfTheEdit(int depth) {
        openHarbour();
        EnterpriseObject tern = ternWithUnreadCargo(depth);
        tern.takeValueForKey(310, "cargo");
        context.refreshObject(tern);
        saveToStore();
        assertThat(committed("Ship", "Tern", "cargo")).isEqualTo(310);
    }

    @AtEveryDepth
    void aPrefetchIsNoReadOfAToOne(int depth) {
        openHarbour();
        nest(depth);
        EnterpriseObject gull = ship("Gull");
        assertThat(gull.valueForKeyPath("port.name")).isEqualTo("Riga");
        nextDoor(moves("Gull", "Cork"));
        context.prefetch(List.of(gull), "port.ships");
        gull.takeValueForKey(null, "port");
        assertSaveConflicts();
    }

    @AtEveryDepth
    void settingTheStartingValueOverANewerOneIsNotDropped(int depth) {
        openHarbour();
        nest(depth);
        EnterpriseObject tern = ship("Tern");
        nextDoor(sets("Ship", "Tern", "draught", 7.0));
        tern.takeValueForKey(2.5, "draught");
        assertThat(tern.valueForKey("draught")).isEqualTo(2.5);
        saveToStore();
        assertThat(committed("Ship", "Tern", "draught")).isEqualTo(2.5);
    }

    @AtEveryDepth
    void aGroupThatThrowsLeavesNeitherAnEditNorAConflict(int depth) {
        openHarbour();
        EnterpriseObject tern = ternWithUnreadCargo(depth);
        assertThatThrownBy(() -> context.group(() -> {
                    tern.takeValueForKey(1, "cargo");
                    context.deleteObject(tern);
                    throw new UnsupportedOperationException();
                }))
                .isInstanceOf(UnsupportedOperationException.class);
        assertThat(context.hasChanges()).isFalse();
        assertThat(context.canUndo()).isFalse();
        tern.takeValueForKey(3, "crew");
        saveToStore();
        assertThat(committed("Ship", "Tern", "cargo")).isEqualTo(900);
        assertThat(storedNames("Bunk")).hasSize(2);
    }

    @AtEveryDepth
    void aGroupThatThrowsDoesNotSettleAnEarlierConflict(int depth) {
        openHarbour();
        nest(depth);
        EnterpriseObject tern = ship("Tern");
        tern.takeValueForKey(310, "cargo");
        nextDoor(sets("Ship", "Tern", "cargo", 900));
        assertThatThrownBy(() -> context.group(() -> {
                    tern.takeValueForKey(300, "cargo");
                    tern.valueForKey("name");
                    throw new UnsupportedOperationException();
                }))
                .isInstanceOf(UnsupportedOperationException.class);
        assertSaveConflicts();
    }

    @AtEveryDepth
    void aVersionThatWasReadGuardsEveryWrite(int depth) {
        openHarbour();
        nest(depth);
        EnterpriseObject chart = named("Chart", "Sound");
        chart.valueForKey("edition");
        nextDoor(sets("Chart", "Sound", "depth", 9.0));
        chart.valueForKey("name");
        chart.takeValueForKey("Safe", "note");
        assertSaveConflicts();
    }

    @AtEveryDepth
    void underAVersionEvenADoubleConflicts(int depth) {
        openHarbour();
        nest(depth);
        EnterpriseObject chart = named("Chart", "Sound");
        chart.valueForKey("depth");
        nextDoor(sets("Chart", "Sound", "depth", 9.0));
        chart.valueForKey("name");
        chart.takeValueForKey(13.0, "depth");
        assertSaveConflicts();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anObjectThatIsInsertedAgainContinuesFromItsLastVersion(boolean byUndo) {
        openHarbour();
        EnterpriseObject chart = named("Chart", "Sound");
        chart.takeValueForKey("Surveyed", "note");
        context.saveChanges();
        long last = (Long) chart.valueForKey("edition");
        context.deleteObject(chart);
        context.saveChanges();
        if (byUndo) {
            context.undo();
        } else {
            context.insertObject(chart);
        }
        context.saveChanges();
        assertThat((Long) committed("Chart", "Sound", "edition")).isGreaterThan(last);
    }

    @AtEveryDepth
    void anObjectThatAnotherContextDeletedCanBeInsertedAgain(int depth) {
        openHarbour();
        nest(depth);
        EnterpriseObject gull = ship("Gull");
        nextDoor(deletes("Ship", "Gull"));
        context.insertObject(gull);
        saveToStore();
        assertThat(committed("Ship", "Gull", "port.name")).isEqualTo("Riga");
    }

    @Test
    void insertingAgainKeepsTheEditsOfAnObjectWhoseRowIsGone() {
        openHarbour();
        EnterpriseObject gull = ship("Gull");
        gull.takeValueForKey(7, "crew");
        nextDoor(deletes("Ship", "Gull"));
        assertSaveConflicts();
        context.insertObject(gull);
        saveToStore();
        assertThat(committed("Ship", "Gull", "crew")).isEqualTo(7);
    }

    @AtEveryDepth
    void underTheStrategyNoneTheLastWriteWins(int depth) {
        openHarbour();
        database().setUpdateStrategy(UpdateStrategy.NONE);
        EnterpriseObject tern = ternWithUnreadCargo(depth);
        tern.takeValueForKey(310, "cargo");
        elsewhere(sets("Ship", "Tern", "crew", 30));
        saveToStore();
        assertThat(committed("Ship", "Tern", "cargo")).isEqualTo(310);
        assertThat(committed("Ship", "Tern", "crew")).isEqualTo(30);
    }

    @Test
    void aSaveDoesNotMakeTheRestOfItsRowLookFresh() {
        openHarbour();
        EnterpriseObject tern = ship("Tern");
        elsewhere(sets("Ship", "Tern", "draught", 6.0));
        EditingContext later = newContext();
        tern.takeValueForKey(2, "crew");
        context.saveChanges();
        assertThat(later.find("Ship", tern.valueForKey("id")).orElseThrow().valueForKey("draught"))
                .isEqualTo(6.0);
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 29, 30, 61, 62, 63, 66, 126, 131})
    void eachAttributeOfAWideEntityIsTrackedByItself(int column) {
        List<String> gauges = IntStream.range(0, 132).mapToObj(i -> "g" + i).toList();
        open(TestStore.H2, model("""
                {"name": "Panel", "primaryKey": ["id"], "attributes": [ID_AND_NAME, %s]}""".formatted(String.join(
                ",",
                gauges.stream()
                        .map("{\"name\": \"%s\", \"type\": \"int\"}"::formatted)
                        .toList()))));
        elsewhere(other -> create(other, "Panel", "Bridge"));
        String key = gauges.get(column);
        EnterpriseObject panel = named("Panel", "Bridge");
        gauges.stream().filter(gauge -> !gauge.equals(key)).forEach(panel::valueForKey);
        nextDoor(sets("Panel", "Bridge", key, 1));
        panel.valueForKey("name");
        panel.takeValueForKey(2, key);
        context.saveChanges();
        assertThat(committed("Panel", "Bridge", key)).isEqualTo(2);

        nextDoor(sets("Panel", "Bridge", key, 3));
        gauges.stream().filter(gauge -> !gauge.equals(key)).forEach(panel::valueForKey);
        panel.takeValueForKey(4, key);
        assertSaveConflicts();
    }
}
