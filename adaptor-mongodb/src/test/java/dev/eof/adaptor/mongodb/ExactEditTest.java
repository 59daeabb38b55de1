package dev.eof.adaptor.mongodb;

import static dev.eof.adaptor.mongodb.ForeignCollection.only;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.control.EditingContext;
import dev.eof.testing.Server;
import dev.eof.testing.TestServers;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.bson.BsonDouble;
import org.bson.BsonInt32;
import org.bson.BsonInt64;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** An edit changes only what was edited, and a changed value keeps its field's form. */
class ExactEditTest {
    private static final String HEX_1 = "650000000000000000000001";
    private static final String HEX_2 = "650000000000000000000002";
    private static final String UUID_1 = "11223344-5566-4788-99aa-bbccddeeff00";
    private static final String UUID_2 = "21324354-6576-4798-a9ba-cbdcedfe0f10";

    /** The field {@code v} as it is stored, and as another document has it; an edit; and the field afterwards. */
    private record Edit(String stored, String other, UnaryOperator<Object> change, String expected) {
        @Override
        public String toString() {
            return stored + " beside " + other + " becomes " + expected;
        }
    }

    private static Edit set(String stored, String other, Object value, String expected) {
        return new Edit(stored, other, old -> value, expected);
    }

    private static UnaryOperator<Object> put(String key, Object value) {
        return old -> {
            Map<Object, Object> copy = new LinkedHashMap<>((Map<?, ?>) old);
            copy.put(key, value);
            return copy;
        };
    }

    private static UnaryOperator<Object> list(Consumer<List<Object>> change) {
        return old -> {
            List<Object> copy = new ArrayList<>((List<?>) old);
            change.accept(copy);
            return copy;
        };
    }

    private static String oid(String hex) {
        return "ObjectId('" + hex + "')";
    }

    private static List<Edit> scalars() {
        return List.of(
                set("1", "NumberLong(5000000000)", 2L, "2"),
                set("1", "NumberLong(5000000000)", 6_000_000_000L, "NumberLong(6000000000)"),
                set("1", "2.5", 3.0, "3"),
                set("1", "2.5", 3.5, "3.5"),
                set("0.5", "NumberDecimal('1.25')", new BigDecimal("0.1"), "0.1"),
                set(oid(HEX_1), "'none'", HEX_2, oid(HEX_2)),
                set("null", oid(HEX_1), HEX_2, oid(HEX_2)),
                set("'" + HEX_1 + "'", oid(HEX_1), HEX_2, "'" + HEX_2 + "'"),
                set("89073", "'01067'", "24103", "24103"),
                set("89073", "'01067'", "01069", "'01069'"),
                set("'01067'", "89073", "24103", "'24103'"),
                set("true", "'n/a'", "false", "false"),
                set("UUID('" + UUID_1 + "')", "'n/a'", UUID_2, "UUID('" + UUID_2 + "')"),
                set("JUUID('" + UUID_1 + "')", "null", UUID.fromString(UUID_2), "JUUID('" + UUID_2 + "')"));
    }

    private static List<Edit> containers() {
        String lines = "[{n: 'a', q: 1, x: null}, {q: NumberLong(2), n: 'b'}, {n: 'c', x: 'y', q: 3.0}]";
        return List.of(
                new Edit(
                        "{t: 'a', f: null, n: 3, p: 0.5}",
                        "{p: NumberDecimal('1'), f: 'x', n: 2.5, t: 'b'}",
                        put("t", "z"),
                        "{t: 'z', f: null, n: 3, p: 0.5}"),
                new Edit("{f: null, t: 'a'}", "{t: 'b', f: 'x'}", put("f", "y"), "{f: 'y', t: 'a'}"),
                new Edit("{f: 'x', t: 'a'}", "{t: 'b'}", put("f", null), "{t: 'a'}"),
                new Edit(
                        "[" + oid(HEX_1) + "]",
                        "['x', 'y']",
                        list(items -> items.add(0, HEX_2)),
                        "[" + oid(HEX_2) + ", " + oid(HEX_1) + "]"),
                new Edit("[1, NumberLong(2), 3.0]", "[]", list(Collections::reverse), "[3.0, NumberLong(2), 1]"),
                new Edit(
                        lines,
                        "[]",
                        list(items -> {
                            items.remove(0);
                            items.add(put("n", "d").apply(items.remove(0)));
                        }),
                        "[{n: 'c', x: 'y', q: 3.0}, {q: NumberLong(2), n: 'd'}]"),
                new Edit(
                        "[{n: 'a', q: 1, x: null}]",
                        "[{n: 'b', q: 0.5, x: 'y'}]",
                        list(items -> items.add(Map.of("n", "e", "q", 4))),
                        "[{n: 'a', q: 1, x: null}, {n: 'e', q: 4}]"),
                new Edit(
                        "[{sku: 'a', q: 2, p: 5.0, note: null}, {sku: 'b', q: 1, p: 5}]",
                        "[{note: 'x'}]",
                        list(items -> {
                            items.remove(0);
                            items.set(0, put("q", 2).apply(items.get(0)));
                        }),
                        "[{sku: 'b', q: 2, p: 5}]"),
                new Edit(
                        "[{id: 1, s: 'open', n: NumberLong(1)}, {id: 2, s: 'done', n: 1}]",
                        "[]",
                        list(items -> {
                            items.remove(0);
                            items.set(0, put("s", "open").apply(items.get(0)));
                        }),
                        "[{id: 2, s: 'open', n: 1}]"),
                set("'a'", "['b']", List.of("c"), "'c'"),
                set("'a'", "['b']", List.of("a", "c"), "['a', 'c']"),
                new Edit(
                        "[21, null, /x/i, " + oid(HEX_1) + "]",
                        "[1]",
                        list(items -> items.set(0, 22L)),
                        "[22, null, /x/i, " + oid(HEX_1) + "]"),
                new Edit(
                        "{'a.example': NumberLong(1), 'AB-2': 2}",
                        "{}",
                        put("a.example", 5),
                        "{'a.example': NumberLong(5), 'AB-2': 2}"),
                new Edit(
                        "{$ref: 'authors', $id: " + oid(HEX_1) + "}",
                        "null",
                        put("id", HEX_2),
                        "{$ref: 'authors', $id: " + oid(HEX_2) + "}"));
    }

