package dev.eof.control.save;

import dev.eof.api.exchange.SavedRow;
import dev.eof.api.exchange.SavedRow.Certainty;
import dev.eof.api.exchange.Snapshot;
import dev.eof.api.exchange.Snapshots;
import dev.eof.api.exchange.UncommittedSnapshots;
import dev.eof.api.model.Entity;
import dev.eof.api.spi.ObjectChange;
import dev.eof.api.spi.StoreTransaction;
import dev.eof.control.edits.JoinedSaves;
import dev.eof.control.journal.Participant;
import dev.eof.control.objects.LookAhead;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.store.Stores;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Brings the snapshots and the objects up to date after a commit. */
final class SavedObjects {
    private final SaveParts parts;
    private final Stores stores;
    private final JoinedSaves joinedSaves;
    private final SaveAttempt attempt;

    /** The rows that are committed, as opposed to saved in a transaction of the application. */
    private final List<SavedRow> logged = new ArrayList<>();

    private final List<SavedRow> posted = new ArrayList<>();

    SavedObjects(SaveParts parts, Stores stores, JoinedSaves joinedSaves, SaveAttempt attempt) {
        this.parts = parts;
        this.stores = stores;
        this.joinedSaves = joinedSaves;
        this.attempt = attempt;
    }

    /** Gives what tells the coordinator's listeners. */
    Runnable publish(List<ManagedObject> objects, Replacements replacements) {
        AffectedObjects affected =
                new AffectedObjects(parts, objects, attempt.storedRows().writingOtherRows());
        List<SavedRow> rows = new ArrayList<>(objects.size());
        LookAhead.forEach(objects, object -> rows.add(rowOf(object)));
        // Deletes come first, since an insert may reuse a key.
        for (boolean deletes : new boolean[] {true, false}) {
            for (int i = 0; i < rows.size(); i++) {
                if ((rows.get(i).change().kind() == ObjectChange.Kind.DELETE) == deletes) {
                    LookAhead.before(objects, i);
                    publish(objects.get(i), rows.get(i), replacements);
                }
            }
        }
        parts.lists().skipOwn(stores.snapshots.log().saved(logged));
        affected.refresh();
        return () -> {
            affected.invalidate();
            stores.snapshots.post(posted);
        };
    }

    private void publish(ManagedObject object, SavedRow row, Replacements replacements) {
        ManagedObject predecessor = replacements.predecessorOf(object);
        if (predecessor == null) {
            publish(object, row, replacements.isReplaced(object) ? null : row);
        } else {
            // To other contexts, a row that is replaced under its key has only changed its values.
            ObjectChange update = ObjectChange.update(
                    object.entity(), attempt.base(predecessor), row.change().values());
            publish(object, row, new SavedRow(update, Certainty.ALL_VALUES));
        }
    }

    private SavedRow rowOf(ManagedObject object) {
        Entity entity = object.entity();
        if (!object.isPresent()) {
            return new SavedRow(ObjectChange.delete(entity, object.row()), Certainty.CHANGED_VALUES);
        }
        @Nullable Object[] whole = attempt.storedRows().of(object);
        @Nullable Object[] values = whole != null ? whole : attempt.written(object);
        if (!object.isStored()) {
            return new SavedRow(ObjectChange.insert(entity, values), Certainty.ALL_VALUES);
        }
        ObjectChange update = ObjectChange.update(entity, attempt.base(object), values);
        boolean compared = attempt.participantOf(object).store.comparesRows()
                && !update.changedAttributes().isEmpty();
        return new SavedRow(
                update,
                whole != null ? Certainty.ALL_VALUES : compared ? Certainty.LOCKING_VALUES : Certainty.CHANGED_VALUES);
    }

    /** The snapshots hear of one change and the listeners of another only where a row is replaced. */
    private void publish(ManagedObject object, SavedRow row, @Nullable SavedRow forSnapshots) {
        Entity entity = object.entity();
        Participant participant = attempt.participantOf(object);
        Snapshots snapshots = participant.mode() == StoreTransaction.Mode.JOINED
                ? participant.store.snapshots(parts.scope().context)
                : stores.snapshots;
        if (snapshots instanceof UncommittedSnapshots transaction) {
            joinedSaves.remember(transaction, object);
        } else {
            posted.add(row);
            Optional.ofNullable(forSnapshots).ifPresent(logged::add);
        }

        Snapshot snapshot = forSnapshots == null ? null : snapshots.saved(forSnapshots, attempt.committing());
        if (!object.isPresent() || snapshot == null) {
            object.setSource(snapshot != null ? snapshot : object.snapshot());
            parts.states().withdraw(object, object.values());
            return;
        }
        @Nullable Object[] values = row.change().values();
        Snapshot former = object.snapshot();
        boolean uncertain = attempt.storedRows().isUnknown(object)
                || (attempt.storedRows().of(object) == null
                        && object.isStored()
                        && former != null
                        && former.isStale()
                        && snapshot.values() == values);
        parts.states().saved(object, values, snapshot);
        if (uncertain) {
            snapshots.invalidate(entity, snapshot);
        }
    }
}
