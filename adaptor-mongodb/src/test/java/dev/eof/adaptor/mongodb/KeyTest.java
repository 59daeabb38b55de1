package dev.eof.adaptor.mongodb;

import static dev.eof.adaptor.mongodb.Store.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.access.adaptor.Write;
import dev.eof.api.ConstraintException;
import dev.eof.testing.TestServers;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeyTest {
    private static final String ATTRIBUTES =
            "{'name': 'id', 'type': 'int'}, {'name': 'code', 'type': 'string', 'unique': true}";

    private static void assertDuplicate(Store store, Write write) {
        assertThatThrownBy(() -> store.save(write))
                .isInstanceOfSatisfying(
                        ConstraintException.class,
                        e -> assertThat(e.kind()).isEqualTo(ConstraintException.Kind.UNIQUE));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void duplicatesAreRefusedButNullsDoNotCollide(boolean ourSchema) {
        try (Store store = new Store(TestServers.mongodb(), ATTRIBUTES)) {
            (ourSchema ? store.create() : store)
                    .holding("{id: 1, code: 'a'}", "{id: 2, code: null}", "{id: 3, code: null}");
            assertThat(store.save(store.insert(row(4, null), row(5, null), row(6, "A"))))
                    .isEqualTo(3);
            assertDuplicate(store, store.insert(row(1, "z")));
            assertDuplicate(store, store.insert(row(7, "a")));
            assertDuplicate(store, store.insert(row(7, "x"), row(7, "y")));
            assertDuplicate(store, store.update("code", "a", List.of(), 2));
            assertThat(store.save(store.update("code", "a", List.of(), 1))).isOne();
            assertThat(store.column("code")).containsExactly("a", null, null, null, null, "A");
        }
    }

    @Test
    void aKeyIsTakenWhateverFormItIsStoredIn() {
        UUID id = UUID.fromString("a0000000-0000-0000-0000-00000000000b");
        try (Store store = new Store(TestServers.mongodb(), "{'name': 'id', 'externalName': '_id', 'type': 'uuid'}")) {
            assertDuplicate(store.holding("{_id: '" + id + "'}"), store.insert(row(id)));
        }
    }

    @Test
    void aCompoundIdIsWrittenInTheOrderOfTheKey() {
        try (Store store = new Store(
                TestServers.mongodb(),
                "{'name': 'id2', 'externalName': '_id.b', 'type': 'int'}, {'name': 'id', 'externalName': '_id.a', 'type': 'int'}")) {
            store.create().holding("{_id: {b: 1, a: 0}}").save(store.insert(row(2, 1)));
            assertThat(store.raw.find(Document.parse("{_id: {a: 1, b: 2}}"))).hasSize(1);
            assertDuplicate(store, store.insert(row(1, 0)));
            assertThat(store.column("id2")).containsExactly(1, 2);
        }
    }

    @Test
    void severalThreadsMayCreateOneCollection() {
        try (Store store = new Store(TestServers.mongodb(), ATTRIBUTES)) {
            var definition = new TableDefinition(
                    store.table,
                    store.table.columns(),
                    Set.of(store.attribute("id")),
                    store.table.uniqueKeys(),
                    List.of(List.of(store.attribute("code"), store.attribute("id"))),
                    List.of());
            Stream.generate(() -> CompletableFuture.runAsync(
                            () -> {
                                try (AdaptorChannel channel = store.adaptor.openChannel()) {
                                    channel.createTables(List.of(definition));
                                    channel.completeTables(List.of(definition));
                                }
                            },
                            work -> new Thread(work).start()))
                    .limit(6)
                    .toList()
                    .forEach(CompletableFuture::join);
            assertThat(store.raw.listIndexes().map(index -> index.getString("name")))
                    .containsExactlyInAnyOrder("_id_", "eof_unique_id", "eof_unique_code", "eof_code", "eof_code+id");
            assertThat(store.adaptor.describeSchema(List.of(definition))).hasSize(5);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void equalityIsExactAndUsesAnIndex(boolean ourSchema) {
        try (Store store = new Store(TestServers.mongodb(), ATTRIBUTES)) {
            if (ourSchema) {
                store.create();
            } else {
                store.database.runCommand(Document.parse("{create: 'Thing', collation: {locale: 'en', strength: 1}}"));
                store.raw.createIndex(new Document("code", 1));
            }
            store.holding("{id: -1, code: 'É'}", "{id: -2, code: 'e'}")
                    .holding(IntStream.range(0, 50)
                            .mapToObj(i -> "{id: " + i + ", code: 'x" + i + "'}")
                            .toArray(String[]::new));
            store.database.runCommand(new Document("profile", 2));
            assertThat(store.channel
                            .select(store.where("code", "e").withOrders(List.of()))
                            .toList())
                    .containsExactly(row(-2, "e"));
            Document profile = store.database
                    .getCollection("system.profile")
                    .find(Document.parse("{'command.find': 'Thing'}"))
                    .first();
            assertThat(profile.getInteger("docsExamined")).isLessThanOrEqualTo(2);
            assertThat(profile.getInteger("keysExamined")).isLessThanOrEqualTo(4);
            assertThat(store.save(store.update("code", "f", List.of("code"), -1, "e")))
                    .isZero();
        }
    }

    @Test
    void moreLongKeysThanFitIntoARequestAreFound() {
        try (ForeignCollection things = new ForeignCollection(TestServers.mongodb())) {
            List<String> texts =
                    IntStream.range(0, 3000).mapToObj(i -> i + "x".repeat(6000)).toList();
            things.holding("{_id: 1, s: '" + texts.get(2999) + "'}, {_id: 2, s: 'other'}")
                    .introspect();
            things.save(context -> assertThat(
                            ForeignCollection.only(context, "s in %@", texts).valueForKey("id"))
                    .isEqualTo(1));
        }
    }
}
