package dev.eof.conformance.saving;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.eof.access.DatabaseContext;
import dev.eof.api.CommittedChange;
import dev.eof.api.CommittedChange.Kind;
import dev.eof.api.CommittedSave;
import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.SaveHooks;
import dev.eof.api.StoreCommand;
import dev.eof.api.Subscription;
import dev.eof.api.ValidationException;
import dev.eof.conformance.support.GraphTest;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SaveHooksTest extends GraphTest {
    private static final String PAGES = """
            {"name": "pages", "entities": [
              {"name": "Page", "externalName": "page", "primaryKey": ["id"], "className": "dev.eof.conformance.saving.SaveHooksTest$Page",
               "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string", "width": 9},
                 {"name": "stamp", "type": "int", "required": true}, {"name": "parentId", "type": "int"}],
               "relationships": [
                 {"name": "parent", "destination": "Page", "joins": {"parentId": "id"}},
                 {"name": "children", "destination": "Page", "toMany": true, "joins": {"id": "parentId"}, "ownsDestination": true}]}]}""";
    private static final String LOG = """
            {"name": "log", "entities": [
              {"name": "Entry", "primaryKey": ["id"],
               "attributes": [{"name": "id", "type": "uuid"}, {"name": "name", "type": "string", "width": 30},
                 {"name": "pageId", "type": "int"}],
               "relationships": [{"name": "page", "destination": "Page", "joins": {"pageId": "id"}}]}]}""";

    private static final List<String> EVENTS = new ArrayList<>();
    private static final AtomicInteger CLOCK = new AtomicInteger();
    private static Consumer<Page> alsoBeforeSave = page -> {};

    private final List<CommittedSave> saves = new ArrayList<>();

    public static class Page extends EnterpriseObject implements SaveHooks {
        @Override
        public void willSave() {
            EVENTS.add("will " + valueForKey("name"));
            takeValueForKey(CLOCK.incrementAndGet(), "stamp");
            alsoBeforeSave.accept(this);
        }

        @Override
        public void didSave() {
            EVENTS.add("did " + valueForKey("name"));
        }
    }

    @BeforeEach
    void forgetHook() {
        alsoBeforeSave = page -> {};
    }

    private void openPages(TestStore store) {
        open(store, PAGES, LOG);
        EVENTS.clear();
        coordinator.onDidSave(saves::add);
    }

    private void audit() {
        coordinator.onWillSave(saving -> {
            saving.insertedObjects()
                    .forEach(page -> create(saving, "Entry", "+" + page.valueForKey("name"), "page", page));
            saving.updatedObjects().forEach(page -> create(saving, "Entry", "~" + page.valueForKey("name")));
            saving.deletedObjects().forEach(page -> create(saving, "Entry", "-" + page.valueForKey("name")));
        });
    }

    @OnEveryStore
    void whatHooksDoIsPartOfTheSaveAndIsTakenBackIfThatFails(TestStore store) {
        openPages(store);
        audit();
        EnterpriseObject page = create(context, "Page", "far too long");
        assertThatThrownBy(context::saveChanges).isInstanceOf(ValidationException.class);
        assertThat(context.insertedObjects()).containsExactly(page);
        assertThat(page.valueForKey("stamp")).isNull();
        page.takeValueForKey("a", "name");
        context.saveChanges();

        page.takeValueForKey("b", "name");
        elsewhere(other -> named(other, "Page", "a").takeValueForKey("z", "name"));
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
        assertThat(context.changedKeys(page)).containsExactly("name");
        context.refreshObject(page);
        context.saveChanges();

        assertThat(storedNames("Entry")).containsExactly("+a", "~b");
        assertThat(stored("Entry", "+a", "page.stamp")).isEqualTo(CLOCK.get());
        assertThat(saves).hasSize(2);
        CommittedChange insert = saves.get(0).changes().get(0);
        assertThat(insert.globalID()).isEqualTo(page.globalID());
        assertThat(insert.before()).isEmpty();
        assertThat(insert.after()).containsEntry("id", page.valueForKey("id")).containsEntry("name", "a");
        assertThat(saves.get(0).changes().get(1).after()).containsEntry("pageId", page.valueForKey("id"));
        CommittedChange update = saves.get(1).changes().get(0);
        assertThat(update.before()).containsEntry("name", "z");
        assertThat(update.after()).containsEntry("name", "b");
        assertThat(update.changedKeys()).containsExactly("name", "stamp");
    }

    @Test
    void objectsComeFirstAndEachHookRunsOnce() {
        openPages(TestStore.H2);
        alsoBeforeSave = page -> {
            if ("a".equals(page.valueForKey("name"))) {
                create(EditingContext.of(page), "Page", "b", "parent", page);
            }
        };
        coordinator.onWillSave(saving -> {
            EVENTS.add("first");
            saving.insertedObjects().forEach(each -> each.takeValueForKey(each.valueForKey("name") + "!", "name"));
            create(saving, "Page", "c");
        });
        Subscription second = coordinator.onWillSave(saving -> EVENTS.add("second"));
        coordinator.onDidSave(save -> {
            EVENTS.add("failing");
            throw new AssertionError("This is only logged.");
        });
        coordinator.onDidSave(save -> EVENTS.add("last"));
        create(context, "Page", "a");
        context.saveChanges();
        assertThat(EVENTS)
                .containsExactly(
                        "will a", "will b", "first", "will c", "second", "did a!", "did b!", "did c", "failing",
                        "last");

        EVENTS.clear();
        context.saveChanges();
        coordinator.transaction(work -> named(work, "Page", "c"));
        assertThat(EVENTS).isEmpty();
        second.close();
        coordinator.transaction(work -> create(work, "Entry", "e"));
        assertThat(EVENTS).containsExactly("first", "will c", "did c", "failing", "last");
    }

    @Test
    void hooksSeeWhatTheRulesDeleteAndTheRulesFollowTheHooks() {
        openPages(TestStore.H2);
        EnterpriseObject root = create(context, "Page", "root");
        EnterpriseObject orphan = create(context, "Page", "orphan", "parent", root);
        create(context, "Page", "below", "parent", orphan);
        EnterpriseObject dropped = create(context, "Page", "dropped", "parent", root);
        context.saveChanges();
        Object orphanId = orphan.globalID();
        coordinator.onWillSave(saving -> many(root, "children").remove(dropped));
        audit();
        EVENTS.clear();
        many(root, "children").remove(orphan);
        context.saveChanges();

        assertThat(EVENTS).startsWith("will orphan", "will below", "will dropped", "did orphan");
        assertThat(storedNames("Entry")).containsExactly("-below", "-dropped", "-orphan");
        assertThat(storedNames("Page")).containsExactly("root");
        assertThat(saves.get(1).changes())
                .first()
                .extracting(
                        CommittedChange::kind,
                        CommittedChange::globalID,
                        change -> change.before().get("parentId"))
                .containsExactly(Kind.DELETE, orphanId, root.valueForKey("id"));
    }

    @Test
    void theSavesOwnRetryDoesNotRepeatTheHooks() {
        openPages(TestStore.MONGODB);
        EnterpriseObject page = create(context, "Page", "a");
        context.saveChanges();
        audit();
        EditingContext holder = closing(another().newEditingContext());
        holder.lockObject(named(holder, "Page", "a"));
        AtomicInteger failures = new AtomicInteger();
        coordinator.onRequest(request -> {
            if (request.failed() && failures.incrementAndGet() == 1) {
                holder.revert();
            }
        });
        page.takeValueForKey("b", "name");
        context.saveChanges();
        assertThat(failures).hasPositiveValue();
        assertThat(EVENTS).containsExactly("will a", "did a", "will b", "did b");
        assertThat(storedNames("Entry")).containsExactly("~b");
    }

    @Test
    void aHookThatThrowsOrSavesFailsTheSave() {
        openPages(TestStore.H2);
        audit();
        EnterpriseObject page = create(context, "Page", "a");
        for (Consumer<EditingContext> hook : List.<Consumer<EditingContext>>of(
                EditingContext::saveChanges, EditingContext::revert, EditingContext::undo, saving -> {
                    throw new IllegalStateException("Not during a save.");
                })) {
            Subscription listening = coordinator.onWillSave(hook);
            assertThatThrownBy(context::saveChanges)
                    .isInstanceOf(IllegalStateException.class)
                    .hasMessageContaining("during a save");
            assertThat(context.insertedObjects()).containsExactly(page);
            listening.close();
        }
        alsoBeforeSave = each -> create(context, "Page", "more");
        assertThatThrownBy(context::saveChanges).hasMessageContainingAll("willSave of Page", "rounds");
        assertThat(context.insertedObjects()).containsExactly(page);
        assertThat(saves).isEmpty();
        assertThat(storedNames("Page")).isEmpty();
    }

    @Test
    void undoTakesBackTheProgramsStepAndLeavesTheLog() {
        openPages(TestStore.H2);
        audit();
        EnterpriseObject page = create(context, "Page", "a");
        context.saveChanges();
        page.takeValueForKey("b", "name");
        context.saveChanges();
        context.undo();
        assertThat(context.changedKeys(page)).containsExactly("name");
        context.saveChanges();
        assertThat(storedNames("Entry")).containsExactly("+a", "~a", "~b");
        assertThat(context.canRedo()).isTrue();
    }

    @Test
    void aStampThatTheProgramNeverReadsIsNoMissedValue() {
        openPages(TestStore.H2);
        EnterpriseObject page = create(context, "Page", "a");
        context.saveChanges();
        coordinator.transaction(other -> named(other, "Page", "a").takeValueForKey("b", "name"));
        page.takeValueForKey(page.valueForKey("name") + "c", "name");
        context.saveChanges();
        assertThat(stored("Page", "bc", "stamp")).isEqualTo(CLOCK.get());
    }

    @Test
    void aNestedSaveCallsNoHook() {
        openPages(TestStore.H2);
        audit();
        EditingContext child = context.newChildContext();
        create(child, "Page", "a", "stamp", 0);
        child.saveChanges();
        assertThat(EVENTS).isEmpty();
        context.saveChanges();
        assertThat(EVENTS).containsExactly("will a", "did a");
        assertThat(storedNames("Entry")).containsExactly("+a");
    }

    @Test
    void aHooksCommandIsCommittedWithItsTransaction() {
        openPages(TestStore.MIXED);
        elsewhere(other -> create(other, "Page", "a"));
        coordinator.onWillSave(saving -> saving.fetchRawRows(
                FetchSpecification.of("Page").using(StoreCommand.sql("UPDATE page SET name = 'b'"))));
        coordinator.transaction(work -> create(work, "Entry", "e"));
        assertThat(storedNames("Page")).containsExactly("b");
    }

    @ParameterizedTest
    @EnumSource(names = {"SQLITE", "POSTGRESQL", "MONGODB", "CSV"})
    void didSaveWaitsForTheThreadsTransaction(TestStore store) {
        openPages(store);
        DatabaseContext database = DatabaseContext.of(coordinator, "pages");
        database.beginTransaction();
        create(context, "Page", "lost");
        context.saveChanges();
        database.rollbackTransaction();

        // The listener's own save would wait for ever if the transaction still held the store.
        coordinator.onDidSave(save -> {
            if (save.changes().get(0).kind() == Kind.UPDATE) {
                coordinator.transaction(work -> create(work, "Entry", "after"));
            }
        });
        database.beginTransaction();
        EnterpriseObject page = create(context, "Page", "a");
        context.saveChanges();
        page.takeValueForKey("b", "name");
        context.saveChanges();
        context.close();
        assertThat(saves).isEmpty();
        database.commitTransaction();

        assertThat(saves)
                .flatExtracting(CommittedSave::changes)
                .extracting(CommittedChange::kind, change -> change.after().get("name"))
                .containsExactly(tuple(Kind.INSERT, "a"), tuple(Kind.UPDATE, "b"), tuple(Kind.INSERT, "after"));
        assertThat(EVENTS).containsExactly("will lost", "will a", "will b", "did b", "did b");
    }
}
