package dev.eof.conformance.fetching;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.SortOrdering;
import dev.eof.conformance.support.AtEveryDepth;
import dev.eof.conformance.support.HarbourTest;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The rows of a large fetch get their shared snapshots late, which must make no difference. */
class ChangesAfterALargeFetchTest extends HarbourTest {
    private static final int ROWS = 1300;

    private List<EnterpriseObject> ships;

    private void fetchAll(int depth) {
        openNew(TestStore.H2, HARBOUR);
        elsewhere(other -> {
            create(other, "Port", "Cork");
            IntStream.range(0, ROWS).forEach(i -> create(other, "Ship", "Ship " + i, "id", i, "cargo", i));
        });
        context = newContext();
        nest(depth);
        ships = context.fetch(FetchSpecification.of("Ship").orderBy(SortOrdering.ascending("id")));
    }

    @AtEveryDepth
    void anotherContextsSavesArriveAtBothEndsOfTheFetch(int depth) {
        fetchAll(depth);
        assertThat(ships.get(1200).valueForKey("cargo")).isEqualTo(1200);
        nextDoor(sets("Ship", "Ship 3", "cargo", -1)
                .andThen(sets("Ship", "Ship 1200", "cargo", -2))
                .andThen(moves("Ship 1299", "Cork")));
        assertThat(ships.get(3).valueForKey("cargo")).isEqualTo(-1);
        assertThat(many(port("Cork"), "ships")).containsExactly(ships.get(1299));
        ships.get(1200).valueForKey("name");
        ships.get(1200).takeValueForKey(1201, "cargo");
        assertSaveConflicts();
    }

    @AtEveryDepth
    void anotherContextsDeleteArrives(int depth) {
        fetchAll(depth);
        nextDoor(deletes("Ship", "Ship 1250"));
        assertThat(context.find("Ship", 1250)).isEmpty();
        assertThat(context.find("Ship", 1251)).containsSame(ships.get(1251));
    }

    @Test
    void aSaveFromAnotherLargeFetchArrives() {
        fetchAll(0);
        nextDoor(other -> other.fetch(FetchSpecification.of("Ship")).forEach(ship -> ship.takeValueForKey(5, "crew")));
        assertThat(ships).hasSize(ROWS).allMatch(ship -> Integer.valueOf(5).equals(ship.valueForKey("crew")));
    }

    @Test
    void settingTheStartingValueOverANewerOneIsNotDropped() {
        fetchAll(0);
        nextDoor(sets("Ship", "Ship 1100", "draught", 3.0));
        ships.get(1100).takeValueForKey(null, "draught");
        context.saveChanges();
        assertThat(committed("Ship", "Ship 1100", "draught")).isNull();
    }

    @Test
    void anInvalidationReachesEveryRow() {
        fetchAll(0);
        elsewhere(sets("Ship", "Ship 1111", "cargo", 0));
        coordinator.invalidateAllObjects();
        assertThat(ships.get(1111).valueForKey("cargo")).isEqualTo(0);
    }

    /** The first saves each find their row on its page, and the later ones find the snapshots that were made at last. */
    @Test
    void aLongRunOfSavesArrivesOneByOne() {
        fetchAll(0);
        List<EnterpriseObject> others =
                newContext().fetch(FetchSpecification.of("Ship").orderBy(SortOrdering.ascending("id")));
        EditingContext writer = EditingContext.of(others.get(0));
        for (int i = 0; i < ROWS; i += 2) {
            others.get(i).takeValueForKey(-i, "cargo");
            writer.saveChanges();
            assertThat(ships.get(i).valueForKey("cargo")).isEqualTo(-i);
            assertThat(ships.get(i + 1).valueForKey("cargo")).isEqualTo(i + 1);
        }
    }
}
