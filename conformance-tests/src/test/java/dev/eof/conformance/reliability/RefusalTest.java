package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.eof.api.ConstraintException;
import dev.eof.api.PartialSaveException;
import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.conformance.reliability.Bank.Kind;
import dev.eof.conformance.reliability.Faults.Step;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestServers;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Where a save cannot be atomic it is refused before any write, unless best effort is accepted. */
class RefusalTest {
    @TempDir
    Path folder;

    static void execute(String url, String sql) throws SQLException {
        try (Connection connection = DriverManager.getConnection(url);
                var statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    private static void assertRefused(Bank bank, String reason) {
        try (Tables tables = new Tables(bank);
                ObjectStoreCoordinator coordinator = bank.open()) {
            assertThatThrownBy(() -> coordinator.transaction(context -> bank.pay(context, "refused", 0)))
                    .isInstanceOf(UnsupportedByStoreException.class)
                    .hasMessageContainingAll(reason, "bank1", "Nothing was saved", "\"bestEffort\": true");
            assertThat(tables.have("refused")).containsOnly(false);
            assertThat(bank.audit(coordinator)).isEmpty();
        }
    }

    /** Gives the stores that committed when the commit at a place failed. */
    private static List<String> committedByBestEffort(Bank strict, int failing) {
        Bank bank = strict.with("bestEffort", "true");
        try (Tables tables = new Tables(bank)) {
            Faults faults = new Faults(bank, tables);
            try (ObjectStoreCoordinator coordinator = faults.open();
                    EditingContext context = coordinator.newEditingContext()) {
                bank.pay(context, "whole", 0);
                context.saveChanges();
                assertThat(bank.audit(coordinator)).contains("whole");

                bank.pay(context, "partial", 0);
                faults.once(new Step(failing, "commit", false), () -> {
                    throw new StoreException("injected");
                });
                PartialSaveException failure = catchThrowableOfType(PartialSaveException.class, context::saveChanges);
                List<Boolean> present = tables.have("partial");
                for (int place : bank.places()) {
                    assertThat(present.get(place) ? failure.committedStores() : failure.uncommittedStores())
                            .contains("bank" + place);
                }
                return failure.committedStores();
            }
        }
    }

    @Test
    void withoutTheRightToCreateTheJournal() throws SQLException {
        Bank owner = Bank.create(folder, Kind.CSV, Kind.POSTGRESQL);
        String url = owner.urls().get(1);
        String role = "clerk_" + UUID.randomUUID().toString().substring(24);
        execute(url, """
                DROP TABLE "EOF_SAVE_JOURNAL", "EOF_SAVE_MARKER";
                REVOKE CREATE ON SCHEMA public FROM PUBLIC;
                CREATE ROLE # LOGIN PASSWORD 'clerk-secret';
                GRANT SELECT, INSERT, UPDATE, DELETE ON account, receipt TO #""".replace("#", role));
        try {
            String asClerk = url.replaceFirst("\\?.*", "?user=" + role + "&password=clerk-secret");
            Bank bank = new Bank(List.of(owner.urls().get(0), asClerk), Map.of());
            assertRefused(bank, "EOF_SAVE_JOURNAL");
            assertThat(committedByBestEffort(bank, 1)).containsExactly("bank0");
        } finally {
            execute(url, "DROP OWNED BY " + role + "; DROP ROLE " + role);
        }
    }

    @Test
    void onAStandaloneMongodb() {
        Bank bank = new Bank(
                List.of("csv:" + folder, TestServers.mongodbStandalone().newDatabase()), Map.of());
        bank.with("bestEffort", "true").openAccounts();
        assertRefused(bank, "has no transactions");
        assertThat(committedByBestEffort(bank, 0)).containsExactly("bank1");
    }

    @Test
    void aDeferredConstraintStopsTheSaveBeforeAnyCommit() throws SQLException {
        Bank bank = Bank.create(folder, Kind.CSV, Kind.POSTGRESQL);
        execute(bank.urls().get(1), "ALTER TABLE receipt ADD UNIQUE (amount) DEFERRABLE INITIALLY DEFERRED");
        try (ObjectStoreCoordinator coordinator = bank.open()) {
            coordinator.transaction(context -> bank.pay(context, "first", 0));
            assertThatThrownBy(() -> coordinator.transaction(context -> bank.pay(context, "second", 0)))
                    .isInstanceOf(ConstraintException.class);
            assertThat(bank.audit(coordinator)).contains("first").doesNotContain("second");
        }
    }

    @Test
    void aConflictWithinABatchThatCannotRollBackIsAPartialSave() {
        Bank bank = new Bank(List.of(TestServers.mongodbStandalone().newDatabase()), Map.of("bestEffort", "true"));
        bank.openAccounts();
        try (ObjectStoreCoordinator coordinator = bank.open();
                EditingContext context = coordinator.newEditingContext()) {
            Bank.account(context, 0, 0).takeValueForKey(1, "balance");
            Bank.account(context, 0, 1).takeValueForKey(1, "balance");
            coordinator.transaction(other -> Bank.account(other, 0, 1).takeValueForKey(2, "balance"));
            assertThatThrownBy(context::saveChanges).isInstanceOf(PartialSaveException.class);
        }
    }
}
