package dev.eof.benchmarks.service;

import static java.util.Objects.requireNonNull;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoDatabase;
import com.mongodb.client.model.Accumulators;
import com.mongodb.client.model.Aggregates;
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
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.bson.Document;

/** Sums of sales by region, and by the category of a product that is in the other store. */
final class GroupedSums {
    private static final int PRODUCTS = 1000;
    private static final int BATCH = 5000;
    private static final String PRODUCT_MODEL = """
            {"name": "products", "entities": [{"name": "Product", "externalName": "product", "primaryKey": ["id"], "attributes": [
              {"name": "id", "externalName": "%s", "type": "int"}, {"name": "category", "type": "string"}]}]}""";
    private static final String SALE_MODEL = """
            {"name": "sales", "entities": [{"name": "Sale", "externalName": "sale", "primaryKey": ["id"], "attributes": [
              {"name": "id", "externalName": "%s", "type": "int"}, {"name": "region", "type": "string"}, {"name": "item", "type": "int"},
              {"name": "amount", "type": "decimal", "precision": 10, "scale": 2}, {"name": "quantity", "type": "int"}],
              "relationships": [{"name": "product", "destination": "Product", "joins": {"item": "id"}}]}]}""";

    /** One store, as plain code asks it. */
    private interface ByHand {
        Map<Object, BigDecimal> sums(String group, String value) throws SQLException;

        Map<Object, Object> categories() throws SQLException;
    }

    private record Store(String name, String url, String keyName, ByHand byHand) {}

    private GroupedSums() {}

    static void run() throws Exception {
        String sqlUrl = TestStore.POSTGRESQL.newUrl();
        String mongodbUrl = TestStore.MONGODB.newUrl();
        try (Connection connection = DriverManager.getConnection(sqlUrl);
                MongoClient client = MongoClients.create(mongodbUrl)) {
            MongoDatabase database = client.getDatabase(requireNonNull(new ConnectionString(mongodbUrl).getDatabase()));
            Store sql = new Store("PostgreSQL", sqlUrl, "id", new Sql(connection).filled());
            Store mongodb = new Store("MongoDB", mongodbUrl, "_id", new Pipelines(database).filled());
            measure(sql, mongodb);
            measure(mongodb, sql);
        }
    }

    private static void measure(Store sales, Store products) throws Exception {
        ModelGroup models = ModelGroup.parse(
                        SALE_MODEL.formatted(sales.keyName), PRODUCT_MODEL.formatted(products.keyName))
                .withUrl("sales", sales.url)
                .withUrl("products", products.url);
        try (ObjectStoreCoordinator coordinator = ObjectStoreCoordinator.open(models)) {
            for (String value : List.of("amount", "quantity")) {
                String job =
                        "Sum of %,d %s".formatted(ServiceReport.ROWS, value.equals("amount") ? "decimals" : "ints");
                new Duel(job + " in 20 groups", sales.name, 1, 6)
                        .run(() -> sums(coordinator, "region", value), () -> sales.byHand.sums("region", value));
                new Duel(job + " by a path into " + products.name, sales.name, 1, 6)
                        .run(
                                () -> sums(coordinator, "product.category", value),
                                () -> byCategory(sales, products, value));
            }
        }
    }

    private static Map<Object, BigDecimal> sums(ObjectStoreCoordinator coordinator, String group, String value) {
        Map<Object, BigDecimal> sums = new HashMap<>();
        try (EditingContext context = coordinator.newEditingContext()) {
            context.fetchRawRows(FetchSpecification.of("Sale").rawRows(group, "@sum." + value))
                    .forEach(row -> sums.put(row.get(group), (BigDecimal) row.get("@sum." + value)));
        }
        return sums;
    }

    private static Map<Object, BigDecimal> byCategory(Store sales, Store products, String value) throws SQLException {
        Map<Object, Object> categories = products.byHand.categories();
        Map<Object, BigDecimal> sums = new HashMap<>();
        sales.byHand.sums("item", value).forEach((item, sum) -> sums.merge(categories.get(item), sum, BigDecimal::add));
        return sums;
    }

    private record Sql(Connection connection) implements ByHand {
        Sql filled() throws SQLException {
            try (Statement statement = connection.createStatement()) {
                statement.execute("CREATE TABLE product (id INTEGER PRIMARY KEY, category TEXT)");
                statement.execute("INSERT INTO product SELECT n, 'category ' || n % 30 FROM generate_series(0, "
                        + (PRODUCTS - 1) + ") n");
                statement.execute(
                        "CREATE TABLE sale (id INTEGER PRIMARY KEY, region TEXT, item INTEGER, amount DECIMAL(10, 2), quantity INTEGER)");
                statement.execute("INSERT INTO sale SELECT n, 'region ' || n % 20, n % " + PRODUCTS
                        + ", n % 9973 / 100.0, n % 7 FROM generate_series(0, " + (ServiceReport.ROWS - 1) + ") n");
                statement.execute("VACUUM ANALYZE");
            }
            return this;
        }

        @Override
        public Map<Object, BigDecimal> sums(String group, String value) throws SQLException {
            Map<Object, BigDecimal> sums = new HashMap<>();
            try (Statement statement = connection.createStatement();
                    ResultSet rows = statement.executeQuery(
                            "SELECT " + group + ", SUM(" + value + ") FROM sale GROUP BY " + group)) {
                while (rows.next()) {
                    sums.put(rows.getObject(1), rows.getBigDecimal(2));
                }
            }
            return sums;
        }

        @Override
        public Map<Object, Object> categories() throws SQLException {
            Map<Object, Object> categories = new HashMap<>();
            try (Statement statement = connection.createStatement();
                    ResultSet rows = statement.executeQuery("SELECT id, category FROM product")) {
                while (rows.next()) {
                    categories.put(rows.getInt(1), rows.getString(2));
                }
            }
            return categories;
        }
    }

    private record Pipelines(MongoDatabase database) implements ByHand {
        Pipelines filled() {
            database.getCollection("product")
                    .insertMany(IntStream.range(0, PRODUCTS)
                            .mapToObj(n -> new Document("_id", n).append("category", "category " + n % 30))
                            .toList());
            for (int from = 0; from < ServiceReport.ROWS; from += BATCH) {
                database.getCollection("sale")
                        .insertMany(IntStream.range(from, Math.min(from + BATCH, ServiceReport.ROWS))
                                .mapToObj(n -> new Document("_id", n)
                                        .append("region", "region " + n % 20)
                                        .append("item", n % PRODUCTS)
                                        .append("amount", BigDecimal.valueOf(n % 9973, 2))
                                        .append("quantity", n % 7))
                                .toList());
            }
            return this;
        }

        @Override
        public Map<Object, BigDecimal> sums(String group, String value) {
            Map<Object, BigDecimal> sums = new HashMap<>();
            database.getCollection("sale")
                    .aggregate(List.of(Aggregates.group("$" + group, Accumulators.sum("sum", "$" + value))))
                    .forEach(row -> sums.put(row.get("_id"), new BigDecimal(String.valueOf(row.get("sum")))));
            return sums;
        }

        @Override
        public Map<Object, Object> categories() {
            Map<Object, Object> categories = new HashMap<>();
            database.getCollection("product")
                    .find()
                    .forEach(row -> categories.put(row.get("_id"), row.get("category")));
            return categories;
        }
    }
}
