package dev.eof.cli;

import static dev.eof.cli.ModelFixtures.eof;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.cli.ModelFixtures.Outcome;
import dev.eof.testing.TestServers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The tool's commands on a model with embedded entities. */
class EmbeddedCommandsTest {
    private static final Path ORDERS = Path.of("src/test/resources/generate/orders.json");

    @TempDir
    Path folder;

    @Test
    void classesHaveOnlyWhatTheModelDeclares() throws IOException {
        eof("generate", "--model", ORDERS, "--package", "sales", "--output", folder)
                .succeeded();
        assertThat(Files.readString(folder.resolve("sales/_Order.java")))
                .contains("List<OrderLine> lines()", "addToLines(", "setAddress(Address value)")
                .doesNotContain("#");
        assertThat(Files.readString(folder.resolve("sales/_OrderLine.java")))
                .contains("Order order()", "Product product()")
                .doesNotContain("#");
        assertThat(Files.readString(folder.resolve("sales/_Discount.java"))).doesNotContain("#", "OrderLine");
    }

    @Test
    void theDiagramDrawsCompositions() {
        assertThat(eof("diagram", "--model", ORDERS).succeeded().out())
                .contains(
                        "class Discount {\n      <<embedded>>\n      uuid code PK\n      int percent\n",
                        "Order \"1\" *-- \"*\" OrderLine : lines / order\n",
                        "OrderLine \"1\" *-- \"*\" Discount : discounts\n",
                        "Order \"1\" *-- \"0..1\" Address : address\n",
                        "OrderLine \"*\" --> \"0..1\" Product : product\n")
                .doesNotContain("#");
    }

    @Test
    void theSchemaHasFieldsAndIndexesButNoTables() throws IOException {
        assertThat(eof("schema", "--model", ORDERS).succeeded().out())
                .contains("\"lines\"", "\"ship_to\"")
                .doesNotContain("#", "OrderLine", "Discount");
        assertThat(eof("schema", "--model", modelAt(TestServers.mongodb().newDatabase()))
                        .succeeded()
                        .out())
                .contains("createIndex({\"lines.product_id\": 1}", "createIndex({\"lines.discounts.giftId\": 1}")
                .doesNotContain("#", "OrderLine", "Discount");
    }

    @Test
    void theCheckFollowsReferencesInACopyToo() throws IOException {
        Path model = files(
                "[{'product_id': 1}, {'product_id': 8, 'discounts': [{'code': '%s', 'giftId': 1}, {'code': '%s', 'giftId': 9}]}, {}]"
                        .formatted(new UUID(0, 1), new UUID(0, 2)));
        String copy = TestServers.mongodb().newDatabase();
        eof("copy", "--model", model, "--from", "sales", "--to", copy).succeeded();
        for (Path each : new Path[] {model, modelAt(copy)}) {
            Outcome outcome = eof("check", "--model", each);
            assertThat(outcome.status()).isOne();
            assertThat(outcome.out().lines().filter(line -> line.startsWith("error")))
                    .containsExactly(
                            "error: OrderLine.productId: 1 reference leads to no Product: Order 7 has 8.",
                            "error: Discount.giftId: 1 reference leads to no Product: Order 7 has 9.");
        }
        assertThat(eof("check", "--model", files("[{'product_id': 1}]"))
                        .succeeded()
                        .out())
                .isEmpty();
    }

    @Test
    void theCheckNamesARowThatHoldsSomethingElse() throws IOException {
        assertThat(eof("check", "--model", files("[3]")).out())
                .contains("Order.lines holds JSON that does not fit the model, in the row of orders with id = 7");
    }

    @Test
    void aFetchShowsDeclaredAttributes() throws IOException {
        Path model = files("[{'product_id': 1, 'quantity': 2}]");
        assertThat(eof("fetch", "--model", model, "--format", "csv", "Order")
                        .succeeded()
                        .out()
                        .lines())
                .containsExactly("id", "6", "7");
        assertThat(eof("fetch", "--model", model, "--format", "csv", "OrderLine")
                        .succeeded()
                        .out()
                        .lines())
                .containsExactly("productId,quantity", "1,2");
    }

    /** A model of CSV files in which the order 7 has these lines, and 6 has none. */
    private Path files(String lines) throws IOException {
        Path data = Files.createTempDirectory(folder, "data");
        Files.writeString(data.resolve("Product.csv"), "id\n1\n");
        Files.writeString(
                data.resolve("orders.csv"), "id,lines,ship_to\n6,,\n7,\"" + lines.replace("'", "\"\"") + "\",\n");
        return modelAt("csv:" + data);
    }

    private Path modelAt(String url) throws IOException {
        return Files.writeString(
                Files.createTempFile(folder, "sales", ".json"),
                Files.readString(ORDERS).replace("jdbc:h2:mem:", url));
    }
}
