package dev.eof.conformance.editing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.ValidationException;
import dev.eof.conformance.support.AtEveryDepth;
import dev.eof.conformance.support.HarbourTest;
import dev.eof.testing.TestStore;
import java.util.ArrayList;
import java.util.List;
import java.util.ListIterator;
import org.junit.jupiter.api.Test;

class LiveListTest extends HarbourTest {
    private List<EnterpriseObject> ports;

    private void openLists(int depth) {
        openHarbour();
        nest(depth);
        ports = context.fetch(FetchSpecification.of("Port"));
    }

    private void assertOnlyIn(String port, EnterpriseObject ship) {
        assertThat(names(ports.stream()
                        .filter(each -> many(each, "ships").contains(ship))
                        .toList()))
                .containsExactly(port);
        assertThat(ship.valueForKeyPath("port.name")).isEqualTo(port);
    }

    @AtEveryDepth
    void keptListsFollowAnotherContextsSave(int depth) {
        openLists(depth);
        List<EnterpriseObject> inOslo = many(port("Oslo"), "ships");
        List<EnterpriseObject> routes = many(ship("Tern"), "routes");
        assertThat(inOslo).hasSize(2);
        assertThat(routes).hasSize(1);
        nextDoor(moves("Gull", "Oslo").andThen(deletes("Ship", "Skua")));
        nextDoor(other ->
                named(other, "Ship", "Tern").takeValueForKey(List.of(named(other, "Route", "Arctic")), "routes"));
        assertThat(sortedNames(inOslo)).containsExactly("Gull", "Tern");
        assertThat(names(routes)).containsExactly("Arctic");
    }

    @AtEveryDepth
    void anEditedMemberStaysInTheListOfTheOwnerThatItShows(int depth) {
        openLists(depth);
        EnterpriseObject gull = ship("Gull");
        gull.takeValueForKey(3, "crew");
        nextDoor(moves("Gull", "Cork"));
        assertOnlyIn("Riga", gull);
        context.refreshObject(gull);
        assertOnlyIn("Cork", gull);
    }

    @AtEveryDepth
    void aMemberThatAnotherProcessMovedIsInOneList(int depth) {
        openLists(depth);
        EnterpriseObject gull = ship("Gull");
        elsewhere(moves("Gull", "Oslo"));
        ports.forEach(port -> many(port, "ships").size());
        assertOnlyIn((String) gull.valueForKeyPath("port.name"), gull);
    }

    @AtEveryDepth
    void revertingAMoveShowsWhereOthersPutTheMember(int depth) {
        openLists(depth);
        EnterpriseObject gull = ship("Gull");
        many(port("Riga"), "ships").remove(gull);
        nextDoor(moves("Gull", "Oslo"));
        assertThat(many(port("Oslo"), "ships")).doesNotContain(gull);
        context.revert();
        assertOnlyIn("Oslo", gull);
    }

    @AtEveryDepth
    void aMemberWhoseRemovalWasUndoneLeavesWhenOthersDeleteIt(int depth) {
        openLists(depth);
        List<EnterpriseObject> inOslo = many(port("Oslo"), "ships");
        inOslo.clear();
        context.undo();
        nextDoor(deletes("Ship", "Skua"));
        assertThat(names(inOslo)).containsExactly("Tern");
    }

    @AtEveryDepth
    void aRefreshingFetchPutsNewAndMovedRowsInTheirLists(int depth) {
        openLists(depth);
        List<EnterpriseObject> inCork = many(port("Cork"), "ships");
        assertThat(inCork).isEmpty();
        elsewhere(moves("Skua", "Cork")
                .andThen(other -> create(other, "Ship", "Auk", "port", named(other, "Port", "Cork"))));
        List<EnterpriseObject> ships =
                context.fetch(FetchSpecification.of("Ship").refreshing());
        assertThat(sortedNames(inCork)).containsExactly("Auk", "Skua");
        assertThat(ships).containsAll(inCork);
    }

