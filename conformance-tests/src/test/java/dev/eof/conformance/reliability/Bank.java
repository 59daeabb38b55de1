package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.Schema;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestServers;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Accounts in three stores, and a receipt in every store that a transfer touches. Models are named so that stores
 * follow in the order of their places.
 */
record Bank(List<String> urls, Map<String, String> settings) {
    static final int ACCOUNTS = 4;
    static final long OPENING_BALANCE = 1000;

    /** The kinds of store that the promises are checked on. */
    enum Kind {
        POSTGRESQL,
        MONGODB,
        CSV;

        String newUrl(Path folder) {
            return switch (this) {
                case POSTGRESQL -> TestServers.postgresql().newDatabase();
                case MONGODB -> TestServers.mongodb().newDatabase();
                case CSV -> "csv:" + folder;
            };
        }
    }

    static Bank create(Path folder, Kind... kinds) {
        return create(Stream.of(kinds).map(kind -> kind.newUrl(folder)).toList());
    }

    static Bank create(List<String> urls) {
        Bank bank = new Bank(urls, Map.of());
        bank.openAccounts();
        return bank;
    }

    void openAccounts() {
        try (ObjectStoreCoordinator coordinator = open()) {
            Schema.createAll(coordinator);
            places().forEach(place -> coordinator.transaction(context -> {
                for (int id = 0; id < ACCOUNTS; id++) {
                    EnterpriseObject account = context.create("Account" + place);
                    account.takeValueForKey(id, "id");
                    account.takeValueForKey(OPENING_BALANCE, "balance");
                }
            }));
        }
    }

    Bank with(String setting, String value) {
        Map<String, String> changed = new HashMap<>(settings);
        changed.put(setting, value);
        return new Bank(urls, changed);
    }

    List<Integer> places() {
        return IntStream.range(0, urls.size()).boxed().toList();
    }

    ModelGroup models() {
        ModelGroup models = ModelGroup.parse(places().stream().map(Bank::model).toArray(String[]::new));
        for (int place : places()) {
            models = models.withConnection("bank" + place, connection(place));
        }
        return models;
    }

    ConnectionSettings connection(int place) {
        ConnectionSettings connection = ConnectionSettings.of(urls.get(place));
        for (var setting : settings.entrySet()) {
            connection = connection.with(setting.getKey(), setting.getValue());
        }
        return connection;
    }

    private static String model(int place) {
        return """
                {"name": "bank#", "entities": [
                  {"name": "Account#", "externalName": "account", "primaryKey": ["id"],
                   "attributes": [{"name": "id", "externalName": "_id", "type": "int"}, {"name": "balance", "type": "long"}],
                   "relationships": [
                     {"name": "receipts", "destination": "Receipt#", "toMany": true, "joins": {"id": "accountId"}}]},
                  {"name": "Visit#", "externalName": "visit", "primaryKey": ["id"],
                   "attributes": [{"name": "id", "type": "uuid"}, {"name": "name", "type": "string"}]},
                  {"name": "Receipt#", "externalName": "receipt", "primaryKey": ["id"], "attributes": [
                    {"name": "id", "type": "string", "width": 80},
                    {"name": "accountId", "type": "int"},
                    {"name": "amount", "type": "long"}]}]}""".replace("#", Integer.toString(place));
    }

    ObjectStoreCoordinator open() {
        return ObjectStoreCoordinator.open(models());
    }

    static EnterpriseObject account(EditingContext context, int place, int id) {
        return context.find("Account" + place, id).orElseThrow();
    }

    static long balance(EnterpriseObject account) {
        return (Long) account.valueForKey("balance");
    }

    /** Changes a balance, with a receipt. */
    static void book(EditingContext context, String receiptId, int place, int accountId, long amount) {
        EnterpriseObject account = account(context, place, accountId);
        account.takeValueForKey(balance(account) + amount, "balance");
        EnterpriseObject receipt = context.create("Receipt" + place);
        receipt.takeValueForKey(receiptId, "id");
        receipt.takeValueForKey(accountId, "accountId");
        receipt.takeValueForKey(amount, "amount");
    }

    /** Its key is new at each attempt, so no constraint keeps it from being stored twice. */
    static void visit(EditingContext context, int place, String name) {
        EnterpriseObject visit = context.create("Visit" + place);
        visit.takeValueForKey(UUID.randomUUID(), "id");
        visit.takeValueForKey(name, "name");
    }

    /** Pays from an account in the first store, which so leads the save, to the same account in every other. */
    void pay(EditingContext context, String id, int accountId) {
        book(context, id, 0, accountId, 1 - urls.size());
        book(context, id + "/fee", 0, accountId, 0);
        places().stream().skip(1).forEach(place -> book(context, id, place, accountId, 1));
    }

    /** Moves money from a random store to all others, among so few accounts that transfers often meet. */
    void transfer(EditingContext context, String id, Random random) {
        int payer = random.nextInt(urls.size());
        int account = random.nextInt(ACCOUNTS);
        long sum = 0;
        for (int place : places()) {
            if (place != payer) {
                long amount = 1 + random.nextInt(9);
                book(context, id, place, random.nextInt(ACCOUNTS), amount);
                sum += amount;
            }
        }
        // The second receipt makes the payer's store lead.
        book(context, id, payer, account, -sum);
        book(context, id + "/fee", payer, account, 0);
    }

    /**
     * Checks that the total is intact, that each balance is what its receipts say, and that the receipts of each
     * transfer cancel out. Gives the transfers.
     */
    Set<String> audit(ObjectStoreCoordinator coordinator) {
        Map<String, Long> transfers = new HashMap<>();
        long total = 0;
        try (EditingContext context = coordinator.newEditingContext()) {
            for (int place : places()) {
                long[] expected = new long[ACCOUNTS];
                for (var receipt : context.fetchRawRows(FetchSpecification.of("Receipt" + place))) {
                    expected[(Integer) receipt.get("accountId")] += (Long) receipt.get("amount");
                    transfers.merge((String) receipt.get("id"), (Long) receipt.get("amount"), Long::sum);
                }
                for (EnterpriseObject account : context.fetch(FetchSpecification.of("Account" + place))) {
                    assertThat(balance(account))
                            .as("%s by its receipts", account.globalID())
                            .isEqualTo(OPENING_BALANCE + expected[(Integer) account.valueForKey("id")]);
                    total += balance(account);
                }
            }
        }
        assertThat(transfers)
                .allSatisfy((id, sum) ->
                        assertThat(sum).as("the sum of transfer %s", id).isZero());
        assertThat(total).as("the total").isEqualTo(OPENING_BALANCE * ACCOUNTS * urls.size());
        return transfers.keySet();
    }
}
