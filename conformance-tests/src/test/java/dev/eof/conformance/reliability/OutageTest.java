package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.DatabaseContext;
import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.support.TransactionConnection;
import dev.eof.adaptor.jdbc.JdbcAdaptorProvider;
import dev.eof.api.LockException;
import dev.eof.api.StoreException;
import dev.eof.api.UnknownOutcomeException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.conformance.reliability.Faults.Step;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicInteger;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What callers meet while a server is frozen. Where a timeout is an hour, only the rule under test can end the wait. */
@Timeout(120)
class OutageTest {
    private Relay relay;
    private ThreadFactory threads = Thread::new;

    /** A bank whose last store is behind the relay. */
    private Bank bankOn(TestStore healthy, TestStore fragile) throws IOException {
        relay = new Relay(fragile.newUrl());
        return Bank.create(healthy == null ? List.of(relay.url()) : List.of(healthy.newUrl(), relay.url()));
    }

    @AfterEach
    void close() throws IOException {
        if (relay != null) {
            relay.close();
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"POSTGRESQL", "MARIADB", "MYSQL", "MONGODB"})
    void anInterruptEndsASaveAndItsRollback(TestStore store) throws Exception {
        Bank bank = bankOn(null, store).with("connectTimeout", "10m");
        try (ObjectStoreCoordinator coordinator = bank.open();
                EditingContext context = coordinator.newEditingContext()) {
            context.lockObject(Bank.account(context, 0, 0));
            bank.pay(context, "interrupted", 0);
            relay.freeze();
            Request save = Request.start(context::saveChanges);
            relay.awaitCaller();

            assertThat(save.interrupt().failure())
                    .isInstanceOf(StoreException.class)
                    .isNotInstanceOf(UnknownOutcomeException.class)
                    .hasMessageContaining("nterrupted");
            assertThat(save.endedInterrupted()).isTrue();
            relay.thaw();
            coordinator.transaction(work -> bank.pay(work, "afterwards", 0));
            assertThat(bank.audit(coordinator)).contains("afterwards").doesNotContain("interrupted");
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"POSTGRESQL", "MARIADB", "MONGODB"})
    void anInterruptedCommitReturnsIfItIsAnsweredAndIsUnknownIfNot(TestStore store) throws Exception {
        Bank bank = bankOn(null, store);
        try (ObjectStoreCoordinator patient = bank.with("connectTimeout", "10m").open();
                ObjectStoreCoordinator hasty = bank.with("connectTimeout", "1s").open()) {
            Request answered = commitIntoAFreeze(bank, patient, 0).interrupt();
            Thread.sleep(300);
            relay.thaw();
            assertThat(answered.failure()).isNull();
            assertThat(answered.endedInterrupted()).isTrue();

            assertThat(commitIntoAFreeze(bank, hasty, 1).interrupt().failure())
                    .isInstanceOf(UnknownOutcomeException.class);
            relay.thaw();
        }
    }

    /** The interrupt of a virtual thread closes the socket that it is reading. */
    @Test
    @EnabledForJreRange(min = JRE.JAVA_21, disabledReason = "Virtual threads need Java 21")
    void anInterruptedCommitOfAVirtualThreadReturns() throws Exception {
        Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
        threads = (ThreadFactory)
                Class.forName("java.lang.Thread$Builder").getMethod("factory").invoke(builder);
        anInterruptedCommitReturnsIfItIsAnsweredAndIsUnknownIfNot(TestStore.POSTGRESQL);
    }

    private Request commitIntoAFreeze(Bank bank, ObjectStoreCoordinator coordinator, int account) throws Exception {
        CompletableFuture<Boolean> frozen = new CompletableFuture<>();
        Request commit = Request.start(threads, () -> {
            DatabaseContext database = DatabaseContext.of(coordinator, "bank0");
            database.beginTransaction();
            coordinator.transaction(context -> bank.pay(context, "pay" + account, account));
            relay.freeze();
            frozen.complete(true);
            database.commitTransaction();
        });
        frozen.get();
        relay.awaitCaller();
        return commit;
    }

