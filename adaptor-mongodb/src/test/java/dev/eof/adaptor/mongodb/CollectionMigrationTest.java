package dev.eof.adaptor.mongodb;

import static dev.eof.adaptor.mongodb.Migrating.thing;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.Migration;
import dev.eof.access.Schema;
import dev.eof.access.introspection.Introspector;
import dev.eof.api.FetchSpecification;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestServers;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a migration does to collections, with their indexes, validators and views. */
class CollectionMigrationTest {
    private static final String NAME = "{'name': 'name', 'type': 'string', 'renamedFrom': 'title'}";
    private static final String UNIQUE = "{'name': 'title', 'type': 'string', 'required': true, 'unique': true}";
    private static final String UNIQUE_RENAMED = UNIQUE.replace("'title'", "'name', 'renamedFrom': 'title'");

    private final Migrating store = new Migrating(TestServers.mongodb());

    @AfterEach
    void close() {
        store.close();
    }

    private void assertKeepsUnique(String document) {
        assertThatThrownBy(() -> store.holding(document)).hasMessageContaining("duplicate key");
    }

    @Test
    void valuesStayUniqueThroughARenameThatIsKilledAtEachStep() {
        Schema.createAll(store.open(thing(UNIQUE)));
        store.holding("{_id: 1, title: 'a'}", "{_id: 2, title: 'b'}");
        Migration migration = Migration.of(store.open(thing(UNIQUE_RENAMED)));
        assertThat(migration.steps()).hasSize(3);
        for (int fatal = 1; fatal <= 2; fatal++) {
            AtomicLong left = new AtomicLong(fatal);
            assertThatThrownBy(() -> migration.run((step, rows) -> {
                        if (rows == 0 && left.getAndDecrement() == 0) {
                            throw new IllegalStateException("killed");
                        }
                    }))
                    .hasMessage("killed");
            assertKeepsUnique("{_id: 3, title: 'a', name: 'a'}");
        }
        store.migrate(thing(UNIQUE_RENAMED));
        store.assertHolds("{_id: 1, name: 'a'}", "{_id: 2, name: 'b'}");
        assertThat(store.indexes("Thing")).containsOnlyKeys("eof_unique_name");
        assertKeepsUnique("{_id: 3, name: 'a'}");
    }

    @Test
    void theIndexOfAnEmptyCollectionFollowsARenameAndLetsNullsInOnceTheyAreAllowed() {
        Schema.createAll(store.open(thing(UNIQUE)));
        store.migrate(thing(UNIQUE_RENAMED.replace("'required': true, ", "")));
        assertThat(store.indexes("Thing")).containsOnlyKeys("eof_unique_name", "eof_name");
        store.holding("{_id: 1}", "{_id: 2}", "{_id: 3, name: 'a'}");
        assertKeepsUnique("{_id: 4, name: 'a'}");
    }

    @Test
    void usersIndexesFollowTheirFieldsWithTheirOptions() {
        store.command("{create: 'Thing', collation: {locale: 'en', strength: 2}}");
        store.holding("{_id: 1, title: 'a', n: 1, items: [{s: 1}]}", "{_id: 2, title: 'b', n: 1, items: [{s: 2}]}");
        store.command("""
                {createIndexes: 'Thing', indexes: [
                  {name: 'title_-1_n_1', key: {title: -1, n: 1}},
                  {name: 'skus', key: {'items.s': 1}, unique: true},
                  {name: 'words', key: {title: 'text'}, weights: {title: 3}, collation: {locale: 'simple'}},
                  {name: 'n_1', key: {n: 1}, partialFilterExpression: {title: {$gt: 'a'}}}]}""");
        Map<String, BsonDocument> before = store.indexes("Thing");
        store.migrate(
                thing(NAME + ", {'name': 'lines', 'type': 'list', 'elementType': 'embedded', 'renamedFrom': 'items',"
                        + " 'attributes': [{'name': 'sku', 'type': 'int', 'renamedFrom': 's'}]}"));
        store.assertHolds(
                "{_id: 1, name: 'a', n: 1, lines: [{sku: 1}]}", "{_id: 2, name: 'b', n: 1, lines: [{sku: 2}]}");
        assertThat(store.indexes("Thing").values())
                .containsExactlyInAnyOrderElementsOf(before.values().stream()
                        .map(index -> BsonDocument.parse(
                                index.toJson().replace("title", "name").replace("items.s", "lines.sku")))
                        .toList());
    }

