package dev.eof.conformance.editing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.conformance.support.AtEveryDepth;
import dev.eof.conformance.support.HarbourTest;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CompoundKeyTest extends HarbourTest {
    private static final String BERTHS = model("""
            {"name": "Berth", "primaryKey": ["pier", "place"],
             "attributes": [{"name": "pier", "type": "string", "width": 4}, {"name": "place", "type": "int"}, {"name": "name", "type": "string"}],
             "relationships": [{"name": "tugs", "destination": "Tug", "toMany": true, "joins": {"pier": "pier", "place": "place"}}]},
            {"name": "Pump", "primaryKey": ["pier", "nozzle"],
             "attributes": [{"name": "pier", "type": "string", "width": 4}, {"name": "nozzle", "type": "int"}, {"name": "name", "type": "string"}]},
            {"name": "Tug", "primaryKey": ["id"], "attributes": [ID_AND_NAME,
               {"name": "pier", "type": "string", "width": 4}, {"name": "place", "type": "int"}, {"name": "nozzle", "type": "int"}],
             "relationships": [{"name": "berth", "destination": "Berth", "joins": {"pier": "pier", "place": "place"}},
               {"name": "pump", "destination": "Pump", "joins": {"pier": "pier", "nozzle": "nozzle"}}]}""");

    private EnterpriseObject openTug(int depth) {
        open(TestStore.H2, BERTHS);
        elsewhere(other -> {
            for (String name : List.of("E4", "E5", "W4", "W5")) {
                create(other, "Berth", name, "pier", name.substring(0, 1), "place", name.substring(1));
            }
            create(other, "Pump", "Diesel", "pier", "E", "nozzle", 1);
            create(other, "Tug", "Ox", "pier", "E", "place", 4);
        });
        nest(depth);
        return named("Tug", "Ox");
    }

    private static Consumer<EditingContext> moors(String berth) {
        return other -> named(other, "Tug", "Ox").takeValueForKey(named(other, "Berth", berth), "berth");
    }

    @AtEveryDepth
    void aRefreshKeepsACompoundToOneWhole(int depth) {
        EnterpriseObject tug = openTug(depth);
        moors("W4").accept(context);
        elsewhere(moors("E5"));
        context.refreshObject(tug);
        saveToStore();
        assertThat(committed("Tug", "Ox", "berth.name")).isEqualTo("W4");
    }

    @Test
    void aChildAndItsParentThatChangeDifferentColumnsOfAToOneConflict() {
        openTug(0);
        EditingContext child = closing(context.newChildContext());
        moors("W4").accept(child);
        moors("E5").accept(context);
        assertThatThrownBy(child::saveChanges).isInstanceOf(ConflictException.class);
    }

    @AtEveryDepth
    void undoRestoresACompoundToOneWhole(int depth) {
        EnterpriseObject tug = openTug(depth);
        moors("E5").accept(context);
        saveToStore();
        nextDoor(moors("W5"));
        assertThat(tug.valueForKeyPath("berth.name")).isEqualTo("W5");
        context.undo();
        assertThat(tug.valueForKeyPath("berth.name")).isEqualTo("E4");
    }

    @AtEveryDepth
    void aSharedColumnIsClearedWithTheLastToOneThatUsesIt(int depth) {
        EnterpriseObject tug = openTug(depth);
        tug.takeValueForKey(named("Pump", "Diesel"), "pump");
        context.deleteObject(named("Berth", "E4"));
        saveToStore();
        assertThat(committed("Tug", "Ox", "place")).isNull();
        assertThat(committed("Tug", "Ox", "pump.name")).isEqualTo("Diesel");
        tug.takeValueForKey(null, "pump");
        saveToStore();
        assertThat(committed("Tug", "Ox", "pier")).isNull();
    }

    private static String fleets(String generator) {
        return model("""
                {"name": "Fleet", "primaryKey": ["id"], "keyGenerator": "%s", "attributes": [ID_AND_NAME, {"name": "lead", "type": "int"}],
                 "relationships": [
                   {"name": "vessels", "destination": "Vessel", "toMany": true, "joins": {"id": "fleetId"}, "ownsDestination": true},
                   {"name": "flagship", "destination": "Vessel", "joins": {"id": "fleetId", "lead": "pennant"}}]},
                {"name": "Vessel", "primaryKey": ["fleetId", "pennant"],
                 "attributes": [{"name": "fleetId", "type": "int"}, {"name": "pennant", "type": "int"}, {"name": "name", "type": "string"}],
                 "relationships": [{"name": "fleet", "destination": "Fleet", "joins": {"fleetId": "id"}}]}""".formatted(generator));
    }

    @ParameterizedTest(name = "{0}, depth {1}: {2}")
    @CsvSource({
        "counter, 0, join lead number", "counter, 0, lead join number", "counter, 0, number lead join",
        "identity, 0, number join lead", "identity, 0, lead number join", "sequence, 0, join number lead",
        "identity, 1, number join lead", "counter, 1, lead join number"
    })
    void aNewOwnerCanPointAtItsOwnNewMemberInAnyOrder(String generator, int depth, String order) {
        open(TestStore.H2, fleets(generator));
        nest(depth);
        assertCycleIsSavedAndDeleted(order);
    }

    @OnEveryStore
    void aCycleThroughACompoundKeyWorksWithIdentityKeys(TestStore store) {
        open(store, fleets("identity"));
        assertCycleIsSavedAndDeleted("number join lead");
    }

    private void assertCycleIsSavedAndDeleted(String order) {
        EnterpriseObject fleet = create(context, "Fleet", "Home");
        EnterpriseObject vessel = create(context, "Vessel", "Valiant");
        for (String step : order.split(" ")) {
            switch (step) {
                case "join" -> many(fleet, "vessels").add(vessel);
                case "lead" -> fleet.takeValueForKey(vessel, "flagship");
                default -> vessel.takeValueForKey(17, "pennant");
            }
        }
        assertThat(one(fleet, "flagship")).isSameAs(vessel);
        saveToStore();
        assertThat(committed("Fleet", "Home", "flagship.name")).isEqualTo("Valiant");
        assertThat(committed("Vessel", "Valiant", "fleet.lead")).isEqualTo(17);
        context.deleteObject(fleet);
        saveToStore();
        assertThat(storedNames("Vessel")).isEmpty();
    }
}
