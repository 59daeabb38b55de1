package dev.eof.conformance.fetching;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.DatabaseChannel;
import dev.eof.access.DatabaseContext;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.QueryException;
import dev.eof.api.StoreCommand;
import dev.eof.api.StoreRequest;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.conformance.support.Employee;
import dev.eof.conformance.support.GraphTest;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.control.DatabaseDataSource;
import dev.eof.control.DisplayGroup;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class WayOfAFetchTest extends GraphTest {
    @OnEveryStore
    void aDisplayGroupFetchesThroughItsDataSourceAlsoOnLoad(TestStore store) {
        openCompany(store);
        DisplayGroup<Employee> group = new DisplayGroup<>(DatabaseDataSource.of(context, Employee.all()));
        group.load();
        assertThat(requests).isEmpty();
        group.setFetchesOnLoad(true);
        group.load();
        assertThat(names(group.displayedObjects())).containsExactly("Ann", "Bob", "Cy", "Di");
        elsewhere(other -> create(other, "Employee", "Ed"));
        group.fetch();
        assertThat(group.displayedObjects()).hasSize(5);
    }

    @OnEveryStore
    void aDataSourceUsesItsSpecificationOrMakesOne(TestStore store) {
        openCompany(store);
        assertThat(DatabaseDataSource.of(context, "Employee").fetchObjects()).hasSize(4);
        assertThat(names(DatabaseDataSource.of(context, Employee.all().where(Employee.NAME.like("?y")))
                        .fetchObjects()))
                .containsExactly("Cy");
    }

    @OnEveryStore
    void aFetchPassesThroughParentContextsToTheRootStore(TestStore store) {
        openCompany(store);
        employee("Ann").set(Employee.SALARY, money(1));
        context.deleteObject(employee("Bob"));
        EditingContext grandchild = context.newChildContext().newChildContext();
        List<Employee> fetched = grandchild.objectsWithFetchSpecification(Employee.all());
        assertThat(names(fetched)).containsExactly("Ann", "Cy", "Di");
        assertThat(EditingContext.of(fetched.get(0))).isSameAs(grandchild);
        assertThat(fetched.get(0).get(Employee.SALARY)).isEqualTo(money(1));
        assertThat(context.parentObjectStore()).isSameAs(coordinator);
    }

    @Test
    void theCoordinatorPicksTheStoreOfTheEntity() {
        openCompany(TestStore.MIXED);
        assertThat(context.explain(FetchSpecification.of("Department")))
                .extracting(StoreRequest::store)
                .containsExactly("org");
        assertThat(context.explain(FetchSpecification.of("Employee")))
                .extracting(StoreRequest::store)
                .containsExactly("staff");
        assertThat(context.explain(FetchSpecification.of("Task")))
                .extracting(StoreRequest::store)
                .containsExactly("work");
    }

    @OnEveryStore
    void theDatabaseContextSelectsThroughADatabaseChannel(TestStore store) {
        openCompany(store);
        DatabaseChannel registered = new DatabaseChannel(staff());
        staff().registerChannel(registered);
        List<DatabaseChannel> used = new ArrayList<>();
        staff().setDelegate(new DatabaseContext.Delegate() {
            @Override
            public void didSelectObjects(FetchSpecification<?> specification, DatabaseChannel channel) {
                used.add(channel);
            }
        });
        assertThat(context.fetch(Employee.all())).hasSize(4);
        assertThat(used).containsExactly(registered);
        assertThat(requests).extracting(StoreRequest::rows).containsExactly(4L);
    }

    @OnEveryStore
    void aSpecificationMayAskForRawRowsWhichCanBecomeObjects(TestStore store) {
        openCompany(store);
        List<Map<String, Object>> rows = context.fetchRawRows(Employee.all().rawRows("id", "name", "department.name"));
        assertThat(rows)
                .extracting(row -> row.get("department.name"))
                .containsExactly("Sales", "Sales", "Research", null);
        GlobalID ann = models.entity("Employee").globalIDForRow(rows.get(0));
        assertThat(context.objectForGlobalID(ann)).isNull();
        assertThat(context.faultForRawRow(rows.get(0), "Employee").valueForKey("name"))
                .isEqualTo("Ann");
        assertThatThrownBy(() -> context.fetch(Employee.all().rawRows()))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("fetchRawRows");
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB"})
    void aSpecificationMayCarrySqlWithBoundParameters(TestStore store) {
        openCompany(store);
        String sql =
                "SELECT * FROM \"Employee\" WHERE \"name\" = ?".replace('"', store == TestStore.MARIADB ? '`' : '"');
        FetchSpecification<EnterpriseObject> employees = FetchSpecification.of("Employee");
        assertThat(context.fetch(employees.using(StoreCommand.sql(sql, "Cy")))).containsExactly(employee("Cy"));
        assertThat(context.fetch(employees.using(StoreCommand.sql(sql, "' OR '' = '"))))
                .isEmpty();
        assertThat(context.fetchRawRows(employees.using(StoreCommand.sql(sql, "Cy")))
                        .get(0))
                .containsEntry("name", "Cy");
        assertThatThrownBy(() -> context.fetch(employees.limit(1).using(StoreCommand.sql(sql, "Cy"))))
                .isInstanceOf(QueryException.class);
    }

    @Test
    void aSpecificationMayCallAStoredProcedure() {
        openCompany(TestStore.POSTGRESQL);
        try (DatabaseChannel channel = new DatabaseChannel(staff())) {
            channel.adaptorChannel()
                    .evaluateExpression(
                            "CREATE OR REPLACE FUNCTION earning_above(floor numeric) RETURNS SETOF \"Employee\""
                                    + " LANGUAGE sql AS 'SELECT * FROM \"Employee\" WHERE salary > floor ORDER BY salary'");
        }
        assertThat(names(context.fetch(
                        FetchSpecification.of("Employee").using(StoreCommand.procedure("earningAbove", 40_000)))))
                .containsExactly("Ann", "Cy");
    }

    @Test
    void aSpecificationMayCarryAPipeline() {
        openCompany(TestStore.MONGODB);
        FetchSpecification<EnterpriseObject> employees = FetchSpecification.of("Employee");
        StoreCommand rich = StoreCommand.pipeline(
                "[{\"$match\": {\"salary\": {\"$gt\": \"?\"}}}, {\"$sort\": {\"salary\": -1}}]", 40_000);
        assertThat(names(context.fetch(employees.using(rich)))).containsExactly("Cy", "Ann");
        assertThat(context.fetchRawRows(employees.using(StoreCommand.pipeline("[{\"$count\": \"n\"}]"))))
                .containsExactly(Map.of("n", 4));
    }

    @ParameterizedTest
    @EnumSource(names = {"MONGODB", "CSV"})
    void aStoreWithoutSqlRefusesIt(TestStore store) {
        openCompany(store);
        assertThatThrownBy(() -> context.fetch(FetchSpecification.of("Employee").using(StoreCommand.sql("SELECT 1"))))
                .isInstanceOf(UnsupportedByStoreException.class);
    }

    @OnEveryStore
    void aNamedSpecificationBindsOrDropsItsVariables(TestStore store) {
        openCompany(store);
        FetchSpecification<EnterpriseObject> earning = models.entity("Employee").fetchSpecification("earning");
        assertThat(names(context.fetch(earning.bind(Map.of("least", 50_000))))).containsExactly("Cy", "Ann");
        assertThat(names(context.fetch(earning.bind(Map.of("least", 1, "pattern", "B*")))))
                .containsExactly("Bob");
        assertThatThrownBy(() -> context.fetch(Employee.all().where(earning.qualifier())))
                .hasMessageContaining("$least has no value");
    }

    @OnEveryStore
    void pagesAndCountsLeaveOutDeletedObjectsAndIgnoreOtherEdits(TestStore store) {
        openCompany(store);
        context.deleteObject(employee("Ann"));
        employee("Cy").set(Employee.NAME, "Al");
        create(context, "Employee", "Abe");
        assertThat(names(context.fetch(Employee.all().limit(2)))).containsExactly("Bob", "Al");
        assertThat(context.count(Employee.all())).isEqualTo(3);
        assertThat(context.count(Employee.all().offset(2).limit(5))).isEqualTo(1);
    }
}
