package dev.eof.adaptor.mongodb.migration;

import com.mongodb.ReadConcern;
import com.mongodb.ReadPreference;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.MongoCursor;
import com.mongodb.client.MongoDatabase;
import dev.eof.adaptor.mongodb.filter.ShellValues;
import dev.eof.adaptor.mongodb.server.ChannelSession;
import dev.eof.adaptor.mongodb.server.Deployment;
import dev.eof.adaptor.mongodb.server.Lease;
import dev.eof.adaptor.mongodb.server.Requests;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Cursor;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.bson.BsonDocument;
import org.bson.RawBsonDocument;

/** The requests of one migrator. They go to the primary, and each write first makes sure of the lock. */
final class MigrationSession implements AutoCloseable {
    /** Holds the locks of migrations, and the {@link Marks} of steps that have not ended. It is a stored format. */
    static final String RECORDS = "EOF_MIGRATIONS";

    final Deployment deployment;
    final MongoDatabase database;
    private final Requests requests;
    private final ChannelSession cursors;
    private final List<Lease> leases = new ArrayList<>();

    MigrationSession(Deployment deployment, Requests requests) {
        this.deployment = deployment;
        this.requests = requests;
        this.database = deployment
                .database()
                .withReadPreference(ReadPreference.primary())
                .withReadConcern(ReadConcern.DEFAULT);
        this.cursors = new ChannelSession(deployment, requests);
    }

    void lock(String name) {
        Lease lease = new Lease(collection(RECORDS), requests, name);
        leases.add(lease);
        lease.acquire();
    }

    Deployment.Features features() {
        return deployment.features(requests);
    }

    MongoCollection<BsonDocument> collection(String name) {
        return database.getCollection(name, BsonDocument.class);
    }

    <T> T read(Table table, Supplier<T> request) {
        return requests.run(table, request);
    }

    /** Runs a request that takes as long as the collection is large, and is therefore exempt from the timeout. */
    <T> T readAtLength(Table table, Supplier<T> request) {
        return requests.run(table, Duration.ZERO, request);
    }

    Cursor<RawBsonDocument> open(Table table, Supplier<MongoCursor<RawBsonDocument>> request) {
        return cursors.open(table, request);
    }

    <T> T write(Table table, Supplier<T> request) {
        leases.forEach(Lease::confirm);
        return read(table, request);
    }

    /** Changes a collection's name, options or indexes, without a timeout, and has the adaptor's channels see that at once. */
    void alter(Table table, Runnable request) {
        leases.forEach(Lease::confirm);
        readAtLength(table, () -> {
            request.run();
            table.formerNames().forEach(deployment.catalog()::refresh);
            return Optional.ofNullable(deployment.catalog().refresh(table.name()));
        });
    }

    /** Runs a command as {@link #alter} does. The driver gives a plain command no write concern. */
    Action command(Table table, BsonDocument command) {
        return Action.of(
                "db.runCommand(" + ShellValues.of(command) + ");", () -> alter(table, () -> runDurably(command)));
    }

    void runDurably(BsonDocument command) {
        database.runCommand(command.clone()
                .append("writeConcern", database.getWriteConcern().asDocument()));
    }

    @Override
    public void close() {
        try {
            cursors.close();
        } finally {
            leases.forEach(Lease::close);
            leases.clear();
        }
    }
}
