package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.conformance.reliability.Bank.Kind;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Two coordinators stand for two processes: they share nothing but the store. */
class WatchChangesTest {
    @TempDir
    Path folder;

    private static List<?> receipts(EnterpriseObject account) {
        return (List<?>) account.valueForKey("receipts");
    }

    @ParameterizedTest
    @EnumSource(names = {"POSTGRESQL", "MONGODB"})
    void objectsAndListsFollowTheSavesOfOthers(Kind kind) throws Exception {
        Bank unwatched = Bank.create(folder, kind);
        Bank bank = unwatched.with("watchChanges", "true");
        try (ObjectStoreCoordinator writer = bank.open();
                ObjectStoreCoordinator reader = bank.open();
                ObjectStoreCoordinator deaf = unwatched.open();
                EditingContext context = reader.newEditingContext();
                EditingContext deafContext = deaf.newEditingContext()) {
            Set<GlobalID> invalidated = ConcurrentHashMap.newKeySet();
            reader.onObjectsChangedInStore(changes -> invalidated.addAll(changes.invalidated()));
            EnterpriseObject account = Bank.account(context, 0, 0);
            EnterpriseObject other = Bank.account(context, 0, 1);
            EnterpriseObject unheard = Bank.account(deafContext, 0, 0);
            assertThat(receipts(account)).isEmpty();

            writer.transaction(edits -> Bank.book(edits, "a key, with spaces", 0, 0, 5));
            Await.until(
                    "the update and the insert show",
                    () -> Bank.balance(account) == 1005 && receipts(account).size() == 1);
            Await.until("the listener hears", () -> invalidated.contains(account.globalID()));
            assertThat(invalidated).doesNotContain(other.globalID());
            assertThat(Bank.balance(unheard)).isEqualTo(1000);

            EnterpriseObject receipt = (EnterpriseObject) receipts(account).get(0);
            assertThat(receipts(other)).isEmpty();
            writer.transaction(edits -> edits.localInstanceOf(receipt).takeValueForKey(1, "accountId"));
            Await.until(
                    "the receipt has moved",
                    () -> receipts(account).isEmpty() && receipts(other).size() == 1);
            assertThat(receipt.valueForKey("accountId")).isEqualTo(1);

            writer.transaction(edits -> edits.deleteObject(edits.localInstanceOf(receipt)));
            Await.until("the delete shows", () -> receipts(other).isEmpty());
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"POSTGRESQL", "MONGODB"})
    void aLargeSaveIsHeardWhole(Kind kind) throws Exception {
        Bank bank = Bank.create(folder, kind).with("watchChanges", "true");
        FetchSpecification<EnterpriseObject> all = FetchSpecification.of("Receipt0");
        try (ObjectStoreCoordinator writer = bank.open();
                ObjectStoreCoordinator reader = bank.open();
                EditingContext context = reader.newEditingContext()) {
            writer.transaction(edits ->
                    IntStream.range(0, 150).forEach(i -> Bank.book(edits, "x".repeat(70) + i, 0, 0, 0)));
            List<EnterpriseObject> receipts = context.fetch(all);
            assertThat(receipts).hasSize(150);
            writer.transaction(edits -> edits.fetch(all).forEach(receipt -> receipt.takeValueForKey(1L, "amount")));
            Await.until(
                    "every row shows",
                    () -> receipts.stream()
                            .allMatch(each -> each.valueForKey("amount").equals(1L)));
        }
    }

    @Test
    void aGapInPostgresqlMakesEverythingStale() throws Exception {
        Bank bank = Bank.create(folder, Kind.POSTGRESQL).with("watchChanges", "true");
        String url = bank.urls().get(0);
        try (ObjectStoreCoordinator reader = bank.open();
                ObjectStoreCoordinator writer = bank.open();
                EditingContext context = reader.newEditingContext()) {
            EnterpriseObject account = Bank.account(context, 0, 0);
            RefusalTest.execute(url, "UPDATE account SET balance = 7");
            assertThat(Bank.balance(account))
                    .as("a change that nobody announced")
                    .isEqualTo(1000);
            RefusalTest.execute(
                    url,
                    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity"
                            + " WHERE datname = current_database() AND query ~ '^(LISTEN|$)'");
            Await.until("the gap is noticed", () -> Bank.balance(account) == 7);

            writer.transaction(edits -> Bank.book(edits, "later", 0, 0, 1));
            Await.until("the feed is back", () -> Bank.balance(account) == 8);
        }
    }

    @Test
    void aGapInMongodbMakesEverythingStale() throws Exception {
        Bank bank = Bank.create(folder, Kind.MONGODB).with("watchChanges", "true");
        ConnectionString url = new ConnectionString(bank.urls().get(0));
        try (ObjectStoreCoordinator reader = bank.open();
                EditingContext context = reader.newEditingContext();
                MongoClient client = MongoClients.create(url)) {
            Set<GlobalID> invalidated = ConcurrentHashMap.newKeySet();
            reader.onObjectsChangedInStore(changes -> invalidated.addAll(changes.invalidated()));
            EnterpriseObject account = Bank.account(context, 0, 0);
            client.getDatabase(url.getDatabase()).getCollection("visit").drop();
            Await.until("the gap is noticed", () -> invalidated.contains(account.globalID()));

            assertThat(Bank.balance(account)).isEqualTo(1000);
            client.getDatabase(url.getDatabase())
                    .getCollection("account")
                    .updateMany(new org.bson.Document(), com.mongodb.client.model.Updates.set("balance", 7L));
            Await.until("the feed is back", () -> Bank.balance(account) == 7);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"csv:", "jdbc:h2:"})
    void aStoreWithoutAFeedSaysSo(String prefix) {
        Bank bank = new Bank(List.of(prefix + folder.resolve("bank")), Map.of("watchChanges", "true"));
        assertThatThrownBy(bank::openAccounts)
                .isInstanceOf(UnsupportedByStoreException.class)
                .hasMessageContaining("watchChanges");
    }
}
