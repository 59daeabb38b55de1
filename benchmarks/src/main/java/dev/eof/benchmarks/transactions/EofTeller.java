package dev.eof.benchmarks.transactions;

import static java.util.Objects.requireNonNull;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;

/** EOF with its default settings and generic records. */
final class EofTeller implements Teller {
    private static final String ACCOUNTS = """
            {"name": "accounts", "entities": [
              {"name": "Account", "externalName": "account", "primaryKey": ["id"],
               "attributes": [
                 {"name": "id", "type": "long"},
                 {"name": "owner", "type": "string", "width": 40, "required": true},
                 {"name": "balance", "type": "long", "required": true}],
               "relationships": [
                 {"name": "payments", "destination": "Payment", "toMany": true, "joins": {"id": "accountId"}}]}]}""";
    private static final String PAYMENTS = """
            {"name": "payments", "entities": [
              {"name": "Payment", "externalName": "payment", "primaryKey": ["id"], "keyGenerator": "application",
               "attributes": [
                 {"name": "id", "externalName": "_id", "type": "long"},
                 {"name": "accountId", "externalName": "account_id", "type": "long", "required": true},
                 {"name": "amount", "type": "long", "required": true}],
               "relationships": [{"name": "account", "destination": "Account", "joins": {"accountId": "id"}}]}]}""";

    private final ObjectStoreCoordinator coordinator;

    EofTeller(Books books) {
        this.coordinator = ObjectStoreCoordinator.open(ModelGroup.parse(ACCOUNTS, PAYMENTS)
                .withUrl("accounts", books.accounts())
                .withUrl("payments", books.payments()));
    }

    @Override
    public void take(Payment payment) {
        coordinator.transaction(context -> {
            EnterpriseObject account =
                    context.find("Account", payment.accountId()).orElseThrow();
            long balance = (Long) requireNonNull(account.valueForKey("balance"));
            account.takeValueForKey(balance + payment.amount(), "balance");
            EnterpriseObject created = context.create("Payment");
            created.takeValueForKey(payment.id(), "id");
            created.takeValueForKey(payment.amount(), "amount");
            created.takeValueForKey(account, "account");
        });
    }

    @Override
    public void close() {
        coordinator.close();
    }
}
