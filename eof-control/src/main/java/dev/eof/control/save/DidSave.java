package dev.eof.control.save;

import static java.util.Objects.requireNonNull;

import dev.eof.api.CommittedBulkChange;
import dev.eof.api.CommittedChange;
import dev.eof.api.CommittedChange.Kind;
import dev.eof.api.CommittedSave;
import dev.eof.api.SaveHooks;
import dev.eof.api.StoreException;
import dev.eof.api.exchange.ShownRows;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.control.objects.EntityLayout;
import dev.eof.control.objects.ManagedObject;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Keeps the rows of one save from before and after it, and tells the hooks once it is committed, which may be much later. */
final class DidSave {
    private final List<ManagedObject> objects;
    private final List<CommittedBulkChange> bulkChanges;
    private final List<Consumer<CommittedSave>> listeners;
    private final List<@Nullable Object @Nullable []> before = new ArrayList<>();
    private final List<@Nullable Object @Nullable []> after = new ArrayList<>();

    /** Call it before the objects are written. */
    DidSave(List<ManagedObject> objects, List<CommittedBulkChange> bulkChanges, SaveListeners listeners) {
        this.objects = objects;
        this.bulkChanges = List.copyOf(bulkChanges);
        this.listeners = listeners.didSave.all();
        if (!this.listeners.isEmpty()) {
            objects.forEach(object -> before.add(object.rowIfStored()));
        }
    }

    /** Takes the objects' new rows. False if nobody is to be told. */
    boolean written() {
        if (listeners.isEmpty()) {
            return objects.stream().anyMatch(object -> object.object() instanceof SaveHooks);
        }
        objects.forEach(object -> after.add(object.rowIfStored()));
        return true;
    }

    void tell() {
        for (ManagedObject object : objects) {
            if (object.object() instanceof SaveHooks hooks) {
                logFailureOf(hooks::didSave);
            }
        }
        if (!listeners.isEmpty()) {
            logFailureOf(() -> {
                CommittedSave save = describe();
                listeners.forEach(listener -> logFailureOf(() -> listener.accept(save)));
            });
        }
    }

    private CommittedSave describe() {
        List<CommittedChange> changes = new ArrayList<>(objects.size());
        for (int i = 0; i < objects.size(); i++) {
            changes.add(changeOf(objects.get(i), before.get(i), after.get(i)));
        }
        return new CommittedSave(changes, bulkChanges);
    }

    private static CommittedChange changeOf(
            ManagedObject object, @Nullable Object @Nullable [] before, @Nullable Object @Nullable [] after) {
        Entity entity = object.entity();
        return new CommittedChange(
                before == null ? Kind.INSERT : after == null ? Kind.DELETE : Kind.UPDATE,
                object.object(),
                entity.globalIDForSnapshot(after != null ? after : requireNonNull(before)),
                valuesOf(object.layout(), before),
                valuesOf(object.layout(), after),
                after == null ? Set.of() : ChangeInspector.keysThatDiffer(object.layout(), before, after));
    }

    private static Map<String, @Nullable Object> valuesOf(EntityLayout layout, @Nullable Object @Nullable [] row) {
        Map<String, @Nullable Object> values = new LinkedHashMap<>();
        if (row != null) {
            layout.entity.attributesToFetch().forEach(each -> values.put(each.name(), shown(each, row[each.index()])));
        }
        return row == null ? values : ShownRows.of(layout.entity, values);
    }

    /** An old value that its class refuses is given as stored, so that the save which mends it is heard of too. */
    private static @Nullable Object shown(Attribute attribute, @Nullable Object value) {
        try {
            return ChangeInspector.shown(attribute, value);
        } catch (StoreException e) {
            return value;
        }
    }

    /** Even an error must not reach the caller, who would take the save for failed. */
    private static void logFailureOf(Runnable hook) {
        try {
            hook.run();
        } catch (Throwable e) {
            System.getLogger("dev.eof").log(System.Logger.Level.WARNING, "A didSave hook failed. The save stands.", e);
        }
    }
}
