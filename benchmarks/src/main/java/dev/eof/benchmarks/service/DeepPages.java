package dev.eof.benchmarks.service;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Key;
import dev.eof.api.SortOrdering;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.bson.Document;

/** The page nine tenths of the way through a table, against the first page of the same sort. */
final class DeepPages {
    private static final int SIZE = 20;
    private static final int PAGES_A_TURN = 100;
    private static final int BATCH = 5000;
    private static final String MODEL = """
            {"name": "tickets", "entities": [{"name": "Ticket", "externalName": "ticket", "primaryKey": ["id"], "attributes": [
              {"name": "id", "externalName": "%s", "type": "long"}, {"name": "serial", "type": "long", "required": true},
              {"name": "state", "type": "string", "width": 9, "required": true}, {"name": "due", "type": "long"}]}]}""";

    private DeepPages() {}

    static void run() throws Exception {
        measure("PostgreSQL", postgresql(), "id");
        measure("MongoDB", mongodb(), "_id");
    }

    private static void measure(String store, String url, String keyName) throws Exception {
        try (ObjectStoreCoordinator coordinator = ObjectStoreCoordinator.open(
                ModelGroup.parse(MODEL.formatted(keyName)).withUrl("tickets", url))) {
            measure(coordinator, store, "id", "the key");
            measure(coordinator, store, "serial", "a scattered number");
            measure(coordinator, store, "state", "a text with four values");
            measure(coordinator, store, "-due", "a number that is null in every fifth row, descending");
        }
    }

    private static void measure(ObjectStoreCoordinator coordinator, String store, String sort, String sortName)
            throws Exception {
        FetchSpecification<EnterpriseObject> tickets =
                FetchSpecification.of("Ticket").orderBy(SortOrdering.parse(sort));
        int depth = ServiceReport.ROWS / 10 * 9;
        String cursor = cursorAt(coordinator, tickets, depth);
        new Duel("%d pages at row %,d against the first, by %s".formatted(PAGES_A_TURN, depth, sortName), store, 3, 8)
                .run(() -> turnPages(coordinator, tickets, cursor), () -> turnPages(coordinator, tickets, null));
    }

    /** The cursor that turning every page would reach. It is checked against a fetch with an offset. */
    private static String cursorAt(
            ObjectStoreCoordinator coordinator, FetchSpecification<EnterpriseObject> tickets, int depth) {
        try (EditingContext context = coordinator.newEditingContext()) {
            List<EnterpriseObject> around =
                    context.fetch(tickets.offset(depth - SIZE).limit(2 * SIZE));
            List<Object> keys =
                    around.stream().map(ticket -> ticket.valueForKey("id")).toList();
            String cursor = context.page(tickets.where(Key.of("id").in(keys)), SIZE, null)
                    .nextCursor()
                    .orElseThrow();
            if (!context.page(tickets, SIZE, cursor).objects().equals(around.subList(SIZE, 2 * SIZE))) {
                throw new IllegalStateException("The page of " + tickets + " at " + depth + " has other rows");
            }
            return cursor;
        }
    }

    private static int turnPages(
            ObjectStoreCoordinator coordinator, FetchSpecification<EnterpriseObject> tickets, String cursor) {
        int objects = 0;
        for (int i = 0; i < PAGES_A_TURN; i++) {
            try (EditingContext context = coordinator.newEditingContext()) {
                objects += context.page(tickets, SIZE, cursor).objects().size();
            }
        }
        return objects;
    }

    private static String postgresql() throws SQLException {
        String url = TestStore.POSTGRESQL.newUrl();
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement()) {
            statement.execute("CREATE TABLE ticket (id BIGINT PRIMARY KEY, serial BIGINT NOT NULL,"
                    + " state VARCHAR(9) COLLATE \"C\" NOT NULL, due BIGINT)");
            statement.execute("INSERT INTO ticket SELECT n, n * 7919 % 1000003, 'state' || n % 4,"
                    + " CASE WHEN n % 5 > 0 THEN n * 31 % 3650 END FROM generate_series(CAST(1 AS BIGINT), "
                    + ServiceReport.ROWS + ") n");
            for (String column : List.of("serial", "state", "due DESC")) {
                statement.execute("CREATE INDEX ON ticket (" + column + ", id)");
            }
            statement.execute("VACUUM ANALYZE ticket");
        }
        return url;
    }

    private static String mongodb() {
        String url = TestStore.MONGODB.newUrl();
        try (MongoClient client = MongoClients.create(url)) {
            MongoCollection<Document> tickets = client.getDatabase(
                            Objects.requireNonNull(new ConnectionString(url).getDatabase()))
                    .getCollection("ticket");
            for (int from = 1; from <= ServiceReport.ROWS; from += BATCH) {
                tickets.insertMany(IntStream.range(from, Math.min(from + BATCH, ServiceReport.ROWS + 1))
                        .mapToObj(DeepPages::document)
                        .toList());
            }
            tickets.createIndex(new Document("serial", 1).append("_id", 1));
            tickets.createIndex(new Document("state", 1).append("_id", 1));
            tickets.createIndex(new Document("due", -1).append("_id", 1));
        }
        return url;
    }

    private static Document document(long n) {
        return new Document("_id", n)
                .append("serial", n * 7919 % 1_000_003)
                .append("state", "state" + n % 4)
                .append("due", n % 5 > 0 ? n * 31 % 3650 : null);
    }
}
