package dev.eof.conformance.saving;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.StoreCommand;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.ValidationException;
import dev.eof.conformance.support.GraphTest;
import dev.eof.conformance.support.OnEveryStore;
import dev.eof.control.EditingContext;
import dev.eof.control.ManagedTransaction;
import dev.eof.testing.TestStore;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A managed transaction without any framework. The tests of the Spring Boot starter go further. */
class ManagedTransactionTest extends GraphTest {
    private static final String TOWNS = """
            {"name": "towns", "foldNames": true, "entities": [{"name": "Town", "primaryKey": ["id"],
              "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string", "width": 9, "unique": true}]}]}""";
    private static final FetchSpecification<EnterpriseObject> ALL = FetchSpecification.of("Town");

    private ManagedTransaction begin() {
        ManagedTransaction transaction =
                closing(ManagedTransaction.builder(coordinator).begin());
        context = transaction.context();
        return transaction;
    }

    @OnEveryStore
    void savesWaitForTheCommit(TestStore store) {
        open(store, TOWNS);
        for (boolean commits : new boolean[] {false, true}) {
            try (ManagedTransaction transaction = begin()) {
                EnterpriseObject bath = create(context, "Town", "Bath");
                EnterpriseObject wells = create(context, "Town", "Wells");
                context.saveChanges();
                bath.takeValueForKey("Wells", "name");
                wells.takeValueForKey("Bath", "name");
                context.saveChanges();
                assertThat(named("Town", "Wells")).isSameAs(bath);
                assertThat(storedNames("Town")).isEmpty();
                if (commits) {
                    transaction.commit();
                    assertThat(context.count(ALL)).isEqualTo(2);
                    create(context, "Town", "Late");
                    assertThatThrownBy(context::saveChanges).hasMessageContaining("has ended");
                }
            }
        }
        assertThat(storedNames("Town")).containsExactly("Bath", "Wells");
    }

    @Test
    void theApplicationWritesOnTheSharedConnection() throws SQLException {
        openNew(TestStore.H2, TOWNS);
        try (ManagedTransaction transaction = ManagedTransaction.builder(coordinator)
                .timeout(Duration.ofSeconds(30))
                .sharing("towns")
                .begin()) {
            EditingContext context = transaction.context();
            context.create("Town").takeValueForKey("Bath", "name");
            context.saveChanges(); // written, and not committed
            Connection connection =
                    transaction.sharedConnection(Connection.class).orElseThrow();
            try (Statement statement = connection.createStatement()) {
                statement.execute("UPDATE town SET name = UPPER(name)");
            }
            transaction.commit();
        }
        assertThat(storedNames("Town")).containsExactly("BATH");
    }

    @Test
    void commandsAndRestrictionsHoldAsInAnyTransaction() {
        openNew(TestStore.H2, TOWNS);
        for (boolean commits : new boolean[] {false, true}) {
            try (ManagedTransaction transaction = begin()) {
                context.fetchRawRows(ALL.using(StoreCommand.sql("INSERT INTO town VALUES (7, 'Ely')")));
                create(context, "Town", "Bath");
                context.saveChanges();
                if (commits) {
                    transaction.commit();
                }
            }
        }
        coordinator.onNewContext(each -> each.restrict("Town", Qualifier.parse("name < 'C'")));
        begin();
        create(context, "Town", "Ayr");
        context.saveChanges();
        assertThat(sortedNames(context.fetch(ALL))).containsExactly("Ayr", "Bath");
        create(context, "Town", "York");
        assertThatThrownBy(context::saveChanges).isInstanceOf(ValidationException.class);
    }

    @Test
    void aFailedSaveTakesItsHooksBulkChangesBack() {
        openNew(TestStore.H2, TOWNS);
        coordinator.onWillSave(saving -> saving.upsertAll(
                "Town", List.of(Map.of("id", 90 + saving.count(ALL), "name", "n" + saving.count(ALL))).stream()));
        ManagedTransaction transaction = begin();
        EnterpriseObject town = create(context, "Town", "Far too long a name");
        assertThatThrownBy(context::saveChanges).isInstanceOf(ValidationException.class);
        town.takeValueForKey("Bath", "name");
        context.saveChanges();
        transaction.commit();
        assertThat(storedNames("Town")).containsExactly("Bath", "n0");
    }

    @Test
    void aStoreWithoutTransactionsSavesOnlyAtTheCommit() {
        open(TestStore.MONGODB_STANDALONE, TOWNS);
        ManagedTransaction transaction = begin();
        create(context, "Town", "Bath");
        assertThatThrownBy(context::saveChanges).isInstanceOf(UnsupportedByStoreException.class);
        transaction.commit();
        assertThat(storedNames("Town")).containsExactly("Bath");
    }
}
