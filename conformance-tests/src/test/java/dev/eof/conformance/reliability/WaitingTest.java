package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.FetchSpecification;
import dev.eof.api.LockException;
import dev.eof.api.StoreCommand;
import dev.eof.api.StoreException;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestServers;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every wait ends, at its timeout or by an interrupt, and the coordinator works afterwards. */
@Timeout(120)
class WaitingTest {
    /** Each with a query that runs for far longer than the test may. */
    private enum Engine {
        H2("SELECT SUM(a.x * b.x) FROM SYSTEM_RANGE(1, 1000000) a, SYSTEM_RANGE(1, 1000000) b"),
        SQLITE("WITH RECURSIVE n(x) AS (SELECT 1 UNION ALL SELECT x + 1 FROM n) SELECT max(x) FROM n"),
        POSTGRESQL("SELECT pg_sleep(1000)"),
        MARIADB("SELECT 1 FROM account WHERE SLEEP(1000) = 1"),
        MONGODB(""),
        CSV("");

        private final String slowQuery;

        Engine(String slowQuery) {
            this.slowQuery = slowQuery;
        }
    }

    @TempDir
    Path folder;

    private Bank bankOn(Engine engine) {
        return Bank.create(List.of(
                switch (engine) {
                    case H2 -> "jdbc:h2:" + folder.resolve("bank");
                    case SQLITE -> "jdbc:sqlite:" + folder.resolve("bank.db");
                    case MARIADB -> TestServers.mariadb().newDatabase();
                    default -> Bank.Kind.valueOf(engine.name()).newUrl(folder);
                }));
    }

    /** Interrupts the work once it has had time to start waiting, and gives its failure. The flag must still be set. */
    private static Throwable interrupt(Runnable work) throws Exception {
        Request request = Request.start(work::run);
        Thread.sleep(300);
        Throwable thrown = request.interrupt().failure();
        assertThat(request.endedInterrupted()).as("the interrupt flag").isTrue();
        return thrown;
    }

    private static void assertWorks(Bank bank, ObjectStoreCoordinator coordinator) {
        coordinator.transaction(context -> Bank.book(context, "afterwards", 0, 0, 0));
        assertThat(bank.audit(coordinator)).containsExactly("afterwards");
    }

    @ParameterizedTest
    @EnumSource
    void aWaitForALock(Engine engine) throws Exception {
        Bank bank = bankOn(engine);
        try (ObjectStoreCoordinator holder = bank.open();
                ObjectStoreCoordinator hasty = bank.with("lockTimeout", "300ms").open();
                ObjectStoreCoordinator patient = bank.with("lockTimeout", "1h").open();
                EditingContext holding = holder.newEditingContext();
                EditingContext waiting = patient.newEditingContext()) {
            holding.lockObject(Bank.account(holding, 0, 0));
            assertThatThrownBy(() -> hasty.transaction(context -> Bank.book(context, "late", 0, 0, 1)))
                    .isInstanceOfSatisfying(
                            LockException.class, e -> assertThat(e.isTimeout()).isTrue());

            Bank.book(waiting, "interrupted", 0, 0, 1);
            assertThat(interrupt(waiting::saveChanges))
                    .isInstanceOf(StoreException.class)
                    .hasMessageContaining("nterrupted");
            holding.revert();
            assertWorks(bank, patient);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB"})
    void aSlowQuery(Engine engine) throws Exception {
        Bank bank = bankOn(engine).with("poolSize", "1");
        Consumer<EditingContext> slow = context ->
                context.fetchRawRows(FetchSpecification.of("Account0").using(StoreCommand.sql(engine.slowQuery)));
        try (ObjectStoreCoordinator hasty = bank.with("queryTimeout", "300ms").open();
                ObjectStoreCoordinator patient = bank.open()) {
            assertThatThrownBy(() -> hasty.transaction(slow))
                    .isInstanceOf(StoreException.class)
                    .hasMessageContaining("queryTimeout");
            bank.audit(patient);
            assertThat(interrupt(() -> patient.transaction(slow)))
                    .isInstanceOf(StoreException.class)
                    .hasMessageContaining("nterrupted");
            assertWorks(bank, patient);
        }
    }

    /** An interrupt closes a file that its thread is using, which must cost neither a commit nor other threads' saves. */
    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "CSV"})
    void interruptsAtAnyMomentOfASaveToAFile(Engine engine) throws Exception {
        Bank bank = bankOn(engine);
        AtomicLong returned = new AtomicLong();
        try (ObjectStoreCoordinator coordinator = bank.open()) {
            coordinator.transaction(context -> Bank.visit(context, 0, "first"));
            Request saver = Request.start(() -> {
                while (returned.get() < 40) {
                    try {
                        coordinator.transaction(context -> Bank.visit(context, 0, "visit"));
                        returned.incrementAndGet();
                    } catch (StoreException e) {
                        assertThat(e).isExactlyInstanceOf(StoreException.class).hasMessageContaining("nterrupted");
                    }
                    Thread.interrupted();
                }
            });
            Random random = new Random(1);
            while (!saver.hasEnded()) {
                Thread.sleep(random.nextInt(30));
                saver.interrupt();
            }
            assertThat(saver.failure()).isNull();
            assertThat(coordinator.newEditingContext().count(FetchSpecification.of("Visit0")))
                    .isEqualTo(41);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"jdbc:postgresql", "jdbc:mariadb", "mongodb"})
    void aServerThatNeverAnswers(String scheme) throws IOException {
        try (ServerSocket silent = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
                ObjectStoreCoordinator coordinator = new Bank(
                                List.of(scheme + "://127.0.0.1:" + silent.getLocalPort() + "/bank"),
                                Map.of("connectTimeout", "300ms"))
                        .open()) {
            assertThatThrownBy(() -> coordinator.transaction(context -> Bank.account(context, 0, 0)))
                    .isInstanceOf(StoreException.class)
                    .hasMessageContaining("127.0.0.1");
        }
    }
}
