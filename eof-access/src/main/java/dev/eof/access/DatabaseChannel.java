package dev.eof.access;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.store.ObservedChannel;
import dev.eof.access.store.Transaction;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.QueryException;
import dev.eof.api.StoreException;
import dev.eof.api.exchange.ObjectBatch;
import dev.eof.api.exchange.StoreSession;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.spi.ObjectStore;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Fetches objects from a database one at a time: select, then call {@link #fetchObject} until it returns null. One
 * thread uses a channel at a time, and whoever makes one closes it or registers it with its database context.
 */
public final class DatabaseChannel implements AutoCloseable {
    private static final int READ_AHEAD = 100;

    private final DatabaseContext databaseContext;
    private final Deque<EnterpriseObject> waiting = new ArrayDeque<>(1);
    private final ChannelCommands commands;
    private @Nullable Entity entity;
    private @Nullable ObjectContext editingContext;
    private @Nullable ChannelFetch fetch;
    private @Nullable FetchSpecification<?> selection;
    private @Nullable ObjectBatch batch;
    private UnaryOperator<List<EnterpriseObject>> completion = UnaryOperator.identity();
    private boolean locking;
    private boolean refreshing;
    private boolean closed;

    /** Throws {@link StoreException} if the database context already has as many channels as {@code maxChannels} allows. */
    public DatabaseChannel(DatabaseContext databaseContext) {
        this.databaseContext = databaseContext;
        this.commands = new ChannelCommands(databaseContext.store.openChannel());
        databaseContext.channels.admit();
    }

    public DatabaseContext databaseContext() {
        return databaseContext;
    }

    /**
     * The way to the rows, inside the transaction that is in progress if there is one. It stays this channel's: run
     * commands on it, but leave transactions and closing to the database context. Their rows wait for this channel alone.
     */
    public AdaptorChannel adaptorChannel() {
        return commands.channelIn(transaction());
    }

    /** The database context's delegate. */
    public DatabaseContext.Delegate delegate() {
        return databaseContext.delegate();
    }

    /** Sets the database context's delegate. */
    public void setDelegate(DatabaseContext.@Nullable Delegate delegate) {
        databaseContext.setDelegate(delegate);
    }

    /**
     * Selects the objects that {@link #fetchObject} will return, and sets the current entity, the current editing
     * context and both flags. They are those that the context's own fetch would give. Embedded objects are all fetched
     * at once, and the delegate hears only of their owners.
     *
     * @throws IllegalStateException if there is no transaction in progress, or a fetch is
     * @throws QueryException if the specification is invalid
     * @throws StoreException if the delegate forbids the select, or the store fails
     */
    public void selectObjectsWithFetchSpecification(FetchSpecification<?> specification, ObjectContext context) {
        if (databaseContext.transactions.of(context) == null) {
            throw new IllegalStateException("The database context " + databaseContext
                    + " has no transaction in progress. Call beginTransaction first.");
        }
        Entity selected = entityToSelect(specification);
        if (selected.embedding().isPresent() && context instanceof ObjectStore source) {
            // They have no rows for this channel to read, and come from owners that the context fetches.
            commands.dropResults();
            waiting.addAll(source.objectsWithFetchSpecification(specification, context));
            entity = selected;
            editingContext = context;
            refreshing = specification.refreshesRefetchedObjects();
            locking = specification.locksObjects() && !waiting.isEmpty();
            return;
        }
        UnaryOperator<List<EnterpriseObject>> checked =
                databaseContext.sessionOf(context).completionOf(specification);
        if (!select(specification, context, false)) {
            throw new StoreException("The delegate of " + databaseContext + " forbade the select of "
                    + specification.entityName() + ".");
        }
        completion = checked;
    }

    private Entity entityToSelect(FetchSpecification<?> specification) {
        if (closed || fetch != null || !waiting.isEmpty()) {
            throw new IllegalStateException(
                    closed ? "This channel is closed." : "A fetch is in progress. Finish it, or call cancelFetch.");
        }
        Entity selected = databaseContext.store.environment.modelGroup().entity(specification.entityName());
        if (!databaseContext.store.environment.models().contains(selected.model())) {
            throw new QueryException(selected + " is not in the store " + databaseContext + ".");
        }
        return selected;
    }

    /** Sets the channel up for a select, and asks the delegate. */
    private boolean maySelect(FetchSpecification<?> specification, ObjectContext context) {
        entity = StoredEntities.require(entityToSelect(specification), "fetched by a database channel");
        editingContext = context;
        refreshing = specification.refreshesRefetchedObjects();
        locking = false;
        commands.dropResults();
        boolean allowed = true;
        try {
            allowed = DelegateCalls.ask(delegate(), delegate -> delegate.shouldSelectObjects(specification, this));
            return allowed;
        } finally {
            if (allowed) {
                commands.dropResults();
            }
        }
    }

    /** False if the delegate skipped the select and ran no command instead. With {@code whole}, every object will be held. */
    boolean select(FetchSpecification<?> specification, ObjectContext context, boolean whole) {
        boolean allowed = maySelect(specification, context);
        ObservedChannel answered = commands.withResults();
        if (!allowed && answered == null) {
            return false;
        }
        Entity selected = databaseContext.store.environment.modelGroup().entity(specification.entityName());
        try {
            if (answered != null) {
                ChannelFetch rows = ChannelFetch.ofResults(this, answered, selected, context);
                fetch = rows;
                lockIf(!locking && shouldLock(specification), rows);
            } else if (specification.command().isPresent()) {
                boolean locks = shouldLock(specification);
                ChannelFetch rows = ChannelFetch.ofCommand(this, specification, selected, context);
                fetch = rows;
                lockIf(locks, rows);
            } else {
                locking = shouldLock(specification);
                fetch = ChannelFetch.ofSelect(this, specification, locking, whole, context);
                selection = specification;
            }
            DelegateCalls.tell(delegate(), delegate -> delegate.didSelectObjects(specification, this));
            return true;
        } catch (RuntimeException e) {
            cancelFetch();
            throw e;
        }
    }

    private boolean shouldLock(FetchSpecification<?> specification) {
        return DelegateCalls.ask(delegate(), delegate -> delegate.shouldUsePessimisticLock(specification, this));
    }

    private void lockIf(boolean locks, ChannelFetch ofCommand) {
        if (locks) {
            fetch = ofCommand.locked();
            locking = true;
        }
    }

    /**
     * The next object, or null after the last. After a command on the adaptor channel, it reads that command's rows as
     * objects of the current entity.
     *
     * @throws StoreException if the store fails, which ends the fetch
     */
    public @Nullable EnterpriseObject fetchObject() {
        if (!isFetchInProgress()) {
            return null;
        }
        if (entity == null || editingContext == null) {
            throw new IllegalStateException(
                    "Call setCurrentEntity and setCurrentEditingContext before fetching a command's rows.");
        }
        StoreSession session = databaseContext.sessionOf(editingContext);
        if (fetch == null && !waiting.isEmpty()) {
            dropDeleted(session);
            locking &= waiting.size() > 1;
            return waiting.poll();
        }
        ObjectBatch objects = batch == null ? session.newBatch(selection, ObjectBatch.Delivery.IN_TURN) : batch;
        batch = objects;
        EnterpriseObject next;
        boolean more = false;
        try {
            ChannelFetch running = fetch != null ? fetch : fetchOfResults(entity, editingContext);
            running.requireUsable();
            dropDeleted(session);
            while (waiting.isEmpty() && running.hasMore()) {
                // The objects behind this one are made now, so that their faults can fire together with its own.
                List<EnterpriseObject> some = new ArrayList<>();
                running.takeSome(READ_AHEAD, objects, locking, refreshing, some);
                waiting.addAll(completion.apply(some));
                dropDeleted(session);
            }
            next = waiting.poll();
            dropDeleted(session);
            more = !waiting.isEmpty() || running.hasMore();
        } finally {
            if (!more) {
                cancelFetch();
            }
        }
        if (next != null) {
            objects.awaken(next);
        }
        return next;
    }

    private ChannelFetch fetchOfResults(Entity rowsEntity, ObjectContext context) {
        ChannelFetch rows = ChannelFetch.ofResults(this, resultsChannel(), rowsEntity, context);
        fetch = rows;
        lockIf(!locking && databaseContext.locksEveryFetch(), rows);
        return requireNonNull(fetch);
    }

    /** The program may delete an object that has been read ahead. */
    private void dropDeleted(StoreSession session) {
        while (!waiting.isEmpty() && session.isDeleted(waiting.element())) {
            waiting.remove();
        }
    }

    /** Fewer than were asked for means that the fetch has ended. */
    List<EnterpriseObject> fetchObjects(int most, ObjectBatch into) {
        boolean more = false;
        try {
            List<EnterpriseObject> objects = fetch == null ? List.of() : fetch.take(most, into, locking, refreshing);
            more = objects.size() == most && fetch != null && fetch.hasMore();
            return objects;
        } finally {
            if (!more) {
                cancelFetch();
            }
        }
    }

    /** True from a select, or a command that has rows, until the last object has been returned or {@link #cancelFetch}. */
    public boolean isFetchInProgress() {
        return fetch != null || !waiting.isEmpty() || commands.withResults() != null;
    }

    /** Ends any fetch, and frees its cursor. */
    public void cancelFetch() {
        ChannelFetch ending = fetch;
        locking &= waiting.isEmpty();
        fetch = null;
        batch = null;
        selection = null;
        completion = UnaryOperator.identity();
        waiting.clear();
        // The rows of a command that ran during a fetch are no part of it, and must not follow it.
        commands.dropResults();
        if (ending != null) {
            locking = false;
            ending.close();
        }
    }

    /** Whether the fetch in progress locks its rows; false when there is none. */
    public boolean isLocking() {
        return locking && isFetchInProgress();
    }

    /** Declares that a command has locked its rows, so that they replace snapshots, count as locked, and are not locked again. */
    public void setIsLocking(boolean isLocking) {
        locking = isLocking;
    }

    /** Whether fetched rows replace the snapshots that exist. */
    public boolean isRefreshingObjects() {
        return refreshing;
    }

    public void setIsRefreshingObjects(boolean isRefreshing) {
        refreshing = isRefreshing;
    }

    /** The entity whose objects a command's rows become. Columns are matched by external name. */
    public void setCurrentEntity(Entity currentEntity) {
        entity = StoredEntities.require(currentEntity, "fetched by a database channel");
    }

    /** The editing context that receives the objects. */
    public void setCurrentEditingContext(ObjectContext context) {
        editingContext = context;
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            databaseContext.channels.dismiss();
            try (commands.own) {
                cancelFetch();
            }
        }
    }

    /** Lets go of everything, before the channel waits for its next fetch. */
    void reset() {
        cancelFetch();
        commands.leaveTransaction();
        entity = null;
        editingContext = null;
        refreshing = false;
        locking = false;
    }

    /** The adaptor channel for reading. */
    ObservedChannel current() {
        Transaction transaction = transaction();
        return transaction == null ? commands.own : transaction.channel();
    }

    /** The adaptor channel on which the rows of the last command wait, if it had any. */
    ObservedChannel resultsChannel() {
        return Objects.requireNonNullElse(commands.withResults(), commands.own);
    }

    private @Nullable Transaction transaction() {
        return editingContext == null
                ? databaseContext.transactions.ofThread()
                : databaseContext.transactions.of(editingContext);
    }
}
