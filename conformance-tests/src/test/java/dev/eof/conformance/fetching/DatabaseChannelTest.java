package dev.eof.conformance.fetching;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.DatabaseChannel;
import dev.eof.access.DatabaseContext;
import dev.eof.access.UpdateStrategy;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.QueryException;
import dev.eof.api.SortOrdering;
import dev.eof.api.StoreCommand;
import dev.eof.api.StoreException;
import dev.eof.api.Subscription;
import dev.eof.conformance.support.Employee;
import dev.eof.conformance.support.GraphTest;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DatabaseChannelTest extends GraphTest {
    private DatabaseChannel channel;

    private void openChannel(TestStore store) {
        openCompany(store);
        channel = closing(new DatabaseChannel(staff()));
        staff().beginTransaction();
    }

    private List<EnterpriseObject> drain() {
        List<EnterpriseObject> objects = new ArrayList<>();
        for (EnterpriseObject next = channel.fetchObject(); next != null; next = channel.fetchObject()) {
            objects.add(next);
        }
        return objects;
    }

    @OnEveryStore
    void aChannelKnowsItsPartnersSharesTheDelegateAndMayBeRefused(TestStore store) {
        open(store);
        DatabaseContext database = DatabaseContext.of(another("maxChannels", "1"), "staff");
        DatabaseContext.Delegate delegate = new DatabaseContext.Delegate() {};
        try (DatabaseChannel only = new DatabaseChannel(database)) {
            assertThat(only.databaseContext()).isSameAs(database);
            assertThat(only.adaptorChannel().hasTable(models.entity("Employee").table()))
                    .isTrue();
            only.setDelegate(delegate);
            assertThat(database.delegate()).isSameAs(delegate).isSameAs(only.delegate());
            assertThatThrownBy(() -> new DatabaseChannel(database))
                    .isInstanceOf(StoreException.class)
                    .hasMessageContaining("maxChannels");
        }
        assertThat(closing(new DatabaseChannel(database)).delegate()).isSameAs(delegate);
    }

    @OnEveryStore
    void selectingAndLoopingGivesTheObjectsInOrder(TestStore store) {
        openCompany(store);
        List<Object> names = new ArrayList<>();
        DatabaseContext database = DatabaseContext.of(coordinator, "staff");
        database.beginTransaction();
        try (DatabaseChannel channel = new DatabaseChannel(database)) {
            channel.selectObjectsWithFetchSpecification(
                    FetchSpecification.of("Employee")
                            .where(Qualifier.parse("salary > 40000"))
                            .orderBy(SortOrdering.descending("salary")),
                    context);
            for (EnterpriseObject next = channel.fetchObject(); next != null; next = channel.fetchObject()) {
                names.add(next.valueForKey("name"));
            }
        } finally {
            database.rollbackTransaction();
        }
        assertThat(names).containsExactly("Cy", "Ann");
    }

    @OnEveryStore
    void aSelectThatFailsNamesTheCause(TestStore store) {
        openChannel(store);
        assertThatThrownBy(() -> channel.selectObjectsWithFetchSpecification(
                        Employee.all().where(Qualifier.parse("salry > 1")), context))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("Did you mean 'salary'");
        staff().setDelegate(new DatabaseContext.Delegate() {
            @Override
            public boolean shouldSelectObjects(FetchSpecification<?> specification, DatabaseChannel selecting) {
                return false;
            }
        });
        assertThatThrownBy(() -> channel.selectObjectsWithFetchSpecification(Employee.all(), context))
                .hasMessageContaining("delegate");
        staff().commitTransaction();
        assertThatThrownBy(() -> channel.selectObjectsWithFetchSpecification(Employee.all(), context))
                .hasMessageContaining("no transaction in progress");
        assertThat(channel.isFetchInProgress()).isFalse();

        ObjectStoreCoordinator bare = closing(ObjectStoreCoordinator.open(
                models.withUrl("staff", (store == TestStore.MIXED ? TestStore.H2 : store).newUrl())));
        DatabaseContext database = DatabaseContext.of(bare, "staff");
        database.beginTransaction();
        assertThatThrownBy(() -> closing(new DatabaseChannel(database))
                        .selectObjectsWithFetchSpecification(Employee.all(), bare.newEditingContext()))
                .isInstanceOf(StoreException.class)
                .hasMessageContaining("Employee");
    }

    @Test
    void aStoresErrorInMidFetchIsThrownAndNoEarlyNull() throws IOException {
        openNew(TestStore.CSV);
        Path folder = Path.of(models.model("staff").connection().url().substring("csv:".length()));
        Files.writeString(folder.resolve("Badge.csv"), "id,name\n1,first\nbroken,second\n");
        staff().beginTransaction();
        channel = closing(new DatabaseChannel(staff()));
        channel.selectObjectsWithFetchSpecification(FetchSpecification.of("Badge"), context);
        assertThat(channel.fetchObject().valueForKey("name")).isEqualTo("first");
        assertThatThrownBy(channel::fetchObject)
                .isInstanceOf(StoreException.class)
                .hasMessageContaining("Badge.csv");
        assertThat(channel.isFetchInProgress()).isFalse();
    }

    @OnEveryStore
    void aFetchIsInProgressUntilTheLastObjectOrItsCancellation(TestStore store) {
        openChannel(store);
        channel.selectObjectsWithFetchSpecification(Employee.all().limit(2), context);
        assertThat(channel.isFetchInProgress()).isTrue();
        channel.fetchObject();
        assertThat(channel.isFetchInProgress()).isTrue();
        channel.fetchObject();
        assertThat(channel.isFetchInProgress()).isFalse();

        channel.selectObjectsWithFetchSpecification(FetchSpecification.of("Employee"), context);
        requests.clear();
        channel.cancelFetch();
        assertThat(requests)
                .as("a request is reported when its cursor is freed")
                .hasSize(1);
        assertThat(channel.isFetchInProgress()).isFalse();
        assertThat(channel.fetchObject()).isNull();
    }

    @OnEveryStore
    void theFlagsFollowTheSpecificationAndTheStrategy(TestStore store) {
        openChannel(store);
        channel.selectObjectsWithFetchSpecification(Employee.all().locking().refreshing(), context);
        assertThat(List.of(channel.isLocking(), channel.isRefreshingObjects())).containsExactly(true, true);
        drain();
        assertThat(channel.isLocking()).isFalse();
        channel.selectObjectsWithFetchSpecification(Employee.all(), context);
        assertThat(List.of(channel.isLocking(), channel.isRefreshingObjects())).containsExactly(false, false);
        channel.cancelFetch();
        staff().rollbackTransaction();

        staff().setUpdateStrategy(UpdateStrategy.PESSIMISTIC);
        staff().beginTransaction();
        channel.selectObjectsWithFetchSpecification(Employee.all(), context);
        assertThat(channel.isLocking()).isTrue();
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB", "MONGODB"})
    void theRowsOfACommandCanBeReadAsObjects(TestStore store) {
        openChannel(store);
        Employee ann = employee("Ann");
        elsewhere(other -> named(other, "Employee", "Ann").takeValueForKey(1, "salary"));
        StoreCommand command = store == TestStore.MONGODB
                ? StoreCommand.pipeline("[{\"$match\": {\"name\": \"?\"}}]", "Ann")
                : StoreCommand.sql(
                        "SELECT * FROM \"Employee\" WHERE \"name\" = ?"
                                .replace('"', store == TestStore.MARIADB ? '`' : '"'),
                        "Ann");
        channel.adaptorChannel()
                .evaluateExpression(command, models.entity("Employee").table());
        channel.setCurrentEntity(models.entity("Employee"));
        channel.setCurrentEditingContext(context);
        channel.setIsRefreshingObjects(true);
        channel.setIsLocking(true);
        assertThat(drain()).containsExactly(ann);
        assertThat(ann.get(Employee.SALARY)).isEqualTo(money(1));
        assertThat(context.isObjectLocked(ann)).isTrue();
    }

    @OnEveryStore
    void aChannelIsAskedForWhenNoneIsFreeSoAFaultCanFireInMidFetch(TestStore store) {
        openCompany(store);
        List<DatabaseContext> needed = new ArrayList<>();
        Subscription listening = staff().onDatabaseChannelNeeded(event -> {
            needed.add(event.databaseContext());
            event.databaseContext().registerChannel(new DatabaseChannel(event.databaseContext()));
        });
        employee("Ann");
        needed.clear();
        employee("Bob");
        assertThat(needed).as("the free channel is used again").isEmpty();
        List<Stream<Employee>> busy = new ArrayList<>();
        while (needed.isEmpty()) {
            busy.add(closing(context.stream(Employee.all())));
        }
        assertThat(needed).containsExactly(staff());
        listening.close();
        assertThat(busy.get(0).map(employee -> employee.valueForKey("badge") == null))
                .containsExactly(true, true, true, true);
        assertThat(needed).hasSize(1);
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB", "MONGODB", "CSV"})
    void aSaveJoinsTheThreadsTransaction(TestStore store) {
        openChannel(store);
        Employee ann = employee("Ann");
        EnterpriseObject peer = named(newContext(), "Employee", "Ann");
        ann.set(Employee.SALARY, money(1));
        context.saveChanges();
        assertThat(CompletableFuture.supplyAsync(() -> stored("Employee", "Ann", "salary"))
                        .join())
                .isEqualTo(money(50_000));
        staff().rollbackTransaction();
        assertThat(ann.get(Employee.SALARY)).isEqualTo(money(50_000));

        staff().beginTransaction();
        ann.set(Employee.SALARY, money(2));
        context.saveChanges();
        staff().commitTransaction();
        assertThat(peer.valueForKey("salary")).isEqualTo(money(2));
        assertThat(stored("Employee", "Ann", "salary")).isEqualTo(money(2));
    }
}
