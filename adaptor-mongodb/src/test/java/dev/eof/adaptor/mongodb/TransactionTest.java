package dev.eof.adaptor.mongodb;

import static dev.eof.adaptor.mongodb.Store.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.api.ConstraintException;
import dev.eof.api.LockException;
import dev.eof.api.StoreException;
import dev.eof.api.UnknownOutcomeException;
import dev.eof.api.spi.Cursor;
import dev.eof.testing.TestServers;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TransactionTest {
    private static final String ATTRIBUTES = "{'name': 'id', 'type': 'int'}, {'name': 'name', 'type': 'string'}";

    private static Store store(String... settings) {
        return new Store(TestServers.mongodb(), ATTRIBUTES, settings)
                .create()
                .holding("{id: 1, name: 'a'}", "{id: 2, name: 'b'}");
    }

    private static void assertAborts(Runnable action) {
        assertThatThrownBy(action::run)
                .isInstanceOfSatisfying(
                        LockException.class, e -> assertThat(e.isTimeout()).isFalse());
    }

    @Test
    void writesAreSeenByTheirChannelAloneUntilCommitted() {
        try (Store store = store()) {
            store.channel.begin();
            store.channel.write(store.insert(row(3, "c")));
            assertThat(store.column("id")).containsExactly(1, 2, 3);
            assertThat(store.raw.countDocuments()).isEqualTo(2);
            Cursor<Object[]> open = store.channel.select(store.all());
            store.channel.rollback();
            assertThat(store.column("id")).containsExactly(1, 2);
            assertThatThrownBy(open::next).isInstanceOf(StoreException.class);
        }
    }

    @Test
    void aLockKeepsOthersOutOfItsPageAndLeavesNoTrace() {
        try (Store store = store();
                AdaptorChannel other = store.adaptor.openChannel()) {
            store.database.runCommand(Document.parse("{collMod: 'Thing', validator: {$jsonSchema:"
                    + " {additionalProperties: false, properties: {_id: {}, id: {}, name: {}}}}}"));
            store.create();
            String before = store.raw.find().into(new ArrayList<>()).toString();
            store.channel.begin();
            assertThat(store.channel
                            .select(store.all().withPage(0, 1).withLocks(true))
                            .toList())
                    .containsExactly(row(1, "a"));
            other.begin();
            assertThat(other.select(store.where("id", 2).withLocks(true)).toList())
                    .hasSize(1);
            assertAborts(() -> other.select(store.where("id", 1).withLocks(true)));
            other.rollback();
            other.begin();
            assertAborts(() -> other.write(store.update("name", "x", List.of(), 1)));
            other.rollback();
            store.channel.commit();
            assertThat(store.raw.find().into(new ArrayList<>())).hasToString(before);
            assertThatThrownBy(() -> store.save(store.insert(row(1, "again")))).isInstanceOf(ConstraintException.class);
        }
    }

    @Test
    void aLockNeverGivesWhatHasSinceChanged() {
        try (Store store = store()) {
            store.channel.begin();
            store.column("id");
            store.raw.updateOne(Document.parse("{id: 1}"), Document.parse("{$set: {name: 'new'}}"));
            assertAborts(() -> store.channel.select(store.where("id", 1).withLocks(true)));
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void twoTransactionsCannotInsertOneKey(boolean indexed) {
        try (Store store = new Store(TestServers.mongodb(), ATTRIBUTES);
                AdaptorChannel other = store.adaptor.openChannel()) {
            (indexed ? store.create() : store).holding("{id: 1}").save(store.insert(row(2, "b")));
            store.channel.begin();
            store.channel.write(store.insert(row(3, "ours")));
            other.begin();
            other.write(store.insert(row(4, "free")));
            assertAborts(() -> other.write(store.insert(row(3, "theirs"))));
            other.rollback();
            other.begin();
            other.select(store.all()).close();
            store.channel.commit();
            assertAborts(() -> other.write(store.insert(row(3, "late"))));
            assertThat(store.column("name")).containsExactly(null, "b", "ours");
        }
    }

    @Test
    void aDuplicateKeyNeverAsksForARetry() {
        try (Store store = store()) {
            store.channel.begin();
            assertThatThrownBy(() -> store.channel.write(store.insert(row(1, "x"))))
                    .isInstanceOf(ConstraintException.class);
            assertThatThrownBy(() -> store.column("id")).isExactlyInstanceOf(StoreException.class);
            assertThatThrownBy(store.channel::commit).isExactlyInstanceOf(StoreException.class);
            assertThat(store.save(store.insert(row(3, "c")))).isOne();
        }
    }

    @Test
    void aCommitWithAnUnknownResultIsRepeated() throws Exception {
        try (Store store = store();
                var failPoint =
                        store.failing("{times: 3}", "failCommands: ['commitTransaction'], closeConnection: true")) {
            store.save(store.insert(row(3, "c")));
            assertThat(store.column("id")).containsExactly(1, 2, 3);
        }
    }

    @Test
    void aCommitThatIsNeverConfirmedHasAnUnknownOutcome() throws Exception {
        try (Store store = store("connectTimeout", "1s");
                var failPoint = store.failing(
                        "'alwaysOn'",
                        "failCommands: ['commitTransaction'],"
                                + " writeConcernError: {code: 64, errmsg: 'waiting for replication timed out'}")) {
            assertThatThrownBy(() -> store.save(store.insert(row(3, "c")))).isInstanceOf(UnknownOutcomeException.class);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "['insert'], closeConnection: true",
                "['insert'], errorCode: 112",
                "['commitTransaction'], errorCode: 251"
            })
    void aTransientErrorAborts(String failure) throws Exception {
        try (Store store = store();
                var failPoint = store.failing("{times: 1}", "failCommands: " + failure)) {
            assertAborts(() -> store.save(store.insert(row(3, "c"))));
            assertThat(store.column("id")).containsExactly(1, 2);
        }
    }

    @Test
    void theQueryTimeoutEndsAWait() throws Exception {
        try (Store store = store("queryTimeout", "1s");
                var failPoint = store.failing(
                        "{times: 1}", "failCommands: ['find'], blockConnection: true, blockTimeMS: 2500")) {
            assertThatThrownBy(() -> store.column("id"))
                    .isInstanceOf(StoreException.class)
                    .hasMessageContaining("queryTimeout");
        }
    }

    @Test
    void anInterruptEndsAWaitAndIsKept() throws Exception {
        try (Store store = store();
                var failPoint = store.failing(
                        "{times: 1}", "failCommands: ['insert'], blockConnection: true, blockTimeMS: 2500")) {
            CompletableFuture.runAsync(
                    Thread.currentThread()::interrupt, CompletableFuture.delayedExecutor(300, TimeUnit.MILLISECONDS));
            Throwable thrown = catchThrowableOfType(StoreException.class, () -> store.save(store.insert(row(3, "c"))));
            assertThat(Thread.interrupted()).isTrue();
            assertThat(thrown).hasMessageContaining("interrupted");
            assertThat(store.column("id")).containsExactly(1, 2);
        }
    }
}
