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
    private final boolean yieldsLead;
    private boolean leads;
    private boolean kept;
    private boolean unsaved;
    private long rows;
    private long weight;

    /**
     * @param all the shares of the same context, now and later
     * @param mostRows the longest record
     * @param yieldsLead whether another store may yet have to lead, so that this one does so only to spare memory
     */
    public BulkShare(OpenStore store, BulkHold hold, Collection<BulkShare> all, int mostRows, boolean yieldsLead) {
        this.yieldsLead = yieldsLead;
        this.store = store;
        this.hold = hold;
        this.all = all;
        this.mostRows = mostRows;
    }

    /** Whether it has changed any row. */
    public boolean isWritten() {
        return leads || !entityNames.isEmpty();
    }

    /** Whether it holds what a revert must not take back: an interim save, or the application's own statements. */
    public boolean isKept() {
        return kept;
    }

    /** Whether it has bulk changes that no interim save has taken in. */
    public boolean hasUnsavedChanges() {
        return unsaved;
    }

    /** Whether it holds nothing but bulk changes. */
    public boolean isAlone() {
        return !kept && hold.isAlone();
    }

    /** Notes an interim save, with the batches that it wrote here. Like any save, it is recorded whatever its length. */
    public void saved(List<List<ObjectChange>> batches) {
        kept = true;
        unsaved = false;
        for (List<ObjectChange> batch : batches) {
            if (!batch.isEmpty()) {
                entityNames.add(batch.get(0).entity().name());
                if (!needsNoRecord()) {
                    record.add(batch);
                }
            }
        }
    }

    /** Takes the lead for statements of the application's own, which no record could repeat. False if another store has it. */
    public boolean leadForApplication(ObjectContext context) {
        if (!canLead(context)) {
            return false;
        }
        kept = true;
        leads = true;
        record.clear();
        return true;
    }

    /** Whether it can write without a record already, and so at no cost to the other shares. */
    public boolean needsNoRecord() {
        return leads
                || store.modelGroup().storedModels().size() <= store.models().size();
    }

    /** Whether it could write without a record, since no other store has to lead. */
    public boolean mayLead(ObjectContext context) {
        return (leads || !yieldsLead) && canLead(context);
    }

    private boolean canLead(ObjectContext context) {
        return leads || (all.stream().noneMatch(other -> other.leads) && !store.otherHasCommands(context));
    }

    /** Notes rows that one statement has changed. It {@link #mayLead}. */
    public void wroteUnrecorded(Entity entity) {
        entityNames.add(entity.name());
        unsaved = true;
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
        if (needsNoRecord() || (isLong && canLead(context))) {
            wroteUnrecorded(entity);
            return;
        }
        entityNames.add(entity.name());
        unsaved = true;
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
