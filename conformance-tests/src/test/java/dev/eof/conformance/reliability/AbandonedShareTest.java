package dev.eof.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.Schema;
import dev.eof.api.FetchSpecification;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.value.UnmappedValue;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

/** MongoDB keeps the transaction of a writer that has died. Recovery does not wait out its minute. */
class AbandonedShareTest {
    private static final String MODEL = """
            {"name": "%s", "entities": [{"name": "%s", "primaryKey": ["id"], "attributes": [
              {"name": "id", "type": "int"}, {"name": "more", "type": "any"}]}]}""";

    @Test
    void recoveryEndsTheWritersTransactionAndAppliesItsShareOnce() throws Exception {
        ModelGroup models = ModelGroup.parse(MODEL.formatted("leader", "Entry"), MODEL.formatted("follower", "Share"))
                .withUrl("leader", TestStore.H2.newUrl())
                .withUrl("follower", TestStore.MONGODB.newUrl());
        Object more = Map.of(
                "a.b",
                Arrays.asList(1, 2L, 0.5, null, Instant.EPOCH, "x:y"),
                "id",
                new UnmappedValue("{\"$oid\": \"650000000000000000000001\"}"));
        Object plain = List.of(Map.of("A-1", Arrays.asList(1, null)), "x");
        CompletableFuture<Void> decided = new CompletableFuture<>();
        CompletableFuture<Void> resumed = new CompletableFuture<>();
        try (var writer = ObjectStoreCoordinator.open(models);
                var other = ObjectStoreCoordinator.open(models)) {
            Schema.createAll(writer);
            AtomicBoolean journalled = new AtomicBoolean();
            writer.onRequest(request -> {
                String statement = request.statement().toUpperCase(Locale.ROOT);
                if (statement.startsWith("INSERT") && statement.contains("EOF_SAVE_JOURNAL")) {
                    journalled.set(true);
                } else if (statement.equals("COMMIT") && journalled.getAndSet(false)) {
                    decided.complete(null);
                    resumed.join();
                }
            });
            Request save = Request.start(() -> writer.transaction(context -> {
                context.create("Entry").takeValueForKey(plain, "more");
                context.create("Entry").takeValueForKey(plain, "more");
                context.create("Share").takeValueForKey(more, "more");
            }));
            try {
                Await.until("the save is decided", decided::isDone);
                assertThat(other.recover().unfinished()).isEmpty();
                assertThat(valuesOf(other, "Share")).containsExactly(more);
            } finally {
                resumed.complete(null);
            }
            assertThat(save.failure()).isNull();
            assertThat(valuesOf(other, "Share")).containsExactly(more);
            assertThat(valuesOf(other, "Entry")).containsExactly(plain, plain);
        }
    }

    @Test
    void recoveryPassesAnEntryThatItsWriterWasDeleting() throws Exception {
        ModelGroup models = ModelGroup.parse(MODEL.formatted("leader", "Entry"), MODEL.formatted("follower", "Share"))
                .withUrl("leader", TestStore.MONGODB.newUrl())
                .withUrl("follower", TestStore.CSV.newUrl());
        CompletableFuture<Void> deleting = new CompletableFuture<>();
        CompletableFuture<Void> resumed = new CompletableFuture<>();
        try (var writer = ObjectStoreCoordinator.open(models);
                var other = ObjectStoreCoordinator.open(models)) {
            Schema.createAll(writer);
            writer.onRequest(request -> {
                if (request.store().equals("leader") && request.statement().matches("(?is).*delete.*SAVE_JOURNAL.*")) {
                    deleting.complete(null);
                    resumed.join();
                }
            });
            Request save = Request.start(() -> writer.transaction(context -> {
                context.create("Entry").takeValueForKey("a", "more");
                context.create("Entry").takeValueForKey("b", "more");
                context.create("Share").takeValueForKey("c", "more");
            }));
            try {
                Await.until("the entry is being deleted", deleting::isDone);
                assertThat(other.recover().unfinished()).isEmpty();
                assertThat(valuesOf(other, "Share")).containsExactly("c");
            } finally {
                resumed.complete(null);
            }
            assertThat(save.failure()).isNull();
            assertThat(other.recover().unfinished()).isEmpty();
            assertThat(valuesOf(other, "Share")).containsExactly("c");
        }
    }

    private static List<Object> valuesOf(ObjectStoreCoordinator coordinator, String entity) {
        try (EditingContext context = coordinator.newEditingContext()) {
            return context.fetchRawRows(FetchSpecification.of(entity)).stream()
                    .map(row -> row.get("more"))
                    .toList();
        }
    }
}
