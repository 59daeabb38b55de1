package dev.eof.conformance.saving;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.ValidationException;
import dev.eof.conformance.support.AtEveryDepth;
import dev.eof.conformance.support.HarbourTest;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.testing.TestStore;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RulesAtTheSaveTest extends HarbourTest {
    private static final String YARDS = model("""
            {"name": "Yard", "primaryKey": ["id"], "attributes": [ID_AND_NAME],
             "relationships": [{"name": "hulls", "destination": "Hull", "toMany": true, "joins": {"id": "yardId"}, "deleteRule": "deny"}]},
            {"name": "Hull", "primaryKey": ["id"], "attributes": [ID_AND_NAME, {"name": "yardId", "type": "int"}],
             "relationships": [{"name": "yard", "destination": "Yard", "joins": {"yardId": "id"}}]}""");

    private static final String VOYAGES = model("""
            {"name": "Voyage", "primaryKey": ["id"], "attributes": [ID_AND_NAME],
             "relationships": [{"name": "calls", "destination": "Stop", "toMany": true, "joins": {"id": "voyageId"}, "ownsDestination": true}]},
            {"name": "Island", "primaryKey": ["id"], "attributes": [ID_AND_NAME],
             "relationships": [{"name": "calls", "destination": "Stop", "toMany": true, "joins": {"id": "islandId"}, "ownsDestination": true}]},
            {"name": "Stop", "primaryKey": ["voyageId", "islandId"],
             "attributes": [{"name": "voyageId", "type": "int"}, {"name": "islandId", "type": "int"}, {"name": "name", "type": "string"}],
             "relationships": [{"name": "voyage", "destination": "Voyage", "joins": {"voyageId": "id"}},
               {"name": "island", "destination": "Island", "joins": {"islandId": "id"}},
               {"name": "crates", "destination": "Crate", "toMany": true, "joins": {"voyageId": "voyageId", "islandId": "islandId"}, "deleteRule": "cascade"}]},
            {"name": "Crate", "primaryKey": ["id"],
             "attributes": [ID_AND_NAME, {"name": "voyageId", "type": "int"}, {"name": "islandId", "type": "int"}]}""");

    @OnEveryStore
    void rulesReachTheMembersThatAnotherProcessAddedAfterTheDelete(TestStore store) {
        openHarbour(store);
        deleteWhileOthersAdd();
    }

    @Test
    void aChildsDeleteReachesLateMembersToo() {
        openHarbour();
        nest(1);
        deleteWhileOthersAdd();
    }

    private void deleteWhileOthersAdd() {
        context.deleteObject(ship("Tern"));
        context.deleteObject(port("Cork"));
        elsewhere(moves("Gull", "Cork").andThen(other -> {
            create(
                    other,
                    "Bunk",
                    "Spare",
                    "cabin",
                    create(other, "Cabin", "Mid", "ship", named(other, "Ship", "Tern")));
            create(other, "Bunk", "Cot", "cabin", named(other, "Cabin", "Aft"));
            many(named(other, "Route", "Arctic"), "ships").add(named(other, "Ship", "Tern"));
        }));
        saveToStore();
        assertThat(storedNames("Cabin")).isEmpty();
        assertThat(storedNames("Bunk")).isEmpty();
        assertThat(context.count(FetchSpecification.of("Licence"))).isZero();
        assertThat(committed("Ship", "Gull", "portId")).isNull();
    }

    @Test
    void aMemberThatWasLoadedBeforeAnotherProcessMovedItInIsNotLeftDangling() {
        openHarbour(TestStore.CSV);
        EnterpriseObject gull = ship("Gull");
        context.deleteObject(port("Cork"));
        elsewhere(moves("Gull", "Cork"));
        context.saveChanges();
        assertThat(committed("Ship", "Gull", "portId")).isNull();
        assertThat(gull.valueForKey("port")).isNull();
    }

    @OnEveryStore
    void denyAsksTheStoreForThePresentMembers(TestStore store) {
        open(store, YARDS);
        elsewhere(other -> create(other, "Yard", "Clyde"));
        EnterpriseObject yard = named("Yard", "Clyde");
        assertThat(many(yard, "hulls")).isEmpty();
        context.deleteObject(yard);
        elsewhere(other -> create(other, "Hull", "Keel", "yard", named(other, "Yard", "Clyde")));
        assertThatThrownBy(context::saveChanges).isInstanceOf(ValidationException.class);
        assertThat(committed("Hull", "Keel", "yard.name")).isEqualTo("Clyde");
    }

    @Test
    void denyIgnoresAMemberThatAnotherProcessHasDeleted() {
        open(TestStore.H2, YARDS);
        elsewhere(other -> create(other, "Hull", "Keel", "yard", create(other, "Yard", "Clyde")));
        EnterpriseObject yard = named("Yard", "Clyde");
        assertThat(many(yard, "hulls")).hasSize(1);
        elsewhere(deletes("Hull", "Keel"));
        context.deleteObject(yard);
        context.saveChanges();
        assertThat(storedNames("Yard")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"Voyage, Spring, 0", "Island, Skye, 0", "Voyage, Spring, 1", "Island, Skye, 2"})
    void eitherOwnerOrphansALinkAndItsCascadeRuns(String entity, String name, int depth) {
        open(TestStore.H2, VOYAGES);
        elsewhere(other -> {
            EnterpriseObject voyage = create(other, "Voyage", "Spring");
            for (String island : List.of("Skye", "Mull")) {
                EnterpriseObject stop =
                        create(other, "Stop", island, "voyage", voyage, "island", create(other, "Island", island));
                many(stop, "crates").add(create(other, "Crate", island));
            }
        });
        nest(depth);
        many(named(entity, name), "calls").remove(named("Stop", "Skye"));
        saveToStore();
        assertThat(storedNames("Stop")).containsExactly("Mull");
        assertThat(storedNames("Crate")).containsExactly("Mull");
        assertThat(names(many(named("Voyage", "Spring"), "calls"))).containsExactly("Mull");
        assertThat(many(named("Island", "Skye"), "calls")).isEmpty();
    }

    @AtEveryDepth
    void whatIsMovedOutOfAnOrphanIsSpared(int depth) {
        openHarbour();
        nest(depth);
        named("Cabin", "Aft").takeValueForKey(null, "shipId");
        create(context, "Bunk", "Cot", "cabin", named("Cabin", "Aft"));
        many(named("Cabin", "Fore"), "bunks").add(named("Bunk", "Lower"));
        saveToStore();
        assertThat(storedNames("Cabin")).containsExactly("Fore");
        assertThat(storedNames("Bunk")).containsExactly("Lower", "Upper");
    }

    @AtEveryDepth
    void aCascadeDoesNotTakeAMemberThatAnotherProcessMovedAway(int depth) {
        openHarbour();
        nest(depth);
        context.deleteObject(named("Cabin", "Fore"));
        elsewhere(other -> named(other, "Bunk", "Upper").takeValueForKey(named(other, "Cabin", "Aft"), "cabin"));
        assertSaveConflicts();
        assertThat(committed("Bunk", "Upper", "cabin.name")).isEqualTo("Aft");
    }

    @AtEveryDepth
    void aCascadeReachesAMemberThatAnotherProcessMovedInAfterItWasLoaded(int depth) {
        openHarbour();
        nest(depth);
        EnterpriseObject lower = named("Bunk", "Lower");
        context.deleteObject(named("Cabin", "Fore"));
        elsewhere(other -> named(other, "Bunk", "Lower").takeValueForKey(named(other, "Cabin", "Fore"), "cabin"));
        saveToStore();
        assertThat(storedNames("Bunk")).isEmpty();
        assertThat(many(named("Cabin", "Aft"), "bunks")).doesNotContain(lower);
    }

    @AtEveryDepth
    void aChildOrRootOrphansAnUnsavedMemberThatItRemoves(int depth) {
        openHarbour();
        create(context, "Bunk", "Spare", "cabin", create(context, "Cabin", "Mid", "ship", ship("Gull")));
        nest(depth);
        many(ship("Gull"), "cabins").clear();
        saveToStore();
        assertThat(storedNames("Cabin")).containsExactly("Aft", "Fore");
        assertThat(storedNames("Bunk")).containsExactly("Lower", "Upper");
    }
}
