package dev.eof.benchmarks.transactions;

import static java.util.Objects.requireNonNull;

import com.mongodb.ConnectionString;
import com.mongodb.TransactionOptions;
import com.mongodb.WriteConcern;
import com.mongodb.client.ClientSession;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoDatabase;
import java.util.ArrayList;
import java.util.List;
import org.bson.Document;

/** Payments in MongoDB. A write waits for a majority, as EOF's does. */
final class MongoLedger implements Ledger {
    private final MongoClient client;
    private final MongoDatabase database;
    private final MongoCollection<Document> payments;
    private final MongoCollection<Document> journal;
    private final MongoCollection<Document> markers;

    MongoLedger(String url) {
        this.client = MongoClients.create(url);
        this.database = client.getDatabase(requireNonNull(new ConnectionString(url).getDatabase()))
                .withWriteConcern(WriteConcern.MAJORITY);
        this.payments = database.getCollection("payment");
        this.journal = database.getCollection("journal");
        this.markers = database.getCollection("marker");
    }

    @Override
    public void create() {
        List.of("payment", "journal", "marker").forEach(database::createCollection);
        payments.createIndex(new Document("account_id", 1));
    }

    @Override
    public void insert(Payment payment) {
        payments.insertOne(document(payment));
    }

    private static Document document(Payment payment) {
        return new Document("_id", payment.id())
                .append("account_id", payment.accountId())
                .append("amount", payment.amount());
    }

    @Override
    public Follower begin() {
        ClientSession session = client.startSession();
        session.startTransaction(
                TransactionOptions.builder().writeConcern(WriteConcern.MAJORITY).build());
        return new Follower() {
            @Override
            public void insert(Payment payment) {
                payments.insertOne(session, document(payment));
            }

            @Override
            public List<String> owed() {
                return journal.find().map(entry -> entry.getString("changes")).into(new ArrayList<>());
            }

            @Override
            public void mark(String save) {
                markers.insertOne(session, new Document("_id", save));
            }

            @Override
            public void commit() {
                session.commitTransaction();
            }

            @Override
            public void close() {
                session.close();
            }
        };
    }

    @Override
    public void unmark(String save) {
        markers.deleteOne(new Document("_id", save));
    }

    @Override
    public List<Payment> payments() {
        return payments.find()
                .sort(new Document("_id", 1))
                .map(row -> new Payment(row.getLong("_id"), row.getLong("account_id"), row.getLong("amount")))
                .into(new ArrayList<>());
    }

    @Override
    public void close() {
        client.close();
    }
}
