package dev.eof.control.save;

import dev.eof.api.exchange.Retries;
import dev.eof.control.edits.History;
import dev.eof.control.edits.JoinedSaves;
import dev.eof.control.journal.Journal;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.store.Cleanup;
import dev.eof.control.store.OpenStore;
import dev.eof.control.store.Stores;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Saves a context's changes, to its parent or to the stores. If that fails, its edits and its undo are as they were. */
public final class Saver {
    /** The objects that a save wrote. */
    public record Saved(List<ManagedObject> inserted, List<ManagedObject> updated, List<ManagedObject> deleted) {
        public boolean isEmpty() {
            return inserted.isEmpty() && updated.isEmpty() && deleted.isEmpty();
        }
    }

    private final SaveParts parts;
    private final Stores stores;
    private final Journal journal;
    private final JoinedSaves joinedSaves;
    private final ExpectedVersions versions;
    private final SaveListeners listeners;

    public Saver(
            SaveParts parts,
            Stores stores,
            Journal journal,
            JoinedSaves joinedSaves,
            ExpectedVersions versions,
            SaveListeners listeners) {
        this.parts = parts;
        this.stores = stores;
        this.journal = journal;
        this.joinedSaves = joinedSaves;
        this.versions = versions;
        this.listeners = listeners;
    }

    /**
     * Saves, and then ends the context's locks, whether the save succeeded or not.
     *
     * @param announcer runs what tells the listeners
     */
    public Saved save(Runnable releaseLocks, Retries retries, Consumer<Runnable> announcer) {
        parts.editor().requireIdle("save");
        parts.bulk().requireNotRunning();
        Saved saved = new Saved(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        CommandTransactions commands = new CommandTransactions(stores, parts.scope(), parts.bulk());
        Supplier<Runnable> save = () -> {
            List<Runnable> announcements = new ArrayList<>(1);
            parts.editor().stepWithoutUndo(() -> announcements.add(saveInStep(saved, commands, retries)));
            commands.commitQueries(!saved.isEmpty() || commands.anyWrites());
            return announcements.get(0);
        };
        boolean hadBulkChanges = parts.bulk().hasChanges();
        Runnable announcement;
        try {
            parts.bulk().requireIntact();
            announcement = hasAnythingForStores(commands) ? stores.saves.admit(save) : save.get();
        } catch (RuntimeException | Error e) {
            parts.bulk().failed(e, hadBulkChanges);
            Cleanup.after(e, List.of(releaseLocks), Runnable::run);
            throw e;
        }
        parts.bulk().saved();
        Cleanup.afterSave(releaseLocks);
        announcer.accept(announcement);
        return saved;
    }

    /** Saves in a managed transaction, without committing. The locks stay. */
    public Saved saveInterim(Retries retries) {
        parts.editor().requireIdle("save");
        BulkTransaction bulk = parts.bulk();
        bulk.requireIntact();
        Saved saved = new Saved(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        boolean hadBulkChanges = bulk.hasUnsavedChanges();
        if (parts.states().edited().isEmpty() && !hadBulkChanges && versions.isEmpty()) {
            return saved;
        }
        parts.scope().requireWritable();
        CommandTransactions commands = new CommandTransactions(stores, parts.scope(), bulk);
        int bulkCount = bulk.changes().size();
        List<Runnable> announcements = new ArrayList<>(1);
        parts.deferred().setInterim(true);
        try {
            stores.saves.admit(() -> {
                parts.editor().stepWithoutUndo(() -> announcements.add(saveInStep(saved, commands, retries)));
                return true;
            });
        } catch (RuntimeException | Error e) {
            // The bulk changes of its hooks must go, since the next save runs the hooks again.
            if (bulk.changes().size() > bulkCount) {
                bulk.failed(e, hadBulkChanges);
            }
            throw e;
        } finally {
            parts.deferred().setInterim(false);
        }
        bulk.savedInterim();
        Cleanup.afterSave(announcements.get(0));
        return saved;
    }

    /** An interim save that only checks versions is of no concern to hooks. */
    private boolean concernsHooks(CommandTransactions commands) {
        return parts.deferred().isInterim()
                ? !parts.states().edited().isEmpty() || parts.bulk().hasUnsavedChanges()
                : hasAnythingForStores(commands);
    }

    /** An interim save leaves alone the stores that only hold what came before it. */
    private List<OpenStore> writersOf(CommandTransactions commands) {
        if (!parts.deferred().isInterim()) {
            return commands.writers();
        }
        return versions.isEmpty() ? parts.bulk().unsavedWriters() : commands.writers();
    }

    private boolean hasAnythingForStores(CommandTransactions commands) {
        return parts.parent() == null && (!parts.states().edited().isEmpty() || commands.anyWrites());
    }

    /** Gives what tells the listeners of the parent or the coordinator. */
    private Runnable saveInStep(Saved saved, CommandTransactions commands, Retries retries) {
        List<History.Consequence> consequences = new ArrayList<>(SaveRules.apply(parts));
        Folds folds = new Folds(parts);
        if (concernsHooks(commands)) {
            folds.apply();
            new WillSave(parts, folds, consequences).run(listeners);
            commands.lookAgain();
        }
        Runnable announcement = parts.editor().whileFrozen(() -> {
            // A row that someone else has moved out would fail validation too, which would blame this context's edits.
            RestrictedWrites.requireStillInside(parts);
            Validator.validate(parts);
            List<ManagedObject> objects = parts.edited();
            for (ManagedObject object : objects) {
                (!object.isStored() ? saved.inserted : object.isPresent() ? saved.updated : saved.deleted).add(object);
            }
            SaveParts parent = parts.parent();
            List<ManagedObject> written = parent == null ? withRows(objects) : objects;
            List<OpenStore> writers = writersOf(commands);
            boolean writesNothing = written.isEmpty() && writers.isEmpty();
            if (writesNothing || parent != null) {
                versions.check();
            }
            folds.requireNoConflicts();
            if (writesNothing) {
                folds.saved(objects);
                return () -> {};
            }
            VanishedTargets.check(parts, stores, objects);
            return parent != null
                    ? new ParentSave(parts, parent).run(objects)
                    : new StoreSave(parts, stores, journal, joinedSaves, versions, written)
                            .run(
                                    writers,
                                    retries,
                                    () -> folds.saved(objects),
                                    new DidSave(objects, parts.bulk().changes(), listeners));
        });
        versions.saved();
        parts.editor().history.saved(consequences);
        saved.inserted.stream().filter(ManagedObject::isStored).forEach(parts.lists()::refile);
        if (parts.parent() == null && parts.scope().visibility.isRestricted()) {
            parts.lists().restrictionKeeper().afterSave(saved.inserted);
            parts.lists().restrictionKeeper().afterSave(saved.updated);
        }
        if (!saved.inserted.isEmpty()) {
            parts.scope().tellNested();
        }
        return announcement;
    }

    /** Leaves out the embedded objects, which are stored in their owners' rows. */
    private static List<ManagedObject> withRows(List<ManagedObject> objects) {
        return objects.stream().filter(each -> each.layout().embedded == null).toList();
    }
}
