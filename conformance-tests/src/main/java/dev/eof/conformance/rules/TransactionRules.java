package dev.eof.conformance.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.Capability;
import dev.eof.access.adaptor.Write;
import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursors;
import dev.eof.api.spi.Query;
import dev.eof.conformance.bench.Bench;
import dev.eof.conformance.bench.Row;
import dev.eof.control.EditingContext;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** All or nothing. */
final class TransactionRules {
    private TransactionRules() {}

    static Topic topic() {
        return new Topic(10, "Transactions")
                .rule("A rollback undoes every write", bench -> undone(bench, "a rollback", AdaptorChannel::rollback))
                .rule("Closing a channel rolls back", bench -> undone(bench, "closing without a commit", channel -> {}))
                .rule("A transaction's writes are its own until the commit", TransactionRules::isolation)
                .rule("A save that fails changes nothing, and can be tried again", TransactionRules::failedSave);
    }

    /** Without transactions, a save that could be left half done must be refused. */
    static void requireTransactions(Bench bench) {
        if (!bench.has(Capability.TRANSACTIONS)) {
            try (EditingContext context = bench.context()) {
                Row.item(1).insertInto(context);
                Row.item(2).insertInto(context);
                Failures.expect(UnsupportedByStoreException.class, "a save of two objects", context::saveChanges);
            }
            bench.items().gives();
        }
        bench.skipWithout(Capability.TRANSACTIONS, "EOF refused a save of two objects");
    }

    private static void undone(Bench bench, String how, Consumer<AdaptorChannel> end) {
        requireTransactions(bench);
        try (AdaptorChannel channel = bench.adaptor("Item").openChannel()) {
            channel.begin();
            insert(bench, channel, "Item");
            insert(bench, channel, "Owner");
            end.accept(channel);
        }
        assertThat(bench.stored("Item", "id"))
                .as("the inserted items that remain after %s", how)
                .isEmpty();
        assertThat(bench.stored("Owner", "id"))
                .as("the inserted owners that remain after %s", how)
                .isEmpty();
    }

    private static void isolation(Bench bench) {
        requireTransactions(bench);
        Table table = bench.table("Item");
        try (AdaptorChannel channel = bench.adaptor("Item").openChannel()) {
            channel.begin();
            insert(bench, channel, "Item");
            assertThat(Cursors.count(channel.select(Query.of(table, table.primaryKey(), Condition.always()))))
                    .as("the rows that a transaction sees after its own insert")
                    .isEqualTo(1);
            assertThat(bench.stored("Item", "id"))
                    .as("the items that others see before the commit")
                    .isEmpty();
            channel.commit();
        }
        assertThat(bench.stored("Item", "id"))
                .as("the items that others see after the commit")
                .containsExactly(1);
    }

    private static void insert(Bench bench, AdaptorChannel channel, String entity) {
        Table table = bench.table(entity);
        channel.write(Write.insert(table, table.primaryKey(), List.<@Nullable Object[]>of(new Object[] {1})));
    }

    private static void failedSave(Bench bench) {
        requireTransactions(bench);
        bench.save(Row.label("a", "taken"), Row.item(1).with("text", "before"));
        try (EditingContext context = bench.context()) {
            context.find("Item", 1).orElseThrow().takeValueForKey("after", "text");
            EnterpriseObject label = Row.label("b", "taken").insertInto(context);
            Failures.expect(ConstraintException.class, "a save with a duplicate", context::saveChanges);
            assertThat(bench.stored("Item", "text"))
                    .as("the item after a failed save")
                    .containsExactly("before");
            label.takeValueForKey("free", "name");
            context.saveChanges();
        }
        RoundTrips.holds(bench, "text", "after");
        bench.fetch("Label").gives("a", "b");
    }
}
