package dev.eof.cli;

import static dev.eof.cli.ModelFixtures.eof;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoDatabase;
import dev.eof.access.introspection.Introspection;
import dev.eof.access.introspection.Introspector;
import dev.eof.api.ModelException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ModelGroup;
import dev.eof.testing.TestServers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.bson.Document;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Introspection makes embedded entities of the fields that it is asked to, and of no others. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class IntrospectEmbeddedTest {
    private final String url = TestServers.mongodb().newDatabase();
    private final Introspector sales = Introspector.of("sales", ConnectionSettings.of(url));

    @BeforeAll
    void fill() {
        try (MongoClient client = MongoClients.create(url)) {
            MongoDatabase database = client.getDatabase(new ConnectionString(url).getDatabase());
            database.getCollection("orders")
                    .insertMany(List.of(Document.parse("""
                            {_id: 1, tags: ['a'], address: {town: 'Ely'}, notes: [{text: 'x'}],
                             shipping: {parcels: [{grams: 5}]},
                             order_lines: [{product_id: 1, size: 2, owner: 'Ann', discounts: [{percent: 5}]},
                                           {product_id: 2, size: 3}]}"""), Document.parse("{_id: 2, notes: {text: 'y'}}")));
            database.getCollection("stock").insertOne(Document.parse("{_id: 1, product: 1, size: 2}"));
        }
    }

    @Test
    void nothingIsEmbeddedUnasked() {
        assertThat(sales.introspect().json()).doesNotContain("embeddedIn");
    }

    @Test
    void everyArrayOfDocuments() {
        Introspection model = sales.embedArrays().introspect("orders");
        assertThat(embeddings(model))
                .containsExactly(
                        "OrdersShipping Orders.shipping one",
                        "OrdersShippingParcels OrdersShipping.parcels many",
                        "OrdersOrderLines Orders.orderLines many",
                        "OrdersOrderLinesDiscounts OrdersOrderLines.discounts many");
        assertThat(model.entity("orders").attributes())
                .filteredOn(attribute -> !attribute.isSynthetic())
                .extracting(Attribute::name)
                .containsExactly("id", "tags", "address", "notes");
        assertThat(model.warnings()).singleElement().asString().contains("notes", "stays an attribute");
        Entity line = ModelGroup.parse(model.json()).entity("OrdersOrderLines");
        assertThat(line.embedding().orElseThrow().field().externalName()).isEqualTo("order_lines");
        assertThat(line.relationship("ownerOrders").destination().name()).isEqualTo("Orders");
    }

    @Test
    void namedFieldsAndThoseAroundThem() {
        assertThat(embeddings(sales.embed("orders.address")
                        .embed("Orders.orderLines.discounts")
                        .embed("orders.order_lines")
                        .introspect()))
                .containsExactly(
                        "OrdersAddress Orders.address one",
                        "OrdersOrderLines Orders.orderLines many",
                        "OrdersOrderLinesDiscounts OrdersOrderLines.discounts many");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"orders.order_lines.product_id,size", "Orders.orderLines.productId, orderLines.size"})
    void aLinkOfSeveralAttributes(String start) {
        Introspection model = sales.link(start + "=stock.product,size").introspect();
        assertThat(model.entity("OrdersOrderLines").relationship("stock").sourceAttributes())
                .extracting(Attribute::name)
                .containsExactly("productId", "size");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "orders | the form orders.lines",
                "ordrs.address | Did you mean 'Orders'?",
                "orders.adress | Did you mean 'address'?",
                "orders.tags | holds values of the type string",
                "orders.notes | an array in some documents",
                "orders.order_lines.sku=stock | OrdersOrderLines has no attribute 'sku'",
                "orders.tags.id=stock | holds values of the type string",
                "orders.order_lines.size=OrdersOrderLines | cannot lead to one"
            })
    void whatCannotBeEmbeddedIsRefused(String asked, String reason) {
        assertThatThrownBy((asked.contains("=") ? sales.link(asked) : sales.embed(asked))::introspect)
                .isInstanceOf(ModelException.class)
                .hasMessageContainingAll(asked, reason);
    }

    @Test
    void aLinkLeadsFromAnArrayToAnotherStore(@TempDir Path folder) throws IOException {
        String shopUrl = "csv:" + Files.writeString(folder.resolve("Product.csv"), "id,name\n1,Tea\n2,Jam\n");
        String link = "orders.order_lines.product_id=Product";
        Path shop = folder.resolve("shop.json");
        Path orders = folder.resolve("sales.json");
        eof("introspect", shopUrl, "--output", shop).succeeded();
        eof("introspect", url, "--output", orders, "--link", link, "--model", shop)
                .succeeded();
        followsTheLink(shop, orders);

        // The link can come with either model.
        eof("introspect", url, "--force", "--output", orders, "--embed-arrays", "--embed", "orders.address")
                .succeeded();
        eof("introspect", shopUrl, "--force", "--output", shop, "--link", link, "--model", orders)
                .succeeded();
        followsTheLink(shop, orders);
    }

    private static void followsTheLink(Path shop, Path orders) {
        assertThat(eof("check", "--model", shop, orders).succeeded().out()).isEmpty();
        assertThat(eof("fetch", "OrdersOrderLines", "--keys=size,product.name", "--format=csv", "--model", shop, orders)
                        .succeeded()
                        .out()
                        .lines())
                .containsExactly("size,product.name", "2,Tea", "3,Jam");
    }

    private static List<String> embeddings(Introspection model) {
        return model.modelGroup().entities().stream()
                .flatMap(entity -> entity.embedding().stream())
                .map(each -> each.entity() + " " + each + (each.relationship().isToMany() ? " many" : " one"))
                .toList();
    }
}
