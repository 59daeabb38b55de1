package dev.eof.access;

import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.store.ObservedChannel;
import dev.eof.access.store.Transaction;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.QueryException;
import dev.eof.api.StoreException;
import dev.eof.api.exchange.ObjectBatch;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.ObjectContext;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Fetches objects from a database one at a time: select, then call {@link #fetchObject} until it returns null. One
 * thread uses a channel at a time, and whoever makes one closes it or registers it with its database context.
 */
public final class DatabaseChannel implements AutoCloseable {
    private static final int READ_AHEAD = 100;

    private final DatabaseContext databaseContext;
    private final Deque<EnterpriseObject> waiting = new ArrayDeque<>(1);
    private final ObservedChannel own;
    private @Nullable Entity entity;
    private @Nullable ObjectContext editingContext;
    private @Nullable ChannelFetch fetch;
    private @Nullable FetchSpecification<?> selection;
    private @Nullable ObjectBatch batch;
    private boolean locking;
    private boolean refreshing;
    private boolean closed;

    /** Throws {@link StoreException} if the database context already has as many channels as {@code maxChannels} allows. */
    public DatabaseChannel(DatabaseContext databaseContext) {
        this.databaseContext = databaseContext;
        this.own = databaseContext.store.openChannel();
        databaseContext.channels.admit();
    }

    public DatabaseContext databaseContext() {
        return databaseContext;
    }

    /**
     * The way to the rows, inside the transaction that is in progress if there is one. It stays this channel's: run
     * commands on it, but leave transactions and closing to the database context.
     */
    public AdaptorChannel adaptorChannel() {
        Transaction transaction = transaction();
        return transaction == null ? own : transaction.begunForWriting();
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
     * context and both flags.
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
        if (!select(specification, context, false)) {
            throw new StoreException("The delegate of " + databaseContext + " forbade the select of "
                    + specification.entityName() + ".");
        }
    }

    /** False if the delegate skipped the select and ran no command instead. With {@code whole}, every object will be held. */
    boolean select(FetchSpecification<?> specification, ObjectContext context, boolean whole) {
        if (closed || fetch != null) {
            throw new IllegalStateException(
                    closed ? "This channel is closed." : "A fetch is in progress. Finish it, or call cancelFetch.");
        }
        Entity selected = databaseContext.store.environment.modelGroup().entity(specification.entityName());
        if (!databaseContext.store.environment.models().contains(selected.model())) {
            throw new QueryException(selected + " is not in the store " + databaseContext + ".");
        }
        entity = selected;
        editingContext = context;
        refreshing = specification.refreshesRefetchedObjects();
        locking = false;
        current().dropUntaken();
        if (!delegate().shouldSelectObjects(specification, this)) {
            if (!current().hasResults()) {
                return false;
            }
            fetch = ChannelFetch.ofResults(this, current(), selected, context);
        } else if (specification.command().isPresent()) {
            fetch = ChannelFetch.ofCommand(this, specification, selected, context);
        } else {
            locking = delegate().shouldUsePessimisticLock(specification, this);
            fetch = ChannelFetch.ofSelect(this, specification, locking, whole, context);
            selection = specification;
        }
        try {
            delegate().didSelectObjects(specification, this);
        } catch (RuntimeException e) {
            cancelFetch();
            throw e;
        }
        return true;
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
        if (fetch == null) {
            fetch = ChannelFetch.ofResults(this, current(), entity, editingContext);
        }
        ChannelFetch running = fetch;
        if (batch == null) {
            batch = databaseContext.sessionOf(editingContext).newBatch(selection, ObjectBatch.Delivery.IN_TURN);
        }
        ObjectBatch objects = batch;
        EnterpriseObject next;
        boolean more = false;
        try {
            running.requireUsable();
            if (waiting.isEmpty()) {
                // The objects behind this one are made now, so that their faults can fire together with its own.
                List<EnterpriseObject> some = new ArrayList<>();
                running.takeSome(READ_AHEAD, objects, locking, refreshing, some);
                waiting.addAll(some);
            }
            next = waiting.poll();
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
        return fetch != null || hasResults();
    }

    /** Ends any fetch, and frees its cursor. */
    public void cancelFetch() {
        ChannelFetch ending = fetch;
        fetch = null;
        batch = null;
        selection = null;
        waiting.clear();
        if (ending != null) {
            locking = false;
            ending.close();
        } else if (hasResults()) {
            current().dropUntaken();
        }
    }

    /** Whether the fetch in progress locks its rows; false when there is none. */
    public boolean isLocking() {
        return locking && isFetchInProgress();
    }

    /** Declares that the rows of a command are locked, so that they replace snapshots and count as locked. */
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
        entity = currentEntity;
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
            try (own) {
                cancelFetch();
            }
        }
    }

    /** Lets go of everything, before the channel waits for its next fetch. */
    void reset() {
        if (editingContext != null || fetch != null) {
            cancelFetch();
        }
        entity = null;
        editingContext = null;
        refreshing = false;
        locking = false;
    }

    /** The adaptor channel for reading. */
    ObservedChannel current() {
        Transaction transaction = transaction();
        return transaction == null || own.hasResults() ? own : transaction.channel();
    }

    private boolean hasResults() {
        Transaction transaction = transaction();
        return own.hasResults() || (transaction != null && transaction.hasResults());
    }

    private @Nullable Transaction transaction() {
        return editingContext == null
                ? databaseContext.transactions.ofThread()
                : databaseContext.transactions.of(editingContext);
    }
}
