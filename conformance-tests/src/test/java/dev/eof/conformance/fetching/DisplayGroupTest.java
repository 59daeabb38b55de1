package dev.eof.conformance.fetching;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.SortOrdering;
import dev.eof.conformance.support.Employee;
import dev.eof.conformance.support.GraphTest;
import dev.eof.control.DatabaseDataSource;
import dev.eof.control.DetailDataSource;
import dev.eof.control.DisplayGroup;
import dev.eof.control.ListDataSource;
import dev.eof.testing.TestStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DisplayGroupTest extends GraphTest {
    private DisplayGroup<Employee> employees(boolean pagesInStore) {
        openCompany(TestStore.MIXED);
        DatabaseDataSource<Employee> source = DatabaseDataSource.of(context, Employee.all());
        source.setPagesInStore(pagesInStore);
        return new DisplayGroup<>(source);
    }

    @Test
    void filteringAndSortingWaitForAnUpdateAndFetchNothing() {
        DisplayGroup<Employee> group = employees(true);
        group.fetch();
        requests.clear();
        group.setQualifier(Employee.SALARY.isNotNull());
        group.setSortOrderings(List.of(Employee.SALARY.descending()));
        assertThat(group.displayedObjects()).hasSize(4);
        group.updateDisplayedObjects();
        assertThat(names(group.displayedObjects())).containsExactly("Cy", "Ann", "Bob");
        assertThat(group.allObjects()).hasSize(4);
        assertThat(group.selectionIndexes()).as("Ann stays selected").containsExactly(1);
        assertThat(requests).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void batchesAreNumberedFromOneAndWrap(boolean pagesInStore) {
        DisplayGroup<Employee> group = employees(pagesInStore);
        assertThat(group.batchCount()).isZero();
        group.setNumberOfObjectsPerBatch(3);
        assertThat(group.batchCount()).isEqualTo(1);
        group.fetch();
        assertThat(requests.get(requests.size() - 1).rows()).isEqualTo(pagesInStore ? 3 : 4);
        assertThat(group.batchCount()).isEqualTo(2);
        group.displayPreviousBatch();
        assertThat(names(group.displayedObjects())).containsExactly("Di");
        assertThat(group.selectedObjects()).isEmpty();
        group.displayNextBatch();
        assertThat(group.currentBatchIndex()).isEqualTo(1);
        group.setSortOrderings(List.of(Employee.NAME.descending()));
        group.updateDisplayedObjects();
        assertThat(names(group.displayedObjects())).containsExactly("Di", "Cy", "Bob");
    }

    @Test
    void theSelectionWrapsAndSurvivesAFetch() {
        DisplayGroup<Employee> group = employees(true);
        List<DisplayGroup.Change> heard = new ArrayList<>();
        group.fetch();
        group.onChanged(heard::add);
        group.selectPrevious();
        assertThat(heard).containsExactly(DisplayGroup.Change.SELECTION);
        group.fetch();
        assertThat(group.selectedObject().get(Employee.NAME)).isEqualTo("Di");
        group.selectNext();
        assertThat(group.selectionIndexes()).containsExactly(0);
    }

    @Test
    void queryValuesMatchBeginningsAndIncludeTheirBounds() {
        DisplayGroup<Employee> group = employees(true);
        group.queryMatch().putAll(Map.of("department.name", "sal", "name", ""));
        group.queryMin().put("salary", "30000");
        group.queryMax().put("salary", 50_000);
        group.qualifyDataSource();
        assertThat(names(group.allObjects())).containsExactly("Ann", "Bob");
        group.queryMatch().put("name", "OB");
        group.queryOperator().put("name", "ends with");
        group.queryMatch().put("salary", "30000");
        group.qualifyDisplayGroup();
        assertThat(names(group.displayedObjects())).containsExactly("Bob");
        group.queryMatch().put("name", "*");
        group.qualifyDisplayGroup();
        assertThat(group.displayedObjects())
                .as("what a user types is no pattern")
                .isEmpty();
    }

    @Test
    void insertingAndDeletingGoThroughTheDataSource() {
        DisplayGroup<Employee> group = employees(true);
        group.fetch();
        group.insertedObjectDefaultValues().put("name", "New");
        assertThat(group.insert()).isSameAs(group.selectedObject());
        assertThat(names(group.displayedObjects())).containsExactly("Ann", "New", "Bob", "Cy", "Di");
        group.setSelectionIndexes(List.of(0, 2));
        group.deleteSelection();
        context.deleteObject(employee("Di"));
        assertThat(names(group.displayedObjects())).containsExactly("New", "Cy");
        context.saveChanges();
        assertThat(storedNames("Employee")).containsExactly("Cy", "New");
    }

    @Test
    void aDetailGroupFollowsItsMastersSelection() {
        openCompany(TestStore.MIXED);
        DisplayGroup<EnterpriseObject> departments = new DisplayGroup<>(DatabaseDataSource.of(context, "Department"));
        departments.setSortOrderings(List.of(SortOrdering.ascending("name")));
        DisplayGroup<EnterpriseObject> staff = new DisplayGroup<>(DetailDataSource.of("employees"));
        staff.follow(departments);
        departments.fetch();
        assertThat(names(staff.displayedObjects())).containsExactly("Cy");
        staff.deleteSelection();
        departments.selectNext();
        staff.insert().takeValueForKey("Ed", "name");
        context.saveChanges();
        assertThat(sortedNames(staff.displayedObjects()))
                .containsExactly("Ann", "Bob", "Ed")
                .isEqualTo(sortedNames(stored("Department", "Sales", "employees")));
        assertThat(stored("Employee", "Cy", "department")).isNull();
    }

    @Test
    void aListSourceShowsWhatItWasGiven() {
        openCompany(TestStore.H2);
        DisplayGroup<Employee> group =
                new DisplayGroup<>(ListDataSource.of(context, "Employee", List.of(employee("Cy"), employee("Ann"))));
        group.fetch();
        group.deleteSelection();
        group.fetch();
        assertThat(names(group.displayedObjects())).containsExactly("Ann");
        assertThat(context.hasChanges()).isFalse();
    }

    @Test
    void aNewSpecificationAppliesAtTheNextFetch() {
        openCompany(TestStore.H2);
        DatabaseDataSource<Employee> source = DatabaseDataSource.of(context, Employee.all());
        DisplayGroup<Employee> group = new DisplayGroup<>(source);
        group.setSelectsFirstObjectAfterFetch(false);
        source.setFetchSpecification(
                Employee.all().where(Employee.SALARY.ge(money(30_000)).and(Employee.SALARY.le(money(50_000)))));
        group.fetch();
        assertThat(names(group.displayedObjects())).containsExactly("Ann", "Bob");
        assertThat(group.selectedObjects()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aDeletedObjectComesBackToItsPlace(boolean pagesInStore) {
        DisplayGroup<Employee> group = employees(pagesInStore);
        group.setNumberOfObjectsPerBatch(3);
        group.fetch();
        for (Runnable takeBack : List.<Runnable>of(context::undo, context::revert)) {
            group.setSelectionIndexes(List.of(0, 2));
            group.deleteSelection();
            assertThat(group.objectCount()).isEqualTo(2);
            takeBack.run();
            assertThat(names(group.displayedObjects())).containsExactly("Ann", "Bob", "Cy");
            assertThat(group.objectCount()).isEqualTo(4);
        }
    }

    @Test
    void detailsFollowTheirRelationship() {
        openCompany(TestStore.H2);
        EnterpriseObject sales = named("Department", "Sales");
        var staff = new DisplayGroup<>(DetailDataSource.of("employees"));
        staff.setSortOrderings(List.of(SortOrdering.ascending("name")));
        staff.setMasterObject(sales);
        staff.fetch();
        employee("Di").takeValueForKey(sales, "department");
        employee("Ann").takeValueForKey(null, "department");
        List<EnterpriseObject> shown = staff.displayedObjects();
        assertThat(names(shown)).containsExactly("Bob", "Di");
        context.undo();
        assertThat(names(staff.displayedObjects())).containsExactly("Ann", "Bob", "Di");
    }

    @Test
    void theManualsExample() {
        openCompany(TestStore.H2);
        DisplayGroup<Employee> group = new DisplayGroup<>(DatabaseDataSource.of(context, Employee.all()));
        group.setSortOrderings(List.of(Employee.NAME.descending()));
        group.setNumberOfObjectsPerBatch(3);
        group.fetch();
        group.displayNextBatch();
        List<Employee> secondPage = group.displayedObjects();
        assertThat(names(secondPage)).containsExactly("Ann");
    }
}
