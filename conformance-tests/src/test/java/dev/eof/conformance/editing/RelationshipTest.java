package dev.eof.conformance.editing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.ValidationException;
import dev.eof.api.Violation;
import dev.eof.conformance.support.Employee;
import dev.eof.conformance.support.GraphTest;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

class RelationshipTest extends GraphTest {
    @OnEveryStore
    void bothSidesStayInStepAndEditsSurviveTheFiringOfAList(TestStore store) {
        openCompany(store);
        EnterpriseObject sales = named("Department", "Sales");
        EnterpriseObject research = named("Department", "Research");
        Employee ann = employee("Ann");
        Employee di = employee("Di");
        requests.clear();
        ann.set(Employee.DEPARTMENT, research);
        many(sales, "employees").add(di);
        create(context, "Employee", "Ed", "department", sales);
        assertThat(requests).as("no list has fired").isEmpty();
        assertThat(di.get(Employee.DEPARTMENT)).isSameAs(sales);
        assertThat(sortedNames(many(sales, "employees"))).containsExactly("Bob", "Di", "Ed");
        assertThat(sortedNames(many(research, "employees"))).containsExactly("Ann", "Cy");
        context.saveChanges();
        assertThat(sortedNames(stored("Department", "Sales", "employees"))).containsExactly("Bob", "Di", "Ed");
    }

    @OnEveryStore
    void aForeignKeyAttributeAndItsRelationshipAreOne(TestStore store) {
        openCompany(store);
        EnterpriseObject sales = named("Department", "Sales");
        EnterpriseObject atlas = create(context, "Project", "Atlas", "departmentId", sales.valueForKey("id"));
        assertThat(one(atlas, "department")).isSameAs(sales);
        assertThat(many(sales, "projects")).containsExactly(atlas);
        EnterpriseObject legal = create(context, "Department", "Legal");
        atlas.takeValueForKey(legal, "department");
        assertThat(atlas.valueForKey("departmentId")).isNull();
        legal.takeValueForKey(900_000, "id");
        assertThat(atlas.valueForKey("departmentId")).isEqualTo(900_000);
        assertThat(many(legal, "projects")).containsExactly(atlas);
        assertThat(many(sales, "projects")).isEmpty();
    }

    @OnEveryStore
    void aListIsWholeAfterAQualifierFilteredThroughIt(TestStore store) {
        openCompany(store);
        EnterpriseObject sales = context.fetch(FetchSpecification.of("Department")
                        .where(Qualifier.parse("employees.name = 'Bob'"))
                        .prefetch("employees"))
                .get(0);
        requests.clear();
        assertThat(sortedNames(many(sales, "employees"))).containsExactly("Ann", "Bob");
        assertThat(requests).isEmpty();
    }

    @OnEveryStore
    void aManyToManyAddsAndRemovesItsJoinRows(TestStore store) {
        openCompany(store);
        EnterpriseObject atlas =
                create(context, "Project", "Atlas", "employees", List.of(employee("Ann"), employee("Bob")));
        many(create(context, "Employee", "Ed"), "projects").add(atlas);
        many(employee("Ann"), "projects").add(atlas);
        assertThat(many(employee("Bob"), "projects")).containsExactly(atlas);
        context.saveChanges();
        assertThat(context.count(FetchSpecification.of("Assignment"))).isEqualTo(3);

        context = newContext();
        atlas = named("Project", "Atlas");
        atlas.addObjectToBothSidesOfRelationshipWithKey(employee("Ann"), "employees");
        atlas.removeObjectFromBothSidesOfRelationshipWithKey(employee("Ed"), "employees");
        atlas.addObjectToBothSidesOfRelationshipWithKey(employee("Ed"), "employees");
        assertThat(context.hasChanges()).isFalse();
        atlas.removeObjectFromBothSidesOfRelationshipWithKey(employee("Ann"), "employees");
        context.deleteObject(employee("Bob"));
        assertThat(names(many(atlas, "employees"))).containsExactly("Ed");
        context.saveChanges();
        assertThat(names(stored("Project", "Atlas", "employees"))).containsExactly("Ed");
        assertThat(context.count(FetchSpecification.of("Assignment"))).isEqualTo(1);
    }

    @OnEveryStore
    void anOwnedObjectGoesUnlessItIsPutBackOrGivenToAnotherOwner(TestStore store) {
        open(store);
        EnterpriseObject atlas = create(context, "Project", "Atlas");
        EnterpriseObject bolt = create(context, "Project", "Bolt");
        List<EnterpriseObject> tasks = Stream.of("back", "gone", "moved")
                .map(name -> create(context, "Task", name, "project", atlas))
                .toList();
        context.saveChanges();
        create(context, "Task", "never saved", "project", atlas);
        many(atlas, "tasks").clear();
        many(atlas, "tasks").add(tasks.get(0));
        many(bolt, "tasks").add(tasks.get(2));
        context.saveChanges();
        assertThat(storedNames("Task")).containsExactly("back", "moved");
        assertThat(stored("Task", "moved", "project.name")).isEqualTo("Bolt");
    }

    @OnEveryStore
    void deleteRulesNullifyCascadeDenyOrDoNothing(TestStore store) {
        openCompany(store);
        EnterpriseObject sales = named("Department", "Sales");
        named("Department", "Research").takeValueForKey(sales, "parent");
        EnterpriseObject atlas = create(context, "Project", "Atlas", "department", sales);
        create(context, "Task", "Draft", "project", atlas);
        create(context, "Note", "Memo", "project", atlas);
        context.saveChanges();

        context = newContext();
        context.deleteObject(named("Department", "Sales"));
        assertThat(catchThrowableOfType(ValidationException.class, context::saveChanges)
                        .violations())
                .extracting(Violation::key)
                .containsExactly("projects");
        context.deleteObject(named("Project", "Atlas"));
        context.saveChanges();
        assertThat(storedNames("Department")).as("cascade").isEmpty();
        assertThat(storedNames("Task")).as("owned").isEmpty();
        assertThat(newContext().count(Employee.all().where(Employee.DEPARTMENT.isNull())))
                .as("nullify")
                .isEqualTo(4);
        assertThat(stored("Note", "Memo", "projectId")).as("no action").isEqualTo(atlas.valueForKey("id"));
    }

