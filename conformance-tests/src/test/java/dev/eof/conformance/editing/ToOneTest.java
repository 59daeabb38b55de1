package dev.eof.conformance.editing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.ObjectNotFoundException;
import dev.eof.api.ValidationException;
import dev.eof.conformance.support.AtEveryDepth;
import dev.eof.conformance.support.HarbourTest;
import dev.eof.testing.TestStore;
import java.time.Month;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ToOneTest extends HarbourTest {
    private static final String CREW = model("""
            {"name": "Sailor", "primaryKey": ["id"], "attributes": [ID_AND_NAME, {"name": "passId", "type": "int"}],
             "relationships": [{"name": "oilskin", "destination": "Oilskin", "joins": {"id": "sailorId"}},
               {"name": "pass", "destination": "Pass", "joins": {"passId": "id"}, "ownsDestination": true}]},
            {"name": "Pass", "primaryKey": ["id"], "attributes": [ID_AND_NAME]},
            {"name": "Gear", "primaryKey": ["id"], "abstract": true,
             "attributes": [ID_AND_NAME, {"name": "kind", "type": "string"}, {"name": "sailorId", "type": "int"}],
             "relationships": [{"name": "sailor", "destination": "Sailor", "joins": {"sailorId": "id"}}]},
            {"name": "Oilskin", "parent": "Gear", "restrictingQualifier": "kind = 'oilskin'"},
            {"name": "Knife", "parent": "Gear", "restrictingQualifier": "kind = 'knife'"}""");

    private void openCrew(int depth) {
        open(TestStore.H2, CREW);
        elsewhere(other -> {
            EnterpriseObject mate = create(other, "Sailor", "Mate", "pass", create(other, "Pass", "Old"));
            create(other, "Sailor", "Cook", "pass", create(other, "Pass", "Galley"));
            create(other, "Oilskin", "Yellow", "sailor", mate);
            create(other, "Oilskin", "Black");
            create(other, "Knife", "Sharp", "sailor", mate);
        });
        nest(depth);
    }

    @ParameterizedTest
    @CsvSource({"sailor, 0", "sailorId, 0", "sailor, 1", "sailorId, 1"})
    void anInheritedToOneOrItsKeyDisplacesOnlyTheFormerPartner(String key, int depth) {
        openCrew(depth);
        EnterpriseObject mate = named("Sailor", "Mate");
        named("Oilskin", "Black").takeValueForKey(key.equals("sailor") ? mate : mate.valueForKey("id"), key);
        assertThat(mate.valueForKeyPath("oilskin.name")).isEqualTo("Black");
        saveToStore();
        assertThat(committed("Gear", "Yellow", "sailorId")).isNull();
        assertThat(committed("Gear", "Sharp", "sailor.name")).isEqualTo("Mate");
    }

    @AtEveryDepth
    void undoGivesADisplacedPartnerItsPlaceBack(int depth) {
        openCrew(depth);
        EnterpriseObject mate = named("Sailor", "Mate");
        named("Oilskin", "Black").takeValueForKey(mate, "sailor");
        context.undo();
        assertThat(mate.valueForKeyPath("oilskin.name")).isEqualTo("Yellow");
        assertThat(context.hasChanges()).isFalse();
    }

    @AtEveryDepth
    void anOwnerThatHoldsTheKeyOrphansWhatItLetsGo(int depth) {
        openCrew(depth);
        named("Sailor", "Mate").takeValueForKey(create(context, "Pass", "Draft"), "pass");
        named("Sailor", "Mate").takeValueForKey(create(context, "Pass", "New"), "pass");
        named("Sailor", "Cook").takeValueForKey(null, "passId");
        saveToStore();
        assertThat(storedNames("Pass")).containsExactly("New");
    }

    @AtEveryDepth
    void anOwnedToOneThatIsHandedOnSurvivesItsFormerOwner(int depth) {
        openCrew(depth);
        EnterpriseObject cook = named("Sailor", "Cook");
        cook.takeValueForKey(null, "pass");
        named("Sailor", "Mate").takeValueForKey(named("Pass", "Galley"), "pass");
        context.deleteObject(cook);
        saveToStore();
        assertThat(storedNames("Pass")).containsExactly("Galley");
    }

    @AtEveryDepth
    void anOwnerThatIsDeletedAfterLettingGoLeavesNoOrphan(int depth) {
        openCrew(depth);
        EnterpriseObject cook = named("Sailor", "Cook");
        cook.takeValueForKey(null, "pass");
        context.deleteObject(cook);
        saveToStore();
        assertThat(storedNames("Pass")).containsExactly("Old");
    }

    @AtEveryDepth
    void aToOneLeadsToWhicheverNewObjectHasItsKey(int depth) {
        openHarbour();
        nest(depth);
        EnterpriseObject gull = ship("Gull");
        gull.takeValueForKey(70_000, "portId");
        assertThatThrownBy(() -> gull.valueForKeyPath("port.name")).isInstanceOf(ObjectNotFoundException.class);
        EnterpriseObject first = create(context, "Port", "Vigo", "id", 70_000);
        assertThat(one(gull, "port")).isSameAs(first);
        assertThat(many(first, "ships")).containsExactly(gull);
        saveToStore();
        assertThat(one(gull, "port")).isSameAs(first);
        assertThat(committed("Ship", "Gull", "port.name")).isEqualTo("Vigo");
    }

    @AtEveryDepth
    void aForeignKeyMayLeadToAUniqueAttribute(int depth) {
        open(TestStore.H2, model("""
                {"name": "Nation", "primaryKey": ["id"],
                 "attributes": [ID_AND_NAME, {"name": "code", "type": "string", "width": 2, "unique": true}],
                 "relationships": [{"name": "yachts", "destination": "Yacht", "toMany": true, "joins": {"code": "flag"}}]},
                {"name": "Yacht", "primaryKey": ["id"], "attributes": [ID_AND_NAME, {"name": "flag", "type": "string", "width": 2}],
                 "relationships": [{"name": "nation", "destination": "Nation", "joins": {"flag": "code"}}]}"""));
        elsewhere(other -> create(other, "Yacht", "Breeze", "nation", create(other, "Nation", "Malta", "code", "MT")));
        nest(depth);
        EnterpriseObject breeze = named("Yacht", "Breeze");
        EnterpriseObject malta = one(breeze, "nation");
        nextDoor(other -> create(other, "Yacht", "Calm", "flag", "MT"));
        assertThat(sortedNames(many(malta, "yachts"))).containsExactly("Breeze", "Calm");
        breeze.takeValueForKey("PA", "flag");
        EnterpriseObject panama = create(context, "Nation", "Panama", "code", "PA");
        assertThat(one(breeze, "nation")).isSameAs(panama);
        assertThat(many(panama, "yachts")).containsExactly(breeze);
        context.deleteObject(malta);
        EnterpriseObject successor = create(context, "Nation", "Gozo", "code", "MT");
        named("Yacht", "Calm").takeValueForKey(successor, "nation");
        saveToStore();
        assertThat(committed("Yacht", "Breeze", "nation.name")).isEqualTo("Panama");
        assertThat(committed("Yacht", "Calm", "nation.name")).isEqualTo("Gozo");
    }

    @AtEveryDepth
    void aToOneRefusesAKeyThatItsEnumLacks(int depth) {
        open(TestStore.H2, model("""
                {"name": "Season", "primaryKey": ["name"], "attributes": [{"name": "name", "type": "string", "width": 20}]},
                {"name": "Cruise", "primaryKey": ["id"],
                 "attributes": [ID_AND_NAME, {"name": "starts", "type": "enum", "valueClass": "java.time.Month"}],
                 "relationships": [{"name": "season", "destination": "Season", "joins": {"starts": "name"}}]}"""));
        elsewhere(other -> {
            create(other, "Season", "MONSOON");
            create(other, "Cruise", "Fjords", "season", create(other, "Season", "MAY"));
        });
        nest(depth);
        assertThatThrownBy(() -> {
                    named("Cruise", "Fjords").takeValueForKey(named("Season", "MONSOON"), "season");
                    saveToStore();
                })
                .isInstanceOf(ValidationException.class);
        assertThat(committed("Cruise", "Fjords", "starts")).isEqualTo(Month.MAY);
    }

    @AtEveryDepth
    void ownersThatHoldTheKeyCanExchangeWhatTheyOwn(int depth) {
        openCrew(depth);
        named("Sailor", "Mate").takeValueForKey(named("Pass", "Galley"), "pass");
        named("Sailor", "Cook").takeValueForKey(named("Pass", "Old"), "pass");
        saveToStore();
        assertThat(committed("Sailor", "Mate", "pass.name")).isEqualTo("Galley");
        assertThat(committed("Sailor", "Cook", "pass.name")).isEqualTo("Old");
    }

    @AtEveryDepth
    void anOwnedToOneThatWasAssignedAndSavedCanBeUndoneAndRedone(int depth) {
        openCrew(depth);
        context.group(() -> named("Sailor", "Cook").takeValueForKey(create(context, "Pass", "New"), "pass"));
        saveToStore();
        context.undo();
        saveToStore();
        assertThat(storedNames("Pass")).containsExactly("Galley", "Old");
        context.redo();
        saveToStore();
        assertThat(storedNames("Pass")).containsExactly("New", "Old");
        assertThat(committed("Sailor", "Cook", "pass.name")).isEqualTo("New");
    }

    @AtEveryDepth
    void aPartnerThatAnotherContextGaveIsDisplacedToo(int depth) {
        openCrew(depth);
        EnterpriseObject cook = named("Sailor", "Cook");
        assertThat(one(cook, "oilskin")).isNull();
        nextDoor(other -> create(other, "Oilskin", "Green", "sailor", named(other, "Sailor", "Cook")));
        named("Oilskin", "Black").takeValueForKey(cook, "sailor");
        saveToStore();
        assertThat(committed("Oilskin", "Green", "sailorId")).isNull();
        assertThat(committed("Sailor", "Cook", "oilskin.name")).isEqualTo("Black");
    }
}
