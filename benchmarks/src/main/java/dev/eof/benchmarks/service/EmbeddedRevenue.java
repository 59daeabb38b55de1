package dev.eof.benchmarks.service;

import static java.util.Objects.requireNonNull;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import dev.eof.api.FetchSpecification;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.bson.Document;
import org.bson.types.Decimal128;

/** Revenue by month and product category, over order lines inside MongoDB's documents and products in PostgreSQL. */
final class EmbeddedRevenue {
    private static final int ORDERS = Math.min(100_000, ServiceReport.ROWS);
    private static final int PRODUCTS = 1000;
    private static final int CATEGORIES = 30;
    private static final int BATCH = 5000;
    private static final String PRODUCT_MODEL = """
            {"name": "products", "entities": [{"name": "Product", "externalName": "product", "primaryKey": ["id"], "attributes": [
              {"name": "id", "type": "int"}, {"name": "category", "type": "string"}]}]}""";
    private static final String ORDER_MODEL = """
            {"name": "orders", "entities": [
              {"name": "Order", "externalName": "orders", "primaryKey": ["id"], "attributes": [
                {"name": "id", "externalName": "_id", "type": "int"}, {"name": "placed", "type": "instant", "precision": 3},
                {"name": "month", "definition": "month(placed)"}]},
              {"name": "OrderLine", "embeddedIn": {"entity": "Order", "name": "lines", "owner": "order"}, "attributes": [
                {"name": "productId", "type": "int"}, {"name": "quantity", "type": "int"},
                {"name": "price", "type": "decimal", "precision": 10, "scale": 2}, {"name": "amount", "definition": "price * quantity"}],
               "relationships": [{"name": "product", "destination": "Product", "joins": {"productId": "id"}}]}]}""";
    private static final String GROUP_STAGE = """
            {$group: {_id: {%s, product: '$lines.productId'}, sum: {$sum: {$multiply: ['$lines.price', '$lines.quantity']}}}}""";

    /** The two usual ways to group by month by hand. */
    private enum Months {
        TRUNCATED("$dateTrunc", "start: {$dateTrunc: {date: '$placed', unit: 'month'}}"),
        NUMBERED("$year and $month", "year: {$year: '$placed'}, month: {$month: '$placed'}");

        final String operators;
        final String keys;

        Months(String operators, String keys) {
            this.operators = operators;
            this.keys = keys;
        }

        LocalDate read(Document key) {
            return this == TRUNCATED
                    ? LocalDate.ofInstant(key.get("start", Date.class).toInstant(), ZoneOffset.UTC)
                    : LocalDate.of(key.getInteger("year"), key.getInteger("month"), 1);
        }
    }

    private record Group(LocalDate month, String category) {}

    private EmbeddedRevenue() {}

    static void run() throws Exception {
        String sqlUrl = TestStore.POSTGRESQL.newUrl();
        String mongodbUrl = TestStore.MONGODB.newUrl();
        ModelGroup models = ModelGroup.parse(ORDER_MODEL, PRODUCT_MODEL)
                .withUrl("orders", mongodbUrl)
                .withUrl("products", sqlUrl);
        try (Connection connection = DriverManager.getConnection(sqlUrl);
                MongoClient client = MongoClients.create(mongodbUrl);
                ObjectStoreCoordinator coordinator = ObjectStoreCoordinator.open(models)) {
            MongoCollection<Document> orders = client.getDatabase(
                            requireNonNull(new ConnectionString(mongodbUrl).getDatabase()))
                    .getCollection("orders");
            fillProducts(connection);
            if (!fillOrders(orders).equals(report(coordinator))) {
                throw new IllegalStateException("The report differs from the sums in memory");
            }
            for (Months months : Months.values()) {
                String job = "Lines of %,d orders by month and a path into PostgreSQL, against %s";
                new Duel(job.formatted(ORDERS, months.operators), "MongoDB", 5, 12)
                        .run(() -> report(coordinator), () -> byHand(orders, connection, months));
            }
        }
    }

    private static Map<Group, BigDecimal> report(ObjectStoreCoordinator coordinator) {
        Map<Group, BigDecimal> sums = new HashMap<>();
        try (EditingContext context = coordinator.newEditingContext()) {
            context.fetchRawRows(FetchSpecification.of("OrderLine")
                            .rawRows("order.month", "product.category", "@sum.amount"))
                    .forEach(row -> sums.put(
                            new Group((LocalDate) requireNonNull(row.get("order.month")), (String)
                                    requireNonNull(row.get("product.category"))),
                            (BigDecimal) row.get("@sum.amount")));
        }
        return sums;
    }

    private static Map<Group, BigDecimal> byHand(MongoCollection<Document> orders, Connection connection, Months months)
            throws SQLException {
        Map<Integer, String> categories = new HashMap<>();
        try (Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery("SELECT id, category FROM product")) {
            while (rows.next()) {
                categories.put(rows.getInt(1), rows.getString(2));
            }
        }
        Map<Group, BigDecimal> sums = new HashMap<>();
        List<Document> pipeline =
                List.of(new Document("$unwind", "$lines"), Document.parse(GROUP_STAGE.formatted(months.keys)));
        orders.aggregate(pipeline).forEach(row -> {
            Document key = row.get("_id", Document.class);
            sums.merge(
                    new Group(months.read(key), requireNonNull(categories.get(key.getInteger("product")))),
                    row.get("sum", Decimal128.class).bigDecimalValue(),
                    BigDecimal::add);
        });
        return sums;
    }

    private static void fillProducts(Connection connection) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute("CREATE TABLE product (id INTEGER PRIMARY KEY, category TEXT)");
            statement.execute("INSERT INTO product SELECT n, 'category ' || n % " + CATEGORIES
                    + " FROM generate_series(0, " + (PRODUCTS - 1) + ") n");
            statement.execute("VACUUM ANALYZE");
        }
    }

    /** Writes a year's orders with one to five lines each, and returns their revenue as summed in memory. */
    private static Map<Group, BigDecimal> fillOrders(MongoCollection<Document> orders) {
        Random random = new Random(1);
        Map<Group, BigDecimal> sums = new HashMap<>();
        List<Document> batch = new ArrayList<>();
        for (int id = 1; id <= ORDERS; id++) {
            Instant placed = Instant.parse("2025-01-01T00:00:00Z").plusSeconds(random.nextInt(365 * 86_400));
            LocalDate month = LocalDate.ofInstant(placed, ZoneOffset.UTC).withDayOfMonth(1);
            List<Document> lines = new ArrayList<>();
            for (int left = random.nextInt(5); left >= 0; left--) {
                int product = random.nextInt(PRODUCTS);
                int quantity = 1 + random.nextInt(9);
                BigDecimal price = BigDecimal.valueOf(random.nextInt(9973), 2);
                lines.add(new Document("productId", product)
                        .append("quantity", quantity)
                        .append("price", price));
                sums.merge(
                        new Group(month, "category " + product % CATEGORIES),
                        price.multiply(BigDecimal.valueOf(quantity)),
                        BigDecimal::add);
            }
            batch.add(new Document("_id", id).append("placed", placed).append("lines", lines));
            if (batch.size() == BATCH || id == ORDERS) {
                orders.insertMany(batch);
                batch.clear();
            }
        }
        return sums;
    }
}