    @OnEveryStore
    void aKeyIsPropagatedToAnOwnedToOneWhichCanBeReplaced(TestStore store) {
        open(store);
        EnterpriseObject ed = create(context, "Employee", "Ed", "badge", create(context, "Badge", "old"));
        context.saveChanges();
        assertThat(one(ed, "badge").globalID()).isEqualTo(GlobalID.of("Badge", ed.valueForKey("id")));
        ed.takeValueForKey(create(context, "Badge", "new"), "badge");
        context.saveChanges();
        assertThat(storedNames("Badge")).containsExactly("new");
        assertThat(stored("Badge", "new", "employee.name")).isEqualTo("Ed");
        create(context, "Badge", "stray");
        assertThatThrownBy(context::saveChanges)
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining("Employee");
    }

    @OnEveryStore
    void aFlattenedAttributeFollowsTheGraph(TestStore store) {
        openCompany(store);
        assertThat(names(context.fetch(Employee.all().where(Qualifier.parse("departmentName = 'Sales'")))))
                .containsExactly("Ann", "Bob");
        assertThat(names(context.fetch(Employee.all()
                        .orderBy(SortOrdering.ascending("departmentName"))
                        .limit(2))))
                .containsExactly("Di", "Cy");
        employee("Ann").takeValueForKey("Trade", "departmentName");
        assertThat(employee("Bob").valueForKey("departmentName")).isEqualTo("Trade");
        context.saveChanges();
        assertThat(storedNames("Department")).containsExactly("Research", "Trade");
    }

    @OnEveryStore
    void referringToAnObjectOrSettingTheSameValueWritesNothing(TestStore store) {
        openCompany(store);
        Employee ann = employee("Ann");
        EnterpriseObject sales = named("Department", "Sales");
        ann.takeValueForKey(50_000L, "salary");
        ann.set(Employee.NAME, "Anna");
        ann.set(Employee.NAME, "Ann");
        ann.set(Employee.DEPARTMENT, sales);
        requests.clear();
        context.saveChanges();
        assertThat(requests).isEmpty();
        Employee di = employee("Di");
        di.set(Employee.DEPARTMENT, sales);
        assertThat(context.updatedObjects()).containsExactly(di);
    }

    @OnEveryStore
    void othersSavesReachCleanObjectsAndLoadedListsButNotEditedObjects(TestStore store) {
        openCompany(store);
        EnterpriseObject sales = named("Department", "Sales");
        Employee bob = employee("Bob");
        Employee cy = employee("Cy");
        assertThat(many(sales, "employees")).hasSize(2);
        cy.set(Employee.NAME, "Cyd");
        coordinator.transaction(other -> {
            create(other, "Employee", "Ed", "department", named(other, "Department", "Sales"));
            other.deleteObject(named(other, "Employee", "Ann"));
            named(other, "Employee", "Bob").takeValueForKey(named(other, "Department", "Research"), "department");
            named(other, "Employee", "Cy").takeValueForKey(1, "salary");
        });
        assertThat(names(many(sales, "employees"))).containsExactly("Ed");
        assertThat(bob.valueForKeyPath("department.name")).isEqualTo("Research");
        assertThat(cy.get(Employee.SALARY)).isEqualTo(money(70_000));
    }

    @OnEveryStore
    void faultsFireInBatchesInALoopASortAFilterAndAStream(TestStore store) {
        open(store);
        elsewhere(other -> IntStream.range(0, 60)
                .forEach(i -> create(
                        other,
                        "Employee",
                        "e" + i,
                        "department",
                        create(other, "Department", "d" + i),
                        "projects",
                        List.of(create(other, "Project", "p" + i)))));
        models.entities().forEach(entity -> context.count(FetchSpecification.of(entity.name())));
        BiConsumer<Integer, Consumer<EditingContext>> takes = (count, work) -> {
            requests.clear();
            work.accept(newContext());
            assertThat(requests).hasSize(count);
        };
        takes.accept(
                2,
                fresh -> fresh.fetch(Employee.all()).forEach(employee -> employee.valueForKeyPath("department.name")));
        takes.accept(
                3, fresh -> fresh.fetch(Employee.all()).forEach(employee -> employee.valueForKeyPath("projects.name")));
        takes.accept(
                2,
                fresh -> SortOrdering.sorted(
                        fresh.fetch(Employee.all()), List.of(SortOrdering.ascending("department.name"))));
        takes.accept(
                2,
                fresh -> Qualifier.parse("employees.name = 'e1'")
                        .filter(fresh.fetch(FetchSpecification.of("Department"))));
        takes.accept(
                2,
                fresh -> fresh.stream(Employee.all()).forEach(employee -> employee.valueForKeyPath("department.name")));
        takes.accept(
                2,
                fresh -> SortOrdering.sorted(
                        fresh.fetchRawRows(Employee.all()).stream()
                                .map(row -> fresh.faultForRawRow(row, "Employee"))
                                .toList(),
                        List.of(Employee.NAME.ascending())));
        takes.accept(
                3,
                fresh -> fresh.newChildContext()
                        .fetch(Employee.all())
                        .forEach(employee -> employee.valueForKeyPath("department.projects.@count")));
    }
}
