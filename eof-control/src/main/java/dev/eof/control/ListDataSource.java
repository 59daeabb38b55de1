package dev.eof.control;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.Qualifier;
import dev.eof.api.model.Entity;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/**
 * Objects of one entity that the application already has. It keeps its own copy of the list. A new object is inserted
 * into the context too; if it is deleted before its first save, it leaves the context again. Any other deleted object
 * only leaves the list, which is no step for undo.
 *
 * @param <T> the objects
 */
public final class ListDataSource<T extends EnterpriseObject> implements ObjectDataSource<T> {
    private final EditingContext context;
    private final Entity entity;
    private final List<T> objects;
    private final CreatedObjects created = new CreatedObjects();
    private Qualifier auxiliary = Qualifier.all();

    private ListDataSource(EditingContext context, String entityName, Collection<? extends T> objects) {
        this.context = context;
        this.entity = context.coordinator().modelGroup().entity(entityName);
        this.objects = new ArrayList<>(objects);
    }

    public static <T extends EnterpriseObject> ListDataSource<T> of(
            EditingContext context, String entityName, Collection<? extends T> objects) {
        return new ListDataSource<>(context, entityName, objects);
    }

    @Override
    public List<T> fetchObjects() {
        return auxiliary.filter(objects.stream().filter(Listing::exists).toList());
    }

    @Override
    public void setAuxiliaryQualifier(Qualifier qualifier) {
        auxiliary = qualifier;
    }

    @Override
    @SuppressWarnings("unchecked") // The objects of an entity all have its class.
    public T createObject() {
        T object = (T) created.create(context, entity.name());
        objects.add(object);
        return object;
    }

    @Override
    public void deleteObject(T object) {
        // A discarded object keeps its place, in case an undo brings it back.
        if (!created.discardIfNew(object)) {
            objects.remove(object);
        }
    }

    @Override
    public Optional<EditingContext> editingContext() {
        return Optional.of(context);
    }

    @Override
    public Optional<Entity> entity() {
        return Optional.of(entity);
    }
}
