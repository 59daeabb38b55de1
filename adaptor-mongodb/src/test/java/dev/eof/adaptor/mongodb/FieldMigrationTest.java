package dev.eof.adaptor.mongodb;

import static dev.eof.adaptor.mongodb.Migrating.thing;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.Migration;
import dev.eof.access.Schema;
import dev.eof.access.introspection.Introspector;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestServers;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.bson.BsonDocument;
import org.bson.BsonInt32;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a migration does to the fields of documents. */
class FieldMigrationTest {
    private static final String RENAMED =
            thing("{'name': 'name', 'type': 'string', 'renamedFrom': ['title', 'label']}");
    private static final String RATED = thing("{'name': 'rating', 'type': 'long', 'default': 3}");

    private final Migrating store = new Migrating(TestServers.mongodb());

    @AfterEach
    void close() {
        store.close();
    }

    @Test
    void aRenameTakesEveryFormerNameAndLeavesTheRest() {
        store.holding(
                "{_id: 1, title: 'a', other: {$numberLong: '1'}}",
                "{_id: 2, label: {$oid: '650000000000000000000001'}}",
                "{_id: 3, title: null, name: 'c'}",
                "{_id: 4, title: 'd', name: null}",
                "{_id: 5, title: 'e', name: 'e', label: 'e'}",
                "{_id: 6, title: null}",
                "{_id: 7}");
        assertThat(Migration.of(store.open(RENAMED)).script()).anyMatch(line -> line.contains("$rename"));
        store.migrate(RENAMED);
        store.assertHolds(
                "{_id: 1, name: 'a', other: {$numberLong: '1'}}",
                "{_id: 2, name: {$oid: '650000000000000000000001'}}",
                "{_id: 3, name: 'c'}",
                "{_id: 4, name: 'd'}",
                "{_id: 5, name: 'e'}",
                "{_id: 6, name: null}",
                "{_id: 7}");
    }

    @Test
    void differentValuesUnderTwoNamesAreRefused() {
        store.holding("{_id: 1, title: 'a'}", "{_id: 2, title: 'a', name: 'b'}");
        store.assertRefused(RENAMED, "Thing.name", "key 2");
    }

    @Test
    void everyChangeReachesIntoListsAndEmbeddedEntities() {
        store.holding(
                "{_id: 1, items: [{qty: '2', x: 1.0, box: {w: 1, tags: [1, '2']}}, {qty: 3, note: null, box: null}]}",
                "{_id: 2, lines: [{count: '4', box: {}}]}",
                "{_id: 3, items: []}",
                "{_id: 4}");
        store.migrate(thing("{'name': 'n', 'type': 'int'}") + """
                , {'name': 'Line', 'embeddedIn': {'entity': 'Thing', 'name': 'lines'}, 'renamedFrom': 'items',
                  'indexes': [['-count', 'note']], 'attributes': [
                  {'name': 'count', 'type': 'int', 'renamedFrom': 'qty'},
                  {'name': 'note', 'type': 'string', 'required': true, 'default': '$x \\"y\\" \\\\ // \\n'},
                  {'name': 'box', 'type': 'embedded', 'attributes': [
                    {'name': 'width', 'externalName': 'size.width', 'type': 'decimal', 'renamedFrom': 'w'},
                    {'name': 'weight', 'type': 'double', 'default': 2},
                    {'name': 'tags', 'type': 'list', 'elementType': 'string'}]}]}""");
        String note = "note: '$x \"y\" \\\\ // \\n'";
        store.assertHolds(
                "{_id: 1, lines: [{count: 2, x: 1.0, " + note
                        + ", box: {size: {width: 1}, weight: 2.0, tags: ['1', '2']}}," + " {count: 3, " + note
                        + ", box: null}]}",
                "{_id: 2, lines: [{count: 4, " + note + ", box: {weight: 2.0}}]}",
                "{_id: 3, lines: []}",
                "{_id: 4}");
        assertThat(store.indexes("Thing").values())
                .extracting(index -> index.getDocument("key").toJson())
                .containsExactly("{\"lines.count\": -1, \"lines.note\": 1}");
    }

