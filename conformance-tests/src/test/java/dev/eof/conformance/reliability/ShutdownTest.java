package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.eof.access.DatabaseContext;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.StoreException;
import dev.eof.api.StoreRequest;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A coordinator that closes under running work tells each save the truth, and leaves nothing held. */
@Timeout(120)
class ShutdownTest {
    private static Bank bankOn(TestStore... stores) {
        return Bank.create(List.of(stores).stream().map(TestStore::newUrl).toList());
    }

    private static ObjectStoreCoordinator open(Bank bank, Duration closeTimeout) {
        return ObjectStoreCoordinator.builder(bank.models())
                .closeTimeout(closeTimeout)
                .open();
    }

    /** The successor would time out on any lock that was left. */
    private static void assertNothingHeld(Bank bank, String... saved) {
        try (ObjectStoreCoordinator next = bank.with("lockTimeout", "3s").open()) {
            assertThat(next.recover().unfinished()).isEmpty();
            assertThat(bank.audit(next)).containsAll(List.of(saved));
            next.transaction(context -> bank.pay(context, "next", 0));
        }
    }

    /** Closes on another thread after each request of a save in turn, and lets the save go on only afterwards. */
    @ParameterizedTest
    @CsvSource({"POSTGRESQL,", "MONGODB,", "CSV,", "POSTGRESQL, MONGODB", "MONGODB, CSV", "CSV, SQLITE"})
    void aSaveThatIsCutShortSaysWhatBecameOfIt(TestStore first, TestStore second) {
        Bank bank = second == null ? bankOn(first) : bankOn(first, second);
        int returned = 0;
        int failed = 0;
        for (int turn = 1, sent = 1; turn <= sent; turn++) {
            String id = "save" + turn;
            ObjectStoreCoordinator coordinator = open(bank, Duration.ZERO);
            EditingContext context = coordinator.newEditingContext();
            bank.pay(context, id, 0);
            Bank.account(context, 0, 1).takeValueForKey(Bank.OPENING_BALANCE, "balance");
            AtomicInteger count = new AtomicInteger();
            Thread saver = Thread.currentThread();
            int last = turn;
            coordinator.onRequest(request -> {
                if (Thread.currentThread() == saver && count.incrementAndGet() == last) {
                    CompletableFuture.runAsync(coordinator::close).join();
                }
            });
            Throwable failure = catchThrowable(context::saveChanges);
            coordinator.close();
            sent = count.get() < turn ? sent : turn + 1;

            try (ObjectStoreCoordinator next = bank.with("lockTimeout", "3s").open()) {
                assertThat(next.recover().unfinished()).isEmpty();
                assertThat(bank.audit(next).contains(id))
                        .as("whether %s is there, after %s", id, failure)
                        .isEqualTo(failure == null);
            }
            if (failure == null) {
                assertThat(context.hasChanges()).isFalse();
                returned++;
            } else {
                assertThat(failure).isExactlyInstanceOf(StoreException.class);
                failed++;
            }
        }
        assertThat(List.of(returned, failed)).allMatch(number -> number > 0);
        assertNothingHeld(bank);
    }

    @Test
    void aCloseWaitsForARunningSaveAndRefusesNewWork() throws Exception {
        Bank bank = bankOn(TestStore.H2, TestStore.CSV);
        ObjectStoreCoordinator coordinator = open(bank, Duration.ofHours(1));
        EditingContext late = coordinator.newEditingContext();
        Bank.visit(late, 0, "late");
        CompletableFuture<Boolean> resume = new CompletableFuture<>();
        Request save = pausedAt(coordinator, request -> request.statement().contains("receipt"), resume, bank);

        Request close = Request.start(coordinator::close);
        Await.until("the close refuses new work", () -> catchThrowable(coordinator::newEditingContext) != null);
        assertThatIllegalStateException().isThrownBy(late::saveChanges).withMessage("The coordinator is closed.");
        assertThatIllegalStateException().isThrownBy(() -> Bank.account(late, 0, 3));
        close.interrupt();
        Request secondClose = Request.start(coordinator::close);
        Await.until("the second close waits", secondClose::isWaiting);
        assertThat(close.hasEnded()).isFalse();
        resume.complete(true);

        assertThat(save.failure()).isNull();
        assertThat(close.failure()).isNull();
        assertThat(close.endedInterrupted()).isTrue();
        assertThat(secondClose.failure()).isNull();
        assertNothingHeld(bank, "running");
    }

