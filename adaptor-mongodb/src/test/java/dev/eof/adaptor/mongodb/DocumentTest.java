package dev.eof.adaptor.mongodb;

import static dev.eof.adaptor.mongodb.Store.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.adaptor.Write;
import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Query;
import dev.eof.api.value.LikePattern;
import dev.eof.testing.TestServers;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.bson.BsonDocument;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DocumentTest {
    private static final String ID = "{'name': 'id', 'externalName': '_id', 'type': 'int'}, ";

    private static Store store(String attributes) {
        return new Store(TestServers.mongodb(), ID + attributes);
    }

    @Test
    void anUpdateKeepsWhatTheModelLacks() {
        String original = """
                {_id: 1, extra: {$numberLong: '5'}, lines: [{old: {$date: '2020-01-01T00:00:00Z'}, n: 'stray', N: 1,
                    geo: {alt: {$numberLong: '3'}, lat: 2.5}, gone: null, odd: {'a.b': [1.0, /x/i], '$type': 'T'}}]}""";
        try (Store store = store("""
                {'name': 'lines', 'type': 'list', 'elementType': 'embedded', 'attributes': [
                    {'name': 'n', 'externalName': 'N', 'type': 'int'},
                    {'name': 'lat', 'externalName': 'geo.lat', 'type': 'double'}]}""").holding(original)) {
            Object read = store.column("lines").get(0);
            Map<Object, Object> line = new LinkedHashMap<>((Map<?, ?>) ((List<?>) read).get(0));
            line.put("n", 2);
            Write write =
                    store.update("lines", store.attribute("lines").toStored(List.of(line)), List.of("lines"), 1, read);
            assertThat(store.save(write)).isOne();
            assertThat(store.raw.find().first()).isEqualTo(BsonDocument.parse(original.replace("N: 1", "N: 2")));
            assertThat(store.save(write))
                    .as("the list is no longer as expected")
                    .isZero();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"{_id: 1}", "{_id: 1, a: null}", "{_id: 1, a: {b: null}}", "{_id: 1, a: {b: {c: null}}}"})
    void aNestedFieldIsSetWhateverIsMissingAboveIt(String document) {
        try (Store store = store("{'name': 'c', 'externalName': 'a.b.c', 'type': 'string'}")
                .holding(document)) {
            assertThat(store.save(store.update("c", null, List.of("c"), 1, null)))
                    .isOne();
            assertThat(store.save(store.update("c", "$x", List.of("c"), 1, null)))
                    .isOne();
            assertThat(store.raw.find().first()).isEqualTo(BsonDocument.parse("{_id: 1, a: {b: {c: '$x'}}}"));
        }
    }

    @Test
    void attributesMayShareAField() {
        try (Store store = store("""
                {'name': 'n', 'externalName': 'a.n', 'type': 'int', 'readOnly': true},
                {'name': 'wide', 'externalName': 'a.n', 'type': 'long', 'readOnly': true},
                {'name': 'a', 'type': 'embedded', 'attributes': [{'name': 'n', 'type': 'int'}]}""").holding("{a: {n: 4}, _id: 1}")) {
            assertThat(store.channel.select(store.all()).toList()).containsExactly(row(1, 4, 4L, Map.of("n", 4)));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            int | 1.5
            int | {$numberLong: '3000000000'}
            long | '7'
            double | {$numberLong: '9007199254740993'}
            decimal | {$numberDecimal: 'NaN'}
            string | ['a']
            date | {$date: '2024-01-01T10:00:00Z'}
            uuid | {$binary: {base64: 'AAAAAAAAAAAAAAAAAAAAAA==', subType: '03'}}
            list', 'elementType': 'int | [1, null]
            """)
    void aValueThatDoesNotFitNamesItsDocument(String type, String stored) {
        try (Store store = store("{'name': 'v', 'type': '" + type + "'}")
                .holding("{_id: 1}", "{_id: 2, v: " + stored + "}", "{_id: 3}")) {
            assertThatThrownBy(() -> store.channel.select(store.all()).toList())
                    .isInstanceOf(StoreException.class)
                    .hasMessageContainingAll("collection Thing", "{\"_id\": 2}", "field v");
        }
    }

    @Test
    void aValueThatCannotBeHeldIsRefusedByName() {
        try (Store store = store(
                        "{'name': 'at', 'type': 'instant'}, {'name': 'd', 'type': 'decimal'}, {'name': 's', 'type': 'string'}")
                .create()) {
            Map.of(
                            row(1, Instant.ofEpochSecond(0, 1), null, null), List.of("Thing.at", "\"precision\": 3"),
                            row(1, Instant.MAX.minusNanos(999_999), null, null), List.of("Thing.at"),
                            row(1, null, new BigDecimal("1".repeat(35)), null), List.of("Thing.d", "34 digits"),
                            row(1, null, BigDecimal.ONE, "x".repeat(17 << 20)), List.of("Thing.s", "16 MB"))
                    .forEach((row, words) -> assertThatThrownBy(() -> store.save(store.insert(row)))
                            .isInstanceOf(UnsupportedByStoreException.class)
                            .hasMessageContainingAll(words.toArray(String[]::new)));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"$where", "a.$.b", "a..b", "a."})
    void aFieldNameIsNeverAnOperator(String name) {
        try (Store store = store("{'name': 'v', 'externalName': '" + name + "', 'type': 'string'}")
                .holding("{_id: 1}")) {
            assertThatThrownBy(() -> store.channel.select(store.where("v", "true")))
                    .isInstanceOf(UnsupportedByStoreException.class)
                    .hasMessageContaining("Thing.v");
        }
    }

    @Test
    void aPatternWithManyRunsFindsItsMatchInLongText() {
        String text = "a".repeat(50_000);
        try (Store store = store("{'name': 's', 'type': 'string'}").create()) {
            store.save(
                    store.insert(row(1, text + "b"), row(2, text + "bc"), row(3, "a".repeat(30) + "b" + text + "b")));
            LikePattern pattern = LikePattern.of("*A".repeat(30) + "*b*a*B", true);
            Query query = store.all().withCondition(new Condition.Like(store.attribute("s"), pattern));
            assertThat(store.channel.select(query).map(row -> row[0]).toList()).containsExactly(3);
        }
    }

    @Test
    void aCursorCrossesBatchesAndAStatementHoldsNoValues() {
        try (Store store = store("{'name': 's', 'type': 'string'}").create()) {
            store.channel.load(
                    store.definition(),
                    Cursor.of(IntStream.range(0, 10_000)
                            .mapToObj(i -> row(i, "private"))
                            .toList()));
            Query query = store.where("s", "private");
            assertThat(store.channel.select(query).toList()).hasSize(10_000);
            store.channel.begin();
            assertThat(store.channel.select(query).toList()).hasSize(10_000);
            assertThat(store.adaptor.describe(query).text())
                    .contains("{\"s\": {\"$eq\": ?}}")
                    .doesNotContain("private");
            assertThat(store.adaptor.describe(query).values()).containsExactly("private");
        }
    }

    @Test
    void aCursorThatIsClosedEarlyIsFreed() throws InterruptedException {
        try (Store store = new Store(TestServers.mongodb(), "{'name': 'id', 'type': 'int'}").create()) {
            store.channel.load(
                    store.definition(),
                    Cursor.of(IntStream.range(0, 16_000).mapToObj(i -> row(i)).toList()));
            List<Document> cursors = List.of(
                    Document.parse("{$currentOp: {idleCursors: true}}"),
                    new Document(
                            "$match",
                            new Document("ns", store.raw.getNamespace().getFullName())));
            Supplier<Document> open =
                    () -> store.client.getDatabase("admin").aggregate(cursors).first();
            try (Cursor<Object[]> rows = store.channel.select(store.all())) {
                assertThat(rows.next()).containsExactly(0);
                assertThat(open.get()).isNotNull();
            }
            for (int tries = 0; tries < 200 && open.get() != null; tries++) {
                Thread.sleep(50);
            }
            assertThat(open.get()).isNull();
        }
    }
}