    @Test
    void dottedAndVerbatimNamesAndFormsMigrate() {
        store.holding(
                "{_id: 1, 'No. of rooms': 2, address: 'High St', zip: {code: 'Z'}, cost: 5, pet: {n: 7}, a: {b: 1, c: 2}}",
                "{_id: 2, address: {street: 'Low St'}, pet: [{n: 'x'}]}");
        store.migrate(thing("""
                {'name': 'rooms', 'type': 'int', 'renamedFrom': 'No. of rooms'},
                {'name': 'street', 'externalName': 'address.street', 'type': 'string', 'renamedFrom': 'address'},
                {'name': 'city', 'externalName': 'address.city', 'type': 'string', 'default': 'Rome'},
                {'name': 'zip', 'type': 'string', 'renamedFrom': 'zip.code'},
                {'name': 'b', 'type': 'int', 'renamedFrom': 'a.b'},
                {'name': 'cost', 'externalName': '$ a.m.', 'verbatim': true, 'type': 'decimal', 'renamedFrom': 'cost'},
                {'name': 'owner', 'type': 'string', 'form': 'objectId', 'default': '650000000000000000000001'},
                {'name': 'pet', 'type': 'list', 'form': 'mixed', 'elementType': 'embedded', 'attributes': [
                  {'name': 'name', 'type': 'string', 'form': 'mixed', 'renamedFrom': 'n'}]}"""));
        String owner = ", owner: {$oid: '650000000000000000000001'}}";
        store.assertHolds(
                "{_id: 1, rooms: 2, address: {street: 'High St', city: 'Rome'}, zip: 'Z', '$ a.m.': 5, pet: {name: 7}, a: {c: 2}, b: 1"
                        + owner,
                "{_id: 2, address: {street: 'Low St', city: 'Rome'}, pet: [{name: 'x'}]" + owner);
    }

    @Test
    void aPlainValueInTheWayIsRefused() {
        store.holding("{_id: 1, address: 'High St'}");
        store.assertRefused(
                thing("{'name': 'city', 'externalName': 'address.city', 'type': 'string', 'default': 'Rome'}"),
                "Thing.city");
    }

    @Test
    void typesThatTheServerCannotConvertExactlyAreStreamed() {
        store.holding(
                "{_id: 1, price: '1.5', parts: [{made: '2020-01-02', k: {$numberLong: '1'}}], code: 1.5}",
                "{_id: 2, price: 2, parts: [{made: null}, {}], code: 'x'}");
        String model = thing("""
                {'name': 'price', 'type': 'decimal', 'scale': 2}, {'name': 'code', 'type': 'string'},
                {'name': 'parts', 'type': 'list', 'elementType': 'embedded', 'attributes': [{'name': 'made', 'type': 'date'}]}""");
        assertThat(Migration.of(store.open(model)).script()).allMatch(line -> line.startsWith("//"));
        store.migrate(model);
        store.assertHolds(
                "{_id: 1, price: {$numberDecimal: '1.50'}, code: '1.5',"
                        + " parts: [{made: {$date: '2020-01-02T00:00:00Z'}, k: {$numberLong: '1'}}]}",
                "{_id: 2, price: 2, parts: [{made: null}, {}], code: 'x'}");
    }

    @Test
    void theServerConvertsWhatItCanExactly() {
        store.holding(
                "{_id: 1, a: true, b: '-7', c: 1}", "{_id: 2, a: {$numberLong: '5'}, b: true, c: {$numberLong: '0'}}");
        store.migrate(thing(
                "{'name': 'a', 'type': 'string'}, {'name': 'b', 'type': 'long'}, {'name': 'c', 'type': 'boolean'}"));
        store.assertHolds(
                "{_id: 1, a: 'true', b: {$numberLong: '-7'}, c: true}",
                "{_id: 2, a: '5', b: {$numberLong: '1'}, c: false}");
    }

