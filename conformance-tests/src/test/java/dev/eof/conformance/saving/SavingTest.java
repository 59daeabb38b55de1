package dev.eof.conformance.saving;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.tuple;

import dev.eof.access.DatabaseChannel;
import dev.eof.access.DatabaseContext;
import dev.eof.api.ConflictException;
import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.SortOrdering;
import dev.eof.api.ValidationException;
import dev.eof.api.Violation;
import dev.eof.api.model.ModelGroup;
import dev.eof.conformance.support.Employee;
import dev.eof.conformance.support.GraphTest;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class SavingTest extends GraphTest {
    private static final String KEYS = """
            {"name": "keys", "entities": [
              {"name": "ByIdentity", "primaryKey": ["id"], "keyGenerator": "identity",
               "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string"}, {"name": "nextId", "type": "int"}],
               "relationships": [{"name": "next", "destination": "ByIdentity", "joins": {"nextId": "id"}}]},
              {"name": "BySequence", "primaryKey": ["id"], "keyGenerator": "sequence",
               "attributes": [{"name": "id", "type": "long"}, {"name": "name", "type": "string"}]},
              {"name": "ByCounter", "primaryKey": ["id"], "keyGenerator": "counter",
               "attributes": [{"name": "id", "type": "long"}, {"name": "name", "type": "string"}]},
              {"name": "ByBytes", "primaryKey": ["a", "b", "c"], "attributes": [
                {"name": "a", "type": "bytes", "width": 4}, {"name": "b", "type": "decimal", "precision": 6, "scale": 2},
                {"name": "c", "type": "date"}, {"name": "name", "type": "string"}]}]}""";
    private static final String HOLDERS = """
            {"name": "holders", "entities": [
              {"name": "Holder", "primaryKey": ["id"], "keyGenerator": "uuid",
               "attributes": [
                 {"name": "id", "type": "string", "width": 36}, {"name": "name", "type": "string"}, {"name": "identityId", "type": "long"},
                 {"name": "a", "type": "bytes", "width": 4}, {"name": "b", "type": "decimal", "precision": 9, "scale": 4}, {"name": "c", "type": "date"}],
               "relationships": [
                 {"name": "identity", "destination": "ByIdentity", "joins": {"identityId": "id"}},
                 {"name": "odd", "destination": "ByBytes", "joins": {"c": "c", "b": "b", "a": "a"}}]}]}""";

    @OnEveryStore
    void everyGeneratorGivesDistinctKeysToSeveralProcesses(TestStore store) {
        open(store, KEYS, HOLDERS);
        List<String> entities = List.of("ByIdentity", "BySequence", "ByCounter", "Holder");
        Stream.of(coordinator, another(), another())
                .map(process -> CompletableFuture.runAsync(
                        () -> IntStream.range(0, 4)
                                .forEach(round -> process.transaction(
                                        other -> entities.forEach(entity -> create(other, entity, "x")))),
                        work -> new Thread(work).start()))
                .toList()
                .forEach(CompletableFuture::join);
        entities.forEach(entity -> assertThat(context.count(FetchSpecification.of(entity)))
                .as(entity)
                .isEqualTo(12));
    }

    @OnEveryStore
    void keysMadeDuringTheInsertReachOtherRowsCyclesAndStores(TestStore store) {
        open(store, KEYS, HOLDERS);
        EnterpriseObject holder = create(context, "Holder", "holder");
        EnterpriseObject first = create(context, "ByIdentity", "first");
        first.takeValueForKey(create(context, "ByIdentity", "second", "next", first), "next");
        EnterpriseObject self = create(context, "ByIdentity", "self");
        self.takeValueForKey(self, "next");
        holder.takeValueForKey(first, "identity");
        context.saveChanges();
        assertThat(stored("Holder", "holder", "identity.next.next.name")).isEqualTo("first");
        assertThat(stored("ByIdentity", "self", "next.name")).isEqualTo("self");
        assertThat(holder.valueForKey("identityId")).isEqualTo(((Integer) first.valueForKey("id")).longValue());
        first.takeValueForKey("renamed", "name");
        context.saveChanges();
    }

    @OnEveryStore
    void aCounterStaysAheadOfAssignedKeysAndDoesNotReuseOne(TestStore store) {
        open(store, KEYS, HOLDERS);
        EnterpriseObject made = create(context, "ByCounter", "made");
        create(context, "ByCounter", "given", "id", 5000);
        context.saveChanges();
        assertThat(made.valueForKey("id")).isEqualTo(5001L);
        context.deleteObject(made);
        context.saveChanges();
        EnterpriseObject later = create(context, "ByCounter", "later");
        context.saveChanges();
        assertThat(later.valueForKey("id")).isEqualTo(5002L);
    }

    @OnEveryStore
    void binaryDecimalAndDateKeysAreOneKeyHoweverTheyAreReached(TestStore store) {
        open(store, KEYS, HOLDERS);
        LocalDate day = LocalDate.of(2024, 2, 29);
        elsewhere(other -> create(
                other,
                "Holder",
                "holder",
                "odd",
                create(other, "ByBytes", "odd", "a", new byte[] {0, -1}, "b", "1.5", "c", day)));
        EnterpriseObject reached = one(named("Holder", "holder"), "odd");
        assertThat(reached.valueForKey("name")).isEqualTo("odd");
        assertThat(named("ByBytes", "odd"))
                .isSameAs(reached)
                .isSameAs(context.faultForGlobalID(
                        GlobalID.of("ByBytes", new byte[] {0, -1}, new BigDecimal("1.500"), day)));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "POSTGRESQL | CREATE TABLE thing (id serial PRIMARY KEY, name text, born date DEFAULT '2020-01-02')",
                "POSTGRESQL | CREATE TABLE thing (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name text, born date DEFAULT '2020-01-02')",
                "MARIADB | CREATE TABLE thing (id int AUTO_INCREMENT PRIMARY KEY, name text, born date DEFAULT '2020-01-02')",
                "H2 | CREATE TABLE thing (id int AUTO_INCREMENT PRIMARY KEY, name varchar(9), born date DEFAULT '2020-01-02')",
                "SQLITE | CREATE TABLE thing (id INTEGER PRIMARY KEY, name text, born date DEFAULT '2020-01-02')"
            })
    void keysAndReadOnlyAttributesWorkOnHandMadeSchemas(TestStore store, String table) {
        models = ModelGroup.parse("""
                {"name": "m", "entities": [
                  {"name": "Thing", "externalName": "thing", "primaryKey": ["id"], "attributes": [
                    {"name": "id", "type": "int"}, {"name": "name", "type": "string"}, {"name": "born", "type": "date", "readOnly": true}]},
                  {"name": "View", "externalName": "thing", "readOnly": true, "primaryKey": ["id"], "attributes": [
                    {"name": "id", "type": "int"}, {"name": "name", "type": "string"}]}]}""").withUrl("m", store.newUrl());
        coordinator = another();
        context = newContext();
        DatabaseChannel channel = closing(new DatabaseChannel(DatabaseContext.of(coordinator, "m")));
        channel.adaptorChannel().evaluateExpression(table);
        channel.adaptorChannel().evaluateExpression("INSERT INTO thing (name) VALUES ('theirs')");
        EnterpriseObject ours = create(context, "Thing", "ours");
        context.saveChanges();
        channel.adaptorChannel().evaluateExpression("INSERT INTO thing (name) VALUES ('later')");
        assertThat(context.fetch(FetchSpecification.of("Thing").orderBy(SortOrdering.ascending("id"))))
                .hasSize(3)
                .element(1)
                .isSameAs(ours);
        assertThat(ours.valueForKey("born")).isEqualTo(LocalDate.of(2020, 1, 2));
        assertThatThrownBy(() -> ours.takeValueForKey(null, "born")).hasMessageContaining("read-only");
        assertThatThrownBy(() -> named("View", "ours").takeValueForKey("x", "name"))
                .hasMessageContaining("read-only");
        assertThatThrownBy(() -> context.deleteObject(named("View", "ours"))).hasMessageContaining("read-only");
        assertThatThrownBy(() -> context.create("View")).hasMessageContaining("read-only");
    }

    @OnEveryStore
    void aUniqueValueCanBeFreedAndTakenInOneSave(TestStore store) {
        openCompany(store);
        EnterpriseObject old = named("Department", "Sales");
        EnterpriseObject replacement = create(context, "Department", "Sales");
        many(old, "employees").forEach(employee -> employee.takeValueForKey(replacement, "department"));
        named("Department", "Research").takeValueForKey(old, "parent");
        named("Department", "Research").takeValueForKey(replacement, "parent");
        context.deleteObject(old);
        context.saveChanges();
        assertThat(sortedNames(stored("Department", "Sales", "employees"))).containsExactly("Ann", "Bob");

        EnterpriseObject research = named("Department", "Research");
        research.takeValueForKey("Sales", "name");
        replacement.takeValueForKey("Research", "name");
        context.saveChanges();
        assertThat(stored("Employee", "Cy", "department.name")).isEqualTo("Sales");
    }

    @OnEveryStore
    void rowsThatReferToEachOtherOrShareATableAreOrdered(TestStore store) {
        open(store);
        EnterpriseObject leaf = create(context, "Department", "leaf");
        EnterpriseObject a = create(context, "Department", "a");
        EnterpriseObject b = create(context, "Department", "b", "parent", a);
        a.takeValueForKey(b, "parent");
        leaf.takeValueForKey(b, "parent");
        a.takeValueForKey(create(context, "Employee", "Ed", "department", a), "manager");
        context.saveChanges();
        assertThat(stored("Department", "leaf", "parent.parent.manager.department.parent.name"))
                .isEqualTo("b");
        context.deleteObject(one(a, "manager"));
        context.deleteObject(a);
        context.saveChanges();
        assertThat(storedNames("Department")).isEmpty();
    }

    @OnEveryStore
    void writesGoInBatches(TestStore store) {
        open(store);
        for (int i = 0; i < 150; i++) {
            create(context, "Employee", "e" + i, "department", create(context, "Department", "d" + i));
        }
        context.saveChanges();
        assertThat(requests).filteredOn(request -> request.rows() == 150).hasSize(2);
        assertThat(requests.size()).isLessThan(50);
    }

    @OnEveryStore
    void oneExceptionListsEveryViolation(TestStore store) {
        openCompany(store);
        Employee ann = employee("Ann");
        Employee bob = employee("Bob");
        ann.set(Employee.NAME, "x".repeat(21));
        ann.set(Employee.SALARY, new BigDecimal("-1.005"));
        bob.set(Employee.LEVEL, Employee.Level.SENIOR);
        context.deleteObject(bob);
        EnterpriseObject department = create(context, "Department", null, "budget", 1_000_000);
        EnterpriseObject task = create(context, "Task", "😀".repeat(20));
        Employee cy = employee("Cy");
        cy.takeValueForKey(-1, "id");
        requests.clear();
        assertThat(catchThrowableOfType(ValidationException.class, context::saveChanges)
                        .violations())
                .extracting(Violation::object, Violation::key)
                .containsExactly(
                        tuple(ann, "name"),
                        tuple(ann, "salary"),
                        tuple(ann, "salary"),
                        tuple(bob, null),
                        tuple(department, "name"),
                        tuple(department, "budget"),
                        tuple(task, "project"),
                        tuple(cy, "id"));
        assertThatThrownBy(() -> ann.takeValueForKey("many", "salary"))
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining("salary: expected a number");
    }

    @OnEveryStore
    void aDuplicateIsTheSameExceptionEverywhereAndTheSaveCanBeMended(TestStore store) {
        openCompany(store);
        EnterpriseObject twin = create(context, "Department", "Sales");
        create(context, "Employee", "Ed", "department", twin);
        ConstraintException failure = catchThrowableOfType(ConstraintException.class, context::saveChanges);
        assertThat(List.of(failure.kind(), failure.entityName()))
                .containsExactly(ConstraintException.Kind.UNIQUE, "Department");
        assertThat(storedNames("Employee")).doesNotContain("Ed");
        twin.takeValueForKey("Legal", "name");
        context.saveChanges();
        assertThat(stored("Employee", "Ed", "department.name")).isEqualTo("Legal");

        EditingContext other = newContext();
        create(other, "Department", "Other", "id", twin.valueForKey("id"));
        assertThat(catchThrowableOfType(ConstraintException.class, other::saveChanges)
                        .kind())
                .isEqualTo(ConstraintException.Kind.UNIQUE);
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB"})
    void aBrokenForeignKeyIsTheSameExceptionInEverySqlStore(TestStore store) {
        open(store);
        create(context, "Project", "Atlas", "departmentId", -1);
        assertThat(catchThrowableOfType(ConstraintException.class, context::saveChanges)
                        .kind())
                .isEqualTo(ConstraintException.Kind.FOREIGN_KEY);
    }

    @OnEveryStore
    void aTransactionHasAStableViewAndRetriesAConflictBoundedly(TestStore store) {
        openCompany(store);
        List<Object> seen = new ArrayList<>();
        Consumer<EditingContext> raise = inner -> {
            Employee ann = (Employee) named(inner, "Employee", "Ann");
            if (seen.size() < 2) {
                coordinator.transaction(
                        rival -> named(rival, "Employee", "Ann").takeValueForKey(seen.size(), "salary"));
            }
            seen.add(ann.get(Employee.SALARY));
            ann.set(Employee.SALARY, ann.get(Employee.SALARY).add(BigDecimal.TEN));
        };
        coordinator.transaction(raise);
        assertThat(seen).containsExactly(money(50_000), money(0), money(1));
        assertThat(stored("Employee", "Ann", "salary")).isEqualTo(money(11));

        seen.clear();
        ObjectStoreCoordinator twice = closing(
                ObjectStoreCoordinator.builder(models).transactionAttempts(2).open());
        assertThatThrownBy(() -> twice.transaction(raise)).isInstanceOf(ConflictException.class);
        assertThat(seen).hasSize(2);
    }

    @Test
    void aTransactionSavesOnlyAtItsEnd() {
        openCompany(TestStore.H2);
        assertThatThrownBy(() -> coordinator.transaction(work -> {
                    create(work, "Employee", "Ed");
                    work.saveChanges();
                }))
                .isInstanceOf(IllegalStateException.class);
        assertThat(storedNames("Employee")).doesNotContain("Ed");

        EnterpriseObject saved = coordinator.transactionResult(work -> create(work, "Employee", "Ed"));
        assertThat(context.find(Employee.class, saved.valueForKey("id"))).containsSame(employee("Ed"));
    }
}