    private static Request pausedAt(
            ObjectStoreCoordinator coordinator,
            Predicate<StoreRequest> moment,
            CompletableFuture<Boolean> resume,
            Bank bank) {
        CompletableFuture<Boolean> paused = new CompletableFuture<>();
        coordinator.onRequest(request -> {
            if (moment.test(request) && paused.complete(true)) {
                resume.join();
            }
        });
        Request save = Request.start(() -> coordinator.transaction(context -> bank.pay(context, "running", 0)));
        paused.join();
        return save;
    }

    @Test
    void aListenerOfASaveMayCloseItsCoordinator() {
        Bank bank = bankOn(TestStore.H2);
        ObjectStoreCoordinator coordinator = open(bank, Duration.ofHours(1));
        coordinator.onRequest(request -> {
            if (request.statement().equals("commit")) {
                coordinator.close();
            }
        });
        coordinator.transaction(context -> bank.pay(context, "last", 0));
        assertNothingHeld(bank, "last");
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB", "MONGODB", "CSV"})
    void locksTransactionsAndStreamsEnd(TestStore store) {
        Bank bank = bankOn(store);
        ObjectStoreCoordinator locker = bank.open();
        locker.transaction(context -> IntStream.range(0, 1500).forEach(i -> Bank.visit(context, 0, "visit")));
        EditingContext context = locker.newEditingContext();
        Iterator<EnterpriseObject> visits = context.newChildContext().stream(FetchSpecification.of("Visit0"))
                .iterator();
        visits.next();
        context.lockObject(Bank.account(context, 0, 0));
        locker.close();
        assertThatThrownBy(() -> visits.forEachRemaining(EnterpriseObject::globalID))
                .isInstanceOfAny(StoreException.class, IllegalStateException.class);
        context.close();

        ObjectStoreCoordinator writer = bank.open();
        DatabaseContext database = DatabaseContext.of(writer, "bank0");
        database.beginTransaction();
        writer.transaction(work -> bank.pay(work, "next", 0));
        CompletableFuture.runAsync(writer::close).join();
        assertThatThrownBy(database::commitTransaction)
                .isInstanceOfAny(StoreException.class, IllegalStateException.class);
        assertNothingHeld(bank);
    }

    @ParameterizedTest
    @EnumSource(names = {"POSTGRESQL", "MARIADB", "MONGODB", "SQLITE", "CSV"})
    void aSaveThatWaitsForALockIsRolledBack(TestStore store) throws Exception {
        Bank bank = bankOn(store);
        try (ObjectStoreCoordinator holder = bank.open();
                EditingContext holding = holder.newEditingContext()) {
            holding.lockObject(Bank.account(holding, 0, 3));
            ObjectStoreCoordinator coordinator = open(bank.with("lockTimeout", "1h"), Duration.ofMillis(300));
            EditingContext context = coordinator.newEditingContext();
            Bank.book(context, "free", 0, 0, 1);
            Bank.book(context, "held", 0, 3, -1);
            Request save = Request.start(context::saveChanges);
            Thread.sleep(300);
            coordinator.close();

            assertThat(save.failure()).isInstanceOfAny(StoreException.class, IllegalStateException.class);
            if (store == TestStore.SQLITE || store == TestStore.CSV) {
                holding.revert();
            }
            // Where rows have locks, the save had written the first account before it came to the one that is held.
            try (ObjectStoreCoordinator next = bank.with("lockTimeout", "3s").open();
                    EditingContext after = next.newEditingContext()) {
                after.lockObject(Bank.account(after, 0, 0));
                assertThat(bank.audit(next)).isEmpty();
            }
        }
    }
}
