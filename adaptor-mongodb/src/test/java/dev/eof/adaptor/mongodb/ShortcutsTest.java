package dev.eof.adaptor.mongodb;

import static dev.eof.adaptor.mongodb.Store.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.adaptor.Write;
import dev.eof.api.LockException;
import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Query;
import dev.eof.testing.TestServers;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.bson.BsonDocument;
import org.bson.Document;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The requests that spare the server its planning give what the general ones give. */
class ShortcutsTest {
    private static final String ATTRIBUTES = "{'name': 'id', 'externalName': '_id', 'type': 'int'},"
            + " {'name': 'price', 'type': 'decimal'}, {'name': 'city', 'externalName': 'at.city', 'type': 'string'}";
    private static final int ROWS = 60;

    private static Store holdingPrices(boolean collated) {
        Store store = new Store(TestServers.mongodb(), ATTRIBUTES);
        if (collated) {
            store.database.runCommand(Document.parse("{create: 'Thing', collation: {locale: 'en', strength: 1}}"));
        }
        return store.holding(IntStream.range(0, ROWS)
                .mapToObj(i -> "{_id: " + i + ", price: {$numberDecimal: '1.5'}, at: {city: 'Ulm'}}")
                .toArray(String[]::new));
    }

    private static Write raise(Store store, int from, int to, boolean comparing) {
        List<Attribute> compared = comparing ? store.table.columns() : store.table.primaryKey();
        return new Write(
                Write.Kind.UPDATE,
                store.table,
                List.of(store.attribute("price")),
                compared,
                IntStream.range(from, to)
                        .mapToObj(i -> new Write.Row(
                                row(i == 9 ? null : new BigDecimal("2.5")),
                                comparing ? row(i, new BigDecimal("1.5"), "Ulm") : row(i)))
                        .toList());
    }

    private static void set(Store store, int id, String fields) {
        store.raw.updateOne(new Document("_id", id), Document.parse("{$set: " + fields + "}"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aLongBatchWritesWhatShortOnesWrite(boolean collated) {
        List<List<BsonDocument>> results = new ArrayList<>();
        for (int size : new int[] {ROWS, ROWS / 3}) {
            try (Store store = holdingPrices(collated)) {
                set(store, 1, "{price: 7}");
                set(store, 2, "{'at.city': 'ULM'}");
                set(store, 3, "{price: 1.5, other: true}");
                store.raw.deleteOne(new Document("_id", 4));
                assertThat(IntStream.range(0, ROWS / size)
                                .map(i -> store.save(raise(store, i * size, (i + 1) * size, true)))
                                .sum())
                        .isEqualTo(ROWS - 3);
                results.add(store.raw.find().into(new ArrayList<>()));
            }
        }
        assertThat(results.get(0)).isEqualTo(results.get(1));
    }

    @Test
    void idsAloneServeUnderADefaultCollation() {
        try (Store store = holdingPrices(true)) {
            assertThat(store.save(raise(store, 0, ROWS, false))).isEqualTo(ROWS);
        }
    }

    @Test
    void aLongBatchConflictsWithAChangeAfterItsSnapshot() {
        try (Store store = holdingPrices(false)) {
            store.channel.begin();
            assertThat(store.column("id")).hasSize(ROWS);
            set(store, 5, "{price: 7}");
            assertThatThrownBy(() -> store.channel.write(raise(store, 0, ROWS, true)))
                    .isInstanceOf(LockException.class);
        }
    }

    @Test
    void aLookupReadsWholeDocumentsUntilOneIsLarge() {
        try (Store store = new Store(TestServers.mongodb(), ATTRIBUTES)) {
            store.holding(
                    "{_id: 1, more: [{price: 3}], at: {zip: 1, city: 'Ulm'}}",
                    "{_id: 2, at: 5, price: 2, photo: '" + "x".repeat(5000) + "'}");
            store.database.runCommand(new Document("profile", 2));
            for (int id : new int[] {1, 2, 1, 2}) {
                assertThat(store.channel
                                .select(store.where("id", id).withOrders(List.of()))
                                .toList())
                        .containsExactly(id == 1 ? row(1, null, "Ulm") : row(2, new BigDecimal(2), null));
            }
            assertThat(projected(store)).containsExactly(false, false, true, true);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 200})
    void aLongQueryReadsWholeDocumentsWhileTheModelMapsMostOfThem(int unmapped) {
        try (Store store = new Store(TestServers.mongodb(), ATTRIBUTES)) {
            store.holding(IntStream.range(0, 600)
                    .mapToObj(
                            i -> "{_id: " + i + ", price: 2, at: {city: 'Ulm'}, more: '" + "x".repeat(unmapped) + "'}")
                    .toArray(String[]::new));
            store.database.runCommand(new Document("profile", 2));
            Query all = Query.of(store.table, store.table.columns(), Condition.always());
            for (int round = 0; round < 4; round++) {
                if (round == 2) {
                    set(store, 7, "{photo: '" + "x".repeat(5000) + "'}");
                }
                assertThat(store.channel.select(all).toList()).hasSize(600).contains(row(7, new BigDecimal(2), "Ulm"));
            }
            assertThat(projected(store)).containsExactly(true, unmapped > 0, unmapped > 0, true);
        }
    }

    /** Whether each query that the server has profiled had a projection. */
    private static List<Boolean> projected(Store store) {
        return store.database
                .getCollection("system.profile")
                .find(Document.parse("{'command.find': 'Thing'}"))
                .map(entry -> entry.get("command", Document.class).containsKey("projection"))
                .into(new ArrayList<>());
    }
}
