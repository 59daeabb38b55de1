package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import dev.eof.access.DatabaseContext;
import dev.eof.access.Schema;
import dev.eof.adaptor.jdbc.JdbcAdaptorProvider;
import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.StoreCommand;
import dev.eof.api.StoreException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Phaser;
import java.util.function.BiConsumer;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Work that holds a connection gets another, although the pool is full. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class FullPoolTest {
    /** A stream that has given its first objects still has rows to read, and so keeps its connection. */
    private static final int PEOPLE = 1500;

    private static final int TEAMS = 4;
    private static final FetchSpecification<EnterpriseObject> EVERYONE = FetchSpecification.of("Person");
    private static final String MODEL = """
            {"name": "club", "entities": [
              {"name": "Team", "externalName": "team", "primaryKey": ["id"],
               "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string"}],
               "relationships": [
                 {"name": "members", "destination": "Person", "toMany": true, "joins": {"id": "teamId"}}]},
              {"name": "Person", "externalName": "person", "primaryKey": ["id"],
               "attributes": [{"name": "id", "type": "int"}, {"name": "teamId", "type": "int"}],
               "relationships": [{"name": "team", "destination": "Team", "joins": {"teamId": "id"}}]}]}""";

    private final Phaser together = new Phaser();
    private ModelGroup models;
    private ObjectStoreCoordinator coordinator;

    /** Fills a store, leaves a SQL one without its key table, and opens a coordinator that has read nothing yet. */
    private void open(TestStore store, int poolSize, String connectTimeout) {
        String url = store.newUrl();
        if (store == TestStore.MONGODB) {
            url += (url.contains("?") ? "&" : "?") + "maxPoolSize=" + poolSize;
        }
        ConnectionSettings settings = ConnectionSettings.of(url);
        models = ModelGroup.parse(MODEL).withConnection("club", settings);
        try (ObjectStoreCoordinator loader = ObjectStoreCoordinator.open(models)) {
            Schema.createAll(loader);
            loader.transaction(context -> {
                for (int id = 0; id < TEAMS; id++) {
                    EnterpriseObject team = context.create("Team");
                    team.takeValueForKey(id, "id");
                    team.takeValueForKey("old", "name");
                }
                for (int id = 1; id <= PEOPLE; id++) {
                    EnterpriseObject person = context.create("Person");
                    person.takeValueForKey(id, "id");
                    person.takeValueForKey(id % TEAMS, "teamId");
                }
            });
            if (store != TestStore.MONGODB) {
                String quote = store == TestStore.MARIADB ? "`" : "\"";
                StoreCommand drop = StoreCommand.sql("DROP TABLE " + quote + "EO_PK_TABLE" + quote);
                loader.transaction(context -> context.fetchRawRows(EVERYONE.using(drop)));
            }
        }
        coordinator = ObjectStoreCoordinator.open(models.withConnection(
                "club", settings.with("poolSize", Integer.toString(poolSize)).with("connectTimeout", connectTimeout)));
    }

    @AfterEach
    void close() {
        if (coordinator != null) {
            coordinator.close();
        }
    }

    private static CompletableFuture<Void> onNewThread(Runnable work) {
        return CompletableFuture.runAsync(work, task -> new Thread(task).start());
    }

    /** Gives each thread its number. A thread that ends no longer keeps the others from meeting. */
    private void onThreads(int threads, IntConsumer work) {
        together.bulkRegister(threads);
        CompletableFuture.allOf(IntStream.range(0, threads)
                        .mapToObj(number -> onNewThread(() -> {
                            try {
                                work.accept(number);
                            } finally {
                                together.arriveAndDeregister();
                            }
                        }))
                        .toArray(CompletableFuture<?>[]::new))
                .join();
    }

    private void inContexts(int threads, BiConsumer<EditingContext, Integer> work) {
        onThreads(threads, number -> {
            try (EditingContext context = coordinator.newEditingContext()) {
                work.accept(context, number);
            }
        });
    }

    private static EnterpriseObject team(EditingContext context, int id) {
        return context.find("Team", id).orElseThrow();
    }

    private static void addPerson(EditingContext context) {
        context.create("Person");
        context.saveChanges();
    }

    private void assertAdded(int people) {
        try (EditingContext context = coordinator.newEditingContext()) {
            assertThat(context.count(EVERYONE)).isEqualTo(PEOPLE + people);
        }
    }

    @ParameterizedTest
    @CsvSource({"H2,1", "H2,3", "SQLITE,1", "SQLITE,3", "POSTGRESQL,3", "MARIADB,3", "MONGODB,1"})
    void streamsFireFaultsCountNestAndSave(TestStore store, int poolSize) {
        open(store, poolSize, "5s");
        inContexts(poolSize, (context, number) -> {
            try (Stream<EnterpriseObject> outer = context.stream(EVERYONE)) {
                together.arriveAndAwaitAdvance();
                assertThat(context.count(EVERYONE)).isEqualTo(PEOPLE);
                try (Stream<EnterpriseObject> inner = context.stream(EVERYONE)) {
                    together.arriveAndAwaitAdvance();
                    assertThat(inner.map(person -> person.valueForKeyPath("team.name")))
                            .hasSize(PEOPLE)
                            .containsOnly("old");
                }
                together.arriveAndAwaitAdvance();
                outer.limit(2).forEach(person -> addPerson(context));
            }
        });
        assertAdded(2 * poolSize);
    }

    @ParameterizedTest
    @CsvSource({"H2,1", "H2,3", "POSTGRESQL,3", "MARIADB,3", "MONGODB,1"})
    void lockersTakeTheFirstKeys(TestStore store, int poolSize) {
        open(store, poolSize, "5s");
        inContexts(poolSize, (context, number) -> {
            context.lockObject(team(context, number));
            together.arriveAndAwaitAdvance();
            addPerson(context);
        });
        assertAdded(poolSize);
    }

    @ParameterizedTest
    @CsvSource({"H2,1", "POSTGRESQL,3", "MARIADB,3"})
    void databaseTransactionsTakeKeys(TestStore store, int poolSize) {
        open(store, poolSize, "5s");
        DatabaseContext database = DatabaseContext.of(coordinator, "club");
        inContexts(poolSize, (context, number) -> {
            database.beginTransaction();
            team(context, number).takeValueForKey("new", "name");
            context.saveChanges();
            together.arriveAndAwaitAdvance();
            addPerson(context);
            database.commitTransaction();
        });
        assertAdded(poolSize);
    }

    @Test
    void countedKeysPassThoseThatTheTransactionHasWritten() {
        open(TestStore.H2, 2, "5s");
        DatabaseContext database = DatabaseContext.of(coordinator, "club");
        inContexts(1, (context, number) -> {
            database.beginTransaction();
            context.create("Person").takeValueForKey(PEOPLE + 1, "id");
            context.saveChanges();
            addPerson(context);
            database.commitTransaction();
        });
        assertAdded(2);
    }

    @ParameterizedTest
    @CsvSource({"H2,1", "SQLITE,1", "POSTGRESQL,3", "MARIADB,3"})
    void streamsFindConflicts(TestStore store, int poolSize) {
        open(store, poolSize, "5s");
        inContexts(poolSize, (context, number) -> {
            team(context, number).takeValueForKey("mine", "name");
            try (ObjectStoreCoordinator rival = ObjectStoreCoordinator.open(models)) {
                rival.transaction(other -> team(other, number).takeValueForKey("theirs", "name"));
            }
            together.arriveAndAwaitAdvance();
            context.stream(EVERYONE);
            together.arriveAndAwaitAdvance();
            assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
        });
    }

    /** A reserve that all threads shared would be held by one that waits for the row, and needed by the row's holder. */
    @ParameterizedTest
    @EnumSource(names = {"H2", "POSTGRESQL", "MARIADB"})
    void aLockerTakesKeysWhileAStreamWaitsForItsRow(TestStore store) {
        open(store, 2, "5s");
        inContexts(2, (context, number) -> {
            EnterpriseObject team = team(context, 0);
            if (number == 0) {
                context.lockObject(team);
            } else {
                context.stream(EVERYONE);
            }
            together.arriveAndAwaitAdvance();
            context.lockObject(team);
            addPerson(context);
        });
        assertAdded(2);
    }

    @Test
    void aSaveThatWaitsForAConnectionKeepsNoLockerFromTheCounter() {
        open(TestStore.H2, 1, "5s");
        inContexts(1, (context, number) -> addPerson(context));
        inContexts(4, (context, number) -> {
            for (int round = 0; round < 25; round++) {
                if (number == 0) {
                    context.lockObject(team(context, 0));
                }
                addPerson(context);
            }
        });
        assertAdded(101);
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB"})
    void aStreamIsHandedOn(TestStore store) {
        open(store, 1, "5s");
        try (EditingContext context = coordinator.newEditingContext()) {
            Iterator<EnterpriseObject> people = context.stream(EVERYONE).iterator();
            EnterpriseObject first = people.next();
            onThreads(1, number -> {
                assertThat(first.valueForKeyPath("team.name")).isEqualTo("old");
                assertThat((List<?>) first.valueForKeyPath("team.members")).hasSize(PEOPLE / TEAMS);
                addPerson(context);
            });
        }
        assertAdded(1);
    }

    @Test
    void aStreamIsHandedOnAndNests() {
        open(TestStore.H2, 1, "5s");
        try (EditingContext context = coordinator.newEditingContext()) {
            Iterator<EnterpriseObject> people = context.stream(EVERYONE).iterator();
            onThreads(1, number -> {
                people.next();
                assertThat(context.stream(EVERYONE)).hasSize(PEOPLE);
            });
        }
    }

    @Test
    void aLockIsHandedOn() {
        open(TestStore.H2, 1, "5s");
        try (EditingContext context = coordinator.newEditingContext()) {
            context.lockObject(team(context, 0));
            onThreads(1, number -> addPerson(context));
        }
        assertAdded(1);
    }

    @Test
    void aThreadThatHoldsNothingWaitsUntilTheTimeout() {
        open(TestStore.H2, 1, "500ms");
        try (EditingContext context = coordinator.newEditingContext()) {
            context.lockObject(team(context, 0));
            onThreads(
                    1,
                    number -> assertThatThrownBy(() -> assertAdded(0))
                            .isInstanceOf(StoreException.class)
                            .hasMessageContaining("became free within the connectTimeout"));
            context.revert();
            context.stream(EVERYONE);
            inContexts(
                    1,
                    (other, number) -> assertThatThrownBy(() -> other.stream(EVERYONE))
                            .hasMessageContaining("became free within the connectTimeout"));
        }
        onThreads(1, number -> assertAdded(0));
    }

    @Test
    void anInterruptEndsTheWait() {
        open(TestStore.H2, 1, "1h");
        try (EditingContext context = coordinator.newEditingContext()) {
            context.lockObject(team(context, 0));
            CompletableFuture<Thread> waiter = new CompletableFuture<>();
            CompletableFuture<Void> ended = onNewThread(() -> {
                waiter.complete(Thread.currentThread());
                assertThatThrownBy(() -> assertAdded(0)).hasMessageContaining("Interrupted while waiting");
                assertThat(Thread.interrupted()).isTrue();
            });
            while (waiter.join().getState() != Thread.State.TIMED_WAITING && !ended.isDone()) {
                Thread.yield();
            }
            waiter.join().interrupt();
            ended.join();
        }
        onThreads(1, number -> assertAdded(0));
    }

    @Test
    void streamsThatAreNeverClosedMeetALimit() {
        open(TestStore.H2, 1, "500ms");
        List<Stream<EnterpriseObject>> streams = new ArrayList<>();
        try (EditingContext context = coordinator.newEditingContext()) {
            assertThatThrownBy(() -> IntStream.range(0, 50).forEach(i -> streams.add(context.stream(EVERYONE))))
                    .hasMessageContaining("became free within the connectTimeout");
            assertThat(streams).hasSize(10);
        }
        onThreads(1, number -> assertAdded(0));
    }

    @ParameterizedTest
    @CsvSource({
        "H2,true",
        "H2,false",
        "SQLITE,false",
        "POSTGRESQL,true",
        "POSTGRESQL,false",
        "MARIADB,true",
        "MARIADB,false"
    })
    void aLentPoolServesARushOfFirstSaves(TestStore store, boolean countsKeys) {
        open(store, 1, "5s");
        coordinator.close();
        try (HikariDataSource pool = new HikariDataSource()) {
            pool.setJdbcUrl(models.model("club").connection().url());
            pool.setMaximumPoolSize(2);
            pool.setConnectionTimeout(5000);
            if (store == TestStore.MARIADB) {
                pool.setTransactionIsolation("TRANSACTION_READ_COMMITTED");
            }
            coordinator = ObjectStoreCoordinator.builder(models)
                    .store("club", JdbcAdaptorProvider.using(pool))
                    .open();
            inContexts(8, (context, number) -> {
                EnterpriseObject person = context.create("Person");
                if (!countsKeys) {
                    person.takeValueForKey(PEOPLE + 1 + number, "id");
                }
                together.arriveAndAwaitAdvance();
                context.saveChanges();
            });
            assertAdded(8);
        }
    }
}
