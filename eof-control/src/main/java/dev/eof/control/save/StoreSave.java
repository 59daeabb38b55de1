package dev.eof.control.save;

import dev.eof.api.Conflict;
import dev.eof.api.ConflictException;
import dev.eof.api.ConstraintException;
import dev.eof.api.LockException;
import dev.eof.api.StoreException;
import dev.eof.api.exchange.Retries;
import dev.eof.api.exchange.UncommittedSnapshots;
import dev.eof.control.edits.JoinedSaves;
import dev.eof.control.journal.Journal;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.store.Cleanup;
import dev.eof.control.store.OpenStore;
import dev.eof.control.store.Stores;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Saves the outermost context to its stores, trying again while a store ends the transaction for the sake of another. */
final class StoreSave {
    private final SaveParts parts;
    private final Stores stores;
    private final Journal journal;
    private final JoinedSaves joinedSaves;
    private final ExpectedVersions versions;
    private final List<ManagedObject> objects;
    private final Conflicts conflicts;

    StoreSave(
            SaveParts parts,
            Stores stores,
            Journal journal,
            JoinedSaves joinedSaves,
            ExpectedVersions versions,
            List<ManagedObject> objects) {
        this.parts = parts;
        this.stores = stores;
        this.journal = journal;
        this.joinedSaves = joinedSaves;
        this.versions = versions;
        this.objects = objects;
        this.conflicts = new Conflicts(parts, stores);
    }

    /** Saves the objects, and commits the commands in some stores with them. Gives what tells the coordinator's listeners.
     *
     * @param published runs once the objects have their saved rows
     */
    Runnable run(List<OpenStore> withCommands, Retries retries, Runnable published, DidSave didSave) {
        List<OpenStore> involved = Stream.concat(
                        objects.stream()
                                .map(object -> object.entity().model())
                                .distinct()
                                .map(stores::of),
                        withCommands.stream())
                .distinct()
                .sorted(Comparator.comparing(OpenStore::name))
                .toList();
        List<OpenStore> begun = VersionLocks.storesToBegin(involved, versions, stores);
        begun.forEach(journal::beforeUse);
        // After a failed write, nothing could tell what the context's own bulk changes had done to these rows.
        if (parts.bulk().hasChanges() || objects.stream().anyMatch(conflicts::isKnown)) {
            throwAny(conflicts.find(objects, false));
        }
        Replacements replacements = new Replacements(parts, stores, objects);
        boolean mayRetry = begun.stream().noneMatch(store -> store.store().holdsLocks(parts.scope().context));
        boolean onlyAttempt =
                !mayRetry || !involved.stream().allMatch(store -> store.store().hasTransactions());
        Duration patience = begun.stream()
                .map(store -> store.settings().lockTimeout())
                .max(Comparator.naturalOrder())
                .orElseThrow();
        ConstraintException duplicate = null;
        ConstraintException withNull = null;
        boolean comparesFirst = !mayRetry;
        while (true) {
            SaveAttempt attempt = new SaveAttempt(
                    parts,
                    stores,
                    conflicts,
                    objects,
                    replacements,
                    onlyAttempt || duplicate != null,
                    withNull != null);
            LockException obstacle = null;
            boolean careful = comparesFirst;
            VersionLocks locks = new VersionLocks(versions, stores, parts.scope().context);
            boolean keepsLocks = !mayRetry || parts.deferred().isInterim();
            try {
                if (journal.attempt(involved, keepsLocks, () -> attempt.run(involved, journal, locks, careful))) {
                    return publish(attempt, replacements, published, didSave);
                }
                comparesFirst = true;
            } catch (LockException e) {
                if (e.isTimeout()) {
                    throw e;
                }
                obstacle = e;
            } catch (ConstraintException e) {
                // The store does not defer the constraint that a swap broke, so the next attempt parks a foreign key.
                if (duplicate == null && e.kind() == ConstraintException.Kind.UNIQUE && attempt.hasSparedForeignKey()) {
                    duplicate = e;
                    continue;
                }
                // A validator may require what the model calls optional, and an index may allow only one null.
                if (!onlyAttempt && attempt.hasLeftToNull() && e.kind() != ConstraintException.Kind.FOREIGN_KEY) {
                    withNull = e;
                    continue;
                }
                if (withNull != null) {
                    withNull.addSuppressed(e);
                    throw withNull;
                }
                throw duplicate != null && e.kind() == ConstraintException.Kind.FOREIGN_KEY ? duplicate : e;
            }
            // A row that is held will probably have changed when it is free, so the wait comes before the look at it.
            boolean again = mayRetry && (obstacle == null || retries.beforeTryingLock(attempt.lastRow(), patience));
            throwAny(conflicts.find(
                    Stream.concat(objects.stream(), replacements.bystanders().stream())
                            .toList(),
                    true));
            if (obstacle == null && !withCommands.isEmpty() && !parts.bulk().hasChanges()) {
                throw new StoreException(
                        "A command of this transaction seems to have changed a row of " + attempt.lastEntity()
                                + " after its object was read, so saving the object could undo that. Nothing was saved. Run the command"
                                + " before reading the object, or call refreshObject after it.");
            }
            if (!again || (obstacle == null && !retries.beforeTryingLock(null, patience))) {
                throw givingUp(involved, mayRetry, obstacle);
            }
        }
    }

    private Runnable publish(SaveAttempt attempt, Replacements replacements, Runnable published, DidSave didSave) {
        Runnable announcement = new SavedObjects(parts, stores, joinedSaves, attempt).publish(objects, replacements);
        published.run();
        if (!didSave.written()) {
            return announcement;
        }
        if (parts.deferred().isInterim()) {
            parts.deferred().afterCommit(didSave::tell);
            return announcement;
        }
        UncommittedSnapshots transaction = attempt.joinedTransaction();
        if (transaction != null) {
            transaction.afterCommit(didSave::tell);
            return announcement;
        }
        return () -> {
            Cleanup.afterSave(announcement);
            didSave.tell();
        };
    }

    private static StoreException givingUp(List<OpenStore> involved, boolean waited, @Nullable LockException obstacle) {
        if (Thread.currentThread().isInterrupted()) {
            return new StoreException(
                    "Interrupted while waiting to save to " + involved + ". Nothing was saved.", obstacle);
        }
        String message = "Other transactions kept the save to " + involved + " from its rows. Nothing was saved.";
        // A save that has lost its locks cannot try again by itself, but a transaction that takes them anew can.
        return waited || obstacle == null
                ? LockException.timeout(message, obstacle)
                : LockException.aborted(message, obstacle);
    }

    private static void throwAny(List<Conflict> found) {
        if (!found.isEmpty()) {
            throw new ConflictException(found);
        }
    }
}
