package dev.eof.conformance.saving;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.conformance.support.AtEveryDepth;
import dev.eof.conformance.support.HarbourTest;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.testing.TestStore;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReplacementTest extends HarbourTest {
    private void replaceOslo() {
        EnterpriseObject oslo = port("Oslo");
        Object key = oslo.valueForKey("id");
        EnterpriseObject tern = ship("Tern");
        context.deleteObject(oslo);
        many(create(context, "Port", "Bergen", "id", key), "ships").add(tern);
        saveToStore();
        assertThat(storedNames("Port")).containsExactly("Bergen", "Cork", "Riga");
        assertThat(tern.valueForKeyPath("port.name")).isEqualTo("Bergen");
        assertThat(committed("Ship", "Tern", "port.name")).isEqualTo("Bergen");
        assertThat(committed("Ship", "Skua", "portId")).isNull();
    }

    @OnEveryStore
    void aReplacementKeepsOnlyTheMembersThatItIsGiven(TestStore store) {
        openHarbour(store);
        replaceOslo();
    }

    @Test
    void aChildCanReplaceARowUnderItsKey() {
        openHarbour();
        nest(1);
        replaceOslo();
    }

    @OnEveryStore
    void aReplacementCanTakeOverMembersWhoseKeyIsRequired(TestStore store) {
        open(store, model("""
                {"name": "Quay", "primaryKey": ["id"], "attributes": [ID_AND_NAME],
                 "relationships": [{"name": "cranes", "destination": "Crane", "toMany": true, "joins": {"id": "quayId"}}]},
                {"name": "Crane", "primaryKey": ["id"], "attributes": [ID_AND_NAME, {"name": "quayId", "type": "int", "required": true}],
                 "relationships": [{"name": "quay", "destination": "Quay", "joins": {"quayId": "id"}, "required": true}]}"""));
        elsewhere(other -> create(other, "Crane", "Tall", "quay", create(other, "Quay", "Timber", "id", 44)));
        EnterpriseObject crane = named("Crane", "Tall");
        context.deleteObject(named("Quay", "Timber"));
        crane.takeValueForKey(create(context, "Quay", "Stone", "id", 44), "quay");
        context.saveChanges();
        assertThat(storedNames("Quay")).containsExactly("Stone");
        assertThat(committed("Crane", "Tall", "quay.name")).isEqualTo("Stone");
    }

    @AtEveryDepth
    void aReplacementCanRepeatTheLinksOfTheRowThatItReplaces(int depth) {
        openHarbour();
        nest(depth);
        Object key = ship("Tern").valueForKey("id");
        context.deleteObject(ship("Tern"));
        create(context, "Ship", "Auk", "id", key, "routes", List.of(named("Route", "Baltic")));
        saveToStore();
        assertThat(names(stored("Route", "Baltic", "ships"))).containsExactly("Auk");
        assertThat(committed("Ship", "Auk", "cargo")).isNull();
        assertThat(storedNames("Cabin")).isEmpty();
    }

    @Test
    void aReplacementConflictsIfTheRowChanged() {
        openHarbour();
        EnterpriseObject gull = ship("Gull");
        Object key = gull.valueForKey("id");
        context.deleteObject(gull);
        create(context, "Ship", "Auk", "id", key);
        elsewhere(sets("Ship", "Gull", "cargo", 5));
        assertSaveConflicts();
    }

    @AtEveryDepth
    void aToOneFollowsItsKeyToARowOfAnotherSubEntity(int depth) {
        open(TestStore.H2, model("""
                {"name": "Dock", "primaryKey": ["id"], "abstract": true, "attributes": [ID_AND_NAME, {"name": "kind", "type": "string"}],
                 "relationships": [{"name": "hulls", "destination": "Hull", "toMany": true, "joins": {"id": "dockId"}}]},
                {"name": "WetDock", "parent": "Dock", "restrictingQualifier": "kind = 'wet'"},
                {"name": "DryDock", "parent": "Dock", "restrictingQualifier": "kind = 'dry'"},
                {"name": "Hull", "primaryKey": ["id"], "attributes": [ID_AND_NAME, {"name": "dockId", "type": "int"}],
                 "relationships": [{"name": "dock", "destination": "Dock", "joins": {"dockId": "id"}}]}"""));
        elsewhere(other -> create(other, "Hull", "Keel", "dock", create(other, "WetDock", "Basin", "id", 9)));
        nest(depth);
        EnterpriseObject hull = named("Hull", "Keel");
        assertThat(one(hull, "dock").entityName()).isEqualTo("WetDock");
        nextDoor(deletes("Dock", "Basin")
                .andThen(other ->
                        create(other, "DryDock", "Graving", "id", 9, "hulls", List.of(named(other, "Hull", "Keel")))));
        assertThat(hull.valueForKeyPath("dock.name")).isEqualTo("Graving");
        assertThat(one(hull, "dock").entityName()).isEqualTo("DryDock");
        assertThat(many(one(hull, "dock"), "hulls")).containsExactly(hull);
    }
}
