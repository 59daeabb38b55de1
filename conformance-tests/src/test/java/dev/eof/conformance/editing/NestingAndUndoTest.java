package dev.eof.conformance.editing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.GlobalID;
import dev.eof.api.ObjectsChangedInStore;
import dev.eof.api.Subscription;
import dev.eof.api.ValidationException;
import dev.eof.conformance.support.Employee;
import dev.eof.conformance.support.GraphTest;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectChanges;
import dev.eof.testing.TestStore;
import java.util.ArrayList;
import java.util.ConcurrentModificationException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class NestingAndUndoTest extends GraphTest {
    @OnEveryStore
    void anObjectInsertedInAChildGetsOnePermanentIdEverywhere(TestStore store) {
        openCompany(store);
        EditingContext child = context.newChildContext();
        EditingContext grandchild = child.newChildContext();
        EnterpriseObject legal = create(grandchild, "Department", "Legal");
        EnterpriseObject ed = create(grandchild, "Employee", "Ed", "department", legal);
        GlobalID temporary = ed.globalID();
        grandchild.saveChanges();
        assertThat(context.hasChanges()).isFalse();
        child.saveChanges();
        assertThat(storedNames("Employee")).doesNotContain("Ed");
        EnterpriseObject inParent = context.objectForGlobalID(temporary);
        named(child, "Employee", "Di").takeValueForKey(child.localInstanceOf(legal), "department");
        context.saveChanges();

        assertThat(ed.globalID()).isEqualTo(inParent.globalID()).matches(id -> !id.isTemporary());
        assertThat(named(grandchild, "Employee", "Ed")).isSameAs(ed);
        assertThat(employee("Ed")).isSameAs(inParent);
        assertThat(sortedNames(many(legal, "employees"))).containsExactly("Di", "Ed");
        child.saveChanges();
        context.saveChanges();
        assertThat(sortedNames(stored("Department", "Legal", "employees"))).containsExactly("Di", "Ed");
    }

    @Test
    void aChildKeepsItsEditsToItselfAndConflictsWithItsParent() {
        openCompany(TestStore.H2);
        EditingContext child = context.newChildContext();
        EnterpriseObject local = named(child, "Employee", "Ann");
        local.takeValueForKey(1, "salary");
        assertThat(employee("Ann").get(Employee.SALARY)).isEqualTo(money(50_000));
        employee("Ann").set(Employee.SALARY, money(2));
        assertThatThrownBy(child::saveChanges).isInstanceOf(ConflictException.class);
        child.refreshObject(local);
        child.saveChanges();
        assertThat(employee("Ann").get(Employee.SALARY)).isEqualTo(money(1));
        context.undo();
        assertThat(local.valueForKey("salary")).isEqualTo(money(2));
    }

    @Test
    void revertRestoresValuesListsAndSetsWithoutFetching() {
        openCompany(TestStore.H2);
        EnterpriseObject sales = named("Department", "Sales");
        Employee ann = employee("Ann");
        Employee bob = employee("Bob");
        context.deleteObject(ann);
        bob.set(Employee.DEPARTMENT, null);
        EnterpriseObject ed = create(context, "Employee", "Ed", "department", sales);
        assertThat(List.of(context.insertedObjects(), context.updatedObjects(), context.deletedObjects()))
                .containsExactly(Set.of(ed), Set.of(bob), Set.of(ann));
        assertThat(many(sales, "employees")).containsExactly(ed);
        requests.clear();
        context.revert();
        assertThat(many(sales, "employees")).containsExactlyInAnyOrder(ann, bob);
        assertThat(List.of(context.hasChanges(), context.canUndo())).containsOnly(false);
        assertThat(requests).isEmpty();
        assertThatThrownBy(() -> ed.takeValueForKey("Edd", "name")).hasMessageContaining("insert it again");
    }

    @OnEveryStore
    void undoAndRedoWorkInGroupsEvenAfterASave(TestStore store) {
        openCompany(store);
        context.group(() -> create(context, "Employee", "Ed", "department", create(context, "Department", "Legal")));
        context.deleteObject(named("Department", "Sales"));
        context.saveChanges();
        context.undo();
        context.undo();
        context.saveChanges();
        assertThat(storedNames("Department")).containsExactly("Research", "Sales");
        assertThat(sortedNames(stored("Department", "Sales", "employees"))).containsExactly("Ann", "Bob");
        context.redo();
        context.saveChanges();
        assertThat(stored("Employee", "Ed", "department.name")).isEqualTo("Legal");
    }

    @Test
    void theUndoStackIsBoundedAndAFailedGroupLeavesNothing() {
        openCompany(TestStore.H2);
        Employee ann = employee("Ann");
        context.setUndoLimit(2);
        IntStream.rangeClosed(1, 5).forEach(amount -> ann.set(Employee.SALARY, money(amount)));
        assertThat(List.of(context.undo(), context.undo(), context.undo())).containsExactly(true, true, false);
        assertThatThrownBy(() -> context.group(() -> {
                    ann.set(Employee.SALARY, money(9));
                    create(context, "Employee", "Ed", "salary", "many");
                }))
                .isInstanceOf(ValidationException.class);
        assertThat(ann.get(Employee.SALARY)).isEqualTo(money(3));
        assertThat(context.insertedObjects()).isEmpty();
    }

    @Test
    void listenersHearOfStepsAndSavesUntilTheyUnsubscribe() {
        openCompany(TestStore.H2);
        List<ObjectChanges> steps = new ArrayList<>();
        List<ObjectChanges> saves = new ArrayList<>();
        List<ObjectsChangedInStore> posted = new ArrayList<>();
        Subscription listening = context.onObjectsChanged(steps::add);
        context.onSaved(saves::add);
        coordinator.onObjectsChangedInStore(posted::add);
        EnterpriseObject research = named("Department", "Research");
        context.deleteObject(research);
        listening.close();
        EnterpriseObject ed = create(context, "Employee", "Ed");
        context.saveChanges();
        List<EnterpriseObject> cy = List.of(employee("Cy"));
        assertThat(steps).containsExactly(new ObjectChanges(List.of(), cy, List.of(research)));
        assertThat(saves).containsExactly(new ObjectChanges(List.of(ed), cy, List.of(research)));
        assertThat(posted)
                .singleElement()
                .extracting(ObjectsChangedInStore::inserted)
                .isEqualTo(List.of(ed.globalID()));
    }

    @Test
    void aSecondThreadIsRefusedWhileTheFirstIsInside() {
        openCompany(TestStore.H2);
        Employee ann = employee("Ann");
        context.group(() -> assertThatThrownBy(CompletableFuture.supplyAsync(() -> ann.get(Employee.NAME))::join)
                .hasCauseInstanceOf(ConcurrentModificationException.class));
        assertThat(CompletableFuture.supplyAsync(() -> ann.get(Employee.NAME)).join())
                .isEqualTo("Ann");
    }
}
