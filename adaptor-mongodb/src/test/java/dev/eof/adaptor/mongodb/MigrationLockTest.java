package dev.eof.adaptor.mongodb;

import static dev.eof.adaptor.mongodb.Migrating.thing;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.MongoCollection;
import dev.eof.access.Migration;
import dev.eof.api.internal.Interrupts;
import dev.eof.testing.TestServers;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.function.Predicate;
import org.bson.BsonDateTime;
import org.bson.BsonDocument;
import org.junit.jupiter.api.Test;

/** The lease that lets one process migrate at a time. */
class MigrationLockTest {
    private static final String MODEL = thing("{'name': 'name', 'type': 'string', 'renamedFrom': 'title'}");

    @Test
    void aRunWaitsForAnotherOnAStandaloneServer() throws Exception {
        try (Migrating store = new Migrating(TestServers.mongodbStandalone())) {
            store.holding("{_id: 1, title: 'a'}");
            Migration second = Migration.of(store.open(MODEL));
            FutureTask<List<Migration.Step>> waiting = new FutureTask<>(second::run);
            assertThat(Migration.of(store.open(MODEL)).run((step, rows) -> {
                        if (rows == 0) {
                            BsonDocument taken = leases(store).find().first();
                            new Thread(waiting).start();
                            awaitLease(
                                    store,
                                    lease -> !lease.get("asked").equals(taken.get("asked"))
                                            && !lease.get("renewed").equals(taken.get("renewed")));
                            assertThat(waiting).isNotDone();
                        }
                    }))
                    .hasSize(1);
            assertThat(waiting.get()).isEmpty();
            store.assertHolds("{_id: 1, name: 'a'}");
        }
    }

    @Test
    void aLeaseThatIsNotRenewedLapses() {
        try (Migrating store = new Migrating(TestServers.mongodb())) {
            store.holding("{_id: 1, title: 'a'}");
            leases(store)
                    .insertOne(BsonDocument.parse("{_id: {lock: 'm'}, holder: 'dead'}")
                            .append("renewed", new BsonDateTime(System.currentTimeMillis() - 7_800)));
            assertThat(Migration.of(store.open(MODEL)).run()).hasSize(1);
            assertThat(leases(store).countDocuments()).isZero();
        }
    }

    @Test
    void aHolderThatHasLostItsLeaseStops() {
        try (Migrating store = new Migrating(TestServers.mongodb())) {
            store.holding("{_id: 1, title: 'a'}");
            assertThatThrownBy(() -> Migration.of(store.open(MODEL))
                            .run((step, rows) -> leases(store)
                                    .updateOne(new BsonDocument(), BsonDocument.parse("{$set: {holder: 'other'}}"))))
                    .hasMessageContaining("lost its lock");
            store.assertHolds("{_id: 1, title: 'a'}");
            assertThat(leases(store).countDocuments()).isOne();
        }
    }

    private static MongoCollection<BsonDocument> leases(Migrating store) {
        return store.database.getCollection("EOF_MIGRATIONS", BsonDocument.class);
    }

    private static void awaitLease(Migrating store, Predicate<BsonDocument> condition) {
        assertThat(Interrupts.outwait(() -> condition.test(leases(store).find().first()), Duration.ofSeconds(30)))
                .isTrue();
    }
}
