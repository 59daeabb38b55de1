package dev.eof.conformance.kit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.client.MongoCollection;
import dev.eof.access.Migration;
import dev.eof.access.Schema;
import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.Write;
import dev.eof.access.introspection.Introspection;
import dev.eof.access.introspection.Introspector;
import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.LockException;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.StoreException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.model.Table;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.ShardedCluster;
import dev.eof.testing.TestStore;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.bson.Document;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

/** MongoDB through a router, with collections that are spread over two shards. */
class ShardedMongodbTest {
    private static final String CUSTOMERS = """
            {"name": "shop", "entities": [{"name": "Customer", "externalName": "customer", "primaryKey": ["id"],
              "version": "version", "attributes": [
                {"name": "id", "externalName": "_id", "type": "%s"}, {"name": "tenant", "type": "string"},
                {"name": "email", "type": "string", "unique": true}, {"name": "visits", "type": "long"},
                {"name": "tags", "type": "list", "elementType": "string"}, {"name": "version", "type": "int"}]}]}""";

    private static final FetchSpecification<EnterpriseObject> ALL =
            FetchSpecification.of("Customer").orderBy(SortOrdering.ascending("id"));

    private static ShardedCluster cluster;

    @BeforeAll
    static void start() {
        cluster = ShardedCluster.start();
    }

    @AfterAll
    static void stop() {
        if (cluster != null) {
            cluster.close();
        }
    }

    /** Its shard keys are a primary key, part of one, a unique value, a field that the model lacks, and one that changes. */
    @Nested
    class Kit extends KitOnStore {
        Kit() {
            super(TestStore.MONGODB, "MONGODB");
        }

        @Override
        protected String newStore(Path folder) {
            String url = cluster.newDatabase();
            cluster.shardByHash(url, "Item", "id");
            cluster.shardByRange(url, "Part", "itemId", 2);
            cluster.shardByHash(url, "Label", "name");
            cluster.shardByHash(url, "Owner", "_id");
            cluster.shardByHash(url, "order", "group");
            return url;
        }
    }

    @Nested
    class ByTenant {
        private final String url = cluster.newDatabase();
        private final MongoCollection<Document> raw = cluster.database(url).getCollection("customer");
        private final ObjectStoreCoordinator coordinator = open(url, "int");

        @BeforeEach
        void shard() {
            cluster.shardByRange(url, "customer", "tenant", "m");
            raw.insertMany(List.of(
                    Document.parse("{_id: 1, tenant: 'abe', email: 'a', visits: 1, version: 1}"),
                    Document.parse("{_id: 2, tenant: 'bob', email: 'b', visits: 1, version: 1}"),
                    Document.parse("{_id: 3, tenant: 'zed', email: 'z', visits: 1, version: 1}")));
        }

        @AfterEach
        void close() {
            coordinator.close();
        }

        @Test
        void aWriteGoesToItsShardAloneUntilItMovesThere() {
            try (EditingContext context = coordinator.newEditingContext()) {
                List<EnterpriseObject> onA = context.fetch(ALL.where(Qualifier.parse("tenant < 'm'")));
                long before = requestsTo("b", raw);
                onA.forEach(each -> each.takeValueForKey(2, "visits"));
                context.saveChanges();
                onA.forEach(each -> each.takeValueForKey(List.of("x"), "tags"));
                context.saveChanges();
                assertThat(requestsTo("b", raw)).isEqualTo(before);

                onA.forEach(each -> each.takeValueForKey("zoe", "tenant"));
                context.saveChanges();
                assertThat(requestsTo("b", raw)).isGreaterThan(before);
            }
            assertThat(raw.countDocuments(Document.parse("{tenant: 'zoe', visits: 2, tags: ['x']}")))
                    .isEqualTo(2);
            assertThat(raw.countDocuments()).isEqualTo(3);
        }

        @Test
        void anInsertLooksAtOtherShardsOnlyForAKeyThatTheProgramChose() {
            raw.deleteMany(new Document());
            try (var byObjectId = open(url, "objectId")) {
                long before = requestsTo("b", raw);
                byObjectId.transaction(context -> context.create("Customer").takeValueForKey("abe", "tenant"));
                assertThat(requestsTo("b", raw)).isEqualTo(before);
                String id = raw.find().first().getObjectId("_id").toHexString();
                assertThatThrownBy(() -> register(byObjectId.newEditingContext(), id, "zed", null))
                        .isInstanceOf(ConstraintException.class);
            }
        }

