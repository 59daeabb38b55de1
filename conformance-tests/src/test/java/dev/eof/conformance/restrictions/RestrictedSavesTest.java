package dev.eof.conformance.restrictions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.DatabaseContext;
import dev.eof.api.ConflictException;
import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.ObjectNotFoundException;
import dev.eof.api.Qualifier;
import dev.eof.api.ValidationException;
import dev.eof.api.Violation;
import dev.eof.conformance.support.GraphTest;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a restricted context may save, and what it learns when a save fails. */
class RestrictedSavesTest extends GraphTest {
    static final String MODEL = """
            {"name": "desk", "entities": [
              {"name": "Folder", "primaryKey": ["id"],
               "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string"},
                 {"name": "tenant", "type": "int"}, {"name": "code", "type": "int", "unique": true},
                 {"name": "linkIds", "type": "list", "elementType": "int"}],
               "relationships": [
                 {"name": "notes", "destination": "Note", "toMany": true, "joins": {"id": "folderId"}, "deleteRule": "cascade"},
                 {"name": "pins", "destination": "Note", "toMany": true, "joins": {"id": "pinnedId"}, "deleteRule": "deny"},
                 {"name": "copies", "destination": "Note", "toMany": true, "joins": {"code": "copyCode"}, "updateRule": "cascade"},
                 {"name": "links", "destination": "Note", "toMany": true, "joins": {"linkIds": "id"}}]},
              {"name": "Note", "primaryKey": ["id"],
               "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string"},
                 {"name": "tenant", "type": "int"}, {"name": "loose", "type": "int", "usedForLocking": false},
                 {"name": "deleted", "type": "boolean"}, {"name": "folderId", "type": "int"},
                 {"name": "pinnedId", "type": "int"}, {"name": "copyCode", "type": "int"}],
               "relationships": [{"name": "folder", "destination": "Folder", "joins": {"folderId": "id"}}]}]}""";

    @BeforeEach
    void fill() {
        open(TestStore.H2, MODEL);
        elsewhere(other -> {
            create(other, "Folder", "ours", "id", 1, "tenant", 1, "code", 10);
            create(other, "Folder", "theirs", "id", 2, "tenant", 2);
            create(other, "Note", "live", "id", 1, "tenant", 1, "loose", 1, "deleted", false, "folderId", 1);
        });
    }

    private void addNote(int tenant, boolean deleted, String key, int value) {
        elsewhere(other -> create(other, "Note", "extra", "id", 2, "tenant", tenant, "deleted", deleted, key, value));
    }

    private void restrict(String entity, String qualifier) {
        context.restrict(entity, Qualifier.parse(qualifier));
    }

    private void hideDeleted() {
        context.restrictReading("Note", Qualifier.parse("deleted = false"));
    }

    private void saveIsRefused(String problem) {
        assertThatThrownBy(context::saveChanges)
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining(problem);
    }

    @Test
    void validateNamesTheKeyThatLeadsOutside() {
        restrict("Note", "tenant = 1");
        EnterpriseObject note = create(context, "Note", "new", "id", 5, "tenant", 2);
        assertThat(context.validate(note)).extracting(Violation::key).containsExactly("tenant");
        note.takeValueForKey(1, "tenant");
        assertThat(context.validate(note)).isEmpty();
    }

    @Test
    void aPathIsJudgedThroughNewObjectsThatHaveNoKeysYet() {
        restrict("Note", "folder.tenant = 1");
        elsewhere(other -> {
            other.deleteObject(named(other, "Folder", "ours"));
            other.deleteObject(named(other, "Folder", "theirs"));
        });
        EnterpriseObject folder = create(context, "Folder", "new", "tenant", 2);
        create(context, "Note", "inside", "folder", folder);
        saveIsRefused("outside this context's restriction of Note");
        folder.takeValueForKey(1, "tenant");
        context.saveChanges();
        assertThat(names(folder.valueForKey("notes"))).containsExactly("inside");
    }

