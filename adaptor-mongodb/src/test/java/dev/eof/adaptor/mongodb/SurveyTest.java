package dev.eof.adaptor.mongodb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.introspection.Introspection;
import dev.eof.access.introspection.Introspector;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.QueryException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.value.UnmappedValue;
import dev.eof.api.value.ValueType;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestServers;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.bson.BsonBoolean;
import org.bson.BsonDocument;
import org.bson.BsonDouble;
import org.bson.BsonInt32;
import org.bson.BsonString;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Introspection shows what a collection holds, or says what it may have missed. */
class SurveyTest {
    private final ForeignCollection things = new ForeignCollection(TestServers.mongodb());

    @AfterEach
    void close() {
        things.close();
    }

    @Test
    void valuesOfNoOneTypeAreShownAsTheyAreStored() {
        things.holding("""
                        {_id: 1, zip: '01067', tags: 'a', grid: [[1.5, null]], stock: {'AB-1': 4}, at: Timestamp(1, 2)},
                        {_id: 2, zip: 89073, tags: ['b', 'c'], stock: {'CD-2': 7}}""").introspect();
        assertThat(things.values("zip", "id", "")).containsExactly("01067", "89073");
        assertThat(things.values("tags", "id", "")).containsExactly(List.of("a"), List.of("b", "c"));
        assertThat(things.values("grid", "id", "grid != nil")).containsExactly(List.of(Arrays.asList(1.5, null)));
        assertThat(things.values("stock", "id", "")).containsExactly(Map.of("AB-1", 4), Map.of("CD-2", 7));
        assertThat(things.values("at", "id", "id = 1"))
                .containsExactly(new UnmappedValue("{\"$timestamp\": {\"t\": 1, \"i\": 2}}"));
        assertThatThrownBy(() -> things.values("id", "id", "stock = 4"))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining("only with nil");
    }

    @Test
    void qualifiersOnMixedFieldsAgreeWithThoseInMemory() {
        things.holding("""
                        {_id: 1, v: 7, l: 7, e: {n: 1}, x: [null]}, {_id: 2, v: '7', l: [7, 8], e: [{n: 2}, {}], x: null},
                        {_id: 3, v: 0.1, l: [], e: {}}, {_id: 4, v: NumberDecimal('0.10'), l: null}, {_id: 5, v: true, l: 9},
                        {_id: 6, v: 'true'}, {_id: 7, v: ISODate('2024-01-01T00:00:00Z')}, {_id: 8, v: 70.0}, {_id: 9}""").introspect();
        try (EditingContext context = things.context()) {
            var all = context.fetch(FetchSpecification.of("Things"));
            for (String text : """
                    v = '7'; v = 0.1; v in ('true', '70'); v = '2024-01-01T00:00:00Z'; v != '7'; v > '7'; v like '7*'; v = nil;
                    l = 7; l > 7; l != 7; not l = 7; e.n = 1; e.n > 0; e.n = nil""".split(";")) {
                Qualifier qualifier = Qualifier.parse(text);
                assertThat(context.fetch(FetchSpecification.of("Things").where(qualifier)))
                        .as(text)
                        .isNotEmpty()
                        .containsExactlyInAnyOrderElementsOf(all.stream()
                                .filter(qualifier::evaluateWithObject)
                                .toList());
            }
        }
        assertThat(things.values("id", "id", "x != nil")).containsExactly(1);
        assertThat(things.values("id", "v", "v != nil and id != 4 and id != 2 and id != 6"))
                .containsExactly(3, 7, 1, 8, 5);
    }