    @Test
    void aListSaysWhyItTakesNeitherNullNorAPosition() {
        openLists(0);
        List<EnterpriseObject> inCork = many(port("Cork"), "ships");
        assertThatThrownBy(() -> inCork.add(null))
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining("expected an object of Ship, not null");
        assertThatThrownBy(() -> inCork.add(0, ship("Gull"))).hasMessageContaining("Port.ships has no order");
        assertThat(context.hasChanges()).isFalse();
    }

    @Test
    void aRowThatASaveFoundGoneLeavesItsList() {
        openLists(0);
        List<EnterpriseObject> inRiga = many(port("Riga"), "ships");
        inRiga.get(0).takeValueForKey(2, "crew");
        elsewhere(deletes("Ship", "Gull"));
        assertSaveConflicts();
        context.revert();
        assertThat(inRiga).isEmpty();
    }

    @AtEveryDepth
    void aBackwardIteratorSeesTheMembersAsTheyWere(int depth) {
        openLists(depth);
        List<EnterpriseObject> inOslo = many(port("Oslo"), "ships");
        List<EnterpriseObject> seen = new ArrayList<>();
        for (ListIterator<EnterpriseObject> ships = inOslo.listIterator(2); ships.hasPrevious(); ) {
            seen.add(ships.previous());
            inOslo.clear();
            inOslo.add(ship("Gull"));
        }
        assertThat(sortedNames(seen)).containsExactly("Skua", "Tern");
    }

    @AtEveryDepth
    void streamsAndBulkRemovalsMayEditTheirList(int depth) {
        openLists(depth);
        List<EnterpriseObject> inCork = many(port("Cork"), "ships");
        many(port("Oslo"), "ships").stream().forEach(inCork::add);
        inCork.addAll(many(port("Riga"), "ships"));
        inCork.removeIf(ship -> ship.valueForKey("name").equals("Skua"));
        saveToStore();
        assertThat(sortedNames(stored("Port", "Cork", "ships"))).containsExactly("Gull", "Tern");
    }

    @AtEveryDepth
    void aListOfKeysAndItsInverseAgree(int depth) {
        open(TestStore.H2, model("""
                {"name": "Flag", "primaryKey": ["id"], "attributes": [ID_AND_NAME],
                 "relationships": [{"name": "signals", "destination": "Signal", "toMany": true, "joins": {"id": "flagIds"}}]},
                {"name": "Signal", "primaryKey": ["id"],
                 "attributes": [ID_AND_NAME, {"name": "flagIds", "type": "list", "elementType": "int"}],
                 "relationships": [{"name": "flags", "destination": "Flag", "toMany": true, "joins": {"flagIds": "id"}}]}"""));
        elsewhere(other -> create(
                other, "Signal", "Distress", "flags", List.of(create(other, "Flag", "N"), create(other, "Flag", "C"))));
        nest(depth);
        EnterpriseObject distress = named("Signal", "Distress");
        List<EnterpriseObject> withN = many(named("Flag", "N"), "signals");
        assertThat(withN).containsExactly(distress);
        nextDoor(other -> create(other, "Signal", "No", "flags", List.of(named(other, "Flag", "N"))));
        assertThat(sortedNames(withN)).containsExactly("Distress", "No");
        many(create(context, "Flag", "V"), "signals").add(distress);
        withN.remove(distress);
        assertThat(names(many(distress, "flags"))).containsExactly("C", "V");
        context.undo();
        assertThat(names(many(distress, "flags"))).containsExactly("N", "C", "V");
        context.deleteObject(named("Flag", "C"));
        elsewhere(other -> create(other, "Signal", "Yes", "flags", List.of(named(other, "Flag", "C"))));
        saveToStore();
        assertThat(names(stored("Signal", "Distress", "flags"))).containsExactly("N", "V");
        assertThat(committed("Signal", "Yes", "flagIds")).isEqualTo(List.of());
    }
}