        @Test
        void anotherProcessEndsATransactionByItsName() {
            Table table = coordinator.modelGroup().entity("Customer").table();
            try (Adaptor adaptor = Fixture.openByUrl(ConnectionSettings.of(url));
                    AdaptorChannel writer = adaptor.openChannel();
                    AdaptorChannel other = adaptor.openChannel()) {
                writer.begin();
                writer.write(Write.insert(table, table.primaryKey(), List.<Object[]>of(new Object[] {9})));
                other.abortTransaction(writer.transactionName().orElseThrow());
                assertThatThrownBy(writer::commit).isInstanceOf(StoreException.class);
            }
            assertThat(raw.countDocuments()).isEqualTo(3);
        }

        @Test
        void keysAndUniqueValuesStayUniqueAcrossShards() {
            Schema.createAll(coordinator);
            assertThat(raw.listIndexes().map(index -> index.getString("name"))).contains("eof_email");
            assertThatThrownBy(() -> register(coordinator.newEditingContext(), 1, "zed", "new"))
                    .isInstanceOf(ConstraintException.class);
            assertThatThrownBy(() -> register(coordinator.newEditingContext(), 9, "zed", "a"))
                    .isInstanceOf(ConstraintException.class);
            try (EditingContext first = coordinator.newEditingContext()) {
                first.fetch(ALL.where(Qualifier.parse("tenant = 'zed'")).locking());
                register(coordinator.newEditingContext(), 4, "zed", "twin");
                assertThatThrownBy(() -> register(first, 5, "zed", "twin")).isInstanceOf(LockException.class);
            }
            assertThat(raw.countDocuments()).isEqualTo(4);
        }

        @Test
        void aMigrationReachesEveryShardAndSparesTheShardKey() {
            Schema.createAll(coordinator);
            assertThat(Migration.of(coordinator).steps()).isEmpty();
            String next = CUSTOMERS
                    .formatted("int")
                    .replace("\"externalName\": \"customer\"", "\"renamedFrom\": \"customer\"")
                    .replace("\"email\"", "\"mail\", \"renamedFrom\": \"email\"")
                    .replace("\"long\"}", "\"long\"}, {\"name\": \"rank\", \"type\": \"int\", \"default\": 2}")
                    .replace(
                            "{\"name\": \"visits\", \"type\": \"long\"", "{\"name\": \"visits\", \"type\": \"string\"");
            raw.updateOne(Document.parse("{_id: 3, tenant: 'zed'}"), Document.parse("{$set: {visits: 1.5}}"));
            String moved = next.replace("\"tenant\"", "\"owner\", \"renamedFrom\": \"tenant\"");
            try (var refused =
                            ObjectStoreCoordinator.open(ModelGroup.parse(moved).withUrl("shop", url));
                    var changed =
                            ObjectStoreCoordinator.open(ModelGroup.parse(next).withUrl("shop", url))) {
                assertThatThrownBy(Migration.of(refused)::run).hasMessageContaining("shard key");
                Migration.of(changed).run();
                assertThat(Migration.of(changed).steps()).isEmpty();
            }
            MongoCollection<Document> renamed = cluster.database(url).getCollection("Customer");
            assertThat(renamed.find().sort(Document.parse("{_id: 1}")))
                    .containsExactly(
                            Document.parse("{_id: 1, tenant: 'abe', mail: 'a', visits: '1', version: 1, rank: 2}"),
                            Document.parse("{_id: 2, tenant: 'bob', mail: 'b', visits: '1', version: 1, rank: 2}"),
                            Document.parse("{_id: 3, tenant: 'zed', mail: 'z', visits: '1.5', version: 1, rank: 2}"));
            assertThat(renamed.listIndexes().map(index -> index.getString("name")))
                    .contains("eof_mail")
                    .doesNotContain("eof_email");
        }

        @Test
        void aTransactionReadsOneStateOfAllShards() {
            try (EditingContext context = coordinator.newEditingContext()) {
                context.fetch(ALL.where(Qualifier.parse("tenant = 'abe'")).locking());
                raw.updateOne(Document.parse("{_id: 3, tenant: 'zed'}"), Document.parse("{$set: {visits: 9}}"));
                assertThat(context.fetch(ALL))
                        .extracting(each -> each.valueForKey("visits"))
                        .containsExactly(1L, 1L, 1L);
            }
        }