    @Test
    void theServerFindsWhatTheSampleMissed() {
        List<BsonDocument> documents = IntStream.range(0, 10_100)
                .mapToObj(i -> BsonDocument.parse(
                        "{_id: " + i + ", total: 5, to: {town: 'Ulm'}, 'a.b': 1, later: null, l: []}"))
                .toList();
        documents.get(5010).put("total", new BsonDouble(7.5));
        documents.get(5020).put("coupon", new BsonString("SPRING"));
        documents.get(5030).getDocument("to").put("floor", new BsonInt32(2));
        documents.get(5040).put("a.b", new BsonDouble(0.5));
        documents.get(5050).put("later", BsonBoolean.TRUE);
        documents.get(5060).getArray("l").add(new BsonInt32(1));
        things.raw.insertMany(documents);

        assertThat(things.introspect().warnings()).isEmpty();
        assertThat(things.values(
                        "id",
                        "id",
                        "total > 6 or coupon = 'SPRING' or to.floor = 2 or aB < 1 or later = true or l = 1"))
                .containsExactly(5010, 5020, 5030, 5040, 5050, 5060);
        assertThat(Introspector.of("m", ConnectionSettings.of(things.url).with("sampleSize", "10"))
                        .introspect()
                        .warnings())
                .anyMatch(warning -> warning.contains("come from a sample of 10 documents"));
    }

    @Test
    void aValueThatOnlyItsSubtypeOrItsRangeSetsApartIsFoundOutsideTheSample() {
        String uuid = "UUID('11223344-5566-4788-99aa-bbccddeeff00')";
        BsonDocument usual = BsonDocument.parse("{d: NumberDecimal('1'), e: NumberDecimal('1'), u: " + uuid
                + ", l: [{u: " + uuid + "}], b: BinData(0, 'AQ==')}");
        List<String> odd = List.of(
                "{d: NumberDecimal('NaN')}",
                "{e: NumberDecimal('Infinity')}",
                "{u: BinData(0, 'AQ==')}",
                "{l: [{u: BinData(3, 'ESIzRFVmR4iZqrvM3e7/AA==')}]}",
                "{b: " + uuid + "}");
        List<BsonDocument> documents = IntStream.range(0, 10_010)
                .mapToObj(id -> usual.clone().append("_id", new BsonInt32(id)))
                .toList();
        IntStream.range(0, odd.size()).forEach(i -> documents.get(5001 + i).putAll(BsonDocument.parse(odd.get(i))));
        things.raw.insertMany(documents);

        assertThat(things.introspect().warnings()).hasSize(odd.size());
        assertThat(things.values("id", "id", "id > 5000 and id < 5006")).hasSize(odd.size());
    }

    @ParameterizedTest
    @CsvSource({"ESIzRFVmR4iZqrvM3e7/AA==", "iEdmVUQzIhEA/+7dzLuqmQ==", "RDMiEWZViEeZqrvM3e7/AA=="})
    void aLegacyUuidIsReadInItsDriversByteOrder(String bytes) {
        String uuid = "11223344-5566-4788-99aa-bbccddeeff00";
        things.holding("{_id: BinData(3, '" + bytes + "')}").introspect();
        assertThat(things.values("id", "id", "id = '" + uuid + "'")).containsExactly(UUID.fromString(uuid));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {USD: 1, EUR: 2.5}                  | {USD: 2}                   | ANY
            {'2024-01': {n: 1}}                 | {}                         | ANY
            {'en-GB': 'a', 'de-DE': 'b'}        | null                       | ANY
            {'New York': 1, Ulm: 2}             | {'San Jose': 3}            | ANY
            {'first-name': 'a', 'last-name': 'b'} | {'first-name': 'c', 'nick-name': 'd'} | EMBEDDED
            {STREET: 'a', ZIP: 'b'}             | {STREET: 'c'}              | EMBEDDED
            {line1: 'a', line2: 'b'}            | {line3: 'c'}               | EMBEDDED
            """)
    void aMapIsToldFromAnEmbeddedObject(String one, String other, ValueType type) {
        Introspection found =
                things.holding("{v: " + one + "}, {v: " + other + "}").introspect();
        assertThat(found.entity("things").attribute("v").type()).isEqualTo(type);
    }

    @Test
    void anEmptyCollectionHasNoRows() {
        things.after("{create: 'things'}").introspect();
        assertThat(things.values("id", "id", "")).isEmpty();
    }
}
