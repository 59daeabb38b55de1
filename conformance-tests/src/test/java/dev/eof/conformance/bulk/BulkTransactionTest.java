package dev.eof.conformance.bulk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.CommittedBulkChange;
import dev.eof.api.CommittedSave;
import dev.eof.api.ConflictException;
import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Increment;
import dev.eof.api.Qualifier;
import dev.eof.api.QueryException;
import dev.eof.api.StoreCommand;
import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.ValidationException;
import dev.eof.conformance.support.Employee;
import dev.eof.conformance.support.GraphTest;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** When bulk changes are committed or taken back, and what loaded objects make of them. */
class BulkTransactionTest extends GraphTest {
    private static final FetchSpecification<?> EMPLOYEES = FetchSpecification.of("Employee");
    private static final Map<String, Increment> RAISE = Map.of("salary", Increment.by(1000));

    private static FetchSpecification<?> where(String entity, String qualifier) {
        return FetchSpecification.of(entity).where(Qualifier.parse(qualifier));
    }

    @OnEveryStore
    void loadedObjectsFollowHereAtOnceAndElsewhereAfterTheSave(TestStore store) {
        openCompany(store);
        List<CommittedSave> saves = new ArrayList<>();
        coordinator.onDidSave(saves::add);
        EditingContext other = newContext();
        EnterpriseObject theirAnn = named(other, "Employee", "Ann");
        List<EnterpriseObject> theirResearch = many(named(other, "Department", "Research"), "employees");
        assertThat(names(theirResearch)).containsExactly("Cy");
        EnterpriseObject ann = employee("Ann");
        EnterpriseObject di = employee("Di");
        EnterpriseObject research = named("Department", "Research");
        List<EnterpriseObject> sales = many(one(ann, "department"), "employees");
        assertThat(sales).hasSize(2);

        FetchSpecification<?> inSales = where("Employee", "department.name = 'Sales'");
        assertThat(context.updateAll(inSales, Map.of("salary", Increment.by(1000), "department", research)))
                .isEqualTo(2);
        assertThat(context.deleteAll(where("Employee", "name = 'Di'"))).isEqualTo(1);

        assertThat(context.hasChanges()).isTrue();
        assertThat(context.canUndo()).isFalse();
        assertThat(ann.valueForKey("salary")).isEqualTo(money(51_000));
        assertThat(sales).isEmpty();
        assertThat(sortedNames(many(research, "employees"))).containsExactly("Ann", "Bob", "Cy");
        assertThat(context.find("Employee", di.globalID().keyValues().toArray()))
                .isEmpty();
        assertThat(theirAnn.valueForKey("salary")).isEqualTo(money(50_000));

        context.saveChanges();
        assertThat(context.hasChanges()).isFalse();
        assertThat(theirAnn.valueForKey("salary")).isEqualTo(money(51_000));
        assertThat(sortedNames(theirResearch)).containsExactly("Ann", "Bob", "Cy");
        assertThat(saves).hasSize(1);
        assertThat(saves.get(0).bulkChanges().get(0))
                .isEqualTo(new CommittedBulkChange(CommittedBulkChange.Kind.UPDATE, inSales, 2));
        ann.takeValueForKey(1, "salary");
        context.saveChanges();
    }

    @OnEveryStore
    void revertAndCloseTakeThemBack(TestStore store) {
        openCompany(store);
        EnterpriseObject ann = employee("Ann");
        EnterpriseObject sales = one(ann, "department");
        context.updateAll(EMPLOYEES, RAISE);
        context.deleteAll(where("Department", "name = 'Sales'"));
        assertThat(one(ann, "department")).isNull();
        context.revert();
        assertThat(context.hasChanges()).isFalse();
        assertThat(ann.valueForKey("salary")).isEqualTo(money(50_000));
        assertThat(one(ann, "department")).isSameAs(sales);
        assertThat(many(sales, "employees")).hasSize(2);

        context.deleteAll(EMPLOYEES);
        context.close();
        coordinator.transaction(work -> {
            EnterpriseObject bob = named(work, "Employee", "Bob");
            work.updateAll(EMPLOYEES, RAISE);
            assertThat(bob.valueForKey("salary")).isEqualTo(money(31_000));
            work.revert();
            assertThat(bob.valueForKey("salary")).isEqualTo(money(30_000));
        });
        assertThat(storedNames("Employee")).hasSize(4);
    }

