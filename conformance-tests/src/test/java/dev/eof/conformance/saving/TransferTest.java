package dev.eof.conformance.saving;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Key;
import dev.eof.conformance.support.GraphTest;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Eight threads move money among 20 accounts, with a pool so small that a few leaked connections would stop them. */
class TransferTest extends GraphTest {
    private static final int THREADS = 8;
    private static final int TRANSFERS = 2000;
    private static final int ACCOUNTS = 20;
    private static final Key<Long> BALANCE = Key.of("balance");
    private static final String BANK = """
            {"name": "bank", "entities": [{"name": "Account", "primaryKey": ["id"],
              "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string"}, {"name": "balance", "type": "long"}]}]}""";

    static Stream<Object[]> setups() {
        return everyStore()
                .filter(store -> store != TestStore.MIXED)
                .flatMap(store -> Stream.of(new Object[] {store, 1}, new Object[] {store, 2}));
    }

    @ParameterizedTest
    @MethodSource("setups")
    void noUpdateIsLost(TestStore store, int coordinators) throws Exception {
        open(store, BANK);
        elsewhere(other -> IntStream.range(0, ACCOUNTS)
                .forEach(id -> create(other, "Account", "account", "id", id, "balance", 1000)));
        List<ObjectStoreCoordinator> processes = Stream.generate(() -> another("poolSize", "4", "lockTimeout", "2m"))
                .limit(coordinators)
                .toList();
        AtomicLongArray moved = new AtomicLongArray(ACCOUNTS);
        List<Callable<Object>> workers = IntStream.range(0, THREADS)
                .mapToObj(thread -> Executors.callable(() -> {
                    Random random = new Random(thread);
                    for (int i = 0; i < TRANSFERS / THREADS; i++) {
                        int from = random.nextInt(ACCOUNTS);
                        int to = (from + 1 + random.nextInt(ACCOUNTS - 1)) % ACCOUNTS;
                        long amount = 1 + random.nextInt(50);
                        processes.get(thread % coordinators).transaction(own -> transfer(own, from, to, amount));
                        moved.addAndGet(from, -amount);
                        moved.addAndGet(to, amount);
                    }
                }))
                .toList();
        ExecutorService threads = Executors.newFixedThreadPool(THREADS);
        try {
            for (Future<Object> worker : threads.invokeAll(workers, 5, TimeUnit.MINUTES)) {
                worker.get();
            }
        } finally {
            threads.shutdownNow();
        }
        List<EnterpriseObject> accounts = newContext().fetch(FetchSpecification.of("Account"));
        assertThat(accounts.stream().mapToLong(account -> account.get(BALANCE)).sum())
                .isEqualTo(1000L * ACCOUNTS);
        assertThat(accounts)
                .allMatch(account -> account.get(BALANCE) == 1000 + moved.get((Integer) account.valueForKey("id")));
    }

    private static void transfer(EditingContext context, int from, int to, long amount) {
        for (EnterpriseObject account : context.fetch(
                FetchSpecification.of("Account").where(Key.of("id").in(List.of(from, to))))) {
            account.set(
                    BALANCE, account.get(BALANCE) + (account.valueForKey("id").equals(from) ? -amount : amount));
        }
    }
}
