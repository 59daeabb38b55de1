package dev.eof.conformance.fetching;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.GlobalID;
import dev.eof.api.ObjectsChangedInStore;
import dev.eof.api.QueryException;
import dev.eof.api.SortOrdering;
import dev.eof.api.Subscription;
import dev.eof.api.model.ClassDescription;
import dev.eof.conformance.support.Employee;
import dev.eof.conformance.support.GraphTest;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RowToObjectTest extends GraphTest {
    private void changeAnnElsewhere() {
        elsewhere(other -> named(other, "Employee", "Ann").takeValueForKey(1, "salary"));
    }

    @OnEveryStore
    void aRowHoldsKeysClassPropertiesAndLockingAttributesAndNoMore(TestStore store) {
        openCompany(store);
        Employee ann = employee("Ann");
        assertThat(requests.get(0).statement()).contains("departmentId").doesNotContain("remark");
        assertThat(staff().database().snapshotForGlobalID(ann.globalID()))
                .containsOnlyKeys("id", "name", "salary", "hired", "rating", "level", "email", "departmentId");
    }

    @OnEveryStore
    void valuesBecomeStandardOrCustomClassesAndNullIsPresent(TestStore store) {
        openCompany(store);
        elsewhere(other -> create(
                other,
                "Employee",
                "Ed",
                "level",
                Employee.Level.SENIOR,
                "email",
                new Employee.Email("ed@example.org"),
                "hired",
                "2020-02-29T12:00:00"));
        Employee ed = context.fetch(Employee.all()
                        .where(Employee.EMAIL
                                .eq(new Employee.Email("ed@example.org"))
                                .and(Employee.LEVEL.eq(Employee.Level.SENIOR))))
                .get(0);
        assertThat(ed.get(Employee.LEVEL)).isSameAs(Employee.Level.SENIOR);
        assertThat(ed.get(Employee.EMAIL).address()).isEqualTo("ed@example.org");
        assertThat(ed.valueForKey("hired")).isEqualTo(LocalDateTime.of(2020, 2, 29, 12, 0));
        assertThat(ed.get(Employee.SALARY)).isNull();
        assertThat(staff().database().snapshotForGlobalID(ed.globalID())).containsEntry("salary", null);

        List<SortOrdering> byLevel = List.of(Employee.LEVEL.ascending(), Employee.NAME.ascending());
        assertThat(SortOrdering.sorted(context.fetch(Employee.all()), byLevel))
                .isEqualTo(context.fetch(Employee.all().orderBy(byLevel)));
    }

    @OnEveryStore
    void aRowsIdentityIsItsEntityAndPrimaryKey(TestStore store) {
        openCompany(store);
        Employee ann = employee("Ann");
        int id = ((Long) ann.valueForKey("id")).intValue();
        assertThat(models.entity("Employee").globalIDForRow(Map.of("id", id, "name", "other")))
                .isEqualTo(ann.globalID())
                .isEqualTo(GlobalID.of("Employee", id));
        assertThat(models.entity("Badge").globalIDForRow(Map.of("id", id))).isNotEqualTo(ann.globalID());
    }

    @OnEveryStore
    void theOldSnapshotStaysUnlessTheFetchLocksOrRefreshesOrItIsTooOld(TestStore store) {
        openCompany(store);
        Employee ann = employee("Ann");
        changeAnnElsewhere();
        assertThat(employee("Ann").get(Employee.SALARY)).isEqualTo(money(50_000));
        assertThat(stored("Employee", "Ann", "salary"))
                .as("a new context starts from nothing older than itself")
                .isEqualTo(money(1));

        elsewhere(other -> named(other, "Employee", "Ann").takeValueForKey(2, "salary"));
        context.fetch(Employee.all().locking());
        assertThat(ann.get(Employee.SALARY)).isEqualTo(money(2));

        Map<String, Object> row = new HashMap<>(staff().database().snapshotForGlobalID(ann.globalID()));
        row.put("salary", 3);
        staff().database().recordSnapshotForGlobalID(row, ann.globalID());
        assertThat(ann.get(Employee.SALARY)).isEqualTo(money(3));
    }

    @OnEveryStore
    void aRefreshingFetchIsPostedAndShowsInEveryContext(TestStore store) {
        openCompany(store);
        EnterpriseObject peer = named(newContext(), "Employee", "Ann");
        List<ObjectsChangedInStore> posted = new ArrayList<>();
        Subscription listening = staff().onObjectsChangedInStore(posted::add);
        changeAnnElsewhere();
        context.fetch(Employee.all().refreshing());
        assertThat(posted)
                .singleElement()
                .extracting(ObjectsChangedInStore::updated)
                .isEqualTo(List.of(peer.globalID()));
        assertThat(peer.valueForKey("salary")).isEqualTo(money(1));
        listening.close();
        coordinator.invalidateAllObjects();
        assertThat(posted).hasSize(1);
    }

    @OnEveryStore
    void theChannelRecordsWhichObjectsItLocked(TestStore store) {
        openCompany(store);
        Employee bob = employee("Bob");
        Employee ann = context.fetch(Employee.all().limit(1).locking()).get(0);
        assertThat(List.of(context.isObjectLocked(ann), context.isObjectLocked(bob)))
                .containsExactly(true, false);
    }

    @OnEveryStore
    void anObjectThatIsAlreadyThereIsReturnedWithItsEdits(TestStore store) {
        openCompany(store);
        Employee ann = employee("Ann");
        ann.set(Employee.SALARY, money(7));
        assertThat(context.fetch(Employee.all().refreshing()).get(0))
                .isSameAs(ann)
                .isSameAs(context.objectForGlobalID(ann.globalID()));
        assertThat(ann.get(Employee.SALARY)).isEqualTo(money(7));
    }

    @OnEveryStore
    void theClassDescriptionMakesTheEntitysClassOrAGenericRecord(TestStore store) {
        openCompany(store);
        Employee ann = employee("Ann");
        ClassDescription description = models.entity("Employee").classDescription();
        assertThat(List.of(ann.constructedIn, ann.constructedFrom, ann.constructedFor))
                .containsExactly(context, description, ann.globalID());
        assertThat(named("Department", "Sales")).isExactlyInstanceOf(EnterpriseObject.class);

        EditingContext other = newContext();
        EnterpriseObject made = description.createInstanceWithEditingContext(other, ann.globalID());
        other.recordObject(made, ann.globalID());
        assertThat(named(other, "Employee", "Ann")).isSameAs(made);
        assertThatThrownBy(() -> other.recordObject(new EnterpriseObject(), ann.globalID()))
                .hasMessageContaining("already has");
    }

    @OnEveryStore
    void aWaitingFaultBecomesTheObjectWithNoSecondQuery(TestStore store) {
        openCompany(store);
        EnterpriseObject fault = employee("Ann").get(Employee.DEPARTMENT);
        assertThat(fault.isFault()).isTrue();
        assertThat(named("Department", "Sales")).isSameAs(fault);
        requests.clear();
        assertThat(fault.valueForKey("name")).isEqualTo("Sales");
        assertThat(requests).isEmpty();
    }

    @OnEveryStore
    void anObjectIsInitialisedFromItsParentsOrTheSnapshotWithoutSetters(TestStore store) {
        openCompany(store);
        Employee ann = employee("Ann");
        ann.set(Employee.NAME, "Anna");
        EditingContext child = context.newChildContext();
        Employee local = child.localInstanceOf(ann);
        assertThat(local.isFault()).isTrue();
        child.initializeObject(local);
        assertThat(local.events).containsExactly("fetched Anna");
        assertThat(ann.events).containsExactly("fetched Ann", "set name");
        assertThatThrownBy(() -> local.valueForKey("departmentId")).hasMessageContaining("not a class property");
    }

    @OnEveryStore
    void objectsAwakeOnceAfterFetchOrInsertion(TestStore store) {
        openCompany(store);
        Employee ann = employee("Ann");
        context.fetch(Employee.all().refreshing());
        context.refaultObject(ann);
        assertThat(ann.get(Employee.NAME)).isEqualTo("Ann");
        assertThat(ann.events).containsExactly("fetched Ann");

        Employee ed = context.create(Employee.class);
        ed.takeStoredValueForKey("Ed", "name");
        context.saveChanges();
        assertThat(employee("Ed").events).containsExactly("inserted");
        assertThat(stored("Employee", "Ed", "level")).isEqualTo(Employee.Level.TRAINEE);
    }

    @OnEveryStore
    void oneRowIsOneInstanceInOneContext(TestStore store) {
        openCompany(store);
        Employee ann = employee("Ann");
        EnterpriseObject sales = ann.get(Employee.DEPARTMENT);
        assertThat(many(sales, "employees")).containsOnlyOnce(ann);
        assertThat(employee("Bob").get(Employee.DEPARTMENT)).isSameAs(sales).isSameAs(named("Department", "Sales"));
        assertThat(context.find("Employee", ann.valueForKey("id"))).containsSame(ann);
        EditingContext other = newContext();
        assertThat(named(other, "Employee", "Ann")).isNotSameAs(ann).isSameAs(other.localInstanceOf(ann));
        assertThatThrownBy(() -> other.insertObject(ann)).hasMessageContaining("another editing context");
        assertThatThrownBy(() -> named(other, "Employee", "Di").takeValueForKey(sales, "department"))
                .hasMessageContaining("localInstanceOf");
    }

    @OnEveryStore
    void aSnapshotIsRecordedOnFetchAndSaveAndComparedWithTheRow(TestStore store) {
        openCompany(store);
        Employee ann = employee("Ann");
        ann.set(Employee.SALARY, money(9));
        assertThat(staff().database().snapshotForGlobalID(ann.globalID())).containsEntry("salary", money(50_000));
        context.saveChanges();
        assertThat(staff().database().snapshotForGlobalID(ann.globalID())).containsEntry("salary", money(9));
        changeAnnElsewhere();
        ann.set(Employee.NAME, "Anna");
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
    }

    @OnEveryStore
    void aToOneFaultHasItsClassAndIdentityAndFetchesForAValue(TestStore store) {
        openCompany(store);
        elsewhere(other ->
                named(other, "Department", "Sales").takeValueForKey(named(other, "Employee", "Bob"), "manager"));
        EnterpriseObject sales = named("Department", "Sales");
        requests.clear();
        EnterpriseObject manager = one(sales, "manager");
        assertThat(manager)
                .isInstanceOf(Employee.class)
                .hasToString("Employee[" + sales.valueForKey("managerId") + "]");
        assertThat(EditingContext.of(manager)).isSameAs(context);
        assertThat(requests).isEmpty();
        assertThat(manager.valueForKey("name")).isEqualTo("Bob");
        assertThat(manager.valueForKey("department")).isSameAs(sales);
        assertThat(requests).hasSize(1);
    }

    @OnEveryStore
    void aToManyFaultIsAListThatFetchesForAMemberOrItsSize(TestStore store) {
        openCompany(store);
        EnterpriseObject sales = named("Department", "Sales");
        requests.clear();
        List<EnterpriseObject> employees = many(sales, "employees");
        assertThat(requests).isEmpty();
        assertThat(employees.size()).isEqualTo(2);
        assertThat(sortedNames(employees)).containsExactly("Ann", "Bob");
        assertThat(requests).hasSize(1);
    }

    @OnEveryStore
    void refaultingUsesTheSnapshotAndInvalidatingDropsIt(TestStore store) {
        openCompany(store);
        Employee ann = employee("Ann");
        EnterpriseObject peer = named(newContext(), "Employee", "Ann");
        changeAnnElsewhere();
        ann.set(Employee.NAME, "Anna");
        context.refaultObject(ann);
        assertThat(ann.isFault()).isTrue();
        assertThat(List.of(ann.get(Employee.NAME), ann.get(Employee.SALARY))).containsExactly("Ann", money(50_000));
        context.invalidateObject(ann);
        assertThat(peer.valueForKey("salary")).isEqualTo(money(1));
        assertThat(ann.get(Employee.SALARY)).isEqualTo(money(1));
    }

    @OnEveryStore
    void aMaximumAgeLetsANewContextStartFromOlderSnapshots(TestStore store) {
        openCompany(store);
        ObjectStoreCoordinator caching = closing(ObjectStoreCoordinator.builder(models)
                .maxSnapshotAge(Duration.ofHours(1))
                .open());
        EnterpriseObject held = named(caching.newEditingContext(), "Employee", "Ann");
        changeAnnElsewhere();
        caching.onRequest(requests::add);
        assertThat(caching.newEditingContext().faultForGlobalID(held.globalID()).valueForKey("salary"))
                .isEqualTo(money(50_000));
        assertThat(requests).isEmpty();
        assertThat(held.valueForKey("salary")).isEqualTo(money(50_000));
    }

    @Test
    void keyPathsAggregateAndReachTheClassesOwnMethods() {
        openCompany(TestStore.MIXED);
        EnterpriseObject sales = named("Department", "Sales");
        assertThat(Stream.of("@count", "@sum.salary", "@avg.salary", "@min.name", "@max.salary")
                        .map(path -> sales.valueForKeyPath("employees." + path)))
                .containsExactly(2, money(80_000), money(40_000), "Ann", money(50_000));
        assertThat(sales.valueForKeyPath("employees.initial")).asList().containsExactlyInAnyOrder("A", "B");
        assertThat(employee("Di").valueForKeyPath("department.name")).isNull();
        assertThatThrownBy(() -> sales.valueForKey("class")).isInstanceOf(QueryException.class);
    }

    @Test
    void forgottenSnapshotsAreReadAgain() {
        openCompany(TestStore.H2);
        Employee ann = employee("Ann");
        Employee bob = employee("Bob");
        elsewhere(other -> other.fetch(Employee.all()).forEach(each -> each.set(Employee.SALARY, money(1))));
        context.refaultAllObjects();
        assertThat(bob.isFault()).isTrue();
        assertThat(bob.storedValueForKey("salary")).as("from the snapshot").isEqualTo(money(30_000));

        staff().database().forgetSnapshotForGlobalID(ann.globalID());
        assertThat(ann.get(Employee.SALARY)).isEqualTo(money(1));
        assertThat(bob.get(Employee.SALARY)).isEqualTo(money(30_000));
        staff().database().forgetAllSnapshots();
        assertThat(bob.get(Employee.SALARY)).isEqualTo(money(1));
    }

    @Test
    void aClassDescriptionListsTheClassProperties() {
        open(TestStore.H2);
        ClassDescription description = models.entity("Employee").classDescription();
        assertThat(description.attributeKeys())
                .contains("name", "departmentName")
                .doesNotContain("remark", "badge");
        assertThat(description.toOneRelationshipKeys()).containsExactlyInAnyOrder("department", "badge");
        assertThat(description.toManyRelationshipKeys())
                .containsExactlyInAnyOrder("managed", "assignments", "projects");
    }
}
