package dev.eof.control.save;

import dev.eof.api.SaveHooks;
import dev.eof.api.spi.ObjectContext;
import dev.eof.control.edits.Edit;
import dev.eof.control.edits.History;
import dev.eof.control.objects.ManagedObject;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Runs the hooks that precede one save, inside its step. Each sees the whole of what would be saved: the save's rules
 * catch up with what the hooks edit, and an object that a hook has changed gets its own hook before the next listener.
 */
final class WillSave {
    private static final int LONGEST_CHAIN = 1000;

    private final SaveParts parts;
    private final List<History.Consequence> consequences;
    private final Folds folds;
    private final Set<ManagedObject> called = new HashSet<>(2);

    /** What the rules do on the way is added to the list. */
    WillSave(SaveParts parts, Folds folds, List<History.Consequence> consequences) {
        this.parts = parts;
        this.folds = folds;
        this.consequences = consequences;
    }

    void run(SaveListeners listeners) {
        callObjects(parts.states().edited());
        for (Consumer<ObjectContext> listener : listeners.willSave.all()) {
            callObjects(changedBy(() -> listener.accept(parts.scope().context)));
        }
    }

    private void callObjects(Collection<ManagedObject> changed) {
        List<ManagedObject> due = withHooks(changed);
        for (int round = 0; !due.isEmpty(); round++) {
            if (round == LONGEST_CHAIN) {
                throw new IllegalStateException("The willSave of " + due.get(0).entity()
                        + " still changes further objects after " + LONGEST_CHAIN
                        + " rounds. Nothing was saved. Keep it from creating an object for each one that it creates.");
            }
            List<ManagedObject> objects = due;
            due = withHooks(changedBy(() -> objects.forEach(this::call)));
        }
    }

    private List<ManagedObject> withHooks(Collection<ManagedObject> changed) {
        List<ManagedObject> due = new ArrayList<>();
        for (ManagedObject object : changed) {
            if (object.object() instanceof SaveHooks && !called.contains(object)) {
                due.add(object);
            }
        }
        return due;
    }

    /** An earlier hook may have taken the object's edits back. */
    private void call(ManagedObject object) {
        if (object.isEdited() && called.add(object)) {
            ((SaveHooks) object.object()).willSave();
        }
    }

    /** Runs hooks, and then the rules if need be. Gives the objects that either has edited. */
    private List<ManagedObject> changedBy(Runnable hooks) {
        List<Edit> edits = parts.editor().editsOf(() -> {
            List<Edit> byHooks = parts.editor().editsOfHooks(hooks);
            parts.scope().requireOpen();
            boolean concernsRules = byHooks.stream().anyMatch(WillSave::concernsRules);
            if (concernsRules) {
                consequences.addAll(SaveRules.apply(parts));
            }
            if (concernsRules || byHooks.stream().map(Edit::object).anyMatch(Folds::concerns)) {
                folds.apply();
            }
        });
        return edits.stream().map(Edit::object).toList();
    }

    /** The rules ask the stores about every deleted object, which a stamp or a new row of a log must not repeat. */
    private static boolean concernsRules(Edit edit) {
        return (edit.changesPresence() && (edit.row() != null || !edit.after().present()))
                || edit.after().released()
                || edit.object().layout().foreignKeys.stream()
                        .anyMatch(key ->
                                key.differs(edit.before().values(), edit.after().values()));
    }
}