    @Test
    void anIndexThatAKilledStepHasDroppedIsMadeAgain() {
        store.holding("{_id: 1, name: 'a'}");
        store.database
                .getCollection("EOF_MIGRATIONS", BsonDocument.class)
                .insertOne(
                        BsonDocument.parse(
                                "{_id: {collection: 'Thing', rebuilding: 'mine'}, specification: '{key: {name: 1}, name: \"mine\", unique: true}'}"));
        store.migrate(thing(NAME));
        assertThat(store.indexes("Thing")).containsOnlyKeys("mine");
        assertKeepsUnique("{_id: 2, name: 'a'}");
    }

    @Test
    void aValidatorFollowsARenameAndHasItsSayOnOtherChanges() {
        String validator = "{$jsonSchema: {required: ['title'], additionalProperties: false, properties: {_id: {},"
                + " title: {bsonType: 'string'}}}, title: {$ne: ''}, $expr: {$ne: ['$title', 'x']}}";
        store.command("{create: 'Thing', validator: " + validator + "}");
        store.holding("{_id: 1, title: '1'}");
        store.assertRefused(thing(NAME + ", {'name': 'n', 'type': 'int', 'default': 1}"), "validator", "key 1");
        store.assertRefused(thing(NAME.replace("string", "decimal")), "validator", "key 1");
        store.assertRefused(thing(NAME.replace("'type'", "'externalName': 'a.b', 'type'")), "validator", "title");
        store.migrate(thing(NAME));
        store.assertHolds("{_id: 1, name: '1'}");
        assertThat(store.database
                        .listCollections(BsonDocument.class)
                        .filter(BsonDocument.parse("{name: 'Thing'}"))
                        .first()
                        .getDocument("options")
                        .get("validator"))
                .isEqualTo(BsonDocument.parse(validator.replace("title", "name")));
    }

    @Test
    void aChangeThatWouldBreakAUsersUniqueIndexIsRefused() {
        store.holding("{_id: 1, n: 1}", "{_id: 2, n: '1'}");
        store.command("{createIndexes: 'Thing', indexes: [{name: 'mine', key: {n: 1}, unique: true}]}");
        store.assertRefused(thing("{'name': 'n', 'type': 'int'}"), "mine", "2 rows");
    }

    @Test
    void aRenamedCollectionKeepsItsIndexesAndViews() {
        Schema.createAll(store.open(thing(UNIQUE)));
        store.holding("{_id: 1, title: 'a'}");
        store.command("{create: 'joined', viewOn: 'Thing', pipeline: [{$unionWith: 'Thing'},"
                + " {$lookup: {from: 'Thing', pipeline: [], as: 'all'}}, {$unwind: '$all'}]}");
        String model = thing(UNIQUE_RENAMED, "'externalName': 'things'", "'renamedFrom': 'Thing'");
        assertThatThrownBy(
                        () -> store.open(model).transaction(context -> context.fetch(FetchSpecification.of("Thing"))))
                .hasMessageContaining("eof migrate");
        store.migrate(model);
        assertThat(store.database.listCollectionNames()).doesNotContain("Thing");
        assertThat(store.indexes("things")).containsOnlyKeys("eof_unique_name");
        assertThat(store.database.getCollection("joined").countDocuments(BsonDocument.parse("{'all.name': 'a'}")))
                .isEqualTo(2);
    }

    @Test
    void whatTheServerCannotDoIsRefusedBeforehand() {
        store.holding("{_id: 1, title: 'a'}");
        store.command("{create: 'titles', viewOn: 'Thing', pipeline: [{$project: {t: '$title'}}]}");
        store.assertRefused(thing(NAME), "view titles");
        store.assertRefused(thing(NAME.replace("title", "t"), "'externalName': 'titles'"), "view");
        store.assertRefused(
                thing("{'name': 'n', 'type': 'int'}").replace("'_id', 'type': 'int'", "'_id', 'type': 'string'"),
                "_id");
        store.assertRefused(
                thing("{'name': 'n', 'type': 'int'}").replace("'externalName': '_id'", "'renamedFrom': '_id'"), "_id");
        store.command("{create: 'series', timeseries: {timeField: 'at'}}");
        store.command("{insert: 'series', documents: [{_id: 1, at: {$date: '2020-01-01T00:00:00Z'}, title: 'a'}]}");
        store.assertRefused(thing(NAME, "'externalName': 'series'"), "time series");
    }

