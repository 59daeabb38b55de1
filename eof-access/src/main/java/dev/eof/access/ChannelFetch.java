package dev.eof.access;

import dev.eof.access.rows.JsonColumns;
import dev.eof.access.rows.RepeatedKeys;
import dev.eof.access.rows.RepeatedValues;
import dev.eof.access.store.ObservedChannel;
import dev.eof.access.store.Transaction;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.ObjectsChangedInStore;
import dev.eof.api.Qualifier;
import dev.eof.api.QueryException;
import dev.eof.api.exchange.Batching;
import dev.eof.api.exchange.EntityKeys;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.exchange.ObjectBatch;
import dev.eof.api.exchange.ShownRows;
import dev.eof.api.exchange.Snapshot;
import dev.eof.api.exchange.Snapshots;
import dev.eof.api.exchange.StoreSession;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One fetch on a database channel: rows become snapshots, and snapshots objects. */
final class ChannelFetch {
    private final DatabaseChannel channel;
    private final ObjectContext context;
    private final StoreSession session;
    private final Cursor<EntityRow> rows;
    private final long readAt;
    private final @Nullable Transaction transaction;
    private final List<GlobalID> refreshed = new ArrayList<>();
    private @Nullable RepeatedValues repeated;
    private @Nullable RepeatedKeys keys;
    private @Nullable EntityRow ahead;
    private @Nullable RuntimeException failureAhead;
    private boolean ended;

    private ChannelFetch(DatabaseChannel channel, ObjectContext context, long readAt, Cursor<EntityRow> rows) {
        this.channel = channel;
        this.context = context;
        this.session = channel.databaseContext().sessionOf(context);
        this.readAt = readAt;
        this.rows = rows;
        this.transaction = channel.databaseContext().transactions.of(context);
    }

    static ChannelFetch ofSelect(
            DatabaseChannel channel,
            FetchSpecification<?> specification,
            boolean locks,
            boolean whole,
            ObjectContext context) {
        DatabaseContext database = channel.databaseContext();
        // The coordinator may read far more rows than a page has.
        boolean buffered = whole && specification.limit().isEmpty() && specification.offset() == 0;
        long readAt = System.nanoTime();
        RepeatedKeys keys = new RepeatedKeys(database.store.adaptor, whole, query -> database.select(query, context));
        Cursor<EntityRow> rows = database.sessionOf(context).rows(specification, locks, query -> {
            keys.note(query);
            return query.locks()
                    ? database.select(query, context)
                    : database.store.reader.select(channel.current(), query.withBuffered(buffered));
        });
        ChannelFetch fetch = new ChannelFetch(channel, context, readAt, rows);
        fetch.keys = keys;
        return fetch;
    }

    static ChannelFetch ofCommand(
            DatabaseChannel channel, FetchSpecification<?> specification, Entity entity, ObjectContext context) {
        channel.databaseContext().sessionOf(context).beforeCommand(entity);
        if (!specification.qualifier().equals(Qualifier.all())
                || !specification.sortOrderings().isEmpty()
                || specification.limit().isPresent()
                || specification.offset() > 0) {
            throw new QueryException("A fetch of " + entity
                    + " that uses a command cannot also filter, sort or page. Do that in the command.");
        }
        if (specification.isDeep() && entity.concreteEntities().size() > 1) {
            throw new QueryException("The rows of a command become objects of one entity, but " + entity
                    + " has sub-entities. Use shallow(), or a sub-entity.");
        }
        channel.databaseContext()
                .transactions
                .beforeCommand(context, specification.command().orElseThrow());
        channel.databaseContext()
                .store
                .evaluate(
                        channel.adaptorChannel(),
                        entity,
                        specification.command().orElseThrow());
        return ofResults(channel, channel.resultsChannel(), entity, context);
    }

    static ChannelFetch ofResults(
            DatabaseChannel channel, ObservedChannel source, Entity entity, ObjectContext context) {
        try {
            channel.databaseContext().sessionOf(context).beforeCommand(entity);
            if (entity.isAbstract()) {
                throw new QueryException(
                        "The rows of a command cannot become objects of " + entity + ", which is abstract.");
            }
        } catch (QueryException e) {
            source.dropUntaken();
            throw e;
        }
        List<Attribute> columns = entity.attributesToFetch();
        long readAt = source.resultsReadAt();
        Cursor<@Nullable Object[]> rows =
                source.takeResults().map(results -> results.rows(columns)).orElse(() -> null);
        return new ChannelFetch(
                channel,
                context,
                readAt,
                new JsonColumns(channel.databaseContext().store.adaptor)
                        .decode(entity.table(), rows, columns)
                        .map(row -> new EntityRow(entity, entity.snapshotOf(columns, row))));
    }

