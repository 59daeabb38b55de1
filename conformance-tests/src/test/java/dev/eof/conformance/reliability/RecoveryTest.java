package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.tuple;

import dev.eof.api.FetchSpecification;
import dev.eof.api.RecoveryReport;
import dev.eof.api.StoreException;
import dev.eof.api.UnfinishedSave;
import dev.eof.api.UnknownOutcomeException;
import dev.eof.conformance.reliability.Bank.Kind;
import dev.eof.conformance.reliability.Faults.Step;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Recovery beside saves and other recoveries, and what it does with writes that it cannot apply. */
class RecoveryTest {
    private static final String EACH_LEADS = """
            POSTGRESQL, MONGODB, CSV
            MONGODB, CSV, POSTGRESQL
            CSV, POSTGRESQL, MONGODB
            """;
    private static final Step DECIDED = new Step(0, "commit", true);
    private static final RecoveryReport NOTHING = new RecoveryReport(0, List.of());

    @TempDir
    Path folder;

    private Bank bank;
    private Tables tables;
    private final ExecutorService threads = Executors.newCachedThreadPool();

    private void create(Kind... kinds) {
        bank = Bank.create(folder, kinds).with("lockTimeout", "60s");
        tables = new Tables(bank);
        try (ObjectStoreCoordinator coordinator = faults().open()) {
            coordinator.transaction(context -> bank.pay(context, "first", 3));
        }
    }

    @AfterEach
    void close() {
        threads.shutdownNow();
        Optional.ofNullable(tables).ifPresent(Tables::close);
    }

    private Faults faults() {
        return new Faults(bank, tables);
    }

    private void crashAfterDecision(Consumer<EditingContext> work) {
        Faults faults = faults();
        try (ObjectStoreCoordinator coordinator = faults.open();
                EditingContext context = coordinator.newEditingContext()) {
            work.accept(context);
            faults.once(DECIDED, faults::crash);
            assertThatThrownBy(context::saveChanges).isInstanceOf(Faults.Crash.class);
        }
    }

    private void assertSettled(String... transfers) {
        try (ObjectStoreCoordinator coordinator = faults().open()) {
            assertThat(tables.entries()).isEmpty();
            assertThat(coordinator.recover()).isEqualTo(NOTHING);
            assertThat(tables.markers()).isEmpty();
            assertThat(bank.audit(coordinator)).contains(transfers);
        }
    }

    @ParameterizedTest
    @CsvSource(textBlock = EACH_LEADS)
    void recoveriesSideBySideFinishEachSaveOnce(Kind leader, Kind second, Kind third) throws Exception {
        create(leader, second, third);
        for (int round = 0; round < 2; round++) {
            String id = "crashed" + round;
            crashAfterDecision(context -> bank.pay(context, id, 0));
            Callable<RecoveryReport> recovery = () -> {
                try (ObjectStoreCoordinator coordinator = faults().open()) {
                    return coordinator.recover();
                }
            };
            int finished = 0;
            for (Future<RecoveryReport> report : threads.invokeAll(Collections.nCopies(3, recovery))) {
                assertThat(report.get().unfinished()).isEmpty();
                finished += report.get().finished();
            }
            assertThat(finished).isOne();
            assertSettled(id);
        }
    }

    @ParameterizedTest
    @CsvSource(textBlock = EACH_LEADS)
    void recoveryBesideALiveSaveAppliesNothing(Kind leader, Kind second, Kind third) throws Exception {
        create(leader, second, third);
        Faults saving = faults();
        Faults recovering = faults();
        CompletableFuture<Boolean> atTheMarker = new CompletableFuture<>();
        CompletableFuture<Future<RecoveryReport>> report = new CompletableFuture<>();
        recovering.once(new Step(1, "begin", false), () -> atTheMarker.complete(true));
        try (ObjectStoreCoordinator saver = saving.open();
                ObjectStoreCoordinator recoverer = recovering.open()) {
            saver.transaction(context -> {
                bank.pay(context, "live", 0);
                saving.once(DECIDED, () -> {
                    report.complete(threads.submit(recoverer::recover));
                    atTheMarker.orTimeout(1, TimeUnit.MINUTES).join();
                });
            });
            assertThat(report.get().get().unfinished()).isEmpty();
        }
        assertSettled("live");
    }

    @ParameterizedTest
    @CsvSource(textBlock = EACH_LEADS)
    void aLaterSaveLetsTheOwedWritesGoFirst(Kind leader, Kind second, Kind third) {
        create(leader, second, third);
        try (ObjectStoreCoordinator survivor = faults().open()) {
            bank.audit(survivor);
            crashAfterDecision(context -> bank.pay(context, "crashed", 0));
            survivor.transaction(context -> bank.pay(context, "later", 0));
        }
        assertSettled("crashed", "later");
    }