    @ParameterizedTest
    @ValueSource(strings = {"capped: true, size: 100000", "clusteredIndex: {key: {_id: 1}, unique: true}"})
    void cappedAndClusteredCollectionsMigrate(String options) {
        store.command("{create: 'old', " + options + "}");
        store.command("{insert: 'old', documents: [{_id: 1, title: 'a'}, {_id: 2, title: 1.5}]}");
        store.migrate(thing(
                NAME + ", {'name': 'n', 'type': 'int', 'default': 1, 'required': true}",
                "'renamedFrom': 'old'",
                "'indexes': [['n']]"));
        store.assertHolds("{_id: 1, name: 'a', n: 1}", "{_id: 2, name: '1.5', n: 1}");
    }

    @Test
    void aPrimaryKeyBesideTheIdIsRenamedAndConverted() {
        String model = "{'name': 'Thing', 'primaryKey': ['id'], 'attributes': [{'name': 'id', 'type': %s}]}";
        Schema.createAll(store.open(model.formatted("'int', 'externalName': 'no'")));
        store.holding("{_id: 1, no: 7}", "{_id: 2, no: 8}");
        store.migrate(model.formatted("'string', 'renamedFrom': 'no'"));
        store.assertHolds("{_id: 1, id: '7'}", "{_id: 2, id: '8'}");
        assertThat(store.indexes("Thing")).containsOnlyKeys("eof_unique_id");
    }

    @Test
    void documentsThatWouldBeTooLargeAreRefused() {
        store.things.insertOne(BsonDocument.parse("{_id: 1, box: {n: '1.5'}}"));
        store.things.updateOne(
                new BsonDocument(),
                new BsonDocument(
                        "$set", new BsonDocument("box.text", new BsonString("x".repeat(16 * 1024 * 1024 - 100)))));
        store.assertRefused(
                thing("{'name': 'n', 'type': 'string', 'default': '" + "x".repeat(200) + "'}"), "16 MB", "key 1");
        store.assertRefused(thing("{'name': 'n', 'externalName': 'box.n', 'type': 'decimal'}"), "7 MB", "key 1");
    }

    @Test
    void declaredIndexesAreMadeWithTheirDirectionsUnlessOneCoversThem() {
        String model = thing(
                UNIQUE + ", {'name': 'a', 'type': 'int'}, {'name': 'b', 'type': 'int'}",
                "'indexes': [['a'], ['a', '-b'], ['-a', 'b'], ['a', 'b'], ['-b']]");
        ObjectStoreCoordinator coordinator = store.open(model);
        Schema.createAll(coordinator);
        assertThat(store.indexes("Thing")).containsOnlyKeys("eof_unique_title", "eof_a+-b", "eof_a+b", "eof_-b");
        assertThat(Schema.of(coordinator, "m").script())
                .filteredOn(line -> line.contains("\"Thing\").createIndex"))
                .hasSize(4);
        assertThat(Migration.of(coordinator).steps()).isEmpty();
        store.holding("{_id: 1, title: 'a', a: 1}");
        assertThat(Migration.of(store.open(Introspector.of("m", ConnectionSettings.of(store.url))
                                .introspect()
                                .modelGroup()))
                        .steps())
                .isEmpty();

        store.things.dropIndexes();
        store.things.createIndex(BsonDocument.parse("{a: -1, b: -1, c: 1}"));
        store.migrate(model);
        assertThat(store.indexes("Thing")).containsOnlyKeys("eof_unique_title", "eof_a+-b", "a_-1_b_-1_c_1", "eof_-b");
        assertThat(store.indexes("Thing").get("eof_a+-b").getDocument("key").toJson())
                .isEqualTo("{\"a\": 1, \"b\": -1}");
    }
}