    @OnEveryStore
    void editsAreKeptAndNeverUndoABulkChangeInSilence(TestStore store) {
        openCompany(store);
        employee("Ann").takeValueForKey(4.5, "rating");
        context.updateAll(EMPLOYEES, RAISE);
        context.saveChanges();
        assertThat(stored("Employee", "Ann", "salary")).isEqualTo(money(51_000));
        assertThat(stored("Employee", "Ann", "rating")).isEqualTo(4.5);

        // A double does not lock, so only the context can notice this.
        EnterpriseObject ann = employee("Ann");
        ann.takeValueForKey(1.0, "rating");
        context.updateAll(EMPLOYEES, Map.of("rating", 2.0));
        assertThat(ann.valueForKey("rating")).isEqualTo(1.0);
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
        context.refreshObject(ann);
        assertThatThrownBy(context::saveChanges)
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("revert");
        context.revert();

        ann.takeValueForKey(1.0, "rating");
        context.deleteAll(EMPLOYEES);
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
        assertThat(stored("Employee", "Ann", "rating")).isEqualTo(4.5);
    }

    @Test
    void someoneElsesChangeStaysAConflict() {
        openCompany(TestStore.H2);
        employee("Ann").takeValueForKey("Anna", "name");
        EnterpriseObject bob = employee("Bob");
        bob.valueForKey("salary");
        elsewhere(other -> {
            named(other, "Employee", "Ann").takeValueForKey("Annie", "name");
            named(other, "Employee", "Bob").takeValueForKey(1, "salary");
        });
        context.updateAll(where("Employee", "name != 'Bob'"), RAISE);
        bob.takeValueForKey(2, "salary");
        assertThatThrownBy(context::saveChanges)
                .isInstanceOfSatisfying(
                        ConflictException.class, e -> assertThat(e.conflicts()).hasSize(2));
    }

    @OnEveryStore
    void badInputLosesNothingAndAFailureHalfwayLosesAll(TestStore store) {
        openCompany(store);
        context.updateAll(EMPLOYEES, RAISE);
        for (Map<String, ?> values : List.<Map<String, ?>>of(
                Map.of("name", "x".repeat(21)),
                Collections.singletonMap("name", null),
                Map.of("salary", "much"),
                Map.of("salary", Increment.by(0.001)),
                Map.of("name", Increment.by(1)),
                Map.of("id", 7),
                Map.of("department", employee("Ann")),
                Map.of("department", context.create("Department")))) {
            assertThatThrownBy(() -> context.updateAll(EMPLOYEES, values))
                    .as("%s", values)
                    .isInstanceOf(ValidationException.class);
        }
        context.undo();
        assertThatThrownBy(() -> context.updateAll(EMPLOYEES, Map.of("salry", 1)))
                .hasMessageContaining("salary");
        assertThatThrownBy(() -> context.updateAll(EMPLOYEES, Map.of("projects", List.of())))
                .isInstanceOf(QueryException.class);
        assertThatThrownBy(() -> context.newChildContext().deleteAll(EMPLOYEES))
                .isInstanceOf(IllegalStateException.class);
        context.saveChanges();

        context.updateAll(EMPLOYEES, RAISE);
        assertThatThrownBy(() -> context.updateAll(FetchSpecification.of("Department"), Map.of("name", "Same")))
                .isInstanceOf(ConstraintException.class);
        assertThatThrownBy(context::saveChanges).isInstanceOf(IllegalStateException.class);
        assertThatThrownBy(() -> context.updateAll(EMPLOYEES, RAISE)).isInstanceOf(IllegalStateException.class);
        context.revert();
        context.saveChanges();
        assertThat(stored("Employee", "Ann", "salary")).isEqualTo(money(51_000));
    }

    @OnEveryStore
    void aCrowdLosesNoIncrementAndInsertsAKeyOnce(TestStore store) {
        openCompany(store);
        FetchSpecification<?> canPay = where("Employee", "name = 'Bob' and salary >= 3000");
        AtomicLong paid = new AtomicLong();
        Supplier<CompletableFuture<Void>> worker = () -> CompletableFuture.runAsync(
                () -> IntStream.range(0, 4).forEach(round -> {
                    coordinator.transaction(
                            work -> work.upsertAll("Department", Stream.of(Map.of("name", "D" + round)), "name"));
                    // The limit has the rows read and written, where otherwise one statement might do.
                    paid.addAndGet(coordinator.transactionResult(work -> work.updateAll(
                            round % 2 == 0 ? canPay : canPay.limit(1), Map.of("salary", Increment.by(-3000)))));
                }),
                task -> new Thread(task).start());
        Stream.generate(worker).limit(3).toList().forEach(CompletableFuture::join);
        assertThat(paid).hasValue(10);
        assertThat(stored("Employee", "Bob", "salary")).isEqualTo(money(0));
        assertThat(storedNames("Department")).hasSize(6);
    }

