package dev.eof.conformance.saving;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.DatabaseChannel;
import dev.eof.access.DatabaseContext;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.ObjectNotFoundException;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.Subscription;
import dev.eof.conformance.support.HarbourTest;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class RetriedTransactionTest extends HarbourTest {
    private final AtomicInteger attempts = new AtomicInteger();

    private void atFirstAttempt(Consumer<EditingContext> rival) {
        if (attempts.getAndIncrement() == 0) {
            nextDoor(rival);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "POSTGRESQL", "MONGODB", "CSV"})
    void fourThreadsClaimEachJobOnce(TestStore store) throws Exception {
        open(store, HARBOUR);
        List<String> jobs = IntStream.range(10, 40).mapToObj(i -> "Ship " + i).toList();
        elsewhere(other -> jobs.forEach(name -> create(other, "Ship", name)));
        Queue<Object> claimed = new ConcurrentLinkedQueue<>();
        List<Callable<Boolean>> workers = IntStream.range(0, 4)
                .<Callable<Boolean>>mapToObj(worker -> () -> {
                    while (coordinator.newEditingContext().count(unmanned()) > 0) {
                        claimed.addAll(coordinator.transactionResult(work -> claim(work, worker)));
                    }
                    return true;
                })
                .toList();
        ExecutorService threads = Executors.newFixedThreadPool(4);
        try {
            for (Future<Boolean> done : threads.invokeAll(workers, 60, TimeUnit.SECONDS)) {
                done.get();
            }
        } finally {
            threads.shutdownNow();
        }
        assertThat(claimed).containsExactlyInAnyOrderElementsOf(jobs);
    }

    private static FetchSpecification<EnterpriseObject> unmanned() {
        return FetchSpecification.of("Ship")
                .where(Qualifier.parse("crew = null"))
                .orderBy(SortOrdering.ascending("name"));
    }

    private static List<String> claim(EditingContext work, int worker) {
        List<EnterpriseObject> free = work.fetch(unmanned().limit(2));
        free.forEach(ship -> ship.takeValueForKey(worker, "crew"));
        return names(free);
    }

    @Test
    void aJobThatIsTakenWhileTheFetchRunsIsNotTakenAgain() {
        openHarbour();
        database().setDelegate(new DatabaseContext.Delegate() {
            @Override
            public void didSelectObjects(FetchSpecification<?> specification, DatabaseChannel channel) {
                atFirstAttempt(sets("Ship", "Gull", "crew", 77));
            }
        });
        List<String> claimed = coordinator.transactionResult(work -> claim(work, 1));
        assertThat(claimed).containsExactly("Skua");
        assertThat(committed("Ship", "Gull", "crew")).isEqualTo(77);
    }

    static Stream<Arguments> plansOfSeveralRequests() {
        return Stream.of(TestStore.H2, TestStore.MONGODB, TestStore.CSV)
                .flatMap(store -> Stream.of("singleTable", "horizontal", "vertical")
                        .flatMap(inheritance -> Stream.of(
                                        "pilot = null", "pilot = null or port.name = 'Oslo'", "pilot = port.id")
                                .map(qualifier -> Arguments.of(store, inheritance, qualifier))));
    }

    @ParameterizedTest
    @MethodSource("plansOfSeveralRequests")
    void aJobThatIsTakenBetweenTheRequestsOfOneFetchIsNotTakenAgain(TestStore store, String inheritance, String free) {
        open(store, model("""
                {"name": "Port", "primaryKey": ["id"], "attributes": [ID_AND_NAME]},
                {"name": "Job", "primaryKey": ["id"], "restrictingQualifier": "kind = 'job'", "attributes": [ID_AND_NAME,
                   {"name": "kind", "type": "string"}, {"name": "pilot", "type": "int"}, {"name": "portId", "type": "int"}],
                 "relationships": [{"name": "port", "destination": "Port", "joins": {"portId": "id"}}]},
                {"name": "Tow", "parent": "Job", "inheritance": "%s", "restrictingQualifier": "kind = 'tow'"}""".formatted(inheritance)));
        FetchSpecification<EnterpriseObject> all = FetchSpecification.of("Job").where(Qualifier.parse(free));
        for (FetchSpecification<EnterpriseObject> fetch : List.of(all, all.limit(1))) {
            for (int turn = 1, sent = 1; turn <= sent; turn++) {
                String name = fetch.limit() + " " + turn;
                elsewhere(other -> create(other, "Tow", name));
                requests.clear();
                newContext().fetch(fetch);
                sent = requests.size();
                assertThat(claimsWithARivalAfter(turn, fetch)).as(name).isEqualTo(1);
            }
        }
    }

    /** Claims one job, while another process does the same just after one of the requests. */
    private int claimsWithARivalAfter(int request, FetchSpecification<EnterpriseObject> free) {
        Function<Integer, Function<EditingContext, Integer>> claimer = pilot -> work -> {
            List<EnterpriseObject> jobs = work.fetch(free);
            jobs.forEach(job -> job.takeValueForKey(pilot, "pilot"));
            return jobs.size();
        };
        AtomicInteger sent = new AtomicInteger();
        AtomicInteger rivals = new AtomicInteger();
        ObjectStoreCoordinator rival = another();
        try (Subscription listening = coordinator.onRequest(unused -> {
            if (sent.incrementAndGet() == request) {
                rivals.set(rival.transactionResult(claimer.apply(0)));
            }
        })) {
            return coordinator.transactionResult(claimer.apply(1)) + rivals.get();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void whatWasReadThroughAPathSurvivesTheCollector(boolean inChild) {
        openHarbour();
        coordinator.transaction(work -> {
            EditingContext reader = inChild ? work.newChildContext() : work;
            int cargo = (Integer) named(reader, "Cabin", "Aft").valueForKeyPath("ship.cargo");
            atFirstAttempt(sets("Ship", "Tern", "cargo", 1000));
            System.gc();
            named(reader, "Ship", "Tern").takeValueForKey(cargo * 2, "cargo");
            if (inChild) {
                reader.saveChanges();
            }
        });
        assertThat(committed("Ship", "Tern", "cargo")).isEqualTo(2000);
    }

    @Test
    void aTransactionStartsOverWhenADestinationTwoStepsAwayVanishes() {
        openHarbour();
        Object port = coordinator.transactionResult(work -> {
            EnterpriseObject ship = one(named(work, "Cabin", "Fore"), "ship");
            ship.valueForKey("name");
            atFirstAttempt(deletes("Port", "Oslo"));
            return ship.valueForKeyPath("port.name");
        });
        assertThat(port).isNull();
        assertThat(attempts).hasValue(2);
    }

    @Test
    void aKeyThatNeverHadARowIsNotRetried() {
        openHarbour();
        assertThatThrownBy(() -> coordinator.transaction(work -> {
                    attempts.incrementAndGet();
                    work.faultForGlobalID(GlobalID.of("Port", -5)).valueForKey("name");
                }))
                .isInstanceOf(ObjectNotFoundException.class);
        assertThat(attempts).hasValue(1);
    }
}