    @Test
    void whatBsonCannotHoldIsRefused() {
        store.holding("{_id: 1, at: '2020-01-02T03:04:05.000001Z'}");
        store.assertRefused(thing("{'name': 'at', 'type': 'instant'}"), "Thing.at", "key 1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"'type': 'int'", "'type': 'decimal'", "'type': 'string', 'renamedFrom': 'old'"})
    void aValueThatIsWrittenAfterTheCheckFailsTheStep(String declaration) {
        store.holding("{_id: 1, n: '7', old: '7'}");
        Migration migration = Migration.of(store.open(thing("{'name': 'n', " + declaration + "}")));
        assertThatThrownBy(() -> migration.run((step, rows) ->
                        store.things.updateOne(new BsonDocument(), BsonDocument.parse("{$set: {n: '007'}}"))))
                .hasMessageContaining("after the migration had checked");
        store.assertHolds("{_id: 1, n: '007', old: '7'}");
    }

    @Test
    void anAdditionThatIsKilledInItsMiddleIsFinished() {
        store.things.insertMany(IntStream.range(0, 2500)
                .mapToObj(id -> new BsonDocument("_id", new BsonInt32(id)))
                .toList());
        assertThatThrownBy(() -> Migration.of(store.open(RATED)).run((step, rows) -> {
                    if (rows > 0) {
                        throw new IllegalStateException("killed");
                    }
                }))
                .hasMessage("killed");
        assertThat(store.things.countDocuments(BsonDocument.parse("{rating: 3}")))
                .isBetween(1L, 2499L);
        assertThat(store.database
                        .getCollection("EOF_MIGRATIONS", BsonDocument.class)
                        .find())
                .containsExactly(BsonDocument.parse("{_id: {collection: 'Thing', adding: 'rating'}}"));
        assertThat(Introspector.of("m", ConnectionSettings.of(store.url))
                        .introspect()
                        .json())
                .doesNotContain("EOF_");
        store.migrate(RATED);
        assertThat(store.things.countDocuments(BsonDocument.parse("{rating: {$type: 'long'}}")))
                .isEqualTo(2500);
    }

    @Test
    void eachEntityOfACollectionGetsItsOwnDefaultWhateverItsId() {
        store.holding("{_id: 1, kind: 'cat'}", "{_id: 'two', kind: 'dog'}", "{_id: {a: 3}, kind: 'cat'}");
        store.migrate("""
                {'name': 'Thing', 'abstract': true, 'primaryKey': ['id'], 'attributes': [
                  {'name': 'id', 'externalName': '_id', 'type': 'string', 'form': 'literal'}, {'name': 'kind', 'type': 'string'}]},
                {'name': 'Cat', 'parent': 'Thing', 'restrictingQualifier': 'kind = \\"cat\\"', 'attributes': [
                  {'name': 'lives', 'type': 'int', 'default': 9}, {'name': 'toy', 'externalName': 'has.toy', 'type': 'string', 'default': 'ball'}]},
                {'name': 'Dog', 'parent': 'Thing', 'restrictingQualifier': 'kind = \\"dog\\"', 'attributes': [
                  {'name': 'lives', 'type': 'int', 'default': 1}]}""");
        store.assertHolds(
                "{_id: 1, kind: 'cat', lives: 9, has: {toy: 'ball'}}",
                "{_id: 'two', kind: 'dog', lives: 1}",
                "{_id: {a: 3}, kind: 'cat', lives: 9, has: {toy: 'ball'}}");
    }

    @Test
    void everyWayOfWritingSpellsOutTheNullOfAnAttributeWithADefault() {
        String model = thing("""
                {'name': 'a', 'type': 'int', 'default': 1}, {'name': 'plain', 'type': 'int'},
                {'name': 'b', 'externalName': 'in.b', 'type': 'int', 'default': 1},
                {'name': 'box', 'type': 'embedded', 'attributes': [{'name': 'c', 'type': 'int', 'default': 1}, {'name': 'd', 'type': 'int'}]}""");
        ObjectStoreCoordinator coordinator = store.migrate(model);
        String rest = ", a: 1, plain: 1, in: {b: 1}, box: {c: 1, d: 1}}";
        store.holding("{_id: 2" + rest, "{_id: 3" + rest, "{_id: 4" + rest);
        Map<String, Object> cleared = new HashMap<>(Map.of("box", Map.of()));
        List.of("a", "plain", "b").forEach(key -> cleared.put(key, null));
        coordinator.transaction(context -> {
            EnterpriseObject made = context.create("Thing");
            made.takeValueForKey(1, "id");
            cleared.forEach((key, value) -> made.takeValueForKey(value, key));
            EnterpriseObject edited = context.fetchOne(withId(2)).orElseThrow();
            cleared.forEach((key, value) -> edited.takeValueForKey(value, key));
            context.fetchOne(withId(3)).orElseThrow().takeValueForKey(null, "a");
        });
        coordinator.transaction(context -> context.updateAll(withId(4), Collections.singletonMap("a", null)));
        String[] expected = {
            "{_id: 1, a: null, in: {b: null}, box: {c: null}}",
            "{_id: 2, a: null, in: {b: null}, box: {c: null}}",
            "{_id: 3" + rest.replace("a: 1", "a: null"),
            "{_id: 4" + rest.replace("a: 1", "a: null")
        };
        store.assertHolds(expected);
        assertThat(Migration.of(coordinator).steps()).isEmpty();
        try (Migrating copy = new Migrating(TestServers.mongodb())) {
            Schema.of(coordinator, "m").copyTo(ConnectionSettings.of(copy.url), (table, rows) -> {});
            copy.assertHolds(expected);
        }
    }

    private static FetchSpecification<EnterpriseObject> withId(int id) {
        return FetchSpecification.of("Thing").where(Qualifier.parse("id = " + id));
    }
}
