package dev.eof.control.save;

import static java.util.Objects.requireNonNull;

import dev.eof.control.graph.Edit;
import dev.eof.control.graph.Graph;
import dev.eof.control.graph.ManagedObject;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;

/** Saves a context's changes, to its parent or to the stores. If that fails, the context is as it was. */
public final class Saver {
    private Saver() {}

    /** Gives the objects that were saved, as edits from their stored state. */
    public static List<Edit> save(Graph graph, Journal journal) {
        graph.editor.requireIdle("save");
        List<Edit> saved = new ArrayList<>();
        AtomicReference<Runnable> afterwards = new AtomicReference<>(() -> {});
        graph.editor.history.amendLast(() -> {
            Orphans.delete(graph);
            graph.editor.whileFrozen(() -> {
                Validator.validate(graph);
                List<ManagedObject> objects = List.copyOf(graph.editor.changed());
                objects.forEach(object -> saved.add(
                        new Edit(object, object.values(), object.values(), object.isStored(), object.isPresent())));
                if (!objects.isEmpty()) {
                    afterwards.set(
                            graph.parent != null
                                    ? ParentSave.run(graph, graph.parent, objects)
                                    : StoreSave.run(graph, journal, objects));
                }
            });
            graph.saved();
        });
        graph.releaseLocks();
        requireNonNull(afterwards.get()).run();
        return saved;
    }
}