    @ParameterizedTest
    @ValueSource(strings = {"tenant", "loose"})
    void aConflictTellsNothingOfARowThatHasLeft(String key) {
        restrict("Note", key + " = 1");
        named("Note", "live").takeValueForKey("mine", "name");
        elsewhere(other -> named(other, "Note", "live").takeValueForKey(2, key));
        assertThatThrownBy(context::saveChanges)
                .isInstanceOfSatisfying(
                        ConflictException.class,
                        e -> assertThat(e.conflicts().get(0).theirs()).isNull());
        assertThat(storedNames("Note")).containsExactly("live");
    }

    @Test
    void aRowThatHasLeftByItsPathConflicts() {
        restrict("Note", "folder.tenant = 1");
        named("Note", "live").takeValueForKey("mine", "name");
        elsewhere(other -> named(other, "Folder", "ours").takeValueForKey(2, "tenant"));
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"set", "delete", "updateAll", "deleteAll"})
    void emptyingACompoundKeyKeepsTheTenantInIt(String way) {
        open(TestStore.H2, """
                {"name": "post", "entities": [
                  {"name": "Box", "primaryKey": ["tenant", "number"],
                   "attributes": [{"name": "tenant", "type": "int"}, {"name": "number", "type": "int"}, {"name": "name", "type": "string"}]},
                  {"name": "Letter", "primaryKey": ["id"],
                   "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string"},
                     {"name": "tenant", "type": "int"}, {"name": "number", "type": "int"}],
                   "relationships": [{"name": "box", "destination": "Box", "joins": {"tenant": "tenant", "number": "number"},
                     "inverse": {"name": "letters", "toMany": true}}]}]}""");
        elsewhere(
                other -> create(other, "Letter", "bill", "box", create(other, "Box", "in", "tenant", 1, "number", 7)));
        restrict("Letter", "tenant = 1");

        switch (way) {
            case "set" -> named("Letter", "bill").takeValueForKey(null, "box");
            case "delete" -> context.deleteObject(named("Box", "in"));
            case "updateAll" ->
                context.updateAll(FetchSpecification.of("Letter"), Collections.singletonMap("box", null));
            default -> context.deleteAll(FetchSpecification.of("Box"));
        }
        context.saveChanges();

        assertThat(stored("Letter", "bill", "number")).isNull();
        assertThat(stored("Letter", "bill", "tenant")).isEqualTo(1);
    }

    @Test
    void aDuplicateKeyTellsNothingOfTheHiddenRow() {
        restrict("Folder", "tenant = 1");
        create(context, "Folder", "mine", "id", 2, "tenant", 1);
        assertThatThrownBy(context::saveChanges)
                .isInstanceOf(ConstraintException.class)
                .hasMessageNotContaining("theirs")
                .cause()
                .hasMessageNotContaining("theirs");
    }

    @Test
    void anExpectedVersionTellsNothingOfARowThatHasLeft() {
        restrict("Note", "tenant = 1");
        EnterpriseObject note = named("Note", "live");
        context.expectVersion(note, context.versionOf(note));
        elsewhere(other -> named(other, "Note", "live").takeValueForKey(2, "tenant"));
        assertThatThrownBy(context::saveChanges)
                .isInstanceOfSatisfying(
                        ConflictException.class,
                        e -> assertThat(e.conflicts().get(0).theirs()).isNull());
    }

    @Test
    void aRowThatAnotherProcessHasMovedOutIsNotGoneForOthers() {
        restrict("Note", "tenant = 1");
        EditingContext other = newContext();
        EnterpriseObject theirFolder = named(other, "Folder", "ours");
        assertThat(many(theirFolder, "notes")).hasSize(1);
        EnterpriseObject note = named("Note", "live");
        elsewhere(rival -> named(rival, "Note", "live").takeValueForKey(2, "tenant"));

        assertThatThrownBy(() -> context.refreshObject(note)).isInstanceOf(ObjectNotFoundException.class);
        assertThat(context.find("Note", 1)).isEmpty();
        assertThat(many(named("Folder", "ours"), "notes")).isEmpty();
        assertThat(many(theirFolder, "notes")).hasSize(1);
    }

    @Test
    void aFetchFindsARowThatHasComeInBehindAnOlderSnapshot() {
        restrict("Folder", "tenant = 1");
        EnterpriseObject older = named(newContext(), "Folder", "theirs");
        elsewhere(other -> named(other, "Folder", "theirs").takeValueForKey(1, "tenant"));
        assertThat(named("Folder", "theirs").valueForKey("tenant")).isEqualTo(1);
        assertThat(older.valueForKey("tenant")).isEqualTo(1);
    }

    @Test
    void aMarkedRowLeavesAtTheSaveAndComesBackWithUndo() {
        hideDeleted();
        List<EnterpriseObject> notes = many(named("Folder", "ours"), "notes");
        notes.get(0).takeValueForKey(true, "deleted");
        assertThat(notes).hasSize(1);
        context.saveChanges();
        assertThat(notes).isEmpty();
        assertThat(context.find("Note", 1)).isEmpty();

        context.undo();
        context.saveChanges();
        assertThat(names(notes)).containsExactly("live");
    }

    @Test
    void aRollbackBringsAMarkedRowBack() {
        hideDeleted();
        List<EnterpriseObject> notes = many(named("Folder", "ours"), "notes");
        DatabaseContext database = DatabaseContext.of(coordinator, "desk");
        database.beginTransaction();
        notes.get(0).takeValueForKey(true, "deleted");
        context.saveChanges();
        assertThat(notes).isEmpty();
        database.rollbackTransaction();
        assertThat(names(notes)).containsExactly("live");
    }

    @Test
    void aCascadeReachesMarkedRowsAndUndoRestoresThem() {
        addNote(1, true, "folderId", 1);
        hideDeleted();
        context.deleteObject(named("Folder", "ours"));
        context.saveChanges();
        assertThat(storedNames("Note")).isEmpty();

        context.undo();
        context.saveChanges();
        assertThat(storedNames("Note")).containsExactly("extra", "live");
        assertThat(names(named("Folder", "ours").valueForKey("notes"))).containsExactly("live");
    }

    @Test
    void aMarkedRowDeniesADelete() {
        addNote(1, true, "pinnedId", 1);
        hideDeleted();
        context.deleteObject(named("Folder", "ours"));
        saveIsRefused("has hidden objects");
    }

    @Test
    void aMarkedRowThatTheSameSaveDeletesDeniesNothing() {
        addNote(1, true, "pinnedId", 1);
        elsewhere(other -> named(other, "Note", "extra").takeValueForKey(1, "folderId"));
        hideDeleted();
        context.deleteObject(named("Folder", "ours"));
        context.saveChanges();
        assertThat(storedNames("Note")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"folderId", "pinnedId"})
    void noRuleReachesAnotherTenantsRowEvenIfItIsMarked(String key) {
        addNote(2, true, key, 1);
        restrict("Note", "tenant = 1");
        hideDeleted();
        context.deleteObject(named("Folder", "ours"));
        saveIsRefused("outside this context's restriction");
        assertThat(storedNames("Note")).containsExactly("extra", "live");
    }

    @Test
    void aValueCannotChangeWhileHiddenRowsWouldHaveToFollow() {
        addNote(2, false, "copyCode", 10);
        restrict("Note", "tenant = 1");
        named("Folder", "ours").takeValueForKey(11, "code");
        saveIsRefused("hidden objects of Note refer to it");
    }

    @Test
    void settingAListOfKeysKeepsTheHiddenOnes() {
        addNote(2, false, "folderId", 2);
        elsewhere(other -> named(other, "Folder", "ours").takeValueForKey(List.of(1, 2), "linkIds"));
        restrict("Note", "tenant = 1");
        many(named("Folder", "ours"), "links").clear();
        context.saveChanges();
        assertThat(stored("Folder", "ours", "linkIds")).isEqualTo(List.of(2));
    }

    @Test
    void aRowWithAHiddenToOneStaysEditable() {
        addNote(1, false, "folderId", 2);
        restrict("Folder", "tenant = 1");
        EnterpriseObject note = named("Note", "extra");
        assertThat(note.valueForKey("folder")).isNull();
        note.takeValueForKey("edited", "name");
        context.saveChanges();
        assertThat(newContext().count(FetchSpecification.of("Note").where(Qualifier.parse("folder.name = 'theirs'"))))
                .isEqualTo(1);
    }
}
