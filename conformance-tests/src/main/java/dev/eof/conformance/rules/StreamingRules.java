package dev.eof.conformance.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.DatabaseContext;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.StoreRequest;
import dev.eof.api.Subscription;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Cursors;
import dev.eof.api.spi.Query;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Row;
import dev.eof.control.EditingContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Cursors. */
final class StreamingRules {
    /** More than a stream reads ahead. */
    private static final int ROWS = 1200;

    /** More than a connection pool is likely to hold. */
    private static final int STREAMS = 12;

    private StreamingRules() {}

    static Topic topic() {
        return new Topic(12, "Streaming")
                .rule("A stream gives every object once, while faults fire inside it", StreamingRules::whole)
                .rule("A stream that is closed early frees its cursor", StreamingRules::closedEarly)
                .rule("A stream leaves its caller's transaction as it was", StreamingRules::inTransaction)
                .rule("Cursors on one channel are independent, and give new arrays", StreamingRules::twoCursors);
    }

    private static void fill(Fixture fixture) {
        fixture.save(Row.owner(1, "Ann"));
        fixture.load("Item", List.of("id", "ownerId"), ROWS, id -> new Object[] {id, 1L});
    }

    private static void whole(Fixture fixture) {
        fill(fixture);
        try (EditingContext context = fixture.context();
                Stream<EnterpriseObject> items = context.stream(FetchSpecification.of("Item"))) {
            List<GlobalID> seen = items.filter(item -> "Ann".equals(item.valueForKeyPath("owner.name")))
                    .map(EnterpriseObject::globalID)
                    .toList();
            assertThat(seen.size())
                    .as("the number of objects that were streamed")
                    .isEqualTo(ROWS);
            assertThat(Set.copyOf(seen).size())
                    .as("the number of different ones")
                    .isEqualTo(ROWS);
        }
    }

    private static void closedEarly(Fixture fixture) {
        fill(fixture);
        List<StoreRequest> ended = new ArrayList<>();
        Subscription listening = fixture.coordinator().onRequest(ended::add);
        try (listening;
                EditingContext context = fixture.context()) {
            for (int i = 0; i < STREAMS; i++) {
                readOne(context);
            }
            assertThat(ended)
                    .as("the requests that have ended")
                    .hasSize(STREAMS)
                    .allMatch(request -> request.rows() < ROWS);
        }
        fixture.edit("Item", 1, "whole", 1);
        fixture.items().where("whole = 1").gives(1);
    }

    private static void readOne(EditingContext context) {
        try (Stream<EnterpriseObject> items = context.stream(FetchSpecification.of("Item"))) {
            assertThat(items.findFirst().orElseThrow().valueForKey("ownerId")).isEqualTo(1L);
        }
    }

    private static void inTransaction(Fixture fixture) {
        TransactionRules.requireTransactions(fixture);
        fill(fixture);
        DatabaseContext database = DatabaseContext.of(fixture.coordinator(), "items");
        database.beginTransaction();
        try (EditingContext context = fixture.context()) {
            fixture.edit("Owner", 1, "name", "Bob");
            readOne(context);
            try (Stream<EnterpriseObject> items = context.stream(FetchSpecification.of("Item"))) {
                assertThat(items.filter(item -> "Bob".equals(item.valueForKeyPath("owner.name")))
                                .count())
                        .as("the items whose owner shows the transaction's own update")
                        .isEqualTo(ROWS);
            }
        } finally {
            database.rollbackTransaction();
        }
        assertThat(fixture.stored("Owner", "name"))
                .as("the owner after the rollback")
                .containsExactly("Ann");
    }

    private static void twoCursors(Fixture fixture) {
        fixture.items("whole", 1, 2, 3);
        Table table = fixture.table("Item");
        Query all = Query.of(table, table.primaryKey(), Condition.always());
        try (AdaptorChannel channel = fixture.adaptor("Item").openChannel();
                Cursor<@Nullable Object[]> outer = channel.select(all)) {
            List<@Nullable Object[]> rows = new ArrayList<>(outer.take(1));
            assertThat(Cursors.count(channel.select(all)))
                    .as("the rows of a second cursor")
                    .isEqualTo(3);
            rows.addAll(outer.toList());
            assertThat(rows.stream().map(row -> row[0]).toList())
                    .as("the keys in the first cursor's arrays")
                    .containsExactlyInAnyOrder(1, 2, 3);
        }
    }
}
