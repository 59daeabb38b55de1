package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.StoreRequest;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a crowd costs is counted in requests, attempts and threads. */
@Timeout(180)
class CrowdTest {
    private static final int CROWD = 300;

    private static void allSucceed(int size, IntConsumer work) throws Exception {
        for (Request request : Request.crowd(size, work)) {
            assertThat(request.failure()).isNull();
        }
    }

    private static void increment(EnterpriseObject account) {
        account.takeValueForKey(Bank.balance(account) + 1, "balance");
    }

    private static long balance(ObjectStoreCoordinator coordinator) {
        return coordinator.transactionResult(context -> Bank.balance(Bank.account(context, 0, 0)));
    }

    @ParameterizedTest
    @EnumSource(names = {"MONGODB", "POSTGRESQL"})
    void everyIncrementOfOneRowCounts(TestStore store) throws Exception {
        Bank bank = Bank.create(List.of(store.newUrl())).with("connectTimeout", "1m");
        AtomicInteger attempts = new AtomicInteger();
        try (ObjectStoreCoordinator coordinator = bank.open()) {
            allSucceed(
                    CROWD,
                    number -> coordinator.transaction(context -> {
                        attempts.incrementAndGet();
                        increment(Bank.account(context, 0, 0));
                    }));

            assertThat(balance(coordinator)).isEqualTo(Bank.OPENING_BALANCE + CROWD);
            assertThat(attempts).hasValueLessThan(5 * CROWD);
        }
    }

    @Test
    void aCrowdThatLocksOneDocumentTakesTurns() throws Exception {
        Bank bank = Bank.create(List.of(TestStore.MONGODB.newUrl()));
        FetchSpecification<EnterpriseObject> first = FetchSpecification.of("Account0")
                .where(Qualifier.parse("id = 0"))
                .locking();
        try (ObjectStoreCoordinator coordinator = bank.open()) {
            allSucceed(
                    CROWD / 3,
                    number -> coordinator.transaction(
                            context -> increment(context.fetch(first).get(0))));
            assertThat(balance(coordinator)).isEqualTo(Bank.OPENING_BALANCE + CROWD / 3);
        }
    }

    @Test
    void aSaveAcrossStoresTakesTheSameRequestsInACrowd() throws Exception {
        Bank bank = Bank.create(List.of(TestStore.POSTGRESQL.newUrl(), TestStore.MONGODB.newUrl()));
        try (ObjectStoreCoordinator first = bank.open();
                ObjectStoreCoordinator second = bank.open()) {
            List<ObjectStoreCoordinator> coordinators = List.of(first, second);
            ThreadLocal<Integer> requests = ThreadLocal.withInitial(() -> 0);
            List<Integer> counts = new CopyOnWriteArrayList<>();
            IntConsumer save = number -> {
                requests.set(0);
                coordinators.get(number % 2).transaction(context -> {
                    Bank.visit(context, 0, "visit");
                    Bank.visit(context, 1, "visit");
                });
                counts.add(requests.get());
            };
            coordinators.forEach(each -> each.onRequest(request -> requests.set(requests.get() + 1)));
            IntStream.range(0, 3).forEach(save);
            int alone = counts.get(2);
            counts.clear();

            allSucceed(100, save);
            // If the machine stalls for seconds, a save that waits asks both stores whether they are there.
            assertThat(counts).hasSize(100).contains(alone).allMatch(count -> count <= alone + 2);
        }
    }

    @Test
    void mongodbServesACrowdWithFewThreads() throws Exception {
        Bank bank = Bank.create(List.of(TestStore.MONGODB.newUrl())).with("maxRequests", "4");
        Set<Thread> before = Thread.getAllStackTraces().keySet();
        try (ObjectStoreCoordinator coordinator = bank.open()) {
            allSucceed(CROWD, number -> coordinator.transaction(context -> Bank.visit(context, 0, "visit")));

            Set<Thread> started = new HashSet<>(Thread.getAllStackTraces().keySet());
            started.removeAll(before);
            // A thread that has just finished may be passed over for a new one.
            assertThat(started)
                    .filteredOn(thread -> thread.getName().equals("eof-mongodb"))
                    .hasSizeBetween(1, 20);
        }
    }

    @Test
    void mongodbRefusesASaveBeyondItsLimitsUntilTheyAreRaised() {
        Bank bank = Bank.create(List.of(TestStore.MONGODB.newUrl(), TestStore.CSV.newUrl()));
        assertRefused(bank.with("maxSaveDocuments", "10"), 11, "", "10 documents", "maxSaveDocuments");
        assertRefused(bank.with("maxSaveMegabytes", "1"), 3, "x".repeat(400_000), "1 MB", "maxSaveMegabytes");
        try (ObjectStoreCoordinator coordinator =
                bank.with("maxSaveDocuments", "11").open()) {
            coordinator.transaction(context -> visitBoth(context, 11, ""));
            assertThat(coordinator.newEditingContext().count(FetchSpecification.of("Visit0")))
                    .isEqualTo(11);
        }
    }

    private static void assertRefused(Bank bank, int documents, String name, String... words) {
        try (ObjectStoreCoordinator coordinator = bank.open()) {
            List<StoreRequest> requests = new CopyOnWriteArrayList<>();
            coordinator.onRequest(requests::add);
            assertThatThrownBy(() -> coordinator.transaction(context -> visitBoth(context, documents, name)))
                    .isInstanceOf(UnsupportedByStoreException.class)
                    .hasMessageContainingAll(words);
            assertThat(requests).filteredOn(StoreRequest::failed).hasSize(1);
            assertThat(coordinator.newEditingContext().count(FetchSpecification.of("Visit1")))
                    .isZero();
        }
    }

    private static void visitBoth(EditingContext context, int documents, String name) {
        IntStream.range(0, documents).forEach(i -> Bank.visit(context, 0, name));
        Bank.visit(context, 1, "other");
    }
}
