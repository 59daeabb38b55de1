package dev.eof.conformance.saving;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.tuple;

import dev.eof.access.Schema;
import dev.eof.access.UpdateStrategy;
import dev.eof.api.Conflict;
import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.LockException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.ModelGroup;
import dev.eof.conformance.support.Employee;
import dev.eof.conformance.support.GraphTest;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestServers;
import dev.eof.testing.TestStore;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class LockingTest extends GraphTest {
    private ObjectStoreCoordinator impatient;

    private void openWithRival(TestStore store) {
        openCompany(store);
        impatient = another("lockTimeout", "100ms");
    }

    private void rivalLocksAnn() {
        try (EditingContext rival = impatient.newEditingContext()) {
            rival.lockObject(named(rival, "Employee", "Ann"));
        }
    }

    @OnEveryStore
    void aLockKeepsOthersOutUntilSaveRevertOrClose(TestStore store) {
        openWithRival(store);
        for (Consumer<EditingContext> ending : List.<Consumer<EditingContext>>of(
                EditingContext::saveChanges, EditingContext::revert, EditingContext::close)) {
            EditingContext holder = newContext();
            holder.lockObjectWithGlobalID(named(holder, "Employee", "Ann").globalID());
            assertThatThrownBy(this::rivalLocksAnn).isInstanceOf(LockException.class);
            ending.accept(holder);
            rivalLocksAnn();
        }
    }

    @OnEveryStore
    void aLockedObjectCanBeSavedByItsHolderAlone(TestStore store) {
        openWithRival(store);
        Employee ann = context.fetch(Employee.all().limit(1).locking()).get(0);
        assertThatThrownBy(() -> impatient.transaction(
                        rival -> named(rival, "Employee", "Ann").takeValueForKey(1, "salary")))
                .isInstanceOf(LockException.class);
        ann.set(Employee.SALARY, money(2));
        create(context, "Employee", "Ed", "department", create(context, "Department", "Legal"));
        context.saveChanges();
        assertThat(context.isObjectLocked(ann)).isFalse();
        assertThat(stored("Employee", "Ann", "salary")).isEqualTo(money(2));
    }

    @OnEveryStore
    void lockingAChangedRowFailsAndHoldsNothing(TestStore store) {
        openWithRival(store);
        Employee ann = employee("Ann");
        elsewhere(other -> named(other, "Employee", "Ann").takeValueForKey(1, "salary"));
        assertThatThrownBy(() -> context.lockObject(ann))
                .isInstanceOf(ConflictException.class)
                .hasMessageContaining("salary");
        rivalLocksAnn();
    }

    @OnEveryStore
    void thePessimisticStrategyLocksEveryFetch(TestStore store) {
        openWithRival(store);
        staff().setUpdateStrategy(UpdateStrategy.PESSIMISTIC);
        assertThat(context.isObjectLocked(employee("Ann"))).isTrue();
        assertThatThrownBy(this::rivalLocksAnn).isInstanceOf(LockException.class);
        assertThatThrownBy(() -> staff().setUpdateStrategy(UpdateStrategy.NONE))
                .isInstanceOf(IllegalStateException.class);
    }

    @OnEveryStore
    void withoutLockingTheLastWriterWins(TestStore store) {
        openCompany(store);
        staff().setUpdateStrategy(UpdateStrategy.NONE);
        Employee ann = employee("Ann");
        elsewhere(other -> named(other, "Employee", "Ann").takeValueForKey(1, "salary"));
        ann.set(Employee.SALARY, money(2));
        context.saveChanges();
        assertThat(stored("Employee", "Ann", "salary")).isEqualTo(money(2));
    }

    @Test
    void aStandaloneMongodbRefusesLocksAndLargerSavesByName() {
        models = ModelGroup.parse(resource("org"), resource("staff"), resource("work"));
        String url = TestServers.mongodbStandalone().newDatabase();
        models = models.withUrl("org", url).withUrl("staff", url).withUrl("work", url);
        coordinator = another();
        Schema.createAll(coordinator);
        context = newContext();
        EnterpriseObject ann = create(context, "Employee", "Ann");
        context.saveChanges();
        assertThatThrownBy(() -> context.lockObject(ann))
                .isInstanceOf(UnsupportedByStoreException.class)
                .hasMessageContaining("cannot lock");

        Consumer<EditingContext> two = other -> List.of("Bob", "Cy").forEach(name -> create(other, "Employee", name));
        assertThatThrownBy(() -> coordinator.transaction(two))
                .isInstanceOf(UnsupportedByStoreException.class)
                .hasMessageContaining("bestEffort");
        assertThat(storedNames("Employee")).containsExactly("Ann");
        another("bestEffort", "true").transaction(two);
        assertThat(storedNames("Employee")).containsExactly("Ann", "Bob", "Cy");
    }

    @OnEveryStore
    void aConflictGivesThreeVersionsRollsEverythingBackAndCanBeResolved(TestStore store) {
        openCompany(store);
        Employee ann = employee("Ann");
        Employee bob = employee("Bob");
        EditingContext peer = newContext();
        peer.fetch(Employee.all().limit(2)).forEach(employee -> employee.set(Employee.SALARY, money(1)));
        ann.set(Employee.SALARY, money(2));
        bob.set(Employee.SALARY, money(3));
        EnterpriseObject legal = create(context, "Department", "Legal");
        peer.saveChanges();

        ConflictException failure = catchThrowableOfType(ConflictException.class, context::saveChanges);
        assertThat(failure.conflicts())
                .extracting(
                        Conflict::object,
                        conflict -> conflict.base().get("salary"),
                        conflict -> conflict.ours().get("salary"),
                        conflict -> conflict.theirs().get("salary"))
                .containsExactly(
                        tuple(ann, money(50_000), money(2), money(1)), tuple(bob, money(30_000), money(3), money(1)));
        assertThat(legal.globalID().isTemporary()).isTrue();
        assertThat(legal.valueForKey("id")).isNull();
        assertThat(storedNames("Department")).doesNotContain("Legal");

        context.refreshObject(ann);
        context.refaultObject(bob);
        context.saveChanges();
        context.saveChanges();
        assertThat(List.of(stored("Employee", "Ann", "salary"), stored("Employee", "Bob", "salary")))
                .containsExactly(money(2), money(1));
        assertThat(storedNames("Department")).containsOnlyOnce("Legal");
    }

    @OnEveryStore
    void theSameChangeByBothIsStillAConflict(TestStore store) {
        openCompany(store);
        context.fetch(Employee.all()).forEach(employee -> employee.set(Employee.SALARY, money(1)));
        elsewhere(other -> named(other, "Employee", "Bob").takeValueForKey(1, "salary"));
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
    }

    @OnEveryStore
    void aDeletedRowConflictsWithAnEditAndAChangedRowWithADelete(TestStore store) {
        openCompany(store);
        employee("Ann").set(Employee.SALARY, money(1));
        context.deleteObject(employee("Bob"));
        elsewhere(other -> {
            other.deleteObject(named(other, "Employee", "Ann"));
            named(other, "Employee", "Bob").takeValueForKey(1, "salary");
        });
        assertThat(catchThrowableOfType(ConflictException.class, context::saveChanges)
                        .conflicts())
                .extracting(conflict -> conflict.theirs() == null)
                .containsExactly(true, false);
    }

    @OnEveryStore
    void overwritingAValueThatChangedSinceItWasReadIsAConflict(TestStore store) {
        openCompany(store);
        Employee ann = employee("Ann");
        BigDecimal read = ann.get(Employee.SALARY);
        coordinator.transaction(other -> named(other, "Employee", "Ann").takeValueForKey(1, "salary"));
        assertThat(ann.get(Employee.NAME))
                .as("this read brings the other save in")
                .isEqualTo("Ann");
        ann.set(Employee.SALARY, read.add(BigDecimal.TEN));
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);

        context.revert();
        ann.set(Employee.SALARY, ann.get(Employee.SALARY).add(BigDecimal.TEN));
        context.saveChanges();
        assertThat(stored("Employee", "Ann", "salary")).isEqualTo(money(11));
    }

    @OnEveryStore
    void aVersionStandsInForEveryAttribute(TestStore store) {
        open(store);
        EnterpriseObject task = create(context, "Task", "Draft", "project", create(context, "Project", "Atlas"));
        context.saveChanges();
        elsewhere(other -> named(other, "Task", "Draft").takeValueForKey(1.5, "effort"));
        task.takeValueForKey(2.5, "effort");
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
        context.refreshObject(task);
        context.saveChanges();
        assertThat(List.of(
                        task.valueForKey("version"),
                        stored("Task", "Draft", "version"),
                        stored("Task", "Draft", "effort")))
                .containsExactly(3, 3, 2.5);

        coordinator.transaction(other -> named(other, "Task", "Draft").takeValueForKey(9.5, "effort"));
        task.valueForKey("effort");
        coordinator.transaction(other -> named(other, "Task", "Draft").takeValueForKey(7.5, "effort"));
        task.valueForKey("name");
        task.takeValueForKey(10.5, "effort");
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
    }

    @OnEveryStore
    void aRoundedTimestampAndAPaddedDecimalCauseNoConflict(TestStore store) {
        open(store);
        EnterpriseObject ed = create(
                context,
                "Employee",
                "Ed",
                "salary",
                new BigDecimal("1.5"),
                "rating",
                0.1f,
                "hired",
                LocalDateTime.of(2024, 3, 10, 2, 30, 0, 999_999_999));
        context.saveChanges();
        ed.takeValueForKey("Edd", "name");
        context.saveChanges();
        assertThat(stored("Employee", "Edd", "hired"))
                .isEqualTo(ed.valueForKey("hired"))
                .isEqualTo(LocalDateTime.of(2024, 3, 10, 2, 30));
        assertThat(stored("Employee", "Edd", "salary"))
                .isEqualTo(ed.valueForKey("salary"))
                .isEqualTo(new BigDecimal("1.50"));
    }

    @Test
    void aConflictIsFoundWhenTheDriverReportsNoBatchCounts() {
        openCompany(TestStore.MARIADB);
        String url = models.model("staff").connection().url() + "&useBulkStmts=true";
        EditingContext bulk = closing(ObjectStoreCoordinator.open(
                        models.withUrl("staff", url).withUrl("org", url).withUrl("work", url)))
                .newEditingContext();
        bulk.fetch(Employee.all()).forEach(employee -> employee.set(Employee.SALARY, money(2)));
        elsewhere(other -> named(other, "Employee", "Bob").takeValueForKey(1, "salary"));
        assertThatThrownBy(bulk::saveChanges).isInstanceOf(ConflictException.class);
        assertThat(stored("Employee", "Ann", "salary")).isEqualTo(money(50_000));
    }
}
