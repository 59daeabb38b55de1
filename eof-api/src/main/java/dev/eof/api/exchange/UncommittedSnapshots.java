package dev.eof.api.exchange;

import static java.util.Objects.requireNonNull;

import dev.eof.api.GlobalID;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.spi.ObjectChange;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What has been read and saved in a database transaction since its first write. No context outside the transaction sees
 * it. The transaction's thread records saves and ends it; any thread may ask for the outcome.
 */
public final class UncommittedSnapshots extends Snapshots {
    /** How the transaction has ended. */
    public enum Outcome {
        OPEN,
        COMMITTED,
        ROLLED_BACK
    }

    private final ModelGroup models;
    private final Snapshots shared;

    /** The sum of all saves, by row. */
    private final Map<GlobalID, SavedRow> saved = new LinkedHashMap<>();

    /** The shared snapshots of the saved rows, which this keeps alive until the contexts have taken them. */
    private final Map<GlobalID, Snapshot> successors = new HashMap<>();

    /** The rows that did not exist before the transaction. */
    private final Set<GlobalID> born = new HashSet<>();

    private final List<Runnable> announcements = new ArrayList<>(0);

    /** The entities whose rows bulk changes have reached, each with whether a row that was gone may be back. */
    private final Map<Entity, Boolean> changedInBulk = new HashMap<>(2);

    private volatile Outcome outcome = Outcome.OPEN;
    private boolean withheld;

    public UncommittedSnapshots(ModelGroup models, Snapshots shared) {
        super(models);
        this.models = models;
        this.shared = shared;
    }

    @Override
    public Snapshot saved(SavedRow row, long committing) {
        GlobalID id = row.change().entity().globalIDForSnapshot(row.change().values());
        if (row.change().kind() == ObjectChange.Kind.INSERT && !saved.containsKey(id)) {
            born.add(id);
        }
        saved.merge(id, row, SavedRow::followedBy);
        return super.saved(row, committing);
    }

    /** Notes that any row of an entity may have changed in the transaction. */
    public void changedInBulk(Entity entity, boolean mayHaveInserted) {
        changedInBulk.merge(entity, mayHaveInserted, Boolean::logicalOr);
        invalidateAll(entity::equals, mayHaveInserted);
    }

    /** Whether bulk changes have reached an entity or one of its sub-entities. */
    public boolean hasBulkChangesOf(Entity entity) {
        return !changedInBulk.isEmpty() && entity.concreteEntities().stream().anyMatch(changedInBulk::containsKey);
    }

    /** Makes every context read again what bulk changes have reached, once they are committed or may be. */
    public void announceBulkChanges() {
        for (boolean mayBeBack : Set.copyOf(changedInBulk.values())) {
            shared.invalidateAll(entity -> Objects.equals(changedInBulk.get(entity), mayBeBack), mayBeBack);
        }
    }

    public Outcome outcome() {
        return outcome;
    }

    /** After the end, the shared snapshot of a row that was saved and committed, or inserted and rolled back; or null. */
    public @Nullable Snapshot successorOf(Entity entity, @Nullable Object[] values) {
        return successors.get(entity.globalIDForSnapshot(values));
    }

    /** Ignores what the store says of its commit or rollback, and waits for {@link #settle}. */
    public void withholdOutcome() {
        withheld = true;
    }

    /** Takes the outcome that was withheld. The time is one at which the store's transaction was still open. */
    public void settle(boolean isCommitted, long time) {
        withheld = false;
        if (isCommitted) {
            committed(time);
        } else {
            rolledBack(time);
        }
    }

    /** Publishes the saves, once the store has committed them. */
    public void committed(long committing) {
        if (withheld) {
            return;
        }
        saved.forEach((id, row) -> successors.put(id, shared.saved(row, committing)));
        end(Outcome.COMMITTED);
        announceBulkChanges();
        shared.post(List.copyOf(saved.values()));
    }

    /** Puts off telling of a save until the transaction is committed. The announcement must not throw. */
    public void afterCommit(Runnable announcement) {
        announcements.add(announcement);
    }

    /** Call it once the transaction has let go of its connection, which those who hear of it may need. */
    public void announceCommit() {
        if (outcome == Outcome.COMMITTED) {
            announcements.forEach(Runnable::run);
        }
        announcements.clear();
    }

    /** Does nothing after {@link #committed}. The time is one at which the store had not yet rolled back. */
    public void rolledBack(long rollingBack) {
        if (outcome == Outcome.OPEN && !withheld) {
            for (GlobalID id : born) {
                ObjectChange change = requireNonNull(saved.get(id)).change();
                // Unsaved edits may refer to the row, and their saves must find out that it is gone.
                successors.put(id, shared.vanished(change.entity(), change.values(), rollingBack));
            }
            announcements.clear();
            end(Outcome.ROLLED_BACK);
        }
    }

    /** Objects that were only read here are read again, and so are lists, which commands may have changed too. */
    private void end(Outcome how) {
        invalidateAll(entity -> true, how == Outcome.ROLLED_BACK);
        if (how == Outcome.COMMITTED) {
            shared.log().saved(List.copyOf(saved.values()));
        }
        shared.log().membersUnknown(models.entities());
        outcome = how;
    }
}
