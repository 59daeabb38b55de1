package dev.eof.control;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.Qualifier;
import dev.eof.api.SortOrdering;
import dev.eof.api.model.Entity;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * Where a {@link DisplayGroup} gets its objects. It is used on the thread of its editing context.
 *
 * @param <T> the objects
 */
public interface ObjectDataSource<T extends EnterpriseObject> {
    /** All its objects that match the auxiliary qualifier. */
    List<T> fetchObjects();

    /** Narrows later fetches, in place of any earlier auxiliary qualifier. */
    void setAuxiliaryQualifier(Qualifier qualifier);

    /** Makes a new object, and adds it to the source. */
    T createObject();

    /** Takes an object out of the source. */
    void deleteObject(T object);

    /** The context of its objects, if it knows one. */
    Optional<EditingContext> editingContext();

    /** The entity of its objects, if it knows one. */
    Optional<Entity> entity();

    /** How many objects match both the auxiliary qualifier and a filter; empty if it cannot page in the store. */
    default OptionalLong countObjects(Qualifier filter) {
        return OptionalLong.empty();
    }

    /** One page of those objects, always in the same order. Called only if {@link #countObjects} gave a number. */
    default List<T> fetchPage(Qualifier filter, List<SortOrdering> orderings, int offset, int limit) {
        throw new UnsupportedOperationException("This data source does not page.");
    }
}
