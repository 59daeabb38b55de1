package dev.eof.conformance.saving;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.UpdateStrategy;
import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.LockException;
import dev.eof.api.Qualifier;
import dev.eof.api.StoreCommand;
import dev.eof.api.Subscription;
import dev.eof.api.ValidationException;
import dev.eof.conformance.support.GraphTest;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ExpectedVersionTest extends GraphTest {
    private static final String SHAPES = """
            {"name": "shapes", "entities": [
              {"name": "Shape", "primaryKey": ["id"], "attributes": [
                {"name": "id", "type": "int"}, {"name": "name", "type": "string", "width": 9},
                {"name": "ratio", "type": "double"}, {"name": "extra", "type": "any"},
                {"name": "box", "type": "embedded", "attributes": [
                  {"name": "size", "type": "decimal"}, {"name": "lean", "type": "double"},
                  {"name": "tags", "type": "list", "elementType": "string"}]}]},
              {"name": "Circle", "parent": "Shape", "inheritance": "vertical",
               "attributes": [{"name": "radius", "type": "double"}]}]}""";

    private String versionElsewhere(String entity, String name) {
        try (ObjectStoreCoordinator other = ObjectStoreCoordinator.open(models)) {
            return other.transactionResult(work -> work.versionOf(named(work, entity, name)));
        }
    }

    private EnterpriseObject expecting(EditingContext in, String entity, String name) {
        EnterpriseObject object = named(in, entity, name);
        in.expectVersion(object, in.versionOf(object));
        return object;
    }

    /** No ordinary save conflicts over a double. */
    private void rate(String name, double rating) {
        elsewhere(other -> named(other, "Employee", name).takeValueForKey(rating, "rating"));
    }

    private static void assertOutOfDate(EditingContext in) {
        assertThatThrownBy(in::saveChanges)
                .isInstanceOf(ConflictException.class)
                .hasMessageContaining("expected version");
    }

    @OnEveryStore
    void anEditSpansTwoRequests(TestStore store) {
        openCompany(store);
        String shown = versionElsewhere("Employee", "Ann");
        EnterpriseObject ann = employee("Ann");
        context.expectVersion(ann, shown);
        ann.takeValueForKey(1, "salary");
        assertThat(context.versionOf(ann)).isEqualTo(shown).matches("[A-Za-z0-9_-]{32}");
        context.saveChanges();
        assertThat(context.versionOf(ann)).isNotEqualTo(shown).isEqualTo(versionElsewhere("Employee", "Ann"));

        for (Consumer<EnterpriseObject> edit : List.<Consumer<EnterpriseObject>>of(
                unedited -> {},
                edited -> edited.takeValueForKey(2, "salary"),
                deleted -> EditingContext.of(deleted).deleteObject(deleted),
                onlooker -> create(EditingContext.of(onlooker), "Department", "Legal"))) {
            EditingContext late = newContext();
            EnterpriseObject stale = named(late, "Employee", "Ann");
            late.expectVersion(stale, shown);
            edit.accept(stale);
            assertOutOfDate(late);
        }
        assertThat(stored("Employee", "Ann", "salary")).isEqualTo(money(1));
        assertThat(storedNames("Department")).containsExactly("Research", "Sales");
    }

    private static FetchSpecification<?> employeeCalled(String name) {
        return FetchSpecification.of("Employee").where(Qualifier.parse("name = %@", name));
    }

    @OnEveryStore
    void theContextsOwnBulkChangesNeitherBreakAnExpectationNorMeetIt(TestStore store) {
        openCompany(store);
        EnterpriseObject ann = employee("Ann");
        Runnable expectPresent = () -> context.expectVersion(ann, versionElsewhere("Employee", "Ann"));
        expectPresent.run();
        context.updateAll(employeeCalled("Ann"), Map.of("rating", 1.0));
        context.updateAll(employeeCalled("Ann"), Map.of("rating", 2.0));
        context.saveChanges();
        assertThat(stored("Employee", "Ann", "rating")).isEqualTo(2.0);

        expectPresent.run();
        rate("Ann", 3);
        context.updateAll(employeeCalled("Ann"), Map.of("rating", 2.0));
        assertOutOfDate(context);
        context.revert();

        // A change that matches nothing keeps no lock, so the save must look again.
        expectPresent.run();
        context.deleteAll(employeeCalled("Nobody"));
        rate("Ann", 4);
        assertOutOfDate(context);
        context.revert();

        expectPresent.run();
        context.deleteAll(employeeCalled("Ann"));
        context.saveChanges();
        assertThat(storedNames("Employee")).doesNotContain("Ann");
    }

    @Test
    void theTransactionsOwnCommandNeitherBreaksAnExpectationNorMeetsIt() {
        openCompany(TestStore.H2);
        rate("Ann", 1);
        String shown = versionElsewhere("Employee", "Ann");
        BiConsumer<EditingContext, Integer> rateByCommand = (work, rating) -> {
            work.expectVersion(named(work, "Employee", "Ann"), shown);
            work.fetchRawRows(FetchSpecification.of("Employee")
                    .using(StoreCommand.sql("UPDATE \"Employee\" SET \"rating\" = " + rating)));
        };
        coordinator.transaction(work -> rateByCommand.accept(work, 2));
        assertThatThrownBy(() -> coordinator.transaction(work -> rateByCommand.accept(work, 1)))
                .isInstanceOf(ConflictException.class);
        assertThat(stored("Employee", "Ann", "rating")).isEqualTo(2.0);
    }

    @OnEveryStore
    void aVersionDoesNotDependOnHowValuesAreSpelt(TestStore store) {
        open(store, SHAPES);
        Map<String, Object> box = new LinkedHashMap<>();
        box.put("tags", List.of());
        box.put("lean", -0.0);
        box.put("size", new BigDecimal("1.500"));
        Map<String, Object> extra = new LinkedHashMap<>();
        extra.put("z", Arrays.asList(1L, 2.0, null, 1e22, new BigDecimal("2.50")));
        extra.put("a", List.of(Instant.EPOCH, new UUID(1, 2), new byte[] {1}));
        extra.put("none", null);
        EnterpriseObject full = create(context, "Circle", "full", "box", box, "extra", extra, "ratio", -0.0);
        EnterpriseObject empty = create(context, "Shape", "empty", "box", Map.of(), "extra", List.of());
        context.saveChanges();

        assertThat(context.versionOf(full)).isEqualTo(versionElsewhere("Shape", "full"));
        assertThat(context.versionOf(empty)).isEqualTo(versionElsewhere("Shape", "empty"));
        String before = context.versionOf(full);
        context.expectVersion(full, before);
        full.takeValueForKey(Map.of("size", 2), "box");
        context.saveChanges();
        assertThat(context.versionOf(full)).isNotEqualTo(before);
    }

    @Test
    void aVersionCoversWhatTheStoreMade() {
        openNew(TestStore.POSTGRESQL, """
                {"name": "made", "entities": [{"name": "Made", "externalName": "made", "primaryKey": ["id"], "attributes": [
                  {"name": "id", "type": "int"}, {"name": "name", "type": "string", "width": 9},
                  {"name": "token", "type": "uuid", "storeDefault": true},
                  {"name": "seen", "type": "instant", "cutToColumn": true}]}]}""");
        context.fetchRawRows(FetchSpecification.of("Made")
                .using(StoreCommand.sql(
                        "ALTER TABLE made ALTER token SET DEFAULT gen_random_uuid(), ALTER seen TYPE timestamptz(0)")));
        EditingContext saving = closing(another().newEditingContext());
        EnterpriseObject made = create(saving, "Made", "a", "seen", Instant.ofEpochSecond(1, 123_456_789));
        saving.saveChanges();
        assertThat(made.valueForKey("token")).isNotNull();
        assertThat(saving.versionOf(made)).isEqualTo(versionElsewhere("Made", "a"));
    }

    @Test
    void theSpellingOfAVersionStaysAsClientsHaveIt() {
        open(TestStore.H2, SHAPES);
        EnterpriseObject shape =
                create(context, "Shape", "a", "id", 1, "ratio", 0.1, "box", Map.of("size", 2, "tags", List.of("x")));
        context.saveChanges();
        assertThat(context.versionOf(shape)).isEqualTo("B9ucUL-oXL_fHiqqeugs3wFn1bPf8vmP");
    }

    @ParameterizedTest
    @CsvSource({"POSTGRESQL,true", "POSTGRESQL,false", "MONGODB,true", "SQLITE,true", "CSV,false", "MIXED,false"})
    void nobodyChangesTheRowBetweenTheCheckAndTheCommit(TestStore store, boolean edited) {
        openCompany(store);
        ObjectStoreCoordinator rival = another("lockTimeout", "50ms");
        named(rival.newEditingContext(), "Employee", "Ann");
        EnterpriseObject ann = expecting(context, "Employee", "Ann");
        (edited ? ann : named("Department", "Sales")).takeValueForKey("Other", "name");
        List<Boolean> rivalSaved = new ArrayList<>();
        Subscription watching = coordinator.onRequest(request -> {
            if (rivalSaved.isEmpty()
                    && request.rows() > 0
                    && request.statement().matches("(?is).*employee.*")) {
                rivalSaved.add(savesOnAnotherThread(rival, "Employee", "Ann", "rating"));
            }
        });
        context.saveChanges();
        watching.close();

        assertThat(rivalSaved).containsExactly(false);
        assertThat(savesOnAnotherThread(rival, "Employee", edited ? "Other" : "Ann", "rating"))
                .isTrue();
    }

    @Test
    void everyTableOfAnObjectIsLocked() {
        open(TestStore.POSTGRESQL, SHAPES);
        elsewhere(other -> create(other, "Circle", "a"));
        ObjectStoreCoordinator rival = another("lockTimeout", "50ms");
        expecting(context, "Shape", "a");
        create(context, "Shape", "b", "id", 99);
        List<Boolean> rivalSaved = new ArrayList<>();
        coordinator.onRequest(request -> {
            if (request.statement().startsWith("INSERT")) {
                rivalSaved.add(savesOnAnotherThread(rival, "Shape", "a", "ratio"));
                rivalSaved.add(savesOnAnotherThread(rival, "Shape", "a", "radius"));
            }
        });
        context.saveChanges();
        assertThat(rivalSaved).containsExactly(false, false);
    }

    private static boolean savesOnAnotherThread(ObjectStoreCoordinator rival, String entity, String name, String key) {
        return CompletableFuture.supplyAsync(() -> {
                    try (EditingContext other = rival.newEditingContext()) {
                        named(other, entity, name).takeValueForKey(4.5, key);
                        other.saveChanges();
                        return true;
                    } catch (LockException e) {
                        return false;
                    }
                })
                .join();
    }

    @Test
    void onlyASuccessfulSaveARevertOrAnotherVersionEndsAnExpectation() {
        openCompany(TestStore.H2);
        EnterpriseObject ann = expecting(context, "Employee", "Ann");
        ann.takeValueForKey(-1, "salary");
        assertThatThrownBy(context::saveChanges).isInstanceOf(ValidationException.class);
        coordinator.transaction(other -> named(other, "Employee", "Ann").takeValueForKey(1.0, "rating"));

        for (Runnable step : List.<Runnable>of(
                context::undo,
                () -> assertThat(ann.valueForKey("rating")).isEqualTo(1.0),
                () -> context.refreshObject(ann),
                () -> context.refaultObject(ann),
                () -> context.invalidateObject(ann),
                () -> ann.takeValueForKey(5, "salary"))) {
            step.run();
            assertOutOfDate(context);
        }
        context.expectVersion(ann, context.versionOf(ann));
        context.saveChanges();
        rate("Ann", 2);
        context.saveChanges();

        expecting(context, "Employee", "Bob");
        rate("Bob", 2);
        assertOutOfDate(context);
        context.revert();
        context.saveChanges();
    }

    @Test
    void aRowThatIsGoneConflicts() {
        openCompany(TestStore.H2);
        EnterpriseObject di = employee("Di");
        String version = context.versionOf(di);
        elsewhere(other -> other.deleteObject(named(other, "Employee", "Di")));
        context.expectVersion(di, version);
        context.deleteObject(di);
        context.refreshObject(di);
        assertOutOfDate(context);

        try (EditingContext late = another().newEditingContext()) {
            late.expectVersion(
                    late.faultForGlobalID(models.entity("Employee").globalIDForRow(Map.of("id", di.valueForKey("id")))),
                    version);
            assertThatThrownBy(late::saveChanges).hasMessageContaining("was deleted");
        }
    }

    @OnEveryStore
    void aRowThatHasLeftTheRestrictionConflictsWithoutShowingItsValues(TestStore store) {
        openCompany(store);
        context.restrict("Employee", Qualifier.parse("department.name = 'Sales'"));
        expecting(context, "Employee", "Ann").takeValueForKey(1, "salary");
        context.saveChanges();

        expecting(context, "Employee", "Bob");
        employee("Ann").takeValueForKey(2, "salary");
        elsewhere(other -> named(other, "Employee", "Bob").takeValueForKey(null, "department"));
        assertThatThrownBy(context::saveChanges)
                .isInstanceOfSatisfying(
                        ConflictException.class,
                        e -> assertThat(e.conflicts().get(0).theirs()).isNull());
    }

    @Test
    void aContextThatIsBehindTheClientCatchesUp() {
        openCompany(TestStore.H2);
        EnterpriseObject ann = employee("Ann");
        Object old = ann.valueForKey("salary");
        elsewhere(other -> named(other, "Employee", "Ann").takeValueForKey(1, "salary"));
        context.expectVersion(ann, versionElsewhere("Employee", "Ann"));
        ann.takeValueForKey(old, "salary");
        context.saveChanges();
        assertThat(stored("Employee", "Ann", "salary")).isEqualTo(old);
    }

    @Test
    void aVersionAttributeStandsForTheRow() {
        open(TestStore.H2);
        EnterpriseObject task = create(context, "Task", "t", "project", create(context, "Project", "p"));
        context.saveChanges();
        expecting(context, "Task", "t");
        elsewhere(other -> named(other, "Task", "t").takeValueForKey("u", "name"));
        elsewhere(other -> named(other, "Task", "u").takeValueForKey("t", "name"));
        context.refreshObject(task);
        assertOutOfDate(context);
    }

    @Test
    void aNestedSaveChecksAndHandsTheExpectationUp() {
        openCompany(TestStore.H2);
        String version = context.versionOf(employee("Ann"));
        employee("Ann").takeValueForKey(1, "salary");
        EditingContext child = context.newChildContext();
        assertThat(child.versionOf(expecting(child, "Employee", "Ann"))).isEqualTo(version);
        child.saveChanges();
        EditingContext second = context.newChildContext();
        expecting(second, "Employee", "Ann").takeValueForKey(2, "salary");

        rate("Ann", 1);
        assertOutOfDate(second);
        child.saveChanges();
        assertOutOfDate(context);
        assertThat(employee("Ann").valueForKey("salary")).isEqualTo(money(1));
    }

    @Test
    void aTransactionIsRepeatedForOtherConflictsOnly() {
        openCompany(TestStore.H2);
        String version = versionElsewhere("Employee", "Ann");
        AtomicBoolean disturbed = new AtomicBoolean();
        AtomicInteger attempts = new AtomicInteger();
        Consumer<EditingContext> work = in -> {
            attempts.incrementAndGet();
            in.expectVersion(named(in, "Employee", "Ann"), version);
            named(in, "Employee", "Bob").takeValueForKey(attempts.get(), "salary");
            if (!disturbed.getAndSet(true)) {
                elsewhere(other -> named(other, "Employee", "Bob").takeValueForKey(99, "salary"));
            }
        };
        coordinator.transaction(work);
        assertThat(attempts).hasValue(2);

        rate("Ann", 1);
        assertThatThrownBy(() -> coordinator.transaction(work)).isInstanceOf(ConflictException.class);
        assertThatThrownBy(() -> coordinator.transaction(in -> {
                    EditingContext child = in.newChildContext();
                    work.accept(child);
                    child.saveChanges();
                }))
                .isInstanceOf(ConflictException.class);
        assertThat(attempts).hasValue(4);
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "MIXED"})
    void itHoldsWithoutAnUpdateStrategyAndInADatabaseTransaction(TestStore store) {
        openCompany(store);
        staff().setUpdateStrategy(UpdateStrategy.NONE);
        context = newContext();
        staff().beginTransaction();
        expecting(context, "Department", "Sales");
        expecting(context, "Employee", "Ann").takeValueForKey(1, "salary");
        context.saveChanges();
        expecting(context, "Employee", "Ann").takeValueForKey(2, "salary");
        context.saveChanges();
        staff().commitTransaction();

        expecting(context, "Employee", "Ann").takeValueForKey(3, "salary");
        rate("Ann", 1);
        assertOutOfDate(context);
        assertThat(stored("Employee", "Ann", "salary")).isEqualTo(money(2));
    }

    @Test
    void aTextThatIsNoVersionOfTheRowIsRefusedAtOnce() {
        openCompany(TestStore.H2);
        EnterpriseObject ann = employee("Ann");
        String version = context.versionOf(ann);
        List<String> damaged = new ArrayList<>(List.of("", "3", '"' + version + '"', version.substring(1)));
        for (int i = 0; i < version.length(); i++) {
            damaged.add(version.substring(0, i) + (version.charAt(i) == 'A' ? 'B' : 'A') + version.substring(i + 1));
        }
        for (String text : damaged) {
            assertThatThrownBy(() -> context.expectVersion(ann, text))
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageContainingAll(ann.toString(), "damaged");
        }
        for (EnterpriseObject other : List.of(employee("Bob"), named("Department", "Sales"))) {
            assertThatThrownBy(() -> context.expectVersion(other, version))
                    .hasMessageContaining("another entity or row");
        }
        EnterpriseObject fresh = create(context, "Employee", "Eve");
        assertThatThrownBy(() -> context.versionOf(fresh)).hasMessageContaining("Save it first");
        assertThatThrownBy(() -> context.expectVersion(fresh, version)).hasMessageContaining("Save it first");
        context.saveChanges();
    }
}
