package dev.eof.control.bulk;

import dev.eof.api.CommittedBulkChange;
import dev.eof.api.CommittedBulkChange.Kind;
import dev.eof.api.FetchSpecification;
import dev.eof.api.LockException;
import dev.eof.api.QueryException;
import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.internal.Backoff;
import dev.eof.api.model.Entity;
import dev.eof.control.loading.Session;
import dev.eof.control.save.BulkTransaction;
import dev.eof.control.save.ExpectedVersions;
import dev.eof.control.save.SaveParts;
import dev.eof.control.store.Cleanup;
import dev.eof.control.store.Stores;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs a context's bulk changes. One that fails before its first write leaves everything as it was. One that fails later
 * takes the whole transaction back, since no store can be relied on to undo a part.
 */
public final class BulkChanges {
    private final SaveParts parts;
    private final Stores stores;
    private final Session session;
    private final ExpectedVersions versions;
    private final BulkTransaction transaction;

    public BulkChanges(SaveParts parts, Stores stores, Session session, ExpectedVersions versions) {
        this.parts = parts;
        this.stores = stores;
        this.session = session;
        this.versions = versions;
        this.transaction = parts.bulk();
    }

    public long update(FetchSpecification<?> specification, Map<String, ? extends @Nullable Object> values) {
        return admit("updateAll", specification, entity -> {
            BulkUpdate update = new BulkUpdate(parts, new Matches(session, entity, specification), values);
            return run(Kind.UPDATE, specification, update);
        });
    }

    public long delete(FetchSpecification<?> specification) {
        return admit("deleteAll", specification, entity -> {
            Matches matches = new Matches(session, entity, specification);
            return run(Kind.DELETE, specification, writer -> new BulkDelete(writer).run(matches));
        });
    }

    public long upsert(
            String entityName, Stream<? extends Map<String, ? extends @Nullable Object>> rows, List<String> keys) {
        FetchSpecification<?> all = FetchSpecification.of(entityName);
        try (rows) {
            return admit("upsertAll", all, entity -> {
                entity.embedding().ifPresent(embedding -> {
                    throw new QueryException("upsertAll cannot write " + entity
                            + ", whose objects are stored inside their " + embedding.owner() + ". Add them to "
                            + embedding + " as objects, or change them with updateAll.");
                });
                BulkUpsert upsert = new BulkUpsert(parts, entity, rows.iterator(), keys);
                return run(Kind.UPSERT, all, upsert);
            });
        }
    }

    private long admit(String call, FetchSpecification<?> specification, ToLongFunction<Entity> change) {
        if (parts.parent() != null) {
            throw new IllegalStateException("A child context has no transaction, and so cannot run " + call
                    + ". Call it on the outermost context.");
        }
        parts.editor().requireUnfrozen(call);
        Entity entity = stores.models.entity(specification.entityName());
        if (specification.command().isPresent()
                || specification.rawRowKeyPaths().isPresent()) {
            throw new QueryException("The specification of " + entity + " for " + call
                    + " can neither use a command nor ask for raw rows. Select the rows with a qualifier.");
        }
        return transaction.exclusively(() -> change.applyAsLong(entity));
    }

    /** A store that aborts a transaction where others would wait is tried again, as long as that loses nothing. */
    private long run(Kind kind, FetchSpecification<?> specification, BulkChange change) {
        Entity entity = stores.models.entity(specification.entityName());
        boolean isFirst = !transaction.hasUnsavedChanges();
        Backoff backoff = new Backoff();
        while (true) {
            BulkWriter writer = new BulkWriter(parts, stores);
            try (writer) {
                return attempt(kind, specification, change, writer);
            } catch (Error e) {
                Cleanup.after(e, List.of(transaction), BulkTransaction::lose);
                throw e;
            } catch (RuntimeException e) {
                boolean losesNothing = isFirst && transaction.isAlone();
                RuntimeException failure = cleanUp(e, change, writer, losesNothing);
                if (!(failure instanceof LockException lock
                        && !lock.isTimeout()
                        && losesNothing
                        && change.canStartOver())) {
                    throw failure;
                }
                transaction.revert();
                if (!backoff.pauseWithin(stores.of(entity.model()).settings().lockTimeout())) {
                    throw Thread.currentThread().isInterrupted()
                            ? new StoreException("Interrupted while waiting to change rows of " + entity + ".", e)
                            : LockException.timeout(
                                    "Other transactions kept a bulk change from rows of " + entity
                                            + " for longer than lockTimeout. Nothing was changed.",
                                    e);
                }
            }
        }
    }

    /** Takes back what a failure has spoilt, and gives the exception that describes it. */
    private RuntimeException cleanUp(
            RuntimeException failure, BulkChange change, BulkWriter writer, boolean losesNothing) {
        // After an update or a delete, a committed row may lack its key only in this transaction.
        boolean sawCommittedKeys = transaction.changes().stream().allMatch(earlier -> earlier.kind() == Kind.UPSERT);
        boolean storeFailed = failure instanceof StoreException && !(failure instanceof UnsupportedByStoreException);
        boolean spoilt = writer.hasTried() || (storeFailed && !losesNothing);
        // A managed transaction keeps what it holds in the stores that this change did not use.
        Consumer<BulkTransaction> takeBack =
                losesNothing && transaction.hasKept() ? BulkTransaction::revert : BulkTransaction::lose;
        Cleanup.after(failure, List.of(transaction), spoilt ? takeBack : BulkTransaction::releaseUnwritten);
        try {
            return sawCommittedKeys && change.wasOvertaken()
                    ? LockException.aborted("Someone else has just inserted a row with a key of this upsert.", failure)
                    : failure;
        } catch (StoreException e) {
            failure.addSuppressed(e);
            return failure;
        }
    }

    private long attempt(Kind kind, FetchSpecification<?> specification, BulkChange change, BulkWriter writer) {
        Entity entity = stores.models.entity(specification.entityName());
        if (entity.concreteEntities().stream().allMatch(Entity::isReadOnly)) {
            throw writer.rules.refusal(entity, null, null, entity + " is read-only");
        }
        transaction.shareOf(Homes.entityOf(entity));
        Set<Entity> reached = Reach.of(entity, kind == Kind.DELETE, writer);
        versions.beforeBulkChange(reached);
        LoadedObjects loaded = new LoadedObjects(parts, stores, reached);
        writer.restricted.watchPaths((far, tested) ->
                loaded.entities.stream().anyMatch(each -> each.root() == far.root()) && change.mayChange(far, tested));
        long count = change.run(writer);
        writer.finish();
        if (writer.hasWritten()) {
            loaded.follow(writer, kind == Kind.UPSERT);
        }
        transaction.add(new CommittedBulkChange(kind, specification, count), loaded.entities);
        transaction.releaseUnwritten();
        return count;
    }
}
