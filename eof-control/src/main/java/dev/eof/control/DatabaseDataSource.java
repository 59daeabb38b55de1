package dev.eof.control;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.model.Entity;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;

/**
 * The objects of a fetch specification. It pages in the store, unless the specification has a page or a command of
 * its own.
 *
 * @param <T> the objects
 */
public final class DatabaseDataSource<T extends EnterpriseObject> implements ObjectDataSource<T> {
    private final EditingContext context;
    private FetchSpecification<T> specification;
    private Qualifier auxiliary = Qualifier.all();
    private boolean pagesInStore = true;

    private DatabaseDataSource(EditingContext context, FetchSpecification<T> specification) {
        this.context = context;
        this.specification = specification;
    }

    /** All objects of an entity. */
    public static DatabaseDataSource<EnterpriseObject> of(EditingContext context, String entityName) {
        return of(context, FetchSpecification.of(entityName));
    }

    public static <T extends EnterpriseObject> DatabaseDataSource<T> of(
            EditingContext context, FetchSpecification<T> specification) {
        return new DatabaseDataSource<>(context, specification);
    }

    public FetchSpecification<T> fetchSpecification() {
        return specification;
    }

    public void setFetchSpecification(FetchSpecification<T> specification) {
        this.specification = specification;
    }

    /** False makes a display group fetch everything, so that it can filter and sort on unsaved and derived values. */
    public void setPagesInStore(boolean pagesInStore) {
        this.pagesInStore = pagesInStore;
    }

    @Override
    public List<T> fetchObjects() {
        return context.objectsWithFetchSpecification(specification.where(auxiliary));
    }

    @Override
    public void setAuxiliaryQualifier(Qualifier qualifier) {
        auxiliary = qualifier;
    }

    @Override
    public T createObject() {
        return specification.objectClass().cast(context.create(specification.entityName()));
    }

    @Override
    public void deleteObject(T object) {
        context.deleteObject(object);
    }

    @Override
    public Optional<EditingContext> editingContext() {
        return Optional.of(context);
    }

    @Override
    public Optional<Entity> entity() {
        return Optional.of(context.coordinator().modelGroup().entity(specification.entityName()));
    }

    @Override
    public OptionalLong countObjects(Qualifier filter) {
        boolean pages = pagesInStore
                && specification.command().isEmpty()
                && specification.limit().isEmpty()
                && specification.offset() == 0;
        return pages
                ? OptionalLong.of(context.count(specification.where(auxiliary).where(filter)))
                : OptionalLong.empty();
    }

    @Override
    public List<T> fetchPage(Qualifier filter, List<SortOrdering> orderings, int offset, int limit) {
        List<SortOrdering> all = Stream.concat(orderings.stream(), specification.sortOrderings().stream())
                .distinct()
                .toList();
        return context.fetch(specification
                .where(auxiliary)
                .where(filter)
                .orderBy(all)
                .offset(offset)
                .limit(limit));
    }
}
