package dev.eof.adaptor.mongodb.server;

import com.mongodb.MongoBulkWriteException;
import com.mongodb.MongoCommandException;
import com.mongodb.MongoException;
import com.mongodb.MongoSocketException;
import com.mongodb.MongoTimeoutException;
import dev.eof.api.ConstraintException;
import dev.eof.api.EnterpriseObjectsException;
import dev.eof.api.LockException;
import dev.eof.api.StoreException;
import dev.eof.api.UnknownOutcomeException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Table;
import java.util.Set;
import org.bson.BsonMaximumSizeExceededException;
import org.jspecify.annotations.Nullable;

/** Turns the driver's exceptions into those that mean the same on every store. */
final class MongoFailures {
    static final int MAX_TIME_EXPIRED = 50;

    private static final Set<Integer> DUPLICATE_KEY = Set.of(11000, 11001, 12582);
    private static final Set<Integer> TOO_LARGE = Set.of(10334, 17419, 17420);
    private static final int LOCK_TIMEOUT = 24;
    private static final int WRITE_CONFLICT = 112;
    private static final int VALIDATION_FAILED = 121;
    private static final int TOO_LARGE_FOR_CACHE = 388;

    private final ConnectionSettings settings;

    MongoFailures(ConnectionSettings settings) {
        this.settings = settings;
    }

    static String subject(@Nullable Table table) {
        return table == null ? "A request to MongoDB" : "A request to the MongoDB collection " + table.name();
    }

    static String tooSlow(@Nullable Table table) {
        return subject(table) + " timed out. Narrow it, add an index, or raise the connection's queryTimeout.";
    }

    RuntimeException translate(@Nullable Table table, RuntimeException failure) {
        if (failure instanceof EnterpriseObjectsException) {
            return failure;
        }
        int code = failure instanceof MongoException mongo ? mongo.getCode() : 0;
        String detail = settings.redact(failure.getMessage());
        if (failure instanceof MongoBulkWriteException bulk
                && !bulk.getWriteErrors().isEmpty()) {
            code = bulk.getWriteErrors().get(0).getCode();
            detail = settings.redact(bulk.getWriteErrors().get(0).getMessage());
        } else if (failure instanceof MongoCommandException command) {
            detail = settings.redact(command.getErrorMessage()) + " (code " + code + ")";
        }
        Throwable cause = safeCause(failure);
        String message = subject(table) + " failed: " + detail;
        if (table != null && (DUPLICATE_KEY.contains(code) || code == VALIDATION_FAILED)) {
            var kind = code == VALIDATION_FAILED ? ConstraintException.Kind.CHECK : ConstraintException.Kind.UNIQUE;
            return new ConstraintException(kind, table.entity().name(), detail, cause);
        }
        if (failure instanceof MongoTimeoutException) {
            return new StoreException(
                    subject(table) + " found no server within the connectTimeout. Check that " + settings
                            + " is running: " + detail,
                    cause);
        }
        if (code == TOO_LARGE_FOR_CACHE) {
            return new UnsupportedByStoreException("This save is too large for the cache of the MongoDB server."
                    + SaveSize.REMEDY + ", or give the server a larger cache.");
        }
        if (code == WRITE_CONFLICT || hasLabel(failure, MongoException.TRANSIENT_TRANSACTION_ERROR_LABEL)) {
            return LockException.aborted(message, cause);
        }
        if (code == LOCK_TIMEOUT) {
            return LockException.timeout(message, cause);
        }
        if (TOO_LARGE.contains(code) || failure instanceof BsonMaximumSizeExceededException) {
            return new UnsupportedByStoreException(message + ". A document holds 16 MB at most.");
        }
        return new StoreException(code == MAX_TIME_EXPIRED ? tooSlow(table) : message, cause);
    }

    UnknownOutcomeException unknownOutcome(RuntimeException failure) {
        return new UnknownOutcomeException(
                "MongoDB did not confirm a commit, so the save may or may not have happened: "
                        + settings.redact(failure.getMessage()),
                safeCause(failure));
    }

    static boolean leavesOutcomeOpen(StoreException failure) {
        return failure instanceof AbandonedRequestException
                || failure.getCause() instanceof MongoSocketException
                || (failure.getCause() instanceof MongoBulkWriteException bulk
                        && bulk.getWriteErrors().isEmpty());
    }

    private static boolean hasLabel(RuntimeException failure, String label) {
        return failure instanceof MongoException mongo && mongo.hasErrorLabel(label);
    }

    private @Nullable Throwable safeCause(Throwable failure) {
        for (Throwable link = failure; link != null; link = link.getCause()) {
            if (!settings.redact(link.toString()).equals(link.toString())) {
                return null;
            }
        }
        return failure;
    }
}
