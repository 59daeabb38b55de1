package dev.eof.conformance.fetching;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.DatabaseChannel;
import dev.eof.access.DatabaseContext.Delegate;
import dev.eof.access.UpdateStrategy;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.LockException;
import dev.eof.api.QueryException;
import dev.eof.api.StoreCommand;
import dev.eof.conformance.support.Employee;
import dev.eof.conformance.support.GraphTest;
import dev.eof.testing.TestStore;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A channel gives the objects of its own select or command, and only those. */
class ChannelResultsTest extends GraphTest {
    private static StoreCommand employeeNamed(TestStore store, String name) {
        return store == TestStore.MONGODB
                ? StoreCommand.pipeline("[{\"$match\": {\"name\": \"?\"}}]", name)
                : StoreCommand.sql(
                        "SELECT * FROM \"Employee\" WHERE \"name\" = ?"
                                .replace('"', store == TestStore.MARIADB ? '`' : '"'),
                        name);
    }

    private DatabaseChannel running(StoreCommand command) {
        DatabaseChannel channel = closing(new DatabaseChannel(staff()));
        channel.adaptorChannel()
                .evaluateExpression(command, models.entity("Employee").table());
        channel.setCurrentEntity(models.entity("Employee"));
        channel.setCurrentEditingContext(context);
        return channel;
    }

    private DatabaseChannel selecting(FetchSpecification<?> specification) {
        DatabaseChannel channel = closing(new DatabaseChannel(staff()));
        channel.selectObjectsWithFetchSpecification(specification, context);
        return channel;
    }

    private static List<EnterpriseObject> rest(DatabaseChannel channel) {
        return Stream.generate(channel::fetchObject).takeWhile(Objects::nonNull).toList();
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB", "MONGODB"})
    void theRowsOfACommandOutlastOtherWorkInTheTransaction(TestStore store) {
        openCompany(store);
        staff().beginTransaction();
        DatabaseChannel first = running(employeeNamed(store, "Ann"));
        DatabaseChannel second = running(employeeNamed(store, "Bob"));
        DatabaseChannel unread = running(employeeNamed(store, "Bob"));
        assertThat(closing(new DatabaseChannel(staff())).isFetchInProgress()).isFalse();
        assertThat(context.fetchRawRows(Employee.all().using(employeeNamed(store, "Cy"))))
                .hasSize(1);
        employee("Di").set(Employee.SALARY, money(1));
        context.saveChanges();

        assertThat(names(rest(second))).containsExactly("Bob");
        assertThat(names(rest(first))).containsExactly("Ann");
        staff().commitTransaction();
        assertThat(unread.isFetchInProgress()).isFalse();
    }

    @Test
    void aDelegatesOwnQueriesAreNoPartOfTheFetch() {
        openCompany(TestStore.H2);
        staff().setDelegate(new Delegate() {
            @Override
            public boolean shouldSelectObjects(FetchSpecification<?> specification, DatabaseChannel channel) {
                channel.adaptorChannel().evaluateExpression("SELECT 1");
                return true;
            }

            @Override
            public void didSelectObjects(FetchSpecification<?> specification, DatabaseChannel channel) {
                channel.adaptorChannel().evaluateExpression("SELECT 2");
            }
        });
        assertThat(context.fetch(Employee.all())).hasSize(4);
        staff().beginTransaction();
        assertThat(names(rest(selecting(Employee.all())))).containsExactly("Ann", "Bob", "Cy", "Di");
    }

    @Test
    void aSelectIsCheckedAndCompletedAsAFetchIs() {
        openCompany(TestStore.H2);
        staff().beginTransaction();
        assertThatThrownBy(() -> selecting(Employee.all().prefetch("departmnet")))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("departmnet");
        assertThatThrownBy(() -> selecting(Employee.all().rawRows())).hasMessageContaining("fetchRawRows");

        context.deleteObject(employee("Ann"));
        DatabaseChannel channel = selecting(Employee.all().prefetch("department"));
        EnterpriseObject bob = channel.fetchObject();
        assertThat(one(bob, "department").isFault()).isFalse();
        context.deleteObject(employee("Cy"));
        assertThat(names(rest(channel))).containsExactly("Di");
    }

    @Test
    void aPrefetchWakesNoObjectBeforeItsTurn() {
        openCompany(TestStore.H2);
        var last = named(newContext(), "Employee", "Di").globalID();
        staff().beginTransaction();
        DatabaseChannel channel = selecting(Employee.all().prefetch("department"));
        channel.fetchObject();
        Employee waiting = (Employee) context.objectForGlobalID(last);
        assertThat(waiting.events).isEmpty();
        rest(channel);
        assertThat(waiting.events).containsExactly("fetched Di");
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB", "MONGODB"})
    void theObjectsOfACommandAreLockedLikeAnyOthers(TestStore store) {
        openCompany(store);
        FetchSpecification<EnterpriseObject> ann =
                FetchSpecification.of("Employee").using(employeeNamed(store, "Ann"));
        assertThat(context.fetch(ann.locking())).singleElement().matches(context::isObjectLocked);
        context.revert();

        staff().setUpdateStrategy(UpdateStrategy.PESSIMISTIC);
        assertThat(context.fetch(ann)).singleElement().matches(context::isObjectLocked);
        assertThatThrownBy(() -> closing(another("lockTimeout", "100ms").newEditingContext())
                        .fetch(Employee.all().locking()))
                .isInstanceOf(LockException.class);
        assertThat(rest(running(employeeNamed(store, "Bob")))).singleElement().matches(context::isObjectLocked);
    }

    @Test
    void aRowThatChangesBetweenTheCommandAndItsLockIsRefused() {
        openCompany(TestStore.H2);
        staff().setUpdateStrategy(UpdateStrategy.PESSIMISTIC);
        DatabaseChannel channel = running(employeeNamed(TestStore.H2, "Ann"));
        elsewhere(other -> named(other, "Employee", "Ann").takeValueForKey("Anne", "name"));
        assertThatThrownBy(channel::fetchObject)
                .isInstanceOf(LockException.class)
                .hasMessageContaining("its row has changed");
        assertThat(staff().holdsLocks(context)).isFalse();
    }
}
