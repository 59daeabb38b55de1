package dev.eof.conformance.saving;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.ValidationException;
import dev.eof.api.Violation;
import dev.eof.conformance.support.Employee;
import dev.eof.conformance.support.GraphTest;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectChanges;
import dev.eof.testing.TestStore;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ChangeInspectionTest extends GraphTest {
    private static final String TEAMS = """
            {"name": "teams", "entities": [
              {"name": "Team", "primaryKey": ["id"],
               "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string", "width": 9},
                 {"name": "fanIds", "type": "list", "elementType": "int"}],
               "relationships": [
                 {"name": "players", "destination": "Player", "toMany": true, "joins": {"id": "teamId"}, "required": true},
                 {"name": "fans", "destination": "Player", "toMany": true, "joins": {"fanIds": "id"}}]},
              {"name": "Player", "primaryKey": ["id"],
               "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string", "width": 9},
                 {"name": "teamId", "type": "int"}],
               "relationships": [{"name": "team", "destination": "Team", "joins": {"teamId": "id"}}]}]}""";

    @Test
    void editsAreToldFromCommittedValues() {
        openCompany(TestStore.MIXED);
        Employee ann = employee("Ann");
        EnterpriseObject sales = named("Department", "Sales");
        EnterpriseObject legal = create(context, "Department", "Legal");
        ann.takeValueForKey(legal, "department");
        ann.takeValueForKey(Employee.Level.SENIOR, "level");
        ann.takeValueForKey("Ann", "name");
        sales.takeValueForKey(legal, "parent");

        assertThat(context.changedKeys(ann)).containsExactly("level", "department");
        assertThat(context.changedKeys(sales)).containsExactly("parentId", "parent");
        assertThat(context.committedValues(ann))
                .containsEntry("department", sales)
                .containsEntry("level", Employee.Level.TRAINEE)
                .containsEntry("hired", null)
                .doesNotContainKeys("departmentId", "remark", "assignments");
        assertThat(context.isNew(ann)).isFalse();
        assertThat(context.isNew(legal)).isTrue();
        assertThat(context.committedValues(legal)).isEmpty();
        assertThat(context.changedKeys(legal)).containsExactly("name");

        context.saveChanges();
        assertThat(context.isNew(legal)).isFalse();
        assertThat(context.changedKeys(ann)).isEmpty();
        assertThat(context.committedValues(ann)).containsEntry("department", legal);
        context.undo();
        assertThat(context.changedKeys(sales)).containsExactly("parentId", "parent");
        ann.takeValueForKey(Employee.Level.TRAINEE, "level");
        context.saveChanges();
    }

    @Test
    void faultsAndDeletedObjects() {
        openCompany(TestStore.H2);
        EnterpriseObject sales = one(employee("Ann"), "department");
        assertThat(context.changedKeys(sales)).isEmpty();
        assertThat(context.isNew(sales)).isFalse();
        assertThat(sales.isFault()).isTrue();
        assertThat(context.committedValues(sales)).containsEntry("name", "Sales");

        sales.takeValueForKey("Gone", "name");
        context.deleteObject(sales);
        assertThat(context.changedKeys(sales)).isEmpty();
        assertThat(context.committedValues(sales)).containsEntry("name", "Sales");
        assertThat(context.committedValues(employee("Ann"))).containsEntry("department", sales);
        context.saveChanges();
        assertThat(context.isNew(sales)).isFalse();
        assertThat(context.committedValues(sales)).isEmpty();
        context.undo();
        assertThat(context.isNew(sales)).isTrue();
    }

    @Test
    void aNestedContextComparesWithItsParent() {
        openCompany(TestStore.H2);
        EnterpriseObject legal = create(context, "Department", "Legal");
        Employee ann = employee("Ann");
        ann.takeValueForKey(legal, "department");
        EditingContext child = context.newChildContext();
        Employee nested = child.localInstanceOf(ann);
        nested.takeValueForKey(1, "salary");

        assertThat(child.isNew(child.localInstanceOf(legal))).isTrue();
        assertThat(child.committedValues(nested)).containsEntry("department", child.localInstanceOf(legal));
        context.saveChanges();
        assertThat(child.isNew(child.localInstanceOf(legal))).isFalse();
        assertThat(child.changedKeys(nested)).containsExactly("salary");
        child.saveChanges();
        assertThat(child.changedKeys(nested)).isEmpty();
        assertThat(context.changedKeys(ann)).containsExactly("salary");
    }

    @Test
    void inspectionIsNoReadThatCouldConflict() {
        openCompany(TestStore.H2);
        EnterpriseObject sales = named("Department", "Sales");
        context.committedValues(sales);
        context.versionOf(sales);
        context.validate(sales);
        coordinator.transaction(other -> named(other, "Department", "Sales").takeValueForKey(1, "budget"));
        assertThat(context.committedValues(sales)).containsEntry("budget", money(1));
        sales.takeValueForKey(2, "budget");
        context.saveChanges();
        assertThat(stored("Department", "Sales", "budget")).isEqualTo(money(2));
    }

    @Test
    void validationAgreesWithTheSaveAndChangesNothing() {
        openCompany(TestStore.H2);
        EnterpriseObject project = create(context, "Project", "p", "department", named("Department", "Research"));
        EnterpriseObject orphan = create(context, "Task", "t", "project", project);
        context.saveChanges();
        many(project, "tasks").remove(orphan);
        employee("Ann").takeValueForKey(-1, "salary");
        employee("Ann").takeValueForKey("A".repeat(21), "name");
        EnterpriseObject nameless = context.create("Department");
        EnterpriseObject research = named("Department", "Research");
        context.deleteObject(research);
        List<ObjectChanges> heard = new ArrayList<>();
        context.onObjectsChanged(heard::add);

        List<Violation> found = new ArrayList<>();
        for (EnterpriseObject object : List.of(orphan, project, employee("Ann"), employee("Bob"), nameless, research)) {
            found.addAll(context.validate(object));
        }
        assertThat(found).extracting(Violation::key).containsExactly("name", "salary", "name", "projects");
        assertThat(context.deletedObjects()).containsExactly(research);
        assertThat(heard).isEmpty();
        assertThat(catchThrowableOfType(ValidationException.class, context::saveChanges)
                        .violations())
                .containsExactlyInAnyOrderElementsOf(found);
        context.undo();
        assertThat(context.deletedObjects()).isEmpty();
    }

    @Test
    void listsThatAnObjectHoldsOrRequires() {
        openNew(TestStore.H2, TEAMS);
        EnterpriseObject team = create(context, "Team", "t");
        EnterpriseObject player = create(context, "Player", "p", "team", team);
        context.saveChanges();
        context.deleteObject(player);
        assertThat(context.validate(team)).extracting(Violation::key).containsExactly("players");
        assertThat(context.validate(player)).isEmpty();

        context.revert();
        many(team, "fans").add(player);
        assertThat(context.changedKeys(team)).containsExactly("fanIds", "fans");
        assertThat(context.committedValues(team))
                .containsEntry("fans", List.of())
                .containsEntry("fanIds", List.of());
    }
}
