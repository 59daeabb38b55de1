package dev.eof.adaptor.mongodb;

import static dev.eof.adaptor.mongodb.ForeignCollection.only;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestServers;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonObjectId;
import org.bson.BsonString;
import org.bson.Document;
import org.bson.types.ObjectId;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An {@code _id} of any shape identifies exactly one document. */
class IdShapesTest {
    private final ForeignCollection things = new ForeignCollection(TestServers.mongodb());

    @AfterEach
    void close() {
        things.close();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                """
                1; '1'; '"1"'; 1.5; 0.1; NumberDecimal('0.1'); NumberLong(5000000000); 1e300; null; 'null'; true; 'true'; '';
                'plain'; '{x'; {}; {a: 1}; '{"a": 1}'; MinKey; Timestamp(1, 2); BinData(0, 'AA=='); NaN;
                ISODate('2024-01-01T00:00:00Z'); '2024-01-01T00:00:00Z'; UUID('11223344-5566-4788-99aa-bbccddeeff00');
                '11223344-5566-4788-99aa-bbccddeeff00'; BinData(3, 'ESIzRFVmR4iZqrvM3e7/AA=='); {a: [NumberLong(1), 2.0]}""",
                "ObjectId('650000000000000000000001'); '650000000000000000000001'",
                "{a: 1, b: 2}; {b: 2, a: 1}",
                "{a: 1, b: null}; {a: 1}; {a: 1, b: 'x'}",
                "{a: {y: 1, m: 1}}; {a: {y: 1, m: 2}}",
                "{a: 1, b: 'x'}; {a: 1, b: 'y'}",
                "BinData(3, 'ESIzRFVmR4iZqrvM3e7/AA=='); BinData(3, 'ITJDVGV2R5ipusvc7f4PEA==')"
            })
    void eachDocumentIsFoundEditedAndDeletedAlone(String shapes) {
        String[] ids = shapes.split(";");
        things.holding(IntStream.range(0, ids.length)
                        .mapToObj(i -> "{_id: " + ids[i] + ", n: " + i + ".0, s: 'old'}")
                        .collect(Collectors.joining(", ")))
                .introspect();
        List<BsonDocument> expected = things.raw.find().into(new ArrayList<>());
        things.save(context -> {
            for (int i = 0; i < ids.length; i++) {
                EnterpriseObject thing = only(context, "n = %@", i);
                assertThat(thing.valueForKey("n")).isEqualTo((double) i);
                thing.takeValueForKey("new " + i, "s");
                expected.get(i).put("s", new BsonString("new " + i));
            }
        });
        for (int i = ids.length - 1; i >= 0; i--) {
            assertThat(things.raw.find()).containsExactlyElementsOf(expected);
            int last = i;
            things.save(context -> context.deleteObject(only(context, "n = %@", last)));
            expected.remove(i);
        }
        assertThat(things.raw.find()).isEmpty();
    }

    @Test
    void aLiteralKeyIsFoundByItsTextAndMadeAsAnObjectId() {
        things.holding(
                        "{_id: NumberLong(1), s: 'a'}, {_id: '1', s: 'b'}, {_id: ObjectId('650000000000000000000001'), s: 'c'}")
                .introspect();
        assertThat(things.values("id", "s", "")).containsExactly("1", "\"1\"", "650000000000000000000001");
        assertThat(things.values("s", "s", "id = 1")).containsExactly("a");
        things.save(context -> context.create("Things"));
        assertThat(things.raw.countDocuments(BsonDocument.parse("{_id: {$type: 'objectId'}}")))
                .isEqualTo(2);
        assertThatThrownBy(() -> things.save(context -> context.create("Things").takeValueForKey("{a:1}", "id")))
                .isInstanceOf(UnsupportedByStoreException.class)
                .hasMessageContaining("Things.id");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aKeyThatReadsFromTwoDocumentsWritesNeither(int rows) {
        things.holding("""
                        {_id: '650000000000000000000001', p: 2.5}, {_id: ObjectId('650000000000000000000001'), p: 7.5},
                        {_id: 'other', p: 9.5}""")
                .model("{'name': 'id', 'externalName': '_id', 'type': 'string'}, {'name': 'p', 'type': 'double'}");
        assertThatThrownBy(() -> things.values("p", "p", "")).hasMessageContaining("in the place of the other");
        assertThatThrownBy(() -> things.save(context -> Stream.of(7.5, 9.5)
                        .limit(rows)
                        .forEach(price -> context.deleteObject(only(context, "p = %@", price)))))
                .isInstanceOf(StoreException.class)
                .hasMessageStartingWith("Several");
        assertThat(things.raw.countDocuments()).isEqualTo(3);
    }

    @Test
    void anObjectIdLeadsToTheIdBesideAnotherKey() {
        things.database
                .getCollection("users")
                .insertOne(Document.parse("{_id: ObjectId('650000000000000000000001'), userId: 7, name: 'Ann'}"));
        things.after("{createIndexes: 'users', indexes: [{key: {userId: 1}, name: 'login', unique: true}]}")
                .holding("{_id: 1, authorId: ObjectId('650000000000000000000001')}, {_id: 2}")
                .introspect("Things.authorId=Users");
        things.save(context -> {
            EnterpriseObject user = context.create("Users");
            user.takeValueForKey("Bob", "name");
            only(context, "id = 2").takeValueForKey(user, "author");
        });
        assertThat(things.values("author.name", "id", "")).containsExactly("Ann", "Bob");
        assertThat(things.values("author.userId", "id", "")).containsExactly(7, 8);
    }

    @ParameterizedTest
    @CsvSource({"objectId, ObjectId, 650000000000000000000001", "uuid, UUID, 11223344-5566-4788-99aa-bbccddeeff00"})
    void anIdAndItsTextAreNeverShownAsOneObject(String type, String constructor, String text) {
        String model = "{'name': 'id', 'externalName': '_id', 'type': '" + type + "'}, {'name': 'v', 'type': 'int'}";
        String usual = "{_id: " + constructor + "('" + text + "'), v: 1}";
        things.holding(usual + ", {_id: '" + text + "', v: 2}").model(model);
        assertThatThrownBy(() -> things.values("v", "v", "")).hasMessageContaining("in the place of the other");

        things.model(model);
        try (EditingContext context = things.context()) {
            EnterpriseObject first = only(context, "v = 1");
            assertThatThrownBy(() -> only(context, "v = 2")).hasMessageContaining("in the place of the other");
            assertThat(first.valueForKey("v")).isEqualTo(1);
        }

        things.model(model);
        things.save(context -> context.deleteObject(only(context, "v = 2")));
        things.assertAllAre(usual);
    }

    @Test
    void aTwinIsNoticedLongAfterTheFirstOfThePair() {
        List<BsonDocument> documents = new ArrayList<>();
        IntStream.range(0, 2500).forEach(i -> documents.add(new BsonDocument("_id", new BsonObjectId(new ObjectId()))));
        documents.add(BsonDocument.parse(
                "{_id: '" + documents.get(0).getObjectId("_id").getValue() + "', v: 2}"));
        things.raw.insertMany(documents);
        things.model("{'name': 'id', 'externalName': '_id', 'type': 'objectId'}, {'name': 'v', 'type': 'int'}");
        assertThatThrownBy(() -> things.values("v", "v", "")).hasMessageContaining("in the place of the other");
    }
}
