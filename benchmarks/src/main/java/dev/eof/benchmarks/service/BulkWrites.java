package dev.eof.benchmarks.service;

import static java.util.Objects.requireNonNull;

import com.mongodb.ConnectionString;
import com.mongodb.TransactionOptions;
import com.mongodb.WriteConcern;
import com.mongodb.bulk.BulkWriteResult;
import com.mongodb.client.ClientSession;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.BulkWriteOptions;
import com.mongodb.client.model.Filters;
import com.mongodb.client.model.UpdateOneModel;
import com.mongodb.client.model.UpdateOptions;
import com.mongodb.client.model.Updates;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Increment;
import dev.eof.api.Qualifier;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongUnaryOperator;
import java.util.function.ToLongFunction;
import java.util.stream.LongStream;
import org.bson.Document;

/**
 * {@code updateAll} and {@code upsertAll} with their save, against hand-written code in one transaction. A MongoDB
 * transaction cannot hold a million documents, so there each turn takes another tenth of them, on both sides.
 */
final class BulkWrites {
    private static final int BATCH = 5000;
    private static final int TENTH = ServiceReport.ROWS / 10;
    private static final String MODEL = """
            {"name": "stock", "entities": [{"name": "Product", "externalName": "product", "primaryKey": ["id"], "attributes": [
              {"name": "id", "externalName": "%s", "type": "long"}, {"name": "name", "type": "string", "width": 40},
              {"name": "stock", "type": "int"}]}]}""";

    private BulkWrites() {}

    private static ObjectStoreCoordinator open(String url, String keyName) {
        return ObjectStoreCoordinator.open(
                ModelGroup.parse(MODEL.formatted(keyName)).withUrl("stock", url));
    }

    private static long update(ObjectStoreCoordinator coordinator, long from, long to) {
        FetchSpecification<?> some =
                FetchSpecification.of("Product").where(Qualifier.parse("id >= %@ and id < %@", from, to));
        return coordinator.transactionResult(context -> context.updateAll(some, Map.of("stock", Increment.by(-2))));
    }

    /** The products with even keys exist, and differ from these. */
    private static long upsert(ObjectStoreCoordinator coordinator, long from, long to) {
        return coordinator.transactionResult(context -> context.upsertAll(
                "Product",
                LongStream.range(from, to).mapToObj(id -> Map.of("id", id, "name", "new " + id, "stock", 7)),
                "id"));
    }

    static void postgresql() throws Exception {
        String url = TestStore.POSTGRESQL.newUrl();
        int rows = ServiceReport.ROWS;
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement();
                ObjectStoreCoordinator coordinator = open(url, "id")) {
            statement.execute("CREATE TABLE product (id BIGINT PRIMARY KEY, name VARCHAR(40), stock INT)");
            Callable<?> reset = () -> {
                statement.execute("TRUNCATE product");
                statement.execute("INSERT INTO product SELECT n, 'old ' || n, 5 FROM generate_series(0, " + (rows - 1)
                        + ", 2) n");
                return statement.execute("VACUUM ANALYZE product");
            };
            new Duel("updateAll of %,d rows".formatted(rows / 2), "PostgreSQL", 1, 4)
                    .run(reset, () -> update(coordinator, 0, rows), () -> (long) statement.executeUpdate(
                            "UPDATE product SET stock = stock - 2 WHERE id >= 0 AND id < " + rows));
            new Duel("upsertAll of %,d rows, half of them new".formatted(rows), "PostgreSQL", 0, 3)
                    .run(reset, () -> upsert(coordinator, 0, rows), () -> upsertByHand(connection, rows));
        }
    }

    private static long upsertByHand(Connection connection, int rows) throws SQLException {
        long count = 0;
        connection.setAutoCommit(false);
        try (PreparedStatement upsert = connection.prepareStatement(
                "INSERT INTO product SELECT * FROM unnest(CAST(? AS bigint[]), CAST(? AS text[]), CAST(? AS int[]))"
                        + " ON CONFLICT (id) DO UPDATE SET name = excluded.name, stock = excluded.stock")) {
            for (int from = 0; from < rows; from += BATCH) {
                long[] ids =
                        LongStream.range(from, Math.min(rows, from + BATCH)).toArray();
                upsert.setObject(1, ids);
                upsert.setObject(
                        2, Arrays.stream(ids).mapToObj(id -> "new " + id).toArray(String[]::new));
                upsert.setObject(3, Arrays.stream(ids).mapToInt(id -> 7).toArray());
                count += upsert.executeUpdate();
            }
        }
        connection.setAutoCommit(true);
        return count;
    }

    static void mongodb() throws Exception {
        String ours = TestStore.MONGODB.newUrl();
        String theirs = TestStore.MONGODB.newUrl();
        try (MongoClient client = MongoClients.create(theirs);
                ObjectStoreCoordinator coordinator = open(ours, "_id")) {
            fill(client, ours);
            MongoCollection<Document> products = fill(client, theirs);
            new Duel("updateAll of %,d documents".formatted(TENTH / 2), "MongoDB", 1, 9)
                    .run(
                            eachTenth(from -> update(coordinator, from, from + TENTH)),
                            eachTenth(from -> inTransaction(
                                    client,
                                    session -> products.updateMany(
                                                    session,
                                                    Filters.and(
                                                            Filters.gte("_id", from), Filters.lt("_id", from + TENTH)),
                                                    Updates.inc("stock", -2))
                                            .getMatchedCount())));
            new Duel("upsertAll of %,d documents, half of them new, ten times".formatted(TENTH), "MongoDB", 0, 10)
                    .run(
                            eachTenth(from -> upsert(coordinator, from, from + TENTH)),
                            eachTenth(from -> inTransaction(client, session -> upsertByHand(products, session, from))));
        }
    }

    private static Callable<Long> eachTenth(LongUnaryOperator job) {
        AtomicLong next = new AtomicLong();
        return () -> job.applyAsLong(next.getAndAdd(TENTH));
    }

    private static long inTransaction(MongoClient client, ToLongFunction<ClientSession> work) {
        try (ClientSession session = client.startSession()) {
            session.startTransaction(TransactionOptions.builder()
                    .writeConcern(WriteConcern.MAJORITY)
                    .build());
            long count = work.applyAsLong(session);
            session.commitTransaction();
            return count;
        }
    }

    private static long upsertByHand(MongoCollection<Document> products, ClientSession session, long first) {
        long count = 0;
        for (long from = first; from < first + TENTH; from += BATCH) {
            BulkWriteResult result = products.bulkWrite(
                    session,
                    LongStream.range(from, Math.min(first + TENTH, from + BATCH))
                            .mapToObj(id -> new UpdateOneModel<Document>(
                                    Filters.eq(id),
                                    Updates.combine(Updates.set("name", "new " + id), Updates.set("stock", 7)),
                                    new UpdateOptions().upsert(true)))
                            .toList(),
                    new BulkWriteOptions().ordered(false));
            count += result.getMatchedCount() + result.getUpserts().size();
        }
        return count;
    }

    private static MongoCollection<Document> fill(MongoClient client, String url) {
        MongoCollection<Document> products = client.getDatabase(requireNonNull(new ConnectionString(url).getDatabase()))
                .getCollection("product");
        for (long from = 0; from < ServiceReport.ROWS; from += BATCH) {
            products.insertMany(LongStream.range(from, Math.min(ServiceReport.ROWS, from + BATCH))
                    .filter(id -> id % 2 == 0)
                    .mapToObj(id ->
                            new Document("_id", id).append("name", "old " + id).append("stock", 5))
                    .toList());
        }
        return products;
    }
}
