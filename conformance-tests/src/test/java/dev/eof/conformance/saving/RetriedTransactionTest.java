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
import dev.eof.conformance.support.HarbourTest;
import dev.eof.control.EditingContext;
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
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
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
