package dev.eof.control;

import dev.eof.api.EnterpriseObject;
import dev.eof.control.edits.Edit;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.save.Saver;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * The objects that one step of editing, or one save, touched.
 *
 * @param inserted objects that came into the graph
 * @param updated objects whose attributes or foreign keys changed
 * @param deleted objects that left it
 */
public record ObjectChanges(
        List<EnterpriseObject> inserted, List<EnterpriseObject> updated, List<EnterpriseObject> deleted) {
    public ObjectChanges {
        inserted = List.copyOf(inserted);
        updated = List.copyOf(updated);
        deleted = List.copyOf(deleted);
    }

    static ObjectChanges of(Saver.Saved saved) {
        Function<List<ManagedObject>, List<EnterpriseObject>> instances =
                objects -> objects.stream().map(ManagedObject::object).toList();
        return new ObjectChanges(
                instances.apply(saved.inserted()), instances.apply(saved.updated()), instances.apply(saved.deleted()));
    }

    static ObjectChanges of(List<Edit> edits) {
        Map<ManagedObject, Boolean> wasPresent = new LinkedHashMap<>();
        edits.forEach(
                edit -> wasPresent.putIfAbsent(edit.object(), edit.before().present()));
        BiFunction<Boolean, Boolean, List<EnterpriseObject>> those = (before, after) -> wasPresent.entrySet().stream()
                .filter(entry ->
                        entry.getValue().equals(before) && entry.getKey().isPresent() == after)
                .map(entry -> entry.getKey().object())
                .toList();
        return new ObjectChanges(those.apply(false, true), those.apply(true, true), those.apply(true, false));
    }
}
