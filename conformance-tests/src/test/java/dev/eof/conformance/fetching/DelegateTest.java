package dev.eof.conformance.fetching;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.eof.access.DatabaseChannel;
import dev.eof.access.DatabaseContext.Delegate;
import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.EnterpriseObjectsException;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.ObjectNotFoundException;
import dev.eof.api.spi.ObjectContext;
import dev.eof.conformance.support.Employee;
import dev.eof.conformance.support.GraphTest;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.testing.TestStore;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DelegateTest extends GraphTest {
    @OnEveryStore
    void shouldFetchObjectsMayAnswerTheFetch(TestStore store) {
        openCompany(store);
        List<EnterpriseObject> cache = List.of(employee("Cy"));
        staff().setDelegate(new Delegate() {
            @Override
            public List<EnterpriseObject> shouldFetchObjects(FetchSpecification<?> specification, ObjectContext into) {
                return cache;
            }
        });
        requests.clear();
        assertThat(names(context.fetch(Employee.all()))).containsExactly("Cy");
        assertThat(names(context.stream(Employee.all()).toList())).containsExactly("Cy");
        assertThat(requests).isEmpty();
    }

    @OnEveryStore
    void shouldSelectObjectsMaySkipTheSelect(TestStore store) {
        openCompany(store);
        staff().setDelegate(new Delegate() {
            @Override
            public boolean shouldSelectObjects(FetchSpecification<?> specification, DatabaseChannel channel) {
                return false;
            }
        });
        assertThat(context.fetch(Employee.all())).isEmpty();
        assertThat(requests).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL"})
    void shouldSelectObjectsMayRunItsOwnSelect(TestStore store) {
        openCompany(store);
        staff().setDelegate(new Delegate() {
            @Override
            public boolean shouldSelectObjects(FetchSpecification<?> specification, DatabaseChannel channel) {
                channel.adaptorChannel().evaluateExpression("SELECT * FROM \"Employee\" WHERE \"name\" = ?", "Di");
                return false;
            }
        });
        assertThat(names(context.fetch(Employee.all()))).containsExactly("Di");
    }

    @OnEveryStore
    void shouldUsePessimisticLockTurnsLockingOnOrOff(TestStore store) {
        openCompany(store);
        staff().setDelegate(new Delegate() {
            @Override
            public boolean shouldUsePessimisticLock(FetchSpecification<?> specification, DatabaseChannel channel) {
                return !specification.locksObjects();
            }
        });
        assertThat(context.fetch(Employee.all().locking())).noneMatch(context::isObjectLocked);
        assertThat(context.fetch(Employee.all())).allMatch(context::isObjectLocked);
    }

    @OnEveryStore
    void didSelectRunsBeforeAnyObjectAndDidFetchAfterAll(TestStore store) {
        openCompany(store);
        GlobalID ann = named(newContext(), "Employee", "Ann").globalID();
        List<Object> seen = new ArrayList<>();
        staff().setDelegate(new Delegate() {
            @Override
            public void didSelectObjects(FetchSpecification<?> specification, DatabaseChannel channel) {
                seen.add(List.of(specification, channel.isFetchInProgress(), context.objectForGlobalID(ann) == null));
            }

            @Override
            public void didFetchObjects(
                    List<EnterpriseObject> objects, FetchSpecification<?> specification, ObjectContext into) {
                seen.add(List.of(names(objects), ((Employee) objects.get(0)).events, into));
            }
        });
        context.fetch(Employee.all().limit(2));
        assertThat(seen)
                .containsExactly(
                        List.of(Employee.all().limit(2), true, true),
                        List.of(List.of("Ann", "Bob"), List.of("fetched Ann"), context));
    }

    @OnEveryStore
    void shouldUpdateCurrentSnapshotKeepsEitherOrMerges(TestStore store) {
        openCompany(store);
        List<Employee> held = context.fetch(Employee.all().limit(3));
        elsewhere(other -> other.fetch(Employee.all()).forEach(employee -> {
            employee.set(Employee.SALARY, money(1));
            employee.takeValueForKey(0.5, "rating");
        }));
        staff().setDelegate(new Delegate() {
            @Override
            public Map<String, Object> shouldUpdateCurrentSnapshot(
                    Map<String, Object> current,
                    Map<String, Object> fetched,
                    GlobalID globalID,
                    DatabaseChannel channel) {
                Map<String, Object> merged = new HashMap<>(current);
                merged.put("rating", fetched.get("rating"));
                return Map.of("Ann", current, "Bob", fetched, "Cy", merged).get(current.get("name"));
            }
        });
        context.fetch(Employee.all().limit(3));
        assertThat(held)
                .extracting(employee -> employee.get(Employee.SALARY), employee -> employee.valueForKey("rating"))
                .containsExactly(tuple(money(50_000), null), tuple(money(1), 0.5), tuple(money(70_000), 0.5));
    }

    @OnEveryStore
    void failedToFetchObjectMayFillInAFaultWithoutARow(TestStore store) {
        openCompany(store);
        EnterpriseObject ghost = context.faultForGlobalID(GlobalID.of("Employee", -5));
        assertThatThrownBy(() -> ghost.valueForKey("name"))
                .isInstanceOf(ObjectNotFoundException.class)
                .hasMessageContaining("Employee[-5]");
        staff().setDelegate(new Delegate() {
            @Override
            public boolean failedToFetchObject(EnterpriseObject object, GlobalID globalID) {
                object.takeValueForKey("Unknown " + globalID.keyValues().get(0), "name");
                return true;
            }
        });
        assertThat(ghost.valueForKey("name")).isEqualTo("Unknown -5");
        assertThat(List.of(context.hasChanges(), context.canUndo())).containsOnly(false);
    }

    @OnEveryStore
    void shouldLockObjectMayReplaceTheLockingProcedure(TestStore store) {
        openCompany(store);
        Employee ann = employee("Ann");
        List<Object> locked = new ArrayList<>();
        staff().setDelegate(new Delegate() {
            @Override
            public boolean shouldLockObjectWithGlobalID(GlobalID globalID, Map<String, Object> snapshot) {
                return !locked.add(snapshot.get("name"));
            }
        });
        context.lockObject(ann);
        assertThat(locked).containsExactly("Ann");
        assertThat(context.isObjectLocked(ann)).isTrue();
        elsewhere(other -> named(other, "Employee", "Ann").takeValueForKey(1, "salary"));
        assertThat(stored("Employee", "Ann", "salary"))
                .as("the store was not asked to lock")
                .isEqualTo(money(1));
    }

    @OnEveryStore
    void shouldRaiseExceptionMaySuppressALockFailure(TestStore store) {
        openCompany(store);
        Employee ann = employee("Ann");
        elsewhere(other -> named(other, "Employee", "Ann").takeValueForKey(1, "salary"));
        List<EnterpriseObjectsException> failures = new ArrayList<>();
        staff().setDelegate(new Delegate() {
            @Override
            public boolean shouldRaiseExceptionForLockFailure(EnterpriseObjectsException failure) {
                return !failures.add(failure);
            }
        });
        context.lockObject(ann);
        assertThat(failures).singleElement().isInstanceOf(ConflictException.class);
        assertThat(context.isObjectLocked(ann)).isFalse();
    }
}
