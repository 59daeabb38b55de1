package dev.eof.adaptor.mongodb;

import static dev.eof.adaptor.mongodb.Store.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import de.bwaldvogel.mongo.MongoServer;
import de.bwaldvogel.mongo.backend.memory.MemoryBackend;
import dev.eof.access.adaptor.Capability;
import dev.eof.api.ConstraintException;
import dev.eof.api.Qualifier.Operator;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.api.value.LikePattern;
import dev.eof.testing.Server;
import dev.eof.testing.TestServers;
import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.Test;

class WithoutTransactionsTest {
    @Test
    void aStandaloneServerWorks() {
        readsAndWrites(TestServers.mongodbStandalone());
    }

    private static void migrates(Server server) {
        try (Migrating store = new Migrating(server)) {
            store.holding("{_id: 1, title: 'a'}", "{_id: 2}");
            store.migrate(Migrating.thing(
                    "{'name': 'name', 'type': 'string', 'renamedFrom': 'title', 'required': true, 'default': 'b'}"));
            store.assertHolds("{_id: 1, name: 'a'}", "{_id: 2, name: 'b'}");
        }
    }

    @Test
    void theImitationWorks() {
        MongoServer imitation = new MongoServer(new MemoryBackend());
        try {
            imitation.bind("127.0.0.1", 0);
            Server server = new Server() {
                private int databases;

                @Override
                public String newDatabase() {
                    return "mongodb://127.0.0.1:" + imitation.getLocalAddress().getPort() + "/test" + ++databases;
                }

                @Override
                public boolean isImitation() {
                    return true;
                }
            };
            readsAndWrites(server);
            migrates(server);
        } finally {
            imitation.shutdownNow();
        }
    }

    private static void readsAndWrites(Server server) {
        try (Store store = new Store(server, """
                {'name': 'id', 'type': 'int'}, {'name': 'name', 'type': 'string', 'unique': true},
                {'name': 'price', 'externalName': 'cost.net', 'type': 'decimal', 'precision': 9, 'scale': 2},
                {'name': 'tags', 'type': 'list', 'elementType': 'string'}""")) {
            assertThat(store.adaptor.capabilities())
                    .contains(Capability.ROW_LOCKS)
                    .doesNotContain(Capability.TRANSACTIONS);
            assertThatThrownBy(() -> store.column("id")).hasMessageContaining("eof schema --create");
            BigDecimal price = new BigDecimal("0.99");
            store.create()
                    .create()
                    .channel
                    .load(
                            store.definition(),
                            Cursor.of(List.of(
                                    row(1, "bea", price, List.of("x")),
                                    row(2, null, null, null),
                                    row(3, null, BigDecimal.TEN, List.of()))));
            store.holding("{id: 4, name: 'al', cost: null}");

            assertThat(store.column("price")).containsExactly(price, null, new BigDecimal("10.00"), null);
            assertThat(store.save(store.update("price", price, List.of("name", "price"), 4, "al", null)))
                    .isOne();
            assertThat(store.save(store.update("name", "bee", List.of("price", "tags"), 1, price, List.of("x"))))
                    .isOne();
            assertThat(store.save(store.update("name", "cy", List.of("name"), 1, "bea")))
                    .isZero();
            assertThatThrownBy(() -> store.save(store.insert(row(1, null, null, null))))
                    .isInstanceOf(ConstraintException.class);
            assertThatThrownBy(() -> store.save(store.insert(row(5, "al", null, null))))
                    .isInstanceOf(ConstraintException.class);

            Attribute name = store.attribute("name");
            Query byName =
                    store.where("price", price).withOrders(List.of(Order.by(name), Order.by(store.attribute("price"))));
            assertThat(ids(store, byName)).containsExactly(4, 1);
            assertThat(ids(store, byName.withPage(1, 1))).containsExactly(1);
            assertThat(store.channel.count(byName.withOrders(List.of()))).hasValue(2);
            assertThat(ids(store, store.all().withCondition(new Condition.Like(name, LikePattern.of("B*e*", true)))))
                    .containsExactly(1);
            assertThat(ids(store, store.all().withCondition(new Condition.Compare(name, Operator.LESS, "b").not())))
                    .containsExactly(1, 2, 3);
            assertThat(ids(
                            store,
                            store.all()
                                    .withCondition(
                                            new Condition.Compare(store.attribute("price"), Operator.GREATER, price))))
                    .containsExactly(3);
            assertThat(ids(store, store.all().withCondition(new Condition.Or(List.of()))))
                    .isEmpty();
            assertThatThrownBy(() -> store.channel.select(byName.withLocks(true)))
                    .isInstanceOf(UnsupportedByStoreException.class);
            assertThatThrownBy(() -> store.save(store.insert(row(6, "ok", null, null), row(7, "\ud800", null, null))))
                    .isInstanceOf(UnsupportedByStoreException.class);
            assertThat(store.column("id")).containsExactly(1, 2, 3, 4);
        }
    }

    private static List<Object> ids(Store store, Query query) {
        return store.channel.select(query).map(row -> row[0]).toList();
    }
}