    @Test
    void aRepeatedTransactionMakesThemOnce() {
        openCompany(TestStore.POSTGRESQL);
        AtomicInteger attempts = new AtomicInteger();
        coordinator.transaction(work -> {
            named(work, "Department", "Sales").takeValueForKey(1, "budget");
            work.updateAll(EMPLOYEES, RAISE);
            if (attempts.incrementAndGet() == 1) {
                elsewhere(other -> named(other, "Department", "Sales").takeValueForKey(2, "budget"));
            }
        });
        assertThat(attempts).hasValue(2);
        assertThat(stored("Employee", "Ann", "salary")).isEqualTo(money(51_000));
    }

    @OnEveryStore
    void aThreadsTransactionHoldsThem(TestStore store) {
        openCompany(store);
        EnterpriseObject theirs = named(newContext(), "Employee", "Ann");
        staff().beginTransaction();
        context.deleteAll(where("Badge", "name = 'none'"));
        context.updateAll(EMPLOYEES, Map.of("salary", 1));
        context.revert();
        context.updateAll(EMPLOYEES, RAISE);
        context.saveChanges();
        staff().commitTransaction();
        assertThat(theirs.valueForKey("salary")).isEqualTo(money(51_000));

        staff().beginTransaction();
        context.updateAll(EMPLOYEES, RAISE);
        staff().rollbackTransaction();
        assertThatThrownBy(context::saveChanges).isInstanceOf(IllegalStateException.class);
        context.revert();

        staff().beginTransaction();
        employee("Bob").takeValueForKey(1, "salary");
        context.saveChanges();
        context.updateAll(EMPLOYEES, RAISE);
        context.revert();
        assertThatThrownBy(staff()::commitTransaction).isInstanceOf(StoreException.class);
        assertThat(stored("Employee", "Ann", "salary")).isEqualTo(money(51_000));
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "POSTGRESQL", "MARIADB", "MONGODB"})
    void aPlainChangeIsOneRequest(TestStore store) {
        openCompany(store);
        context.updateAll(
                where("Employee", "salary > 0"),
                Map.of("salary", Increment.by(1), "level", Employee.Level.values()[0]));
        context.deleteAll(where("Badge", "name = nil"));
        assertThat(requests).hasSize(2);
    }

    @OnEveryStore
    void theFirstSaveToSeveralStoresMayHaveThem(TestStore store) {
        openNew(store);
        context.upsertAll("Department", Stream.of(Map.of("name", "Sales")), "name");
        context.upsertAll(
                "Employee", Stream.of(Map.of("id", 1, "name", "Ann", "department", named("Department", "Sales"))));
        create(context, "Note", "first");
        context.saveChanges();
        assertThat(stored("Employee", "Ann", "department.name")).isEqualTo("Sales");
    }

    @Test
    void aHookOfTheSaveMayMakeThem() {
        openCompany(TestStore.H2);
        coordinator.onWillSave(saving -> saving.updateAll(EMPLOYEES, RAISE));
        named("Department", "Sales").takeValueForKey(1, "budget");
        context.saveChanges();
        assertThat(stored("Employee", "Ann", "salary")).isEqualTo(money(51_000));
    }

    @Test
    void thoseOfAHookAreMadeAgainAfterAFailedSave() {
        openCompany(TestStore.H2);
        coordinator.onWillSave(saving -> saving.updateAll(EMPLOYEES, RAISE));
        EnterpriseObject nameless = context.create("Department");
        assertThatThrownBy(context::saveChanges).isInstanceOf(ValidationException.class);
        assertThat(employee("Ann").valueForKey("salary")).isEqualTo(money(50_000));

        nameless.takeValueForKey("Legal", "name");
        context.saveChanges();
        assertThat(stored("Employee", "Ann", "salary")).isEqualTo(money(51_000));
    }

    @Test
    void aCommandCannotCommitThem() {
        openCompany(TestStore.H2);
        context.updateAll(EMPLOYEES, RAISE);
        assertThatThrownBy(() -> context.fetchRawRows(EMPLOYEES.using(StoreCommand.sql("CREATE TABLE t (n INT)"))))
                .isInstanceOf(UnsupportedByStoreException.class);
    }
}