    @ParameterizedTest
    @EnumSource(names = {"POSTGRESQL", "MARIADB", "MONGODB"})
    void aCloseEndsAndTakesWaitingRequestsWithIt(TestStore store) throws Exception {
        Bank bank = bankOn(null, store).with("connectTimeout", "10m");
        ObjectStoreCoordinator coordinator = ObjectStoreCoordinator.builder(bank.models())
                .closeTimeout(Duration.ZERO)
                .open();
        EditingContext idle = coordinator.newEditingContext();
        EditingContext busy = coordinator.newEditingContext();
        idle.lockObject(Bank.account(idle, 0, 0));
        busy.lockObject(Bank.account(busy, 0, 1));
        relay.freeze();
        Request fetch = Request.start(() -> Bank.account(busy, 0, 2));
        relay.awaitCaller();

        assertThat(Request.start(coordinator::close).failure()).isNull();
        assertThat(fetch.failure()).isInstanceOf(StoreException.class);
    }

    /** Nothing has cut this connection when the pool closes, as may also happen to a request on a busy machine. */
    @ParameterizedTest
    @EnumSource(names = {"POSTGRESQL", "MARIADB", "MYSQL"})
    void aCloseEndsAStatementOfTheApplications(TestStore store) throws Exception {
        relay = new Relay(store.newUrl());
        Adaptor adaptor = new JdbcAdaptorProvider()
                .open(ConnectionSettings.of(relay.url()).with("connectTimeout", "10m"));
        AdaptorChannel channel = adaptor.openChannel();
        channel.begin();
        Connection connection = (Connection) ((TransactionConnection) channel).connectionForApplication();
        relay.freeze();
        Request statement = Request.start(() -> connection.createStatement().execute("SELECT 1"));
        relay.awaitCaller();

        assertThat(Request.start(adaptor::close).failure()).isNull();
        assertThat(statement.failure()).isInstanceOf(SQLException.class);
    }

    @Test
    void aCloseDoesNotWaitForAConnectionThatIsBeingOpened() throws Exception {
        relay = new Relay(TestStore.MARIADB.newUrl());
        Adaptor adaptor = new JdbcAdaptorProvider()
                .open(ConnectionSettings.of(relay.url()).with("connectTimeout", "10m"));
        relay.freeze();
        Request begin = Request.start(adaptor.openChannel()::begin);
        relay.awaitCaller();

        assertThat(Request.start(adaptor::close).failure()).isNull();
        assertThat(begin.interrupt().failure()).isInstanceOf(StoreException.class);
        relay.thaw();
        Await.until("the late connection is closed too", relay::isUnused);
    }

    @Test
    void aLentConnectionThatHasFrozenDoesNotHoldUpTheFirstUse() throws Exception {
        Bank bank = bankOn(null, TestStore.POSTGRESQL).with("connectTimeout", "1s");
        try (Connection connection = DriverManager.getConnection(relay.url());
                ObjectStoreCoordinator coordinator = ObjectStoreCoordinator.builder(bank.models())
                        .store("bank0", JdbcAdaptorProvider.using(Jdbi.create(connection)))
                        .open()) {
            relay.freeze();
            assertThat(Request.start(() -> coordinator.storeForModel("bank0")).failure())
                    .isInstanceOf(StoreException.class);
        }
    }

    @Test
    void thoseWhoWaitForAStoreToOpenShareOneFailure() throws Exception {
        Bank bank = new Bank(List.of("unused:"), Map.of());
        AtomicInteger openings = new AtomicInteger();
        CompletableFuture<Boolean> timedOut = new CompletableFuture<>();
        try (ObjectStoreCoordinator coordinator = ObjectStoreCoordinator.builder(bank.models())
                .store("bank0", environment -> {
                    openings.incrementAndGet();
                    timedOut.join();
                    throw new StoreException("It is down.");
                })
                .open()) {
            List<Request> crowd = Request.crowd(20, number -> coordinator.storeForModel("bank0"));
            Await.until(
                    "all but one wait",
                    () -> crowd.stream().filter(Request::isWaiting).count() == 19);
            Request hasty =
                    crowd.stream().filter(Request::isWaiting).findFirst().orElseThrow();
            assertThat(hasty.interrupt().failure()).hasMessageContaining("Interrupted");
            timedOut.complete(true);

            for (Request request : crowd) {
                assertThat(request.failure()).isInstanceOf(StoreException.class);
            }
            assertThat(openings).hasValue(1);
        }
    }

