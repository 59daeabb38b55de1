package dev.eof.conformance.saving;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.conformance.support.AtEveryDepth;
import dev.eof.conformance.support.HarbourTest;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.testing.TestStore;
import java.util.List;

class ReadBackTest extends HarbourTest {
    private static final String LOGS = model("""
            {"name": "Logbook", "primaryKey": ["id"], "attributes": [ID_AND_NAME],
             "relationships": [{"name": "entries", "destination": "Entry", "toMany": true, "joins": {"id": "bookId"}, "deleteRule": "noAction"}]},
            {"name": "Entry", "externalName": "ENTRY", "primaryKey": ["id"], "attributes": [ID_AND_NAME, {"name": "knots", "type": "int"},
               {"name": "bookId", "externalName": "BOOK", "type": "int", "readOnly": true}],
             "relationships": [{"name": "book", "destination": "Logbook", "joins": {"bookId": "id"}}]}""");

    @OnEveryStore
    void aSaveLeavesNoFaultThatCouldHideAConflict(TestStore store) {
        open(store, LOGS);
        EnterpriseObject entry = create(context, "Entry", "Noon", "knots", 6);
        context.saveChanges();
        assertThat(entry.isFault()).isFalse();
        elsewhere(sets("Entry", "Noon", "knots", 14));
        entry.takeValueForKey(7, "knots");
        assertSaveConflicts();
    }

    @OnEveryStore
    void theResultOfATransactionIsReadableAfterItsReadBack(TestStore store) {
        open(store, LOGS);
        EnterpriseObject entry = coordinator.transactionResult(work -> create(work, "Entry", "Dusk", "knots", 3));
        assertThat(entry.valueForKey("id")).isEqualTo(committed("Entry", "Dusk", "id"));
        assertThat(entry.valueForKey("knots")).isEqualTo(3);
    }

    @AtEveryDepth
    void aForeignKeyThatTheStoreComputesMovesTheMemberBetweenLists(int depth) {
        openNew(TestStore.H2, LOGS);
        sql(
                "ALTER TABLE ENTRY DROP COLUMN BOOK",
                "ALTER TABLE ENTRY ADD BOOK INT GENERATED ALWAYS AS (\"knots\" / 10)");
        nextDoor(other -> List.of(0, 1).forEach(id -> create(other, "Logbook", "Book " + id, "id", id)));
        nest(depth);
        List<EnterpriseObject> slow = many(named("Logbook", "Book 0"), "entries");
        List<EnterpriseObject> fast = many(named("Logbook", "Book 1"), "entries");
        assertThat(slow).isEmpty();
        assertThat(fast).isEmpty();
        EnterpriseObject entry = create(context, "Entry", "Dawn", "knots", 4);
        saveToStore();
        assertThat(slow).containsExactly(entry);
        entry.takeValueForKey(15, "knots");
        saveToStore();
        assertThat(slow).isEmpty();
        assertThat(fast).containsExactly(entry);
    }
}
