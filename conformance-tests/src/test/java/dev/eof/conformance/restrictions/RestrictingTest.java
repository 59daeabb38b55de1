package dev.eof.conformance.restrictions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.DatabaseChannel;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.ObjectNotFoundException;
import dev.eof.api.Qualifier;
import dev.eof.api.QueryException;
import dev.eof.api.StoreCommand;
import dev.eof.api.Subscription;
import dev.eof.conformance.support.Employee;
import dev.eof.conformance.support.GraphTest;
import dev.eof.control.DatabaseDataSource;
import dev.eof.control.DisplayGroup;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** How restrictions are set, and what a restricted context refuses. */
class RestrictingTest extends GraphTest {
    private static final Qualifier WELL_PAID = Qualifier.parse("salary > 40000");
    private static final FetchSpecification<EnterpriseObject> EMPLOYEES = FetchSpecification.of("Employee");

    @BeforeEach
    void fill() {
        openCompany(TestStore.H2);
    }

    @Test
    void aRestrictionThatDoesNotFitIsRefusedAndChangesNothing() {
        assertThatThrownBy(() -> context.restrict("Employe", WELL_PAID)).hasMessageContaining("Employe");
        assertThatThrownBy(() -> context.restrict("Employee", Qualifier.parse("salry > 1")))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("salry");
        assertThatThrownBy(() -> context.restrictReading("Employee", Qualifier.parse("salary > $least")))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("$least");
        assertThatThrownBy(() -> context.restrict("Employee", Qualifier.parse("name = department.name")))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("restriction of Employee");
        assertThatThrownBy(() -> context.restrictReading("Department", Qualifier.parse("employees.@count > 1")))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("worked out from other objects");
        assertThat(context.count(EMPLOYEES)).isEqualTo(4);
    }

    @Test
    void itComesBeforeTheFirstFetchOfTheContextOrAChild() {
        context.newChildContext().count(EMPLOYEES);
        assertThatThrownBy(() -> context.restrict("Employee", WELL_PAID))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("before its first fetch");
    }

    @Test
    void aChildThatWasMadeEarlierObeysIt() {
        EditingContext child = context.newChildContext();
        context.restrict(Employee.class, WELL_PAID);
        assertThat(sortedNames(child.fetch(EMPLOYEES))).containsExactly("Ann", "Cy");
    }

    @Test
    void aChildMayHideMoreThanItsParentButNotByAPath() {
        EnterpriseObject bob = named("Employee", "Bob");
        EnterpriseObject unsaved =
                create(context, "Employee", "Eve", "salary", 1, "department", one(bob, "department"));
        EditingContext child = context.newChildContext();
        assertThatThrownBy(() -> child.restrict("Employee", Qualifier.parse("department.name = 'Sales'")))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("not by a path");
        child.restrict("Employee", WELL_PAID);

        assertThat(names(named(child, "Department", "Sales").valueForKey("employees")))
                .containsExactly("Ann");
        for (EnterpriseObject hidden : List.of(bob, unsaved)) {
            assertThatThrownBy(() -> child.localInstanceOf(hidden).valueForKey("name"))
                    .isInstanceOf(ObjectNotFoundException.class);
        }
        assertThat(sortedNames(bob.valueForKeyPath("department.employees"))).containsExactly("Ann", "Bob", "Eve");
    }

    @Test
    void commandsAreRefusedBeforeTheyRun() {
        context.restrictReading("Employee", WELL_PAID);
        FetchSpecification<EnterpriseObject> command =
                FetchSpecification.of("Department").using(StoreCommand.sql("SELECT 1"));
        assertThatThrownBy(() -> context.fetch(command)).hasMessageContaining("cannot be restricted");
        assertThatThrownBy(() -> context.fetchRawRows(command.rawRows())).hasMessageContaining("cannot be restricted");
        assertThat(requests).isEmpty();
    }

    @Test
    void theRowsOfAChannelsCommandBecomeNoObjects() {
        context.restrict("Employee", WELL_PAID);
        try (DatabaseChannel channel = new DatabaseChannel(staff())) {
            channel.adaptorChannel().evaluateExpression("SELECT 1");
            channel.setCurrentEntity(models.entity("Employee"));
            channel.setCurrentEditingContext(context);
            assertThatThrownBy(channel::fetchObject).hasMessageContaining("cannot be restricted");
            assertThat(channel.isFetchInProgress()).isFalse();
        }
    }

    @Test
    void aDisplayGroupLosesAnObjectThatAnotherContextMovesOut() {
        context.restrict("Employee", WELL_PAID);
        DisplayGroup<EnterpriseObject> group = new DisplayGroup<>(DatabaseDataSource.of(context, EMPLOYEES));
        group.fetch();
        coordinator.transaction(other -> named(other, "Employee", "Ann").takeValueForKey(1, "salary"));
        assertThat(names(group.displayedObjects())).containsExactly("Cy");
    }

    @Test
    void hiddenToOnesLoadTogetherAndOnce() {
        context.restrict("Department", Qualifier.parse("name = 'Sales'"));
        List<EnterpriseObject> employees = context.fetch(EMPLOYEES);
        requests.clear();
        for (int pass = 0; pass < 2; pass++) {
            assertThat(employees.stream().filter(each -> each.valueForKey("department") != null))
                    .hasSize(2);
        }
        assertThat(requests).hasSize(1);
    }

    @Test
    void onNewContextSetsUpEachAttemptOfATransaction() {
        Subscription restricting = coordinator.onNewContext(each -> each.restrict("Employee", WELL_PAID));
        List<Long> counts = new ArrayList<>();
        coordinator.transaction(work -> {
            counts.add(work.count(EMPLOYEES));
            named(work, "Employee", "Ann").takeValueForKey(51_000, "salary");
            if (counts.size() == 1) {
                elsewhere(other -> named(other, "Employee", "Ann").takeValueForKey(52_000, "salary"));
            }
        });
        assertThat(counts).containsExactly(2L, 2L);
        assertThat(newContext().newChildContext().count(EMPLOYEES)).isEqualTo(2);
        restricting.close();
        assertThat(newContext().count(EMPLOYEES)).isEqualTo(4);
    }

    @Test
    void aListenerThatFailsGivesNoUnrestrictedContext() {
        coordinator.onNewContext(each -> {
            throw new IllegalStateException("No tenant");
        });
        assertThatThrownBy(coordinator::newEditingContext).hasMessage("No tenant");
        assertThatThrownBy(() -> coordinator.transaction(work -> work.count(EMPLOYEES)))
                .hasMessage("No tenant");
        assertThat(requests).isEmpty();
    }
}