    /** Reads all the rows of a command, and gives a fetch of them as they are once locked. */
    ChannelFetch locked() {
        List<EntityRow> locked = CommandLocks.lock(channel.databaseContext(), rows.toList(), context);
        return new ChannelFetch(channel, context, readAt, Cursor.of(locked));
    }

    /** Makes objects of up to so many rows. Fewer means that there are no more. */
    List<EnterpriseObject> take(int most, ObjectBatch batch, boolean locking, boolean refreshing) {
        List<EnterpriseObject> objects = new ArrayList<>();
        do {
            takeSome(Math.min(Batching.SIZE, most - objects.size()), batch, locking, refreshing, objects);
        } while (objects.size() < most && hasMore());
        return objects;
    }

    /** Makes objects of the next rows, up to any that fails. The next call throws that failure, in its turn. */
    void takeSome(int most, ObjectBatch batch, boolean locking, boolean refreshing, List<EnterpriseObject> objects) {
        requireUsable();
        if (failureAhead != null) {
            throw failureAhead;
        }
        List<EntityRow> some = new ArrayList<>();
        for (EntityRow row = next(); row != null; row = some.size() < most ? next() : null) {
            some.add(row);
        }
        if (some.isEmpty() && failureAhead != null) {
            throw failureAhead;
        }
        Snapshots snapshots = channel.databaseContext().snapshots(context);
        if (keys != null) {
            try {
                keys.check(some, snapshots);
            } catch (RuntimeException e) {
                failureAhead = e;
                throw e;
            }
        }
        DatabaseContext.Delegate delegate = channel.delegate();
        if (!locking && !refreshing && delegate == DatabaseContext.NO_DELEGATE) {
            batch.addAll(some, snapshots, readAt, objects);
            return;
        }
        for (EntityRow row : some) {
            objects.add(batch.add(row, record(snapshots, row, delegate, locking, refreshing), locking || refreshing));
        }
        snapshots.post(new ObjectsChangedInStore(List.of(), refreshed, List.of(), List.of()));
        refreshed.clear();
    }

    void requireUsable() {
        if (transaction != null) {
            transaction.requireUsable();
        }
    }

    /** Whether a row or a failure is still to come. It reads one row ahead. */
    boolean hasMore() {
        ahead = next();
        return ahead != null || failureAhead != null;
    }

    void close() {
        rows.close();
    }

    /** The next row, or null at the end and at a failure, which is kept so that the rows before it are not lost. */
    private @Nullable EntityRow next() {
        EntityRow row = ahead;
        ahead = null;
        if (row != null || ended) {
            return row;
        }
        try {
            row = rows.next();
            ended = row == null;
            if (row != null) {
                Entity entity = row.entity();
                EntityKeys.require(entity, row.values());
                repeated = repeated != null && repeated.entity() == entity ? repeated : new RepeatedValues(entity);
                repeated.share(row.values());
            }
            return row;
        } catch (RuntimeException e) {
            failureAhead = e;
            ended = true;
            return null;
        }
    }

    private Snapshot record(
            Snapshots snapshots,
            EntityRow row,
            DatabaseContext.Delegate delegate,
            boolean locking,
            boolean refreshing) {
        Entity entity = row.entity();
        GlobalID globalID = entity.globalIDForSnapshot(row.values());
        Snapshot existing = snapshots.find(entity, row.values());
        @Nullable Object[] before = existing == null ? null : existing.values();
        Map<String, @Nullable Object> chosen = before == null || delegate == DatabaseContext.NO_DELEGATE
                ? null
                : DelegateCalls.<@Nullable Map<String, @Nullable Object>>ask(
                        delegate,
                        asked -> asked.shouldUpdateCurrentSnapshot(
                                ShownRows.of(entity, before), ShownRows.of(entity, row.values()), globalID, channel));
        Snapshot snapshot;
        if (chosen != null || locking) {
            snapshot = snapshots.overwrite(
                    entity, chosen == null ? row.values() : Database.values(entity, chosen, globalID));
        } else {
            snapshot = snapshots.record(entity, row.values(), readAt, refreshing ? readAt : session.horizon(entity));
        }
        if (before != null && snapshot.values() != before) {
            refreshed.add(globalID);
        }
        Transaction holder = locking ? channel.databaseContext().transactions.of(context) : null;
        if (holder != null) {
            holder.locked.add(globalID);
        }
        return snapshot;
    }
}