    @ParameterizedTest
    @CsvSource(textBlock = EACH_LEADS)
    void aWriteThatNoLongerAppliesIsKeptWithItsValues(Kind leader, Kind second, Kind third) {
        create(leader, second, third);
        try (ObjectStoreCoordinator survivor = faults().open()) {
            bank.audit(survivor);
            crashAfterDecision(context -> bank.pay(context, "crashed", 0));
            survivor.transaction(context -> Bank.account(context, 1, 0).takeValueForKey(7L, "balance"));

            UnfinishedSave save = survivor.recover().unfinished().get(0);
            assertThat(save.reason()).isEqualTo("A row of Account1 in bank1 has changed since.");
            assertThat(save.writes())
                    .extracting(UnfinishedSave.OwedWrite::before, UnfinishedSave.OwedWrite::after)
                    .containsExactlyInAnyOrder(
                            tuple(Map.of("id", 0, "balance", 1000L), Map.of("id", 0, "balance", 1001L)),
                            tuple(null, Map.of("id", "crashed", "accountId", 0, "amount", 1L)));
            assertThat(tables.have("crashed")).containsExactly(true, false, true);
            assertThat(survivor.recover()).isEqualTo(new RecoveryReport(0, List.of(save)));

            // It holds up no other save, and applies once the row is as it was.
            survivor.transaction(context -> bank.pay(context, "later", 0));
            survivor.transaction(context -> {
                assertThat(Bank.balance(Bank.account(context, 1, 0))).isEqualTo(8);
                Bank.account(context, 1, 0).takeValueForKey(1000L, "balance");
            });
            assertThat(survivor.recover()).isEqualTo(new RecoveryReport(1, List.of()));
            assertThat(tables.have("crashed")).containsOnly(true);
        }
    }

    @Test
    void anOutcomeThatCannotBeLearntIsLeftToRecovery() {
        create(Kind.POSTGRESQL, Kind.MONGODB, Kind.CSV);
        bank = bank.with("lockTimeout", "200ms");
        Faults faults = faults();
        try (ObjectStoreCoordinator coordinator = faults.open();
                EditingContext context = coordinator.newEditingContext()) {
            bank.pay(context, "unknown", 0);
            faults.once(DECIDED, () -> {
                faults.at(step -> failAt(0, step));
                throw new UnknownOutcomeException("injected", null);
            });
            assertThatThrownBy(context::saveChanges).isInstanceOf(UnknownOutcomeException.class);
            assertThat(tables.have("unknown")).containsExactly(true, false, false);
            assertThatThrownBy(coordinator::recover).isInstanceOf(StoreException.class);

            faults.at(step -> {});
            assertThat(bank.audit(coordinator)).contains("unknown");
        }
    }

    @Test
    void aStoreThatIsDownGetsItsShareWhenItIsBack() throws Exception {
        create(Kind.CSV, Kind.POSTGRESQL, Kind.MONGODB);
        bank = bank.with("lockTimeout", "200ms");
        Faults faults = faults();
        try (ObjectStoreCoordinator coordinator = faults.open()) {
            coordinator.transaction(context -> {
                bank.pay(context, "delayed", 0);
                faults.once(DECIDED, () -> faults.at(step -> failAt(1, step)));
            });
            assertThat(tables.have("delayed")).containsExactly(true, false, true);
            coordinator.transaction(context -> Bank.book(context, "meanwhile", 2, 1, 0));

            faults.at(step -> {});
            Await.until("use of the store finishes the save", () -> {
                coordinator.transaction(context -> Bank.account(context, 1, 0));
                return tables.entries().isEmpty();
            });
        }
        assertSettled("delayed", "meanwhile");
    }

    private static void failAt(int place, Step step) {
        if (step.place() == place) {
            throw new StoreException("injected");
        }
    }

    @Test
    void anInterruptAfterTheDecisionLeavesTheSaveWhole() {
        create(Kind.POSTGRESQL, Kind.MONGODB, Kind.CSV);
        Faults faults = faults();
        try (ObjectStoreCoordinator coordinator = faults.open();
                EditingContext context = coordinator.newEditingContext()) {
            bank.pay(context, "interrupted", 0);
            faults.once(DECIDED, Thread.currentThread()::interrupt);
            Throwable failure = catchThrowable(context::saveChanges);
            assertThat(Thread.interrupted()).isTrue();
            assertThat(failure).isNull();
        }
        assertSettled("interrupted");
    }

    @Test
    void aStoreThatIsLockedWholeStillLearnsThatItSharesSaves() {
        bank = Bank.create(folder, Kind.POSTGRESQL, Kind.CSV);
        tables = new Tables(bank);
        Faults faults = faults();
        try (ObjectStoreCoordinator coordinator = faults.open();
                EditingContext context = coordinator.newEditingContext()) {
            context.lockObject(Bank.account(context, 1, 0));
            bank.pay(context, "locked", 0);
            faults.once(new Step(1, "commit", true), faults::crash);
            assertThatThrownBy(context::saveChanges).isInstanceOf(Faults.Crash.class);
        }
        assertThat(tables.have("locked")).containsExactly(false, true);
        try (ObjectStoreCoordinator coordinator = faults().open()) {
            coordinator.transaction(context -> Bank.account(context, 1, 0));
        }
        assertSettled("locked");
    }

    @Test
    void anEntryOfSeveralPartsIsFinished() {
        create(Kind.MONGODB, Kind.POSTGRESQL);
        String text = "é=\n".repeat(100_000);
        crashAfterDecision(context -> {
            bank.pay(context, "large", 0);
            Bank.book(context, "large/more", 0, 1, 0);
            Bank.visit(context, 1, text);
        });
        assertThat(tables.entries()).hasSizeGreaterThan(1);
        try (ObjectStoreCoordinator coordinator = faults().open()) {
            assertThat(coordinator.recover().finished()).isOne();
            coordinator.transaction(context -> assertThat(context.fetch(FetchSpecification.of("Visit1")))
                    .singleElement()
                    .matches(visit -> text.equals(visit.valueForKey("name"))));
        }
        assertSettled("large");
    }
}
