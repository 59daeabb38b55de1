package dev.eof.adaptor.mongodb.server;

import com.mongodb.MongoCommandException;
import com.mongodb.MongoException;
import com.mongodb.ReadConcern;
import com.mongodb.ReadPreference;
import com.mongodb.TransactionOptions;
import com.mongodb.WriteConcern;
import com.mongodb.client.ClientSession;
import dev.eof.access.adaptor.Write;
import dev.eof.api.ConstraintException;
import dev.eof.api.LockException;
import dev.eof.api.StoreException;
import dev.eof.api.model.Table;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One MongoDB transaction, with the driver's session that carries it. */
final class Transaction {
    private static final long PAUSE_NANOS = Duration.ofMillis(50).toNanos();

    private final Deployment deployment;
    private final Requests requests;
    private final ClientSession session;
    private final SaveSize size;
    private @Nullable RuntimeException failure;
    private boolean started;
    private boolean used;

    /** Sends nothing: the transaction starts on the server with its first request. */
    Transaction(Deployment deployment, Requests requests) {
        this.deployment = deployment;
        this.requests = requests;
        this.size = new SaveSize(deployment.saveLimits());
        this.session = deployment.startSession();
        // One server always reads a transaction from one snapshot, but shards do so together only if asked.
        session.startTransaction(TransactionOptions.builder()
                .readConcern(deployment.features(requests).sharded() ? ReadConcern.SNAPSHOT : ReadConcern.LOCAL)
                .readPreference(ReadPreference.primary())
                .writeConcern(WriteConcern.MAJORITY)
                .build());
    }

    ClientSession session() {
        used = true;
        return session;
    }

    /** Whether anything may have run in it. A look at the catalog runs beside it. */
    boolean isUsed() {
        return used;
    }

    /** Throws if a write would make the transaction too large. */
    void admit(Write write) {
        size.add(write);
    }

    <T> T run(Table table, Supplier<T> work) {
        checkAlive();
        boolean follows = started;
        started = true;
        try {
            return follows ? requests.follow(table, work) : requests.run(table, work);
        } catch (StoreException e) {
            if (e instanceof AbandonedRequestException
                    || e instanceof ConstraintException
                    || e instanceof LockException
                    || e.getCause() instanceof MongoException) {
                failure = e;
            }
            throw e;
        }
    }

    /**
     * The server ends a transaction at its first error and labels every later request as worth retrying, which after a
     * duplicate key it is not. So the first failure answers for them.
     */
    private void checkAlive() {
        if (failure != null) {
            String message = "The transaction ended at an earlier failure: " + failure.getMessage();
            throw failure instanceof LockException
                    ? LockException.aborted(message, failure)
                    : new StoreException(message, failure);
        }
    }

    /** Ends the transaction, whatever the outcome. */
    void commit() {
        try {
            checkAlive();
            requests.commit(this::commitUntilKnown);
        } catch (AbandonedRequestException e) {
            failure = e;
            throw requests.failures().unknownOutcome(e);
        } finally {
            end();
        }
    }

    private boolean commitUntilKnown() {
        long patience = deployment.settings().connectTimeout().toNanos();
        long firstFailure = 0;
        for (boolean retrying = false; ; retrying = true) {
            try {
                session.commitTransaction();
                return true;
            } catch (MongoException e) {
                boolean unknown = e.hasErrorLabel(MongoException.UNKNOWN_TRANSACTION_COMMIT_RESULT_LABEL);
                boolean aborted = e instanceof MongoCommandException
                        && e.hasErrorLabel(MongoException.TRANSIENT_TRANSACTION_ERROR_LABEL);
                // A write concern error comes after the write, and an error on a retry says nothing of the first try.
                if (!unknown && (aborted || (!retrying && e instanceof MongoCommandException))) {
                    throw e;
                }
                firstFailure = retrying ? firstFailure : System.nanoTime();
                if (!unknown
                        || e.getCode() == MongoFailures.MAX_TIME_EXPIRED
                        || System.nanoTime() - firstFailure > patience) {
                    throw requests.failures().unknownOutcome(e);
                }
                LockSupport.parkNanos(PAUSE_NANOS);
            }
        }
    }

    /** Closing a session aborts the transaction that it still has, which is a request like any other. */
    void end() {
        Runnable close = () -> deployment.endSession(session);
        if (failure instanceof AbandonedRequestException abandoned) {
            abandoned.afterwards(() -> {
                var unused = requests.cleanUpLater(close);
            });
        } else if (started && session.hasActiveTransaction()) {
            requests.cleanUp(close);
        } else {
            Requests.quietly(close);
        }
    }
}