        @Test
        void anIdThatNeverRepeatsStaysTheIntrospectedKey() {
            Introspection found =
                    Introspector.of("shop", ConnectionSettings.of(url)).introspect();
            assertThat(found.warnings()).singleElement().asString().contains("is _id, which is a guess");
            try (var introspected = ObjectStoreCoordinator.open(found.modelGroup())) {
                introspected.transaction(context -> {
                    context.find("Customer", 1).orElseThrow().takeValueForKey("zoe", "tenant");
                    context.create("Customer").takeValueForKey("amy", "tenant");
                });
            }
            assertThat(raw.find(Document.parse("{_id: 1}")).first()).containsEntry("tenant", "zoe");
            assertThat(raw.distinct("_id", Long.class)).hasSize(4);
        }

        @Test
        void anIntrospectedKeyTellsTenantsApart() {
            raw.insertOne(Document.parse("{_id: 1, tenant: 'zed', email: 'y'}"));
            assertThatThrownBy(() -> coordinator.transaction(context -> context.fetch(ALL)))
                    .hasMessageContaining("in the place of the other");
            Introspection found =
                    Introspector.of("shop", ConnectionSettings.of(url)).introspect();
            assertThat(found.warnings()).singleElement().asString().contains("shard key");
            try (var introspected = ObjectStoreCoordinator.open(found.modelGroup())) {
                introspected.transaction(context ->
                        context.deleteObject(context.find("Customer", "zed", 1).orElseThrow()));
            }
            assertThat(raw.find().map(document -> document.getString("email")))
                    .containsExactlyInAnyOrder("a", "b", "z");
        }

        @Test
        void anAccountThatCannotSeeTheShardKeyStillSavesRightly() {
            cluster.admin(Document.parse("""
                    {configureFailPoint: 'failCommand', mode: 'alwaysOn',
                     data: {failCommands: ['find'], namespace: 'config.collections', errorCode: 13}}"""));
            try {
                Schema.createAll(coordinator);
                assertThatThrownBy(() -> register(coordinator.newEditingContext(), 1, "zed", "new"))
                        .isInstanceOf(ConstraintException.class);
                coordinator.transaction(
                        context -> context.fetch(ALL).forEach(each -> each.takeValueForKey("zoe", "tenant")));
                assertThat(raw.countDocuments(new Document("tenant", "zoe"))).isEqualTo(3);
                assertThat(Introspector.of("shop", ConnectionSettings.of(url))
                                .introspect()
                                .warnings())
                        .singleElement()
                        .asString()
                        .contains("a guess");
            } finally {
                cluster.admin(Document.parse("{configureFailPoint: 'failCommand', mode: 'off'}"));
            }
        }
    }

    @Test
    void anUpdateByAHashedObjectIdGoesToOneShard() {
        String url = cluster.newDatabase();
        cluster.shardByHash(url, "customer", "_id");
        MongoCollection<Document> raw = cluster.database(url).getCollection("customer");
        raw.insertMany(
                Stream.generate(() -> new Document("version", 1)).limit(10).toList());
        try (var coordinator = open(url, "objectId");
                EditingContext context = coordinator.newEditingContext()) {
            List<EnterpriseObject> customers = context.fetch(ALL);
            long before = requestsTo("a", raw) + requestsTo("b", raw);
            for (EnterpriseObject customer : customers) {
                customer.takeValueForKey(2, "visits");
                context.saveChanges();
            }
            assertThat(requestsTo("a", raw) + requestsTo("b", raw) - before).isEqualTo(10);
            for (EnterpriseObject customer : customers) {
                customer.takeValueForKey(List.of("x"), "tags");
                context.saveChanges();
            }
            assertThat(requestsTo("a", raw) + requestsTo("b", raw) - before)
                    .as("after a read and a write more for each")
                    .isEqualTo(30);

            String text = "650000000000000000000001";
            raw.insertOne(new Document("_id", text).append("version", 1));
            context.find("Customer", text).orElseThrow().takeValueForKey(7, "visits");
            context.saveChanges();
            assertThat(raw.countDocuments(new Document("_id", text).append("visits", 7)))
                    .isOne();
        }
    }

    private static ObjectStoreCoordinator open(String url, String keyType) {
        return ObjectStoreCoordinator.open(
                ModelGroup.parse(CUSTOMERS.formatted(keyType)).withConnection("shop", ConnectionSettings.of(url)));
    }

    private static void register(EditingContext context, Object id, String tenant, String email) {
        try (context) {
            EnterpriseObject customer = context.create("Customer");
            customer.takeValueForKey(id, "id");
            customer.takeValueForKey(tenant, "tenant");
            customer.takeValueForKey(email, "email");
            context.saveChanges();
        }
    }

    private static long requestsTo(String shard, MongoCollection<Document> collection) {
        return cluster.requestsTo(shard, collection.getNamespace().getFullName());
    }
}
