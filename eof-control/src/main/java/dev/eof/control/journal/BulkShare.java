package dev.eof.control.journal;

import dev.eof.api.GlobalID;
import dev.eof.api.QueryException;
import dev.eof.api.exchange.BulkHold;
import dev.eof.api.internal.BatchReader;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.spi.ObjectContext;
import dev.eof.control.store.OpenStore;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * One store's part in a context's bulk changes. It keeps a record of them for the journal, in case the save reaches
 * other stores too. One share of a context can do without, and its store then leads the save.
 */
public final class BulkShare {
    /** A share gives up its record beyond this many rows or this weight, if it may. */
    private static final int SHORT_RECORD = 10_000;

    public final OpenStore store;
    public final BulkHold hold;

    private final Collection<BulkShare> all;
    private final int mostRows;
    private final Set<String> entityNames = new HashSet<>();
    private final List<List<ObjectChange>> record = new ArrayList<>();
    private boolean leads;
    private long rows;
    private long weight;

    /**
     * @param all the shares of the same context, now and later
     * @param mostRows the longest record
     */
    public BulkShare(OpenStore store, BulkHold hold, Collection<BulkShare> all, int mostRows) {
        this.store = store;
        this.hold = hold;
        this.all = all;
        this.mostRows = mostRows;
    }

    /** Whether it has changed any row. */
    public boolean isWritten() {
        return !entityNames.isEmpty();
    }

    /** Whether it can write without a record already, and so at no cost to the other shares. */
    public boolean needsNoRecord() {
        return leads
                || store.modelGroup().storedModels().size() <= store.models().size();
    }

    /** Whether it could write without a record, since no other store has to lead. */
    public boolean mayLead(ObjectContext context) {
        return leads || (all.stream().noneMatch(other -> other.leads) && !store.otherHasCommands(context));
    }

    /** Notes rows that one statement has changed. It {@link #mayLead}. */
    public void wroteUnrecorded(Entity entity) {
        entityNames.add(entity.name());
        leads = true;
        record.clear();
    }

    /** Notes a batch that has been written. Throws if the record is full, and another store leads. */
    public void wrote(List<ObjectChange> batch, ObjectContext context) {
        Entity entity = batch.get(0).entity();
        if (!needsNoRecord()) {
            rows += batch.size();
            batch.forEach(change -> weight += BatchReader.weightOf(change.values()));
        }
        boolean isLong = rows > Math.min(SHORT_RECORD, mostRows) || weight > BatchReader.MOST_WEIGHT;
        if (needsNoRecord() || (isLong && mayLead(context))) {
            wroteUnrecorded(entity);
            return;
        }
        entityNames.add(entity.name());
        record.add(batch);
        if (all.stream().mapToLong(each -> each.leads ? 0 : each.rows).sum() > mostRows) {
            throw new QueryException("The bulk changes of " + entity + " in " + store + " must go through the journal,"
                    + " since the same save has others in another store, and they have more than " + mostRows
                    + " rows. Save each store's changes by themselves, or raise the coordinator's maxPlanKeys.");
        }
    }

    boolean leads() {
        return leads;
    }

    List<List<ObjectChange>> record() {
        return record;
    }

    /** Whether it may have changed a row that is in no record. */
    boolean mayHaveWritten(GlobalID row) {
        return leads && entityNames.contains(row.entityName());
    }
}
