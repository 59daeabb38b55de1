package dev.eof.conformance.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import dev.eof.api.ConflictException;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.EnterpriseObjectsException;
import dev.eof.api.FetchSpecification;
import dev.eof.api.StoreException;
import dev.eof.testing.TestStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Owners that another program has written. */
class ForeignDocumentsTest extends BasketTest {
    private static final String RICH = """
            {"note": {"$oid": "65f000000000000000000001"}, "name": "a", "quantity": {"$numberLong": "1"}, "wareId": null,
             "price": {"$numberDecimal": "1.50"}, "at": {"$date": "2026-01-02T03:04:05Z"}, "tags": [{"$numberLong": "7"}, 7.0, null],
             "extras": [{"number": 1, "weight": {"$numberLong": "5"}}]}""";
    private static final String PLAIN = "{\"name\": \"b\", \"quantity\": 2.0}";

    private static final String AMOUNT = """
            {"name": "cost", "type": "decimal", "precision": 8, "scale": 2}, {"name": "amount", "definition": "cost * quantity"}""";
    private static final FetchSpecification<EnterpriseObject> TOTAL =
            FetchSpecification.of("Line").rawRows("@sum.amount");

    private MongoCollection<BsonDocument> baskets;

    private void openDocuments(String... lines) {
        open(
                TestStore.MONGODB,
                resource("wares").replace("identity", "application"),
                resource("baskets")
                        .replace(
                                "{\"name\": \"quantity\"",
                                "{\"name\": \"memo\", \"type\": \"any\"}, " + AMOUNT + ",  {\"name\": \"quantity\""));
        ConnectionString url = new ConnectionString(url());
        MongoClient client = closing(MongoClients.create(url));
        baskets = client.getDatabase(url.getDatabase()).getCollection("Basket", BsonDocument.class);
        closing(() -> baskets.deleteMany(new BsonDocument()));
        for (int i = 0; i < lines.length; i++) {
            baskets.insertOne(BsonDocument.parse("{id: %d, name: 'b%<d', lines: %s}".formatted(4700 + i, lines[i])));
        }
    }

    private String url() {
        return models.entity("Basket").model().connection().url();
    }

    private void assertStored(int basket, String lines) {
        BsonDocument stored =
                baskets.find(BsonDocument.parse("{id: " + basket + "}")).first();
        assertThat(stored.get("lines"))
                .isEqualTo(BsonDocument.parse("{lines: " + lines + "}").get("lines"));
    }

    @Test
    void whatTheModelLacksStaysWithItsElementAndKeepsItsType() {
        openDocuments("[" + RICH + ", " + PLAIN + "]", "[]");
        List<EnterpriseObject> lines = lines("b4700");
        EnterpriseObject rich = lines.get(0);
        Collections.reverse(lines);
        rich.takeValueForKey("z", "name");
        context.saveChanges();
        String renamed = RICH.replace("\"a\"", "\"z\"");
        assertStored(4700, "[" + PLAIN + ", " + renamed + "]");
        lines("b4701").add(rich);
        context.saveChanges();
        assertStored(4700, "[" + PLAIN + "]");
        // The fields that the model has are written anew in another document.
        renamed = renamed.replace("{\"$numberLong\": \"1\"}, \"wareId\": null", "1");
        assertStored(4701, "[" + renamed + "]");
        context.deleteObject(rich);
        context.saveChanges();
        assertStored(4701, "[]");
        context.undo();
        context.saveChanges();
        assertStored(4701, "[" + renamed + "]");
    }

    @Test
    void aMovedLineDoesNotTakeItsNeighboursTypesForWhatTheModelLacks() {
        String line = "{name: '%s', weight: %s, code: {$binary: {base64: 'AAECAwQFBgcICQoLDA0ODw==', subType: '%s'}}}";
        String moving = line.formatted("a", "{$numberLong: '1'}", "04");
        String staying = line.formatted("b", "2.0", "03");
        openDocuments("[" + moving + "]", "[" + staying + "]");
        lines("b4701").add(lines("b4700").get(0));
        context.saveChanges();
        assertStored(4701, "[" + staying + ", " + moving + "]");
    }

