package dev.eof.conformance.asking;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Key;
import dev.eof.api.QueryException;
import dev.eof.api.SortOrdering;
import dev.eof.api.StoreCommand;
import dev.eof.api.StoreRequest;
import dev.eof.conformance.support.GraphTest;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.testing.TestStore;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DayOfWeek;
import java.util.List;
import org.junit.jupiter.api.Test;

class OneObjectAndRecordsTest extends GraphTest {
    private static final Key<String> NAME = Key.of("name");
    private static final FetchSpecification<EnterpriseObject> STAFF =
            FetchSpecification.of("Employee").orderBy(SortOrdering.ascending("name"));

    private record Pay(String name, long salary, CharSequence department) {}

    @OnEveryStore
    void fetchOneGivesTheOnlyMatch(TestStore store) {
        openCompany(store);

        assertThat(context.fetchOne(STAFF.where(NAME.eq("Cy")))).containsSame(employee("Cy"));
        assertThat(context.fetchOne(STAFF.where(NAME.eq("Eve")))).isEmpty();
        assertThat(context.fetchOne(STAFF.limit(1).offset(1))).containsSame(employee("Bob"));
        assertThat(context.fetchOne(STAFF.limit(0))).isEmpty();
        assertThatThrownBy(() -> context.fetchOne(STAFF.where(NAME.ne("Di"))))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("Employee where name != 'Di' order by [name].");
        context.deleteObject(employee("Ann"));
        context.deleteObject(employee("Bob"));
        assertThat(context.fetchOne(STAFF.where(NAME.ne("Di")))).containsSame(employee("Cy"));
    }

    @Test
    void fetchOneReadsTwoRowsAtMost() {
        openCompany(TestStore.H2);

        assertThatThrownBy(() -> context.fetchOne(STAFF.limit(3))).isInstanceOf(QueryException.class);
        assertThat(requests).extracting(StoreRequest::rows).containsExactly(2L);
    }

    @OnEveryStore
    void recordsAreFilledByPosition(TestStore store) {
        record Team(String name, List<Integer> salaries, Object again) {}
        openCompany(store);

        assertThat(context.fetchRows(STAFF.limit(2).rawRows("name", "salary", "department.name"), Pay.class))
                .containsExactly(new Pay("Ann", 50_000, "Sales"), new Pay("Bob", 30_000, "Sales"));
        assertThat(context.fetchRows(
                        FetchSpecification.of("Department")
                                .where(NAME.eq("Research"))
                                .rawRows("name", "employees.salary", "name"),
                        Team.class))
                .containsExactly(new Team("Research", List.of(70_000), "Research"));
    }

    @OnEveryStore
    void recordsTakeAggregates(TestStore store) {
        record Payroll(String department, int heads, long total) {}
        openCompany(store);
        FetchSpecification<EnterpriseObject> groups =
                STAFF.orderBy(SortOrdering.descending("@sum.salary")).limit(2);

        assertThat(context.fetchRows(groups.rawRows("department.name", "@count", "@sum.salary"), Payroll.class))
                .containsExactly(new Payroll("Sales", 2, 80_000), new Payroll("Research", 1, 70_000));
        assertThat(context.fetchRows(
                        FetchSpecification.of("Department")
                                .rawRows("name", "employees.@count", "employees.@sum.salary"),
                        Payroll.class))
                .containsExactlyInAnyOrder(new Payroll("Sales", 2, 80_000), new Payroll("Research", 1, 70_000));
        requests.clear();
        assertThatThrownBy(() -> context.fetchRows(groups.rawRows("name", "@max.name", "@sum.salary"), Payroll.class))
                .hasMessageContainingAll("'@max.name'", "int heads", "String");
        assertThat(requests).isEmpty();
    }

    @Test
    void aRecordThatCannotFitIsRefusedBeforeTheFetch() {
        openCompany(TestStore.H2);

        assertThatThrownBy(() -> context.fetchRows(STAFF.rawRows("name", "salary"), Pay.class))
                .isInstanceOf(QueryException.class)
                .hasMessageContainingAll("2 values [name, salary]", "Pay has 3 components");
        assertThatThrownBy(() -> context.fetchRows(STAFF.rawRows("salary", "name", "name"), Pay.class))
                .isInstanceOf(QueryException.class)
                .hasMessageContainingAll("'salary' of Employee", "String name", "BigDecimal");
        assertThatThrownBy(() ->
                        context.fetchRows(STAFF.rawRows("name", "department.employees.salary", "name"), Pay.class))
                .hasMessageContainingAll("long salary", "List");
        assertThat(requests).isEmpty();
        assertThatThrownBy(() -> context.fetchRows(STAFF.rawRows("name", "salary", "name"), Pay.class))
                .isInstanceOf(QueryException.class)
                .hasMessageContainingAll("long salary", "null", "Long");
    }

    @Test
    void aValueClassComesAsItsObjectsShowIt() {
        record Day(DayOfWeek day) {}
        record Text(String day) {}
        open(TestStore.H2, """
                {"name": "days", "entities": [{"name": "Day", "primaryKey": ["id"], "attributes": [{"name": "id", "type": "int"},
                  {"name": "name", "type": "string", "valueClass": "java.time.DayOfWeek"}]}]}""");
        FetchSpecification<EnterpriseObject> days = FetchSpecification.of("Day").rawRows("name");

        assertThatThrownBy(() -> context.fetchRows(days, Text.class))
                .hasMessageContainingAll("String day", "DayOfWeek");
        elsewhere(other -> create(other, "Day", "FRIDAY"));
        assertThat(context.fetchRows(days, Day.class)).containsExactly(new Day(DayOfWeek.FRIDAY));
    }

    @Test
    void aNumberChangesItsClassButNeverItsValue() {
        record Whole(int value) {}
        record Wide(BigInteger value) {}
        record Real(double value) {}
        record Narrow(float value) {}
        record Exact(BigDecimal value) {}
        open(TestStore.H2);

        assertThat(one("CAST(7 AS BIGINT)", Whole.class).value()).isEqualTo(7);
        assertThat(one("7.00", Whole.class).value()).isEqualTo(7);
        assertThat(one("0.1", Real.class).value()).isEqualTo(0.1);
        assertThat(one("CAST(0.1 AS DOUBLE)", Exact.class).value()).isEqualTo("0.1");
        assertThat(one("CAST(0.5 AS DOUBLE)", Narrow.class).value()).isEqualTo(0.5f);
        assertThat(one("POWER(2, 62)", Wide.class).value()).isEqualTo(BigInteger.TWO.pow(62));
        requireInexact("7.5", Whole.class);
        requireInexact("2147483648", Whole.class);
        requireInexact("9007199254740993", Real.class);
        requireInexact("CAST(0.1 AS DOUBLE)", Narrow.class);
        requireInexact("CAST('NaN' AS DOUBLE)", Exact.class);
    }

    private void requireInexact(String expression, Class<? extends Record> type) {
        assertThatThrownBy(() -> one(expression, type))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("cannot hold exactly");
    }

    private <R extends Record> R one(String expression, Class<R> type) {
        return context.fetchRows(
                        FetchSpecification.of("Employee").using(StoreCommand.sql("SELECT " + expression)), type)
                .get(0);
    }
}
