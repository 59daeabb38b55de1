package dev.eof.adaptor.mongodb.server;

import static java.util.Objects.requireNonNull;

import com.mongodb.ErrorCategory;
import com.mongodb.MongoCommandException;
import com.mongodb.client.MongoCollection;
import com.mongodb.client.model.FindOneAndUpdateOptions;
import com.mongodb.client.model.ReturnDocument;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.api.StoreException;
import dev.eof.api.internal.Daemons;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.bson.BsonBoolean;
import org.bson.BsonDateTime;
import org.bson.BsonDocument;
import org.bson.BsonNull;
import org.bson.BsonObjectId;
import org.bson.BsonString;

/**
 * A lock that lapses unless its holder renews it. It is one document, whose times all come from the clock of the server
 * that holds it, so it needs neither a transaction nor clocks that agree.
 */
public final class Lease implements AutoCloseable {
    private static final Duration TERM = Duration.ofSeconds(8);
    private static final Duration HEARTBEAT = Duration.ofSeconds(1);
    private static final Duration POLL = Duration.ofMillis(100);
    private static final String HOLDER = "holder";
    private static final String RENEWED = "renewed";
    private static final String ASKED = "asked";

    private final MongoCollection<BsonDocument> leases;
    private final Requests requests;
    private final String name;
    private final BsonObjectId holder = new BsonObjectId();
    private final ScheduledExecutorService heart =
            Executors.newSingleThreadScheduledExecutor(Daemons.named("eof-mongodb-lease"));

    public Lease(MongoCollection<BsonDocument> leases, Requests requests, String name) {
        this.leases = leases;
        this.requests = requests;
        this.name = name;
    }

    /** Waits until the lease is free or has lapsed, and takes it. */
    public void acquire() {
        while (!requests.run(null, this::take)) {
            try {
                Thread.sleep(POLL.toMillis());
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new StoreException("The wait for another migration of '" + name + "' was interrupted.", e);
            }
        }
        // The beats bypass the queue of requests, in which an index build could hold them up.
        var unused = heart.scheduleWithFixedDelay(
                () -> Requests.quietly(this::renew), HEARTBEAT.toMillis(), HEARTBEAT.toMillis(), TimeUnit.MILLISECONDS);
    }

    private boolean take() {
        BsonDocument found;
        try {
            found = requireNonNull(leases.findOneAndUpdate(
                    id(),
                    stamp(ASKED),
                    new FindOneAndUpdateOptions().upsert(true).returnDocument(ReturnDocument.AFTER)));
        } catch (MongoCommandException e) {
            if (ErrorCategory.fromErrorCode(e.getCode()) == ErrorCategory.DUPLICATE_KEY) {
                return false;
            }
            throw e;
        }
        if (found.get(RENEWED) instanceof BsonDateTime renewed
                && found.getDateTime(ASKED).getValue() - renewed.getValue() < TERM.toMillis()) {
            return false;
        }
        BsonDocument unchanged = id().append(HOLDER, found.getOrDefault(HOLDER, BsonNull.VALUE))
                .append(RENEWED, found.getOrDefault(RENEWED, BsonNull.VALUE));
        return leases.updateOne(unchanged, stamp(RENEWED).append("$set", new BsonDocument(HOLDER, holder)))
                        .getMatchedCount()
                == 1;
    }

    private boolean renew() {
        return leases.updateOne(id().append(HOLDER, holder), stamp(RENEWED)).getMatchedCount() == 1;
    }

    /** Renews the lease for a whole term, and throws if another process has taken it. */
    public void confirm() {
        if (!requests.run(null, this::renew)) {
            throw new StoreException("This migration of '" + name
                    + "' has lost its lock, since it did not reach MongoDB for " + TERM.toSeconds()
                    + " seconds and another took over. Nothing is lost. Run it again to see what is left.");
        }
    }

    private BsonDocument id() {
        return new BsonDocument(FieldPaths.ID, new BsonDocument("lock", new BsonString(name)));
    }

    private static BsonDocument stamp(String field) {
        return new BsonDocument("$currentDate", new BsonDocument(field, BsonBoolean.TRUE));
    }

    @Override
    public void close() {
        heart.shutdown();
        requests.cleanUp(() -> leases.deleteOne(id().append(HOLDER, holder)));
    }
}