    @Test
    void aChangeOfAFieldThatTheModelLacksIsAConflictToo() {
        openDocuments("[" + RICH + "]");
        lines("b4700").get(0).takeValueForKey(5, "quantity");
        baskets.updateMany(new BsonDocument(), BsonDocument.parse("{$set: {'lines.0.note': 'theirs'}}"));
        assertThatThrownBy(context::saveChanges).isInstanceOf(ConflictException.class);
        assertThat(baskets.find().first().toJson()).contains("theirs");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {$numberDecimal: '0.10'} | 3   | 3.30                                    | 1
            {$numberDecimal: '0.10'} | 3.0 | 3.30                                    | 1
            7                        | 3   | 24.00                                   | 1
            null                     | 3   | 3.00                                    | 1
            0.1                      | 3   | 3.30                                    | 2
            {$numberDecimal: '1E35'} | 1   | 100000000000000000000000000000000003.00 | 2
            """)
    void aSumOfProductsIsExactWhateverFormsItMeets(String cost, String quantity, String sum, int asked) {
        openDocuments(
                "[{cost: {$numberDecimal: '1.50'}, quantity: 2}, {cost: " + cost + ", quantity: " + quantity + "}]",
                "null");
        requests.clear();
        assertThat(context.fetchRawRows(TOTAL).get(0).get("@sum.amount")).hasToString(sum);
        assertThat(requests).hasSize(asked);
    }

    static Stream<String> misfits() {
        return Stream.of(
                "\"none\"",
                "5",
                PLAIN,
                "[5]",
                "[null]",
                "[[]]",
                "[{\"name\": \"a\", \"cost\": 1, \"quantity\": \"many\"}]",
                "[{\"name\": \"a\", \"extras\": {}}]");
    }

    @ParameterizedTest
    @MethodSource("misfits")
    void aMisfitNamesItsDocumentAndIsNeverOverwritten(String misfit) {
        openDocuments("[" + PLAIN + "]", misfit);
        if (!misfit.contains("extras")) {
            assertThatThrownBy(() -> context.fetchRawRows(TOTAL))
                    .isInstanceOf(StoreException.class)
                    .hasMessageContaining("4701");
        }
        assertRefused();
        EnterpriseObject good = named("Basket", "b4700");
        many(good, "lines").clear();
        baskets.updateMany(new BsonDocument(), BsonDocument.parse("{$set: {lines: " + misfit + "}}"));
        assertThatThrownBy(context::saveChanges).isInstanceOf(EnterpriseObjectsException.class);
        assertStored(4700, misfit);
        assertStored(4701, misfit);
    }

    private void assertRefused() {
        assertThatThrownBy(() -> many(named("Basket", "b4701"), "lines").size())
                .isInstanceOf(StoreException.class)
                .hasMessageContaining("4701")
                .hasMessageFindingMatch("Basket.lines|Line\\.")
                .hasMessageNotContaining("#");
        assertThatThrownBy(() -> context.fetch(FetchSpecification.of("Line")))
                .isInstanceOf(StoreException.class)
                .hasMessageContaining("4701");
    }

    @ParameterizedTest
    @MethodSource("misfits")
    void soDoesOneInAColumn(String misfit) throws SQLException {
        openEmpty(TestStore.H2);
        Connection connection = closing(DriverManager.getConnection(url()));
        closing(() -> connection.prepareStatement("DELETE FROM \"Basket\"").execute());
        PreparedStatement insert = connection.prepareStatement(
                "INSERT INTO \"Basket\" (\"id\", \"name\", \"lines\") VALUES (4700, 'b4700', '[]'), (4701, 'b4701', ?)");
        insert.setString(1, misfit);
        insert.execute();
        assertRefused();
        lines("b4700").add(create(context, "Line", "a"));
        PreparedStatement update = connection.prepareStatement("UPDATE \"Basket\" SET \"lines\" = ?");
        update.setString(1, misfit);
        update.execute();
        assertThatThrownBy(context::saveChanges).isInstanceOf(EnterpriseObjectsException.class);
        ResultSet distinct = connection
                .prepareStatement("SELECT DISTINCT \"lines\" FROM \"Basket\"")
                .executeQuery();
        assertThat(distinct.next()).isTrue();
        assertThat(distinct.getString(1)).isEqualTo(misfit);
        assertThat(distinct.next()).isFalse();
    }

    @Test
    void jsonTextKeepsWhatTheModelLacks() throws IOException {
        openNew(TestStore.CSV, resource("wares").replace("identity", "application"), resource("baskets"));
        Path file = Path.of(url().substring("csv:".length()), "Basket.csv");
        String unknown = "\"price\":1.50,\"big\":12345678901234567890,\"code\":\"007\",\"more\":{\"none\":null}";
        Files.writeString(
                file,
                "id,name,lines,label\n1,one,\"" + ("[{\"name\":\"a\"," + unknown + "}]").replace("\"", "\"\"")
                        + "\",\n2,two,,\n");
        EnterpriseObject a = lines("one").get(0);
        a.takeValueForKey(3, "quantity");
        lines("two").add(a);
        context.saveChanges();
        assertThat(Files.readAllLines(file).get(2).replace("\"\"", "\"")).contains(unknown.split(","));
    }

    @Test
    void aBulkChangeKeepsWhatTheModelLacksToo() {
        openDocuments("[{\"name\": \"gone\"}, " + RICH + ", " + PLAIN + "]");
        context.updateAll(BulkLinesTest.where("Line", "name = 'a'"), Map.of("name", "z"));
        context.deleteAll(BulkLinesTest.where("Line", "name = 'gone'"));
        context.saveChanges();
        assertStored(4700, "[" + RICH.replace("\"a\"", "\"z\"") + ", " + PLAIN + "]");
    }
}
