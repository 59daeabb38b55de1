package dev.eof.control.save;

import static java.util.Objects.requireNonNull;

import dev.eof.api.Conflict;
import dev.eof.api.ConflictException;
import dev.eof.api.model.Attribute;
import dev.eof.api.value.Tuple;
import dev.eof.control.graph.Graph;
import dev.eof.control.graph.ManagedObject;
import dev.eof.control.graph.Pending;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Saves a nested context's changes into its parent's objects, as one step that the parent can undo. */
final class ParentSave {
    private ParentSave() {}

    static Runnable run(Graph graph, Graph parent, List<ManagedObject> objects) {
        List<Conflict> conflicts = new ArrayList<>();
        for (ManagedObject object : objects) {
            ManagedObject original = object.isStored() ? object.inParent() : null;
            if (original != null && object.isPresent() && !original.isPresent()) {
                conflicts.add(graph.session.conflict(object, null));
            } else if (original != null && overwrites(object, parent.faults.forWriting(original))) {
                conflicts.add(graph.session.conflict(object, original.values()));
            }
        }
        if (!conflicts.isEmpty()) {
            throw new ConflictException(conflicts);
        }
        parent.editor.step(() -> {
            objects.stream().filter(object -> !object.isStored()).forEach(graph.registry::passUp);
            objects.stream()
                    .filter(object -> !object.isStored())
                    .forEach(object -> parent.editor.apply(
                            originalOf(object), Pending.settleAll(object.entity(), object.values()), true));
            objects.stream()
                    .filter(object -> object.isStored() && object.isPresent())
                    .forEach(object -> update(object, parent));
            // By the rules again, since the parent may have given them members that the nested context never saw.
            objects.stream()
                    .filter(object -> !object.isPresent())
                    .forEach(object -> parent.relationships.delete(originalOf(object)));
            for (ManagedObject object : objects) {
                if (object.isPresent()) {
                    graph.registry.stored(object, originalOf(object).values(), null);
                } else {
                    graph.registry.removed(object);
                }
            }
            graph.lists.markAllStaleHere();
        });
        return () -> {};
    }

    /** Whether the parent has meanwhile changed an attribute that the object changes. */
    private static boolean overwrites(ManagedObject object, @Nullable Object[] theirs) {
        return edited(object).stream()
                .anyMatch(attribute -> !Pending.same(object.base()[attribute.index()], theirs[attribute.index()]));
    }

    private static void update(ManagedObject object, Graph parent) {
        ManagedObject original = originalOf(object);
        List<Attribute> edited = edited(object);
        edited.forEach(attribute -> original.noteRead(attribute.index()));
        parent.editor.set(
                original,
                edited,
                Tuple.pick(Pending.settleAll(object.entity(), object.values()), Attribute.indexes(edited)));
    }

    private static List<Attribute> edited(ManagedObject object) {
        Attribute version = object.entity().versionAttribute().orElse(null);
        return object.entity().attributes().stream()
                .filter(attribute -> attribute != version
                        && !Pending.same(object.base()[attribute.index()], object.values()[attribute.index()]))
                .toList();
    }

    private static ManagedObject originalOf(ManagedObject object) {
        return requireNonNull(object.inParent());
    }
}
