package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.eof.api.FetchSpecification;
import dev.eof.api.Increment;
import dev.eof.api.Qualifier;
import dev.eof.api.QueryException;
import dev.eof.conformance.reliability.Bank.Kind;
import dev.eof.conformance.reliability.Faults.Step;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A save to several stores is whole or absent also when bulk changes are a part of it. */
class BulkFaultsTest {
    @TempDir
    Path folder;

    private Bank bank;
    private Tables tables;

    @AfterEach
    void close() {
        tables.close();
    }

    /** The first store pays from each account, and the others receive. It also gets an object. */
    private void pay(EditingContext context, String id) {
        for (int place : bank.places()) {
            long amount = place == 0 ? -2 : 1;
            context.updateAll(FetchSpecification.of("Account" + place), Map.of("balance", Increment.by(amount)));
            context.upsertAll(
                    "Receipt" + place,
                    IntStream.range(0, Bank.ACCOUNTS)
                            .mapToObj(account ->
                                    Map.of("id", id + "/" + account, "accountId", account, "amount", amount)));
            context.upsertAll("Receipt" + place, Stream.of(Map.of("id", "draft", "accountId", 0, "amount", 5)));
            context.deleteAll(FetchSpecification.of("Receipt" + place).where(Qualifier.parse("id = 'draft'")));
        }
        Bank.visit(context, 1, id);
    }

    /** Without the system property {@code exhaustive}, the process dies only beside the commits. */
    @ParameterizedTest
    @CsvSource({"POSTGRESQL, MONGODB, CSV", "MONGODB, CSV, POSTGRESQL", "CSV, POSTGRESQL, MONGODB"})
    void aCrashLeavesAllOrNothing(Kind first, Kind second, Kind third) {
        bank = Bank.create(folder, first, second, third);
        tables = new Tables(bank);
        assertThat(save("first", new Faults(bank, tables), step -> {})).isNull();
        List<Step> steps = new ArrayList<>();
        assertThat(save("trial", new Faults(bank, tables), steps::add)).isNull();
        List<Step> commits = steps.stream()
                .filter(step -> step.request().equals("commit"))
                .limit(6)
                .toList();
        int decision = steps.indexOf(commits.get(1));
        long visits = 2;
        for (int at = 0; at < steps.size(); at++) {
            if (Boolean.getBoolean("exhaustive")
                    || commits.stream().map(steps::indexOf).toList().contains(at)) {
                String id = "crash " + at;
                Faults faults = new Faults(bank, tables);
                AtomicInteger remaining = new AtomicInteger(at);
                assertThat(save(id, faults, step -> {
                            if (remaining.getAndDecrement() == 0) {
                                faults.crash();
                            }
                        }))
                        .isInstanceOf(Faults.Crash.class);
                visits += at >= decision ? 1 : 0;
                try (ObjectStoreCoordinator next = new Faults(bank, tables).open()) {
                    assertThat(next.recover().unfinished()).isEmpty();
                    assertThat(tables.have(id + "/0")).as("%s", steps.get(at)).containsOnly(at >= decision);
                    assertThat(tables.visits()).containsExactly(0L, visits, 0L);
                    assertThat(bank.audit(next)).doesNotContain("draft");
                }
            }
        }
    }

    private Throwable save(String id, Faults faults, Consumer<Step> duringSave) {
        try (ObjectStoreCoordinator coordinator = faults.open();
                EditingContext context = coordinator.newEditingContext()) {
            pay(context, id);
            faults.at(duringSave);
            return catchThrowable(context::saveChanges);
        }
    }

    @Test
    void onlyWhatGoesThroughTheJournalIsBounded() {
        bank = Bank.create(List.of(TestStore.H2.newUrl(), "csv:" + folder));
        tables = new Tables(bank);
        Map<String, Increment> more = Map.of("balance", Increment.by(1));
        try (ObjectStoreCoordinator coordinator = ObjectStoreCoordinator.builder(bank.models())
                        .maxPlanKeys(Bank.ACCOUNTS - 1)
                        .open();
                EditingContext context = coordinator.newEditingContext()) {
            context.updateAll(FetchSpecification.of("Account1"), more);
            assertThatThrownBy(() -> context.updateAll(FetchSpecification.of("Account0"), more))
                    .isInstanceOf(QueryException.class)
                    .hasMessageContaining("maxPlanKeys");
            assertThatThrownBy(context::saveChanges).isInstanceOf(IllegalStateException.class);
            context.revert();
            context.updateAll(FetchSpecification.of("Account1"), more);
            context.updateAll(FetchSpecification.of("Account0").limit(2), more);
            context.saveChanges();
        }
        assertThat(tables.total()).isEqualTo(2 * Bank.ACCOUNTS * Bank.OPENING_BALANCE + Bank.ACCOUNTS + 2);
    }
}