    static Stream<Arguments> servers() {
        return Stream.of(
                Arguments.of("replica set", TestServers.mongodb()),
                Arguments.of("standalone", TestServers.mongodbStandalone()));
    }

    /** All the edits are fields of one document, and each is saved by itself. */
    @ParameterizedTest(name = "{0}")
    @MethodSource("servers")
    void onlyWhatWasEditedChanges(String title, Server server) {
        List<Edit> edits =
                Stream.concat(scalars().stream(), containers().stream()).toList();
        try (ForeignCollection things = new ForeignCollection(server)) {
            things.holding(document(1, edits, at -> edits.get(at).stored()) + ", "
                            + document(2, edits, at -> edits.get(at).other()))
                    .introspect();
            try (EditingContext context = things.context()) {
                EnterpriseObject thing = only(context, "id = 1");
                for (int i = 0; i < edits.size(); i++) {
                    int done = i;
                    thing.takeValueForKey(edits.get(i).change().apply(thing.valueForKey("v" + i)), "v" + i);
                    context.saveChanges();
                    things.assertFirstIs(document(
                            1,
                            edits,
                            at -> at <= done
                                    ? edits.get(at).expected()
                                    : edits.get(at).stored()));
                }
            }
        }
    }

    private static String document(int id, List<Edit> edits, IntFunction<String> field) {
        return IntStream.range(0, edits.size())
                .mapToObj(at -> "v" + at + ": " + field.apply(at))
                .collect(Collectors.joining(", ", "{_id: " + id + ", ", "}"))
                .replace("JUUID('" + UUID_1 + "')", "BinData(3, 'iEdmVUQzIhEA/+7dzLuqmQ==')")
                .replace("JUUID('" + UUID_2 + "')", "BinData(3, 'mEd2ZVRDMiEQD/7t3Mu6qQ==')");
    }

    @Test
    void anElementThatMovesToAnotherListKeepsItsForms() {
        try (ForeignCollection things = new ForeignCollection(TestServers.mongodb())) {
            String card = "{n: NumberLong(1), ref: " + oid(HEX_1) + ", z: null}";
            String other =
                    "{_id: 2, todo: [{ref: 'x'}, {ref: 'y'}], done: [{ref: 'w', n: 1, z: 1}], late: [{ref: 'w', n: 1}]}";
            things.holding("{_id: 1, todo: [" + card + "], done: [{ref: 'w', n: 2}]}, " + other)
                    .introspect();
            things.save(context -> moveLast(only(context, "id = 1"), "todo", "done"));
            things.assertFirstIs("{_id: 1, todo: [], done: [{ref: 'w', n: 2}, " + card + "]}");
            things.save(context -> moveLast(only(context, "id = 1"), "done", "late"));
            things.assertFirstIs(
                    "{_id: 1, todo: [], done: [{ref: 'w', n: 2}], late: [" + card.replace(", z: null", "") + "]}");
        }
    }

    private static void moveLast(EnterpriseObject thing, String from, String to) {
        List<Object> source = new ArrayList<>((List<?>) thing.valueForKey(from));
        Object moved = source.remove(source.size() - 1);
        thing.takeValueForKey(source, from);
        thing.takeValueForKey(list(items -> items.add(moved)).apply(thing.valueForKey(to)), to);
    }

    @Test
    void eachRowOfABatchKeepsItsOwnForm() {
        try (ForeignCollection things = new ForeignCollection(TestServers.mongodb())) {
            things.holding("{_id: 1, v: 1}, {_id: 2, v: 1.0}, {_id: 3, v: NumberLong(1)}, {_id: 4}")
                    .introspect();
            things.save(context ->
                    context.fetch(FetchSpecification.of("Things")).forEach(each -> each.takeValueForKey(7, "v")));
            assertThat(things.raw.find().map(document -> document.get("v")))
                    .containsExactly(new BsonInt32(7), new BsonDouble(7), new BsonInt64(7), new BsonDouble(7));
        }
    }

