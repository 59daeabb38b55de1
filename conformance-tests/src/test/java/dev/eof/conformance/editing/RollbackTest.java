package dev.eof.conformance.editing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.conformance.support.AtEveryDepth;
import dev.eof.conformance.support.HarbourTest;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RollbackTest extends HarbourTest {
    private void saveAndRollBack(Runnable edits) {
        database().beginTransaction();
        try {
            edits.run();
            saveToStore();
        } finally {
            database().rollbackTransaction();
        }
    }

    @OnEveryStore
    void aRollbackRestoresTheGraphAndTheWorkCanBeRepeated(TestStore store) {
        openHarbour(store);
        rollBackAndRepeat();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aRollbackReachesNestedContexts(int depth) {
        openHarbour();
        nest(depth);
        rollBackAndRepeat();
    }

    private void rollBackAndRepeat() {
        EnterpriseObject tern = ship("Tern");
        EnterpriseObject skua = ship("Skua");
        EnterpriseObject cork = port("Cork");
        EnterpriseObject arctic = named("Route", "Arctic");
        List<EnterpriseObject> inOslo = many(port("Oslo"), "ships");
        assertThat(inOslo).hasSize(2);
        Runnable work = () -> {
            tern.takeValueForKey(cork, "port");
            many(tern, "routes").add(arctic);
            context.deleteObject(skua);
            create(context, "Ship", "Auk", "port", cork);
        };
        saveAndRollBack(work);
        assertThat(sortedNames(inOslo)).containsExactly("Skua", "Tern");
        assertThat(many(cork, "ships")).isEmpty();
        assertThat(names(many(tern, "routes"))).containsExactly("Baltic");
        assertThat(context.hasChanges()).isFalse();
        work.run();
        saveToStore();
        assertThat(storedNames("Ship")).containsExactly("Auk", "Gull", "Tern");
        assertThat(sortedNames(stored("Port", "Cork", "ships"))).containsExactly("Auk", "Tern");
        assertThat(sortedNames(stored("Ship", "Tern", "routes"))).containsExactly("Arctic", "Baltic");
    }

    @OnEveryStore
    void aLaterSaveDoesNotPublishValuesThatWereRolledBack(TestStore store) {
        openHarbour(store);
        EnterpriseObject watched = named(newContext(), "Ship", "Tern");
        EnterpriseObject tern = ship("Tern");
        saveAndRollBack(() -> {
            tern.takeValueForKey(4.0, "draught");
            context.saveChanges();
            tern.takeValueForKey(5.0, "draught");
        });
        tern.takeValueForKey(11, "crew");
        context.saveChanges();
        assertThat(watched.valueForKey("crew")).isEqualTo(11);
        assertThat(watched.valueForKey("draught")).isEqualTo(2.5);
        assertThat(tern.valueForKey("draught")).isEqualTo(2.5);
    }

    @Test
    void aSaveInADatabaseTransactionIsPublishedAtTheCommit() {
        openHarbour();
        EnterpriseObject watched = named(newContext(), "Ship", "Gull");
        database().beginTransaction();
        ship("Gull").takeValueForKey(1, "cargo");
        context.saveChanges();
        Object before = watched.valueForKey("cargo");
        database().commitTransaction();
        assertThat(before).isEqualTo(500);
        assertThat(watched.valueForKey("cargo")).isEqualTo(1);
    }

    @AtEveryDepth
    void aVersionIsTheCommittedOneAfterARollback(int depth) {
        openHarbour();
        nest(depth);
        EnterpriseObject chart = named("Chart", "Sound");
        long edition = (Long) chart.valueForKey("edition");
        saveAndRollBack(() -> chart.takeValueForKey("Wreck", "note"));
        chart.takeValueForKey("Wreck", "note");
        saveToStore();
        assertThat(committed("Chart", "Sound", "note")).isEqualTo("Wreck");
        assertThat(committed("Chart", "Sound", "edition")).isEqualTo(edition + 1);
    }

    @AtEveryDepth
    void aRolledBackCascadeBringsEveryLevelBack(int depth) {
        openHarbour();
        nest(depth);
        EnterpriseObject tern = ship("Tern");
        EnterpriseObject fore = named("Cabin", "Fore");
        saveAndRollBack(() -> context.deleteObject(tern));
        assertThat(sortedNames(many(tern, "cabins"))).containsExactly("Aft", "Fore");
        assertThat(names(many(fore, "bunks"))).containsExactly("Upper");
        context.deleteObject(tern);
        saveToStore();
        assertThat(storedNames("Bunk")).isEmpty();
    }

    @AtEveryDepth
    void anEditCanBeRepeatedAfterARollback(int depth) {
        openHarbour();
        nest(depth);
        EnterpriseObject gull = ship("Gull");
        saveAndRollBack(() -> gull.takeValueForKey(5, "crew"));
        gull.takeValueForKey(5, "crew");
        saveToStore();
        assertThat(committed("Ship", "Gull", "crew")).isEqualTo(5);
    }

    @AtEveryDepth
    void aRollbackDoesNotHideALaterChangeOfTheSameValue(int depth) {
        openHarbour();
        nest(depth);
        EnterpriseObject gull = ship("Gull");
        saveAndRollBack(() -> gull.takeValueForKey(5, "crew"));
        nextDoor(sets("Ship", "Gull", "crew", 6));
        gull.valueForKey("name");
        gull.takeValueForKey(5, "crew");
        assertSaveConflicts();
    }

    @Test
    void aValueThatWasOnlyReadInsideARolledBackTransactionIsNotKept() {
        openHarbour();
        EditingContext reader = newContext();
        List<EnterpriseObject> seen = new ArrayList<>();
        saveAndRollBack(() -> {
            ship("Gull").takeValueForKey(9.0, "draught");
            context.saveChanges();
            seen.add(named(reader, "Ship", "Gull"));
        });
        assertThat(seen.get(0).valueForKey("draught")).isNull();
    }

    @AtEveryDepth
    void anObjectWhoseInsertWasRolledBackCanBeInsertedAgain(int depth) {
        openHarbour();
        nest(depth);
        EnterpriseObject auk = create(context, "Ship", "Auk", "port", port("Cork"));
        saveAndRollBack(() -> auk.takeValueForKey(4, "crew"));
        context.insertObject(auk);
        saveToStore();
        assertThat(committed("Ship", "Auk", "port.name")).isEqualTo("Cork");
    }

    @AtEveryDepth
    void aReplacementThatWasRolledBackGivesTheKeyBack(int depth) {
        openHarbour();
        nest(depth);
        EnterpriseObject riga = port("Riga");
        EnterpriseObject gull = ship("Gull");
        Object key = riga.valueForKey("id");
        saveAndRollBack(() -> {
            context.deleteObject(riga);
            gull.takeValueForKey(create(context, "Port", "Kiel", "id", key), "port");
        });
        assertThat(gull.valueForKeyPath("port.name")).isEqualTo("Riga");
        assertThat(many(riga, "ships")).containsExactly(gull);
    }
}
