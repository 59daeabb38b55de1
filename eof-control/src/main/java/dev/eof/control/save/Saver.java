package dev.eof.control.save;

import dev.eof.api.exchange.Retries;
import dev.eof.control.edits.History;
import dev.eof.control.edits.JoinedSaves;
import dev.eof.control.journal.Journal;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.store.Cleanup;
import dev.eof.control.store.Stores;
import java.util.ArrayList;
import java.util.List;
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

    public Saver(SaveParts parts, Stores stores, Journal journal, JoinedSaves joinedSaves) {
        this.parts = parts;
        this.stores = stores;
        this.journal = journal;
        this.joinedSaves = joinedSaves;
    }

    /** Saves, and then ends the context's locks, whether the save succeeded or not. */
    public Saved save(Runnable releaseLocks, Retries retries) {
        parts.editor().requireIdle("save");
        Saved saved = new Saved(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        CommandTransactions commands = new CommandTransactions(stores, parts.scope());
        Supplier<Runnable> save = () -> {
            List<Runnable> announcements = new ArrayList<>(1);
            parts.editor().stepWithoutUndo(() -> announcements.add(saveInStep(saved, commands, retries)));
            commands.commitQueries(!saved.isEmpty() || commands.anyWrites());
            return announcements.get(0);
        };
        boolean reachesStores =
                parts.parent() == null && (!parts.states().edited().isEmpty() || commands.anyWrites());
        Runnable announcement;
        try {
            announcement = reachesStores ? stores.saves.admit(save) : save.get();
        } catch (RuntimeException | Error e) {
            Cleanup.after(e, List.of(releaseLocks), Runnable::run);
            throw e;
        }
        Cleanup.afterSave(releaseLocks);
        Cleanup.afterSave(announcement);
        return saved;
    }

    /** Gives what tells the listeners of the parent or the coordinator. */
    private Runnable saveInStep(Saved saved, CommandTransactions commands, Retries retries) {
        List<History.Consequence> consequences = SaveRules.apply(parts);
        Runnable announcement = parts.editor().whileFrozen(() -> {
            Validator.validate(parts);
            List<ManagedObject> objects = parts.edited();
            for (ManagedObject object : objects) {
                (!object.isStored() ? saved.inserted : object.isPresent() ? saved.updated : saved.deleted).add(object);
            }
            if (objects.isEmpty() && !commands.anyWrites()) {
                return () -> {};
            }
            VanishedTargets.check(parts, stores, objects);
            SaveParts parent = parts.parent();
            return parent != null
                    ? new ParentSave(parts, parent).run(objects)
                    : new StoreSave(parts, stores, journal, joinedSaves, objects).run(commands.writers(), retries);
        });
        parts.editor().history.saved(consequences);
        saved.inserted.stream().filter(ManagedObject::isStored).forEach(parts.lists()::refile);
        if (!saved.inserted.isEmpty()) {
            parts.scope().tellNested();
        }
        return announcement;
    }
}