    @Test
    void aTimeBesideAnEditKeepsItsMillisecondsThroughTwoSaves() {
        try (ForeignCollection things = new ForeignCollection(TestServers.mongodb())) {
            things.holding("{_id: 1, v: {at: {$date: '2024-01-01T10:00:00.678Z'}, s: 'a'}}")
                    .model("""
                    {'name': 'id', 'externalName': '_id', 'type': 'int'}, {'name': 'v', 'type': 'embedded', 'attributes': [
                      {'name': 'at', 'type': 'instant', 'precision': 0}, {'name': 's', 'type': 'string'}]}""");
            try (EditingContext context = things.context()) {
                EnterpriseObject thing = only(context, "id = 1");
                for (String state : List.of("b", "c")) {
                    thing.takeValueForKey(put("s", state).apply(thing.valueForKey("v")), "v");
                    context.saveChanges();
                }
            }
            things.assertFirstIs("{_id: 1, v: {at: {$date: '2024-01-01T10:00:00.678Z'}, s: 'c'}}");
        }
    }

    @Test
    void aPathMayEndInTheIdOfADbRef() {
        try (ForeignCollection things = new ForeignCollection(TestServers.mongodb())) {
            things.holding("{_id: 1, author: {$ref: 'authors', $id: 7}}").model("""
                    {'name': 'id', 'externalName': '_id', 'type': 'int'},
                    {'name': 'authorId', 'externalName': 'author.$id', 'type': 'long'}""");
            things.save(context -> only(context, "authorId = 7").takeValueForKey(8, "authorId"));
            things.assertFirstIs("{_id: 1, author: {$ref: 'authors', $id: 8}}");
        }
    }

    @Test
    void onlyAnArrayEditRaisesTheMongooseVersion() {
        try (ForeignCollection things = new ForeignCollection(TestServers.mongodb())) {
            things.holding("{_id: 1, title: 'a', post: {tags: ['x', 'y']}, __v: 4}")
                    .introspect();
            try (EditingContext context = things.context()) {
                EnterpriseObject thing = only(context, "id = 1");
                thing.takeValueForKey(Map.of("tags", List.of("y")), "post");
                context.saveChanges();
                assertThat(thing.valueForKey("v")).isEqualTo(5);
                thing.takeValueForKey("b", "title");
                context.saveChanges();
            }
            things.assertFirstIs("{_id: 1, title: 'b', post: {tags: ['y']}, __v: 5}");
        }
    }

    @Test
    void aRequiredFieldHoldsNullInPlaceOfGoingMissing() {
        try (ForeignCollection things = new ForeignCollection(TestServers.mongodb())) {
            things.after("""
                            {create: 'things', validator: {$jsonSchema: {required: ['owner'], properties: {
                              owner: {bsonType: ['string', 'null']}, lines: {items: {required: ['a']}}}}}}""")
                    .holding("{_id: 1, owner: 'Ann', lines: [{a: 1, b: 2}]}")
                    .introspect();
            things.save(context -> only(context, "id = 1").takeValueForKey(null, "owner"));
            things.save(context -> only(context, "id = 1").takeValueForKey(List.of(Map.of("b", 2)), "lines"));
            things.save(context -> context.create("Things"));
            things.assertFirstIs("{_id: 1, owner: null, lines: [{a: null, b: 2}]}");
            assertThat(things.raw.countDocuments(BsonDocument.parse("{owner: {$type: 'null'}}")))
                    .isEqualTo(2);
        }
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("servers")
    void fieldsWithOddNamesAreFilteredAndWritten(String title, Server server) {
        try (ForeignCollection things = new ForeignCollection(server)) {
            things.holding(
                            "{_id: 1, 'No. of rooms': 417, '$ per night': 862, '': NumberLong(1)}, {_id: 2, 'No. of rooms': 9}")
                    .introspect();
            things.save(context -> only(context, "noOfRooms > 10").takeValueForKey(870, "perNight"));
            things.save(context -> context.create("Things").takeValueForKey(1, "perNight"));
            things.assertFirstIs("{_id: 1, 'No. of rooms': 417, '$ per night': 870, '': NumberLong(1)}");
            assertThat(things.values("id", "perNight", "")).containsExactly(2, 3, 1);
            assertThat(things.values("unnamed", "id", "id = 1")).containsExactly(1L);
        }
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("servers")
    void aLargeTextIsReplaced(String title, Server server) {
        try (Store store =
                new Store(server, "{'name': 'id', 'type': 'int'}, {'name': 's', 'type': 'string'}").create()) {
            String old = "a".repeat(9_000_000);
            String text = "b".repeat(9_000_000);
            store.save(store.insert(Store.row(1, old)));
            assertThat(store.save(store.update("s", text, List.of("s"), 1, old)))
                    .isOne();
            assertThat(store.save(store.update("s", "c", List.of("s"), 1, old))).isZero();
            assertThat(text.equals(store.column("s").get(0))).isTrue();
        }
    }
}