    @Test
    void aHealthyStoreIsServedBesideAFrozenOne() throws Exception {
        Bank bank = bankOn(TestStore.POSTGRESQL, TestStore.POSTGRESQL)
                .with("connectTimeout", "10m")
                .with("queryTimeout", "1h")
                .with("poolSize", "4");
        try (ObjectStoreCoordinator running = bank.open();
                ObjectStoreCoordinator starting = bank.open()) {
            Runnable visitBoth = () ->
                    running.transaction(context -> bank.places().forEach(place -> Bank.visit(context, place, "both")));
            // With the tables known, the later saves take their connections before they meet the frozen store.
            visitBoth.run();
            relay.freeze();
            List<Request> stuck = Request.crowd(12, number -> visitBoth.run());
            relay.awaitCaller();
            Set<String> askers = ConcurrentHashMap.newKeySet();
            starting.onRequest(request -> {
                if (request.statement().toUpperCase(Locale.ROOT).contains("EOF_SAVE")) {
                    askers.add(Thread.currentThread().getName());
                }
            });

            for (ObjectStoreCoordinator coordinator : List.of(starting, running)) {
                Request alone = Request.start(() -> coordinator.transaction(context -> Bank.visit(context, 0, "one")));
                assertThat(alone.failure()).isNull();
            }
            assertThat(askers).containsOnly("eof-recovery");
            assertThat(stuck).noneMatch(Request::hasEnded);
            relay.thaw();
            for (Request request : stuck) {
                assertThat(request.failure()).isNull();
            }
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"POSTGRESQL", "MONGODB"})
    void aSaveReturnsThoughAStoreFreezesAfterTheDecision(TestStore follower) throws Exception {
        Bank bank =
                bankOn(TestStore.CSV, follower).with("connectTimeout", "700ms").with("lockTimeout", "300ms");
        try (Tables tables = new Tables(bank);
                ObjectStoreCoordinator coordinator = bank.open()) {
            coordinator.transaction(context -> bank.pay(context, "first", 1));
            CompletableFuture<Boolean> decided = new CompletableFuture<>();
            coordinator.onRequest(request -> {
                if (request.statement().equals("commit") && decided.complete(true)) {
                    relay.freeze();
                    Thread.currentThread().interrupt();
                }
            });
            Request save = Request.start(() -> coordinator.transaction(context -> bank.pay(context, "decided", 0)));

            assertThat(save.failure()).isNull();
            assertThat(save.endedInterrupted()).isTrue();
            relay.thaw();
            Await.until(
                    "recovery finishes the save unasked", () -> tables.entries().isEmpty());
            assertThat(bank.audit(coordinator)).contains("decided");
        }
    }

    @Test
    void aSaveToOneStoreKeepsOffRowsThatItIsStillOwed() {
        Bank bank = Bank.create(List.of(TestStore.POSTGRESQL.newUrl(), TestStore.POSTGRESQL.newUrl()))
                .with("lockTimeout", "300ms");
        try (Tables tables = new Tables(bank)) {
            Faults faults = new Faults(bank, tables);
            try (ObjectStoreCoordinator coordinator = faults.open()) {
                coordinator.transaction(context -> bank.pay(context, "first", 1));
                coordinator.transaction(context -> {
                    bank.pay(context, "owed", 0);
                    faults.once(new Step(1, "commit", false), () -> {
                        faults.at(OutageTest::failAtTheLeader);
                        throw new StoreException("injected");
                    });
                });

                assertThatThrownBy(() -> coordinator.transaction(context -> Bank.book(context, "early", 1, 0, 5)))
                        .isInstanceOf(LockException.class);
                coordinator.transaction(context -> Bank.book(context, "unrelated", 1, 2, 0));
                faults.at(step -> {});
                assertThat(coordinator.recover().unfinished()).isEmpty();
                assertThat(bank.audit(coordinator)).contains("owed", "unrelated");
            }
        }
    }

    private static void failAtTheLeader(Step step) {
        if (step.place() == 0) {
            throw new StoreException("injected");
        }
    }
}
