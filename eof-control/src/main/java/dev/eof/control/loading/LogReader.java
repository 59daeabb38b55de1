package dev.eof.control.loading;

import dev.eof.api.exchange.KeyChangeLog;
import dev.eof.api.exchange.ObjectBatch;
import dev.eof.api.exchange.Snapshot;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ForeignKey;
import dev.eof.control.edits.ObjectStates;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.ManagedObject.Flag;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Brings the index of links up to date before a list is read. The index files each object under the keys that it shows,
 * so an object that would show other keys at its next read has to take its newer row now.
 */
final class LogReader {
    private final FetchedObjects.Intake intake;
    private final ObjectStates states;
    private final KeyChangeLog log;
    private final @Nullable LogReader parent;
    final RestrictionKeeper keeper;

    /** How far the outermost context has read the log; negative until it first reads a list. */
    private long position = -1;

    LogReader(FetchedObjects.Intake intake, ObjectStates states, KeyChangeLog log, @Nullable LogReader parent) {
        this.intake = intake;
        this.states = states;
        this.log = log;
        this.parent = parent;
        this.keeper = new RestrictionKeeper(intake, log.watched());
    }

    void catchUp() {
        if (intake.scope().isClosed()) {
            return;
        }
        if (parent != null) {
            parent.catchUp();
        } else if (position < 0) {
            position = log.end();
        } else if (position != log.end() && !intake.scope().stable) {
            long from = position;
            position = log.end();
            log.since(from).ifPresentOrElse(entries -> entries.forEach(this::take), this::takeEverything);
        }
        if (intake.scope().visibility.isRestricted() && !intake.scope().stable) {
            keeper.catchUp();
        }
        for (ManagedObject object : states.takeBehind()) {
            update(object);
        }
    }

    /** Passes over the entries of the context's own save, if nothing came before them. */
    void skip(KeyChangeLog.Span own) {
        position = position == own.start() ? own.end() : position;
    }

    private void take(KeyChangeLog.Entry entry) {
        if (entry instanceof KeyChangeLog.MembersUnknown unknown) {
            intake.links().doubtAll(key -> unknown.entities().stream().anyMatch(each -> each.isKindOf(key.holder())));
            intake.scope().absences.doubtAll();
            unknown.entities().forEach(this::mayHaveAppeared);
        } else if (entry instanceof KeyChangeLog.RowChanged row) {
            ManagedObject object = intake.identities().find(row.entity(), row.keys());
            if (row.exists() && (object == null || object.is(Flag.FAULT) || !object.exists())) {
                Optional.ofNullable(object).ifPresent(intake.scope().absences::doubt);
                mayHaveAppeared(row.entity());
            }
            if (object != null && object.snapshot() != null) {
                update(object);
                if (object.needsLoading() && row.exists()) {
                    doubtLists(row.entity(), row.keys());
                }
            } else if (row.exists() && (object == null || object.is(Flag.FAULT) || object.is(Flag.GONE))) {
                admit(row);
            }
        }
    }

    /** Lists that are computed along to-ones have left out the destinations that were missing or hidden. */
    private void mayHaveAppeared(Entity entity) {
        if (intake.scope().visibility.restricts(entity)
                || entity.referringKeys().stream().anyMatch(ForeignKey::isNullIfMissing)) {
            intake.links().redirect(entity);
        }
    }

    private void update(ManagedObject object) {
        intake.arrivals().adopt(object);
        Snapshot snapshot = object.snapshot();
        if (snapshot != null
                && (snapshot.isStale() || object.needsLoading())
                && object.isStored()
                && !object.isEdited()) {
            doubtLists(object.entity(), object.row());
        }
    }

    /** Loads a row that the context does not have, if it belongs in one of its lists. */
    private void admit(KeyChangeLog.RowChanged row) {
        boolean wanted = row.entity().foreignKeys().stream()
                .anyMatch(key -> key.keysIn(row.keys()).stream()
                        .anyMatch(value -> intake.links().list(key, value) != null));
        Snapshot snapshot = wanted ? intake.access().usableSnapshot(row.entity(), row.keys()) : null;
        if (snapshot != null) {
            // The object's hook waits for its first read, so that no code of the program runs in the middle of the log.
            new FetchedObjects(intake, Selection.NONE, ObjectBatch.Delivery.IN_TURN)
                    .take(row.entity(), snapshot, false);
        } else if (wanted) {
            doubtLists(row.entity(), row.keys());
        }
    }

    private void doubtLists(Entity entity, @Nullable Object[] values) {
        entity.foreignKeys()
                .forEach(key ->
                        key.keysIn(values).forEach(value -> intake.links().doubt(key, value)));
    }

    private void takeEverything() {
        intake.links().doubtAll(key -> true);
        intake.scope().absences.doubtAll();
        intake.access().entities().forEach(this::mayHaveAppeared);
        intake.identities().storedObjects(entity -> true).forEach(intake.arrivals()::adopt);
    }
}
