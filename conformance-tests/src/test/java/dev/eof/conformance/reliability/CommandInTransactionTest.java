package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.StoreCommand;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.conformance.reliability.Faults.Step;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The commands that the work of a transaction runs are committed with its save, or not at all. */
class CommandInTransactionTest {
    private static final String RAISE = "UPDATE account SET balance = balance + 1";

    private static void run(EditingContext context, int place, String sql) {
        context.fetchRawRows(FetchSpecification.of("Account" + place).using(StoreCommand.sql(sql)));
    }

    private static long raises(ObjectStoreCoordinator coordinator, int place) {
        try (EditingContext context = coordinator.newEditingContext()) {
            return Bank.balance(Bank.account(context, place, 0)) - Bank.OPENING_BALANCE;
        }
    }

    private static void declined(ObjectStoreCoordinator coordinator, String sql) {
        assertThatIllegalStateException()
                .isThrownBy(() -> coordinator.transaction(context -> {
                    run(context, 0, sql);
                    throw new IllegalStateException("declined");
                }))
                .withMessage("declined");
    }

    @ParameterizedTest
    @EnumSource(names = {"SQLITE", "POSTGRESQL", "MARIADB"})
    void aCommandCountsOnceForWorkThatIsSavedAndNeverOtherwise(TestStore store) {
        Bank bank = Bank.create(List.of(store.newUrl(), TestStore.CSV.newUrl()));
        try (ObjectStoreCoordinator coordinator = bank.open()) {
            declined(coordinator, RAISE);
            assertThat(raises(coordinator, 0)).isZero();

            coordinator.transaction(context -> run(context.newChildContext(), 0, RAISE));
            assertThat(raises(coordinator, 0)).isOne();

            AtomicInteger attempts = new AtomicInteger();
            coordinator.transaction(context -> {
                Bank.book(context, "ours", 1, 0, 1);
                if (attempts.incrementAndGet() == 1) {
                    coordinator.transaction(rival -> Bank.book(rival, "theirs", 1, 0, 1));
                }
                run(context, 0, RAISE);
                assertThat(Bank.balance(Bank.account(context, 0, 0))).isEqualTo(Bank.OPENING_BALANCE + 2);
            });
            assertThat(attempts).hasValue(2);
            assertThat(List.of(raises(coordinator, 0), raises(coordinator, 1))).containsOnly(2L);
        }
    }

    @Test
    void aQueryThatCallsAFunctionIsPartOfItToo() {
        Bank bank = Bank.create(List.of(TestStore.POSTGRESQL.newUrl(), TestStore.CSV.newUrl()));
        try (ObjectStoreCoordinator coordinator = bank.open()) {
            coordinator.transaction(context -> run(
                    context, 0, "CREATE FUNCTION raise_all() RETURNS int LANGUAGE sql AS '" + RAISE + "; SELECT 1'"));
            declined(coordinator, "SELECT raise_all()");
            coordinator.transaction(context -> run(context, 0, "SELECT raise_all()"));
            coordinator.transaction(context -> {
                run(context, 0, "SELECT raise_all()");
                Bank.visit(context, 1, "elsewhere");
            });
            assertThat(raises(coordinator, 0)).isEqualTo(2);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"SQLITE", "POSTGRESQL", "MARIADB"})
    void aChangeToTheSchemaNeverCommitsEarlierCommands(TestStore store) {
        try (ObjectStoreCoordinator coordinator =
                Bank.create(List.of(store.newUrl())).open()) {
            assertThatThrownBy(() -> coordinator.transaction(context -> {
                        run(context, 0, RAISE);
                        run(context, 0, "CREATE TABLE later (id INTEGER)");
                        throw new IllegalStateException("declined");
                    }))
                    .isInstanceOf(
                            store == TestStore.MARIADB
                                    ? UnsupportedByStoreException.class
                                    : IllegalStateException.class);
            assertThat(raises(coordinator, 0)).isZero();

            coordinator.transaction(context -> {
                run(context, 0, "SELECT 1");
                run(context, 0, store == TestStore.MARIADB ? "OPTIMIZE TABLE account" : "VACUUM");
                run(context, 0, RAISE);
            });
            assertThat(raises(coordinator, 0)).isOne();
        }
    }

    @Test
    void anObjectThatItsOwnCommandOvertookNeedsRefreshing() {
        try (ObjectStoreCoordinator coordinator =
                Bank.create(List.of(TestStore.SQLITE.newUrl())).open()) {
            Consumer<Boolean> work = refreshes -> coordinator.transaction(context -> {
                EnterpriseObject account = Bank.account(context, 0, 0);
                run(context, 0, RAISE);
                if (refreshes) {
                    context.refreshObject(account);
                }
                Bank.book(context, "after", 0, 0, 10);
            });
            assertThatThrownBy(() -> work.accept(false)).hasMessageContainingAll("Account0", "refreshObject");
            work.accept(true);
            assertThat(raises(coordinator, 0)).isEqualTo(11);
        }
    }

    @Test
    void theStoreWithCommandsDecides() {
        Bank bank = Bank.create(List.of(TestStore.SQLITE.newUrl(), TestStore.POSTGRESQL.newUrl()));
        try (Tables tables = new Tables(bank)) {
            Faults faults = new Faults(bank, tables);
            try (ObjectStoreCoordinator coordinator = faults.open()) {
                coordinator.transaction(context -> bank.pay(context, "first", 1));
                assertThatThrownBy(() -> coordinator.transaction(context -> {
                            Bank.book(context, "crashed", 0, 0, 1);
                            run(context, 1, RAISE);
                            faults.once(new Step(1, "commit", true), faults::crash);
                        }))
                        .isInstanceOf(Faults.Crash.class);
            }
            assertThat(tables.have("crashed")).containsOnly(false);
        }
        try (ObjectStoreCoordinator coordinator = bank.open()) {
            coordinator.recover();
            assertThat(List.of(raises(coordinator, 0), raises(coordinator, 1))).containsOnly(1L);
        }
    }

    @Test
    void commandsThatWriteInTwoStoresNeedBestEffort() {
        Bank bank = Bank.create(List.of(TestStore.SQLITE.newUrl(), TestStore.SQLITE.newUrl()));
        try (ObjectStoreCoordinator strict = bank.open();
                ObjectStoreCoordinator lenient = bank.with("bestEffort", "true").open()) {
            assertThatThrownBy(() ->
                            strict.transaction(context -> bank.places().forEach(place -> run(context, place, RAISE))))
                    .isInstanceOf(UnsupportedByStoreException.class)
                    .hasMessageContaining("bestEffort");
            lenient.transaction(context -> bank.places().forEach(place -> run(context, place, RAISE)));
            assertThat(List.of(raises(strict, 0), raises(strict, 1))).containsOnly(1L);
        }
    }
}
