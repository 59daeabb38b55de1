package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.CommittedSave;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.StoreException;
import dev.eof.conformance.reliability.Faults.Step;
import dev.eof.control.EditingContext;
import dev.eof.control.ManagedTransaction;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commit of a managed transaction is whole or absent, with every save that was made in it. */
class ManagedTransactionFaultsTest {
    private static final Step LEADERS_COMMIT = new Step(0, "commit", false);
    private static final Step FOLLOWERS_COMMIT = new Step(1, "commit", false);

    private final List<CommittedSave> heard = new ArrayList<>();
    private Bank bank;
    private Tables tables;
    private Faults faults;
    private ObjectStoreCoordinator coordinator;
    private ManagedTransaction transaction;

    @BeforeEach
    void saveTwice(@TempDir Path folder) {
        bank = Bank.create(List.of(TestStore.H2.newUrl(), "csv:" + folder));
        tables = new Tables(bank);
        faults = new Faults(bank, tables);
        coordinator = faults.open();
        coordinator.transaction(work -> bank.pay(work, "first", 0));
        coordinator.onDidSave(heard::add);
        transaction = ManagedTransaction.builder(coordinator).begin();
        for (String id : List.of("a", "b")) {
            bank.pay(transaction.context(), id, 0);
            transaction.context().saveChanges();
        }
    }

    @AfterEach
    void close() {
        transaction.close();
        coordinator.close();
        tables.close();
    }

    private void assertStored(boolean isThere) {
        try (ObjectStoreCoordinator next = new Faults(bank, tables).open()) {
            assertThat(next.recover().unfinished()).isEmpty();
            bank.audit(next);
            assertThat(tables.have("a")).containsOnly(isThere);
            assertThat(tables.have("b")).containsOnly(isThere);
        }
    }

    private static void fail() {
        throw new StoreException("Refused.");
    }

    @Test
    void aCrashAfterTheDecisionIsFinishedFromTheJournal() {
        faults.once(FOLLOWERS_COMMIT, faults::crash);
        assertThatThrownBy(transaction::commit).isInstanceOf(Faults.Crash.class);
        assertStored(true);
    }

    @Test
    void aLeaderThatRefusesLeavesNothing() {
        faults.once(LEADERS_COMMIT, ManagedTransactionFaultsTest::fail);
        assertThatThrownBy(transaction::commit).hasMessage("Refused.");
        assertThat(heard).isEmpty();
        assertStored(false);
    }

    @Test
    void aFollowerThatFailsStillCountsAsCommitted() {
        try (EditingContext watcher = coordinator.newEditingContext()) {
            EnterpriseObject account = watcher.find("Account1", 0).orElseThrow();
            long before = ((Number) account.valueForKey("balance")).longValue();
            List<EnterpriseObject> receipts = transaction.context().fetch(FetchSpecification.of("Receipt1"));
            faults.once(FOLLOWERS_COMMIT, ManagedTransactionFaultsTest::fail);
            transaction.commit();
            assertThat(((Number) account.valueForKey("balance")).longValue()).isEqualTo(before + 2);
            assertThat(receipts).hasSize(3).noneMatch(transaction.context()::isNew);
        }
        assertThat(heard).hasSize(2);
        assertStored(true);
    }
}
