package dev.eof.adaptor.mongodb.server;

import com.mongodb.client.MongoCursor;
import dev.eof.access.adaptor.Write;
import dev.eof.api.StoreException;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Cursor;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.bson.RawBsonDocument;
import org.jspecify.annotations.Nullable;

/** One channel's transaction, if it has one, and its open cursors. Every request of the channel goes through here. */
public final class ChannelSession implements AutoCloseable {
    private final Deployment deployment;
    private final Requests requests;
    private final Set<ServerCursor> cursors = new HashSet<>();
    private @Nullable Transaction transaction;

    public ChannelSession(Deployment deployment, Requests requests) {
        this.deployment = deployment;
        this.requests = requests;
    }

    public boolean isInTransaction() {
        return transaction != null;
    }

    /** Whether it has a transaction that has sent nothing, so that another could take its place unnoticed. */
    public boolean hasUnusedTransaction() {
        return transaction != null && !transaction.isUsed();
    }

    public CollectionCalls callsOn(Table table) {
        return new CollectionCalls(deployment, table, transaction == null ? null : transaction.session());
    }

    /** What a collection is like, which takes a request unless that is known. Throws if it is missing. */
    public CollectionInfo info(Table table) {
        CollectionInfo known = deployment.catalog().recent(table.name());
        return known != null ? known : run(table, () -> deployment.catalog().require(table));
    }

    /** What to run when a key of a table is read from a form in which a second document could have it too. */
    public Runnable otherKeyForms(Table table) {
        return () -> deployment.catalog().noteOtherKeyForm(table.name());
    }

    public <T> T run(Table table, Supplier<T> work) {
        return transaction == null ? requests.run(table, work) : transaction.run(table, work);
    }

    /** Runs a write. Outside a transaction it is its own commit, so losing the answer leaves its outcome unknown. */
    public int write(Write write, Function<CollectionCalls, Supplier<Integer>> encoder) {
        if (transaction != null) {
            transaction.admit(write);
        }
        CollectionCalls calls = callsOn(write.table());
        Supplier<Integer> work = encoder.apply(calls);
        try {
            return run(write.table(), work);
        } catch (StoreException e) {
            throw (transaction == null || calls.hasLeftTransaction()) && MongoFailures.leavesOutcomeOpen(e)
                    ? requests.failures().unknownOutcome(e)
                    : e;
        }
    }

    /** Runs a request that gives a cursor, which ends with the transaction or the channel at the latest. */
    public Cursor<RawBsonDocument> open(Table table, Supplier<MongoCursor<RawBsonDocument>> request) {
        ServerCursor cursor = new ServerCursor(table, run(table, request), requests, transaction, cursors::remove);
        cursors.add(cursor);
        return cursor;
    }

    /** Begins a transaction if the server has them. Otherwise each write stands by itself. */
    public void begin() {
        if (transaction != null) {
            throw new IllegalStateException("The channel already has a transaction");
        }
        Deployment.Features features = deployment.features(requests);
        if (features.sharded() && !deployment.claims().isPrepared()) {
            requests.run(null, deployment.claims()::prepare);
        }
        if (features.transactions()) {
            transaction = new Transaction(deployment, requests);
        }
    }

    public Optional<String> transactionName() {
        return Optional.ofNullable(transaction).map(open -> TransactionNames.of(open.session()));
    }

    /** Ends a transaction of any process, if it is still open. */
    public void abort(String transactionName) {
        requests.run(null, () -> TransactionNames.abort(deployment.clusterDatabase("admin"), transactionName));
    }

    public void commit() {
        Transaction ending = release();
        if (ending != null) {
            ending.commit();
        }
    }

    public void rollback() {
        Transaction ending = release();
        if (ending != null) {
            ending.end();
        }
    }

    /** Takes the transaction away and cuts off its cursors, which cannot outlive it. */
    private @Nullable Transaction release() {
        Transaction ending = transaction;
        transaction = null;
        if (ending != null) {
            List.copyOf(cursors).stream()
                    .filter(cursor -> cursor.belongsTo(ending))
                    .forEach(ServerCursor::cutOff);
        }
        return ending;
    }

    @Override
    public void close() {
        List.copyOf(cursors).forEach(ServerCursor::cutOff);
        rollback();
    }
}
