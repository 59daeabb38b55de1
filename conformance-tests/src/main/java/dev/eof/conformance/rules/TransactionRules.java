package dev.eof.conformance.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.Capability;
import dev.eof.access.adaptor.Write;
import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.LockException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursors;
import dev.eof.api.spi.Query;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Row;
import dev.eof.control.EditingContext;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Assumptions;

/** All or nothing. */
final class TransactionRules {
    private TransactionRules() {}

    static Topic topic() {
        return new Topic(10, "Transactions")
                .rule(
                        "A rollback undoes every write",
                        fixture -> undone(fixture, "a rollback", AdaptorChannel::rollback))
                .rule(
                        "Closing a channel rolls back",
                        fixture -> undone(fixture, "closing without a commit", channel -> {}))
                .rule("A transaction's writes are its own until the commit", TransactionRules::isolation)
                .rule("A save that fails changes nothing, and can be tried again", TransactionRules::failedSave)
                .rule(
                        "A rollback also undoes a prepared commit",
                        fixture -> undone(fixture, "a prepared commit and a rollback", channel -> {
                            channel.prepareCommit();
                            channel.rollback();
                        }))
                .rule(
                        "A transaction can go on writing after it has prepared its commit",
                        TransactionRules::writeAfterPreparing);
    }

    /** Without transactions, a save that could be left half done must be refused. */
    static void requireTransactions(Fixture fixture) {
        if (!fixture.has(Capability.TRANSACTIONS)) {
            try (EditingContext context = fixture.context()) {
                Row.item(1).insertInto(context);
                Row.item(2).insertInto(context);
                Failures.expect(UnsupportedByStoreException.class, "a save of two objects", context::saveChanges);
            }
            fixture.items().gives();
        }
        fixture.skipWithout(Capability.TRANSACTIONS, "EOF refused a save of two objects");
    }

    private static void undone(Fixture fixture, String how, Consumer<AdaptorChannel> end) {
        requireTransactions(fixture);
        try (AdaptorChannel channel = fixture.adaptor("Item").openChannel()) {
            channel.begin();
            insert(fixture, channel, "Item");
            insert(fixture, channel, "Owner");
            end.accept(channel);
        }
        assertThat(fixture.stored("Item", "id"))
                .as("the inserted items that remain after %s", how)
                .isEmpty();
        assertThat(fixture.stored("Owner", "id"))
                .as("the inserted owners that remain after %s", how)
                .isEmpty();
    }

    private static void writeAfterPreparing(Fixture fixture) {
        requireTransactions(fixture);
        try (AdaptorChannel channel = fixture.adaptor("Item").openChannel()) {
            channel.begin();
            insert(fixture, channel, "Item");
            channel.prepareCommit();
            insert(fixture, channel, "Owner");
            channel.commit();
        }
        assertThat(List.of(fixture.stored("Item", "id"), fixture.stored("Owner", "id")))
                .as("the rows that were written before and after the preparation")
                .containsOnly(List.of(1));
    }

    private static void isolation(Fixture fixture) {
        requireTransactions(fixture);
        Table table = fixture.table("Item");
        boolean readerWaited = false;
        try (AdaptorChannel channel = fixture.adaptor("Item").openChannel()) {
            channel.begin();
            insert(fixture, channel, "Item");
            assertThat(Cursors.count(channel.select(Query.of(table, table.primaryKey(), Condition.always()))))
                    .as("the rows that a transaction sees after its own insert")
                    .isEqualTo(1);
            try {
                assertThat(fixture.stored("Item", "id"))
                        .as("the items that others see before the commit")
                        .isEmpty();
            } catch (LockException e) {
                readerWaited = true;
            }
            channel.commit();
        }
        assertThat(fixture.stored("Item", "id"))
                .as("the items that others see after the commit")
                .containsExactly(1);
        Assumptions.assumeFalse(readerWaited, "The store makes readers wait: they saw the row only after the commit.");
    }

    private static void insert(Fixture fixture, AdaptorChannel channel, String entity) {
        Table table = fixture.table(entity);
        channel.write(Write.insert(table, table.primaryKey(), List.<@Nullable Object[]>of(new Object[] {1})));
    }

    private static void failedSave(Fixture fixture) {
        requireTransactions(fixture);
        fixture.save(Row.label("a", "taken"), Row.item(1).with("text", "before"));
        try (EditingContext context = fixture.context()) {
            context.find("Item", 1).orElseThrow().takeValueForKey("after", "text");
            EnterpriseObject label = Row.label("b", "taken").insertInto(context);
            Failures.expect(ConstraintException.class, "a save with a duplicate", context::saveChanges);
            assertThat(fixture.stored("Item", "text"))
                    .as("the item after a failed save")
                    .containsExactly("before");
            label.takeValueForKey("free", "name");
            context.saveChanges();
        }
        RoundTrips.holds(fixture, "text", "after");
        fixture.fetch("Label").gives("a", "b");
    }
}
