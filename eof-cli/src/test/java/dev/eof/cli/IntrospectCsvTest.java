package dev.eof.cli;

import static dev.eof.cli.ModelFixtures.eof;
import static dev.eof.cli.ModelFixtures.only;
import static dev.eof.cli.ModelFixtures.step;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.access.ModelCheck;
import dev.eof.access.introspection.Introspection;
import dev.eof.access.introspection.Introspector;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.value.ValueType;
import dev.eof.cli.ModelFixtures.Outcome;
import dev.eof.control.ObjectStoreCoordinator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IntrospectCsvTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            1|-2|0| => int
            1.0|2.0 => int
            1.00|2.00 => decimal
            1|3000000000 => long
            1|12345678901234567890 => string
            1|007 => string
            +1 555|+1 556 => string
            12E3|14E5 => string
            1|2.50|1.2E+03 => decimal
            1,50|1.234,00 => decimal
            1,234,567|12 => int
            1,5|2.5 => string
            true|FALSE => boolean
            Yes|No => boolean
            NO|NO => string
            2024-01-31|2024-02-01 => date
            31/01/2024|03/04/2024 => date
            2024-01-31|2024-02-30 => string
            2024-01-31|2024-01-31 13:45 => datetime
            2024-01-31T13:45:00Z => instant
            13:45|1:45 PM => time
            1:30|3:45 => string
            1.2.10|1.2.11 => string
            123e4567-e89b-12d3-a456-426614174000 => uuid
            1|"" => string
            | => string
            """)
    void infersATypeThatReadsEveryValue(String values, String type) throws IOException {
        write("t", "id\tv\n" + rows(values.split("\\|", -1)));
        assertThat(introspect().entity("t").attribute("v").type()).hasToString(type);
        eof("fetch", "--url", url(), "t").succeeded();
    }

    @Test
    void looksAtTheWholeFile() throws IOException {
        String[] values = IntStream.range(0, 3000).mapToObj(Integer::toString).toArray(String[]::new);
        values[2999] = "ask";
        write("t", "id\tv\n" + rows(values) + "5\t1\n");
        Introspection found = introspect();
        assertThat(found.entity("t").attribute("v").type()).isEqualTo(ValueType.STRING);
        assertThat(found.entity("t").primaryKey()).extracting(Attribute::name).containsExactly("rowNumber");
        assertThat(found.warnings()).singleElement().asString().contains("line 3001, column 2 (v)", "nullText");
    }

    @Test
    void namesColumnsInLowerCamelCase() throws IOException {
        write(
                "sales 2024",
                "Größe,POSTAL_CODE,CustomerID,HTTPStatus,Unit price (€),2020,Name,name,,ID\nx,x,x,x,x,x,x,x,x,x\n");
        Introspection found = introspect();
        assertThat(found.entity("sales 2024.csv")).hasToString("Sales2024");
        assertThat(found.entity("Sales2024").attributes())
                .extracting(Attribute::name)
                .containsExactly(
                        "größe",
                        "postalCode",
                        "customerId",
                        "httpStatus",
                        "unitPrice",
                        "_2020",
                        "name2",
                        "name",
                        "column9",
                        "id");
        assertThat(found.entity("Sales2024").primaryKey())
                .extracting(Attribute::name)
                .containsExactly("id");
        assertThat(found.warnings()).singleElement().asString().contains("line 1: taken for the header");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            03/04/2024 | dateOrder=dmy      | "2024-04-03"
            1,234      | decimalSeparator=, | 1.234
            """)
    void namesTheSettingThatDecidesAnAmbiguity(String value, String setting, String read) throws IOException {
        write("t", "id\tv\n" + rows(value));
        Outcome refused = eof("introspect", url());
        assertThat(refused.status()).isOne();
        assertThat(refused.err()).contains("t.csv, line 2, column 2 (v)", setting.split("=")[0]);
        Path model = folder.resolve("m.json");
        eof("introspect", url(), "--set", setting, "--output", model).succeeded();
        assertThat(eof("fetch", "--model", model, "T", "--format=json").out()).contains("\"v\":" + read);
    }

    @Test
    void readsSerialDatesOnceTheEpochIsSet() throws IOException {
        write("t", "id,DueDate,Updates\n1,44197,44197\n");
        assertThat(introspect().warnings()).singleElement().asString().contains("(DueDate)", "dateEpoch");
        assertThat(eof("fetch", "--url", url() + "?dateEpoch=1900", "t", "--format=json")
                        .out())
                .contains("\"dueDate\":\"2021-01-01\",\"updates\":44197");
    }

    @Test
    void fetchesOneFileWhateverTheOthersHold() throws IOException {
        write("broken", "a,b\n1,2,3\n4,5\n");
        write("pairs", "a,b\n1,1\n1,2\n2,1\n");
        assertThat(eof("fetch", "--url", url(), "pairs", "--where", "b = 2", "--format=json")
                        .succeeded()
                        .out())
                .contains("{\"rowNumber\":2,\"a\":1,\"b\":2}");
        assertThat(eof("fetch", "--url", url(), "pears").err()).contains("Did you mean 'pairs'?");
        assertThat(eof("fetch", "--url", url(), "--model", "m.json", "pairs").status())
                .isEqualTo(2);
    }

    @Test
    void writesAModelForAnyDirectoryAndKeepsAnExistingOne() throws IOException {
        write("t", "id\n1\n");
        String relative = "csv:" + Path.of("").toAbsolutePath().relativize(folder);
        Path model = folder.resolve("models/deep/m.json");
        eof("introspect", relative, "--output", model).succeeded();
        assertThat(eof("fetch", "--model", model, "T", "--format=json").out()).contains("{\"id\":1}");
        Files.writeString(model, "edited");
        assertThat(eof("introspect", relative, "--output", model).err()).contains("--force");
        assertThat(model).hasContent("edited");
        eof("introspect", relative, "--output", model, "--force").succeeded();
        assertThat(ModelGroup.load(model).model("m").entities()).hasSize(1);
    }

    @Test
    void linksToAndFromAnotherModelWithoutChangingIt() throws Exception {
        String database = "jdbc:sqlite:" + folder.resolve("shop.db");
        IntrospectSqlTest.execute(database, """
                CREATE TABLE customer (id INTEGER PRIMARY KEY, name TEXT, region_code TEXT);
                INSERT INTO customer VALUES (1, 'Ada', 'N'), (2, 'Bo', NULL)""");
        write("Order", "Order ID,Customer ID\n10,1\n11,1\n");
        write("Region", "Code,Name\nN,North\n");
        Path shop = folder.resolve("shop.json");
        Path sales = folder.resolve("sales.json");
        eof("introspect", database, "--output", shop).succeeded();
        String before = Files.readString(shop);
        eof(
                        "introspect",
                        url(),
                        "--output",
                        sales,
                        "--link",
                        "Order.customerId=Customer",
                        "--link",
                        "Customer.regionCode=Region",
                        "--model",
                        shop)
                .succeeded();
        assertThat(shop).hasContent(before);
        step(
                ModelGroup.load(shop, sales),
                context -> only(context, "Customer", "name = 'Bo'")
                        .addObjectToBothSidesOfRelationshipWithKey(only(context, "Order", "orderId = 11"), "orders"));
        assertThat(folder.resolve("Order.csv")).hasContent("Order ID,Customer ID\n10,1\n11,2\n");
        assertThat(eof(
                                "fetch",
                                "--model",
                                shop,
                                sales,
                                "Customer",
                                "--where",
                                "region.name = 'North'",
                                "--keys",
                                "orders.orderId",
                                "--format=json")
                        .out())
                .contains("[10]");
        eof("fetch", "--model", sales, "Order").succeeded();
    }

    @Test
    void makesAModelThroughTheApi() throws IOException {
        write("Order", "id,customer_id\n10,1\n");
        write("Customer", "id,name\n1,Ada\n");
        String url = url();

        Introspection sales = Introspector.of("sales", ConnectionSettings.of(url))
                .link("Order.customerId=Customer")
                .introspect();
        Files.writeString(folder.resolve("sales.json"), sales.json());
        try (var coordinator = ObjectStoreCoordinator.open(sales.modelGroup())) {
            List<String> errors = ModelCheck.run(coordinator).errors();
            assertThat(errors).isEmpty();
        }

        step(
                ModelGroup.load(folder.resolve("sales.json")),
                context -> assertThat(
                                only(context, "Customer", "orders.id = 10").valueForKey("name"))
                        .isEqualTo("Ada"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            Order=Customer            | the form Order.customerId=Customer
            Order.customerId=Custom   | Did you mean 'Customer'?
            Order.custId=Customer     | Did you mean 'customerId'?
            Order.note=Customer       | Order.note (string) cannot refer to Customer.id (int)
            """)
    void refusesAFaultyLink(String link, String message) throws IOException {
        write("Order", "number,customerId,note\n1,1,x\n");
        write("Customer", "id\n1\n");
        assertThat(eof("introspect", url(), "--link", link).err()).contains(link, message);
    }

    private Introspection introspect() {
        return Introspector.of("m", ConnectionSettings.of(url())).introspect();
    }

    private String url() {
        return "csv:" + folder;
    }

    private void write(String table, String text) throws IOException {
        Files.writeString(folder.resolve(table + ".csv"), text);
    }

    private static String rows(String... values) {
        return IntStream.range(0, values.length)
                .mapToObj(i -> i + "\t" + values[i] + "\n")
                .collect(Collectors.joining());
    }

    @Test
    void aUrlOfOneFileNeedsNoEntityAndGuessedKeysAreListed() throws IOException {
        write("t", "id,n\n1,5\n");
        assertThat(eof("fetch", "--url", url() + "/t.csv", "--format=json")
                        .succeeded()
                        .out())
                .contains("\"n\":5");
        assertThat(eof("introspect", url()).err()).contains("Guessed as primary keys: T.id.");
    }

    @Test
    void fetchTakesSettings() throws IOException {
        Files.writeString(folder.resolve("days.csv"), "id,day\n1,03/04/2024\n");
        assertThat(eof("fetch", "--url", "csv:" + folder, "days", "--set", "dateOrder=dmy")
                        .succeeded()
                        .out())
                .contains("2024-04-03");
    }
}
