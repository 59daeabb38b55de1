package dev.eof.api.exchange;

import dev.eof.api.Conflict;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.QueryException;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectContext;
import dev.eof.api.spi.Query;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What a store may ask of an editing context, on the thread that is using that context. */
public interface StoreSession {

    /** The {@link System#nanoTime} before which a snapshot is too old for this context to start from. */
    long horizon(Entity entity);

    /**
     * Call it before a command runs for an entity, or its rows become objects.
     *
     * @throws QueryException if the context hides rows of that entity's store, which a command could reach
     */
    void beforeCommand(Entity entity);

    /** Call it before a command writes in the open transaction that has these snapshots. The context may lock rows there. */
    void beforeWritingCommand(UncommittedSnapshots transaction);

    /** Stands for the context together with its parents and children, which share their locks. */
    Object lockOwner();

    /** The context that has no parent. It is reachable for as long as any context or object of the tree is. */
    ObjectContext outermostContext();

    /** Whether the tree is that of a {@code coordinator.transaction} or a running managed one, and so ends with one commit or with none. */
    boolean isCoordinatorTransaction();

    /** Whether only the calling thread can end the tree's locks, as in a managed transaction. */
    boolean isBoundToThread();

    /**
     * The rows of a fetch, in order. The coordinator checks the specification, resolves inheritance and whatever the
     * store cannot join, and reads the objects' own rows through the given function.
     *
     * @throws QueryException if the specification is invalid
     */
    Cursor<EntityRow> rows(
            FetchSpecification<?> specification, boolean locks, Function<Query, Cursor<@Nullable Object[]>> select);

    /**
     * Starts a group of objects that are fetched together, and whose faults will therefore fire together.
     *
     * @param specification what selected the rows, or null for the rows of a command
     */
    ObjectBatch newBatch(@Nullable FetchSpecification<?> specification, ObjectBatch.Delivery delivery);

    /**
     * Checks a specification as the context's own fetch does. The result does for some of its objects what that fetch does
     * last: it checks their class, leaves out those that the context has deleted, and loads the prefetch paths.
     *
     * @throws QueryException if the specification is invalid
     */
    UnaryOperator<List<EnterpriseObject>> completionOf(FetchSpecification<?> specification);

    /** Whether the context, or one above it, has deleted one of its objects. */
    boolean isDeleted(EnterpriseObject object);

    /**
     * The context's own instances, with their values, of the objects with which a delegate has answered a fetch. Those
     * whose rows are gone are left out.
     *
     * @param fromStore fetches past the delegate, for the rows of which no snapshot is left
     */
    List<EnterpriseObject> instancesOf(
            List<EnterpriseObject> answer,
            FetchSpecification<?> specification,
            Consumer<FetchSpecification<?>> fromStore);

    /** The values that the edits of an object start from, fetching them if need be. */
    @Nullable
    Object[] baseValues(GlobalID globalID);

    /** Describes how an object differs from its row, or from no row if {@code theirs} is null. */
    Conflict conflict(GlobalID globalID, @Nullable Object @Nullable [] theirs);
}
